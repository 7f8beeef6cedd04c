"""The board for deferred acceptance: both sides' lists, with proposals held and struck out."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from alloclib.allocation import Allocation
from alloclib.support.words import counted
from alloclib.views.replay.frames import FEW_CHANNELS, Frame, Moment, chip, moments, who
from alloclib.views.replay.plain import pairs_in_words
from alloclib.views.web.tables import cell, row, table
from alloclib.views.words import brief

_LEGEND = (
    '<p><span class="chip new" style="--c:var(--solid);color:var(--ink)">proposed now</span> '
    '<span class="chip held" style="--c:var(--solid);color:var(--ink)">held</span> '
    '<span class="chip struck">rejected</span> <span class="chip untried">not proposed</span></p>'
)


def matching_frames(result: Allocation, steps: Iterable[Moment] | None = None) -> Iterator[Frame]:
    """Show each wave of proposals and of rejections, and the matching in which they end."""
    floor, rounds = result.scenario, 0
    lists: Mapping[str, Any] = {}
    states: dict[tuple[int, int], str] = {}
    for step, _, after in moments(result) if steps is None else steps:
        opening, pairs = "channels" in step.details, step.pairs
        if opening:
            lists, states, rounds = step.details, {}, rounds + 1
        if not lists["channels"]:
            continue  # MRM's first step left nothing to match
        settled = {"new": "held", "striking": "struck"}
        states = {pair: settled.get(state, state) for pair, state in states.items()}
        held = [pair for pair in step.details.get("held", ()) if pair not in pairs]
        each = pairs_in_words(floor, pairs) if len(pairs) <= FEW_CHANNELS else ""
        if step.event == "propose":
            states |= dict.fromkeys(pairs, "new")
            text = "Each rejected channel proposes to the next tenant on its list."
            if opening:
                text = _opening(result.method, rounds, len(lists["channels"]))
                text += "Each channel proposes to the first tenant on its list."
        elif step.event == "reject":
            states |= dict.fromkeys(pairs, "striking")
            quotas = set(lists["quotas"])
            room = f"room for {min(quotas)}" if len(quotas) == 1 else "a quota"
            text = f"A tenant has {room}. It holds its best proposals and rejects the rest."
            each = each and f"Rejected by {each}"
        else:
            text = "No channel has a proposal left to make, so what is held becomes final."
        mark = "alarm" if step.event == "reject" else "ink"
        board = _board(result, lists, states)
        yield Frame(f"{text} {each}", after, board, held, pairs, mark)


def _opening(method: str, number: int, channels: int) -> str:
    return {
        "MRGS": f"Round {number} offers {counted(channels, 'channel')}. ",
        "MRM": f"Every minimum is met, and GS shares the {counted(channels, 'channel')} left. ",
    }.get(method, "")


def _board(
    result: Allocation, lists: Mapping[str, Any], states: Mapping[tuple[int, int], str]
) -> str:
    floor, channels = result.scenario, lists["channels"]

    def state(tenant: int, channel: int) -> str:
        return states.get((tenant, channel), "untried")

    proposers = "".join(
        f"<div>{chip(floor, c)}{''.join(who(floor, t, state(t, c)) for t in prefs)}</div>"
        for c, prefs in zip(channels, lists["channel_prefs"], strict=True)
    )
    has_room = len(channels) <= FEW_CHANNELS
    rows = []
    for t, prefs in enumerate(lists["tenant_prefs"]):
        chips = []
        for c in (channels[i] for i in prefs):
            score = brief(lists["scores"][t, c], result.context) if has_room else ""
            chips.append(chip(floor, c, t, state(t, c), score))
        rows.append(row(cell(who(floor, t)), cell("".join(chips))))
    by = "gain" if result.method == "MRGS" else "single value"
    return (
        f'<h4>Each channel\'s list of tenants, best first</h4><div class="lists">{proposers}</div>'
        f"<h4>Each tenant's list of channels, by {by}</h4>{table('', rows, 'queue')}{_LEGEND}"
    )
