"""SWAP: move one channel, or swap two, for as long as that raises the total."""

import numpy as np

from alloclib.allocation import FREE
from alloclib.allocators.exact.goals import TOTAL, Score
from alloclib.allocators.market import Market
from alloclib.checks import Floats, Ints
from alloclib.deadline import GRACE, Deadline

_ROUNDING = 1e-12  # a rise below this share of the scores involved is no rise
_PLENTY = 24  # channels; as many as the paper's floor can have
_AT_ONCE = 16  # items of a bundle that are valued between two looks at the clock


def swap_search(market: Market, *, time_limit: float | None = None) -> None:
    """Start as WS does, and improve on that by moves and swaps."""
    deadline = Deadline(time_limit)
    deal(market, deadline)
    improve(market, TOTAL.score(market, 0), deadline)
    if deadline.passed:
        market.report["optimal"] = False


def deal(
    market: Market,
    deadline: Deadline,
    needs: Floats | float = 0,
    first_pick: str = "best",
    plenty: float = _PLENTY,
) -> None:
    """Run WS on the free channels, or as much of it as there is time for.

    On a large floor, WS gives a weak tenant hundreds of channels, which are slow to value. So a
    tenant that has ``plenty``, and twice its even share, takes more only while its value is below
    its ``needs``, and takes them by single value.
    """
    deadline, held = deadline.part(plus=GRACE), market.counts.sum(axis=1)
    plenty = max(plenty, 2 * len(market.owners) / len(held))
    while (free := market.free_channels) and not deadline.passed:
        values = market.values
        tenant = market.best(np.where((held < plenty) | (values < needs), -values, -np.inf))
        if held[tenant] < plenty:
            market.give(tenant, market.favourite(tenant, first_pick))
        else:
            market.give(tenant, free[market.best(market.single_values[tenant, free])])
        held[tenant] += 1


def improve(market: Market, score: Score, deadline: Deadline) -> None:
    """Make the swap that adds most to the sum of the tenants' scores, until none adds anything.

    Each tenant also holds a *blank*, which is worth nothing. To swap a channel for a blank is to
    move the channel. After a swap, only its two tenants need to be asked again.
    """
    floor, channels = market.scenario, len(market.owners)
    holder = np.array([*market.owners, *market.tenants])
    station = np.append(floor.station_of, np.full(floor.tenants, floor.stations))
    change = np.zeros((len(holder), floor.stations + 1))  # for a holder, if it had this instead
    rise = np.zeros((len(holder), len(holder)))  # of the sum, if these two were swapped
    best = np.zeros(len(holder))  # at least each row's greatest rise, which saves searching all
    asked, least = [*market.tenants], 0.0
    while True:
        for tenant in asked:
            own = np.flatnonzero(holder == tenant)
            if deadline.passed or not (
                found := _changes(market, score, tenant, station[own], deadline)
            ):
                return
            change[own], held = found
            rise[own] = change[own][:, station] + change[:, station[own]].T
            rise[np.ix_(own, own)] = 0
            rise[:, own] = rise[own].T
            best = np.maximum(best, rise[own].max(axis=0, initial=0))
            best[own] = rise[own].max(axis=1)
            least = max(least, _ROUNDING * held)
        while best[first := best.argmax()] > rise[first].max():
            best[first] = rise[first].max()
        if best[first] <= least:
            return
        pair = np.array([first, rise[first].argmax()])
        asked, real = holder[pair].tolist(), pair[pair < channels]
        for channel in real[holder[real] != FREE]:
            market.take_back(channel)
        holder[real] = holder[pair[::-1]][pair < channels]
        market.award(((holder[c], c) for c in real if holder[c] != FREE), "swap")


def _changes(
    market: Market, score: Score, tenant: int, stations: Ints, deadline: Deadline
) -> tuple[Floats, float] | None:
    """Score a tenant's bundle with each of its items replaced by each station's or by a blank."""
    if tenant == FREE:
        return np.zeros(1), 0.0
    kinds, kind, copies = np.unique(stations, return_inverse=True, return_counts=True)
    one_of = kinds[:, None] == np.arange(market.scenario.stations)
    less_one, rates = copies @ one_of - one_of, []
    for start in range(0, len(kinds), _AT_ONCE):
        if start and deadline.passed:
            return None
        rates.append(market.rates_with_one_more(tenant, less_one[start : start + _AT_ONCE]))
    scores = score(tenant, np.concatenate(rates))
    held = scores[-1, -1]  # the blank is the last kind, so this is the bundle as it stands
    return scores[kind] - held, held
