"""Bundle generation's claims, with the helps that usually hide a false one taken away."""

import numpy as np
import pytest

import alloclib as al
from alloclib.allocators.exact import search
from alloclib.allocators.exact.generation import generate_bundles
from alloclib.allocators.exact.goals import TOTAL
from alloclib.mechanisms import cpsat
from alloclib.support.deadline import NEVER


@pytest.fixture
def no_swaps(monkeypatch):
    monkeypatch.setattr(search, "improve", lambda *_: None)


def claims(floors, context):
    """Check each bound and each proof against listing. Count the proofs and the wrong answers."""
    proven = short = 0
    for seed in range(floors):
        floor = al.random_scenario(seed, "III", "published", tenants=5, stations=6)
        best = al.allocate(floor, "OPT", context).total
        result = al.allocate(floor, generate_bundles, context, goal=TOTAL, deadline=NEVER)
        is_short = result.total < best * (1 - 1e-6)
        assert result.bound >= best * (1 - 1e-9), seed
        assert not (result.optimal and is_short), seed
        proven += result.optimal
        short += is_short
    return proven, short


@pytest.mark.parametrize("context", ["capacity", "utility"])
@pytest.mark.slow
def test_a_narrow_search_proves_only_what_is_true(context, no_swaps, monkeypatch):
    monkeypatch.setattr(search, "_WIDTHS", (4,))
    monkeypatch.setattr(search, "_WIDEST", 16)
    proven, short = claims(30, context)
    assert proven and short


@pytest.mark.parametrize("context", ["capacity", "utility"])
@pytest.mark.slow
def test_a_solver_cut_short_proves_nothing_more(context, no_swaps, monkeypatch):
    monkeypatch.setattr(cpsat, "run_solver", lambda *_: (None, False))
    proven, short = claims(20, context)
    assert proven and short


@pytest.mark.parametrize("rival", ["WS", "FECA"])
def test_serve_starts_from_a_rival_that_serves_more(rival, no_swaps, monkeypatch):
    monkeypatch.setattr(search.Search, "run", lambda *_: None)
    monkeypatch.setattr("alloclib.allocators.exact.can_list", lambda _: False)
    alone_best = 0
    for seed in range(60):
        floor = al.random_scenario(seed, "II", "published", stations=6)
        if rival == "WS":  # with no bids, FECA is no help
            monkeypatch.setattr("alloclib.allocators.bidding.MAX_BIDS", 0)
        start = al.allocate(floor, "WS", seed=seed, first_pick="best")
        theirs = al.allocate(floor, rival, seed=seed)
        served = al.allocate(floor, "SERVE", seed=seed, time_limit=1e9)
        assert served.outages <= theirs.outages, seed
        if theirs.outages < start.outages and np.array_equal(served.counts, theirs.counts):
            alone_best += 1
    assert alone_best
