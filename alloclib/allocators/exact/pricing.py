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
from alloclib.connectivity import reliability
from alloclib.scenario import Scenario
from alloclib.support.checks import Floats, Ints
from alloclib.support.deadline import NEVER, Deadline

_ZOOMS = (8, 16, 64)  # intervals, drawn each time over the range that can still matter
_SLACK = 1e-9  # so that rounding never rules a bundle out
_AT_ONCE = (
    20_000  # partial bundles, which bounds the memory and the time between looks at the clock
)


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
        reach: The share of -ln ε that one channel supplies at each edge, stations × edges.
        worth: The score at each interval's upper edge.
        unit_price: The marginal price of reach in the fractional knapsack at each lower edge.
        bargain: What each station's channels save against that price, stations × intervals.
    """

    stations: Ints
    reach: Floats
    worth: Floats
    unit_price: Floats
    bargain: Floats

    def most_left(self, reached: Floats, bargains: Floats) -> Floats:
        """Bound the worth of partial bundles' completions, less what completing them costs.

        A bundle has ``reached`` part of the way to each edge. The rest of the way costs at least
        its length times the unit price, less the ``bargains`` of the stations still to come.
        """
        rest_of_the_way = np.maximum(self.unit_price * (1 - reached[:, :-1]) - bargains, 0)
        left = self.worth - rest_of_the_way
        already_past = reached[:, 1:-1] > 1 + _SLACK
        left[:, :-1][already_past] = -np.inf
        return np.asarray(left.max(axis=1))


def demand(
    market: Market,
    score: Score,
    tenant: int,
    prices: Floats,
    target: float,
    width: int,
    deadline: Deadline = NEVER,
) -> Demand:
    """Search for the tenant's bundles with a surplus above ``target``.

    Stations are decided one at a time. At most ``width`` stations and partial bundles are kept, and
    the bounds of those dropped go into ``missed``, so a narrow search is weaker but valid.

    Raises:
        TimeoutError: The deadline passed during a wide search.
    """
    floor = market.scenario
    stations = np.flatnonzero((floor.single_mbps[tenant] > 0) & (floor.channels > 0))
    low, high = _rates_worth_having(market, tenant, stations)
    nothing = Demand(np.zeros((0, floor.stations), int), np.zeros(0), np.zeros(0), target)

    # Narrow down the rates, and the stations, that a bundle above the target could have.
    for intervals in _ZOOMS:
        if low >= high or not len(stations):
            return nothing
        rates = low * (high / low) ** np.linspace(0, 1, intervals + 1)
        ladder = _ladder(floor, tenant, stations, prices[stations], rates, score(tenant, rates[1:]))
        least_cost = ladder.unit_price - ladder.bargain.sum(axis=0)
        hope = ladder.worth - least_cost
        alive = np.flatnonzero(np.minimum(hope, ladder.worth) > target)
        if not len(alive):
            return nothing
        low, high = rates[alive[0]], rates[alive[-1] + 1]
        # A channel that is dearer than the knapsack's last adds at least its excess to the cost.
        excess = np.maximum(prices[stations, None] - ladder.unit_price * ladder.reach[:, :-1], 0)
        promise = (hope - excess).max(axis=1)  # of any bundle that uses a station
        stations = stations[promise > target]

    promising = np.argsort(-promise, kind="stable")[: len(stations)]
    searched, unsearched = promising[:width], promising[width:]
    counts, dropped = _search(ladder, searched, prices, floor.channels, target, width, deadline)
    missed = max(target, dropped, promise[unsearched].max(initial=-np.inf))

    value = score(tenant, floor.rates(np.array(tenant), counts))
    surplus = value - counts @ prices
    found = np.flatnonzero((surplus > target) & (value > 0))
    found = found[np.argsort(-surplus[found], kind="stable")]
    return Demand(counts[found], value[found], surplus[found], missed)


def _rates_worth_having(market: Market, tenant: int, stations: Ints) -> tuple[float, float]:
    """Return a rate below which no bundle has a value, and one above which none has more."""
    floor = market.scenario
    low = floor.single_mbps[tenant, stations].min(initial=np.inf)
    high = float(floor.rates(np.array(tenant), floor.channels))
    if market.context == "utility":
        low, high = floor.min_mbps[tenant], min(high, floor.max_mbps[tenant])
    return low * (1 - _SLACK), high


def _ladder(
    floor: Scenario, tenant: int, stations: Ints, prices: Floats, rates: Floats, worth: Floats
) -> Ladder:
    """Solve the fractional knapsack at each interval's lower edge."""
    radio = floor.radio
    supply = floor.channels[stations, None]
    thresholds = np.expm1(rates * math.log(2) / radio.bandwidth_mhz)
    sir, k_factor = floor.sir[tenant, stations, None], floor.k_factor[tenant, stations, None]
    reach = reliability(thresholds, sir, k_factor) / -math.log(radio.epsilon)
    reach = np.clip(reach, 1e-200, 1)  # one channel cannot do more than all
    lower = reach[:, :-1]

    # Buy the cheapest reach first, until it adds up to 1. The last bought sets the unit price.
    asked = prices[:, None] / lower
    cheapest = np.argsort(asked, axis=0, kind="stable")
    bought = np.take_along_axis(lower * supply, cheapest, axis=0).cumsum(axis=0)
    each = np.arange(len(rates) - 1)
    last = cheapest[(bought >= 1).argmax(axis=0), each]
    unit_price = asked[last, each]
    bargain: Floats = np.maximum(unit_price * lower - prices[:, None], 0.0) * supply
    within_reach = bought[-1] >= 1 - _SLACK
    worth = np.where(within_reach, worth, -np.inf)
    return Ladder(stations, reach, worth, unit_price, bargain)


