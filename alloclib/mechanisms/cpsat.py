"""An auction as a CP-SAT model: one Boolean per bid."""

from typing import Any

import numpy as np

from alloclib.mechanisms.bids import Auction
from alloclib.mechanisms.solver import run_solver
from alloclib.support.checks import Ints
from alloclib.support.deadline import Deadline


def build_model(auction: Auction) -> tuple[Any, list[Any]]:
    """Return the winner determination model, and the variables that say which bids win."""
    from ortools.sat.python.cp_model import CpModel, LinearExpr

    model = CpModel()
    wins = [model.new_bool_var("") for _ in auction.value]

    # No item is sold more often than it exists.
    for (bids, copies), supply in zip(auction.bids_by_item(), auction.supply.tolist(), strict=True):
        rivals = [wins[bid] for bid in bids]
        if supply == 1 and set(copies) == {1}:
            model.add_at_most_one(rivals)
        elif sum(copies) > supply:
            model.add(LinearExpr.weighted_sum(rivals, copies) <= supply)

    # A bidder wins one bid at most, and exactly one if it must be served.
    for bids, required in zip(auction.bids_by_bidder(), auction.required, strict=True):
        own = [wins[bid] for bid in bids]
        if required:
            model.add_exactly_one(own)
        else:
            model.add_at_most_one(own)

    model.maximize(LinearExpr.weighted_sum(wins, as_integers(auction).tolist()))
    return model, wins


def as_integers(auction: Auction) -> Ints:
    """Scale the values, since CP-SAT takes integers: the largest to 2**44, if their sum fits."""
    largest = auction.value.max()
    top = largest if auction.whole else min(2**44, 2**61 // len(auction.value))
    return np.asarray(np.rint(auction.value / largest * top), dtype=np.int64)


def solve(auction: Auction, hint: Ints | None, deadline: Deadline) -> tuple[Ints | None, bool]:
    """Give all of an auction's bids to CP-SAT, with ``hint`` as an outcome to beat.

    Returns the accepted bids, or ``None`` if none were found, and whether that is proven.
    """
    if deadline.passed:
        return hint, False
    model, wins = build_model(auction)
    if hint is None:
        return run_solver(model, wins, deadline)
    hinted = set(hint.tolist())
    for bid, win in enumerate(wins):
        model.add_hint(win, bid in hinted)
    accepted, proven = run_solver(model, wins, deadline)
    worth = as_integers(auction)
    if accepted is None or worth[accepted].sum() < worth[hint].sum():
        return hint, False  # whatever the solver claims, a known outcome refutes it
    return accepted, proven
