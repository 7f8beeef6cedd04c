"""An allocation as HTML: a heading, the plan, the bars and a key."""

import numpy as np

from alloclib.allocation import FREE, Allocation
from alloclib.scenario import Scenario
from alloclib.support.checks import Floats
from alloclib.views.canvas.drawing import Drawing, as_text
from alloclib.views.plan import floor_plan
from alloclib.views.plan.bars import capacity_bars
from alloclib.views.plan.layout import is_crowded
from alloclib.views.web.markup import panel, picture, standalone
from alloclib.views.words import GLOSSES, metrics, readable, remarks, summary

__all__ = ["panel", "standalone", "summary"]  # chapters that readers have downloaded import these


def title(method: str) -> str:
    """Name a method in bold, with a few words on what it is."""
    return f"<b>{as_text(method)}</b> <i>{GLOSSES.get(method, '')}</i>"


def plan_and_bars(
    result: Allocation,
    plan: Drawing,
    finished: bool = True,
    guarantees: Floats | None = None,
    legend: str = "",
) -> str:
    """Put the bars beside a plan, or below it where there is no room. Many bars are folded away."""
    bars, rows = picture(capacity_bars(result, finished, guarantees)), result.scenario.tenants
    if is_crowded(result.scenario):
        bars, rows = f"<details><summary>Every tenant's capacity</summary>{bars}</details>", 0
    if legend:
        rows += 2
    return (
        f'<div class="view" style="--rows:{rows}"><div>{picture(plan)}</div>'
        f"<div>{legend}{bars}</div></div>"
    )


def result_panel(result: Allocation, plan: Drawing | None = None, legend: str = "") -> str:
    """Show a finished allocation, on a ``plan`` of it if the usual one will not do."""
    total, *others = metrics(result, readable)
    total = total.replace("capacity ", "")  # its unit says as much, and a pair has little room
    numbers = " · ".join(f"<span>{part}</span>" for part in (total, *others))
    said = "".join(f" · <span>{remark}</span>" for remark in remarks(result))
    view = plan_and_bars(result, plan or floor_plan(result), True, result.floors, legend)
    return panel(f"{title(result.method)}{said}<br>{numbers}", view)


def panel_html(*things: Allocation | Scenario) -> str:
    """Show results side by side, or a floor with nothing allocated."""
    panels = (result_panel(t) if isinstance(t, Allocation) else _floor_panel(t) for t in things)
    floors = (thing.scenario if isinstance(thing, Allocation) else thing for thing in things)
    notes = dict.fromkeys(note for floor in floors for note in floor.notes)
    return standalone("".join(panels), notes=notes)


def _floor_panel(floor: Scenario) -> str:
    owners = np.full(len(floor.station_of), FREE)
    empty = Allocation(scenario=floor, method="", context="capacity", owners=owners)
    heading = as_text(repr(floor).removeprefix("<Scenario: ").removesuffix(">"))
    return panel(heading, plan_and_bars(empty, floor_plan(empty, False), False))
