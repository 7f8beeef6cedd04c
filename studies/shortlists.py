"""The ways to make shortlists that Tuning the shortlists reports on, apart from its own."""

import math
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

import alloclib as al
from studies.chapters import defined_in


def at_random(market: al.Market, length: int) -> Any:
    """List any channels."""
    channels = market.free_channels
    return [market.rng.permutation(channels)[:length] for _ in market.tenants]


def by_distance(market: al.Market, length: int) -> Any:
    """List the nearest channels."""
    metres = market.scenario.distance_m[:, market.scenario.station_of]
    return market.rank(-metres)[:, :length]


def by_matching(market: al.Market, length: int, channel_quota: int = 6) -> Any:
    """Match as the paper does, but add no left-over channels."""
    values = market.single_values
    return al.deferred_acceptance(market.rank(values.T), market.rank(values), channel_quota, length)


def tight_quota(market: al.Market, length: int) -> int:
    """Return the lowest channel quota that can fill every list."""
    return math.ceil(len(market.tenants) * length / len(market.free_channels))


def by_tight_matching(market: al.Market, length: int) -> Any:
    """Match with that quota."""
    return by_matching(market, length, tight_quota(market, length))


def by_relaxed_auction(market: al.Market, length: int) -> Any:
    """Sell each channel that many times over, for the greatest sum of single values."""
    tenants, channels = market.tenants, market.free_channels
    worth = (1e7 * market.single_values).astype(int)
    worth += market.rng.integers(1, 1000, worth.shape)  # to break ties
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    y = {(t, c): model.new_bool_var("") for t in tenants for c in channels}
    for t in tenants:
        model.add(sum(y[t, c] for c in channels) <= length)
    for c in channels:
        model.add(sum(y[t, c] for t in tenants) <= tight_quota(market, length))
    model.maximize(sum(worth[pair] * y[pair] for pair in y))
    solver.parameters.num_workers = 1
    solver.solve(model)
    return [[c for c in channels if solver.value(y[t, c])] for t in tenants]


def by_draft(market: al.Market, length: int, runs: int = 8) -> Any:
    """Rehearse as the chapter does, but let tenants pick by single value."""
    lists = [[] for _ in market.tenants]
    for _ in range(runs):
        free = market.free_channels
        while free:
            for tenant in market.rng.permutation(market.tenants)[: len(free)]:
                channel = free.pop(market.best(market.single_values[tenant, free]))
                if channel not in lists[tenant] and len(lists[tenant]) < length:
                    lists[tenant].append(channel)
    return lists


def by_station(market: al.Market, length: int) -> Any:
    """List one channel of each best station: the one on the fewest lists so far."""
    floor, lists = market.scenario, []
    times_listed = np.zeros(len(floor.station_of))
    for tenant in market.tenants:
        mine = []
        for station in market.rank(floor.single_mbps[tenant])[:length]:
            channels = np.flatnonzero(floor.station_of == station)
            mine.append(channels[times_listed[channels].argmin()])
        times_listed[mine] += 1
        lists.append(mine)
    return lists


MAKERS = {
    "random": at_random,
    "distance": by_distance,
    "matching": by_matching,
    "tight matching": by_tight_matching,
    "relaxed auction": by_relaxed_auction,
    "rehearsal": defined_in("quotas")["by_rehearsal"],
    "draft": by_draft,
    "one per station": by_station,
}
