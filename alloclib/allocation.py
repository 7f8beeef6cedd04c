"""The result of a method, and its metrics."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from alloclib.scenario import Scenario
from alloclib.support.checks import Bools, Floats, Ints
from alloclib.support.frozen import Frozen, locked

FREE = -1
"""The owner of a channel that nobody holds."""

METRICS = ("total", "minimum", "fairness", "outages", "overcapacity")


class Step(NamedTuple):
    """One recorded moment of a method's run.

    Attributes:
        event: What happened.
        pairs: The ``(tenant, channel)`` pairs that it happened to.
        owners: Each channel's tenant afterwards, or -1.
        details: Anything else that the method noted.
    """

    event: str
    pairs: tuple[tuple[int, int], ...]
    owners: tuple[int, ...]
    details: Mapping[str, Any]


def measure(scenario: Scenario, context: str, capacity_mbps: Floats) -> dict[str, Floats]:
    """Compute the metrics of capacities shaped ``(..., tenants)``."""
    values = scenario.value(context, np.arange(scenario.tenants), capacity_mbps)
    with np.errstate(divide="ignore", over="ignore"):  # logs: no overflow on the way to the product
        fairness = np.exp(np.log(values).sum(axis=-1))
    return {
        "total": values.sum(axis=-1),
        "minimum": values.min(axis=-1),
        "fairness": fairness,
        "outages": (capacity_mbps < scenario.min_mbps).sum(axis=-1),
        "overcapacity": np.maximum(capacity_mbps - scenario.max_mbps, 0).sum(axis=-1),
    }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Allocation(Frozen):
    """Who holds which channel, and how good that is. Immutable.

    Attributes:
        scenario: The floor.
        method: The method's name.
        context: ``"capacity"`` or ``"utility"``: what the values and the metrics measure.
        owners: Each channel's tenant, or -1 where it went unused.
        seconds: The time that the method took.
        bound: For OPT, NASH and MAXMIN, a proven upper bound on the total, the fairness and the
            minimum. For SERVE, on the total of any allocation with no more outages. Otherwise, or
            if the method could prove none, ``None``. If OPT was given a guarantee, the bound
            holds only for allocations that meet ``floors``.
        optimal: Whether the solver proved its answer best; for an auction, best among the bids
            placed. ``None`` for methods that prove nothing, but ``False`` if time cut SWAP short.
        floors: The least value guaranteed to each tenant, or ``None`` if the method sets none.
        halvings: How often each tenant's guarantee was halved to get there, or ``None``.
        steps: The method's steps, if they were recorded.
    """

    scenario: Scenario
    method: str
    context: str
    owners: Ints
    seconds: float = 0.0
    bound: float | None = None
    optimal: bool | None = None
    floors: Floats | None = None
    halvings: Ints | None = None
    steps: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        self._set(owners=np.array(self.owners, int), floors=self.floors, halvings=self.halvings)

    @cached_property
    def matrix(self) -> Ints:
        """The paper's assignment matrix of zeros and ones, tenants × channels."""
        return locked(np.equal.outer(np.arange(self.scenario.tenants), self.owners).astype(int))

    @cached_property
    def counts(self) -> Ints:
        """Channels held, tenants × stations."""
        counts = np.zeros((self.scenario.tenants, self.scenario.stations), dtype=np.int64)
        held = self.owners != FREE
        np.add.at(counts, (self.owners[held], self.scenario.station_of[held]), 1)
        return locked(counts)

    @cached_property
    def unused(self) -> Ints:
        """Channels that nobody holds, per station."""
        return locked(np.asarray(self.scenario.channels - self.counts.sum(axis=0)))

    @cached_property
    def capacity_mbps(self) -> Floats:
        """Capacity, per tenant."""
        return locked(self.scenario.rates(np.arange(self.scenario.tenants), self.counts))

    @cached_property
    def utility(self) -> Floats:
        """Utility from 0 to 1, per tenant."""
        everyone = np.arange(self.scenario.tenants)
        return locked(self.scenario.value("utility", everyone, self.capacity_mbps))

    @property
    def values(self) -> Floats:
        """Capacity or utility, by context, per tenant."""
        return self.utility if self.context == "utility" else self.capacity_mbps

    @property
    def in_outage(self) -> Bools:
        """Which tenants are below their minimum rate."""
        return self.capacity_mbps < self.scenario.min_mbps

    @cached_property
    def margin_db(self) -> Floats:
        """The dB that all of a tenant's links can lose, against the interference, before an outage.

        It is negative in outage, and minus infinity with no capacity at all. Under your own
        connectivity function it is NaN, since nothing says how that depends on power.
        """
        floor = self.scenario
        if floor.connectivity is not None:
            return locked(np.full(floor.tenants, np.nan))
        return locked(floor.radio.margin_db(self.capacity_mbps, floor.min_mbps))

    @cached_property
    def _metrics(self) -> dict[str, Floats]:
        return measure(self.scenario, self.context, self.capacity_mbps)

    @property
    def total(self) -> float:
        """The sum of the values."""
        return float(self.values.sum())

    @property
    def minimum(self) -> float:
        """The lowest value."""
        return float(self._metrics["minimum"])

    @property
    def fairness(self) -> float:
        """The product of the values."""
        return float(self._metrics["fairness"])

    @property
    def geometric_mean(self) -> float:
        """The product's root: it ranks as ``fairness`` does, and never overflows or underflows."""
        return float(np.exp(np.log(self.values).mean())) if self.values.all() else 0.0

    @property
    def outages(self) -> int:
        """The number of tenants below their minimum rate."""
        return int(self._metrics["outages"])

    @property
    def overcapacity(self) -> float:
        """The Mbit/s held above the tenants' maximum rates."""
        return float(self._metrics["overcapacity"])

    def __repr__(self) -> str:
        return (
            f"<Allocation by {self.method}: total {self.context} {self.total:.4g}, "
            f"minimum {self.minimum:.4g}, {self.outages} in outage>"
        )

    def _repr_html_(self) -> str:
        from alloclib.views.panel import panel_html

        return panel_html(self)
