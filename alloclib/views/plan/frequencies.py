"""Stations by frequency: a letter on a colour, and what the letters stand for."""

from itertools import product
from string import ascii_lowercase

from alloclib.scenario import Scenario
from alloclib.support.memo import per_floor
from alloclib.views.canvas.drawing import Box, Drawing, Group, Shape, Text, shortened, text_width
from alloclib.views.canvas.palette import FREQUENCIES

TAG = 15.0  # the side of a station's tag

_MOST_LISTED = 24
_LETTERS = [*ascii_lowercase, *map("".join, product(ascii_lowercase, repeat=2))]


@per_floor
def tags(floor: Scenario) -> dict[str, tuple[str, str]]:
    """Give each label a letter and a colour. Labels that are all single letters keep them."""
    labels = sorted({*filter(None, floor.frequency or ())}, key=lambda label: (len(label), label))
    if all(len(label) == 1 and label.isalpha() for label in labels):
        letters = labels
    else:
        letters = [_LETTERS[i % len(_LETTERS)] for i in range(len(labels))]
    return {
        label: (letter, FREQUENCIES[i % len(FREQUENCIES)])
        for i, (label, letter) in enumerate(zip(labels, letters, strict=True))
    }


def tag_of(floor: Scenario, station: int) -> tuple[str, str] | None:
    """Return a station's letter and colour, if it has a frequency."""
    label = floor.frequency[station] if floor.frequency else None
    return tags(floor)[label] if label else None


def tag_shapes(x: float, y: float, tag: tuple[str, str]) -> list[Shape]:
    """Draw a tag around a point."""
    letter, colour = tag
    box = Box(x - TAG / 2, y - TAG / 2, TAG, TAG, colour, "ink", 1, 0.7)
    return [box, Text(x, y - 0.5, letter, "#ffffff", "middle", 13, True)]


def add_legend(plan: Drawing, floor: Scenario) -> None:
    """List below a plan the labels that its letters stand for."""
    unexplained = [(label, tag) for label, tag in tags(floor).items() if label != tag[0]]
    if all(label == str(i) for i, (label, _) in enumerate(unexplained)):
        return  # 0, 1, 2 say no more than a, b, c
    x = plan.width  # so that the first entry starts a row
    for label, tag in unexplained[:_MOST_LISTED]:
        words = shortened(label, 120)
        width = TAG + text_width(words) + 16
        if x + width > plan.width:
            x = 8
            plan.height += TAG + 5
        y = plan.height - TAG / 2 - 1
        entry = (*tag_shapes(x + TAG / 2, y, tag), Text(x + TAG + 4, y, words, "muted"))
        plan.add(Group("mark", entry, (x, y)))
        x += width
