"""The page's playground: the hall, the random floors and the reader's own site."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import cache
from typing import Any

from alloclib.scenario import Scenario
from alloclib.views.live.dials import Dial
from inpage import form, link
from inpage.bench import Bench, check, stored_site
from inpage.opening import Opening
from inpage.saving import saved

_CARRIED = ("method", "beside", "context")  # the menus that stay as they are when the site changes
_FILE_FIELDS = {"site_file": "site", "survey_file": "survey", "options": "options"}


class Playground:
    """A bench for each site that the reader has been to, with ``bench`` the one on show."""

    def __init__(self) -> None:
        self.bench = Bench("hall")
        self._benches = {"hall": self.bench}
        self._opening = Opening()
        self._told: dict[str, str] = {}  # files may be large, so the page is told of them once
        self._picture = ""

    def scenario(self) -> Scenario:
        """Return the floor as it is shown, as ``al.Playground`` does."""
        return self.bench.floor

    def act(self, message: Mapping[str, Any]) -> dict[str, Any]:
        """Act on a message. Return the picture, and any refusal or other answer."""
        before, said = self.bench.floor, {}
        try:
            said = self._act(message) or {}
        except ValueError as error:
            said = {"refusal": f"{str(error).removesuffix('.')}."}
        changed = self.bench.floor is not before and message["action"] != "choose"
        if changed or not self._picture:
            self._picture = self.bench.picture()
        return said | {"picture": self._picture}

    def state(self) -> dict[str, Any]:
        """Return what can wait until the reader pauses: the controls, and what the page keeps."""
        memory = {
            "format": link.FORMAT,
            "site": _kind(self.bench),
            "benches": [bench.stored(whole=True) for bench in self._benches.values()],
            "opening": asdict(replace(self._opening, files={})),
        }
        files = None if self._told == self._opening.files else dict(self._opening.files)
        self._told = dict(self._opening.files)
        return {
            "main": form.main_controls(self._sites(), self.bench),
            "folds": form.folds(self.bench, self._opening),
            "findings": self.bench.findings() if _kind(self.bench) == "own" else [],
            "link": link.written(self.bench),
            "memory": json.dumps(memory),
            "files": files,
        }

    def recall(self, memory: str, files: dict[str, str]) -> None:
        """Take up where the ``memory`` and ``files`` of a state left off."""
        stored = json.loads(memory)
        if stored["format"] > link.FORMAT:
            raise ValueError("This tab's edits are from a newer edition of the book")
        self._benches = {_kind(bench): bench for bench in map(Bench.restored, stored["benches"])}
        self.bench = self._benches[stored["site"]]
        self._opening = Opening(**stored["opening"] | {"files": files})

    def _act(self, message: Mapping[str, Any]) -> dict[str, Any] | None:
        match message:
            case {"action": "start"}:
                pass
            case {"action": "recall", "memory": memory, "files": files}:
                self.recall(memory, files)
            case {"action": "follow", "link": text}:
                self.bench = link.read(text)
                self._benches[_kind(self.bench)] = self.bench
            case {"action": "link"}:
                return {"link": self._link()}
            case {"action": "save"}:
                return {"saved": saved(self.bench)}
            case {"action": "open", "files": files}:
                self._opening.add(files)
                self._read()
            case {"action": "read", "fields": fields}:
                changes = {field: fields[name] for name, field in _FILE_FIELDS.items()}
                self._opening = replace(self._opening, **changes)
                self._read()
            case {"action": "set", "key": "site", "value": kind}:
                check(self._sites(), kind)
                if kind != "own" or kind in self._benches:  # or else the page asks for its files
                    self._show(self._benches.get(kind) or Bench(kind))
            case _:
                self.bench.receive(message)
        return None

    def _link(self) -> str:
        if text := link.written(self.bench):
            return text
        raise ValueError("This floor is too large for a link. Press Save site, and share the files")

    def _read(self) -> None:
        """Show the files at hand. Edits stay if it is the same site, read in another way."""
        floor, menus = self._opening.read()
        for name, value in menus.items():
            check(self.bench.dials[name], value)
        bench, old = Bench(stored_site(floor, self._opening.site)), self._benches.get("own")
        if old and _things(old) == _things(bench):
            bench.history.versions = list(map(_without_radio, old.history.versions))
            bench.history.rebuild()
        self.bench.menus |= menus
        self._show(bench)

    def _show(self, bench: Bench) -> None:
        bench.menus |= {name: self.bench.menus[name] for name in _CARRIED}
        bench.refresh()
        self.bench = self._benches[_kind(bench)] = bench

    def _sites(self) -> Dial:
        own = self._benches.get("own")
        yours = f"yours: {_things(own)[0]}" if own else "open your own…"
        sites = {"the assembly hall": "hall", "random floors": "random", yours: "own"}
        return Dial("menu", "Site", _kind(self.bench), sites)


def _kind(bench: Bench) -> str:
    return bench.site if isinstance(bench.site, str) else "own"


def _things(own: Bench) -> tuple[Any, ...]:
    """Name a reader's site, and count what it held before any edit."""
    floor = own.history.site
    assert floor and isinstance(own.site, dict)
    return own.site.get("name"), floor.tenant_names, floor.station_names, len(floor.obstacles)


def _without_radio(version: Any) -> Any:
    """Let go of the sliders that would overrule the options with which a site was just read."""
    sliders = {k: v for k, v in version.sliders.items() if k not in ("epsilon", "k_db")}
    return version._replace(sliders=sliders)


@cache
def _the_playground() -> Playground:
    """Make the page's own when it is first asked. The build and the cells make theirs."""
    return Playground()


def answer(text: str) -> str:
    """Answer the page, from JSON to JSON."""
    message, playground = json.loads(text), _the_playground()
    is_state = message["action"] == "state"
    return json.dumps(playground.state() if is_state else playground.act(message))
