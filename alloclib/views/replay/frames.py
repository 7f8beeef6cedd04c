"""One frame of a replay, and the pieces from which boards are made."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alloclib.allocation import FREE, Allocation, Step
from alloclib.scenario import Scenario
from alloclib.support.checks import Floats
from alloclib.views.canvas.drawing import as_text, shortened
from alloclib.views.plan.marks import badges

FEW_CHANNELS = 6
"""With no more than this many, a board has room to write each channel's value."""


class Frame(NamedTuple):
    """A sentence in plain text, the allocation so far, and a board of workings in HTML.

    The other fields go to the plan and the bars. A replay opens on the first frame that ``opens``.
    """

    text: str
    state: Allocation
    board: str = ""
    pending: Sequence[tuple[int, int]] = ()
    marked: Sequence[tuple[int, int]] = ()
    mark: str = "ink"
    guarantees: Floats | None = None
    opens: bool = False


class Moment(NamedTuple):
    """A recorded step, with the allocation before and after it."""

    step: Step
    before: Allocation
    after: Allocation


def start_of(result: Allocation) -> Allocation:
    """Return a run's state before anything was handed out."""
    return replace(result, owners=np.full(len(result.owners), FREE))


def moments(result: Allocation) -> Iterator[Moment]:
    """Yield a run's steps."""
    after = start_of(result)
    for step in result.steps:
        before, after = after, replace(result, owners=np.array(step.owners))
        yield Moment(step, before, after)


def colour(floor: Scenario, tenant: int) -> str:
    """Return a tenant's colour."""
    return badges(floor)[tenant][1]


def who(floor: Scenario, tenant: int, state: str = "") -> str:
    """Write a tenant's badge."""
    number, fill = badges(floor)[tenant]
    name = as_text(floor.tenant_names[tenant])
    return f'<span class="who {state}" style="--c:{fill}" title="{name}">{number}</span>'


def short_name(floor: Scenario, channel: int) -> str:
    """Name a channel in little room, keeping the ending that tells it from its neighbours."""
    station = floor.station_names[floor.station_of[channel]]
    return shortened(station, 56) + floor.channel_names[channel].removeprefix(station)


def chip(
    floor: Scenario, channel: int, tenant: int | None = None, state: str = "", note: str = ""
) -> str:
    """Write a channel's chip: in a tenant's colour if it is "held" or "new", with a note below."""
    style = "" if tenant is None else f' style="--c:{colour(floor, tenant)}"'
    below = f"<small>{note}</small>" if note else ""
    return f'<span class="chip {state}"{style}>{as_text(short_name(floor, channel))}{below}</span>'


def unit(context: str) -> str:
    """Name what a column of values holds."""
    return "Mbit/s" if context == "capacity" else "utility"
