"""Beyond the paper: SWAP, and OPT, SERVE, NASH and MAXMIN, which seek the best there is.

OPT, SERVE and NASH share one engine. It lists every bundle if it can, and otherwise generates
the bundles that matter. They differ only in their ``Goal``.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy

import numpy as np
from numpy.typing import ArrayLike

from alloclib.allocation import measure
from alloclib.allocators.auctions import fair_auction
from alloclib.allocators.exact import goals
from alloclib.allocators.exact.generation import generate_bundles
from alloclib.allocators.exact.listing import AllBundles, can_list, require_listable
from alloclib.allocators.exact.swaps import deal, swap_search
from alloclib.allocators.guarantees import meet_guarantees
from alloclib.allocators.market import Market
from alloclib.support.checks import Floats, Ints, UnsupportedError
from alloclib.support.deadline import NEVER, Deadline

DEFAULT_SECONDS = 30.0  # on a floor too large to list
_FOR_LISTING = 0.6  # of the time; the rest is kept for a quicker method, should listing not finish


def optimum(
    market: Market, *, floors: ArrayLike | bool | None = None, time_limit: float | None = None
) -> None:
    """Find the greatest total. Guarantees (``True`` for FECA's) are halved until they hold."""
    deadline = Deadline(time_limit)
    if isinstance(floors, bool | np.bool_):
        floors = market.minimums() if floors else None
    if floors is None:
        _maximise(market, goals.TOTAL, deadline)
    else:
        _maximise_above(market, market.minimums(floors), deadline)


def serve(market: Market, *, time_limit: float | None = None) -> None:
    """Find the fewest outages, then the greatest total."""
    _maximise(market, goals.SERVICE, Deadline(time_limit))


def nash(market: Market, *, time_limit: float | None = None) -> None:
    """Give as many tenants as possible a positive value, then make their product greatest."""
    _maximise(market, goals.PRODUCT, Deadline(time_limit))


def maxmin(market: Market) -> None:
    """Find the greatest minimum, then the greatest total that keeps it."""
    require_listable(market.scenario, "MAXMIN")
    _settle(market, AllBundles(market, NEVER).best_minimum(), "minimum")


ALLOCATORS: Mapping[str, Callable[..., None]] = {
    "OPT": optimum,
    "NASH": nash,
    "MAXMIN": maxmin,
    "SWAP": swap_search,
    "SERVE": serve,
}


def _maximise(market: Market, goal: goals.Goal, deadline: Deadline) -> None:
    if can_list(market.scenario):
        with suppress(TimeoutError):
            bundles = AllBundles(market, deadline.part(_FOR_LISTING))
            _settle(market, bundles.best(goal), goal.metric)
            return
    if not deadline.limited:
        deadline = Deadline(DEFAULT_SECONDS)
    rivals = _rivals(market, deepcopy(market.rng), deadline) if goal is goals.SERVICE else ()
    generate_bundles(market, goal, deadline, rivals)


def _maximise_above(market: Market, guarantees: Floats, deadline: Deadline) -> None:
    require_listable(market.scenario, "OPT with floors")
    try:
        bundles = AllBundles(market, deadline.part(_FOR_LISTING))
        _settle(market, meet_guarantees(market, guarantees, bundles.best_above), "total")
    except TimeoutError:
        fair_auction(market, floors=guarantees, time_limit=max(deadline.left, 1e-9))
        market.report["optimal"] = False


def _rivals(market: Market, rng: np.random.Generator, deadline: Deadline) -> Iterator[Ints]:
    """Run WS and FECA as they would run from this seed, so that SERVE can do no worse."""
    ws = market.blank(deepcopy(rng))
    deal(ws, deadline.part(1 / 3), first_pick=market.scenario.rules.first_pick, plenty=np.inf)
    yield ws.counts
    if deadline.left > 1:
        feca = market.blank(deepcopy(rng))
        with suppress(UnsupportedError):
            fair_auction(feca, time_limit=deadline.left / 5)
        yield feca.counts


def _settle(market: Market, counts: Ints | None, metric: str) -> None:
    """Hand out an allocation that is proven best, and so is its own bound."""
    assert counts is not None
    market.award_counts(counts)
    floor = market.scenario
    metrics = measure(floor, market.context, floor.capacity(market.tenants, counts))
    market.report.update(bound=float(metrics[metric]), optimal=True)
