"""A floor too large to list: swaps, and the bundles that the channels' prices call for."""

from collections.abc import Iterable

import numpy as np

from alloclib.allocators.exact.goals import SERVICE, TOTAL, Goal, Score
from alloclib.allocators.exact.pool import Pool
from alloclib.allocators.exact.pricing import Demand, demand
from alloclib.allocators.exact.swaps import deal, improve
from alloclib.allocators.market import Market
from alloclib.checks import Floats, Ints
from alloclib.deadline import Deadline

_TOLERANCE = 1e-7  # a total this close to the bound, relatively, is optimal
_ROUNDING = 1 + 1e-14
_WIDTHS = (12, 60, 300)  # of the pricing search, stage by stage
_WIDEST = 64_000
_NEW_BUNDLES = 4  # per tenant and round
_FALL = 0.85  # of its price, the least that a station keeps from round to round
_BLUR = 0.03  # of a tenant's share of the gap: bundles this near its best share its demand
_SETTLED = 0.05  # a round that finds less than this share of the gap has no news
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
    floor, priced = market.scenario, market.scenario.connectivity is None
    top = market.value(market.tenants, floor.channels)
    bonus = goal.bonus(market, np.append(top, _LEAST_VALUE))
    search = Search(market, goal.score(market, bonus), _TOLERANCE / max(bonus, 1))
    start = market.blank(market.rng)
    needs = floor.min_mbps if goal is SERVICE and market.context == "capacity" else _LEAST_VALUE
    deal(start, deadline, needs=np.where(bool(goal.counts) & (top >= needs), needs, 0))
    search.polish(start.counts, deadline)
    ceiling = top.sum()
    if search.bound - search.total > bonus / 2 or not priced:  # more tenants might be counted
        for counts in rivals:
            if search.sum_of(counts) > search.total:
                search.polish(counts, deadline)
        if goal is SERVICE and priced:  # while that is open, OPT's bound is the better one
            plain = Search(market, TOTAL.score(market, 0), _TOLERANCE)
            plain.polish(search.counts, deadline.part(0.1))
            plain.run(deadline.part(0.25))
            ceiling = plain.bound
    if priced:
        search.run(deadline)
    market.award_counts(search.counts)
    market.report["optimal"] = priced and search.closed
    bound = search.bound * _ROUNDING
    if priced and goal.metric == "total":
        bound += market.values.sum() - search.total  # that is, less the bonuses
        market.report["bound"] = float(min(bound, ceiling * _ROUNDING))
    elif priced:
        with np.errstate(over="ignore"):  # a product is 0 unless every tenant counts
            market.report["bound"] = float(np.exp(bound - bonus * floor.tenants))


class Search:
    """The bundles known so far, the best allocation so far, and the best bound so far."""

    def __init__(self, market: Market, score: Score, tolerance: float) -> None:
        self._market, self._score, self._tolerance = market, score, tolerance
        self._floor, self._pool = market.scenario, Pool(market.scenario)
        self.counts, self.total = market.counts, 0.0
        # The proof of the bound. At prices of zero, a tenant's best surplus is for everything.
        self._prices, self._surplus = (
            np.zeros(self._floor.stations),
            self._scores(self._floor.channels),
        )
        self.bound = float(self._surplus.sum())

    @property
    def closed(self) -> bool:
        """Whether the allocation is proven optimal."""
        return bool(self.bound - self.total <= self._tolerance * self.bound)

    def sum_of(self, counts: Ints) -> float:
        """Return an allocation's score."""
        return float(self._scores(counts).sum())

    def polish(self, counts: Ints, deadline: Deadline) -> None:
        """Improve an allocation by swaps, and keep it if it is the best so far."""
        market = self._market.blank(self._market.rng)
        market.award_counts(counts)
        improve(market, self._score, deadline)
        counts = market.counts
        scores = self._scores(counts)
        for tenant in np.flatnonzero(scores).tolist():
            self._pool.add(tenant, counts[tenant, None], scores[tenant, None])
        if scores.sum() > self.total:
            self.counts, self.total = counts, float(scores.sum())

    def run(self, deadline: Deadline) -> None:
        """Do steps 2 to 5, until the gap closes or time runs out."""
        prices = np.zeros(self._floor.stations)
        for tenant, held in enumerate(
            self.counts
        ):  # the most that one more channel adds for anyone
            if deadline.passed:
                return
            scores = self._score(tenant, self._market.rates_with_one_more(tenant, held))
            prices = np.maximum(prices, scores[:-1] - scores[-1])
        for width in _WIDTHS:
            prices = self._price(prices, width, deadline.part(0.7))
            if self.closed or deadline.passed:
                return
            self.polish(self._pool.dive(deadline.part(0.5)), deadline.part(0.9))
            if width > _WIDTHS[0]:
                self._choose(deadline.part(0.25))
        self._close_gap(deadline)

    def _scores(self, counts: Ints) -> Floats:
        everyone = self._market.tenants
        return self._score(everyone, self._floor.rates(everyone, counts))

    def _price(self, prices: Floats, width: int, deadline: Deadline) -> Floats:
        quiet = 0
        while quiet < 2 and not self.closed:
            known = self._pool.surplus(prices)
            found = self._ask(prices, known * (1 + 1e-12), width, _NEW_BUNDLES, deadline)
            if found is None:
                break
            cost = prices @ self._floor.channels
            surplus = np.array([d.surplus.max(initial=d.missed) for d in found])
            if cost + surplus.sum() < self.bound:
                self.bound, self._prices, self._surplus = cost + surplus.sum(), prices, surplus
            best = self._pool.surplus(prices).sum()
            gap = max(min(cost + best, self.bound) - self.total, self._tolerance * self.bound)
            quiet = quiet + 1 if best - known.sum() <= _SETTLED * gap else 0
            # While the pool is still thin, a price that falls freely sends everyone to its station.
            least = prices * (0 if quiet else _FALL)
            prices = self._pool.prices(prices, least, _BLUR * gap / len(known))
        return prices

    def _choose(self, deadline: Deadline) -> bool:
        """Let CP-SAT choose among the known bundles. Say whether it proved its choice best."""
        if deadline.passed or self.closed:
            return False
        counts, proven = self._pool.choose(self.counts, deadline)
        if self.sum_of(counts) > self.total:
            self.polish(counts, deadline.part(plus=0.2))
        return proven

    def _close_gap(self, deadline: Deadline) -> None:
        """Admit bundles by rising regret. Any allocation that needs another is below the bound."""
        priced = self.bound
        regret, width = (priced - self.total) / 32, _WIDTHS[-1]
        while not self.closed and width <= _WIDEST:
            regret, most = min(2 * regret, priced - self.total), width // 2
            found = self._ask(self._prices, self._surplus - regret, width, most, deadline)
            if found is None or not self._choose(deadline):
                return
            unseen = np.array([d.surplus[most:].max(initial=d.missed) for d in found])
            self.bound = min(self.bound, max(self.total, priced - (self._surplus - unseen).min()))
            if (unseen > self._surplus - regret).any():
                width *= 2
            elif regret >= priced - self.total:
                return

    def _ask(
        self, prices: Floats, above: Floats, width: int, most: int, deadline: Deadline
    ) -> list[Demand] | None:
        """Pool each tenant's best few bundles with a surplus above its target."""
        found = []
        for tenant, target in enumerate(above):
            if deadline.passed:
                return None
            wants = demand(self._market, self._score, tenant, prices, target, width)
            self._pool.add(tenant, wants.counts[:most], wants.value[:most])
            found.append(wants._replace(counts=wants.counts[:0].copy()))
        return found
