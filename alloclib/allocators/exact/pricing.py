"""A tenant's best bundles at given channel prices, found without listing all bundles.

A bundle reaches threshold t exactly when its channels' reliabilities at t add up to -ln ε. That
is linear in the counts, so the cheapest way to reach t is a knapsack problem, and its fractional
version bounds the cost from below. Cutting the range of t into intervals then bounds the surplus
(value less price) of every completion of a partial bundle, which is what a search needs to prune.
"""

import math
from typing import NamedTuple

import numpy as np

from alloclib.allocators.exact.goals import Score
from alloclib.allocators.market import Market
from alloclib.checks import Floats, Ints
from alloclib.connectivity import reliability
from alloclib.scenario import Scenario

_ZOOMS = (8, 16, 64)  # intervals, drawn each time over the range that can still matter


class Demand(NamedTuple):
    """What a search found.

    Attributes:
        counts: Bundles whose surplus is above the target, best first, bundles × stations.
        value: Their values.
        surplus: Their values less their prices.
        missed: A proven bound on the surplus of any other bundle, apart from the empty one and
            those that add channels to one which has the highest value.
    """

    counts: Ints
    value: Floats
    surplus: Floats
    missed: float


class Ladder(NamedTuple):
    """Intervals of rate. A bundle in interval ``i`` reaches edge ``i`` and not edge ``i + 1``.

    Attributes:
        stations: The stations that the other tables cover.
        rates: The edges, in Mbit/s.
        reach: The share of -ln ε that one channel supplies at each edge, stations × edges.
        worth: The score at each interval's upper edge.
        rate: The marginal price of reach in the fractional knapsack at each lower edge.
        bargain: What each station's channels save against that price, stations × intervals.
    """

    stations: Ints
    rates: Floats
    reach: Floats
    worth: Floats
    rate: Floats
    bargain: Floats


def demand(
    market: Market, score: Score, tenant: int, prices: Floats, target: float, width: int
) -> Demand:
    """Search for the tenant's bundles with a surplus above ``target``.

    Stations are decided one at a time. At most ``width`` stations and partial bundles are kept, and
    the bounds of those dropped go into ``missed``, so a narrow search is weaker but valid.
    """
    floor = market.scenario
    stations = np.flatnonzero((floor.single_mbps[tenant] > 0) & (floor.channels > 0))
    low = floor.single_mbps[tenant, stations].min(initial=np.inf)
    high = float(floor.rates(np.array(tenant), floor.channels))
    if market.context == "utility":
        low, high = floor.min_mbps[tenant], min(high, floor.max_mbps[tenant])
    low *= 1 - 1e-9
    nothing = Demand(np.zeros((0, floor.stations), int), np.zeros(0), np.zeros(0), target)
    for intervals in _ZOOMS:
        if low >= high or not len(stations):
            return nothing
        rates = low * (high / low) ** np.linspace(0, 1, intervals + 1)
        ladder = _ladder(floor, tenant, stations, prices[stations], rates, score(tenant, rates[1:]))
        hope = ladder.worth - ladder.rate + ladder.bargain.sum(axis=0)
        alive = np.flatnonzero(np.minimum(hope, ladder.worth) > target)
        if not len(alive):
            return nothing
        low, high = rates[alive[0]], rates[alive[-1] + 1]
        overprice = np.maximum(prices[stations, None] - ladder.rate * ladder.reach[:, :-1], 0)
        promise = (hope - overprice).max(axis=1)  # of any bundle that uses a station
        stations = stations[promise > target]

    rows = np.argsort(-promise, kind="stable")[: len(stations)]
    counts, dropped = _search(ladder, rows[:width], prices, floor.channels, target, width)
    dropped = promise[rows[width:]].max(initial=dropped)
    value = score(tenant, floor.rates(np.array(tenant), counts))
    surplus = value - counts @ prices
    found = np.flatnonzero((surplus > target) & (value > 0))
    found = found[np.argsort(-surplus[found], kind="stable")]
    return Demand(counts[found], value[found], surplus[found], max(target, dropped))


def _ladder(
    floor: Scenario, tenant: int, stations: Ints, prices: Floats, rates: Floats, worth: Floats
) -> Ladder:
    radio, supply = floor.radio, floor.channels[stations, None]
    thresholds = np.expm1(rates * math.log(2) / radio.bandwidth_mhz)
    links = floor.sir[tenant, stations, None], floor.k_factor[tenant, stations, None]
    reach = reliability(thresholds, *links) / -math.log(radio.epsilon)
    reach = np.clip(reach, 1e-200, 1)  # one channel cannot do more than all
    lower = reach[:, :-1]
    unit_price = prices[:, None] / lower
    cheapest = np.argsort(unit_price, axis=0)
    bought = np.take_along_axis(lower * supply, cheapest, axis=0).cumsum(axis=0)
    each = np.arange(len(rates) - 1)
    rate = unit_price[cheapest[(bought >= 1).argmax(axis=0), each], each]
    bargain: Floats = np.maximum(rate * lower - prices[:, None], 0.0) * supply
    worth = np.where(bought[-1] >= 1 - 1e-9, worth, -np.inf)  # or these stations cannot reach it
    return Ladder(stations, rates, reach, worth, rate, bargain)


def _search(
    ladder: Ladder, rows: Ints, prices: Floats, supply: Ints, target: float, width: int
) -> tuple[Ints, float]:
    """Return the bundles whose bound stays above ``target``, and the best bound dropped."""
    stations, _, reach, worth, rate, bargain = ladder
    left = bargain.sum(axis=0)
    rows = rows[np.argsort(-reach[rows, len(worth) // 2], kind="stable")]

    counts = np.zeros((1, len(rows)), dtype=np.int32)
    reached, cost, dropped = np.zeros((1, reach.shape[1])), np.zeros(1), -np.inf
    for column, (row, station) in enumerate(zip(rows, stations[rows], strict=True)):
        left = left - bargain[row]
        # One more channel is tried only while the top edge is still out of reach.
        before = reached[:, -1, None] + np.arange(-1, supply[station]) * reach[row, -1]
        before[:, 0] = 0
        parent, taken = np.nonzero(before < 1 + 1e-9)
        reached = reached[parent] + taken[:, None] * reach[row]
        cost = cost[parent] + taken * prices[station]
        hope = worth - np.maximum(rate * (1 - reached[:, :-1]) - left, 0)
        hope[:, :-1][reached[:, 1:-1] > 1 + 1e-9] = -np.inf  # already past these intervals
        bound = hope.max(axis=1) - cost
        keep = np.flatnonzero(bound > target)
        if len(keep) > width:
            keep = keep[np.argpartition(-bound[keep], width)]
            keep, dropped = keep[:width], max(dropped, bound[keep[width]])
        reached, cost, counts = reached[keep], cost[keep], counts[parent[keep]]
        counts[:, column] = taken[keep]
    full = np.zeros((len(counts), len(supply)), dtype=np.int64)
    full[:, stations[rows]] = counts
    return full, float(dropped)
