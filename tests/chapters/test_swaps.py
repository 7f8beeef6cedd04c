"""The claims of the chapter “Swapping channels: SWAP”."""

import numpy as np
from by_hand import mbps

import alloclib as al
from alloclib.views.notebook import agrees


def change(before, after):
    rise = mbps(after) - mbps(before)
    return [*rise[rise != 0], rise.sum()]


def rises(chapter, owners):
    found = (
        " ".join(
            "".join(s for s, o in zip("AABBC", n, strict=True) if o == t) or "-" for t in range(3)
        )
        for n in chapter.neighbours(owners, range(3), True)
    )
    return sorted(set(found), key=lambda a: -mbps(a).sum())


def test_the_best_first_changes_from_the_allocation_of_ws(chapter):
    ws = al.allocate(chapter.floor, "WS", "capacity")
    np.testing.assert_allclose(ws.values, mbps("A B ABC"))
    agrees("15.5 8.2 6.6 30.3", ws.values, ws.total)
    agrees("27.6 −3.1 24.5", change("A B ABC", "AA B BC"))
    agrees("19.3 −1.1 18.3", change("A B ABC", "A BB AC"))
    agrees("10.9 −5.5 5.5", change("A B ABC", "AC B AB"))
    agrees("−14.8 −7.3 −22.0", change("A B ABC", "B A ABC"))
    assert rises(chapter, ws.owners)[:3] == ["AA B BC", "A BB AC", "AC B AB"]


def test_three_steps_reach_the_optimum(chapter):
    agrees("19.3 −1.3", change("AA B BC", "AA BB C")[:2])
    agrees("4.5 −2.2", change("AA BB C", "AA BBC -")[:2])
    run = al.allocate(chapter.floor, "SWAP", "capacity", record=True)
    assert sum(step.event == "swap" for step in run.steps) == 3
    agrees("75.1", run.total)


def test_swap_beats_the_papers_ca_in_every_case(chapter):
    assert (chapter.exact.loc["total", "SWAP"] > chapter.exact.loc["total", "CA"]).all()
    agrees("2", chapter.short.loc["SWAP"].max())


def test_tuning_takes_most_of_the_lead_of_swap(chapter):
    paper, tuned = (
        chapter.short.loc[ca] - chapter.short.loc["SWAP"] for ca in ("CA", "CA, 8 and 3")
    )
    assert (tuned < paper / 2).all()
    assert tuned.abs().max() < 1
    assert (tuned > 0).tolist() == [True, True, False]


def test_the_search_is_poor_at_starting_bundles(chapter):
    assert (chapter.means.loc["SWAP, from nothing"] == 0).all()
    agrees("12.6 2.3", chapter.below["Case III"][["SWAP, from a raffle", "SWAP"]])
    assert chapter.below["Case I"]["SWAP, from a raffle"] < chapter.short["I"]["CA"]


def test_swaps_earn_their_place(chapter):
    agrees("3.9 0.6", chapter.below["Case I"][["SWAP, moves only", "SWAP"]])


def test_the_small_floor_has_a_valley(chapter):
    agrees("0.38 0.68", chapter.stuck.values[1], chapter.auction.values[2])
    assert (chapter.stuck.counts[1] == chapter.auction.counts[2]).all()
    assert (chapter.small.single_mbps < chapter.small.min_mbps[:, None])[1:, 1:].all()


def test_exercise_1_prefers_the_move(chapter):
    assert rises(chapter, [0, 2, 1, 1, 0])[0] == "AAC BB -"
    assert rises(chapter, [0, 0, 1, 1, 0])[0] == "AA BBC -"
    agrees("26.4 43.1 46.6", [mbps(f"{b} - -")[0] for b in ("AC", "AA", "AAC")])
    agrees("16.7 1.6 18.3", change("AC BB A", "AA BB C"))
    agrees("20.2 −0.6 19.6", change("AC BB A", "AAC BB -"))


def test_exercise_2_restarts_the_search(chapter):
    again = sorted(al.allocate(chapter.small, "SWAP", seed=s).total for s in range(10))
    agrees("1.00 " * 5 + "1.30 " * 6, again, al.allocate(chapter.small, "OPT").total)


def test_the_plain_version_reaches_the_librarys_total(chapter):
    climbed = chapter.climb(al.Market(chapter.hall), chapter.start.owners)
    assert abs(climbed - al.allocate(chapter.hall, "SWAP").total) < 1e-8
