"""One floor of the playground: a workbench that knows the page's limits, and can be stored."""

import math
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from alloclib.allocation import Allocation
from alloclib.allocators import allocate
from alloclib.allocators.exact.listing import can_list
from alloclib.presets import PRESETS
from alloclib.scenario import Scenario
from alloclib.sites.outages import findings
from alloclib.sites.reader import MAX_CHANNELS_A_STATION, example_site, read_site
from alloclib.sites.writer import write_site
from alloclib.support.checks import UnsupportedError, choice
from alloclib.views.live.dials import Dial
from alloclib.views.live.history import Edit, Version
from alloclib.views.live.workbench import SECONDS, Workbench

LIMITS = {"tenant": 100, "station": 150, "obstacle": 200}

Site = str | dict[str, Any]
""""hall", "random", or what :func:`stored_site` makes of the reader's own."""


class Bench(Workbench):
    """A workbench on a ``site``. ``results`` holds what its latest picture shows."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.results: dict[str, Allocation] = {}
        super().__init__(_floor_of(site))

    def receive(self, message: Mapping[str, Any]) -> None:
        """Refuse what no widget has checked, and then act on it."""
        action, key = message["action"], message.get("key", "")
        if action == "set":
            if key not in self.dials:  # it was moved just before the site changed
                return
            check(self.dials[key], message["value"])
        if action == "add" and _counts(self.floor)[key] >= LIMITS[key]:
            raise ValueError(f"This page takes no more than {LIMITS[key]} {key}s")
        super().receive(message)

    def picture(self) -> str:
        """Allocate and draw."""
        self.results = {}
        return super().picture()

    def allocate(self, name: str) -> Allocation:
        """Run a method, or say where it can be run."""
        try:
            self.results[name] = super().allocate(name)
        except ModuleNotFoundError as error:
            raise UnsupportedError(
                "needs SciPy on a floor this large, and the page has none. Press Save site, and "
                f"run alloclib allocate on the file with --method {name}"
            ) from error
        return self.results[name]

    def findings(self) -> list[str]:
        """Say of the first method's result what the command line does."""
        result = self.results.get(self.menus["method"])
        return findings(result, self._serve) if result else []

    def _serve(self) -> Allocation | None:
        if not can_list(self.floor):
            return None
        try:
            return allocate(self.floor, "SERVE", self.menus["context"], time_limit=SECONDS)
        except ModuleNotFoundError:  # listing ran out of time
            return None

    def stored(self, whole: bool) -> dict[str, Any]:
        """Describe the floor and its settings for JSON; if ``whole``, with the steps to undo."""
        history = self.history
        latest = {"site": self.site, "menus": self.menus, "preset": history.preset}
        if not whole:
            return latest | {"versions": [history.now]}
        return latest | {"versions": history.versions, "left": list(history.left.values())}

    @classmethod
    def restored(cls, stored: Mapping[str, Any]) -> "Bench":
        """Undo :meth:`stored`. Anyone can write a link, so all of it is checked."""
        bench = cls(stored["site"])
        history = bench.history
        history.versions = [bench._version(*version) for version in stored["versions"]]
        history.left = {left[0]: bench._version(*left) for left in stored.get("left", ())}
        history.left[history.now.seed] = history.now
        history.preset = choice("preset", stored["preset"], PRESETS)
        history.rebuild()
        require_room(history.floor)
        for name, value in stored["menus"].items():
            if bench.dials[name].kind == "pick":
                value = _whole(value, 1, LIMITS[name])
            elif value not in bench.dials[name].choices.values():
                raise ValueError(f"{name} cannot be {value!r}")
            bench.menus[name] = value
        bench.refresh()
        return bench

    def _version(self, seed: Any, tenants: Any, stations: Any, edits: Any, sliders: Any) -> Version:
        for name, value in sliders.items():
            check(self.dials[name], value)
        return Version(
            _whole(seed, 1, 100),
            _whole(tenants, 1, LIMITS["tenant"]),
            _whole(stations, 1, LIMITS["station"]),
            tuple(_edit(*edit) for edit in edits),
            sliders,
        )


def check(dial: Dial, value: Any) -> None:
    """Refuse a value that a control cannot take."""
    low, high, step = dial.span
    if dial.kind == "menu":
        if value not in dial.choices.values():
            raise ValueError(f"{dial.label} must be one of {', '.join(dial.choices)}")
    elif not isinstance(value, int | float) or not low <= value <= high:
        raise ValueError(f"{dial.label} must be a number from {low:g} to {high:g}")
    elif isinstance(step, int) and step and not isinstance(value, int):
        raise ValueError(f"{dial.label} must be a whole number")


def require_room(floor: Scenario) -> None:
    """Refuse a floor on which the page would be too slow to use."""
    for kind, count in _counts(floor).items():
        if count > LIMITS[kind]:
            raise UnsupportedError(f"{count} {kind}s, and this page takes {LIMITS[kind]}")


def site_files(floor: Scenario, stem: str) -> dict[str, bytes]:
    """Return what ``write_site`` writes, by name: the site, and then any links."""
    with tempfile.TemporaryDirectory() as folder:
        paths = write_site(floor, Path(folder, f"{stem}.csv"))
        return {path.name: path.read_bytes() for path in paths if path}


def stored_site(floor: Scenario, name: str) -> Site:
    """Describe a reader's site for JSON, as site files, which every later release can read."""
    return {
        "name": name,
        "files": [content.decode() for content in site_files(floor, "site").values()],
        "notes": floor.reading_notes,
        "seldom_heard": floor.seldom_heard,
    }


def _floor_of(site: Site) -> Scenario | None:
    if isinstance(site, str):
        return None if site == "random" else {"hall": example_site}[site]()
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("site.csv", "site-links.csv")]
        for path, text in zip(paths, site["files"], strict=False):
            path.write_bytes(text.encode())
        floor = read_site(paths[0], paths[1] if paths[1].exists() else None)
    seldom = [(str(t), str(s), int(n), int(of)) for t, s, n, of in site["seldom_heard"]]
    return floor.replace(reading_notes=tuple(map(str, site["notes"])), seldom_heard=tuple(seldom))


def _counts(floor: Scenario) -> dict[str, int]:
    return {"tenant": floor.tenants, "station": floor.stations, "obstacle": len(floor.obstacles)}


def _edit(action: str, key: str, numbers: list[Any]) -> Edit:
    if not all(map(math.isfinite, numbers)):
        raise ValueError(f"an edit cannot have the numbers {numbers}")
    if action == "count":
        _whole(numbers[0], 1, LIMITS[key])
    if action == "supply":
        _whole(numbers[1], 0, MAX_CHANNELS_A_STATION)
    return Edit(action, key, tuple(numbers))


def _whole(value: Any, low: int, high: int) -> int:
    if not isinstance(value, int) or not low <= value <= high:
        raise ValueError(f"{value!r} is not a whole number from {low} to {high}")
    return value
