"""The claims of the chapter “Lotteries: R, SR1, SR2”."""

import numpy as np

import alloclib as al
from alloclib.study.summary import stored
from alloclib.views.notebook import agrees


def test_the_weights_of_station_b_by_hand(chapter):
    d = chapter.floor.distance_m
    single = chapter.floor.single_mbps
    near, strong, squared = (w / w.sum(axis=0) for w in (1 / d, single, d**-2))
    agrees("53.1 14.6 9.8 0.019 0.069 0.102", d[:, 1], 1 / d[:, 1])
    agrees("0.7 8.2 0.0 0.10 0.46", single[:, 1], near[:, 1].cumsum()[:2])


def test_the_distances_to_a_and_c(chapter):
    d = chapter.floor.distance_m
    agrees("9.9 46.0 57.5 25.8 28.4 29.4", d[:, 0], d[:, 2])


def test_sr2_piles_channels_on_a_tenant_that_has_enough():
    large = al.random_scenario(92, "II")
    assert al.allocate(large, "SR2").owners[4:7].tolist() == [0] * 3
    agrees("92%", large.single_mbps[0, 2] / large.single_mbps[:, 2].sum())
    assert large.single_mbps[0, 2] > large.max_mbps[0]


def test_the_chances_of_sr1_and_sr2(chapter):
    d = chapter.floor.distance_m
    single = chapter.floor.single_mbps
    near, strong, squared = (w / w.sum(axis=0) for w in (1 / d, single, d**-2))
    agrees("72% 16% 12% 10% 36% 54% 36% 33% 32%", near.T)
    agrees("91% 5% 4% 8% 92% 0% 38% 32% 30%", strong.T)


def test_the_three_raffles_by_hand(chapter):
    floor = chapter.floor
    single = floor.single_mbps
    agrees("0.10 0.63 0.53 0.91 0.79", al.Market(floor, seed=3).rng.random(5))
    drawn = [al.allocate(floor, name, "capacity", 3) for name in chapter.plain]
    agrees("1 2 2 3 3 1 1 3 3 3 1 1 2 2 3", [r.owners + 1 for r in drawn])
    agrees("32.7 47.9 72.8 2.2", [r.total for r in drawn], drawn[2].minimum)
    agrees("2.6 27.5", drawn[1].values[2] - single[2, 2], drawn[2].values[1])


def test_the_optimum_and_the_minimum_of_t3(chapter):
    agrees(
        "75.1 2.5", al.allocate(chapter.floor, "OPT", "capacity").total, chapter.floor.min_mbps[2]
    )


def test_better_weights_raise_the_total_and_starve_t3(chapter):
    many = [
        [al.allocate(chapter.floor, name, "capacity", s) for s in range(1000)]
        for name in chapter.plain
    ]
    agrees("28.5 44.1 67.5", [np.mean([r.total for r in runs]) for runs in many])
    agrees("68% 73% 98%", [np.mean([r.in_outage[2] for r in runs]) for runs in many])


def test_the_chance_that_t3_wins_nothing(chapter):
    floor = chapter.floor
    d = floor.distance_m
    single = floor.single_mbps
    near, strong, squared = (w / w.sum(axis=0) for w in (1 / d, single, d**-2))
    lose = 1 - strong[2]
    agrees("0.96 0.70 65% 13%", lose[0], lose[2], lose[floor.station_of].prod(), (2 / 3) ** 5)


def test_weights_by_squared_distance(chapter):
    d = chapter.floor.distance_m
    single = chapter.floor.single_mbps
    near, strong, squared = (w / w.sum(axis=0) for w in (1 / d, single, d**-2))
    agrees("93% 4% 3% 67%", squared[:, 0], squared[2, 1])


def test_sr2_leaves_more_out_than_ws():
    study = stored("study").set_index(["metric", "context", "preset", "case", "method"])["mean"]
    agrees("0.56 0.01", [study["outages", "utility", "printed", "III", m] for m in ("SR2", "WS")])


def test_the_plain_versions_make_the_librarys_draws(chapter):
    for name, method in chapter.plain.items():
        for f in chapter.floor, *chapter.floors:
            assert (al.allocate(f, method).owners == al.allocate(f, name).owners).all()
