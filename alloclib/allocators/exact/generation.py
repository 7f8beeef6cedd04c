"""A floor too large to list: swaps, and the bundles that the channels' prices call for."""

from collections.abc import Iterable

import numpy as np

from alloclib.allocators.exact.goals import SERVICE, TOTAL, Goal
from alloclib.allocators.exact.search import Search
from alloclib.allocators.exact.swaps import deal
from alloclib.allocators.market import Market
from alloclib.support.checks import Floats, Ints
from alloclib.support.deadline import Deadline

_TOLERANCE = 1e-7  # a total this close to the bound, relatively, is optimal
_ROUNDING = 1 + 1e-14  # keeps a bound true through the last bits of its sums
_LEAST_VALUE = 1e-40  # for the bonus to outweigh


def generate_bundles(
    market: Market, goal: Goal, deadline: Deadline, rivals: Iterable[Ints] = ()
) -> None:
    """Improve on SWAP by column generation, and report a proven bound.

    1. Run SWAP. If more tenants might be counted, try starting from the ``rivals`` too.
    2. Price the channels so that the bundles known so far fit the supply. Ask each tenant for
       better bundles at those prices. Repeat until there is no news. Each round proves a bound.
    3. Make an allocation of the known bundles, and improve it by swaps.
    4. Do 2 and 3 again with a wider search, letting CP-SAT choose too.
    5. Add the bundles whose regret is small enough to be in a better allocation, and choose again.

    Prices need the built-in connectivity function. With another, there is only step 1.
    """
    floor = market.scenario
    can_price = floor.connectivity is None
    with_everything = market.value(market.tenants, floor.channels)
    bonus = goal.bonus(market, np.append(with_everything, _LEAST_VALUE))
    search = Search(market, goal.score(market, bonus), _TOLERANCE / max(bonus, 1))

    start = market.blank(market.rng)
    deal(start, deadline, needs=_needs(market, goal, with_everything))
    search.polish(start.counts, deadline)

    ceiling = with_everything.sum()
    more_might_count = search.bound - search.total > bonus / 2
    if more_might_count or not can_price:
        for counts in rivals:
            if search.sum_of(counts) > search.total:
                search.polish(counts, deadline)
        if goal is SERVICE and can_price:
            ceiling = _bound_on_any_total(market, search.counts, deadline)

    if can_price:
        search.run(deadline)
    market.award_counts(search.counts)
    market.report["optimal"] = can_price and search.closed
    if can_price:
        market.report["bound"] = _bound_on_metric(market, goal, search, bonus, ceiling)


def _needs(market: Market, goal: Goal, with_everything: Floats) -> Floats | float:
    """Return the value at which each tenant counts, or 0 if it never can."""
    if goal.counts is None:
        return 0
    in_mbps = goal is SERVICE and market.context == "capacity"
    needs = market.scenario.min_mbps if in_mbps else _LEAST_VALUE
    return np.where(with_everything >= needs, needs, 0)


def _bound_on_any_total(market: Market, counts: Ints, deadline: Deadline) -> float:
    """Find OPT's bound. SERVE's own is a whole bonus too high while one more might be served."""
    search = Search(market, TOTAL.score(market, 0), _TOLERANCE)
    search.polish(counts, deadline.part(0.1))
    search.run(deadline.part(0.25))
    return search.bound


def _bound_on_metric(
    market: Market, goal: Goal, search: Search, bonus: float, ceiling: float
) -> float:
    """Take the bonuses out of the bound on the scores."""
    bound = search.bound * _ROUNDING
    if goal.metric == "total":
        bonuses = search.total - market.values.sum()  # which any rival as well served has too
        return float(min(bound - bonuses, ceiling * _ROUNDING))
    with np.errstate(over="ignore"):  # a product is 0 unless every tenant has its bonus
        return float(np.exp(bound - bonus * len(market.tenants)))
