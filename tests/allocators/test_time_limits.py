"""Time limits, on a clock that only the work itself moves."""

import tracemalloc

import numpy as np
import pytest

import alloclib as al
from alloclib.allocators import option_names, time_limited
from alloclib.allocators.exact.goals import TOTAL
from alloclib.allocators.exact.pricing import demand
from alloclib.mechanisms import winners
from alloclib.mechanisms.partition import best_partition
from alloclib.support.deadline import NEVER, Deadline

TIMED = [method for method in al.METHODS if "time_limit" in option_names(method)]
CROWDED = al.random_scenario(2, "III", "published", tenants=30, stations=24, size=(200, 100))


def test_the_methods_that_search_take_a_limit():
    assert TIMED == ["CA", "FECA", "SFECA", "OPT", "NASH", "SWAP", "SERVE"]
    assert [time_limited(m, 2) for m in ("swap", "WS", print)] == [{"time_limit": 2}, {}, {}]


@pytest.mark.parametrize("floor", [al.random_scenario(1, "II"), CROWDED], ids=["listed", "large"])
@pytest.mark.parametrize("method", TIMED)
def test_a_slow_connectivity_function_is_left_within_a_second(method, floor, clock):
    def slow(_, tenants, counts):
        clock.now += 0.004 * len(counts)
        return floor.capacity(tenants, counts)

    own = floor.replace(connectivity=slow)
    assert own.single_mbps.any()  # every method needs these first
    clock.now = 0
    result = al.allocate(own, method, time_limit=0.5)
    assert 0.5 <= clock.now < 1.5
    assert result.optimal is False
    assert result.counts.any()


def test_opt_with_a_guarantee_falls_back_on_feca(clock):
    clock.tick = 0.01
    result = al.allocate(al.random_scenario(1), "OPT", floors=True, time_limit=0.05)
    assert (result.optimal, result.bound) == (False, None)
    assert result.total > 0
    assert (result.values >= result.floors).all()


@pytest.mark.parametrize("method", ["FECA", "SFECA"])
def test_halving_stops_at_the_limit_and_the_guarantee_reported_holds(method, clock, monkeypatch):
    def slow_lp(auction, deadline):
        clock.now += min(1000, deadline.left)
        solved.append(deadline.left > 0)
        return relax(auction, deadline)

    solved, relax = [], winners.relax
    monkeypatch.setattr(winners, "relax", slow_lp)
    if method == "FECA":
        assert al.allocate(CROWDED, method, time_limit=1e9).optimal
        assert sum(solved) > 2
    solved.clear()
    result = al.allocate(CROWDED, method, time_limit=1500)
    assert sum(solved) <= 1
    assert result.optimal is False
    assert result.total > 0
    assert (result.values >= result.floors).all()


@pytest.mark.parametrize("method", TIMED)
def test_a_limit_that_is_not_reached_changes_nothing(method, clock):
    floor = al.random_scenario(4, "III", "published")
    limited = al.allocate(floor, method, time_limit=1e6)
    np.testing.assert_array_equal(limited.owners, al.allocate(floor, method).owners)
    assert limited.optimal is not False


def test_a_part_of_a_deadline_is_its_share_of_the_time_left(clock):
    whole = Deadline(100)
    clock.now = 20
    parts = [whole.part(), whole.part(0.25), whole.part(0.5, plus=3), NEVER.part(0.1)]
    assert [part.left for part in parts] == [80, 20, 43, np.inf]
    clock.now = 41
    assert [part.passed for part in parts] == [False, True, False, False]


@pytest.mark.parametrize("channels", [[1, 1, 100, 100], [100, 100, 1, 1], [100, 1, 100, 1]])
@pytest.mark.slow
def test_listing_takes_little_memory_in_any_order_of_the_stations(channels):
    floor = al.random_scenario(1, tenants=4, stations=4).replace(channels=channels)
    tracemalloc.start()
    try:
        result = al.allocate(floor, "OPT", "capacity")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 150e6
    assert result.optimal
    assert result.total >= al.allocate(floor, "SWAP", "capacity").total * (1 - 1e-9)


def test_the_dynamic_programme_stops_in_the_middle_of_a_tenant(clock):
    tables, clock.tick = [np.zeros((2, 2, 101, 101))] * 3, 1
    with pytest.raises(TimeoutError):
        best_partition(tables, deadline=Deadline(10))


def test_a_wide_search_for_bundles_stops_in_the_middle(clock):
    floor = al.random_scenario(1, tenants=1, stations=4).replace(channels=100)
    market, clock.tick = al.Market(floor, "capacity"), 1
    with pytest.raises(TimeoutError):
        demand(market, TOTAL.score(market, 0), 0, np.full(4, 0.01), 0, 2000, Deadline(2))
