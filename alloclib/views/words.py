"""Numbers and results in few words, the same in figures and in the terminal."""

from collections.abc import Callable, Iterable

import numpy as np

from alloclib.allocation import Allocation

GLOSSES = {
    "R": "raffle",
    "SR1": "raffle by distance",
    "SR2": "raffle by capacity",
    "WS": "the weakest picks",
    "ORR": "picking in turn",
    "GS": "stable matching",
    "MRM": "minimums, then matching",
    "MRGS": "matching in rounds",
    "TTC": "trading",
    "CA": "auction",
    "FECA": "auction with a guarantee",
    "SFECA": "auction with separate guarantees",
    "OPT": "greatest total",
    "NASH": "greatest product",
    "MAXMIN": "greatest minimum",
    "SWAP": "local search",
    "SERVE": "fewest outages",
}
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_PRODUCT = 20  # tenants; a product of more values is too near 0 or infinity to read


def menu_of(methods: Iterable[str]) -> dict[str, str]:
    """Map what a menu calls each method, such as "CA: auction", to its short name."""
    return {f"{name}: {GLOSSES[name]}" if name in GLOSSES else name: name for name in methods}


def rate(mbps: float) -> str:
    """Write a rate in a few characters."""
    return "<0.01" if 0 < mbps < 0.01 else f"{mbps:.{2 if mbps < 10 else 1 if mbps < 100 else 0}f}"


def brief(value: float, context: str) -> str:
    """Write a value for a crowded table: a rate to one decimal, a utility to two, tiny ones too."""
    decimals = 1 if context == "capacity" else 2
    if 0 < value < 10.0**-decimals:
        return f"{value:.1g}" if value >= 1e-3 else "≈0"
    return f"{value:.{0 if value >= 100 or value == 0 else decimals}f}"


def worth(value: float, context: str) -> str:
    """Write a value for a sentence, with its unit."""
    return brief(value, context) + (" Mbit/s" if context == "capacity" else "")


def listed(names: Iterable[object]) -> str:
    """Join names as a sentence does."""
    *first, last = [str(name) for name in names] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def holding(result: Allocation, tenant: int) -> str:
    """Name a tenant's channels."""
    names = result.scenario.channel_names
    return listed([names[c] for c in np.flatnonzero(result.owners == tenant)] or ["nothing"])


def fairness_metric(result: Allocation) -> str:
    """Name the measure of fairness that can be read at this floor's size."""
    return "fairness" if result.scenario.tenants <= _LONGEST_PRODUCT else "geometric_mean"


def power_of_ten(exponent: int) -> str:
    """Write a power of ten with a raised exponent."""
    return "10" + str(exponent).translate(_SUPERSCRIPT)


def readable(number: float) -> str:
    """Write three figures as a book would: 1,240 or 3.5×10⁻⁷."""
    figures, _, exponent = f"{number:.3g}".partition("e")
    if not exponent:
        return figures
    if 0 < int(exponent) < 6:
        return f"{float(f'{number:.3g}'):,.0f}"
    return f"{figures}×{power_of_ten(int(exponent))}"


def metrics(result: Allocation, write: Callable[[float], str] = "{:.3g}".format) -> list[str]:
    """Give a result's main numbers, a phrase each. ``write`` is for its fairness."""
    unit = " Mbit/s" if result.context == "capacity" else ""
    fairness = fairness_metric(result)
    return [
        f"total {result.context} {result.total:.{1 if unit else 2}f}{unit}",
        f"minimum {result.minimum:.2f}",
        f"{fairness.replace('_', ' ')} {write(getattr(result, fairness))}",
        f"{result.outages} in outage",
    ]


def remarks(result: Allocation, lowered: str = "guarantee lowered") -> list[str]:
    """List what a reader should know about a result besides its metrics."""
    said = []
    if result.halvings is not None and result.halvings.any():
        said.append(lowered)
    if result.optimal is False:
        said.append("not proven optimal")
    return said


def summary(result: Allocation, separator: str = " · ") -> str:
    """Give a result's metrics in one line."""
    return separator.join(metrics(result, readable) + remarks(result))
