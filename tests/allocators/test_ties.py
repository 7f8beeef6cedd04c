"""The seed settles ties, and the last bit of a float does not."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import line_floor

import alloclib as al
from alloclib.support.rounding import rounded


def nudged(floor, seed):
    """Move every link by about its last bit, as another processor might."""
    noise = np.random.default_rng(seed).choice([-1e-14, 1e-14], floor.rx_dbm.shape)
    other = floor.replace(link_rx_dbm=floor.rx_dbm + noise)
    assert (other.single_mbps != floor.single_mbps).any()
    return other


def assert_same_owners(floor, method, context, seed):
    ours, theirs = (al.allocate(f, method, context, seed) for f in (floor, nudged(floor, seed)))
    assert ours.owners.tolist() == theirs.owners.tolist(), seed


@pytest.mark.parametrize("method", ["CA", "FECA", "SFECA", "SWAP"])
def test_last_bits_change_nothing_on_rich_floors(method):
    for seed in range(60):
        assert_same_owners(al.random_scenario(seed, "I", "published"), method, "utility", seed)


@pytest.mark.parametrize("context", ["capacity", "utility"])
@pytest.mark.parametrize("method", al.METHODS)
def test_last_bits_change_nothing_among_twins(method, context):
    floor = line_floor([-10, 10, -10, 10, 0], [-30, 30, -30, 30], 2)
    for seed in range(5):
        assert_same_owners(floor, method, context, seed)


@given(st.floats(-1e300, 1e300), st.floats(-1e300, 1e300))
def test_rounding_goes_up_by_little_and_keeps_the_order(a, b):
    assert a <= rounded(a) <= a + abs(a) * 2**-33
    assert rounded(min(a, b)) <= rounded(max(a, b))
    assert rounded(rounded(a)) == rounded(a)


def test_results_are_exact():
    floor = al.random_scenario(3, "II")
    result = al.allocate(floor, "FECA")
    mbps = al.outage_capacity(floor.sir, floor.k_factor, counts=result.counts)
    assert result.capacity_mbps.tolist() == mbps.tolist() != rounded(mbps).tolist()
    assert result.utility.tolist() == floor.value("utility", np.arange(6), mbps).tolist()


@pytest.mark.parametrize("distance", range(40, 50))
def test_a_minimum_that_is_met_exactly_is_met(distance):
    floor = line_floor([5, distance], [0], 3, max_mbps=500)
    floor = floor.replace(min_mbps=[0.1, floor.capacity(1, [1])])
    for method, options in ("FECA", {}), ("SFECA", {}), ("SERVE", {}), ("OPT", {"floors": True}):
        result = al.allocate(floor, method, "capacity", **options)
        assert (result.counts.tolist(), result.outages) == ([[2], [1]], 0), method
        assert result.halvings is None or not result.halvings.any()
    assert al.allocate(floor, "MRM", "capacity").counts.tolist() == [[2], [1]]


@pytest.mark.parametrize("method", ["FECA", "SFECA", "OPT"])
@pytest.mark.parametrize("distance", range(40, 45))
def test_a_guarantee_is_tested_to_its_last_bit(method, distance):
    floor = line_floor([5, distance], [0], 2)
    exact = al.allocate(floor, "WS").utility[1]
    at, above = (
        al.allocate(floor, method, floors=[0.01, least]).halvings[1]
        for least in (exact, np.nextafter(exact, 1))
    )
    assert (at, above) == (0, 1)
