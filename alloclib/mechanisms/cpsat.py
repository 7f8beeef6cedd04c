"""An auction as a CP-SAT model: one Boolean per bid."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from alloclib.checks import Ints
from alloclib.deadline import WAKE, Deadline
from alloclib.mechanisms.bids import Auction

_LARGE = 400  # bids, above which CP-SAT's presolve and cuts repay their cost


def solve(auction: Auction, hint: Ints | None, deadline: Deadline) -> tuple[Ints | None, bool]:
    """Give all of an auction's bids to CP-SAT, with ``hint`` as an outcome to beat.

    Returns the accepted bids, or ``None`` if none were found, and whether that is proven.
    """
    from ortools.sat.python import cp_model

    if deadline.passed:
        return hint, False
    model, weighted_sum = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    wins = [model.new_bool_var("") for _ in auction.value]
    for bids, copies, least, most in auction.rows():
        rivals = [wins[bid] for bid in bids]
        if least:
            model.add_exactly_one(rivals)
        elif sum(copies) > most == max(copies, default=0) == 1:
            model.add_at_most_one(rivals)
        elif sum(copies) > most:
            model.add_linear_constraint(weighted_sum(rivals, copies), 0, most)
    # CP-SAT takes integers. The largest bid maps to 2**44, or less if their sum needs it.
    top = auction.value.max() if auction.whole else min(2**44, 2**61 // len(wins))
    worth = np.rint(auction.value / auction.value.max() * top).astype(int)
    model.maximize(weighted_sum(wins, worth.tolist()))
    if hint is not None:
        for win, chosen in zip(wins, np.bincount(hint, minlength=len(wins)).tolist(), strict=True):
            model.add_hint(win, chosen)

    solver = _solver(len(wins), deadline)
    status = solver.solve(model) if len(wins) < _LARGE else _interruptibly(solver, model)
    accepted = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        accepted = np.flatnonzero([solver.boolean_value(win) for win in wins])
    elif status != cp_model.INFEASIBLE and not (status == cp_model.UNKNOWN and deadline.limited):
        raise RuntimeError(f"CP-SAT stopped with status {solver.status_name(status)}")
    if hint is not None and (accepted is None or worth[hint].sum() > worth[accepted].sum()):
        return hint, False  # whatever the solver claims, a known outcome refutes it
    return accepted, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def _solver(bids: int, deadline: Deadline) -> Any:
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1  # several workers race, so ties would fall differently each run
    settings.catch_sigint_signal = False
    settings.linearization_level = 2
    settings.add_lp_constraints_lazily = False
    settings.cp_model_probing_level = settings.symmetry_level = 0
    if bids < _LARGE:
        settings.cp_model_presolve = settings.use_sat_inprocessing = False
        settings.cut_level = 0
    settings.max_time_in_seconds = deadline.left
    return solver


def _interruptibly(solver: Any, model: Any) -> Any:
    """Solve in a thread. Python sees Ctrl-C only while its main thread is not inside the solver."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model)
        try:
            while not running.done():
                wait([running], WAKE)
            return running.result()
        finally:
            solver.stop_search()
