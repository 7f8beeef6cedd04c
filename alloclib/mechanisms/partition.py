"""The best way to split a supply of items, by dynamic programming over count vectors."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from alloclib.support.checks import Floats, Ints
from alloclib.support.deadline import NEVER, Deadline

_SWEEP = 6000  # pairs in one sweep: enough for NumPy's full speed, and few enough for the cache


def work(supply: Sequence[int]) -> int:
    """Count the (share, rest) pairs that adding one member compares."""
    return math.prod((n + 1) * (n + 2) // 2 for n in supply)


def best_partition(
    tables: Sequence[Floats], combine: np.ufunc = np.add, deadline: Deadline = NEVER
) -> tuple[float, Ints]:
    """Return the best combined score, and each member's counts (members × kinds of item).

    ``tables[i][n]`` is member ``i``'s score for the count vector ``n``, or minus infinity if that
    is forbidden. A table has one axis per kind of item, one longer than the supply of that kind.
    ``combine`` is ``np.add`` for the greatest total or ``np.minimum`` for the greatest minimum.

    1. ``best[0][n]`` is the most that the first member scores within ``n``.
    2. ``best[i][n]`` is the best, over all shares ``m <= n``, of ``tables[i][m]`` combined with
       ``best[i - 1][n - m]``.
    3. Walk back from the whole supply. On a tie, a member takes the share that comes first, so it
       holds no item that it could drop at no loss.

    Raises:
        TimeoutError: The deadline passed.
    """
    within = tables[0]
    for axis in range(within.ndim):
        within = np.maximum.accumulate(within, axis=axis)
    best = [within]
    for table in tables[1:-1]:
        best.append(_convolve(best[-1], table, combine, deadline))

    left = np.array(within.shape) - 1
    counts = np.zeros((len(tables), within.ndim), dtype=np.int64)
    scores = []
    for member in reversed(range(len(tables))):
        options = tables[member][tuple(slice(n + 1) for n in left)]
        if member:
            for_the_rest = best[member - 1][tuple(slice(n, None, -1) for n in left)]
            options = combine(options, for_the_rest)
        counts[member] = np.unravel_index(options.argmax(), options.shape)
        left -= counts[member]
        scores.append(float(options.max()))
    return scores[0], counts


def _convolve(first: Floats, second: Floats, combine: np.ufunc, deadline: Deadline) -> Floats:
    """Return ``out[n]``, the greatest ``combine(first[n - m], second[m])`` over ``m <= n``.

    The pairs ``(n, m)`` of some axes are listed as one long axis, which NumPy sweeps at full speed.
    The other axes are looped over, which keeps the memory small.
    """
    swept = _axes_to_sweep(first.shape)
    looped = [axis for axis in range(first.ndim) if axis not in swept]
    first, second = first.transpose(looped + swept), second.transpose(looped + swept)
    outer, inner = first.shape[: len(looped)], first.shape[len(looped) :]

    total, share = _pairs(inner)
    starts = np.flatnonzero(np.diff(total, prepend=-1))  # of each total's run of pairs
    rests = np.take(first.reshape(*outer, -1), total - share, axis=-1)
    shares = np.take(second.reshape(*outer, -1), share, axis=-1)
    out = np.empty((*outer, len(starts)))
    scratch = np.empty(rests.size)  # reused: fresh memory would cost as much as the sweep
    ups = itertools.product(*([slice(n + 1) for n in range(length)] for length in outer))
    downs = itertools.product(*([slice(n, None, -1) for n in range(length)] for length in outer))
    for row, up, down in zip(out.reshape(-1, len(starts)), ups, downs, strict=True):
        deadline.check()
        block = shares[up]
        pairs = combine(block, rests[down], out=scratch[: block.size].reshape(block.shape))
        np.maximum.reduceat(pairs.reshape(-1, len(total)).max(axis=0), starts, out=row)
    return out.reshape(first.shape).transpose(np.argsort(looped + swept))


def _axes_to_sweep(shape: tuple[int, ...]) -> list[int]:
    """Take axes, the longest first, while their pairs fit in one sweep."""
    swept: list[int] = []
    for axis in sorted(range(len(shape)), key=lambda axis: -shape[axis]):
        if work([shape[taken] - 1 for taken in (*swept, axis)]) <= _SWEEP:
            swept.append(axis)
    return swept


def _pairs(shape: tuple[int, ...]) -> tuple[Ints, Ints]:
    """List each count vector with each vector within it, as flat indices sorted by the first."""
    total = share = np.zeros(1, dtype=np.int64)
    for length in shape:
        n, m = np.tril_indices(length)
        total = (total[:, None] * length + n).ravel()
        share = (share[:, None] * length + m).ravel()
    order = np.argsort(total, kind="stable")
    return total[order], share[order]
