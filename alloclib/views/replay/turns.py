"""Boards for the methods that hand out one channel at a time: the odds, or the turn and gains."""

from collections.abc import Iterator, Sequence

import numpy as np

from alloclib.allocation import FREE, Allocation
from alloclib.views.canvas.drawing import as_text
from alloclib.views.replay.frames import Frame, Moment, chip, colour, moments, unit, who
from alloclib.views.replay.matching import matching_frames
from alloclib.views.web.tables import bar, cell, heading, row, table
from alloclib.views.words import brief, listed, worth

_WEIGHTS = {"R": "weight", "SR1": "weight: 1/metres", "SR2": "weight: Mbit/s"}


def raffle_frames(result: Allocation) -> Iterator[Frame]:
    """Show each tenant's odds in every draw."""
    floor = result.scenario
    for step, _, after in moments(result):
        ((winner, channel),), facts = step.pairs, step.details
        weights = dict(zip(facts["entrants"], facts["weights"], strict=True))
        shares = np.diff([0, *facts["tickets"]]) / facts["tickets"][-1]
        odds = dict(zip(facts["entrants"], shares, strict=True))
        rows = []
        for t in range(floor.tenants):
            link = cell("blocked" if floor.blocked[t, floor.station_of[channel]] else "clear")
            chance = [cell("full", "number"), cell(), cell()]
            if t in odds:
                weight = f"{weights[t]:.3g}" if weights[t] >= 1e-3 else "≈0"
                chance = [cell(weight, "number"), bar(odds[t], colour(floor, t))]
                chance.append(cell(f"{odds[t]:.0%}", "number"))
            rows.append(row(cell(who(floor, t)), link, *chance, role="now" if t == winner else ""))
        name = floor.channel_names[channel]
        weight_title = heading(_WEIGHTS[result.method], "number")
        header = row(heading(), heading("link"), weight_title, heading("chance", "number", 2))
        board = f"<h4>The draw for {as_text(name)}</h4>{table(header, rows)}"
        text = f"{name} is raffled. {floor.tenant_names[winner]} has a chance of "
        text += f"{odds[winner]:.0%}, and wins."
        if full := [name for t, name in enumerate(floor.tenant_names) if t not in odds]:
            text += f" At the quota, and so left out: {listed(full)}."
        yield Frame(text, after, board, marked=step.pairs)


def turn_frames(result: Allocation) -> Iterator[Frame]:
    """Show whose turn it is and why, and what each free channel would add. MRM goes on to match."""
    order: Sequence[int] = ()
    every = list(moments(result))
    for moment in every:
        if moment.step.event == "order":
            order = moment.step.details["tenants"]
        elif moment.step.event == "give":
            why, turn = _turn(moment, order)
            what, choice = _choice(moment)
            yield Frame(f"{why} {what}", moment.after, turn + choice, marked=moment.step.pairs)
    yield from matching_frames(result, [m for m in every if m.step.event not in ("order", "give")])


def _turn(moment: Moment, order: Sequence[int]) -> tuple[str, str]:
    (step, before, _), floor, context = moment, moment.before.scenario, moment.before.context
    tenant, values = step.pairs[0][0], before.values
    name, tenants, need = floor.tenant_names[tenant], range(floor.tenants), -values
    rule, last, notes = "the lowest value", "", [""] * floor.tenants
    why = f"{name} is the worst off, with {worth(values[tenant], context)}"
    if "minimums" in step.details:
        need = step.details["minimums"] - values
        rule, last = "furthest below its minimum", "short by"
        notes = [brief(gap, context) if gap > 0 else "met" for gap in need]
        why = f"{name} is furthest below its minimum, by {worth(need[tenant], context)}"
    if order:
        place = order.index(tenant)
        rule = "this round's random order"
        why = f"{name} is number {place + 1} in {rule}"
        notes = ["no turn"] * floor.tenants
        for i, t in enumerate(order):
            notes[t] = "done" if i < place else "now" if i == place else "waits"
    elif (tied := int((need == need[tenant]).sum())) > 1:
        why += f", and wins a draw among the {tied} that are tied"
    rows = [
        row(
            cell(who(floor, t)),
            bar(values[t] / (values.max() or 1), colour(floor, t)),
            cell(brief(values[t], context), "number"),
            cell(notes[t], "number"),
            role="now" if t == tenant else "",
        )
        for t in [*order, *(t for t in tenants if t not in order)]
    ]
    value_title = heading(f"{unit(context)} before this pick", "number", 2)
    header = row(heading(), value_title, heading(last, "number"))
    return f"{why}.", f"<h4>Whose turn: {rule}</h4>{table(header, rows)}"


def _choice(moment: Moment) -> tuple[str, str]:
    (step, before, _), floor, context = moment, moment.before.scenario, moment.before.context
    ((tenant, channel),), gains = step.pairs, step.details.get("gains")
    name, free = floor.channel_names[channel], np.flatnonzero(before.owners == FREE)
    if gains is None:
        chips = "".join(
            chip(floor, c, tenant, "new" if c == channel else "") for c in free.tolist()
        )
        text = f"Its first pick is made at random, and is {name}."
        return text, f"<h4>{who(floor, tenant)} picks at random</h4>{chips}"
    rows = []
    for station in np.unique(floor.station_of[free]):
        offered = free[floor.station_of[free] == station]
        gain = gains[offered[0]]
        cells = [
            cell("".join(chip(floor, c, tenant, "new" if c == channel else "") for c in offered)),
            bar(max(gain, 0) / (gains[free].max() or 1), colour(floor, tenant)),
            cell(brief(gain, context), "number"),
            cell("blocked" if floor.blocked[tenant, station] else ""),
        ]
        rows.append(row(*cells, role="now" if channel in offered else ""))
    header = row(heading("free"), heading(f"gain, {unit(context)}", "number", 2), heading())
    which = "the last channel" if len(free) == 1 else "its best gain"
    text = f"It takes {name}, {which}: {worth(gains[channel], context)}."
    if len(free) > 1 and not gains[free].any():
        text = f"No channel would add anything, so it takes {name} at random."
    return text, f"<h4>What {who(floor, tenant)} would gain</h4>{table(header, rows)}"
