"""The claims of the chapter “Comparison”."""

import numpy as np

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees


def test_the_auctions_are_furthest_right_and_highest(chapter):
    total = chapter.means.loc["total", "utility"]
    product = chapter.means.loc["fairness", "utility"]
    auctions = ["CA", "FECA"]
    for measure in total, product:
        assert (measure.loc[auctions].min() > measure.drop(auctions).max()).all()
    assert (total["published"].loc["CA"] > total["published"].loc["FECA"]).all()
    assert (product["published"].loc["CA"] < product["published"].loc["FECA"]).all()


def test_the_gap_to_gs_is_fifty_times_its_uncertainty(chapter):
    gs = chapter.gs
    feca = chapter.rows.loc["published", "III", "utility", "total", "FECA"]
    spread = 100 * np.array([gs["se"], feca["se"], gs["lead_se"]], dtype=float)
    assert gs["scenarios"] == 10_000
    agrees("0.65 0.76 0.47 0.48", spread, -gs["lead"])
    assert 48 < -gs["lead"] / (1.96 * gs["lead_se"]) < 53


def test_every_rival_is_below_feca_beyond_doubt(chapter):
    rivals = chapter.leads("total", "utility").query("method != 'CA'")
    assert (rivals["lead"] < -50 * rivals["lead_se"]).all()


def test_a_real_difference_may_be_small_or_turn_with_the_preset(chapter):
    total = chapter.means.loc["total", "utility"]
    agrees("1.6%", 1 - total["printed", "I"]["WS"] / total["printed", "I"]["FECA"])
    gap = total.loc["WS"] - total.loc["GS"]
    assert (gap["printed"] > 0).all()
    assert gap["published", "III"] < -1


def test_gs_beats_feca_on_one_floor_in_seven():
    wins = []
    for i in range(200):
        f = al.random_scenario((0, i), "III", "published")
        ours, theirs = (al.allocate(f, m, seed=(0, i, 0)) for m in ("GS", "FECA"))
        wins.append(ours.total > theirs.total)
    agrees("7", 1 / np.mean(wins))


def test_against_rivals_at_their_best_feca_leads_by_2_to_9_per_cent(chapter):
    least = chapter.contest["rivals at their best"]
    agrees("2% 9%", least.agg(["min", "max"]))
    assert all(least[preset].is_monotonic_increasing for preset in al.PRESETS)
    assert least["printed"].equals(chapter.contest["rivals as they were"]["printed"])
    best = chapter.fields["rivals at their best"].idxmax(axis=1)
    assert set(best["printed"]) == {"WS", "ORR"}
    assert best["published"].tolist() == ["WS, careful 1", "ORR, careful 1", "GS/3"]
    assert (chapter.tried["GS/3"] > chapter.tried["GS/4"])["published"].all()


def test_only_feca_has_few_outages_in_every_column(chapter):
    outages = chapter.outages
    assert outages.loc["GS"].between(0.8, 2).all()
    assert outages["printed"].loc["WS"].max() < 0.01
    assert outages["published", "I"]["WS"] == outages["published", "I"].min()
    behind = (outages - outages.min()).max(axis=1)
    assert list(behind.index[behind < 0.1]) == ["FECA"]


def test_for_capacity_gs_nearly_matches_ca_and_the_guarantee_is_dear(chapter):
    capacity = chapter.means.loc["total", "capacity"]
    assert (capacity.idxmax() == "CA").all()
    share, price = (capacity.loc[m] / capacity.loc["CA"] for m in ("GS", "FECA"))
    agrees("96% 98% 18%", share.min(), share.max(), 1 - price.min())
    assert chapter.means.loc["outages", "capacity", "CA"].between(1, 2.1).all()


def test_exercise_1_counts_the_floors(chapter):
    gs = chapter.gs
    feca = chapter.rows.loc["published", "III", "utility", "total", "FECA"]
    spread = 100 * np.array([gs["se"], feca["se"], gs["lead_se"]], dtype=float)
    assert abs((1.96 * spread[2] / 0.05) ** 2 - 350) < 10
    apart = np.hypot(*spread[:2])
    agrees("1.0 1.5e3", apart, (1.96 * apart / 0.05) ** 2)


def test_exercise_2_blames_the_shortlists(chapter):
    agrees("0.07 0.03", chapter.outages["published", "I"][["FECA", "WS"]])
    floors = [al.random_scenario((0, i), "I", "published") for i in range(200)]
    failed = [f for f in floors if f.channels.sum() >= 12 and al.allocate(f, "FECA").outages]
    assert failed
    assert not any(al.allocate(f, "WS").outages for f in failed)
    assert not any(al.allocate(f, "OPT", floors=True).outages for f in failed)


def test_exercise_3_gives_ws_eight_tries():
    controls = stored("controls").query("world == 'published' and metric == 'total'")
    controls = controls.pivot(index="case", columns="method", values="mean")
    agrees("4.71 4.70", controls.loc["I", ["WS, best of 8", "CA"]])
    agrees("9%", 1 - controls["WS, best of 8"]["III"] / controls["CA"]["III"])
