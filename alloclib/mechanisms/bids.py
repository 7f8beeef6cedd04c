"""A table of bids, and the bundles that can be made of a list of items."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from alloclib.support.checks import Bools, Floats, Ints
from alloclib.support.rounding import rounded

NO_ITEM = -1
"""Pads a row of items. As an index it reads the last entry, so a spare entry can stand for it."""


@dataclass(frozen=True, eq=False)
class Auction:
    """A winner determination problem: accept at most one bid per bidder, for the greatest value.

    Attributes:
        bidder: Who placed each bid.
        items: The items that each bid asks for, one row a bid. An item is repeated once per copy,
            and rows are padded with ``NO_ITEM``.
        value: What each bid is worth; positive.
        supply: How many copies there are of each item.
        required: For each bidder, whether one of its bids must be accepted.
    """

    bidder: Ints
    items: Ints
    value: Floats
    supply: Ints
    required: Bools

    def only(self, bids: Ints) -> "Auction":
        """Return the same auction with these bids alone."""
        bidder, items, value = self.bidder[bids], self.items[bids], self.value[bids]
        return Auction(bidder, items, value, self.supply, self.required)

    def rounded(self) -> "Auction":
        """Return the same auction with values that every processor agrees on."""
        return replace(self, value=rounded(self.value))

    def reaching(self, least: Floats) -> Ints:
        """List the bids that are worth at least their bidder's entry in ``least``."""
        return np.flatnonzero(self.value >= least[self.bidder])

    def bundle(self, bid: int) -> list[int]:
        """List the items of one bid."""
        return sorted(item for item in self.items[bid].tolist() if item != NO_ITEM)

    @property
    def whole(self) -> bool:
        """Whether all values are modest integers, so that totals differ by 1 or more."""
        return bool(self.value.max() < 2**30 and (self.value == np.rint(self.value)).all())

    def cost(self, prices: Floats) -> Floats:
        """Return the price of each bid's items."""
        return np.asarray(np.append(prices, 0.0)[self.items].sum(axis=1))

    def counts(self) -> Ints:
        """Return the copies asked for, bids × items."""
        kinds = len(self.supply)
        return tally(self.items, np.arange(kinds), kinds).astype(np.int64)

    def bids_by_bidder(self) -> list[list[int]]:
        """List each bidder's bids."""
        bids = np.argsort(self.bidder, kind="stable")
        return _grouped(bids, self.bidder[bids], len(self.required))

    def bids_by_item(self) -> list[tuple[list[int], list[int]]]:
        """List, for each item, the bids that ask for it and the copies that each asks for."""
        bid, place = np.nonzero(self.items != NO_ITEM)
        pairs = self.items[bid, place] * len(self.items) + bid  # each as one number, to sort by
        pairs, copies = np.unique(pairs, return_counts=True)
        item, bid = np.divmod(pairs, len(self.items))
        kinds = len(self.supply)
        return list(zip(_grouped(bid, item, kinds), _grouped(copies, item, kinds), strict=True))


class Subsets(NamedTuple):
    """Every subset of some lists of items, a row each. The empty ones are included.

    Attributes:
        owner: Which list each subset is of.
        items: Its items, with ``NO_ITEM`` in the places of those left out.
        sizes: How many items it has.
    """

    owner: Ints
    items: Ints
    sizes: Ints

    def best_without_one(self, value: Floats) -> Floats:
        """Return the most that each subset is worth when one of its items is taken away."""
        held = self.items != NO_ITEM
        rows_back = np.where(held, 2 ** np.arange(held.shape[1]), 0)  # see every_subset
        without = value[np.arange(len(value))[:, None] - rows_back]
        return np.asarray(without.max(axis=1, where=held, initial=0))


def every_subset(lists: Sequence[Sequence[int]]) -> Subsets:
    """List all subsets. A list's subset number ``n`` has its item ``i`` if ``n`` has bit ``i``."""
    table = padded(lists)
    how_many = [2 ** len(items) for items in lists]
    owner = np.repeat(np.arange(len(lists)), how_many)
    number = np.concatenate([np.arange(count) for count in how_many])
    bits = (number[:, None] >> np.arange(table.shape[1])) & 1
    return Subsets(owner, np.where(bits, table[owner], NO_ITEM), bits.sum(axis=1))


def tally(items: Ints, kind_of: Ints, kinds: int) -> Ints:
    """Count each row's items by their kind, rows × kinds, in the smallest type that will do."""
    small = np.min_scalar_type(-1 - items.shape[1])
    counts = np.zeros((len(items), kinds + 1), dtype=small)
    rows = np.arange(len(items))
    for column in np.append(kind_of, kinds)[items.T]:
        counts[rows, column] += 1
    return counts[:, :kinds]


def padded(bundles: Sequence[Sequence[int]]) -> Ints:
    """Stack lists of items into the table that an auction holds."""
    table = np.full((len(bundles), max(map(len, bundles), default=0)), NO_ITEM)
    for row, items in zip(table, bundles, strict=True):
        row[: len(items)] = items
    return table


def _grouped(values: Ints, sorted_keys: Ints, groups: int) -> list[list[int]]:
    edges = np.searchsorted(sorted_keys, np.arange(groups + 1)).tolist()
    listed = values.tolist()
    return [listed[start:end] for start, end in pairwise(edges)]
