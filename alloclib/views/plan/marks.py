"""What every plan draws the same way: the room, a tenant's disc, the scale and the grips."""

import math
from collections.abc import Collection, Sequence

from alloclib.allocation import Allocation
from alloclib.scenario import Scenario
from alloclib.support.memo import per_floor
from alloclib.views.canvas.drawing import Box, Drawing, Grip, Group, Line, Point, Shape, Text, disc
from alloclib.views.canvas.palette import tenant_colour
from alloclib.views.plan.frequencies import add_legend, tags
from alloclib.views.plan.layout import RADIUS, Sheet, numbers_in_names

BLOCKED_DASH = (5, 4)
ON_COLOUR = "#000000"


@per_floor
def badges(floor: Scenario) -> list[tuple[str, str]]:
    """Return each tenant's number and colour. T4 is number 4, even with T2 gone."""
    numbers = numbers_in_names(floor) or range(1, floor.tenants + 1)
    return [(str(number), tenant_colour(number - 1)) for number in numbers]


def tenant_disc(
    at: Point, badge: tuple[str, str], outage: bool = False, radius: float = RADIUS
) -> tuple[Shape, ...]:
    """Draw a tenant's number on its colour, in a red ring if it is in outage."""
    number, colour = badge
    ring = [disc(*at, radius * 1.2, "paper", "alarm", 3)] if outage else []
    size = min(14, 2.7 * radius / len(number))
    body = disc(*at, radius * (0.9 if outage else 1), colour, "ink")
    return *ring, body, Text(*at, number, ON_COLOUR, "middle", size, True)


def empty_room(result: Allocation, sheet: Sheet, under: Sequence[Shape]) -> Drawing:
    """Start a plan: the room, any shading, the obstacles, and below it a scale and a legend."""
    floor = result.scenario
    held = zip(floor.tenant_names[:12], result.counts.sum(axis=1), strict=False)
    words = "Floor plan. Channels held: " + ", ".join(f"{name} {count}" for name, count in held)
    plan = Drawing(sheet.width, sheet.height + 15, f"{words}.", "plan")
    plan.metres_wide = sheet.width / sheet.metre
    plan.add(sheet.room._replace(fill="floor"), *under)
    plan.add(sheet.room._replace(edge="muted" if floor.size else "solid"))
    for _, *corners in floor.obstacles:
        plan.add(sheet.rectangle(*corners)._replace(fill="solid", edge="muted"))
    metres = _round_below(sheet.room.width / sheet.metre / 5)
    start, y = sheet.room.x, plan.height - 6
    end = start + metres * sheet.metre
    plan.add(Line([(start, y - 3), (start, y), (end, y), (end, y - 3)], "muted"))
    plan.add(shrinking((end, y - 2), Text(end + 5, y - 2, f"{metres:g} m", "muted")))
    add_legend(plan, floor)
    plan.note_marks(frequency=tags(floor))
    return plan


def shrinking(pivot: Point, *shapes: Shape) -> Shape:
    """Make shapes keep a reading size on a wide page."""
    return Group("mark", shapes, pivot)


def grips(
    floor: Scenario, sheet: Sheet, discs: Sequence[Point], keys: Collection[str]
) -> list[Grip]:
    """Make the grips named in ``keys``, such as "tenant 0", "station 2" or "corner 1"."""

    def around(x: float, y: float) -> Box:
        return Box(x, y, 0, 0)

    found = []
    for i, (name, x, y, x2, y2) in enumerate(floor.obstacles):
        middle, box = ((x + x2) / 2, (y + y2) / 2), sheet.rectangle(x, y, x2, y2)
        found.append(Grip(f"obstacle {i}", f"Move {name}", box, middle))
        found.append(
            Grip(f"corner {i}", f"Resize {name}", around(*sheet.project(x2, y2)), (x2, y2))
        )
    for i, (name, (x, y)) in enumerate(zip(floor.station_names, floor.station_xy, strict=True)):
        found.append(Grip(f"station {i}", f"Move {name}", around(*sheet.project(x, y)), (x, y)))
    for i, (name, (x, y)) in enumerate(zip(floor.tenant_names, floor.tenant_xy, strict=True)):
        found.append(Grip(f"tenant {i}", f"Move {name}", around(*discs[i]), (x, y)))
    return [grip for grip in found if grip.key in keys]


def _round_below(length: float) -> float:
    unit = 10.0 ** math.floor(math.log10(length))
    return max(step * unit for step in (1, 2, 5) if step * unit <= length * 1.001)
