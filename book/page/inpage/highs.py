"""HiGHS in place of OR-Tools, which has no build for a browser. This is the only seam."""

import json
from typing import Any

import host
import numpy as np

from alloclib.mechanisms import cpsat, relaxation, winners
from alloclib.mechanisms.bids import Auction
from alloclib.mechanisms.relaxation import Relaxation
from alloclib.support.checks import Ints
from alloclib.support.deadline import NEVER, Deadline

_OPTIMAL, _INFEASIBLE, _OUT_OF_TIME = 7, (8, 9), 13  # HiGHS's statuses of a model
_FEASIBLE = 2  # and of a solution
_MAXIMISE, _UNBOUNDED = -1, 1e30
_LARGEST = 1e6  # bid, so that HiGHS's tolerance of 1e-7 resolves 13 digits, as CP-SAT's integers do
_SETTINGS = {"output_flag": False, "presolve": "off", "mip_rel_gap": 0, "mip_abs_gap": 0}


def plug_in() -> None:
    """Replace the two functions that call OR-Tools."""
    relaxation.relax = winners.relax = relax  # type: ignore[attr-defined]
    cpsat.solve = solve


def relax(auction: Auction, deadline: Deadline = NEVER) -> Relaxation | None:
    """Do as ``relaxation.relax``."""
    unpriced = Relaxation(np.zeros(len(auction.supply)), np.zeros(len(auction.value)))
    if deadline.passed:
        return unpriced
    found = _run(_program(auction), deadline)
    if found["status"] in _INFEASIBLE:
        return None
    if found["status"] != _OPTIMAL:
        return unpriced
    prices = np.maximum(found["duals"][: len(auction.supply)], 0) * auction.value.max() / _LARGEST
    return Relaxation(prices, np.array(found["values"]))


def solve(auction: Auction, hint: Ints | None, deadline: Deadline) -> tuple[Ints | None, bool]:
    """Do as ``cpsat.solve``."""
    if deadline.passed:
        return hint, False
    bids = np.arange(len(auction.value))
    start = None if hint is None else np.isin(bids, hint).astype(int).tolist()
    found = _run(_program(auction) | {"integrality": [1] * len(bids)}, deadline, start)
    if found["status"] not in (_OPTIMAL, *_INFEASIBLE, _OUT_OF_TIME):
        raise RuntimeError(f"HiGHS stopped with status {found['status']}")
    proven = found["status"] != _OUT_OF_TIME
    if found["solution"] != _FEASIBLE:
        return hint, proven and hint is None
    accepted = bids[np.array(found["values"]) > 0.5]
    if hint is not None and auction.value[hint].sum() > auction.value[accepted].sum():
        return hint, proven  # the two differ by less than HiGHS resolves, unless time ran out
    return accepted, proven


def _program(auction: Auction) -> dict[str, Any]:
    """Write an auction as a linear program: a column a bid, and a row an item and then a bidder."""
    rows = auction.bids_by_item() + [(bids, [1] * len(bids)) for bids in auction.bids_by_bidder()]
    columns = len(auction.value)
    shape = {"numRows": len(rows), "numCols": columns}
    matrix = {
        "format": "csr",
        "starts": np.cumsum([0, *(len(bids) for bids, _ in rows)]).tolist(),
        "indices": [bid for bids, _ in rows for bid in bids],
        "values": [copy for _, copies in rows for copy in copies],
    }
    least = np.where(auction.required, 1, -_UNBOUNDED).tolist()
    return shape | {
        "sense": _MAXIMISE,
        "colCost": (auction.value / auction.value.max() * _LARGEST).tolist(),
        "colLower": [0] * columns,
        "colUpper": [_UNBOUNDED] * columns,  # a limit here would take the items' prices for itself
        "rowLower": [-_UNBOUNDED] * len(auction.supply) + least,
        "rowUpper": auction.supply.tolist() + [1] * len(least),
        "matrix": shape | matrix,
    }


def _run(program: dict[str, Any], deadline: Deadline, start: list[int] | None = None) -> Any:
    limit = {"time_limit": max(deadline.left, 1e-3)} if deadline.limited else {}
    question = {"program": program, "options": _SETTINGS | limit, "start": start}
    return json.loads(host.solve(json.dumps(question)))
