"""Running CP-SAT: its settings, its time limit, and Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from alloclib.support.checks import Ints
from alloclib.support.deadline import WAKE, Deadline

_LARGE = 400  # variables, above which CP-SAT's presolve and cuts repay their cost


def run_solver(model: Any, variables: list[Any], deadline: Deadline) -> tuple[Ints | None, bool]:
    """Return which variables are true, or ``None`` for no solution, and whether that is proven."""
    from ortools.sat.python import cp_model

    large = len(variables) >= _LARGE
    solver = cp_model.CpSolver()
    _tune(solver.parameters, large)
    solver.parameters.max_time_in_seconds = deadline.left
    status = _interruptibly(solver, model) if large else solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        chosen = np.flatnonzero([solver.boolean_value(variable) for variable in variables])
        return chosen, status == cp_model.OPTIMAL
    if status == cp_model.INFEASIBLE:
        return None, True
    if status == cp_model.UNKNOWN and deadline.limited:
        return None, False
    raise RuntimeError(f"CP-SAT stopped with status {solver.status_name(status)}")


def _tune(settings: Any, large: bool) -> None:
    """Lean on the linear relaxation, which is tight for auctions, and on little else."""
    settings.num_workers = 1  # several workers race, so ties would fall differently each run
    settings.catch_sigint_signal = False
    settings.linearization_level = 2
    settings.add_lp_constraints_lazily = False
    settings.cp_model_probing_level = 0
    settings.symmetry_level = 0
    if not large:
        settings.cp_model_presolve = False
        settings.use_sat_inprocessing = False
        settings.cut_level = 0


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
