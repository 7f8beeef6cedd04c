"""FECA's rule: halve the tenants' guarantees until an allocation can meet them."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from alloclib.allocators.market import Market
from alloclib.support.checks import Floats, Ints

T = TypeVar("T")

MAX_HALVINGS = 40
"""A guarantee that has been halved this often is zero."""


def meet_guarantees(
    market: Market, wanted: Floats, attempt: Callable[[Floats], T | None], halvings: Ints | int = 0
) -> T:
    """Halve every guarantee until ``attempt`` finds an outcome, and report those that held."""
    halvings = np.where(wanted > 0, halvings, 0)
    while True:
        guarantees = halved(wanted, halvings)
        outcome = attempt(guarantees)
        if outcome is not None:
            market.log("feasible", floors=guarantees)
            market.report.update(floors=guarantees, halvings=halvings)
            return outcome
        market.log("infeasible", floors=guarantees)
        halvings = np.where(guarantees > 0, halvings + 1, halvings)


def halved(guarantees: Floats, halvings: Ints) -> Floats:
    """Return the guarantees after so many halvings each."""
    return np.where(halvings < MAX_HALVINGS, guarantees / 2.0**halvings, 0.0)
