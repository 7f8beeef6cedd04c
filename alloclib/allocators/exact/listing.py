"""The best allocation of a small floor, by listing every bundle of every tenant."""

import math

import numpy as np

from alloclib.allocators.exact.goals import Goal
from alloclib.allocators.market import Market
from alloclib.checks import Floats, Ints, UnsupportedError
from alloclib.deadline import Deadline
from alloclib.mechanisms.partition import best_partition, work
from alloclib.scenario import Scenario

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


class AllBundles:
    """Every tenant's capacity for every count vector. Out of time, raises ``TimeoutError``."""

    def __init__(self, market: Market, method: str, deadline: Deadline) -> None:
        floor = market.scenario
        if not can_list(floor):
            raise UnsupportedError(
                f"{method} lists every bundle, and {floor.tenants} tenants with "
                f"{floor.channels.sum()} channels at {floor.stations} stations have too many. "
                "Use SERVE, NASH, OPT without floors, FECA or another of the paper's methods"
            )
        self._market, self._deadline = market, deadline
        self._order = market.rng.permutation(market.tenants)  # so that the seed settles ties
        self._axes = np.flatnonzero(floor.channels) if floor.channels.any() else np.zeros(1, int)
        self._shape = tuple(floor.channels[self._axes] + 1)
        counts = np.zeros((math.prod(self._shape), floor.stations), dtype=np.int16)
        counts[:, self._axes] = np.indices(self._shape).reshape(len(self._axes), -1).T
        self._mbps = np.zeros((floor.tenants, len(counts)))
        for mbps, tenant in zip(self._mbps, self._order, strict=True):
            for block in deadline.blocks(len(counts)):
                mbps[block] = floor.rates(tenant, counts[block])
            deadline.check()
        self._values = floor.value(market.context, self._order[:, None], self._mbps)

    def best(self, goal: Goal) -> Ints | None:
        """Return the counts that best meet a goal."""
        score = goal.score(self._market, goal.bonus(self._market, self._values))
        return self._split(score(self._order[:, None], self._mbps))

    def best_above(self, floors: Floats) -> Ints | None:
        """Return the counts with the greatest total that keeps each tenant at its floor, if any."""
        enough = self._values >= floors[self._order, None]
        if not enough.any(axis=1).all():
            return None
        return self._split(np.where(enough, self._values, -np.inf))

    def greatest_minimum(self) -> Floats:
        """Return, for each tenant, the highest value that all can have at once."""
        level, _ = best_partition(list(self._values.reshape(-1, *self._shape)), np.minimum)
        return np.full(len(self._order), level)

    def _split(self, scores: Floats) -> Ints | None:
        tables = list(scores.reshape(-1, *self._shape))
        score, shares = best_partition(tables, deadline=self._deadline)
        counts = np.zeros_like(self._market.counts)
        counts[np.ix_(self._order, self._axes)] = shares
        return counts if score > -np.inf else None
