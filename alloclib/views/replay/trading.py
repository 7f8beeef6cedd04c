"""The board for top trading cycles: the deal, the pointers, and the cycle that trades."""

import math
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from alloclib.allocation import FREE, Allocation, Step
from alloclib.scenario import Scenario
from alloclib.support.words import counted
from alloclib.views.canvas.drawing import Drawing, Group, Text, arrow, as_text
from alloclib.views.plan.marks import badges, tenant_disc
from alloclib.views.replay.frames import Frame, colour, moments, short_name, unit, who
from alloclib.views.replay.plain import pairs_in_words
from alloclib.views.web.markup import picture
from alloclib.views.web.tables import cell, filled, row, table
from alloclib.views.words import brief


def trading_frames(result: Allocation) -> Iterator[Frame]:
    """Show each round's deal, then each cycle as it leaves."""
    floor, rounds = result.scenario, 0
    for step, before, after in moments(result):
        if step.event == "deal":
            deal, rounds = step, rounds + 1
        # Tenants and channels go by their place in the deal: number i was dealt channel number i.
        left = [i for i, (_, c) in enumerate(deal.pairs) if before.owners[c] == FREE]
        ranked = deal.details.get("prefs", ())
        pointers = {i: next(j for j in ranked[i] if j in left) for i in left if len(ranked)}
        names = [floor.tenant_names[tenant] for tenant, _ in step.pairs]
        if step.event == "deal":
            text = f"Round {rounds} deals {counted(len(left), 'channel')} at random."
            if pointers:
                text += " Each tenant points at whoever was dealt its favourite."
        elif step.event == "award":
            text = "Trading is switched off, so each tenant keeps what it was dealt."
        elif len(names) == 1:
            kept = floor.channel_names[step.pairs[0][1]]
            text = f"{names[0]} points at itself: {kept} is its best of those left, so it keeps it."
        else:
            text = f"The pointers close a cycle, {' → '.join([*names, names[0]])}. Each takes the "
            text += f"channel that it points at, and leaves. {pairs_in_words(floor, step.pairs)}"
        marked = () if step is deal else step.pairs
        cycle = [i for i, (tenant, _) in enumerate(deal.pairs) if tenant in dict(marked)]
        board = "<h4>Who was dealt what, and who points at whom</h4>"
        board += picture(_ring(floor, deal, left, pointers, cycle))
        board += _gains(result, deal, left, pointers) if pointers else ""
        waiting = [(t, c) for t, c in deal.pairs if after.owners[c] == FREE]
        yield Frame(text, after, board, waiting, marked)


def _ring(
    floor: Scenario,
    deal: Step,
    left: Collection[int],
    pointers: Mapping[int, int],
    cycle: Collection[int],
) -> Drawing:
    tenants = [tenant for tenant, _ in deal.pairs]
    seats = 2 * math.pi * np.argsort(np.argsort(tenants)) / len(tenants) - math.pi
    outward = np.column_stack([np.cos(seats), np.sin(seats)])
    spots = (170, 104) + outward * (84, 66)
    said = (
        f"{floor.tenant_names[tenants[i]]} at {floor.tenant_names[tenants[j]]}"
        for i, j in pointers.items()
    )
    ring = Drawing(340, 208, f"A ring of tenants. Pointers: {', '.join(said) or 'none'}.")
    along = np.linspace(0, 1, 25)[:, None]
    for i, j in pointers.items():
        if i == j:  # a loop, towards the middle
            angle = seats[i] + 2 * math.pi * along[:, 0]
            path = spots[i] - 19 * outward[i] + 12 * np.column_stack([np.cos(angle), np.sin(angle)])
        else:  # bowed, so that two tenants who point at each other get two arrows
            run = spots[j] - spots[i]
            path = (
                spots[i]
                + along * run
                + 44 * along * (1 - along) * run[::-1] * (1, -1) / np.hypot(*run)
            )
        clear = np.minimum(*(np.hypot(*(path - spots[k]).T) for k in (i, j))) > 13.5
        stroke = ("accent", 3) if i in cycle else ("muted", 1.3)
        ring.add(arrow(path[clear].tolist(), *stroke))
    for i, (tenant, channel) in enumerate(deal.pairs):
        (x, y), (right, down) = spots[i], outward[i]
        anchor = "start" if right > 0.3 else "end" if right < -0.3 else "middle"
        name = short_name(floor, channel) if i in left else ""
        label = Text(x + 18 * right, y + 24 * down, name, "ink", anchor)
        shapes = (*tenant_disc((x, y), badges(floor)[tenant]), label)
        ring.add(Group("seat" if i in left else "gone", shapes))
    return ring


def _gains(
    result: Allocation, deal: Step, left: Collection[int], pointers: Mapping[int, int]
) -> str:
    floor, rows = result.scenario, []
    order = sorted(range(len(deal.pairs)), key=deal.pairs.__getitem__)
    columns = sorted(order, key=lambda j: deal.pairs[j][1])
    for i in order:
        tenant, cells = deal.pairs[i][0], []
        for j in columns:
            gain = brief(deal.details["gains"][i, j], result.context)
            role = "dealt" if i == j else ""
            if i not in left or j not in left:
                role += " gone"
            pointed = pointers.get(i) == j
            cells.append(
                filled(colour(floor, tenant), gain, role)
                if pointed
                else cell(gain, f"empty {role}")
            )
        rows.append(row(cell(who(floor, tenant)), *cells))
    header = ["", *(as_text(short_name(floor, deal.pairs[j][1])) for j in columns)]
    return (
        f"<h4>Gains, {unit(result.context)}</h4>{table(header, rows, 'grid even')}"
        "<p>Outlined: dealt. Coloured: the best left.</p>"
    )
