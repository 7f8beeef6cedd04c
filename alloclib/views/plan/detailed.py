"""The plan of a small floor, with every channel and its holder."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from alloclib.allocation import FREE, Allocation
from alloclib.views.canvas.drawing import Box, Drawing, Line, Point, Shape, Text, disc
from alloclib.views.plan.frequencies import tag_of, tag_shapes
from alloclib.views.plan.layout import CHIP, NAME, RADIUS, Extent, Label, lay_out
from alloclib.views.plan.marks import (
    BLOCKED_DASH,
    ON_COLOUR,
    badges,
    empty_room,
    grips,
    shrinking,
    tenant_disc,
)

Pairs: TypeAlias = Iterable[tuple[int, int]]

_FEW_BLOCKED = 4  # more faint lines than this would only repeat what the obstacles show


def detailed_plan(
    result: Allocation,
    finished: bool,
    pending: Pairs,
    marked: Pairs,
    mark: str,
    extent: Extent | None,
    under: Sequence[Shape],
    movable: Collection[str],
) -> Drawing:
    """Draw stations with their channels, tenants, and the links that they hold."""
    floor, layout, marked = result.scenario, lay_out(result.scenario, extent), list(marked)
    plan, badge = empty_room(result, layout.sheet, under), badges(floor)
    discs = [(box.x + box.width / 2, box.y + RADIUS) for _, box, *_ in layout.tenants]

    def link(tenant: int, station: int, colour: str, width: float) -> Line:
        ends = [discs[tenant], layout.stations[station].at]
        return Line(ends, colour, width, BLOCKED_DASH if floor.blocked[tenant, station] else None)

    def links(pairs: Pairs) -> list[tuple[int, int]]:
        return sorted({(tenant, int(floor.station_of[channel])) for tenant, channel in pairs})

    few = floor.blocked.sum() <= _FEW_BLOCKED
    unseen = floor.blocked if few else floor.link_k == 0
    for t, s in np.argwhere(unseen & (result.counts == 0)):
        plan.add(link(t, s, "muted", 1.8 if few else 0.8)._replace(dash=(1, 4)))
    plan.add(*(link(t, s, badge[t][1], 1.8) for t, s in links(pending)))
    for t, s in links(marked):
        held = result.counts[t, s]
        plan.add(link(t, s, mark, _thickness(held) + 2.5 * bool(held)))
    for t, s in np.argwhere(result.counts):
        plan.add(link(t, s, badge[t][1], _thickness(result.counts[t, s])))

    for _, box, name, _ in layout.obstacles:
        middle = box.x + box.width / 2, box.y + box.height / 2
        plan.add(shrinking(middle, Text(*middle, name, "ink", "middle")))
    edges = {channel: mark for _, channel in marked}
    for station, label in enumerate(layout.stations):
        channels = np.flatnonzero(floor.station_of == station).tolist()
        holders = {
            c: None if result.owners[c] == FREE else badge[result.owners[c]] for c in channels
        }
        wasted = [c for c in channels if holders[c] and floor.blocked[result.owners[c], station]]
        plan.add(*_station(label, holders, edges, wasted, tag_of(floor, station)))
    for tenant, (label, at) in enumerate(zip(layout.tenants, discs, strict=True)):
        if math.dist(label.at, at) > 5:  # moved aside: a dot keeps the true place
            plan.add(Line([label.at, at], "muted"), disc(*label.at, 2, "ink"))
        below = (
            [Text(at[0], at[1] + RADIUS + 11, label.name, "ink", "middle", NAME)]
            if label.name
            else []
        )
        body = tenant_disc(at, badge[tenant], finished and result.in_outage[tenant])
        plan.add(shrinking(at, *body, *below))
    plan.grips = grips(floor, layout.sheet, discs, movable) if movable else []
    return plan


def _thickness(channels: int) -> float:
    return 1.3 + 1.6 * min(channels, 4)


def _station(
    label: Label,
    holders: Mapping[int, tuple[str, str] | None],
    edges: Mapping[int, str],
    blocked: Collection[int],
    tag: tuple[str, str] | None,
) -> list[Shape]:
    (x, y), box, name, across = label
    nearest: Point = min(max(x, box.x), box.x + box.width), min(max(y, box.y), box.y + box.height)
    foot = tag_shapes(x, y, tag) if tag else [Box(x - 4, y - 4, 8, 8, "ink")]
    mast = [Line([(x, y), nearest], "muted"), shrinking((x, y), *foot)]
    shapes: list[Shape] = [Text(box.x + box.width / 2, box.y + 8, name, "ink", "middle", NAME)]
    left = box.x + (box.width - CHIP * across) / 2
    for i, (channel, holder) in enumerate(holders.items()):
        x, y = left + CHIP * (i % across), box.y + 17 + CHIP * (i // across)
        number, fill = holder or ("", "paper")
        edge, width = (edges[channel], 2.5) if channel in edges else ("muted", 0.7)
        shapes.append(Box(x + 1, y + 1, CHIP - 2, CHIP - 2, fill, edge, 2, width))
        if channel in blocked:
            shapes.append(Box(x + CHIP - 6.5, y + 0.5, 6, 6, "ink", "paper", 1))
        if number:
            size = min(13, 23 / len(number))
            shapes.append(Text(x + CHIP / 2, y + CHIP / 2, number, ON_COLOUR, "middle", size))
    return [*mast, shrinking(nearest, *shapes)]
