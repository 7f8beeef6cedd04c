"""R, SR1 and SR2: every channel is raffled."""

from bisect import bisect_right
from itertools import accumulate

import numpy as np

from alloclib.allocators.market import Market
from alloclib.support import checks
from alloclib.support.checks import Floats, Quota


def random_assignment(market: Market, *, quota: Quota = 4) -> None:
    """Raffle each channel with equal odds."""
    raffle(market, np.ones(market.scenario.sir.shape), quota)


def by_distance(market: Market, *, quota: Quota = 4) -> None:
    """Raffle each channel with odds in proportion to 1 / distance."""
    raffle(market, 1 / market.scenario.distance_m, quota)


def by_capacity(market: Market, *, quota: Quota = 4) -> None:
    """Raffle each channel with odds in proportion to its capacity alone."""
    raffle(market, market.scenario.single_mbps, quota)


def raffle(market: Market, weights: Floats, quota: Quota) -> None:
    """Give each channel to a tenant below its quota, drawn by ``weights`` (tenants × stations).

    If no such tenant has any weight, their odds are equal.
    """
    room = checks.quotas("quota", quota, len(market.tenants), market.scenario.tenant_names)
    by_channel = weights.T[market.scenario.station_of].tolist()
    for channel, weight in enumerate(by_channel):
        entrants = [tenant for tenant, places in enumerate(room) if places]
        if not entrants:
            return
        odds = [weight[tenant] for tenant in entrants]
        tickets = list(accumulate(odds if any(odds) else [1] * len(odds)))  # each one's last
        ticket = market.rng.random() * tickets[-1]
        drawn = bisect_right(tickets, ticket, hi=len(tickets) - 1)
        room[entrants[drawn]] -= 1
        market.note(entrants=entrants, weights=odds)
        market.award([(entrants[drawn], channel)], "draw", tickets=tickets, drawn=drawn)
