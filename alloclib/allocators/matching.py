"""GS, MRM and MRGS: channels propose, and tenants hold the best."""

import numpy as np
from numpy.typing import ArrayLike

from alloclib.allocators.market import Market
from alloclib.mechanisms.deferred import proposal_rounds
from alloclib.support import checks
from alloclib.support.checks import Floats, Quota
from alloclib.support.deadline import NEVER, Deadline


def gale_shapley(market: Market, *, quota: Quota = 4) -> None:
    """Match the free channels by deferred acceptance, with both sides ranking by single value."""
    market.award(match(market, market.free_channels, market.single_values, quota), "match")


def minimum_rate_matching(
    market: Market, *, quota: Quota = 4, floors: ArrayLike | None = None, first_pick: str = "best"
) -> None:
    """Let the tenant furthest below its minimum pick, until none is below; then run GS."""
    minimums = market.minimums(floors)
    while market.free_channels and (market.values < minimums).any():
        tenant = market.best(minimums - market.values)
        market.note(minimums=minimums)
        market.give(tenant, market.favourite(tenant, first_pick))
    gale_shapley(market, quota=quota)


def multi_round_gale_shapley(market: Market, *, offer: str = "per_station") -> None:
    """Match one channel to each tenant per round, with tenants ranking by their current gain."""
    while free := market.free_channels:
        if offer == "per_station":
            _, first_of_station = np.unique(market.scenario.station_of[free], return_index=True)
            offered = [free[i] for i in first_of_station]
        else:
            offered = free[: len(market.tenants)]
        market.award(match(market, offered, market.gains(market.tenants), quota=1), "match")


def match(
    market: Market,
    channels: list[int],
    scores: Floats,
    quota: Quota,
    channel_quota: int = 1,
    deadline: Deadline = NEVER,
) -> list[tuple[int, int]]:
    """Return the stable ``(tenant, channel)`` pairs when ``channels`` propose.

    Channels rank tenants by single value; tenants rank channels by ``scores``. At ``deadline``,
    the pairs held so far come back.
    """

    def named(pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        return [(tenant, channels[index]) for tenant, index in pairs]

    def pairs(held: list[list[int]]) -> list[tuple[int, int]]:
        return [(tenant, channels[index]) for tenant, kept in enumerate(held) for index in kept]

    channel_prefs = market.rank(market.single_values[:, channels].T).tolist()
    tenant_prefs = market.rank(scores[:, channels]).tolist()
    quotas = checks.quotas("quota", quota, len(market.tenants), market.scenario.tenant_names)
    market.note(channels=channels, channel_prefs=channel_prefs, tenant_prefs=tenant_prefs)
    market.note(scores=scores, quotas=quotas)
    held: list[list[int]] = []
    rounds = proposal_rounds(channel_prefs, tenant_prefs, [channel_quota] * len(channels), quotas)
    for proposed, rejected, after in rounds:
        if market.recording:
            market.log("propose", named(proposed), held=pairs(held))
            if rejected:
                market.log("reject", named(rejected), held=pairs(after))
        held = after
        if deadline.passed:
            break
    return pairs(held)
