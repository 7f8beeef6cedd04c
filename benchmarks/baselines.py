"""The straightforward ways of doing things, which the library is measured against."""

import math

import numpy as np
from ortools.sat.python import cp_model
from scipy.optimize import LinearConstraint, brentq, milp

from alloclib.mechanisms.bids import Auction
from alloclib.support.checks import Floats


def plain_cp_sat(auction: Auction) -> float:
    """Return the optimum found with one Boolean per bid and CP-SAT's default parameters."""
    model = cp_model.CpModel()
    accepted = [model.new_bool_var("") for _ in auction.value]
    for column in auction.counts().T:
        model.add_at_most_one(accepted[bid] for bid in np.flatnonzero(column))
    for bidder in range(len(auction.required)):
        own = np.flatnonzero(auction.bidder == bidder)
        model.add_at_most_one(accepted[bid] for bid in own)
    worth = np.rint(auction.value / auction.value.max() * 1e9).astype(int).tolist()
    model.maximize(cp_model.LinearExpr.weighted_sum(accepted, worth))
    solver = cp_model.CpSolver()
    if solver.solve(model) != cp_model.OPTIMAL:
        raise RuntimeError("plain CP-SAT found no optimum")
    return float(auction.value @ [solver.value(x) for x in accepted])


def highs_optimum(auction: Auction, floors: Floats) -> float:
    """Return the optimum with a floor under each bidder, from another solver: SciPy's HiGHS."""
    own = auction.bidder == np.arange(len(floors))[:, None]
    constraints = [
        LinearConstraint(auction.counts().T, ub=1),
        LinearConstraint(own, ub=1),
        LinearConstraint(own & (auction.value >= floors[:, None]), lb=floors > 0),
    ]
    cost = -1e6 * auction.value / auction.value.max()
    found = milp(cost, integrality=1, constraints=constraints, options={"mip_rel_gap": 0})
    return float(auction.value @ found.x.round())


def brentq_capacity(sir: Floats, k_factor: Floats) -> float:
    """Return one bundle's capacity at the paper's bandwidth and ε, by Brent's method."""

    def excess(log_t: float) -> float:
        t = math.exp(log_t)
        return float(np.sum(np.log(t / (t + sir)) - k_factor * sir / (t + sir))) - math.log(1e-9)

    return 20 * math.log1p(math.exp(brentq(excess, -60, 20))) / math.log(2)
