"""The claims of the chapter “Case III: half blocked”."""

import numpy as np

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees

STUDY = stored("study").pivot_table("mean", ["preset", "context", "case", "method"], "metric")


def test_ws_feeds_a_tenant_blocked_channels_and_feca_gives_it_a_pair(chapter):
    ws, feca = chapter.contest(0.5, "FECA")
    _, ca = chapter.contest(0.5, "CA")
    seen = ~ws.scenario.blocked[5]
    assert np.flatnonzero(seen).tolist() == [2]
    assert ws.scenario.channels[2] == 3
    assert ws.counts[5].sum() == 7
    assert not ws.counts[5, 2]
    assert ws.in_outage[5]
    assert (feca.counts[5] == 2 * seen).all()
    assert not feca.outages
    assert not ca.counts[5].any()
    agrees("2.92 4.08 4.35", ws.total, feca.total, ca.total)


def test_the_blocked_channels_of_that_tenant_grow_with_the_obstacles(chapter):
    steps = [chapter.contest(n / 24, "CA")[0] for n in range(7, 13)]
    held = [r.counts[5] @ r.scenario.blocked[5] for r in steps]
    assert held == sorted(held)
    assert held[0] == 0
    agrees("29%", 7 / 24)


def test_the_auctions_lead_a_pack_of_seven(chapter):
    total, out = chapter.ranked["total"], chapter.ranked["outages"]
    pack = total[total.between(3.0, 3.6)]
    assert {name.removesuffix(", careful") for name in pack.index} == {
        *("SR2", "GS", "WS", "ORR", "MRM", "MRGS", "TTC")
    }
    assert total.drop(["CA", "FECA", *pack.index, "MRGS"]).max() < 2.2
    agrees("4.00 12% 0.17", total["FECA"], total["FECA"] / pack.max() - 1, out["FECA"])
    assert abs(total["WS, careful"] - total["SR2"]) < 0.05 < total["GS"] - total["WS, careful"]
    agrees("0.45 0.45 0.45 1.71", out[pack.index].min(), out[["WS, careful", "MRM, careful", "GS"]])


def test_passing_stops_the_soaking_and_pairs_help_greedy(chapter):
    total, blocked, most, out = (
        chapter.tried[column] for column in ("total", "blocked", "most held", "outages")
    )
    agrees("22% 0%", blocked[["WS, careful", "WS, passing"]])
    agrees("3.32 3.81 1.93 4.02 3.67", total[chapter.shown[:5]])
    agrees("4.8 9", most[["WS, careful", "greedy, singles"]])
    agrees("0.45 0.56 1.21 0.68", out[["WS, careful", "WS, passing", "greedy, pairs", "CA"]])


def test_greedy_pairs_come_within_3_per_cent_of_ca(chapter):
    total = chapter.tried["total"]
    agrees("97% 3%", total["greedy, pairs"] / total["CA"], total["CA"] / total["greedy, pairs"] - 1)


def test_the_guarantee_removes_most_outages_cheaply(chapter):
    here = STUDY.xs(("published", "utility", "III"))
    assert chapter.lead["III", "total"] / here["total"]["CA"] < 0.04
    assert 0.75 < chapter.lead["III", "outages"] / here["outages"]["CA"] < 0.8


def test_few_tenants_lack_two_clear_channels():
    floors = [al.random_scenario((0, i), "III", "published") for i in range(4000)]
    agrees("1.4% 0.09", (1 + 8 / 3) / 256, 6 * (1 + 8 / 3) / 256)
    agrees("0.06", np.mean([(~f.blocked @ f.channels < 2).sum() for f in floors]))


def test_under_printed_the_auctions_lead_by_less(chapter):
    printed = STUDY.xs(("printed", "utility", "III"))
    rivals = printed["total"].drop(["CA", "FECA"])
    assert rivals.idxmax() == "ORR"
    assert printed["outages"][["CA", "WS"]].max() < 0.02
    agrees(
        "5% 4.69 5.10",
        printed["total"]["FECA"] / rivals.max() - 1,
        printed["total"][["WS", "FECA"]],
    )
    agrees(
        "5.02 5.00 7.0",
        chapter.causes.loc["III", "printed"]["total"][["greedy, pairs", "greedy, singles"]],
        chapter.causes["most held"]["III", "printed", "WS"],
    )


def test_a_third_channel_often_adds_more_than_a_second():
    floors = [al.random_scenario((0, i), "III", "published") for i in range(4000)]
    first = floors[0]
    ratios = first.sir[~first.blocked][:, None]
    added = np.diff([al.outage_capacity(ratios, 14.1, counts=[n]) for n in (1, 2, 3)], axis=0)
    assert (added[1] > added[0]).mean() > 0.5
