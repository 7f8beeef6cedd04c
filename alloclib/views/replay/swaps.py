"""SWAP's boards: the turns that it starts with, and what each swap gains and loses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from alloclib.allocation import Allocation
from alloclib.views.replay.frames import Frame, chip, moments, unit, who
from alloclib.views.replay.turns import turn_frames
from alloclib.views.web.tables import cell, heading, row, table
from alloclib.views.words import brief, worth


def swap_frames(result: Allocation) -> Iterator[Frame]:
    """Show WS's turns, and then each swap's two sides. The replay opens on the first swap."""
    floor, context = result.scenario, result.context
    turns = tuple(step for step in result.steps if step.event == "give")
    yield from turn_frames(replace(result, steps=turns))
    for step, before, after in list(moments(result))[len(turns) :]:
        (taker, channel), *back = step.pairs
        giver, rows = before.owners[channel], []
        for tenant in giver, taker:
            was, now = before.values[tenant], after.values[tenant]
            held = np.flatnonzero(after.owners == tenant).tolist()
            chips = (
                chip(floor, c, tenant, "held" if before.owners[c] == tenant else "new")
                for c in held
            )
            change = ("−" if now < was else "+") + brief(abs(now - was), context)
            numbers = (
                cell(n, "number") for n in (brief(was, context), brief(now, context), change)
            )
            rows.append(row(cell(who(floor, tenant)), cell("".join(chips) or "nothing"), *numbers))
        names, channels = floor.tenant_names, floor.channel_names
        text = f"{names[giver]} gives {channels[channel]} to {names[taker]}"
        text += f", and gets {channels[back[0][1]]} in return." if back else "."
        text += f" That raises the total by {worth(after.total - before.total, context)}"
        titles = (heading(title, "number") for title in ("before", "after", "change"))
        header = row(heading(), heading("now holds"), *titles)
        board = f"<h4>The best {'swap' if back else 'move'}, in {unit(context)}</h4>"
        text += ", and no other move or swap adds more."
        yield Frame(text, after, board + table(header, rows), marked=step.pairs, opens=True)
