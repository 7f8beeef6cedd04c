import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import CONTEXTS, all_values, contexts, floors, line_floor, seeds

import alloclib as al
from alloclib.allocators.bidding import bid_matrix, place_bids, preallocate
from benchmarks.baselines import highs_optimum

EVERYTHING = {"tenant_quota": 8, "channel_quota": 8}  # on a small floor, every bundle gets a bid


@given(floors(3, 3), contexts)
def test_ca_and_feca_agree_with_brute_force(floor, context):
    values = all_values(floor, context)
    ca = al.allocate(floor, "CA", context, **EVERYTHING)
    assert ca.total == pytest.approx(values.sum(axis=1).max(), rel=1e-9, abs=0)

    wanted = floor.min_mbps if context == "capacity" else np.full(floor.tenants, 1 / 3)
    ladder = [*(wanted / 2**n for n in range(40)), 0 * wanted]
    held = next(rung for rung in ladder if (values >= rung).all(axis=1).any())
    feca = al.allocate(floor, "FECA", context, **EVERYTHING)
    np.testing.assert_array_equal(feca.floors, held)
    best = values[(values >= held).all(axis=1)].sum(axis=1).max()
    assert feca.total == pytest.approx(best, rel=1e-9, abs=0)


@given(floors(3, 3), contexts)
def test_selective_relaxation_makes_the_fewest_halvings(floor, context):
    wanted = floor.min_mbps if context == "capacity" else 1 / 3
    needed = sum(all_values(floor, context) < wanted / 2**n for n in range(40))
    result = al.allocate(floor, "FECA", context, relax="blocking", **EVERYTHING)
    assert result.halvings.sum() == needed.sum(axis=1).min()
    assert (result.values >= result.floors).all()


def test_one_hopeless_tenant_costs_the_others_nothing_under_sfeca():
    floor = line_floor([5, 30, 5000], [0], 3)
    assert al.allocate(floor, "FECA").floors.tolist() == [0, 0, 0]
    assert al.allocate(floor, "SFECA").floors.tolist() == [1 / 3, 1 / 3, 0]


@given(floors(8, 8), contexts, seeds)
def test_fecas_reported_floors_hold(floor, context, seed):
    result = al.allocate(floor, "FECA", context, seed)
    assert result.optimal
    assert (result.values >= result.floors).all()
    assert result.total <= al.allocate(floor, "CA", context, seed).total * (1 + 1e-9)


def test_floors_are_tested_before_rounding():
    floor = line_floor([5, 30], [0], 2)
    exact = float(floor.capacity(1, [1]))
    at, above = (
        al.allocate(floor, "FECA", "capacity", floors=[1, least])
        for least in (exact, np.nextafter(exact, np.inf))
    )
    assert (at.halvings.tolist(), above.halvings.tolist()) == ([0, 0], [1, 1])


@pytest.mark.parametrize(("seed", "context"), list(itertools.product(range(5), CONTEXTS)))
def test_pruning_keeps_the_optimum_at_the_papers_size(seed, context):
    floor = al.random_scenario(seed, "II", "published")
    market = al.Market(floor, context)
    bids = place_bids(market, preallocate(market), prune=False)
    for method in ("CA", "FECA"):
        result = al.allocate(floor, method, context)
        least = np.zeros(6) if method == "CA" else result.floors
        assert result.total == pytest.approx(highs_optimum(bids, least), rel=1e-9)


@given(floors(6, 8), st.integers(0, 6), st.integers(0, 6))
def test_preallocation_keeps_its_quotas_and_drops_a_channel_only_when_full(floor, tenant, channel):
    shortlists = preallocate(al.Market(floor), tenant, channel)
    copies = np.bincount(sum(shortlists, []), minlength=floor.channels.sum())
    assert copies.max() <= max(channel, 2)
    assert all(len(set(held)) == len(held) <= 8 for held in shortlists)
    assert copies.all() or all(len(held) == 8 for held in shortlists)


def test_the_bid_matrix_has_the_papers_form():
    floor = line_floor([10, 20], [0], 3)
    matrix = bid_matrix(place_bids(al.Market(floor, "capacity"), [[0, 2], [1]], prune=False))
    one, two, other = floor.capacity([0, 0, 1], [[1], [2], [1]])
    expected = [[1, 0, 0, one, 1], [0, 0, 1, one, 1], [1, 0, 1, two, 1], [0, 1, 0, other, 2]]
    np.testing.assert_array_equal(matrix, expected)


@pytest.mark.parametrize("method", ["CA", "FECA", "SFECA"])
def test_zero_quotas_sell_nothing(method):
    assert not al.allocate(al.random_scenario(), method, tenant_quota=0, cap=0).counts.any()
