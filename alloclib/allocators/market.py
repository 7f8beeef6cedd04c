"""The market that a method works on: what is free, who holds what, and what it is worth."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from alloclib.allocation import FREE, Step
from alloclib.scenario import Scenario
from alloclib.support import checks
from alloclib.support.checks import Floats, Ints, Seed
from alloclib.support.deadline import Deadline
from alloclib.support.frozen import locked
from alloclib.support.labels import by_name, unmasked
from alloclib.support.rounding import rounded
from alloclib.utility import CONTEXTS, utility_above

MINIMUM_UTILITY = 1 / 3
"""The utility that MRM and FECA try to give every tenant."""


class Market:
    """An allocation in progress. An allocator is a function that takes one and gives channels out.

    The values that a market tells are rounded up to about ten digits, so that choices made on them
    do not depend on the processor. A result's own values are exact.

    Attributes:
        scenario: The floor.
        context: ``"capacity"`` or ``"utility"``: what "value" means.
        tenants: The tenants' indices.
        rng: The only source of chance that a method should use.
        recording: Whether steps are being recorded.
        steps: The steps so far, if they are being recorded.
        report: Fields for the result: ``bound``, ``optimal``, ``floors`` and ``halvings``.
    """

    def __init__(
        self, scenario: Scenario, context: str = "utility", seed: Seed = 0, record: bool = False
    ) -> None:
        self.scenario = scenario
        self.context = checks.choice("context", context, CONTEXTS)
        self.tenants = locked(np.arange(scenario.tenants))
        self.rng = checks.generator(seed, stream=1)
        self.steps: list[Step] = []
        self.report: dict[str, Any] = {}
        self.recording = record
        self._notes: dict[str, Any] = {}
        self._owners = [FREE] * len(scenario.station_of)
        self._counts = np.zeros((scenario.tenants, scenario.stations), dtype=np.int64)
        self._values = np.zeros(scenario.tenants)
        self._changed: set[int] = set()  # tenants whose entry in _values is out of date

    def blank(self, rng: np.random.Generator) -> "Market":
        """Return an empty market for the same floor and context, which draws on ``rng``.

        :meta private:
        """
        market = Market(self.scenario, self.context)
        market.rng = rng
        return market

    @property
    def owners(self) -> tuple[int, ...]:
        """Each channel's tenant, or -1, as a tuple."""
        return tuple(self._owners)

    @property
    def free_channels(self) -> list[int]:
        """The channels that nobody holds, in station order."""
        return [channel for channel, owner in enumerate(self._owners) if owner == FREE]

    @property
    def counts(self) -> Ints:
        """Channels held, tenants × stations."""
        return self._counts.copy()

    @property
    def values(self) -> Floats:
        """Each tenant's value for what it holds."""
        if self._changed:
            self.scenario.prefetch()
            changed = np.array(list(self._changed))
            mbps = self.scenario.rates(changed, self._counts[changed])
            self._values[changed] = self.value_of_rates(changed, mbps)
            self._changed.clear()
        return self._values.copy()

    @cached_property
    def single_values(self) -> Floats:
        """The value of each channel alone, tenants × channels.

        In the utility context this is the utility of the tenant's minimum rate plus the channel's
        capacity, since one channel alone often has no utility at all.
        """
        floor = self.scenario
        single = floor.single_mbps
        if self.context == "utility":
            single = utility_above(single, floor.min_mbps[:, None], floor.max_mbps[:, None])
        return locked(rounded(single)[:, floor.station_of])

    def minimums(self, given: ArrayLike | None = None) -> Floats:
        """Return each tenant's least acceptable value: ``given``, or else Cmin or utility 1/3."""
        if given is None:
            given = MINIMUM_UTILITY if self.context == "utility" else self.scenario.min_mbps
        given = by_name("floors", given, self.scenario.tenant_names)
        return checks.spread("floors", checks.amounts("floors", given), self.tenants.shape)

    def value(self, tenants: int | Ints, counts: ArrayLike) -> Floats:
        """Return the value of bundles, shaped ``(..., stations)``, to tenants."""
        return self.value_of_rates(tenants, self.scenario.capacity(tenants, counts))

    def value_of_rates(self, tenants: int | Ints, mbps: Floats) -> Floats:
        """Return the value of capacities to tenants.

        :meta private:
        """
        return rounded(self.scenario.value(self.context, tenants, mbps))

    def gains(self, tenants: int | Ints) -> Floats:
        """Return what each channel would add for a tenant; its single value if it holds none.

        For an array of tenants, the result is tenants × channels.
        """
        held, floor = self._counts[tenants], self.scenario
        if not held.any():
            return self.single_values[tenants]
        if held.ndim > 1 and held.size * floor.stations > 10**6:  # too much memory in one go
            return np.array([self.gains(tenant) for tenant in np.asarray(tenants)])
        who = np.asarray(tenants)[..., None]
        values = self.value_of_rates(who, self.rates_with_one_more(tenants, held))
        rise = values.take(floor.station_of, axis=-1) - values[..., -1:]
        holds_any = held.any(axis=-1, keepdims=True)
        return np.where(holds_any, rise, self.single_values[tenants])

    def rates_with_one_more(self, tenants: int | Ints, held: Ints) -> Floats:
        """Return bundles' capacities with one more channel of each station, and lastly with none.

        :meta private:
        """
        floor, small = self.scenario, self._one_more.dtype  # large floors need the small type
        floor.prefetch()
        bundles = held.astype(small)[..., None, :] + self._one_more
        np.minimum(bundles, floor.channels.astype(small), out=bundles)
        return floor.rates(np.asarray(tenants)[..., None], bundles)

    @cached_property
    def _one_more(self) -> Ints:
        """One row for a channel of each station, then a row for no change."""
        floor = self.scenario
        small = np.min_scalar_type(-2 - floor.channels.max())
        return np.eye(floor.stations + 1, floor.stations, dtype=small)

    def rank(self, scores: ArrayLike) -> Ints:
        """Order the indices of the last axis from the highest score down, with ties at random."""
        keys = -np.asarray(unmasked(scores), dtype=float)
        return np.lexsort((self.rng.random(keys.shape), keys))

    def best(self, scores: ArrayLike) -> int:
        """Return the index of the highest score, with ties at random."""
        return int(self.rank(scores)[0])

    def favourite(self, tenant: int, first_pick: str = "best") -> int:
        """Return the free channel with the tenant's best gain, or any if its first is "random"."""
        free = self.free_channels
        if first_pick == "random" and not self._counts[tenant].any():
            return free[self.rng.integers(len(free))]
        gains = self.gains(tenant)
        self.note(gains=gains)
        return free[self.best(gains[free])]

    def give(self, tenant: int, channel: int) -> None:
        """Give a free channel to a tenant."""
        self.award([(tenant, channel)], "give")

    def award(self, pairs: Iterable[tuple[int, int]], event: str = "award", **details: Any) -> None:
        """Give out several ``(tenant, channel)`` pairs as one step."""
        pairs = list(pairs)
        for tenant, channel in pairs:
            if not 0 <= tenant < len(self.tenants):
                raise ValueError(f"no tenant {tenant}; there are {len(self.tenants)}, from 0")
            if not 0 <= channel < len(self._owners):
                raise ValueError(f"no channel {channel}; there are {len(self._owners)}, from 0")
            if self._owners[channel] != FREE:
                raise ValueError(f"channel {channel} is taken; choose from market.free_channels")
            self._counts[tenant, self.scenario.station_of[channel]] += 1
            self._owners[channel] = int(tenant)
            self._changed.add(int(tenant))
        self.log(event, pairs, **details)

    def award_counts(self, counts: Ints, event: str = "award") -> None:
        """Give out free channels by count, tenants × stations, as one step."""
        counts = by_name("counts", counts, self.scenario.tenant_names, self.scenario.station_names)
        wanted = checks.spread("counts", checks.tallies("counts", counts), self._counts.shape)
        free = np.array(self.free_channels, dtype=int)
        pairs = []
        for station, name in enumerate(self.scenario.station_names):
            takers = np.repeat(self.tenants, wanted[:, station])
            channels = free[self.scenario.station_of[free] == station]
            if len(takers) > len(channels):
                raise ValueError(f"{name} has {len(channels)} free channels, not {len(takers)}")
            pairs += list(zip(takers.tolist(), channels.tolist(), strict=False))
        self.award(pairs, event)

    def take_back(self, channel: int) -> None:
        """Free a channel that has been given out."""
        if not 0 <= channel < len(self._owners) or self._owners[channel] == FREE:
            raise ValueError(f"nobody holds channel {channel}; see market.owners")
        tenant = self._owners[channel]
        self._owners[channel] = FREE
        self._counts[tenant, self.scenario.station_of[channel]] -= 1
        self._changed.add(tenant)

    def stopped_by(self, deadline: Deadline) -> None:
        """Report the result as unproven, if the step just done ran into its deadline.

        :meta private:
        """
        if deadline.passed:
            self.report["optimal"] = False

    def note(self, **details: Any) -> None:
        """Add details to the next step that is recorded."""
        if self.recording:
            self._notes |= details

    def log(self, event: str, pairs: Iterable[tuple[int, int]] = (), **details: Any) -> None:
        """Record a step for the replay. Does nothing unless steps are being recorded."""
        if self.recording:
            links = tuple((int(tenant), int(channel)) for tenant, channel in pairs)
            self.steps.append(Step(event, links, self.owners, self._notes | details))
            self._notes = {}
