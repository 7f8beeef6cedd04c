import itertools

import numpy as np
import pytest
from hypothesis import given
from oracles import contexts, floors, seeds

import alloclib as al
from alloclib.allocators.exact.swaps import deal
from alloclib.study.summary import stored
from alloclib.support.deadline import NEVER


def total(floor, context, owners):
    return al.Allocation(scenario=floor, method="", context=context, owners=owners).total


def neighbours(floor, owners):
    for channel, tenant in itertools.product(range(len(owners)), range(floor.tenants)):
        yield [*owners[:channel], tenant, *owners[channel + 1 :]]
    for a, b in itertools.combinations(range(len(owners)), 2):
        swapped = list(owners)
        swapped[a], swapped[b] = owners[b], owners[a]
        yield swapped


def erratic(floor, tenants, counts):
    """A connectivity function with no pattern, under which another channel may do harm."""
    return 10 * np.sin(counts @ np.arange(1.0, floor.stations + 1) ** 2 + tenants) ** 2


@pytest.mark.parametrize("connectivity", [None, erratic])
@given(floor=floors(4, 4), context=contexts, seed=seeds)
def test_each_step_from_ws_is_the_best_and_none_is_left(connectivity, floor, context, seed):
    floor = floor.replace(connectivity=connectivity)
    result = al.allocate(floor, "SWAP", context, seed, record=True)
    states = [step.owners for step in result.steps[len(result.owners) - 1 :]]
    assert states[0] == tuple(al.allocate(floor, "WS", context, seed, first_pick="best").owners)
    for before, after in itertools.pairwise([*states, states[-1]]):
        best = max(total(floor, context, owners) for owners in neighbours(floor, before))
        assert total(floor, context, after) == pytest.approx(best, rel=1e-9, abs=0)


def test_its_mean_is_above_cas_in_every_case_preset_and_context():
    totals = stored("optimum").query("metric == 'total'")
    means = totals.pivot_table("mean", ["preset", "case", "context"], "method")
    assert (means["SWAP"] > means["CA"]).tolist() == [True] * 12


def test_a_channel_can_be_taken_back_only_from_a_holder():
    market = al.Market(al.running_example(), "capacity")
    market.award([(0, 0), (0, 1)])
    market.gains(0)
    market.take_back(1)
    assert (market.free_channels, market.values[0]) == ([1, 2, 3, 4], market.single_values[0, 0])
    for channel in (1, 5, -1):
        with pytest.raises(ValueError, match=f"nobody holds channel {channel}"):
            market.take_back(channel)


def test_a_weak_tenant_soaks_up_channels_only_to_be_served():
    floor = al.random_scenario(3, tenants=12, stations=40)
    floor = floor.replace(tenant_xy=[(50, 900), *floor.tenant_xy[1:]], min_mbps=1e-3)
    floor = floor.replace(min_mbps=[floor.capacity(0, floor.channels) * 0.75, *[0.1] * 11])
    steps = al.allocate(floor, "SWAP", record=True).steps
    dealt = [step for step in steps if step.event == "give"][-1].owners
    assert dealt.count(0) == 24 < al.allocate(floor, "WS").counts[0].sum()
    start = al.Market(floor)
    deal(start, NEVER, needs=1e-40)
    assert start.values.all() and start.counts[0].sum() > 24
