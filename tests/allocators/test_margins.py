"""Among equal answers, the stronger link."""

import itertools
from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracles import contexts, floors, line_floor, seeds

import alloclib as al
from alloclib.allocators.margins import with_raised_margins
from alloclib.support.deadline import Deadline


@given(floors(5, 6), st.sampled_from(["R", "GS", "CA", "FECA", "SWAP"]), contexts, seeds)
def test_values_stay_margins_rise_and_no_such_exchange_is_left(floor, method, context, seed):
    floor = floor.replace(interference_dbm=-70)  # rich enough for utilities of 1
    before = al.allocate(floor, method, context, seed)
    after = al.allocate(floor, method, context, seed, raise_margins=True)
    assert after.values.tolist() == before.values.tolist()
    assert after.counts.sum(axis=1).tolist() == before.counts.sum(axis=1).tolist()
    assert (after.margin_db >= before.margin_db - 1e-8).all()
    movable = np.flatnonzero((after.owners < 0) | (after.utility[after.owners] == 1))
    for pair in itertools.combinations(movable, 2):
        owners = after.owners.copy()
        owners[list(pair)] = owners[list(pair[::-1])]
        other = replace(after, owners=owners)
        if other.values.tolist() == after.values.tolist():
            change = other.capacity_mbps - after.capacity_mbps
            assert change.min() < 0 or change.max() < 1e-6


def test_an_unused_strong_station_is_taken_up_only_on_request():
    floor = line_floor([0], [30, 20, 5, 10], 1, max_mbps=1)

    def chosen(**options):
        return {al.allocate(floor, "CA", seed=s, **options).counts.argmax() for s in range(20)}

    assert chosen() == {0, 1, 2, 3}
    assert chosen(raise_margins=True) == {2}


def chain():
    """T2 would leave S2 for the unused S3, and only then can T1 leave S1 for S2."""
    floor = line_floor([0, 1], [0, 1, 2], 1, max_mbps=1)
    floor = floor.replace(link_rx_dbm=[[-40, -30, -50], [-50, -40, -30]])
    return al.Allocation(scenario=floor, method="", context="utility", owners=np.array([0, 1, -1]))


def test_a_freed_channel_is_offered_to_a_tenant_that_was_asked_before():
    assert with_raised_margins(chain()).owners.tolist() == [-1, 0, 1]


def test_the_exchanges_stop_at_a_deadline(clock):
    deadline = Deadline(1)
    clock.now = 2
    assert with_raised_margins(chain(), deadline).owners.tolist() == [0, 1, -1]
