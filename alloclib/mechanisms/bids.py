"""A table of bids, and the bound that item prices put on what it can earn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alloclib.checks import Bools, Floats, Ints
from alloclib.deadline import NEVER, Deadline

NO_ITEM = -1


@dataclass(frozen=True, eq=False)
class Auction:
    """A winner determination problem: accept at most one bid per bidder, for the greatest value.

    Attributes:
        bidder: Who placed each bid.
        items: The items that each bid asks for, one row a bid. An item is repeated once per copy,
            and rows are padded with ``NO_ITEM``.
        value: What each bid is worth; positive.
        supply: How many copies there are of each item.
        required: For each bidder, whether one of its bids must be accepted.
    """

    bidder: Ints
    items: Ints
    value: Floats
    supply: Ints
    required: Bools

    def only(self, bids: Ints) -> "Auction":
        """Return the same auction with these bids alone."""
        bidder, items, value = self.bidder[bids], self.items[bids], self.value[bids]
        return Auction(bidder, items, value, self.supply, self.required)

    @property
    def whole(self) -> bool:
        """Whether all values are modest integers, so that totals differ by 1 or more."""
        return bool(self.value.max() < 2**30 and (self.value == np.rint(self.value)).all())

    def cost(self, prices: Floats) -> Floats:
        """Return the price of each bid's items."""
        return np.asarray(np.append(prices, 0.0)[self.items].sum(axis=1))

    def counts(self) -> Ints:
        """Return the copies asked for, bids × items."""
        counts = np.zeros((len(self.value), len(self.supply) + 1), dtype=np.int64)
        np.add.at(counts, (np.arange(len(counts))[:, None], self.items), 1)
        return counts[:, :-1]

    def rows(self) -> Iterator[tuple[list[int], list[int], int, int]]:
        """Yield each item's limit, then each bidder's: bids, copies asked for, least and most."""
        entries = np.column_stack([self.items, len(self.supply) + self.bidder])
        bid, place = np.nonzero(entries != NO_ITEM)
        keys, copies = np.unique(entries[bid, place] * len(entries) + bid, return_counts=True)
        least = [0] * len(self.supply) + self.required.astype(int).tolist()
        most = self.supply.tolist() + [1] * len(self.required)
        starts = np.searchsorted(keys, len(entries) * np.arange(len(most) + 1)).tolist()
        bids, asked = (keys % len(entries)).tolist(), copies.tolist()
        for start, end, low, high in zip(starts, starts[1:], least, most, strict=False):
            yield bids[start:end], asked[start:end], low, high


def padded(bundles: Sequence[Sequence[int]]) -> Ints:
    """Stack lists of items into the table that an auction holds."""
    table = np.full((len(bundles), max(map(len, bundles), default=0)), NO_ITEM)
    for row, items in zip(table, bundles, strict=True):
        row[: len(items)] = items
    return table


class Relaxation(NamedTuple):
    """The linear relaxation's item prices, and the share of each bid that it accepts."""

    prices: Floats
    shares: Floats


def relax(auction: Auction, deadline: Deadline = NEVER) -> Relaxation | None:
    """Solve the auction with bids that may be accepted in part. ``None`` if that is infeasible."""
    from ortools.linear_solver import linear_solver_pb2 as lp
    from ortools.linear_solver import pywraplp

    unpriced = Relaxation(np.zeros(len(auction.supply)), np.zeros(len(auction.value)))
    if deadline.passed:  # any prices give a valid bound, if a weak one
        return unpriced
    request, scale = lp.MPModelRequest(), auction.value.max()
    request.solver_type = request.GLOP_LINEAR_PROGRAMMING
    request.solver_specific_parameters = "use_preprocessing:false use_scaling:false"
    request.model.maximize = True
    add = request.model.variable.add
    for worth in (auction.value / scale).tolist():
        add(lower_bound=0, objective_coefficient=worth)
    for bids, copies, least, most in auction.rows():
        request.model.constraint.add(
            var_index=bids, coefficient=copies, lower_bound=least or -np.inf, upper_bound=most
        )
    if deadline.limited:
        request.solver_time_limit_seconds = max(deadline.left, 1e-3)  # 0 would mean no limit
    pywraplp.Solver.SolveWithProto(request, response := lp.MPSolutionResponse())
    if response.status == lp.MPSOLVER_INFEASIBLE:
        return None
    if response.status != lp.MPSOLVER_OPTIMAL:
        return unpriced
    prices = np.maximum(response.dual_value[: len(auction.supply)], 0) * scale
    return Relaxation(prices, np.array(response.variable_value))


def regrets(auction: Auction, prices: Floats) -> tuple[float, Floats, Floats]:
    """Return a bound on the total, each bid's regret, and each bidder's best surplus.

    No outcome earns more than the price of the whole supply plus every bidder's best surplus
    (value less price). A bid's regret, or reduced cost, is how far its surplus falls short of its
    bidder's best. An outcome earns at most the bound less the regrets of its bids.
    """
    surplus = auction.value - auction.cost(prices)
    best = np.where(auction.required, -np.inf, 0.0)
    np.maximum.at(best, auction.bidder, surplus)
    return float(prices @ auction.supply + best.sum()), best[auction.bidder] - surplus, best
