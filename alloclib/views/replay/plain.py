"""The replay that suits any method: what each step handed out, or logged."""

from collections.abc import Iterator, Sequence

from alloclib.allocation import FREE, Allocation
from alloclib.scenario import Scenario
from alloclib.views.replay.frames import Frame, moments
from alloclib.views.words import listed, rate

_MOST_NAMED = 20  # pairs in one sentence


def plain_frames(result: Allocation) -> Iterator[Frame]:
    """Show each step on the plan alone. Nothing is assumed about its details."""
    floor = result.scenario
    for step, before, after in moments(result):
        given = [(t, c) for t, c in step.pairs if before.owners[c] == FREE != after.owners[c]]
        if len(given) == 1:
            ((tenant, channel),) = given
            text = (
                f"{floor.tenant_names[tenant]} takes {floor.channel_names[channel]}. Its capacity "
                f"goes from {rate(before.capacity_mbps[tenant])} to "
                f"{rate(after.capacity_mbps[tenant])} Mbit/s."
            )
            text = text if step.event in ("give", "award") else f"{step.event}: {text}"
        else:
            event = "The channels are handed out" if step.event == "award" else str(step.event)
            text = f"{event.rstrip('.')}. {pairs_in_words(floor, step.pairs)}"
        yield Frame(text, after, marked=step.pairs)


def pairs_in_words(floor: Scenario, pairs: Sequence[tuple[int, int]]) -> str:
    """List each tenant's channels as a sentence, unless there are too many."""
    if not 0 < len(pairs) <= _MOST_NAMED:
        return ""
    each = (
        f"{floor.tenant_names[tenant]}: "
        + listed(floor.channel_names[c] for t, c in sorted(pairs) if t == tenant)
        for tenant in sorted({t for t, _ in pairs})
    )
    return "; ".join(each) + "."
