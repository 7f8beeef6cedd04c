"""Time limits, on a clock that only the work itself moves."""

import numpy as np
import pytest

import alloclib as al
from alloclib.allocators import option_names, time_limited
from alloclib.mechanisms import winners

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
