"""Put a slider on any quantity."""

import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from alloclib.allocation import Allocation
from alloclib.mechanisms.auction import Bid, solve_auction
from alloclib.support.words import counted
from alloclib.views.canvas.drawing import as_text
from alloclib.views.canvas.palette import tenant_colour
from alloclib.views.explorer.strips import Score, strip
from alloclib.views.panel import result_panel
from alloclib.views.web.controls import Control
from alloclib.views.web.flipbook import Flipbook
from alloclib.views.web.markup import panel
from alloclib.views.web.tables import cell, filled, heading, row, table

Shown: TypeAlias = Allocation | Iterable[Allocation] | Iterable[Bid]

MAX_SETTINGS = 20_000
_KEY = (
    "Along a slider, a line is the total at each stop, and bars are the outages. "
    "A channel with a heavy border changed hands at your last move."
)
_BIDS_KEY = "Each row is a bid, with a square for each item that it asks for. Winners are in bold."


def sweep(compute: Callable[..., Shown], *controls: Control) -> Flipbook:
    """Make a figure with your own controls, by calling ``compute`` for every setting of them.

    Along each slider it draws the total and the outages at every stop, and on the plan it marks
    the channels that changed hands at the last move.

    Args:
        compute: Takes one value for each control. It returns an :class:`Allocation`, several to
            show side by side, or the :class:`Bid` objects of an auction to solve and show.
        *controls: One or more :class:`Control` objects, with up to 20,000 settings between them.
    """
    if not controls or not all(isinstance(control, Control) for control in controls):
        raise ValueError(
            f"sweep needs one or more Control objects after its function; got {controls}"
        )
    if (settings := math.prod(len(control.values) for control in controls)) > MAX_SETTINGS:
        raise ValueError(
            f"these controls have {settings:,} settings; the limit is {MAX_SETTINGS:,}"
        )
    keys: dict[str, bool] = {}
    scores: list[list[Score]] = []  # for each setting, in the order of drawing

    def draw(*values: Any) -> list[str]:
        answer = compute(*values)
        shown: list[Any] = list(answer) if isinstance(answer, Iterable) else [answer]
        if shown and all(isinstance(thing, Bid) for thing in shown):
            won = solve_auction(shown)
            keys[_BIDS_KEY] = True
            scores.append([Score("", sum(bid.value for bid in won))])
            return [_auction_panel(shown, won)]
        if not shown or not all(isinstance(thing, Allocation) for thing in shown):
            raise ValueError(
                f"compute must return allocations or bids; for {values} it gave {answer!r}"
            )
        keys[_KEY] = True
        scores.append([Score(result.method, result.total, result.outages) for result in shown])
        return [result_panel(result) for result in shown]

    numbers = np.arange(settings).reshape([len(control.values) for control in controls])

    @cache
    def strip_between(before: tuple[int, ...], after: tuple[int, ...]) -> str:
        line: Any = (*before, slice(None), *after)
        return strip([scores[setting] for setting in numbers[line]])

    def along(slider: int, stops: tuple[int, ...]) -> str:
        return strip_between(stops[:slider], stops[slider + 1 :])

    title = f"A figure with controls for {', '.join(control.name for control in controls)}"
    return Flipbook(title, controls, draw, lambda: " ".join(keys), strip=along)


def _auction_panel(bids: list[Bid], won: list[Bid]) -> str:
    bidders = list(dict.fromkeys(bid.bidder for bid in bids))
    items = sorted(
        {item for bid in bids for item in bid.items}, key=lambda i: (len(str(i)), str(i))
    )
    rows = []
    for bid in bids:
        colour, wins = tenant_colour(bidders.index(bid.bidder)), any(bid is w for w in won)
        squares = [filled(colour) if item in bid.items else cell(role="empty") for item in items]
        value, verdict = cell(f"{bid.value:g}", "number"), cell("wins" if wins else "")
        rows.append(
            row(cell(as_text(bid.bidder)), *squares, value, verdict, role="now" if wins else "lost")
        )
    title = (
        f"<b>Total {sum(bid.value for bid in won):g}</b> from {counted(len(won), 'winning bid')}"
    )
    names = (heading(as_text(item)) for item in items)
    header = row(heading("bidder"), *names, heading("value", "number"), heading())
    return panel(title, f'<div class="board sketch">{table(header, rows, "grid even")}</div>')
