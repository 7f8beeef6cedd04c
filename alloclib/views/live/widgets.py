"""The playground's widgets: the ipywidgets controls in groups, and the plan that can be dragged."""

from collections.abc import Mapping
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from alloclib.presets import PRESETS
from alloclib.scenario import Scenario
from alloclib.utility import CONTEXTS
from alloclib.views.plan.layout import extent_of
from alloclib.views.web.markup import asset
from alloclib.views.words import menu_of

_GROUPS = {
    "Method": ("method", "beside", "context"),
    "Options": ("guarantee", "guarantee_rate", "quota", "tenant_quota", "channel_quota"),
    "Random floor": ("preset", "floor", "blocked", "tenants", "stations"),
    "Radio": ("power", "epsilon"),
    "Move a tenant": ("tenant", "x", "y"),
}


class LivePlan(anywidget.AnyWidget):
    """Shows the HTML in ``value``, and sends each edit that the reader makes as a message."""

    _esm = asset("stage.js") + asset("live.js")
    _css = asset("live.css")
    value = traitlets.Unicode().tag(sync=True)


def make_controls(names: list[str], site: Scenario | None) -> dict[str, Any]:
    """Make the controls, by name. Those for a random floor are left out if there is a ``site``."""

    def slider(label: str, value: int, low: int, high: int) -> Any:
        return widgets.IntSlider(value, low, high, description=label)

    def stops(label: str, options: Mapping[str, float], value: float) -> Any:
        pairs = list(options.items())
        return widgets.SelectionSlider(options=pairs, value=value, description=label, readout=False)

    def menu(label: str, options: Any, value: Any) -> Any:
        return widgets.Dropdown(options=options, value=value, description=label)

    (x, y), (x2, y2) = extent_of(site) if site else ((0, 0), (100, 50))
    epsilon = site.radio.epsilon if site else 1e-9
    levels = sorted({epsilon, *(float(f"1e-{digits}") for digits in range(1, 13))})
    multiples = (0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
    methods = list(menu_of(names).items())
    controls = {
        "method": menu("Method", methods, "FECA" if "FECA" in names else names[0]),
        "beside": menu("Compare with", [("nothing", ""), *methods], ""),
        "context": menu("Context", CONTEXTS, "utility"),
        "guarantee": stops("Guarantee", {f"{n / 30:.2f}": n / 30 for n in range(31)}, 1 / 3),
        "guarantee_rate": stops("Guarantee (× min)", {f"{n:g} × min": n for n in multiples}, 1),
        "quota": slider("Quota (GS, R)", 4, 0, 10),
        "tenant_quota": slider("Tenant quota", 6, 0, 8),
        "channel_quota": slider("Channel quota", 6, 0, 8),
        "power": slider("Power (± dB)", 0, -20, 20),
        "epsilon": stops("ε", {f"{level:.3g}": level for level in levels}, epsilon),
        "tenant": slider("Tenant", 1, 1, 6),
        "x": widgets.FloatSlider(min=x - 5, max=x2 + 5, step=1, description="x (m)"),
        "y": widgets.FloatSlider(min=y - 5, max=y2 + 5, step=1, description="y (m)"),
    }
    if not site:
        controls |= {
            "preset": menu("Preset", list(PRESETS), "printed"),
            "floor": slider("Floor", 1, 1, 100),
            "blocked": slider("Blocked (%)", 25, 0, 100),
            "tenants": slider("Tenants", 6, 1, 16),
            "stations": slider("Stations", 8, 1, 16),
        }
    for control in controls.values():
        control.style.description_width = "115px"
        control.layout.width = "345px"
    for name in "guarantee", "guarantee_rate", "epsilon":
        controls[name].layout.width = "265px"
        controls[f"{name}_box"] = _box_for(controls[name])
    return controls


def _box_for(slider: Any) -> Any:
    """Make a box for any number in a slider's range. The slider goes to the nearest stop."""
    stops = [stop for _, stop in slider.options]

    def nearest(number: float) -> Any:
        return min(stops, key=lambda stop: abs(stop - number))

    box = widgets.BoundedFloatText(slider.value, min=stops[0], max=stops[-1], step=None)
    box.tooltip = slider.description
    box.layout.width = "76px"
    widgets.link((box, "value"), (slider, "value"), transform=(nearest, float))
    return box


def arranged(controls: Mapping[str, Any], plan: LivePlan) -> Any:
    """Put the controls, under headings, beside the plan; or below it, where there is no room."""

    def row(name: str) -> Any:
        box = controls.get(f"{name}_box")
        return widgets.HBox([controls[name], box]) if box else controls[name]

    groups = [
        widgets.VBox([widgets.HTML(f"<b>{heading}</b>"), *map(row, names)])
        for heading, names in _GROUPS.items()
        if names[0] in controls
    ]
    side = widgets.Box(
        groups, layout={"flex_flow": "row wrap", "flex": "1 1 355px", "align_content": "flex-start"}
    )
    stage = widgets.Box(
        [plan], layout={"flex": "100 1 380px", "min_width": "0", "display": "block"}
    )
    return widgets.Box([stage, side], layout={"flex_flow": "row wrap", "align_items": "flex-start"})
