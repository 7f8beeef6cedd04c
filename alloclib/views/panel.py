"""An allocation as HTML: a heading, the plan, the bars and a key."""

import numpy as np

from alloclib.allocation import FREE, Allocation
from alloclib.scenario import Scenario
from alloclib.support.checks import Floats
from alloclib.views.canvas.drawing import Drawing, as_text
from alloclib.views.plan import floor_plan, key_for
from alloclib.views.plan.bars import capacity_bars
from alloclib.views.plan.layout import is_crowded
from alloclib.views.web.markup import panel, picture, standalone
from alloclib.views.words import GLOSSES, metrics, remarks, summary

__all__ = ["panel", "standalone", "summary"]  # chapters that readers have downloaded import these


def title(method: str) -> str:
    """Name a method in bold, with a few words on what it is."""
    return f"<b>{as_text(method)}</b> <i>{GLOSSES.get(method, '')}</i>"


def bars_html(result: Allocation, finished: bool = True, guarantees: Floats | None = None) -> str:
    """Show the bars, folded away if there are many."""
    bars = picture(capacity_bars(result, finished, guarantees))
    if is_crowded(result.scenario):
        return f"<details><summary>Every tenant's capacity</summary>{bars}</details>"
    return bars


def result_panel(result: Allocation, plan: Drawing | None = None, legend: str = "") -> str:
    """Show a finished allocation, on a ``plan`` of it if the usual one will not do."""
    numbers = " · ".join(f"<span>{part}</span>" for part in metrics(result) + remarks(result))
    heading = f"{title(result.method)}<br>{numbers}"
    return panel(
        heading, plan or floor_plan(result), legend, bars_html(result, True, result.floors)
    )


def panel_html(*things: Allocation | Scenario) -> str:
    """Show results side by side, or a floor with nothing allocated."""
    panels, keys = [], {}
    for thing in things:
        if isinstance(thing, Allocation):
            panels.append(result_panel(thing))
            keys[key_for(thing.scenario)] = True
            continue
        owners = np.full(len(thing.station_of), FREE)
        empty = Allocation(scenario=thing, method="", context="capacity", owners=owners)
        heading = as_text(repr(thing).removeprefix("<Scenario: ").removesuffix(">"))
        panels.append(panel(heading, floor_plan(empty, False), bars_html(empty, False)))
        keys[key_for(thing)] = True
    floors = (thing.scenario if isinstance(thing, Allocation) else thing for thing in things)
    notes = dict.fromkeys(note for floor in floors for note in floor.notes)
    return standalone("".join(panels), " ".join(keys), notes)
