"""Prices for an auction's items, and the bound that they put on what it can earn."""

from typing import Any, NamedTuple

import numpy as np

from alloclib.mechanisms.bids import Auction
from alloclib.support.checks import Floats
from alloclib.support.deadline import NEVER, Deadline


class Relaxation(NamedTuple):
    """The linear relaxation's item prices, and the share of each bid that it accepts."""

    prices: Floats
    shares: Floats


def relax(auction: Auction, deadline: Deadline = NEVER) -> Relaxation | None:
    """Solve the auction with bids that may be accepted in part. ``None`` if that is infeasible."""
    from ortools.linear_solver import linear_solver_pb2 as lp
    from ortools.linear_solver import pywraplp

    unpriced = Relaxation(np.zeros(len(auction.supply)), np.zeros(len(auction.value)))
    if deadline.passed:  # any prices give a valid bound, if a weak one
        return unpriced
    scale = auction.value.max()
    request = lp.MPModelRequest()
    _write_model(request.model, auction, scale)
    request.solver_type = request.GLOP_LINEAR_PROGRAMMING
    request.solver_specific_parameters = "use_preprocessing:false use_scaling:false"
    if deadline.limited:
        request.solver_time_limit_seconds = max(deadline.left, 1e-3)  # 0 would mean no limit
    response = lp.MPSolutionResponse()
    pywraplp.Solver.SolveWithProto(request, response)
    if response.status == lp.MPSOLVER_INFEASIBLE:
        return None
    if response.status != lp.MPSOLVER_OPTIMAL:
        return unpriced
    prices = np.maximum(response.dual_value[: len(auction.supply)], 0) * scale
    return Relaxation(prices, np.array(response.variable_value))


def _write_model(model: Any, auction: Auction, scale: float) -> None:
    """Put the items' limits first, so that the first dual values are their prices."""
    model.maximize = True
    add_variable, add_limit = model.variable.add, model.constraint.add
    for worth in (auction.value / scale).tolist():
        add_variable(lower_bound=0, objective_coefficient=worth)
    for (bids, copies), supply in zip(auction.bids_by_item(), auction.supply.tolist(), strict=True):
        add_limit(var_index=bids, coefficient=copies, upper_bound=supply)
    for bids, required in zip(auction.bids_by_bidder(), auction.required, strict=True):
        least = 1 if required else -np.inf
        add_limit(var_index=bids, coefficient=[1] * len(bids), lower_bound=least, upper_bound=1)


def best_surplus(auction: Auction, prices: Floats) -> Floats:
    """Return each bidder's greatest value less price. One that need not win can have 0."""
    best = np.where(auction.required, -np.inf, 0.0)
    np.maximum.at(best, auction.bidder, auction.value - auction.cost(prices))
    return best


def regrets(auction: Auction, prices: Floats) -> tuple[float, Floats]:
    """Return a bound on the total, and each bid's regret.

    No outcome earns more than the price of the whole supply plus every bidder's best surplus.
    A bid's regret, or reduced cost, is how far its surplus falls short of its bidder's best.
    An outcome earns at most the bound less the regrets of its bids.
    """
    best = best_surplus(auction, prices)
    bound = (prices * auction.supply).sum() + best.sum()
    surplus = auction.value - auction.cost(prices)
    return float(bound), best[auction.bidder] - surplus
