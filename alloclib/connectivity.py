"""The connectivity function: from a bundle of fading channels to its outage capacity."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from alloclib.support import checks
from alloclib.support.checks import Bools, Floats, Ints

_BLOCK = 2048  # bundles solved together; this many stay in the processor's cache
_NEWTON_STEPS = 5
_LAST_STEP = 1e-6  # Newton's error after a step this short is about its square
_BISECTIONS = 24  # narrow any bracket enough for Newton's method to be safe


def reliability(threshold: ArrayLike, sir: ArrayLike, k_factor: ArrayLike) -> Floats:
    r"""Return :math:`-\ln P` for single channels, where :math:`P` is the outage probability.

    .. math:: P = \frac{t}{t + g} \exp\left(-\frac{K g}{t + g}\right)

    The threshold :math:`t`, mean SIR :math:`g` and Rician factor :math:`K` are linear, and
    broadcast together. Outage probabilities multiply over a bundle, so reliabilities add.
    """
    ratio = np.divide(sir, threshold)
    result: Floats = np.log1p(ratio) + np.multiply(k_factor, ratio / (1 + ratio))
    return result


def outage_capacity(
    sir: ArrayLike,
    k_factor: ArrayLike,
    bandwidth_mhz: float = 20,
    epsilon: float = 1e-9,
    *,
    counts: ArrayLike = 1,
) -> float | Floats:
    r"""Return the rate in Mbit/s that a bundle sustains with outage probability ``epsilon``.

    The rate is :math:`B \log_2(1 + t)` at the threshold :math:`t` that solves

    .. math:: \prod_j \frac{t}{t + g_j} \exp\left(-\frac{K_j g_j}{t + g_j}\right) = \varepsilon.

    Args:
        sir: Linear mean SIR :math:`g` of the scattered signal alone, shape ``(..., channels)``.
            The whole signal's mean is :math:`g (K + 1)`. Zero means not heard.
        k_factor: Linear Rician factor :math:`K`, broadcast against ``sir``. Zero means blocked.
        bandwidth_mhz: The bandwidth :math:`B` of one channel.
        epsilon: The outage probability :math:`\varepsilon`.
        counts: How many copies of each channel the bundle holds, broadcast against ``sir``.

    Returns:
        A float for one bundle, or an array of shape ``(...)``. The empty bundle gives 0.
    """
    checks.number("bandwidth_mhz", bandwidth_mhz, above=0)
    checks.number("epsilon", epsilon, above=0, below=1)
    g, k = np.atleast_1d(checks.amounts("sir", sir)), checks.amounts("k_factor", k_factor)
    n = checks.tallies("counts", counts)
    try:
        shape = np.broadcast_shapes(g.shape, k.shape, n.shape)
    except ValueError:
        raise ValueError(
            "sir, k_factor and counts must have one value per channel; "
            f"got shapes {g.shape}, {k.shape} and {n.shape}"
        ) from None
    rows = (math.prod(shape[:-1]), shape[-1])

    def table(values: NDArray[Any]) -> NDArray[Any]:
        return np.ascontiguousarray(np.broadcast_to(values, shape)).reshape(rows)

    each = np.arange(rows[0])
    rates = bundle_capacity(table(g), table(k), each, table(n), bandwidth_mhz, epsilon)
    return rates.reshape(shape[:-1]) if len(shape) > 1 else float(rates[0])


def bundle_capacity(
    sir: Floats, k_factor: Floats, rows: Ints, counts: Ints, bandwidth_mhz: float, epsilon: float
) -> Floats:
    """Return the capacity of each bundle ``counts[i]`` over the links ``sir[rows[i]]``, unchecked.

    A bundle's result does not depend, even in its last bit, on the others in the call.
    """
    stations = counts.shape[1]
    threshold = np.zeros(len(counts))
    for start in range(0, len(counts), _BLOCK):
        block = counts[start : start + _BLOCK]
        entries = np.flatnonzero(block != 0)  # flat indices, which NumPy follows fastest
        bundle = entries // stations
        station = entries - bundle * stations
        link = rows[start + bundle] * stations + station
        copies = block.take(entries).astype(float)
        links = _Links(bundle, sir.take(link), k_factor.take(link), copies)
        if not links.g.all():
            links = links.where(links.g > 0)
        filled, roots = _solve(links, -math.log(epsilon))
        threshold[start + filled] = np.exp(roots)
    return bandwidth_mhz / math.log(2) * np.log1p(threshold)


class _Links(NamedTuple):
    """The links of many bundles, end to end: which bundle, mean SIR, Rician factor and copies."""

    bundle: Ints
    g: Floats
    k: Floats
    n: Floats

    def where(self, keep: Bools) -> "_Links":
        return _Links(self.bundle[keep], self.g[keep], self.k[keep], self.n[keep])


def _solve(links: _Links, target: float, bisections: int = 0) -> tuple[Ints, Floats]:
    """Return the bundles, and the log threshold at which each one's reliability is ``target``.

    Newton's method, started at an upper bound, settles nearly every bundle in a fixed number of
    steps. The rest are solved again with bisection first.
    """
    bundle, g, k, n = links
    sizes = np.bincount(bundle)
    filled = np.flatnonzero(sizes)
    slot = (np.cumsum(sizes > 0) - 1)[bundle]  # each link's bundle, counting the filled ones alone
    nk = n * k

    def total(terms: Floats) -> Floats:
        return np.asarray(np.bincount(slot, terms), dtype=float)

    def excess_and_slope(u: Floats) -> tuple[Floats, Floats]:
        ratio = g * np.exp(-u)[slot]
        rest = 1 / (1 + ratio)
        share = ratio * rest
        excess = total(n * np.log1p(ratio) + nk * share) - target
        slope = total((n + nk * rest) * share)  # how fast the excess falls as u rises
        return excess, slope

    # log(g/t) <= reliability <= (1 + K) g/t gives the bracket.
    low = (total(n * np.log(g)) - target) / total(n) - 1
    u = high = np.log(total((n + nk) * g) / target)
    for _ in range(bisections):
        u = (low + high) / 2
        below = excess_and_slope(u)[0] > 0
        low, high = np.where(below, u, low), np.where(below, high, u)
    for _ in range(_NEWTON_STEPS):
        excess, slope = excess_and_slope(u)
        step = excess / slope
        u = np.minimum(np.maximum(u + step, low), high)
    unsettled = np.abs(step) > _LAST_STEP
    if not bisections and unsettled.any():
        _, u[unsettled] = _solve(links.where(unsettled[slot]), target, _BISECTIONS)
    return filled, u
