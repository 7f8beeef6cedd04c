"""The auctions on shortlists of the user's own."""

import itertools

import numpy as np
import pytest
from figures import pages_of

import alloclib as al
from alloclib.allocators.bidding import preallocate

FLOOR = al.running_example()
AUCTIONS = ("CA", "FECA", "SFECA")


def favourites(market):
    return market.rank(market.single_values)[:, :2]


@pytest.mark.parametrize("seed", range(12))
def test_ca_finds_the_best_allocation_within_the_lists(seed):
    allowed = np.random.default_rng(seed).random((3, 5)) < 0.55
    lists = [np.flatnonzero(row) for row in allowed]
    takers = [[-1, *np.flatnonzero(column)] for column in allowed.T]
    best = max(
        al.Allocation(scenario=FLOOR, method="", context="capacity", owners=np.array(owners)).total
        for owners in itertools.product(*takers)
    )
    result = al.allocate(FLOOR, "CA", "capacity", shortlists=lambda _: lists)
    assert result.total == pytest.approx(best)
    assert all(owner in may for owner, may in zip(result.owners, takers, strict=True))


@pytest.mark.parametrize("method", AUCTIONS)
def test_the_papers_own_lists_give_the_papers_totals(method):
    for seed in range(5):
        floor = al.random_scenario(seed, "III", "published")
        own = al.allocate(floor, method, seed=seed, shortlists=preallocate)
        assert own.total == pytest.approx(al.allocate(floor, method, seed=seed).total)


@pytest.mark.parametrize("method", AUCTIONS)
def test_empty_lists_sell_nothing_and_a_function_may_try_things_on_its_market(method):
    def meddling(market):
        market.give(0, 0)
        return (), set(), range(0)

    assert not al.allocate(FLOOR, method, shortlists=meddling).counts.any()


@pytest.mark.parametrize(
    ("lists", "message"),
    [
        (None, "a list of channels for each tenant; got None"),
        ({0: [0], 1: [1], 2: [2]}, "a list of channels for each tenant"),
        ([[0], [1]], "each of 3 tenants; got 2"),
        ([0, 1, 2], "a list of channels for T1; got 0"),
        ([[0], "B1", []], "a list of channels for T2; got 'B1'"),
        ([[0], [], [5]], "T3 has 5; channels are whole numbers from 0 to 4"),
        ([[-1], [], []], "T1 has -1"),
        ([[1.0], [], []], "T1 has 1.0"),
        ([[[0, 1]], [], []], r"T1 has \[0, 1\]"),
        ([[0, np.arange(2)], [], []], "T1 has array"),
        ([[True, False], [], []], "T1 has True"),
        (np.eye(3, 5, dtype=bool), "T1 has .*True"),
        ([[], [2, 3, 2], []], "T2 has channel 2 more than once"),
    ],
)
@pytest.mark.parametrize("method", AUCTIONS)
def test_bad_lists_are_named(method, lists, message):
    with pytest.raises(ValueError, match=message):
        al.allocate(FLOOR, method, shortlists=lambda _: lists)


def test_lists_that_cannot_be_used_are_refused():
    with pytest.raises(ValueError, match="a function of a Market"):
        al.allocate(FLOOR, "CA", shortlists=[[0], [1], [2]])
    with pytest.raises(ValueError, match="cannot be used with shortlists"):
        al.allocate(FLOOR, "CA", shortlists=favourites, tenant_quota=3)
    wide = FLOOR.replace(channels=[30, 30, 30])
    with pytest.raises(al.UnsupportedError, match="up to 90 channels"):
        al.allocate(wide, "CA", shortlists=lambda market: [market.free_channels] * 3)


def test_a_replay_does_not_credit_the_matching_or_add_left_overs():
    pages = pages_of(al.replay(FLOOR, "FECA", "capacity", shortlists=lambda _: [[0], [2], []]))
    assert "Your function gives each tenant a shortlist." in pages[0]
    assert "Left over" not in "".join(pages)


def test_a_study_resumes_with_the_same_lists_and_refuses_others(tmp_path):
    def study(scenarios, make):
        options = {"CA": {"shortlists": make}}
        common = {"methods": "CA", "cases": "I", "workers": 1, "progress": False}
        return al.run_study(scenarios, options=options, out=tmp_path, **common)

    first = study(2, favourites)
    assert len(study(3, favourites)) == len(first) * 3 / 2
    with pytest.raises(ValueError):
        study(4, lambda market: [[0]] * 6)


def test_the_order_within_a_list_does_not_settle_ties():
    floor = FLOOR.replace(max_mbps=3)  # at which many bundles are worth 1
    for seed in range(10):
        up, down = (
            al.allocate(floor, "CA", seed=seed, shortlists=lambda _, order=order: [order] * 3)
            for order in (range(5), range(4, -1, -1))
        )
        assert up.owners.tolist() == down.owners.tolist()
