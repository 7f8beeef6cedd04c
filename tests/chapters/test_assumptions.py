"""The claims of the chapter “What the model leaves out”."""

import numpy as np

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees


def test_short_packets_cost_little_nearby_and_half_far_away(chapter):
    short_packet_mbps = chapter.short_packet_mbps
    K = chapter.K
    near, far = (chapter.radio.sir(20 - chapter.radio.path_loss_db(m)) for m in (30, 120))
    agrees("1%", 1 - short_packet_mbps(near) / al.outage_capacity([near], K))
    agrees("0.139 0.069", al.outage_capacity([far], K), short_packet_mbps(far))
    agrees("7 0.1", short_packet_mbps(far) / 20 * 2000, 2000 / 20e3)


def test_adding_the_copies_beats_selecting_one(chapter):
    agrees("61% 0.9", chapter.gains["maximum ratio"] / chapter.gains["selection"] - 1)
    agrees("1.5", 10 * np.log10(np.sqrt(2)))


def test_the_convolution_agrees_with_a_simulation(chapter):
    rng, n = np.random.default_rng(0), 400_000
    z = (rng.normal(size=(3, n)) + 1j * rng.normal(size=(3, n))) / np.sqrt(2)
    sirs = chapter.g * abs(np.sqrt(chapter.K) + z) ** 2 / rng.exponential(size=(3, n))
    for channels, t in (2, 5), (3, 10):
        simulated = (sirs[:channels].sum(axis=0) < t).mean()
        assert abs(simulated / chapter.sum_below(t, channels) - 1) < 0.05


def test_time_sharing_wins_back_most_of_the_price_of_fairness():
    floor = al.running_example()
    mostly = floor.capacity([0, 1, 2], [[2, 0, 0], [0, 2, 0], [0, 0, 1]])
    seldom = floor.capacity([0, 1, 2], [[1, 0, 0], [0, 2, 0], [1, 0, 1]])
    mean = (11 * mostly + seldom) / 12
    agrees("72.8 2.2 5.5", mostly.sum(), mostly[2], seldom[2])
    agrees("2.5 70.8", mean[2], mean.sum())
    assert mean[2] >= 2.5
    agrees("54.8", al.allocate(floor, "SERVE", "capacity").total)


def test_a_blindfolded_feca_loses_over_a_quarter():
    causes = stored("causes").query("case == 'II' and scenarios == 1000 and preset == 'published'")
    total = causes.set_index("method")["total"]
    assert total["FECA, blindfolded"] < 0.75 * total["FECA"]
