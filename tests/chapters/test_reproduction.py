"""The claims of the chapter “Reproducing the paper”."""

import numpy as np
import pytest

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees


@pytest.fixture(scope="module")
def at(chapter):
    return (
        chapter.numbers.query("statistic == 'mean'")
        .set_index(["metric", "context", "case", "method"])
        .sort_index()
    )


def test_the_settings_of_the_two_presets():
    as_printed = al.PRESETS["printed"]
    fitted = al.PRESETS["published"]
    agrees("14.1 14.1", 10 * np.log10(as_printed.radio.k_factor), fitted.radio.k_factor)
    agrees("0.1 0.2 1 2", as_printed.min_mbps, fitted.min_mbps)


def test_no_total_is_close_under_printed(chapter):
    far, near = (
        chapter.deviation(p).set_index(["method", "context", "case"])["value"].sort_index()
        for p in ("printed", "published")
    )
    agrees("30 174", far[:, "capacity"].agg(["min", "max"]))


def test_most_totals_are_within_3_per_cent_under_published(chapter):
    far, near = (
        chapter.deviation(p).set_index(["method", "context", "case"])["value"].sort_index()
        for p in ("printed", "published")
    )
    assert far.min() > 3
    assert (len(near), (near.abs() < 3).sum()) == (66, 58)
    assert set(near[near.abs() >= 3].index.get_level_values(0)) == {"WS", "ORR", "MRM", "FECA"}


def test_ws_and_feca_stay_unexplained(chapter):
    far, near = (
        chapter.deviation(p).set_index(["method", "context", "case"])["value"].sort_index()
        for p in ("printed", "published")
    )
    agrees("9.3 4.4 −8.7", near.abs().max(), near["WS", :, "III"])
    agrees("2.7 3.8", (-near["FECA", "capacity"]).agg(["min", "max"]))
    assert (near["FECA", "capacity"] < near["CA", "capacity"]).all()


def test_first_picks_and_trading_matter_to_a_few_methods(chapter):
    agrees(
        "30% 43%",
        chapter.effect["first pick"]["capacity", "ORR"],
        chapter.effect["TTC trade"]["utility", "TTC"],
    )


def test_the_outages_of_sr1_and_sr2_have_changed_places(at):
    agrees(
        "3.23 1.46 1.46 3.21",
        at.loc["outages", "capacity", "III"].loc[["SR1", "SR2"], ["published", "paper"]].T,
    )


def test_the_other_measures_fit_more_loosely(chapter):
    numbers = chapter.numbers
    miss = (numbers["published"] / numbers["paper"] - 1).abs()[numbers["paper"] > 0]
    agrees(
        "1.0% 5.3% 4.1% 9.0%",
        miss.groupby(numbers["metric"]).median()[["total", "outages", "minimum", "fairness"]],
    )


def test_the_lead_of_feca_depends_on_the_preset(chapter, at):
    paper = at.loc[("total", "utility", "III"), "paper"]
    agrees(
        "14.9% 13.4% 5.0%",
        paper["FECA"] / paper.drop(["CA", "FECA"]).max() - 1,
        (chapter.total.loc["utility", "FECA"] / chapter.others - 1)[:, "III"][
            ["published", "printed"]
        ],
    )


def test_the_central_claims_hold_and_some_others_do_not(chapter):
    agrees("0.67 0.66", chapter.wide.loc["minimum", "utility", "printed", "III"][["WS", "FECA"]])
    assert all(holds.all() for holds in list(chapter.claims.values())[:4])
    assert not chapter.claims["FECA has the highest product of capacities"]["printed"].any()


def test_what_the_box_plots_show(chapter):
    median, q1 = (
        chapter.published.pivot_table(column, ["metric", "context", "case"], "method")
        for column in ("median", "q1")
    )
    assert (median.loc["total"].idxmax(axis=1) == "CA").all()
    assert list(q1.columns[q1.loc["fairness", "utility", "III"] > 0]) == ["FECA"]
    assert (
        median.loc["minimum"].idxmax(axis=1).unstack()[["I", "III"]].to_numpy().tolist()
        == [["WS", "FECA"]] * 2
    )
    assert median.loc["overcapacity"].idxmax(axis=1).tolist() == ["CA"] * 3 + ["GS"] * 3
    assert set(median.loc["seconds"].idxmax(axis=1)) <= {"CA", "FECA"}


def test_the_first_three_settings_move_every_method(chapter):
    effect = chapter.effect
    assert (effect["Cmin"]["utility"] > 0).all()
    assert (effect["SIR from dB"] * effect["Rician factor"]).lt(0).mean() > 0.9
    assert np.mean([(f.sir_db < 0).mean() for f in chapter.floors]) > 0.5


def test_four_is_the_best_quota_for_capacity_alone():
    gs = stored("rivals").query("metric == 'total' and method.str.startswith('GS/')")
    gs = gs.pivot(index=["context", "preset", "case"], columns="method", values="mean")
    assert (gs.max(axis=1) / gs["GS/4"])["capacity"].max() < 1.03
    assert gs.idxmax(axis=1)["utility"].tolist() == ["GS/2"] * 3 + ["GS/3"] * 3
