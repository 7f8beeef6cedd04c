"""How OPT, SERVE and NASH score a tenant's capacity. Each seeks the greatest sum of scores."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from alloclib.allocators.market import Market
from alloclib.checks import Bools, Floats, Ints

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
        most = np.abs(self.worth(values)).max()
        return float(1 + 2 * len(market.tenants) * most) if self.counts else 0.0

    def score(self, market: Market, bonus: float) -> Score:
        """Put both aims into one score."""
        floor = market.scenario

        def score(tenants: int | Ints, mbps: Floats) -> Floats:
            values = floor.value(market.context, tenants, mbps)
            if self.counts is None:
                return self.worth(values)
            return self.worth(values) + bonus * self.counts(values, mbps >= floor.min_mbps[tenants])

        return score


TOTAL = Goal(None, lambda values: values, "total")
SERVICE = Goal(lambda _, enough: enough, lambda values: values, "total")
PRODUCT = Goal(lambda values, _: values > 0, lambda v: np.log(np.where(v > 0, v, 1)), "fairness")
