"""What is remembered of a floor: its capacities, which all methods share, and its layout."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from alloclib.support.checks import Floats, Ints

Compute: TypeAlias = Callable[[Ints, Ints], Floats]
T = TypeVar("T")

MAX_ENTRIES = 2_000_000
_SMALL = 4  # channels; most bundles that a method meets are no larger
_MOST_PREFETCHED = 5000


def per_floor(function: Callable[..., T]) -> Callable[..., T]:
    """Remember what a function says of a floor, for as long as that floor is in use."""
    answers: WeakKeyDictionary[Any, dict[tuple[Any, ...], T]] = WeakKeyDictionary()

    @wraps(function)
    def remembered(floor: Any, *arguments: Any) -> T:
        known = answers.setdefault(floor, {})
        if arguments not in known:
            known[arguments] = function(floor, *arguments)
        return known[arguments]

    return remembered


class Memo:
    """A table with one entry for each tenant and count vector, filled on demand."""

    def __init__(self, tenants: int, supply: Ints) -> None:
        self._tenants, self._supply = tenants, supply
        self._strides = np.cumprod([1, *(supply[:-1] + 1)])
        self._bundles = math.prod((supply + 1).tolist())
        self._table = np.full(tenants * self._bundles, np.nan)
        self._prefetched = False

    @staticmethod
    def fits(tenants: int, supply: Ints) -> bool:
        """Say whether the table would be small enough."""
        return tenants * math.prod((supply + 1).tolist()) <= MAX_ENTRIES

    def look_up(self, tenants: Ints, counts: Ints, compute: Compute) -> Floats:
        """Return the capacities of bundles that lie within the supply."""
        keys = np.asarray(counts.astype(int, copy=False) @ self._strides + tenants * self._bundles)
        unknown = np.isnan(self._table[keys])
        if unknown.any():
            wanted = np.sort(keys[unknown])
            is_new = np.append(True, wanted[1:] != wanted[:-1])  # quicker than np.unique
            self._fill(wanted[is_new], compute)
        return np.asarray(self._table[keys])

    def prefetch(self, compute: Compute) -> None:
        """Compute all small bundles in one batch, which costs less than a few calls of one."""
        if self._prefetched:
            return
        self._prefetched = True
        bundles, sizes = np.zeros(1, int), np.zeros(1, int)
        for most, stride in zip(self._supply.tolist(), self._strides, strict=True):
            parent, taken = np.nonzero(sizes[:, None] + np.arange(most + 1) <= _SMALL)
            bundles = bundles[parent] + taken * stride
            sizes = sizes[parent] + taken
        keys = bundles + self._bundles * np.arange(self._tenants)[:, None]
        if keys.size < _MOST_PREFETCHED:
            self._fill(keys.ravel(), compute)

    def _fill(self, keys: Ints, compute: Compute) -> None:
        """Read the keys' digits back as counts, in 32 bits since that divides faster."""
        tenants, bundles = np.divmod(keys, self._bundles)
        counts = bundles[:, None].astype(np.uint32) // self._strides.astype(np.uint32)
        counts[:, :-1] -= counts[:, 1:] * (self._supply[:-1] + 1).astype(np.uint32)
        self._table[keys] = compute(tenants, counts.astype(np.int64))
