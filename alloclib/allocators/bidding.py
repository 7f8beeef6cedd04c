"""What the auctions sell: each tenant's shortlist of channels, and its bids on them."""

import numpy as np

from alloclib.allocators.market import Market
from alloclib.allocators.matching import match
from alloclib.mechanisms.bids import Auction, every_subset, tally
from alloclib.support import checks
from alloclib.support.checks import Floats, UnsupportedError
from alloclib.support.deadline import NEVER, Deadline

MAX_BIDS = 300_000
TENANT_QUOTA, CHANNEL_QUOTA, CAP, COPIES = 6, 6, 8, 2  # the paper's


def preallocate(
    market: Market,
    tenant_quota: int = TENANT_QUOTA,
    channel_quota: int = CHANNEL_QUOTA,
    cap: int = CAP,
    copies: int = COPIES,
    deadline: Deadline = NEVER,
) -> list[list[int]]:
    """Return each tenant's shortlist of channels. Shortlists overlap.

    1. Match channels and tenants many-to-many by deferred acceptance, on single values.
    2. Add each channel left over to ``copies`` random shortlists that hold fewer than ``cap``.
    """
    _check_quotas(market, tenant_quota, channel_quota, cap, copies)
    free = market.free_channels
    pairs = match(market, free, market.single_values, tenant_quota, channel_quota, deadline)
    market.stopped_by(deadline)
    shortlists: list[list[int]] = [[] for _ in market.tenants]
    for tenant, channel in pairs:
        shortlists[tenant].append(channel)
    market.log("shortlist", pairs)

    left_over = sorted(set(free) - {channel for _, channel in pairs})
    for channel in market.rng.permutation(left_over).tolist():
        with_room = [tenant for tenant, held in enumerate(shortlists) if len(held) < cap]
        lucky = market.rng.permutation(with_room)[:copies]
        for tenant in lucky:
            shortlists[tenant].append(channel)
        extra = [(tenant, channel) for tenant in lucky]
        market.log("left over", extra, held=pairs, channel=channel)
        pairs = pairs + extra
    return shortlists


def collect_bids(market: Market, shortlists: list[list[int]], deadline: Deadline) -> Auction:
    """Take the tenants' bids in random order, so that the seed settles ties."""
    bids = place_bids(market, shortlists, deadline=deadline)
    market.stopped_by(deadline)
    pairs = ((tenant, channel) for tenant, held in enumerate(shortlists) for channel in held)
    market.log("bids", pairs, count=len(bids.value), auction=bids)
    return bids.only(market.rng.permutation(len(bids.value)))


def place_bids(
    market: Market, shortlists: list[list[int]], prune: bool = True, deadline: Deadline = NEVER
) -> Auction:
    """Bid the exact value of every subset of each shortlist, if it has any.

    With ``prune``, a bid is left out if it is worth no more than itself less one channel.
    If time runs short, the smallest bundles are valued first.
    """
    floor = market.scenario
    bundles = every_subset(shortlists)
    counts = tally(bundles.items, floor.station_of, floor.stations)

    value = np.zeros(len(counts))
    smallest_first = np.argsort(bundles.sizes, kind="stable")
    for block in deadline.blocks(len(value)):
        rows = smallest_first[block]
        tenants = bundles.owner[rows]
        value[rows] = floor.value(market.context, tenants, floor.capacity(tenants, counts[rows]))

    worthwhile = value > (bundles.best_without_one(value) if prune else 0)
    return Auction(
        bidder=bundles.owner[worthwhile],
        items=bundles.items[worthwhile],
        value=value[worthwhile],
        supply=np.ones(len(floor.station_of), dtype=int),
        required=np.zeros(floor.tenants, dtype=bool),
    )


def bid_matrix(auction: Auction) -> Floats:
    """Return the paper's bid matrix: a column per channel, the value, and the bidder from 1."""
    return np.column_stack([auction.counts(), auction.value, auction.bidder + 1])


def _check_quotas(
    market: Market, tenant_quota: int, channel_quota: int, cap: int, copies: int
) -> None:
    longest = max(checks.whole("tenant_quota", tenant_quota), checks.whole("cap", cap))
    checks.whole("channel_quota", channel_quota)
    checks.whole("copies", copies)
    longest = min(longest, len(market.free_channels))
    if len(market.tenants) * (2**longest - 1) > MAX_BIDS:
        raise UnsupportedError(
            f"tenant_quota={tenant_quota} and cap={cap} let each of {len(market.tenants)} tenants "
            f"bid on up to 2^{longest} bundles; the limit is {MAX_BIDS:,} bids. "
            "Lower them, or use a method without an auction, such as MRGS"
        )
