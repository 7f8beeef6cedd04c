"""The bundles found so far, as an auction: its prices, and allocations made of it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from alloclib.checks import Floats, Ints
from alloclib.deadline import Deadline
from alloclib.mechanisms.bids import NO_ITEM, Auction, padded, regrets, relax
from alloclib.mechanisms.winners import greedy, winners
from alloclib.scenario import Scenario

_DIVE = 25  # one in this many of the bids that the LP accepts in part is rounded up at a time


class Pool:
    """Bundles and their scores. The items are stations, with a copy for each channel."""

    def __init__(self, floor: Scenario) -> None:
        self._supply, self._tenants = floor.channels, floor.tenants
        self._known: dict[tuple[int, tuple[int, ...]], float] = {}

    def add(self, tenant: int, bundles: Ints, scores: Floats) -> None:
        """Learn some of a tenant's bundles."""
        for counts, score in zip(bundles, scores, strict=True):
            self._known[_key(tenant, counts)] = score
            self.__dict__.pop("_auction", None)

    def surplus(self, prices: Floats) -> Floats:
        """Return each tenant's best score less price."""
        return regrets(self._auction, prices)[2]

    def prices(self, start: Floats, least: Floats, blur: float) -> Floats:
        """Return prices, of at least ``least``, at which the tenants' demand meets the supply.

        A tenant spreads its demand over its bundles with weights ``exp(surplus / blur)``. That
        makes the bound smooth, and its minimum far steadier than the LP's own prices.
        """
        from scipy.optimize import Bounds, minimize

        auction = self._auction
        bid, place = np.nonzero(auction.items != NO_ITEM)
        item, bidder, values = auction.items[bid, place], auction.bidder, auction.value / blur

        def bound_and_slope(prices: Floats) -> tuple[float, Any]:
            surplus, best = values - np.bincount(bid, prices[item]), np.zeros(self._tenants)
            np.maximum.at(best, bidder, surplus)
            weight = np.exp(surplus - best[bidder])
            totals = np.bincount(bidder, weight, self._tenants) + np.exp(
                -best
            )  # or it buys nothing
            wanted = np.bincount(item, (weight / totals[bidder])[bid], len(prices))
            return prices @ self._supply + (best + np.log(totals)).sum(), self._supply - wanted

        limits = Bounds(least / blur, np.inf)
        options: Any = {"maxiter": 150, "ftol": 1e-15}
        found = minimize(bound_and_slope, start / blur, jac=True, bounds=limits, options=options)
        return np.asarray(blur * found.x)

    def dive(self, deadline: Deadline) -> Ints:
        """Accept the bundles that the LP likes best, and solve it again for the rest."""
        rest, counts = self._auction, np.zeros((self._tenants, len(self._supply)), int)
        while len(rest.value) and not deadline.passed:
            relaxation = relax(rest, deadline)
            assert relaxation is not None
            whole, any_part = ((relaxation.shares > share).sum() for share in (0.99, 1e-6))
            liked = np.argsort(-relaxation.shares)[: whole + 1 + (any_part - whole) // _DIVE]
            won = rest.only(np.asarray(greedy(rest, liked)))
            counts[won.bidder] = won.counts()
            rest = replace(rest, supply=self._supply - counts.sum(axis=0))
            copies = (rest.items[:, None] == rest.items[..., None]).sum(axis=2)
            fits = (copies <= np.append(rest.supply, copies.max())[rest.items]).all(axis=1)
            rest = rest.only(np.flatnonzero(fits & (counts.sum(axis=1)[rest.bidder] == 0)))
        return counts

    def choose(self, known: Ints, deadline: Deadline) -> tuple[Ints, bool]:
        """Let CP-SAT improve on a known allocation, and say whether it proved its choice best."""
        index = {key: i for i, key in enumerate(self._known)}
        held = [index[key] for key in map(_key, range(self._tenants), known) if key in index]
        outcome = winners(self._auction, deadline, np.array(held, int))
        assert outcome is not None
        won, counts = self._auction.only(outcome.accepted), np.zeros_like(known)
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
