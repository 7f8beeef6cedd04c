"""The claims of the chapter “One link”."""

import numpy as np

import alloclib as al
from alloclib.views.notebook import agrees


def mbps(chapter, metres, k=None):
    g = chapter.radio.sir(20 - chapter.radio.path_loss_db(metres))
    return al.outage_capacity([g], chapter.K if k is None else k)


def shortcut(chapter, k):
    return 20 * np.log2(1 + 1e-9 * chapter.g * np.exp(k))


def test_only_the_blocked_trace_dips_below_the_threshold(chapter):
    clear, blocked = chapter.traces.values()
    assert clear.min() > -5
    assert (np.diff(1 * (blocked < -11)) == 1).sum() > 5


def test_the_path_loss_and_the_ratio_at_30_m(chapter):
    g = chapter.g
    K = chapter.K
    agrees("70.28", 20 * np.log10(4 * np.pi * 15 * 5.2e9 / 3e8))
    agrees("76.3 −56.3", chapter.radio.path_loss_db(30), 20 - chapter.radio.path_loss_db(30))
    agrees("−6.3 0.234 25.7 14.1", 10 * np.log10(g), g, K, 10 * np.log10(K))


def test_the_direct_path_makes_dips_rare_and_flatters_the_signal(chapter):
    K = chapter.K
    agrees("2.6 14.3", 1e6 * np.exp(-K / 2), 10 * np.log10(K + 1))


def test_the_formula_agrees_with_the_simulation(chapter):
    for level in 0.01, 0.1, 1:
        p = chapter.outage_probability(level, chapter.g, 3)
        assert abs((chapter.sir < level).mean() - p) < 3 * np.sqrt(p * (1 - p) / chapter.n)


def test_the_threshold_and_the_rates(chapter):
    t = chapter.t
    u = chapter.u
    agrees("0.0773 −11", t, 10 * np.log10(t))
    agrees(
        "2.15 0.55 7.77 7e-09",
        mbps(chapter, 30),
        mbps(chapter, 60),
        mbps(chapter, 15),
        mbps(chapter, 30, 0),
    )
    agrees("0.0773", chapter.g * u / (1 - u))


def test_the_rate_falls_steeply_with_k(chapter):
    K = chapter.K
    agrees("0.083 15.8", al.outage_capacity([chapter.g / (K + 1)], K), 10**1.2)
    agrees("46", mbps(chapter, 30) / mbps(chapter, 30, 10**1.2))
    assert mbps(chapter, 30, 0) * 1e6 * 60 < 1


def test_the_shortcut_fails_for_a_large_k(chapter):
    K = chapter.K
    agrees(
        "2.7 34 102.7 20.7", np.e, 1e-9 * chapter.g * np.exp(K), shortcut(chapter, K), -np.log(1e-9)
    )
    assert shortcut(chapter, 15) / mbps(chapter, 30, 15) < 1.05


def test_power_cannot_cure_a_blocked_link(chapter):
    more = chapter.t / (1e-9 * chapter.g)
    agrees("330 85 33", more / 1e6, 10 * np.log10(more), 0.1 * more / 1e6)


def test_the_deepest_dip_along_the_track(chapter):
    along = chapter.along
    dip = np.argmin(along[0])
    agrees(
        "5.8 7 1.7e2", 100 * chapter.wavelength, chapter.track_cm[dip], 10 ** (-along[0][dip] / 10)
    )
    agrees("−22", along[0][dip])


def test_a_strong_direct_path_cannot_be_cancelled(chapter):
    assert chapter.power_db(3, 0) > 5
    assert np.ptp(chapter.along[25.7]) < 5
    assert abs(chapter.waves(0, 25.7)[1:]).sum() < np.sqrt(25.7) / 2
