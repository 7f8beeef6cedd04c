"""The claims of the chapter “Case I: no obstacles”."""

import numpy as np

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees

STUDY = stored("study").pivot_table("mean", ["preset", "context", "case", "method"], "metric")


def test_one_channel_is_useless_and_two_are_enough():
    radio = al.PRESETS["published"].radio
    g = radio.sir(20 - radio.path_loss_db(30))
    agrees("0.02 6.5 13.5", al.outage_capacity([g], radio.k_factor, counts=[[1], [2], [3]]))


def test_gs_overfeeds_three_tenants_and_starves_two(chapter):
    (two, _), (three, _), (four, feca) = map(chapter.with_quota, (2, 3, 4))
    assert four.counts.sum(axis=1).tolist() == [4, 1, 4, 4, 1, 3]
    assert (four.capacity_mbps > chapter.floor.max_mbps)[[0, 2, 3]].all()
    assert four.outages == 2
    agrees("16 3.51 4.92 4.54", four.overcapacity, four.total, feca.total, three.total)
    assert feca.overcapacity == feca.outages == three.outages == two.overcapacity == 0
    assert three.utility[[0, 2, 3]].min() > 0.88
    assert two.unused.sum() == 5
    assert two.total < three.total


def test_gs_wastes_most_and_leaves_most_out(chapter):
    here = chapter.ranked
    waste = here["wasted"]
    agrees("30 1.62 1.15 3.86", waste["GS"], here["outages"][["GS", "R"]], here["total"]["GS"])
    assert waste["GS"] > 1.5 * waste.drop("GS").max()
    assert here["outages"].idxmax() == "GS"
    assert here["total"]["WS, careful"] > 0.97 * here["total"]["FECA"]
    assert here["outages"]["WS, careful"] < 0.05


def test_the_ranking(chapter):
    order = list(dict.fromkeys(name.removesuffix(", careful") for name in chapter.ranked.index))
    assert order[:4] == ["CA", "FECA", "WS", "ORR"]
    assert (set(order[4:7]), order[7]) == ({"MRGS", "TTC", "MRM"}, "GS")


def test_careful_is_as_the_papers_text_has_it(chapter):
    for name in "WS", "ORR", "MRM", "MRGS", "TTC":
        _, options = chapter.contenders[f"{name}, careful"]
        plain = al.allocate(chapter.floor.replace(rules=al.Rules()), name)
        assert (al.allocate(chapter.floor, name, **options).owners == plain.owners).all()


def test_gs_does_well_on_capacity(chapter):
    capacity = STUDY.xs(("published", "capacity", "I"))["total"]
    agrees("97%", capacity["GS"] / capacity["CA"])


def test_the_handicapped_ws_and_ttc_waste_least(chapter):
    assert list(chapter.ranked["wasted"].nsmallest(2).index) == ["WS", "TTC"]


def test_the_two_weighted_raffles_tie(chapter):
    agrees("3.67 3.67", chapter.ranked["total"][["SR1", "SR2"]])


def test_recycling_the_waste_closes_the_gap_to_ca(chapter):
    tried = chapter.tried
    gs, quota, kept, half, best = tried.loc[chapter.shown, "total"]
    agrees("3.86 4.33 4.69 4.67 57%", gs, kept, half, best, (kept - gs) / (best - gs))
    assert abs(quota - kept) < 0.05
    assert 0.45 < tried["outages"]["GS, keep 1"] / tried["outages"]["GS"] < 0.55
    agrees("0.05", tried["outages"]["GS, keep 0.5"])


def test_recycling_costs_capacity(chapter):
    first = [al.random_scenario((0, i), "I", "published") for i in range(100)]
    before, after = (
        sum(al.allocate(f, m).capacity_mbps.sum() for f in first) for m in ("GS", chapter.recycling)
    )
    agrees("12%", 1 - after / before)


def test_under_printed_ws_nearly_matches_the_auctions(chapter):
    printed = STUDY.xs(("printed", "utility", "I"))
    assert printed["total"]["WS"] > 0.98 * printed["total"]["CA"]
    agrees("92", printed["overcapacity"]["GS"])
    agrees(
        "4.51 5.51 5.59 5.59 4.74 4.65", printed["total"][["GS", "WS", "CA", "FECA", "SR2", "SR1"]]
    )
    assert list(printed["total"].nsmallest(2).index) == ["R", "GS"]


def test_the_handicapped_mrgs_shares_evenly_and_does_better(chapter):
    ranked = chapter.ranked
    assert ranked["most held"]["MRGS"] == ranked["most held"]["ORR"]
    assert ranked["total"]["MRGS"] > ranked["total"]["MRGS, careful"]


def test_the_presets_k_and_g():
    printed, published = (al.PRESETS[name].radio for name in ("printed", "published"))
    agrees("14.1 11.5", 10 * np.log10([printed.k_factor, published.k_factor]))
    for radio, ratio in (printed, "4.00"), (published, "2.00"):
        near, far = (radio.sir(20 - radio.path_loss_db(metres)) for metres in (15, 30))
        agrees(ratio, near / far)
