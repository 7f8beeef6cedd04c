"""The playground: from its controls and the reader's edits to a floor, and on to a picture."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from alloclib.allocators import METHODS, Method, allocate, method_name, option_names, time_limited
from alloclib.scenario import Scenario
from alloclib.views.canvas.drawing import as_text
from alloclib.views.explorer.methods import unless_refused
from alloclib.views.live.history import Edit, History
from alloclib.views.panel import result_panel
from alloclib.views.plan import edits, floor_plan
from alloclib.views.web.markup import standalone

_SECONDS = 5  # for a solver, so that a drag never hangs
_KEY = "Drag a tenant, a station, an obstacle or its corner, or click it and use the arrow keys."


class Playground:
    """A floor plan to edit in JupyterLab, for random floors or for your own ``scenario``.

    Drag tenants, stations and obstacles, or add and remove them, and the allocation follows. A
    link that was measured, or blocked at random, stays so when its ends move. Stations keep their
    frequencies, and one that you add has none.

    Each random floor keeps its own edits. Until it has one, the sliders for tenants and stations
    draw it afresh at that size. After that they add and remove, taking first what you have not
    touched. Undo takes back the last edit, or change of floor or size.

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
        self._methods = {method_name(method): method for method in methods}
        if not self._methods:
            raise ValueError("methods must hold one or more")
        self._syncing = False
        self.controls = widgets.make_controls(list(self._methods), scenario)
        self._history = History(scenario, **self._dials())
        self.picture = widgets.LivePlan()
        self.widget = widgets.arranged(self.controls, self.picture)
        for name, control in self.controls.items():
            if f"{name}_box" not in self.controls:  # a slider with a box acts through the box
                control.observe(partial(self._changed, name), "value")
        self.picture.on_msg(self._received)
        self._redraw()

    def scenario(self) -> Scenario:
        """Return the floor as it is shown, ready for :func:`allocate` or :func:`write_site`."""
        floor, power = self._history.floor, self.controls["power"].value
        return floor.replace(
            power_dbm=floor.power_dbm + power,
            link_rx_dbm=floor.link_rx_dbm + power,
            epsilon=self.controls["epsilon_box"].value,
        )

    def _dials(self) -> dict[str, Any]:
        """Return the options for the random floors. A site has none."""
        c = self.controls
        if "preset" not in c:
            return {}
        return {"preset": c["preset"].value, "blocked_share": c["blocked"].value / 100}

    def _received(self, _: object, message: Mapping[str, Any], buffers: object) -> None:
        """Make an edit from the browser, which sends no other until it hears that this is done."""
        action, key, drag = message["action"], message.get("key", ""), message.get("drag", "")
        try:
            if action == "undo":
                self._history.undo()
            elif action == "add" or key in edits.keys(self._history.floor):  # it may just have gone
                place = np.clip(message.get("at", (0, 0)), *self._history.extent).round(2)
                self._history.edit(Edit(action, key, tuple(place.tolist())), drag)
            self._redraw()
        except ValueError as error:
            self._redraw(str(error))
        finally:
            self.picture.send({"done": message.get("view")})

    def _changed(self, name: str, change: Mapping[str, Any]) -> None:
        if self._syncing:
            return
        c, new = self.controls, change["new"]
        if name in ("x", "y"):
            if abs(new - change["old"]) <= c[name].step / 2:
                return  # the browser rounding a position that was only shown
            place = c["x"].value, c["y"].value
            self._history.edit(Edit("move", f"tenant {c['tenant'].value - 1}", place))
        elif name in ("tenants", "stations"):
            self._history.resize(name.removesuffix("s"), new)
        elif name == "floor":
            self._history.visit(new)
        elif name in ("preset", "blocked"):
            self._history.turn(**self._dials())
        self._redraw()

    def _sync(self, floor: Scenario) -> None:
        """Make the controls describe the floor."""
        c = self.controls
        self._syncing = True
        true = {"floor": self._history.seed, "tenants": floor.tenants, "stations": floor.stations}
        for name in true.keys() & c:
            c[name].max = max(c[name].max, true[name])
            c[name].value = true[name]
        c["tenant"].max = floor.tenants
        c["x"].value, c["y"].value = floor.tenant_xy[c["tenant"].value - 1]
        self._syncing = False
        for name, context in (("guarantee", "utility"), ("guarantee_rate", "capacity")):
            display = None if c["context"].value == context else "none"
            c[name].layout.display = c[f"{name}_box"].layout.display = display

    def _redraw(self, notice: str = "") -> None:
        c, floor = self.controls, self.scenario()
        self._sync(floor)
        try:
            shown = filter(None, (c["method"].value, c["beside"].value))
            body = "".join(
                unless_refused(name, partial(self._panel, floor, name)) for name in shown
            )
        except Exception as error:  # a callback's error would otherwise leave the old picture up
            self.picture.value = f'<p role="alert">Could not allocate: {as_text(error)}</p>'
            raise
        alert = f'<p role="alert">{as_text(notice)}.</p>' if notice else ""
        self.picture.value = standalone(body, _KEY, floor.notes) + alert

    def _panel(self, floor: Scenario, name: str) -> str:
        c, method = self.controls, self._methods[name]
        takes = () if callable(method) else option_names(name)
        options = {option: c[option].value for option in takes if option in c}
        if "relax" in takes:  # FECA and SFECA
            if c["context"].value == "utility":
                options["floors"] = c["guarantee_box"].value
            else:
                options["floors"] = c["guarantee_rate_box"].value * floor.min_mbps
        result = allocate(
            floor, method, c["context"].value, **options, **time_limited(method, _SECONDS)
        )
        low, high = self._history.extent
        # The x and y sliders can take a tenant out of the room.
        outside = ((floor.tenant_xy < low) | (floor.tenant_xy > high)).any()
        extent = None if outside else self._history.extent
        return result_panel(
            result, floor_plan(result, extent=extent, movable=set(edits.keys(floor)))
        )

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.widget._repr_mimebundle_(**options)
