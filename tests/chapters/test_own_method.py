"""The claims of the chapter “Your own method”."""

import numpy as np
import pandas as pd

import alloclib as al
from alloclib.views import charts
from alloclib.views.notebook import agrees


def shortfall(chapter, floor, context):
    return (
        al.allocate(floor, "OPT", context).total - al.allocate(floor, chapter.greedy, context).total
    )


def test_greedy_by_hand_reaches_the_optimum(chapter):
    example = al.running_example()
    market = al.Market(example, "capacity")
    rises = []
    for step in al.allocate(example, chapter.greedy, "capacity", record=True).steps:
        ((tenant, channel),) = step.pairs
        gains = market.gains(market.tenants)[:, channel]
        rises.append(gains[tenant])
        market.give(tenant, channel)
    agrees("15.5 27.6 8.2 19.3 4.5 3.5 4.5 2.2", rises, gains)
    agrees("75.1 75.1", market.values.sum(), al.allocate(example, "OPT", "capacity").total)


def test_greedy_beats_feca_on_one_floor(chapter):
    assert (
        al.allocate(chapter.floor, chapter.greedy).total > al.allocate(chapter.floor, "FECA").total
    )


def test_greedy_is_level_under_printed_and_far_behind_under_published(chapter):
    both = pd.concat([chapter.first, chapter.second.query("method == 'fed_first'")])
    both = both.set_index(["metric", "preset", "method", "case"]).sort_index()
    total = both.loc["total"]
    share = total["lead"] / (total["mean"] - total["lead"])
    level = total["lead"].abs() < charts.Z_95 * total["lead_se"]
    assert level["printed", "greedy"].tolist() == [True, True, False]
    assert -0.02 < share["printed", "greedy", "III"] < 0
    agrees("13% 28%", -share["published", "greedy"][["I", "III"]])
    assert (total["lead"][:, "SWAP"] > 0).all()


def test_feeding_everyone_first_cuts_the_outages(chapter):
    both = pd.concat([chapter.first, chapter.second.query("method == 'fed_first'")])
    both = both.set_index(["metric", "preset", "method", "case"]).sort_index()
    total = both.loc["total"]
    outages = both.loc["outages", "published"]["mean"]
    level = total["lead"].abs() < charts.Z_95 * total["lead_se"]
    agrees("3.0 0.1 0.5", outages[:, "III"][["greedy", "FECA", "fed_first"]])
    assert level["published", "fed_first"].tolist() == [True, False, False]


def test_the_floors_that_a_small_lead_needs(chapter):
    both = pd.concat([chapter.first, chapter.second.query("method == 'fed_first'")])
    both = both.set_index(["metric", "preset", "method", "case"]).sort_index()
    total = both.loc["total"]
    agrees(
        "0.01 0.0025 0.001",
        total["lead_se"]["printed", "greedy", "I"],
        0.005 / 2,
        0.005 / total["mean"]["printed", "FECA", "I"],
    )


def test_the_repair_still_hands_out_blocked_channels(chapter):
    hard = [al.random_scenario((0, i), "III", "published") for i in range(30)]
    for method, written in (chapter.fed_first, "14%"), ("FECA", "6%"):
        held = [al.allocate(f, method).counts for f in hard]
        agrees(
            written,
            np.mean([n[f.blocked].sum() / n.sum() for n, f in zip(held, hard, strict=True)]),
        )


def test_greedy_is_optimal_when_rates_add(chapter):
    assert abs(shortfall(chapter, chapter.additive, "capacity")) < 1e-9


def test_it_is_not_optimal_in_the_utility_context(chapter):
    assert al.allocate(chapter.additive, chapter.greedy).minimum == 1
    others = (al.random_scenario(seed, "II") for seed in range(10))
    harder = [f.replace(connectivity=chapter.aggregated, max_mbps=200) for f in others]
    agrees("8", sum(shortfall(chapter, f, "utility") > 1e-6 for f in harder))
