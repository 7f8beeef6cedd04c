"""Winner determination on CP-SAT, which sees only the bids that can still matter."""

from typing import NamedTuple

import numpy as np

from alloclib.mechanisms import cpsat
from alloclib.mechanisms.bids import NO_ITEM, Auction
from alloclib.mechanisms.relaxation import Relaxation, regrets, relax
from alloclib.support.checks import Ints
from alloclib.support.deadline import NEVER, Deadline

_FIRST_BIDS_PER_BIDDER = 8
_ROUNDING = 1e-12  # relative; totals closer than this count as equal


class Outcome(NamedTuple):
    """The accepted bids' indices, and whether they are proven best."""

    accepted: Ints
    optimal: bool


def winners(
    auction: Auction, deadline: Deadline = NEVER, known: Ints | None = None
) -> Outcome | None:
    """Choose the winning bids, or return ``None`` if the required bidders cannot all win.

    1. Price the items by the linear relaxation. That gives a bound, and each bid a regret.
    2. Let CP-SAT choose among the bids of least regret.
    3. A bid whose regret exceeds the gap between that total and the bound is in no better outcome.
       If that covers all the bids left out, stop. Otherwise let more in, and repeat.

    At ``deadline`` the best so far comes back unproven.
    It is never worse than ``known``, an outcome that the caller already has.

    Raises:
        TimeoutError: The deadline passed before any outcome served the required bidders.
    """
    if not np.isin(np.flatnonzero(auction.required), auction.bidder).all():
        return None
    if not len(auction.value):
        return Outcome(np.zeros(0, int), True)
    relaxation = relax(auction, deadline)
    if relaxation is None:
        return None
    queue = Queue(auction, relaxation)

    admitted = _FIRST_BIDS_PER_BIDDER * len(auction.required)
    quick = greedy(auction, queue.bids if deadline.passed else queue.bids[:admitted])
    best = _better(auction, quick, known)
    admitted = max(min(admitted, queue.needed_to_beat(best)), 1)
    while True:
        best, proven = _best_among(auction, queue.bids[:admitted], best, deadline)
        needed = queue.needed_to_beat(best)
        if not proven or needed <= admitted:
            break
        admitted = min(needed, 4 * admitted)

    if best is not None:
        return Outcome(np.sort(best), optimal=proven or needed == 0)
    if not proven:
        raise TimeoutError("time ran out before the required bidders were served")
    return None


class Queue:
    """The ``bids`` in order of promise: those that the relaxation accepts, then by least regret."""

    def __init__(self, auction: Auction, relaxation: Relaxation) -> None:
        self._auction = auction
        self._bound, regret = regrets(auction, relaxation.prices)
        self.bids = np.lexsort((regret, -relaxation.shares.round(9)))
        self._regret = regret[self.bids]

    def needed_to_beat(self, outcome: Ints | None) -> int:
        """Count the bids, from the front, that hold every outcome better than this one."""
        if outcome is None:
            return len(self.bids)
        gap = self._bound * (1 - _ROUNDING) - self._auction.value[outcome].sum()
        if self._auction.whole:
            gap -= 0.9  # a better outcome is then better by at least 1
        last = np.flatnonzero(self._regret < gap).max(initial=-1)
        return int(last) + 1


def greedy(auction: Auction, order: Ints) -> Ints | None:
    """Accept bids in ``order`` while they fit. ``None`` if a required bidder is left out."""
    left = auction.supply.tolist()
    accepted, served = [], set()
    bidders = auction.bidder[order].tolist()
    for bid, bidder, row in zip(order, bidders, auction.items[order].tolist(), strict=True):
        if bidder in served:
            continue
        items = [item for item in row if item != NO_ITEM]
        if all(left[item] >= items.count(item) for item in items):
            accepted.append(bid)
            served.add(bidder)
            for item in items:
                left[item] -= 1
    if not served.issuperset(np.flatnonzero(auction.required).tolist()):
        return None
    return np.array(accepted, dtype=int)


def _better(auction: Auction, first: Ints | None, second: Ints | None) -> Ints | None:
    found = [outcome for outcome in (first, second) if outcome is not None]
    return max(found, key=lambda outcome: auction.value[outcome].sum(), default=None)


def _best_among(
    auction: Auction, bids: Ints, known: Ints | None, deadline: Deadline
) -> tuple[Ints | None, bool]:
    """Let CP-SAT choose among some bids, and those of a known outcome."""
    hint = None
    if known is not None:
        bids = np.union1d(bids, known)
        hint = np.searchsorted(bids, known)
    found, proven = cpsat.solve(auction.only(bids), hint, deadline)
    return (None if found is None else bids[found]), proven
