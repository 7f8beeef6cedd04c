"""What the auctions sell: each tenant's shortlist of channels, and its bids on them."""

import numpy as np

from alloclib import checks
from alloclib.allocators.market import Market
from alloclib.allocators.matching import match
from alloclib.checks import Floats, UnsupportedError
from alloclib.deadline import NEVER, Deadline
from alloclib.mechanisms.bids import NO_ITEM, Auction, padded

MAX_BIDS = 300_000


def preallocate(
    market: Market,
    tenant_quota: int = 6,
    channel_quota: int = 6,
    cap: int = 8,
    copies: int = 2,
    deadline: Deadline = NEVER,
) -> list[list[int]]:
    """Return each tenant's shortlist of channels. Shortlists overlap.

    1. Match channels and tenants many-to-many by deferred acceptance, on single values.
    2. Add each channel left over to ``copies`` random shortlists that hold fewer than ``cap``.
    """
    free = market.free_channels
    longest = max(checks.whole("tenant_quota", tenant_quota), checks.whole("cap", cap))
    checks.whole("channel_quota", channel_quota)
    checks.whole("copies", copies)
    if len(market.tenants) * (2 ** min(longest, len(free)) - 1) > MAX_BIDS:
        raise UnsupportedError(
            f"tenant_quota={tenant_quota} and cap={cap} let each of {len(market.tenants)} tenants "
            f"bid on up to 2^{min(longest, len(free))} bundles; the limit is {MAX_BIDS:,} bids. "
            "Lower them, or use a method without an auction, such as MRGS"
        )
    pairs = match(market, free, market.single_values, tenant_quota, channel_quota, deadline)
    shortlists: list[list[int]] = [[] for _ in market.tenants]
    for tenant, channel in pairs:
        shortlists[tenant].append(channel)
    market.log("shortlist", pairs)
    left_over = sorted(set(free) - {channel for _, channel in pairs})
    for channel in market.rng.permutation(left_over).tolist():
        room = [tenant for tenant, held in enumerate(shortlists) if len(held) < cap]
        extra = [(tenant, channel) for tenant in market.rng.permutation(room)[:copies]]
        for tenant, _ in extra:
            shortlists[tenant].append(channel)
        market.log("left over", extra, held=pairs, channel=channel)
        pairs = pairs + extra
    return shortlists


def place_bids(
    market: Market, shortlists: list[list[int]], prune: bool = True, deadline: Deadline = NEVER
) -> Auction:
    """Bid on every subset of each shortlist that has a positive value.

    With ``prune``, a bid is left out if it is worth no more than itself less one channel.
    If time runs short, the smallest bundles are valued first.
    """
    floor, width = market.scenario, max(map(len, shortlists))
    held = padded(shortlists)
    sizes = 2 ** np.array([len(shortlist) for shortlist in shortlists])
    bidder = np.repeat(market.tenants, sizes)
    # A tenant's bid number i holds the channels of its shortlist that the bits of i pick out.
    row, bit = np.arange(len(bidder)), 1 << np.arange(width)
    picked = (row - (np.cumsum(sizes) - sizes)[bidder])[:, None] & bit
    items = np.where(picked, held[bidder], NO_ITEM)
    counts = np.zeros((len(row), floor.stations + 1), dtype=np.int8)
    for stations in np.append(floor.station_of, floor.stations)[items.T]:
        counts[row, stations] += 1
    value, smallest = np.zeros(len(row)), np.argsort((picked > 0).sum(axis=1), kind="stable")
    for block in deadline.blocks(len(row)):
        value[smallest[block]] = market.value(bidder[smallest[block]], counts[smallest[block], :-1])
    useful = value > 0
    if prune:
        useful &= ((value[:, None] > value[row[:, None] - picked]) | (picked == 0)).all(axis=1)
    supply, nobody = np.ones(len(floor.station_of), int), np.zeros(floor.tenants, dtype=bool)
    return Auction(bidder[useful], items[useful], value[useful], supply, nobody)


def bid_matrix(auction: Auction) -> Floats:
    """Return the paper's bid matrix: a column per channel, the value, and the bidder from 1."""
    return np.column_stack([auction.counts(), auction.value, auction.bidder + 1])
