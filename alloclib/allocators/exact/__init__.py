"""Beyond the paper: SWAP, and OPT, SERVE, NASH and MAXMIN, which seek the best there is.

The first three of those share one engine. It lists every bundle if it can, and otherwise generates
the bundles that matter. They differ only in their ``Goal``.
"""

from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy

import numpy as np
from numpy.typing import ArrayLike

from alloclib.allocation import measure
from alloclib.allocators.auctions import fair_auction
from alloclib.allocators.exact import goals
from alloclib.allocators.exact.generation import generate_bundles
from alloclib.allocators.exact.listing import AllBundles, can_list
from alloclib.allocators.exact.swaps import deal, swap_search
from alloclib.allocators.floors import meet_floors
from alloclib.allocators.market import Market
from alloclib.checks import Ints, UnsupportedError
from alloclib.deadline import NEVER, Deadline

__all__ = ["maxmin", "nash", "optimum", "serve", "swap_search"]

DEFAULT_SECONDS = 30.0  # on a floor too large to list


def optimum(
    market: Market, *, floors: ArrayLike | bool | None = None, time_limit: float | None = None
) -> None:
    """Find the greatest total. ``floors`` (``True`` for FECA's) are halved until they hold."""
    deadline = Deadline(time_limit)
    if floors is None or floors is False:
        return _maximise(market, goals.TOTAL, deadline)
    minimums = market.minimums(None if floors is True else floors)
    try:
        bundles = AllBundles(market, "OPT with floors", deadline.part(0.6))
        return _settle(market, meet_floors(market, minimums, bundles.best_above), "total")
    except TimeoutError:
        fair_auction(market, floors=minimums, time_limit=max(deadline.left, 1e-9))
        market.report["optimal"] = False


def serve(market: Market, *, time_limit: float | None = None) -> None:
    """Find the fewest outages, then the greatest total."""
    _maximise(market, goals.SERVICE, Deadline(time_limit))


def nash(market: Market, *, time_limit: float | None = None) -> None:
    """Give as many tenants as possible a positive value, then make their product greatest."""
    _maximise(market, goals.PRODUCT, Deadline(time_limit))


def maxmin(market: Market) -> None:
    """Find the greatest minimum, then the greatest total that keeps it."""
    bundles = AllBundles(market, "MAXMIN", NEVER)
    _settle(market, bundles.best_above(bundles.greatest_minimum()), "minimum")


def _maximise(market: Market, goal: goals.Goal, deadline: Deadline) -> None:
    if can_list(market.scenario):
        with suppress(TimeoutError):
            return _settle(
                market, AllBundles(market, "", deadline.part(0.6)).best(goal), goal.metric
            )
    deadline = deadline if deadline.limited else Deadline(DEFAULT_SECONDS)
    rivals = _rivals(market, deepcopy(market.rng), deadline) if goal is goals.SERVICE else ()
    return generate_bundles(market, goal, deadline, rivals)


def _rivals(market: Market, rng: np.random.Generator, deadline: Deadline) -> Iterator[Ints]:
    """Run WS and FECA as they would run from this seed, so that SERVE can do no worse."""
    ws, feca = (market.blank(deepcopy(rng)) for _ in range(2))
    deal(ws, deadline.part(1 / 3), 0, market.scenario.rules.first_pick, plenty=np.inf)
    yield ws.counts
    if deadline.left > 1:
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
