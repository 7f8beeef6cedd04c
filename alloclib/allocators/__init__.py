"""The methods by name, and the one entry point that runs any of them."""

import inspect
import time
from collections.abc import Callable, Mapping
from functools import cache, partial
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from alloclib.allocation import Allocation
from alloclib.allocators import auctions, lottery, matching, selection, trading
from alloclib.allocators.margins import with_raised_margins
from alloclib.allocators.market import Market
from alloclib.scenario import RULE_CHOICES, Scenario
from alloclib.support import checks
from alloclib.support.checks import Seed

Allocator: TypeAlias = Callable[..., None]
Method: TypeAlias = str | Allocator

ALLOCATORS: Mapping[str, Allocator] = MappingProxyType(
    {
        "R": lottery.random_assignment,
        "SR1": lottery.by_distance,
        "SR2": lottery.by_capacity,
        "WS": selection.weakest_selects,
        "ORR": selection.round_robin,
        "GS": matching.gale_shapley,
        "MRM": matching.minimum_rate_matching,
        "MRGS": matching.multi_round_gale_shapley,
        "TTC": trading.top_trading_cycles,
        "CA": auctions.combinatorial_auction,
        "FECA": auctions.fair_auction,
        "SFECA": partial(auctions.fair_auction, relax="blocking"),
    }
)
METHODS = (*ALLOCATORS, "OPT", "NASH", "MAXMIN", "SWAP", "SERVE")
PAPER_METHODS = METHODS[:11]


def allocate(
    scenario: Scenario,
    method: Method = "FECA",
    context: str = "utility",
    seed: Seed = 0,
    *,
    record: bool = False,
    raise_margins: bool = False,
    **options: Any,
) -> Allocation:
    """Share a floor's channels among its tenants.

    Args:
        scenario: The floor.
        method: A name from ``METHODS`` in any letter case, or your own function of a
            :class:`Market`.
        context: What tenants value: ``"capacity"`` or ``"utility"``.
        seed: Settles draws and ties. The same seed gives the same allocation, unless a time limit
            stops the method. On a floor too large to list, OPT, SERVE and NASH always have one.
        record: Keep the method's steps in the result.
        raise_margins: Afterwards, exchange channels one for one, among the tenants at a utility
            of 1 and the unused channels, while that raises a margin and lowers none. It does
            nothing in the capacity context. The exchanges are not among the steps.
        **options: The method's keyword options, such as ``quota``.

    Raises:
        UnsupportedError: The method cannot handle a floor of this size.
    """
    if not isinstance(scenario, Scenario):
        raise ValueError(f"scenario must be a Scenario, as from read_site; got {scenario!r}")
    name = method_name(method)
    if callable(method):
        function = method
    else:
        function = allocator(name)
        rules = {k: v for k, v in vars(scenario.rules).items() if k in option_names(name)}
        options = rules | checked_options(name, options)
    market = Market(scenario, context, seed, record)
    start = time.perf_counter()
    if function(market, **options) is not None:
        raise ValueError(f"{name} must hand channels out with market.give, and return nothing")
    result = Allocation(
        scenario=scenario,
        method=name,
        context=market.context,
        seconds=time.perf_counter() - start,
        owners=np.array(market.owners),
        steps=tuple(market.steps),
        **market.report,
    )
    return with_raised_margins(result) if raise_margins else result


def allocator(name: str) -> Allocator:
    """Return a built-in method's function. Those in ``exact`` are loaded on first use."""
    if name in ALLOCATORS:
        return ALLOCATORS[name]
    from alloclib.allocators import exact

    return exact.ALLOCATORS[name]


def method_name(method: Method) -> str:
    """Return a method's name as the tables spell it."""
    if isinstance(method, partial):
        return getattr(method, "__name__", method_name(method.func))
    if callable(method):
        return getattr(method, "__name__", type(method).__name__)
    return checks.choice("method", method, METHODS)


@cache
def option_names(name: str) -> tuple[str, ...]:
    """List the keyword options of a built-in method."""
    return tuple(inspect.signature(allocator(name)).parameters)[1:]


def checked_options(name: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Refuse options that a built-in method does not have."""
    checked = dict(options)
    for option, value in options.items():
        if option not in option_names(name):
            allowed = ", ".join(option_names(name)) or "none"
            raise ValueError(f"{name} has no option {option!r}; its options are: {allowed}")
        if option in RULE_CHOICES:
            checked[option] = checks.choice(option, value, RULE_CHOICES[option])
    return checked


def time_limited(method: Method, seconds: float | None) -> dict[str, Any]:
    """Return the options that give a method a time limit; none, if it does not take one."""
    if seconds is None:
        return {}
    checks.number("time_limit", seconds, above=0)
    takes_one = not callable(method) and "time_limit" in option_names(method_name(method))
    return {"time_limit": seconds} if takes_one else {}
