"""Column generation: an allocation from below, and a bound from above, until they meet.

The bound holds at any prices of zero or more. An allocation's score is the price of the channels
that it uses plus its tenants' surpluses. The first is at most the price of the whole supply, and
each surplus is at most that tenant's greatest, which ``demand`` bounds. A bundle's *regret* is how
far its surplus falls short of that. An allocation lies below the bound by at least its regrets.
"""

import numpy as np

from alloclib.allocators.exact.goals import Score
from alloclib.allocators.exact.pool import Pool
from alloclib.allocators.exact.pricing import demand
from alloclib.allocators.exact.swaps import improve
from alloclib.allocators.market import Market
from alloclib.support.checks import Floats, Ints
from alloclib.support.deadline import Deadline

_WIDTHS = (12, 60, 300)  # of the pricing search, stage by stage
_WIDEST = 64_000
_NEW_BUNDLES = 4  # per tenant and round
_FALL = 0.85  # of its price, the least that a station keeps from round to round
_BLUR = 0.03  # of a tenant's share of the gap: bundles this near its best share its demand
_SETTLED = 0.05  # a round that finds less than this share of the gap has no news


class Search:
    """The bundles known so far, the best allocation so far, and the best bound so far."""

    def __init__(self, market: Market, score: Score, tolerance: float) -> None:
        self._market = market
        self._floor = market.scenario
        self._score = score
        self._tolerance = tolerance
        self._pool = Pool(market.scenario)
        self.counts = market.counts
        self.total = 0.0
        # The proof of the bound. At prices of zero, a tenant's best surplus is for everything.
        self._prices = np.zeros(self._floor.stations)
        self._surplus = self._scores(self._floor.channels)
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
            self.counts = counts
            self.total = float(scores.sum())

    def run(self, deadline: Deadline) -> None:
        """Price, build and choose, ever more widely, until the gap closes or time runs out."""
        # A channel's first price is the most that it would add for anyone.
        prices = np.zeros(self._floor.stations)
        for tenant, held in enumerate(self.counts):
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
        """Ask for bundles and adjust the prices, until two rounds in a row bring no news."""
        quiet_rounds = 0
        while quiet_rounds < 2 and not self.closed:
            before = self._pool.surplus(prices)
            answers = self._ask(prices, before * (1 + 1e-12), width, _NEW_BUNDLES, deadline)
            if answers is None:
                break
            surplus, _ = answers
            cost = prices @ self._floor.channels
            if cost + surplus.sum() < self.bound:
                self.bound = cost + surplus.sum()
                self._prices, self._surplus = prices, surplus

            after = self._pool.surplus(prices)
            pools_bound = min(cost + after.sum(), self.bound)
            gap = max(pools_bound - self.total, self._tolerance * self.bound)
            if after.sum() - before.sum() > _SETTLED * gap:
                quiet_rounds = 0
                # While the pool is thin, a price that falls freely sends everyone to its station.
                least = prices * _FALL
            else:
                quiet_rounds += 1
                least = np.zeros_like(prices)
            prices = self._pool.prices(prices, least, blur=_BLUR * gap / self._floor.tenants)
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
        """Lower the bound past what prices can prove, by pooling bundles of ever more regret.

        An allocation is made of pooled bundles, or it has one from outside. If CP-SAT has proved
        its choice, none of the first kind beats our total. One of the second kind lies below the
        priced bound by that bundle's regret. It needs only one such bundle, which may be any
        tenant's, so all that we can take off is the *least* regret outside the pool.
        """
        priced = self.bound
        width = _WIDTHS[-1]
        regret = (priced - self.total) / 32
        while not self.closed and width <= _WIDEST:
            regret = min(2 * regret, priced - self.total)
            wanted = self._surplus - regret
            answers = self._ask(self._prices, wanted, width, width // 2, deadline)
            if answers is None or not self._choose(deadline):
                return
            _, outside = answers
            least_regret = (self._surplus - outside).min()
            best_outside = priced - least_regret
            self.bound = min(self.bound, max(self.total, best_outside))
            if (outside > wanted).any():  # the search was too narrow to pool all that was wanted
                width *= 2
            elif regret >= priced - self.total:
                return

    def _ask(
        self, prices: Floats, targets: Floats, width: int, most: int, deadline: Deadline
    ) -> tuple[Floats, Floats] | None:
        """Pool each tenant's ``most`` best bundles with a surplus above its target.

        Returns two bounds on each tenant's surplus: from any bundle, and from any not just pooled.
        ``None`` means that time ran out.
        """
        of_any, of_others = np.zeros(len(targets)), np.zeros(len(targets))
        for tenant, target in enumerate(targets):
            try:
                deadline.check()
                found = demand(self._market, self._score, tenant, prices, target, width, deadline)
            except TimeoutError:
                return None
            self._pool.add(tenant, found.counts[:most], found.value[:most])
            of_any[tenant] = found.surplus.max(initial=found.missed)
            of_others[tenant] = found.surplus[most:].max(initial=found.missed)
        return of_any, of_others