def _search(
    ladder: Ladder,
    rows: Ints,
    prices: Floats,
    supply: Ints,
    target: float,
    width: int,
    deadline: Deadline,
) -> tuple[Ints, float]:
    """Return the bundles whose bound stays above ``target``, and the best bound dropped."""
    middle = len(ladder.worth) // 2
    strongest_first = rows[np.argsort(-ladder.reach[rows, middle], kind="stable")]
    to_come = ladder.bargain.sum(axis=0)

    counts = np.zeros((1, len(rows)), dtype=np.int32)
    reached = np.zeros((1, ladder.reach.shape[1]))
    cost = np.zeros(1)
    dropped = -np.inf
    for column, row in enumerate(strongest_first):
        station, reach = ladder.stations[row], ladder.reach[row]
        to_come = to_come - ladder.bargain[row]
        # One more channel is tried only while the top edge is still out of reach.
        before = reached[:, -1, None] + np.arange(-1, supply[station]) * reach[-1]
        before[:, 0] = 0  # to take none is always allowed
        parent, taken = np.nonzero(before < 1 + _SLACK)
        cost = cost[parent] + taken * prices[station]

        bound = -cost
        for start in range(0, len(bound), _AT_ONCE):
            if start:
                deadline.check()
            some = slice(start, start + _AT_ONCE)
            further = reached[parent[some]] + taken[some, None] * reach
            bound[some] += ladder.most_left(further, to_come)

        keep = np.flatnonzero(bound > target)
        if len(keep) > width:
            keep = keep[np.argsort(-bound[keep], kind="stable")]
            dropped = max(dropped, bound[keep[width]])
            keep = keep[:width]
        parent, taken, cost = parent[keep], taken[keep], cost[keep]
        reached = reached[parent] + taken[:, None] * reach
        counts = counts[parent]
        counts[:, column] = taken

    full = np.zeros((len(counts), len(supply)), dtype=np.int64)
    full[:, ladder.stations[strongest_first]] = counts
    return full, float(dropped)
