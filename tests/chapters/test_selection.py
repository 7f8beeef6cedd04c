"""The claims of the chapter “Taking turns: WS, ORR”."""

import numpy as np
from by_hand import mbps

import alloclib as al
from alloclib.views.notebook import agrees


def test_the_single_values_and_the_gains_by_hand(chapter):
    agrees("15.5 0.7 2.9 0.9 8.2 2.4 0.6 0.0 2.2", chapter.floor.single_mbps)
    first = mbps("A B C")
    with_a = mbps("AA AB AC") - first
    with_b = mbps("AB BB BC") - first
    agrees("27.6 5.5 3.3 4.2 19.3 1.3 23.4 2.0", with_a, with_b, (with_a - with_b)[::2])


def test_ws_lifts_the_weakest_as_far_as_it_can_go(chapter):
    ws = al.allocate(chapter.floor, "WS", "capacity", seed=3)
    agrees("15.5 8.2 6.6 30.3 1.1", ws.values, ws.total, ws.values[2] - mbps("A B AC")[2])
    assert ws.minimum == al.allocate(chapter.floor, "MAXMIN", "capacity").minimum


def test_the_optimum_and_the_minimum_of_t3(chapter):
    agrees(
        "75.1 2.5", al.allocate(chapter.floor, "OPT", "capacity").total, chapter.floor.min_mbps[2]
    )


def test_orr_has_four_outcomes(chapter):
    totals = [mbps(a).sum() for a in ("AA BB C", "A BB AC", "AA B BC", "AB B AC")]
    agrees("72.8 48.5 54.8 33.4 55", totals, np.average(totals, weights=[2, 2, 1, 1]))
    assert {al.allocate(chapter.floor, "ORR", "capacity", s).total for s in range(40)} == set(
        totals
    )


def test_a_satisfied_tenant_still_takes_its_turn(chapter):
    steps = al.allocate(chapter.paper_sized, "ORR", record=True).steps
    eighth = [step for step in steps if step.event == "give"][7]
    assert eighth.pairs[0][0] == 1
    assert not eighth.details["gains"].any()


def test_ws_pours_channels_into_a_hopeless_tenant(chapter):
    hard = chapter.hard
    ws, orr = ([al.allocate(hard, m, seed=s) for s in range(200)] for m in ("WS", "ORR"))
    assert np.flatnonzero(~hard.blocked[2]).tolist() == [7]
    assert hard.channels[7] == 1
    assert ws[1].counts.sum(axis=1).tolist() == [1, 1, 11, 1, 1, 1]
    assert ws[1].counts[2, 7] == orr[1].counts[2, 7] == 0
    assert orr[1].in_outage[2]
    assert not ws[1].in_outage[2]
    agrees("0.96", ws[1].capacity_mbps[2])
    agrees("3.86 4.62", [np.mean([r.total for r in runs]) for runs in (ws, orr)])


def test_a_random_first_pick_is_costly():
    for name in "WS", "ORR":
        harsh = [al.random_scenario(seed, "III", "published") for seed in range(40)]
        best, blind = (
            sum(al.allocate(f, name, first_pick=p).total for f in harsh) for p in ("best", "random")
        )
        assert blind < 0.85 * best


def test_the_three_uses_of_one_more_a():
    agrees("53.5 31.4 29.2", [mbps(a).sum() for a in ("AA B C", "A AB C", "A B AC")])


def test_the_plain_versions_give_the_librarys_allocations(chapter):
    for name, method in ("WS", chapter.weakest_selects), ("ORR", chapter.round_robin):
        for f in chapter.floor, *chapter.floors:
            assert (al.allocate(f, method).owners == al.allocate(f, name).owners).all()


def test_exercise_2_stops_the_soaking_at_five_channels(chapter):
    def until_enough(market):
        while (short := market.values < market.minimums()).any():
            chapter.pick(market, market.best(np.where(short, -market.values, -np.inf)))

    result = al.allocate(chapter.hard, until_enough, "capacity", seed=1)
    assert (result.counts[2].sum(), result.unused.sum(), result.outages) == (5, 6, 0)
