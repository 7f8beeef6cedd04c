"""The playground: from its controls and the reader's edits to a floor, and on to a picture."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from alloclib.allocators import METHODS, Method, allocate, method_name, option_names, time_limited
from alloclib.presets import random_scenario
from alloclib.scenario import Scenario
from alloclib.views.canvas.drawing import as_text
from alloclib.views.explorer.methods import unless_refused
from alloclib.views.panel import result_panel
from alloclib.views.plan import edits, floor_plan, key_for
from alloclib.views.plan.layout import extent_of
from alloclib.views.web.markup import standalone

_SECONDS = 5  # for a solver, so that a drag never hangs
_KEY = "Drag a tenant, a station, an obstacle or its corner, or click it and use the arrow keys. "


class Edit(NamedTuple):
    """A "move" of ``key`` to a place, an "add" of a kind of thing there, or a "remove"."""

    action: str
    key: str
    x: float = 0
    y: float = 0


class Playground:
    """A floor plan to edit in JupyterLab, for random floors or for your own ``scenario``.

    Drag tenants, stations and obstacles, or add and remove them, and the allocation follows. A
    link that was measured, or blocked at random, stays so when its ends move. Stations keep their
    frequencies, and one that you add has none. Choosing another
    random floor drops the edits; changing its numbers of tenants or stations keeps only the moves
    made before anything was added or removed.

    Attributes:
        controls: The ipywidgets controls, by name.
        picture: The widget that shows the result.
    """

    def __init__(
        self, scenario: Scenario | None = None, methods: Sequence[Method] = METHODS
    ) -> None:
        try:
            from alloclib.views.live import widgets
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError(
                f'Playground needs {error.name}; in a clone, run pip install ".[notebook]"'
            ) from error
        if scenario is not None and not isinstance(scenario, Scenario):
            raise ValueError(f"scenario must be a Scenario or None; got {scenario!r}")
        self._site, self._methods = scenario, {method_name(method): method for method in methods}
        if not self._methods:
            raise ValueError("methods must hold one or more")
        self._edits: list[Edit] = []
        self._syncing = False
        self.controls = widgets.make_controls(list(self._methods), scenario)
        self.picture = widgets.LivePlan()
        self.widget = widgets.arranged(self.controls, self.picture)
        for name, control in self.controls.items():
            control.observe(partial(self._changed, name), "value")
        self.picture.on_msg(self._received)
        self._rebuild()
        self._redraw()

    def scenario(self) -> Scenario:
        """Return the floor as it is shown, ready for :func:`allocate` or :func:`write_site`."""
        floor, power = self._floor, self.controls["power"].value
        return floor.replace(
            power_dbm=floor.power_dbm + power,
            link_rx_dbm=floor.link_rx_dbm + power,
            epsilon=self.controls["epsilon"].value,
        )

    def _rebuild(self) -> None:
        """Make the edits again, on the floor that the controls describe."""
        c = {name: control.value for name, control in self.controls.items()}
        self._floor = self._site or random_scenario(
            c["floor"],
            preset=c["preset"],
            tenants=c["tenants"],
            stations=c["stations"],
            blocked_share=c["blocked"] / 100,
        )
        self._extent = extent_of(self._floor)
        for edit in self._edits:
            self._floor = self._edited(edit)

    def _edited(self, edit: Edit) -> Scenario:
        action, key, x, y = edit
        if action == "add":
            return edits.added(self._floor, key, x, y, side=np.ptp(self._extent, axis=0).max() / 10)
        if key not in edits.keys(self._floor):
            return self._floor  # a slider has since taken it away
        return (
            edits.moved(self._floor, key, x, y)
            if action == "move"
            else edits.removed(self._floor, key)
        )

    def _make(self, edit: Edit) -> None:
        self._floor = self._edited(edit)
        if edit.action == "move" and self._edits and self._edits[-1][:2] == edit[:2]:
            self._edits.pop()  # a drag is one edit
        self._edits.append(edit)

    def _received(self, _: object, message: Mapping[str, Any], buffers: object) -> None:
        """Make an edit from the browser, which sends no other until it hears that this is done."""
        action, key = message["action"], message.get("key", "")
        try:
            if action == "undo":
                del self._edits[-1:]
                self._rebuild()
            elif action == "add":
                self._make(Edit(action, key, *self._open_place()))
            else:
                place = np.clip(message.get("at", (0, 0)), *self._extent).round(2)
                self._make(Edit(action, key, *place.tolist()))
            self._redraw()
        except ValueError as error:
            self._redraw(str(error))
        finally:
            self.picture.send({"done": message.get("view")})

    def _open_place(self) -> list[float]:
        """Find the place, away from the walls, that is furthest from everything."""
        floor, (low, high) = self._floor, np.array(self._extent)
        middles = [((o.x + o.x2) / 2, (o.y + o.y2) / 2) for o in floor.obstacles]
        things = np.vstack([floor.tenant_xy, floor.station_xy, *middles])
        places = low + (high - low) * np.mgrid[2:9, 2:9].reshape(2, -1).T / 10
        clearance = np.linalg.norm(places[:, None] - things, axis=2).min(axis=1)
        return list(places[clearance.argmax()].round(2).tolist())

    def _changed(self, name: str, change: Mapping[str, Any]) -> None:
        if self._syncing:
            return
        c = self.controls
        if name in ("x", "y"):
            if abs(change["new"] - change["old"]) <= c[name].step / 2:
                return  # the browser rounding a position that was only shown
            self._make(Edit("move", f"tenant {c['tenant'].value - 1}", c["x"].value, c["y"].value))
        elif name in ("floor", "tenants", "stations", "preset", "blocked"):
            if name == "floor":
                self._edits.clear()
            elif name in ("tenants", "stations"):  # later edits' numbers would mean other things
                actions = [edit.action == "move" for edit in self._edits]
                del self._edits[[*actions, False].index(False) :]
            self._rebuild()
        self._redraw()

    def _redraw(self, notice: str = "") -> None:
        c, floor = self.controls, self.scenario()
        try:
            shown = filter(None, (c["method"].value, c["beside"].value))
            body = "".join(
                unless_refused(name, partial(self._panel, floor, name)) for name in shown
            )
        except Exception as error:  # a callback's error would otherwise leave the old picture up
            self.picture.value = f'<p role="alert">Could not allocate: {as_text(error)}</p>'
            raise
        alert = f'<p role="alert">{as_text(notice)}.</p>' if notice else ""
        self.picture.value = standalone(body, _KEY + key_for(floor), floor.notes) + alert
        self._syncing = True
        c["tenant"].max = floor.tenants
        c["x"].value, c["y"].value = floor.tenant_xy[c["tenant"].value - 1]
        self._syncing = False
        for name, context in (("guarantee", "utility"), ("guarantee_rate", "capacity")):
            c[name].layout.display = None if c["context"].value == context else "none"

    def _panel(self, floor: Scenario, name: str) -> str:
        c, method = self.controls, self._methods[name]
        takes = () if callable(method) else option_names(name)
        options = {option: c[option].value for option in takes if option in c}
        if "relax" in takes:  # FECA and SFECA
            by_utility = c["context"].value == "utility"
            options["floors"] = (
                c["guarantee"].value if by_utility else c["guarantee_rate"].value * floor.min_mbps
            )
        result = allocate(
            floor, method, c["context"].value, **options, **time_limited(method, _SECONDS)
        )
        low, high = self._extent
        # The x and y sliders can take a tenant out of the room.
        outside = ((floor.tenant_xy < low) | (floor.tenant_xy > high)).any()
        extent = None if outside else self._extent
        return result_panel(
            result, floor_plan(result, extent=extent, movable=set(edits.keys(floor)))
        )

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.widget._repr_mimebundle_(**options)
