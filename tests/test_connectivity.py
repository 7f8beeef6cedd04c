import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import alloclib as al
from alloclib.utility import utility


@pytest.mark.parametrize(
    ("preset", "expected"),
    [
        ("printed", [2.148537, 9.201344, 14.917796, 2.638892, 0.006769]),
        ("published", [0.018246, 6.459794, 13.507676, 0.422869, 0.013980]),
    ],
)
def test_known_capacities_30_m_from_a_station(preset, expected):
    radio = al.PRESETS[preset].radio
    floor = oracles.line_floor([0], [30, -30], 3, radio=radio, link_k=[[np.nan, 0]])
    bundles = [[1, 0], [2, 0], [3, 0], [1, 1], [0, 3]]
    assert floor.capacity(0, bundles) == pytest.approx(expected, abs=5e-7)


links = st.tuples(st.floats(-9, 7).map(lambda e: 10**e), st.sampled_from([0, 0.5, 14.1, 25.7, 1e3]))


@settings(max_examples=500)
@given(st.lists(links, min_size=1, max_size=20), st.sampled_from([0.999, 0.5, 1e-3, 1e-9, 1e-30]))
def test_agrees_with_brentq(bundle, epsilon):
    sir, k = zip(*bundle, strict=True)
    expected = oracles.capacity(sir, k, epsilon)
    assert al.outage_capacity(sir, k, epsilon=epsilon) == pytest.approx(expected, rel=1e-9, abs=0)


def test_simulated_fading_fails_as_often_as_epsilon():
    sir, k, epsilon, draws = np.array([2.0, 0.7]), np.array([3.0, 0.0]), 0.05, 400_000
    rng = np.random.default_rng(0)
    scatter = (rng.normal(size=(draws, 2)) + 1j * rng.normal(size=(draws, 2))) / np.sqrt(2)
    # In the paper's formula, the mean SIR is that of the scattered power.
    faded = sir * np.abs(np.sqrt(k) + scatter) ** 2 / rng.exponential(size=(draws, 2))
    failed = 20 * np.log2(1 + faded.max(axis=1)) < al.outage_capacity(sir, k, epsilon=epsilon)
    assert failed.mean() == pytest.approx(epsilon, abs=4 * np.sqrt(epsilon / draws))


def test_known_capacities_when_the_power_is_the_whole_signal():
    floor = oracles.line_floor([0], [30, -30], 3, link_k=[[np.nan, 0]]).replace(rx_power="total")
    bundles = [[1, 0], [2, 0], [3, 0], [0, 3]]
    expected = [0.083408, 0.403018, 0.722395, 0.006769]  # a blocked link is reflections alone
    assert floor.capacity(0, bundles) == pytest.approx(expected, abs=5e-7)


def test_a_whole_signal_of_the_measured_power_fails_as_often_as_epsilon():
    k, rx_dbm, epsilon, draws = np.array([6.0, 1.5]), np.array([-47.0, -52.0]), 0.05, 400_000
    floor = oracles.line_floor([0], [30, -30], 1, link_k=[k], link_rx_dbm=[rx_dbm])
    rng = np.random.default_rng(0)
    scatter = (rng.normal(size=(draws, 2)) + 1j * rng.normal(size=(draws, 2))) / np.sqrt(2)
    power = np.abs(np.sqrt(k) + scatter) ** 2
    milliwatts = power / power.mean(axis=0) * 10 ** (rx_dbm / 10)
    rate = 20 * np.log2(1 + (milliwatts / rng.exponential(1e-5, (draws, 2))).max(axis=1))
    total, scattered = (
        (rate < floor.replace(epsilon=epsilon, rx_power=kind).capacity(0, [1, 1])).mean()
        for kind in ("total", "scattered")
    )
    assert total == pytest.approx(epsilon, abs=4 * np.sqrt(epsilon / draws))
    assert scattered > 5 * epsilon


def test_a_bundle_gives_the_same_bits_alone_and_in_a_batch():
    rng = np.random.default_rng(1)
    sir, k = 10 ** rng.uniform(-4, 3, (5000, 5)), rng.choice([0, 25.7, 500], (5000, 5))
    counts = rng.integers(0, 3, (5000, 5))
    batch = al.outage_capacity(sir, k, counts=counts)
    for i in range(0, 5000, 50):
        assert batch[i] == al.outage_capacity(sir[i], k[i], counts=counts[i])


def test_nothing_heard_adds_nothing():
    assert al.outage_capacity([], []) == 0
    assert al.outage_capacity([0, 0], 25) == 0
    assert al.outage_capacity([1, 0], 25) == al.outage_capacity([1], 25)
    assert al.outage_capacity(np.zeros((0, 3)), 25).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, np.nan], 1), r"sir\[1\].*nan"),
        (([1], -2), "k_factor.*-2"),
        (([1], 1, 0), "bandwidth_mhz.*above 0"),
        (([1], 1, 20, 1), "epsilon.*below 1"),
        (([1, 2], [1, 2, 3]), "one value per channel"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        al.outage_capacity(*arguments)


def test_utility_is_logarithmic_between_its_limits():
    assert utility([0, 1, 10, 100, 1e4], 1, 100) == pytest.approx([0, 0, 0.5, 1, 1])
