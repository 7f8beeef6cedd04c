"""Where things go on a floor plan, so that no label covers another."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from alloclib.scenario import Scenario
from alloclib.support.checks import Floats
from alloclib.support.memo import per_floor
from alloclib.views.canvas.drawing import Box, Point, shortened, text_width
from alloclib.views.plan.frequencies import TAG, tag_of

Extent: TypeAlias = tuple[Point, Point]
"""The lowest and highest corners of what a plan shows, in metres."""

CHIP = 18.0  # the side of a channel's square
BUTTON = 36.0  # and of one that a finger must hit
RADIUS = 11.0  # of a tenant's disc
NAME = 14.0  # the size of a name
WIDTH = 440.0  # of the canvas; at this width, names can be read on a phone
_CHIPS_A_ROW = 6
_MARGIN_X, _MARGIN_Y = 14.0, 18.0  # around the room, besides one square
_LONGEST_NAME = 110.0
_ROOMY, _CROWDED = 26, 48  # see `crowd`: above these, the canvas grows, and labels are given up

# Candidate displacements, nearest first.
_GRID = np.mgrid[-30:31, -30:31].reshape(2, -1).T * 4.0
_MOVES = _GRID[np.argsort(np.hypot(*_GRID.T), kind="stable")]
_SLIDES = np.outer(np.arange(4, 64, 4), (1, -1)).reshape(-1, 1)


class Label(NamedTuple):
    """A thing's true place, the box in which it is drawn, its name, and its chips to a row."""

    at: Point
    box: Box
    name: str
    across: int = 1


class Sheet:
    """A canvas with a room scaled to fit, which hands out free places for labels."""

    def __init__(self, extent: Extent, width: float, margin_x: float, margin_y: float) -> None:
        self._low, span = extent[0], np.subtract(extent[1], extent[0])
        self.metre = float((width - 2 * margin_x) / max(span[0], span[1] * 1.1))
        w, h = (span * self.metre).tolist()
        self.room = Box((width - w) / 2, margin_y, w, h)
        self.width, self.height = width, h + 2 * margin_y
        self._taken: Floats = np.zeros((0, 4))

    def project(self, x: float, y: float) -> Point:
        """Turn metres into canvas units."""
        right, up = (x - self._low[0]) * self.metre, (y - self._low[1]) * self.metre
        return float(self.room.x + right), float(self.room.y + self.room.height - up)

    def rectangle(self, x: float, y: float, x2: float, y2: float) -> Box:
        """Turn opposite corners in metres into a box, thick enough to see."""
        left, top = self.project(min(x, x2), max(y, y2))
        return Box(left, top, max(abs(x2 - x) * self.metre, 2), max(abs(y2 - y) * self.metre, 2))

    def reserve(self, x: float, y: float, w: float, h: float) -> Box:
        """Keep later labels off a box."""
        self._taken = np.vstack([self._taken, [x, y, x + w, y + h]])
        return Box(x, y, w, h)

    def place(self, x: float, y: float, w: float, h: float, way: Point = (0, 0)) -> Box:
        """Reserve the free box nearest to the one asked for, sliding either ``way`` if it can."""
        near = self._taken[(np.abs(self._taken[:, :2] - (x, y)) < 300).all(axis=1)]
        for moves in (_MOVES[:1], _SLIDES * way, _MOVES[1:200], _MOVES[200:]):
            a = np.clip(moves + (x, y), 1, (self.width - w - 1, self.height - h - 1))
            apart = (a[:, None] > near[:, 2:] + 2) | (a[:, None] + (w, h) < near[:, :2] - 2)
            if len(free := np.flatnonzero(np.all(apart.any(axis=2), axis=1))):
                x, y = a[free[0]].tolist()
                break
        return self.reserve(x, y, w, h)

    def place_around(self, x: float, y: float, side: float) -> Point:
        """Reserve the free square nearest to a point, and return its middle."""
        box = self.place(x - side / 2, y - side / 2, side, side)
        return box.x + side / 2, box.y + side / 2


@dataclass(frozen=True)
class Layout:
    """A floor in canvas units."""

    sheet: Sheet
    stations: list[Label]
    tenants: list[Label]
    obstacles: list[Label]


