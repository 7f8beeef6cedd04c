"""The claims of the chapter “The assignment problem”."""

import numpy as np

import alloclib as al
from alloclib.views.notebook import agrees


def test_the_five_allocations_and_their_measures(chapter):
    chosen = chapter.chosen
    agrees("43.1 32.0 0 43.1 27.5 2.2 43.1 8.2 3.5", chosen[:3])
    agrees("15.5 27.5 5.5 15.5 8.2 6.6", chosen[3:])
    agrees("75.1 72.8 54.8 48.5 30.3", chosen.sum(axis=1))
    agrees("0 2.6e3 1.2e3 2.4e3 8.4e2", chosen.prod(axis=1))
    agrees("35.1 30.6 23.1 7.5 0", np.maximum(chosen - chapter.floor.max_mbps, 0).sum(axis=1))
    assert (chosen < 2.5).sum(axis=1).tolist() == [1, 1, 0, 0, 0]


def test_the_fourth_allocation_against_the_fifth(chapter):
    agrees("0 19.3 −1.1", chapter.chosen[3] - chapter.chosen[4])


def test_the_five_are_the_only_ones_that_no_other_beats(chapter):
    every = chapter.every
    totals = every.sum(axis=1)
    least = every.min(axis=1)
    edge = [not ((totals > t) & (least >= m)).any() for t, m in zip(totals, least, strict=True)]
    assert sorted(every[edge].tolist()) == sorted(chapter.chosen.tolist())
    assert every.prod(axis=1).max() == chapter.chosen[1].prod()
    assert (least < 2.5).mean() > 0.5


def test_the_number_of_allocations(chapter):
    assert (len(chapter.holders), len(chapter.every)) == (243, 108)
    agrees("2.8 38 10", 6**16 / 1e12, 21**8 / 1e9, 21**8 // 3.6e9)


def test_the_market_in_code(chapter):
    agrees("3.3 3.3 1.3 1.3", chapter.market.gains(2)[:4])
    assert chapter.result.counts.tolist() == [[2, 0, 1], [0, 2, 0], [0, 0, 0]]
    agrees("74.1 21.5 1.8", chapter.result.total, chapter.chosen[2, ::2] / 2)


def test_the_minimum_rates_of_the_presets():
    agrees("0.1 0.2 1 2", [preset.min_mbps for preset in al.PRESETS.values()])


def test_ca_and_feca_reach_the_best_totals(chapter):
    totals = chapter.every.sum(axis=1)
    least = chapter.every.min(axis=1)
    means = {name: total for name, total, _ in chapter.rivals["capacity"]}
    agrees("75.1 75.1", means["CA"], chapter.totals_in["capacity"].max())
    agrees("54.8 54.8", means["FECA"], totals[least >= 2.5].max())
    agrees("48.5", al.allocate(chapter.floor, "OPT", "utility").capacity_mbps.sum())


def test_one_to_three_channels_under_each_preset():
    for name, rates in ("printed", "2.15 9.2 14.9"), ("published", "0.02 6.5 13.5"):
        radio = al.PRESETS[name].radio
        g = radio.sir(20 - radio.path_loss_db(30))
        agrees(rates, al.outage_capacity([g], radio.k_factor, counts=[[1], [2], [3]]))


def test_the_presets_k():
    k_factors = [al.PRESETS[name].radio.k_factor for name in ("printed", "published")]
    agrees("14.1 11.5", 10 * np.log10(k_factors))
