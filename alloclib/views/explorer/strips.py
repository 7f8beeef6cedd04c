"""The strip along a slider, which shows the total and the outages at every stop."""

from collections.abc import Sequence
from typing import NamedTuple

from alloclib.views.canvas.drawing import Box, Line, Shape, as_text, element, shortened
from alloclib.views.canvas.palette import method_paint

_WIDTH = 1000  # a row is stretched to the slider's length
_TOTALS, _OUTAGES = 34, 16  # the rows' heights
_DASHES = (None, (5, 4), (1.5, 3))
_PLAIN = ("accent", "ink", "muted")  # for methods that have no colour of their own


class Score(NamedTuple):
    """What one panel comes to at one stop. An auction of plain bids has no outages."""

    method: str
    total: float
    outages: int | None = None


def strip(stops: Sequence[Sequence[Score]]) -> str:
    """Draw the scores at each stop: for each panel, a line of totals over bars of outages."""
    scores = [score for stop in stops for score in stop]
    low, high = min(s.total for s in scores), max(s.total for s in scores)
    most = max(score.outages or 0 for score in scores)
    panels = max(map(len, stops))
    step = _WIDTH / (len(stops) - 1)
    thickness = min(0.8 * step / panels, 14)
    lines: list[Shape] = []
    bars: list[Shape] = []
    names = []
    for panel in range(panels):
        along = {i * step: stop[panel] for i, stop in enumerate(stops) if panel < len(stop)}
        name = " or ".join(dict.fromkeys(score.method for score in along.values()))
        colour = method_paint(name, _PLAIN[panel % len(_PLAIN)])
        dash = _DASHES[panel % len(_DASHES)]
        points = [(x, _TOTALS * _depth(score.total, low, high)) for x, score in along.items()]
        lines.append(Line(points, colour, 2, dash))
        for x, score in along.items():
            if score.outages:
                left = x + thickness * (panel - panels / 2)
                height = _OUTAGES * score.outages / most
                bars.append(Box(left, _OUTAGES - height, thickness, height, colour))
        sample = _svg([Line([(0, 1), (_WIDTH, 1)], colour, 2, dash)], 2)
        names.append(f"<i>{sample}{as_text(shortened(name, 110))}</i>")
    rows = f"<i>total {_range(low, high)}</i>{_svg(lines, _TOTALS)}"
    legend = "".join(names) if panels > 1 else ""
    if any(score.outages is not None for score in scores):
        rows += f"<i>outages {_range(0, most)}</i>{_svg(bars, _OUTAGES)}"
    return f"{rows}<b>{legend}</b>"


def _depth(total: float, low: float, high: float) -> float:
    return (high - total) / (high - low) if high > low else 0.5


def _range(low: float, high: float) -> str:
    ends = (f"{end:.0f}" if end >= 100 else f"{end:.3g}" for end in (low, high))
    return "–".join(dict.fromkeys(ends))


def _svg(shapes: Sequence[Shape], height: float) -> str:
    return (
        f'<svg viewBox="0 0 {_WIDTH} {height}" preserveAspectRatio="none" aria-hidden="true" '
        f'style="height:{height}px">{"".join(map(element, shapes))}</svg>'
    )