def extent_of(floor: Scenario) -> Extent:
    """Return the smallest rectangle around everything on a floor, widened if it is a sliver."""
    corners = [point for o in floor.obstacles for point in ((o.x, o.y), (o.x2, o.y2))]
    corners += [(0, 0), floor.size] if floor.size else []
    points = np.vstack([floor.tenant_xy, floor.station_xy, *corners])
    span = np.ptp(points, axis=0)
    padding = np.maximum(max(span.max(), 1) * 0.3 - span, 0) / 2
    x, y, x2, y2 = np.append(points.min(axis=0) - padding, points.max(axis=0) + padding).tolist()
    return (x, y), (x2, y2)


def numbers_in_names(floor: Scenario) -> list[int] | None:
    """Return the tenants' numbers if their names are only that, such as T1 and T4."""
    digits = [name[1:] for name in floor.tenant_names if name[:1] == "T"]
    plain = [int(d) for d in digits if d.isdecimal() and d.isascii() and d[0] != "0" and len(d) < 5]
    return plain if len(plain) == floor.tenants else None


def crowd(floor: Scenario) -> float:
    """Count the labels on a floor, roughly."""
    named = numbers_in_names(floor) is None
    return floor.tenants * (1 + named) + floor.stations + int(floor.channels.sum()) / 4


def is_crowded(floor: Scenario) -> bool:
    """Say whether a floor has more labels than could be read."""
    return crowd(floor) > _CROWDED


@per_floor
def lay_out(floor: Scenario, extent: Extent | None = None, chip: float = CHIP) -> Layout:
    """Scale a floor to the canvas, and move each label to the nearest free place."""
    width = WIDTH * max(1, math.sqrt(crowd(floor) / _ROOMY))
    gap = TAG / 2 + 3 if floor.frequency else 7  # between a station and its label
    sheet = Sheet(extent or extent_of(floor), width, chip + _MARGIN_X, chip + gap + _MARGIN_Y)
    masts = [sheet.project(*xy) for xy in floor.station_xy]
    for station, (x, y) in enumerate(masts):
        if tag_of(floor, station):  # tags must not cover each other
            masts[station] = sheet.place_around(x, y, TAG)
        else:
            sheet.reserve(x - 4, y - 4, 8, 8)

    named, tenants, obstacles = numbers_in_names(floor) is None, [], []
    for xy, name in zip(floor.tenant_xy, floor.tenant_names, strict=True):
        (x, y), name = sheet.project(*xy), shortened(name, _LONGEST_NAME, NAME) if named else ""
        w, h = max(2 * RADIUS, text_width(name, NAME)), 2 * RADIUS + (18 if named else 0)
        tenants.append(Label((x, y), sheet.place(x - w / 2, y - RADIUS, w, h), name))
    each = zip(masts, floor.station_names, floor.channels.tolist(), strict=True)
    stations = [_station(sheet, *station, gap, chip) for station in each]
    for o in floor.obstacles:
        x, y = sheet.project((o.x + o.x2) / 2, (o.y + o.y2) / 2)
        name = shortened(o.name, _LONGEST_NAME)
        w = text_width(name)
        obstacles.append(Label((x, y), sheet.place(x - w / 2, y - 7.5, w, 15), name))
    return Layout(sheet, stations, tenants, obstacles)


def _station(sheet: Sheet, at: Point, name: str, channels: int, gap: float, chip: float) -> Label:
    """Put a station's name and chips beyond the nearest wall; in a column, at a side wall."""
    (x, y), room, name = at, sheet.room, shortened(name, _LONGEST_NAME, NAME)
    gaps = [x - room.x, room.x + room.width - x, y - room.y, room.y + room.height - y]
    wall, w = int(np.argmin(gaps)), text_width(name, NAME)
    column = wall < 2 and w < chip + _MARGIN_X and channels <= 4
    across = 1 if column else min(max(channels, 1), _CHIPS_A_ROW)
    w, h = max(w, chip * across), 17 + chip * math.ceil(channels / across)
    beyond = [
        (x - w - gap, y - h / 2),
        (x + gap, y - h / 2),
        (x - w / 2, y - h - gap),
        (x - w / 2, y + gap),
    ]
    along = (0, 1) if wall < 2 else (1, 0)
    return Label(at, sheet.place(*beyond[wall], w, h, along), name, across)
