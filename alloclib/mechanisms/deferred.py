"""Deferred acceptance, with quotas on both sides."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias

from alloclib.support import checks
from alloclib.support.checks import Quota

Preferences: TypeAlias = Sequence[Sequence[int]]


class Round(NamedTuple):
    """A round's new and rejected ``(receiver, proposer)`` pairs, and what each receiver holds."""

    proposed: list[tuple[int, int]]
    rejected: list[tuple[int, int]]
    held: list[list[int]]


def proposal_rounds(
    proposer_prefs: Preferences,
    receiver_prefs: Preferences,
    proposer_quota: Sequence[int],
    receiver_quota: Sequence[int],
) -> Iterator[Round]:
    """Run deferred acceptance (Gale and Shapley, 1962), one round at a time.

    1. Each proposer fills its open places with the best receivers that it has not yet tried.
    2. Each receiver holds the best proposals so far, up to its quota, and rejects the rest.
    3. Stop when nobody proposes.
    """
    untried = [iter(prefs) for prefs in proposer_prefs]
    rank = [{proposer: place for place, proposer in enumerate(prefs)} for prefs in receiver_prefs]
    held: list[list[int]] = [[] for _ in receiver_prefs]
    places = dict(enumerate(proposer_quota))  # that each proposer has open
    while proposed := [(r, p) for p, n in places.items() for r in islice(untried[p], n)]:
        rejected = []
        suitors = {receiver: list(held[receiver]) for receiver, _ in proposed}
        for receiver, proposer in proposed:
            if proposer in rank[receiver]:
                suitors[receiver].append(proposer)
            else:
                rejected.append((receiver, proposer))
        for receiver, queue in suitors.items():
            queue.sort(key=rank[receiver].__getitem__)
            quota = receiver_quota[receiver]
            held[receiver] = queue[:quota]
            rejected += [(receiver, proposer) for proposer in queue[quota:]]
        places = {}
        for _, proposer in rejected:
            places[proposer] = places.get(proposer, 0) + 1
        yield Round(proposed, rejected, list(held))


def deferred_acceptance(
    proposer_prefs: Preferences,
    receiver_prefs: Preferences,
    proposer_quota: Quota = 1,
    receiver_quota: Quota = 1,
) -> list[list[int]]:
    """Return the stable matching that is best for the proposers.

    Args:
        proposer_prefs: For each proposer, receivers' indices, best first. A pair can be matched
            only if each lists the other.
        receiver_prefs: For each receiver, proposers' indices, best first.
        proposer_quota: The most partners that a proposer takes: one number, or one per proposer.
        receiver_quota: The same for the receivers.

    Returns:
        For each receiver, the proposers that it holds, best first.
    """
    proposers, receivers = len(proposer_prefs), len(receiver_prefs)
    held: list[list[int]] = [[] for _ in range(receivers)]
    for outcome in proposal_rounds(
        _checked("proposer_prefs", proposer_prefs, receivers),
        _checked("receiver_prefs", receiver_prefs, proposers),
        checks.quotas("proposer_quota", proposer_quota, proposers),
        checks.quotas("receiver_quota", receiver_quota, receivers),
    ):
        held = outcome.held
    return held


def _checked(name: str, lists: Preferences, others: int) -> list[list[int]]:
    result = []
    for member, prefs in enumerate(lists):
        indices = [checks.whole(f"each entry of {name}[{member}]", other) for other in prefs]
        if len(set(indices)) < len(indices) or any(other >= others for other in indices):
            raise ValueError(
                f"{name}[{member}] must list distinct indices below {others}; got {indices}"
            )
        result.append(indices)
    return result
