"""Stronger links for the tenants that already have all that they can use."""

from dataclasses import replace

import numpy as np

from alloclib.allocation import FREE, Allocation
from alloclib.allocators.market import Market
from alloclib.support.deadline import NEVER, Deadline
from alloclib.support.rounding import rounded


def with_raised_margins(result: Allocation, deadline: Deadline = NEVER) -> Allocation:
    """Exchange channels one for one, among the tenants at a utility of 1 and the unused channels.

    An exchange must raise a margin and lower none. Other tenants are left alone, since more
    capacity would change their values.
    """
    floor = result.scenario
    content = np.flatnonzero(result.utility == 1)
    if result.context != "utility" or not len(content):
        return result
    owners, stations = result.owners.copy(), floor.station_of
    market = Market(floor)
    # What each channel's holder would gain with a channel of each station in its place.
    gain = np.full((len(owners), floor.stations), -np.inf)
    gain[owners == FREE] = 0

    def ask(tenant: int) -> None:
        own = np.flatnonzero(owners == tenant)
        if tenant == FREE:
            gain[own] = 0
            return
        bundle = np.bincount(stations[own], minlength=floor.stations)
        less_one = bundle - (stations[own, None] == np.arange(floor.stations))
        mbps = market.rates_with_one_more(tenant, less_one)[:, :-1]
        change = rounded(mbps) - rounded(mbps[0, stations[own[0]]])
        gain[own] = np.where((change >= 0) & (mbps >= floor.max_mbps[tenant]), change, -np.inf)

    waiting = content.tolist()
    unasked = set(waiting)
    while waiting and not deadline.passed:
        tenant = waiting.pop(0)
        if tenant in unasked:  # afterwards, its gains are renewed whenever it exchanges
            unasked.remove(tenant)
            ask(tenant)
        own = np.flatnonzero(owners == tenant)
        both = gain[own][:, stations] + gain[:, stations[own]].T
        both[:, own] = 0
        if both.max() > 0:
            row, theirs = np.unravel_index(both.argmax(), both.shape)
            other = int(owners[theirs])
            owners[own[row]], owners[theirs] = other, tenant
            ask(tenant)
            ask(other)
            # A freed channel may tempt anyone; otherwise only these two have news.
            again = content.tolist() if other == FREE else [tenant, other]
            waiting += sorted(set(again) - set(waiting))
    return replace(result, owners=owners)
