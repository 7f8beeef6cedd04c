"""CA and FECA: tenants bid on bundles, and CP-SAT picks the winners."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from alloclib import checks
from alloclib.allocators.bidding import place_bids, preallocate
from alloclib.allocators.floors import MAX_HALVINGS, halved, meet_floors
from alloclib.allocators.market import Market
from alloclib.checks import Floats, Ints
from alloclib.deadline import GRACE, Deadline
from alloclib.mechanisms.bids import NO_ITEM, Auction
from alloclib.mechanisms.winners import Outcome, winners


def combinatorial_auction(
    market: Market,
    *,
    tenant_quota: int = 6,
    channel_quota: int = 6,
    cap: int = 8,
    copies: int = 2,
    time_limit: float | None = None,
) -> None:
    """Preallocate, collect the bids, and accept those of greatest total value."""
    deadline = Deadline(time_limit)
    auction, complete = collect_bids(market, deadline, (tenant_quota, channel_quota, cap, copies))
    outcome = winners(auction, deadline)
    assert outcome is not None  # nobody has to win, so selling nothing is always feasible
    settle(market, auction, outcome, complete)


def fair_auction(
    market: Market,
    *,
    floors: ArrayLike | None = None,
    relax: str = "all",
    tenant_quota: int = 6,
    channel_quota: int = 6,
    cap: int = 8,
    copies: int = 2,
    time_limit: float | None = None,
) -> None:
    """Run CA with a floor under every tenant's value, halving the floors until they can be met.

    ``relax="blocking"`` halves only the floors that are in the way.
    """
    deadline, minimums = Deadline(time_limit), market.minimums(floors)
    selective = checks.choice("relax", relax, ("all", "blocking")) == "blocking"
    auction, sure = collect_bids(market, deadline, (tenant_quota, channel_quota, cap, copies))
    if selective:
        halvings, known = fewest_halvings(auction, minimums, deadline.part(1 / 2))
        meet = partial(winners_above, auction, deadline, known=known.accepted)
        outcome = meet_floors(market, minimums, meet, halvings)
        return settle(market, auction, outcome, sure and known.optimal)
    trying, failed = deadline.part(0.7), -1

    def attempt(floors: Floats) -> Outcome | None:
        """Solve, unless halving let in no new bid. Floors that take too long count as unmet."""
        nonlocal sure, failed
        if not floors.any():
            return winners_above(auction, deadline, floors)
        if (bids := (auction.value >= floors[auction.bidder]).sum()) == failed:
            return None
        try:
            trying.check()
            failed = bids
            return winners_above(auction, trying, floors)
        except TimeoutError:
            sure = False
            return None

    outcome = meet_floors(market, minimums, attempt)
    return settle(market, auction, outcome, sure)


def winners_above(
    auction: Auction, deadline: Deadline, floors: Floats, known: Ints | None = None
) -> Outcome | None:
    """Solve the auction in which each tenant must win a bid at or above its floor.

    A tenant wins one bid at most, so a floor only strikes out bids. It is tested before the
    values are rounded for the solver.
    """
    enough = np.flatnonzero(auction.value >= floors[auction.bidder])
    known = None if known is None else np.searchsorted(enough, known)
    outcome = winners(replace(auction.only(enough), required=floors > 0), deadline, known)
    return outcome and outcome._replace(accepted=enough[outcome.accepted])


def fewest_halvings(auction: Auction, floors: Floats, deadline: Deadline) -> tuple[Ints, Outcome]:
    """Find how often to halve each floor so that all can hold, with the fewest halvings in all.

    This is an auction too. A bid scores the number of its tenant's successive floors that it meets.
    Its outcome, which meets the lowered floors, is returned too.
    """
    ladder = halved(floors[:, None], np.arange(MAX_HALVINGS))
    score = (auction.value[:, None] >= ladder[auction.bidder]).sum(axis=1)
    useful = np.flatnonzero((score > 0) & (floors[auction.bidder] > 0))
    scored = replace(auction, value=score.astype(float)).only(useful)
    outcome = winners(scored, deadline)
    assert outcome is not None
    halvings = np.full(len(floors), MAX_HALVINGS)
    halvings[scored.bidder[outcome.accepted]] -= score[useful][outcome.accepted]
    return halvings, outcome._replace(accepted=useful[outcome.accepted])


def collect_bids(
    market: Market, deadline: Deadline, quotas: tuple[int, int, int, int]
) -> tuple[Auction, bool]:
    """Take the bids in random order, so that the seed settles ties. Say whether all are in."""
    matching, closing = deadline.part(0.3, plus=GRACE / 2), deadline.part(0.8, plus=GRACE)
    shortlists = preallocate(market, *quotas, deadline=matching)
    matched = not matching.passed
    auction = place_bids(market, shortlists, deadline=closing)
    pairs = ((tenant, channel) for tenant, held in enumerate(shortlists) for channel in held)
    market.log("bids", pairs, count=len(auction.value), auction=auction)
    return auction.only(market.rng.permutation(len(auction.value))), matched and not closing.passed


def settle(market: Market, auction: Auction, outcome: Outcome, sure: bool) -> None:
    """Hand each winner its bundle."""
    market.report["optimal"] = sure and outcome.optimal
    for bid in sorted(outcome.accepted, key=lambda bid: auction.bidder[bid]):
        pairs = [(auction.bidder[bid], c) for c in sorted(auction.items[bid]) if c != NO_ITEM]
        market.award(pairs, "win", value=float(auction.value[bid]))
