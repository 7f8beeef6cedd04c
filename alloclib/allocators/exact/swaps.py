"""SWAP: move one channel, or swap two, for as long as that raises the total."""

import numpy as np

from alloclib.allocation import FREE
from alloclib.allocators.exact.goals import TOTAL, Score
from alloclib.allocators.market import Market
from alloclib.support.checks import Floats, Ints
from alloclib.support.deadline import GRACE, Deadline

_ROUNDING = 1e-12  # a rise below this share of the scores involved is no rise
_PLENTY = 24  # channels; as many as the paper's floor can have
_AT_ONCE = 16  # items of a bundle that are valued between two looks at the clock


def swap_search(market: Market, *, time_limit: float | None = None) -> None:
    """Start as WS does, and improve on that by moves and swaps."""
    deadline = Deadline(time_limit)
    deal(market, deadline)
    improve(market, TOTAL.score(market, 0), deadline)
    market.stopped_by(deadline)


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
    deadline = deadline.part(plus=GRACE)
    held = market.counts.sum(axis=1)
    plenty = max(plenty, 2 * len(market.owners) / len(held))
    while (free := market.free_channels) and not deadline.passed:
        values = market.values
        may_pick = (held < plenty) | (values < needs)
        tenant = market.best(np.where(may_pick, -values, -np.inf))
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
    swaps = SwapTable(market, score)
    changed = market.tenants.tolist()
    while True:
        for tenant in changed:
            if not swaps.ask(tenant, deadline):
                return
        pair = swaps.best()
        if pair is None:
            return
        changed = swaps.make(*pair)


class SwapTable:
    """What swapping any two items would add. The items are the channels, and then the blanks."""

    def __init__(self, market: Market, score: Score) -> None:
        floor = market.scenario
        self._market = market
        self._score = score
        self._holder = np.array([*market.owners, *market.tenants])
        # A blank counts as a channel of one more station, after the last.
        self._station = np.append(floor.station_of, np.full(floor.tenants, floor.stations))
        items = len(self._holder)
        # What an item's holder would gain if it had a channel of each station in its place.
        self._gain = np.zeros((items, floor.stations + 1))
        self._rise = np.zeros((items, items))  # both holders' gains, if two items were swapped
        self._hope = np.zeros(items)  # at least each row's greatest rise; saves searching them all
        self._noise = 0.0

    def ask(self, tenant: int, deadline: Deadline) -> bool:
        """Bring a holder's rows and columns up to date. Say whether there was time."""
        own = np.flatnonzero(self._holder == tenant)
        if deadline.passed:
            return False
        if tenant == FREE:
            self._gain[own] = 0
        else:
            scores = self._scores_if_replaced(tenant, self._station[own], deadline)
            if scores is None:
                return False
            now = scores[-1, -1]  # with the blank replaced by a blank
            self._gain[own] = scores - now
            self._noise = max(self._noise, _ROUNDING * now)

        mine = self._gain[own][:, self._station]
        theirs = self._gain[:, self._station[own]].T
        rise = mine + theirs
        rise[:, own] = 0  # a tenant cannot swap with itself
        self._rise[own] = rise
        self._rise[:, own] = rise.T
        self._hope = np.maximum(self._hope, rise.max(axis=0, initial=0))
        self._hope[own] = rise.max(axis=1)
        return True

    def best(self) -> tuple[int, int] | None:
        """Return the two items whose swap adds most, if it adds anything."""
        while True:
            first = int(self._hope.argmax())
            second = int(self._rise[first].argmax())
            rise = self._rise[first, second]
            if rise >= self._hope[first]:
                return (first, second) if rise > self._noise else None
            self._hope[first] = rise

    def make(self, first: int, second: int) -> list[int]:
        """Swap two items, and return their holders. A blank stays where it is."""
        holders = [int(self._holder[first]), int(self._holder[second])]
        received = []
        for item, giver, taker in (first, *holders), (second, *reversed(holders)):
            if item >= len(self._market.owners):
                continue
            self._holder[item] = taker
            if giver != FREE:
                self._market.take_back(item)
            if taker != FREE:
                received.append((taker, item))
        self._market.award(received, "swap")
        return holders

    def _scores_if_replaced(self, tenant: int, stations: Ints, deadline: Deadline) -> Floats | None:
        """Score a tenant's bundle with each of its items replaced by each station's channel."""
        kinds, kind_of_item = np.unique(stations, return_inverse=True)  # like items score alike
        one_of_kind = kinds[:, None] == np.arange(self._market.scenario.stations)
        bundle = one_of_kind[kind_of_item].sum(axis=0)
        less_one = bundle - one_of_kind
        rates = []
        for start in range(0, len(kinds), _AT_ONCE):
            if start and deadline.passed:
                return None
            some = less_one[start : start + _AT_ONCE]
            rates.append(self._market.rates_with_one_more(tenant, some))
        return self._score(tenant, np.concatenate(rates))[kind_of_item]
