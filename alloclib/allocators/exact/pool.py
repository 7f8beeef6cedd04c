"""The bundles found so far, as an auction: its prices, and allocations made of it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from alloclib.mechanisms.bids import NO_ITEM, Auction, padded, tally
from alloclib.mechanisms.relaxation import best_surplus, relax
from alloclib.mechanisms.winners import greedy, winners
from alloclib.scenario import Scenario
from alloclib.support.checks import Floats, Ints
from alloclib.support.deadline import Deadline

_DIVE = 25  # one in this many of the bids that the LP accepts in part is rounded up at a time


class Pool:
    """Bundles and their scores. The items are stations, with a copy for each channel."""

    def __init__(self, floor: Scenario) -> None:
        self._supply = floor.channels
        self._tenants = floor.tenants
        self._known: dict[tuple[int, tuple[int, ...]], float] = {}

    def add(self, tenant: int, bundles: Ints, scores: Floats) -> None:
        """Learn some of a tenant's bundles."""
        for counts, score in zip(bundles, scores, strict=True):
            self._known[_key(tenant, counts)] = score
            self.__dict__.pop("_auction", None)  # so that it is made afresh

    def surplus(self, prices: Floats) -> Floats:
        """Return each tenant's best score less price."""
        return best_surplus(self._auction, prices)

    def prices(self, start: Floats, least: Floats, blur: float) -> Floats:
        """Return prices, of at least ``least``, at which the tenants' demand meets the supply.

        A tenant spreads its demand over its bundles with weights ``exp(surplus / blur)``. That
        makes the bound smooth, and its minimum far steadier than the LP's own prices.
        """
        from scipy.optimize import Bounds, minimize

        auction = self._auction
        bid, place = np.nonzero(auction.items != NO_ITEM)
        item = auction.items[bid, place]
        values = auction.value / blur  # prices and surpluses below are in blurs too

        def bound_and_slope(prices: Floats) -> tuple[float, Any]:
            surplus = values - np.bincount(bid, prices[item])
            best = np.zeros(self._tenants)  # taken off first, so that no weight overflows
            np.maximum.at(best, auction.bidder, surplus)
            weight = np.exp(surplus - best[auction.bidder])
            weight_of_nothing = np.exp(-best)
            totals = np.bincount(auction.bidder, weight, self._tenants) + weight_of_nothing
            share = weight / totals[auction.bidder]
            wanted = np.bincount(item, share[bid], len(prices))
            bound = prices @ self._supply + (best + np.log(totals)).sum()
            return bound, self._supply - wanted

        limits = Bounds(least / blur, np.inf)
        options: Any = {"maxiter": 150, "ftol": 1e-15}
        found = minimize(bound_and_slope, start / blur, jac=True, bounds=limits, options=options)
        return np.asarray(blur * found.x)

    def dive(self, deadline: Deadline) -> Ints:
        """Accept the bundles that the LP likes best, and solve it again for the rest."""
        rest = self._auction
        counts = np.zeros((self._tenants, len(self._supply)), int)
        while len(rest.value) and not deadline.passed:
            relaxation = relax(rest, deadline)
            assert relaxation is not None
            whole = (relaxation.shares > 0.99).sum()
            in_part = (relaxation.shares > 1e-6).sum() - whole
            liked = np.argsort(-relaxation.shares, kind="stable")[: whole + 1 + in_part // _DIVE]
            won = rest.only(np.asarray(greedy(rest, liked)))
            counts[won.bidder] = won.counts()

            left = self._supply - counts.sum(axis=0)
            fits = (tally(rest.items, np.arange(len(left)), len(left)) <= left).all(axis=1)
            unserved = counts.sum(axis=1)[rest.bidder] == 0
            rest = replace(rest.only(np.flatnonzero(fits & unserved)), supply=left)
        return counts

    def choose(self, known: Ints, deadline: Deadline) -> tuple[Ints, bool]:
        """Let CP-SAT improve on a known allocation, and say whether it proved its choice best."""
        bid_of = {key: bid for bid, key in enumerate(self._known)}
        keys = (_key(tenant, counts) for tenant, counts in enumerate(known))
        held = [bid_of[key] for key in keys if key in bid_of]
        outcome = winners(self._auction, deadline, np.array(held, int))
        assert outcome is not None
        won = self._auction.only(outcome.accepted)
        counts = np.zeros_like(known)
        counts[won.bidder] = won.counts()
        return counts, outcome.optimal

    @cached_property
    def _auction(self) -> Auction:
        return Auction(
            bidder=np.array([tenant for tenant, _ in self._known], dtype=int),
            items=padded([stations for _, stations in self._known]),
            value=np.array(list(self._known.values())),
            supply=self._supply,
            required=np.zeros(self._tenants, dtype=bool),
        )


def _key(tenant: int, counts: Ints) -> tuple[int, tuple[int, ...]]:
    return tenant, tuple(np.repeat(np.arange(len(counts)), counts).tolist())
