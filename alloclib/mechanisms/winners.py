"""Winner determination on CP-SAT, which sees only the bids that can still matter."""

from typing import NamedTuple

import numpy as np

from alloclib.checks import Ints
from alloclib.deadline import NEVER, Deadline
from alloclib.mechanisms.bids import NO_ITEM, Auction, regrets, relax
from alloclib.mechanisms.cpsat import solve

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
    bound, regret, _ = regrets(auction, relaxation.prices)
    order = np.lexsort((regret, -relaxation.shares.round(9)))

    def contenders(outcome: Ints) -> int:
        """Count the leading bids in ``order`` that hold every outcome better than this one."""
        # With whole values, a better outcome is better by at least 1.
        gap = bound * (1 - _ROUNDING) - auction.value[outcome].sum() - 0.9 * auction.whole
        return int(np.flatnonzero(regret[order] < gap).max(initial=-1)) + 1

    size, needed = _FIRST_BIDS_PER_BIDDER * len(auction.required), len(order)
    best = greedy(auction, order if deadline.passed else order[:size])
    if known is not None and (
        best is None or auction.value[known].sum() > auction.value[best].sum()
    ):
        best = known
    if best is not None:
        size = max(min(size, contenders(best)), 1)
    while True:
        shortlist = order[:size] if best is None else np.union1d(order[:size], best)
        hint = None if best is None else np.searchsorted(shortlist, best)
        found, proven = solve(auction.only(shortlist), hint, deadline)
        if found is not None:
            best = shortlist[found]
        if best is not None:
            needed = contenders(best)
        if not proven and best is None:
            raise TimeoutError("time ran out before the required bidders were served")
        if not proven or needed <= size:
            return None if best is None else Outcome(np.sort(best), proven or needed == 0)
        size = min(needed, 4 * size)


def greedy(auction: Auction, order: Ints) -> Ints | None:
    """Accept bids in ``order`` while they fit. ``None`` if a required bidder is left out."""
    left = dict(enumerate(auction.supply.tolist()))
    accepted, done = [], set()
    bidders = auction.bidder[order].tolist()
    for bid, bidder, items in zip(order, bidders, auction.items[order].tolist(), strict=True):
        if bidder not in done and all(left[i] >= items.count(i) for i in items if i != NO_ITEM):
            accepted.append(bid)
            done.add(bidder)
            left.update({i: left[i] - items.count(i) for i in items if i != NO_ITEM})
    served = auction.required[auction.bidder[accepted]].sum()
    return np.array(accepted, dtype=int) if served == auction.required.sum() else None
