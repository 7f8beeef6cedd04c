import itertools

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from oracles import CONTEXTS, all_values, contexts, floors, line_floor, seeds

import alloclib as al
from alloclib.allocators.exact.generation import generate_bundles
from alloclib.allocators.exact.goals import PRODUCT, SERVICE, TOTAL
from alloclib.allocators.exact.pricing import demand
from alloclib.support.deadline import Deadline

LARGE = al.random_scenario(1, "II", tenants=60, stations=80, size=(316, 158))
GOALS = {"OPT": TOTAL, "SERVE": SERVICE, "NASH": PRODUCT}


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


@given(floors(4, 3), contexts, seeds)
def test_exact_methods_agree_with_brute_force(floor, context, seed):
    values = all_values(floor, context)
    opt, nash, maxmin = (al.allocate(floor, m, context, seed) for m in ("OPT", "NASH", "MAXMIN"))
    assert opt.total == opt.bound == close(values.sum(axis=1).max())

    served = (values > 0).sum(axis=1)
    products = np.where(values > 0, values, 1).prod(axis=1)
    assert (nash.values > 0).sum() == served.max()
    assert nash.values[nash.values > 0].prod() == close(products[served == served.max()].max())
    assert nash.bound == close(values.prod(axis=1).max())

    minimums = values.min(axis=1)
    assert maxmin.minimum == maxmin.bound == close(minimums.max())
    assert maxmin.total == close(values[minimums >= minimums.max() * (1 - 1e-12)].sum(axis=1).max())
    assert opt.optimal and nash.optimal and maxmin.optimal


@given(floors(3, 3), contexts)
def test_opt_with_floors_is_feca_without_preallocation(floor, context):
    result = al.allocate(floor, "OPT", context, floors=True)
    feca = al.allocate(floor, "FECA", context, tenant_quota=8, channel_quota=8)
    np.testing.assert_array_equal(result.floors, feca.floors)
    assert result.total == close(feca.total)


@given(floors(4, 3), contexts, seeds)
def test_serve_agrees_with_brute_force(floor, context, seed):
    totals = all_values(floor, context).sum(axis=1)
    outages = (all_values(floor, "capacity") < floor.min_mbps).sum(axis=1)
    result = al.allocate(floor, "SERVE", context, seed)
    assert result.outages == outages.min()
    assert result.total == result.bound == close(totals[outages == outages.min()].max())


def test_one_hopeless_tenant_costs_serve_nothing():
    floor = line_floor([5, 40, 5000], [0], 2, min_mbps=1, max_mbps=500)
    assert [al.allocate(floor, m, "capacity").outages for m in ("FECA", "SERVE")] == [2, 1]


@settings(max_examples=20)
@given(floors(6, 8), contexts)
def test_none_of_the_eleven_beats_an_exact_method(floor, context):
    results = [al.allocate(floor, method, context) for method in al.PAPER_METHODS]
    for method, metric in {"OPT": "total", "NASH": "fairness", "MAXMIN": "minimum"}.items():
        best = getattr(al.allocate(floor, method, context), metric)
        assert max(getattr(result, metric) for result in results) <= best * (1 + 1e-9)
    assert al.allocate(floor, "SERVE", context).outages <= min(r.outages for r in results)


@settings(max_examples=150)
@given(floors(2, 7), contexts, seeds, st.sampled_from([1, 3, 10_000]), st.floats(-0.3, 0.6))
def test_pricing_misses_no_better_bundle(floor, context, seed, width, ambition):
    market, rng = al.Market(floor, context), np.random.default_rng(seed)
    bundles = np.array(list(itertools.product(*(range(n + 1) for n in floor.channels))))
    values = market.value(0, bundles)
    prices = rng.random(floor.stations).round(1) * values.max() / rng.choice([3, 10, 30])
    best = (values - bundles @ prices)[values > 0].max(initial=-np.inf)
    target = ambition * values.max()
    found = demand(market, TOTAL.score(market, 0), 0, prices, target, width)
    assert found.surplus.max(initial=found.missed) >= best - 1e-12
    if width > 3 and best > target:
        assert found.surplus[0] == pytest.approx(best)
        assert found.missed == target


def generated(floor, goal, context, seconds=1e9):
    return al.allocate(floor, generate_bundles, context, goal=goal, deadline=Deadline(seconds))


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize("preset", al.PRESETS)
@pytest.mark.parametrize("share", [0, 0.25, 0.5, 0.75])
@pytest.mark.parametrize("method", GOALS)
@pytest.mark.slow
def test_generated_bundles_reach_the_dynamic_programmes_optimum(method, share, preset, context):
    floor, metric = al.random_scenario(7, preset=preset, blocked_share=share), GOALS[method].metric
    best, result = al.allocate(floor, method, context), generated(floor, GOALS[method], context)
    assert result.optimal
    assert getattr(result, metric) == pytest.approx(best.bound, rel=1e-6)
    assert result.bound == pytest.approx(best.bound, rel=1e-5, abs=1e-100)
    assert method != "SERVE" or result.outages == best.outages


@settings(max_examples=90, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(floors(7, 8), contexts, st.sampled_from(list(GOALS)), st.sampled_from([5, 40, 100, 400]))
def test_the_bound_holds_wherever_time_runs_out(clock, floor, context, method, ticks):
    clock.tick, goal = 1e4, GOALS[method]
    best, result = al.allocate(floor, method, context), generated(floor, goal, context, ticks * 1e4)
    assert result.bound >= best.bound * (1 - 1e-8)
    if result.optimal:
        assert getattr(result, goal.metric) == pytest.approx(best.bound, rel=1e-6)


@pytest.mark.parametrize("method", GOALS)
@pytest.mark.slow
def test_on_a_large_floor_more_time_narrows_the_gap_and_swaps_are_beaten(method, clock):
    floor, clock.tick = al.random_scenario(1, "II", tenants=24, stations=32, size=(200, 100)), 1e4
    metric, swapped = GOALS[method].metric, al.allocate(floor, "SWAP")
    short, long = (al.allocate(floor, method, time_limit=ticks * 1e4) for ticks in (10, 1200))
    assert not short.optimal
    assert getattr(short, metric) < getattr(swapped, metric) < getattr(long, metric)
    assert getattr(long, metric) * 1.05 > long.bound < short.bound


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_serve_has_no_more_outages_than_ws_or_feca_on_a_large_floor(seed, clock):
    floor = al.random_scenario(seed, "III", "published", tenants=20, stations=16, size=(200, 100))
    clock.tick = 1e4
    result = al.allocate(floor, "SERVE", seed=seed, time_limit=1500e4)
    assert (
        0 < result.outages <= min(al.allocate(floor, m, seed=seed).outages for m in ("WS", "FECA"))
    )
    assert result.bound < 0.7 * floor.tenants


def test_a_large_floor_with_the_users_function_gets_swaps_and_no_bound():
    floor = LARGE.replace(connectivity=lambda _, tenants, counts: LARGE.capacity(tenants, counts))
    result = al.allocate(floor, "OPT", time_limit=1e9)
    assert (result.total, result.bound) == (al.allocate(LARGE, "SWAP").total, None)
    assert result.optimal is False


@pytest.mark.parametrize(("method", "options"), [("MAXMIN", {}), ("OPT", {"floors": True})])
def test_what_cannot_be_done_is_refused_with_an_alternative(method, options):
    with pytest.raises(al.UnsupportedError, match="Use SERVE.*FECA"):
        al.allocate(LARGE, method, **options)
