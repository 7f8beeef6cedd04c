"""The best allocation of a small floor, by listing every bundle of every tenant."""

import math

import numpy as np

from alloclib.allocators.exact.goals import Goal
from alloclib.allocators.market import Market
from alloclib.mechanisms.partition import best_partition, work
from alloclib.scenario import Scenario
from alloclib.support.checks import Bools, Floats, Ints, UnsupportedError
from alloclib.support.deadline import Deadline
from alloclib.support.rounding import rounded

MAX_WORK = 2_000_000_000  # comparisons in the dynamic programme: a few seconds
MAX_BUNDLES = 2_000_000  # over all tenants
_MAX_CHANNELS_A_STATION = 200  # bounds the memory of one step


def can_list(scenario: Scenario) -> bool:
    """Say whether a floor is small enough."""
    supply = scenario.channels.tolist()
    return (
        work(supply) * max(scenario.tenants, 6) <= MAX_WORK
        and math.prod(n + 1 for n in supply) * scenario.tenants <= MAX_BUNDLES
        and max(supply) <= _MAX_CHANNELS_A_STATION
    )


def require_listable(floor: Scenario, method: str) -> None:
    """Refuse a floor that is too large, and say what to use instead."""
    if not can_list(floor):
        raise UnsupportedError(
            f"{method} lists every bundle, and {floor.tenants} tenants with "
            f"{floor.channels.sum()} channels at {floor.stations} stations have too many. "
            "Use SERVE, NASH, OPT without floors, FECA or another of the paper's methods"
        )


class AllBundles:
    """Every tenant's capacity for every count vector. Out of time, raises ``TimeoutError``."""

    def __init__(self, market: Market, deadline: Deadline) -> None:
        floor = market.scenario
        self._market = market
        self._deadline = deadline
        self._order = market.rng.permutation(market.tenants)  # so that the seed settles ties
        # The tables have an axis for each station with channels, and need at least one.
        self._axes = np.flatnonzero(floor.channels) if floor.channels.any() else np.zeros(1, int)
        self._shape = tuple(floor.channels[self._axes] + 1)
        counts = np.zeros((math.prod(self._shape), floor.stations), dtype=np.int16)
        counts[:, self._axes] = np.indices(self._shape).reshape(len(self._axes), -1).T

        self._mbps = np.zeros((floor.tenants, len(counts)))
        for mbps, tenant in zip(self._mbps, self._order, strict=True):
            for block in deadline.blocks(len(counts)):
                mbps[block] = floor.rates(tenant, counts[block])
            deadline.check()
        self._exact = floor.value(market.context, self._order[:, None], self._mbps)
        self._values = rounded(self._exact)

    def best(self, goal: Goal) -> Ints | None:
        """Return the counts that best meet a goal."""
        score = goal.score(self._market, goal.bonus(self._market, self._values))
        return self._split(score(self._order[:, None], self._mbps))

    def best_above(self, guarantees: Floats) -> Ints | None:
        """Return the counts with the greatest total that meets every guarantee, if any do."""
        return self._best_among(self._exact >= guarantees[self._order, None])

    def best_minimum(self) -> Ints | None:
        """Return the counts with the greatest total, among those with the greatest minimum."""
        level, _ = best_partition(self._tables(self._values), np.minimum)
        return self._best_among(self._values >= level)

    def _best_among(self, allowed: Bools) -> Ints | None:
        if not allowed.any(axis=1).all():
            return None
        return self._split(np.where(allowed, self._values, -np.inf))

    def _split(self, scores: Floats) -> Ints | None:
        score, shares = best_partition(self._tables(scores), deadline=self._deadline)
        if score == -np.inf:
            return None
        counts = np.zeros_like(self._market.counts)
        counts[np.ix_(self._order, self._axes)] = shares
        return counts

    def _tables(self, scores: Floats) -> list[Floats]:
        return list(scores.reshape(-1, *self._shape))
