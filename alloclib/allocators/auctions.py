"""CA and FECA: tenants bid on bundles, and CP-SAT picks the winners."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from alloclib.allocators.bidding import (
    CAP,
    CHANNEL_QUOTA,
    COPIES,
    TENANT_QUOTA,
    collect_bids,
    preallocate,
)
from alloclib.allocators.guarantees import MAX_HALVINGS, halved, meet_guarantees
from alloclib.allocators.market import Market
from alloclib.allocators.shortlists import Shortlister, own_shortlists
from alloclib.allocators.timetable import Timetable
from alloclib.mechanisms.bids import Auction
from alloclib.mechanisms.winners import Outcome, winners
from alloclib.support import checks
from alloclib.support.checks import Floats, Ints
from alloclib.support.deadline import Deadline


def combinatorial_auction(
    market: Market,
    *,
    tenant_quota: int = TENANT_QUOTA,
    channel_quota: int = CHANNEL_QUOTA,
    cap: int = CAP,
    copies: int = COPIES,
    shortlists: Shortlister | None = None,
    time_limit: float | None = None,
) -> None:
    """Run the combinatorial auction, CA (Csercsik and Jorswieck).

    1. Give each tenant a shortlist of channels.
    2. Let it bid its value for every bundle from its shortlist.
    3. Accept the bids of greatest total value: one a tenant at most, and no channel twice.
    """
    due = Timetable(market, time_limit)
    bids = take_bids(market, shortlists, (tenant_quota, channel_quota, cap, copies), due)
    settle(market, bids, winners(bids.rounded(), due.end))


def fair_auction(
    market: Market,
    *,
    floors: ArrayLike | None = None,
    relax: str = "all",
    tenant_quota: int = TENANT_QUOTA,
    channel_quota: int = CHANNEL_QUOTA,
    cap: int = CAP,
    copies: int = COPIES,
    shortlists: Shortlister | None = None,
    time_limit: float | None = None,
) -> None:
    """Run the fairness-enhanced auction, FECA (Csercsik and Jorswieck).

    1. Collect the bids as CA does.
    2. Accept the best of them that give every tenant its guarantee.
    3. If none do, halve every guarantee and try again.

    ``relax="blocking"`` is SFECA, which halves only the guarantees that are in the way.
    """
    due = Timetable(market, time_limit)
    guarantees = market.minimums(floors)
    relax = checks.choice("relax", relax, ("all", "blocking"))
    bids = take_bids(market, shortlists, (tenant_quota, channel_quota, cap, copies), due)
    if relax == "all":
        outcome = meet_guarantees(market, guarantees, due.paced(winners_above, bids))
    else:
        outcome = halve_only_the_blocking(market, guarantees, bids, due.end)
    settle(market, bids, outcome)


def take_bids(
    market: Market, own: Shortlister | None, quotas: tuple[int, int, int, int], due: Timetable
) -> Auction:
    """Make the shortlists, by the paper's matching or by the user's function, and bid on them."""
    if own is None:
        shortlists = preallocate(market, *quotas, due.shortlists)
    elif quotas == (TENANT_QUOTA, CHANNEL_QUOTA, CAP, COPIES):
        shortlists = own_shortlists(market, own)
    else:
        raise ValueError(
            "tenant_quota, channel_quota, cap and copies shape the paper's shortlists, "
            "and cannot be used with shortlists"
        )
    return collect_bids(market, shortlists, due.bids)


def winners_above(
    bids: Auction, deadline: Deadline, guarantees: Floats, known: Ints | None = None
) -> Outcome | None:
    """Solve the auction in which each tenant must win its guarantee. ``None`` if they cannot.

    A tenant wins one bid at most, so a guarantee only strikes out bids. That is done on their
    exact values. ``known`` lists bids that are known to do.
    """
    kept = bids.reaching(guarantees)
    auction = replace(bids.only(kept), required=guarantees > 0)
    if known is not None:
        known = np.searchsorted(kept, known)
    outcome = winners(auction.rounded(), deadline, known)
    if outcome is None:
        return None
    return Outcome(kept[outcome.accepted], outcome.optimal)


def settle(market: Market, bids: Auction, outcome: Outcome | None) -> None:
    """Hand each winner its bundle."""
    assert outcome is not None  # with no guarantee left, selling nothing is an outcome
    market.report.setdefault("optimal", outcome.optimal)  # unless an earlier step was cut short
    for bid in sorted(outcome.accepted, key=lambda bid: bids.bidder[bid]):
        pairs = [(bids.bidder[bid], channel) for channel in bids.bundle(bid)]
        market.award(pairs, "win", value=float(bids.value[bid]))


def halve_only_the_blocking(
    market: Market, guarantees: Floats, bids: Auction, deadline: Deadline
) -> Outcome:
    """Meet the guarantees with the fewest halvings in all. This is beyond the paper."""
    halvings, known = fewest_halvings(bids, guarantees, deadline.part(1 / 2))
    attempt = partial(winners_above, bids, deadline, known=known.accepted)
    outcome = meet_guarantees(market, guarantees, attempt, halvings)
    return Outcome(outcome.accepted, outcome.optimal and known.optimal)


def fewest_halvings(bids: Auction, guarantees: Floats, deadline: Deadline) -> tuple[Ints, Outcome]:
    """Return how often to halve each guarantee so that all can hold, and bids that meet them.

    This is an auction too, in which a bid is worth the halvings that it would spare its tenant.
    """
    rungs = halved(guarantees[:, None], np.arange(MAX_HALVINGS))
    spared = (bids.value[:, None] >= rungs[bids.bidder]).sum(axis=1)
    useful = np.flatnonzero((spared > 0) & (guarantees[bids.bidder] > 0))
    outcome = winners(replace(bids, value=spared.astype(float)).only(useful), deadline)
    assert outcome is not None
    accepted = useful[outcome.accepted]
    halvings = np.full(len(guarantees), MAX_HALVINGS)
    halvings[bids.bidder[accepted]] -= spared[accepted]
    return halvings, Outcome(accepted, outcome.optimal)
