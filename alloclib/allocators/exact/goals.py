"""How OPT, SERVE and NASH score a tenant's capacity. Each seeks the greatest sum of scores."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from alloclib.allocators.market import Market
from alloclib.support.checks import Bools, Floats, Ints
from alloclib.support.rounding import rounded

Score: TypeAlias = Callable[[int | Ints, Floats], Floats]
"""The score of tenants' capacities: 0 for none, and never less for more."""


class Goal(NamedTuple):
    """First count as many tenants as possible, then make the sum of their worth greatest.

    Attributes:
        counts: Says from values, and from whether they are out of outage, which tenants count.
        worth: Turns values into what is summed.
        metric: The measure that the result's ``bound`` is on.
    """

    counts: Callable[[Floats, Bools], Bools] | None
    worth: Callable[[Floats], Floats]
    metric: str

    def bonus(self, market: Market, values: Floats) -> float:
        """Return a score for being counted that outweighs all worth, for values like these."""
        if self.counts is None:
            return 0.0
        most = rounded(np.abs(self.worth(values)).max())
        return float(1 + 2 * len(market.tenants) * most)

    def score(self, market: Market, bonus: float) -> Score:
        """Put both aims into one score. Rounding goes up, so a bound on scores holds for values."""
        floor = market.scenario

        def score(tenants: int | Ints, mbps: Floats) -> Floats:
            values = floor.value(market.context, tenants, mbps)
            worth = rounded(self.worth(values))
            if self.counts is None:
                return worth
            return worth + bonus * self.counts(values, mbps >= floor.min_mbps[tenants])

        return score


def _log_if_positive(values: Floats) -> Floats:
    return np.log(np.where(values > 0, values, 1))


TOTAL = Goal(counts=None, worth=lambda values: values, metric="total")
SERVICE = Goal(counts=lambda _, served: served, worth=lambda values: values, metric="total")
PRODUCT = Goal(counts=lambda values, _: values > 0, worth=_log_if_positive, metric="fairness")
