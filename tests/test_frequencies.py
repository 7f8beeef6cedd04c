"""Stations that share a frequency, and the margin."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import all_values, contexts, floors, line_floor, seeds

import alloclib as al


@st.composite
def labelled(draw, tenants=6, stations=6):
    floor = draw(floors(tenants, stations))
    labels = st.lists(st.sampled_from(["a", "b", None]), min_size=(n := floor.stations), max_size=n)
    reading = draw(st.sampled_from(["scattered", "total"]))
    return floor.replace(frequency=draw(labels), interference_dbm=-90, rx_power=reading)


@given(labelled())
def test_interference_is_the_noise_plus_the_others_on_the_frequency(floor):
    labels = floor.frequency or [None] * floor.stations
    for t, s in np.ndindex(floor.tenants, floor.stations):
        others = [o for o, label in enumerate(labels) if o != s and label and label == labels[s]]
        milliwatts = math.fsum([1e-9, *(10 ** (floor.rx_dbm[t, o] / 10) for o in others)])
        assert floor.link_interference_dbm[t, s] == pytest.approx(10 * math.log10(milliwatts))
        alone = floor.replace(frequency=None, interference_dbm=10 * math.log10(milliwatts))
        assert floor.single_mbps[t, s] == pytest.approx(alone.single_mbps[t, s], rel=1e-9, abs=0)
        assert floor.sir_db[t, s] == pytest.approx(alone.sir_db[t, s])


@pytest.mark.parametrize("labels", [None, [None] * 8, range(8), [""] * 7 + ["a"]])
def test_unshared_frequencies_change_no_bit(labels):
    floor = al.random_scenario(2, "II", "published")
    same = floor.replace(frequency=labels)
    assert same.sir.tolist() == (10 ** ((floor.rx_dbm + 50) / 20)).tolist()
    assert (same.link_interference_dbm == -50).all()
    assert al.allocate(same).capacity_mbps.tolist() == al.allocate(floor).capacity_mbps.tolist()


def test_a_loud_link_does_not_swamp_its_own_sum_and_an_unheard_one_adds_nothing():
    floor = line_floor([5], [0, 1, 2], 1, frequency="a")
    floor = floor.replace(link_rx_dbm=[[-10, -170, -np.inf]], interference_dbm=-170)
    expected = [-170 + 10 * math.log10(2), -10, -10]
    assert floor.link_interference_dbm[0].tolist() == pytest.approx(expected, abs=1e-9)


def test_labels_are_kept_as_text():
    floor = al.running_example()
    assert floor.frequency is None
    assert floor.replace(frequency="a").frequency == ("a", "a", "a")
    assert floor.replace(frequency=[2437, 2437.0, " 2437"]).frequency == ("2437",) * 3
    assert floor.replace(frequency=np.array([0, np.nan, 6])).frequency == ("0", None, "6")
    for column in pd.Series([6, pd.NA, 6], dtype="Int64"), pd.array(["6", None, "6"], "string"):
        assert floor.replace(frequency=column).frequency == ("6", None, "6")
    copy = pickle.loads(pickle.dumps(floor.replace(frequency=np.array(["a", "", "a"]))))
    assert copy.frequency == ("a", None, "a")
    assert not copy.link_interference_dbm.flags.writeable


@pytest.mark.parametrize("labels", [["a", "b"], [["a"]] * 3, {"A": 1, "B": 1, "C": 1}, True, print])
def test_bad_labels_are_refused(labels):
    with pytest.raises(ValueError, match="frequency must be"):
        al.running_example().replace(frequency=labels)


@settings(max_examples=30)
@given(labelled(3, 3), contexts)
def test_the_optimum_and_its_bound_still_agree_with_brute_force(floor, context):
    best = all_values(floor, context).sum(axis=1).max()
    assert al.allocate(floor, "OPT", context).bound == pytest.approx(best, rel=1e-9, abs=0)
    ca = al.allocate(floor, "CA", context, tenant_quota=8, channel_quota=8)
    assert ca.total == pytest.approx(best, rel=1e-9, abs=0)


@pytest.mark.parametrize("method", al.METHODS)
def test_every_method_sees_only_the_links_that_result(method):
    floor = al.random_scenario(5, "II").replace(frequency=list("abcabcab"), interference_dbm=-90)
    floor = floor.replace(rx_power="total")
    alike = floor.replace(frequency=None, link_rx_dbm=floor.sir_db - 90)
    ours, theirs = al.allocate(floor, method), al.allocate(alike, method)
    assert ours.total == pytest.approx(theirs.total)
    assert ours.total < al.allocate(floor.replace(frequency=None), method).total
    assert "stations on one frequency interfere" in al.replay(floor, method).html()


def test_a_study_takes_its_labels_from_adjust():
    preset = al.Preset(adjust=lambda floor, rng: floor.replace(frequency=rng.integers(3, size=8)))
    only = {"methods": "GS", "cases": "I", "contexts": "utility", "workers": 1, "progress": False}
    shared, apart = (al.run_study(3, p, **only)["total"] for p in (preset, "printed"))
    assert (shared < apart).all()


@given(labelled(), seeds)
def test_losing_the_margin_brings_a_tenant_to_its_minimum(floor, seed):
    result = al.allocate(floor, "R", seed=seed)
    assert ((result.margin_db < 0) == result.in_outage).all()
    for tenant, margin in enumerate(result.margin_db):
        if not result.counts[tenant].any():
            assert margin == -np.inf
            continue
        weaker = floor.replace(frequency=None, link_rx_dbm=floor.sir_db - 90 - margin)
        rate = weaker.capacity(tenant, result.counts[tenant])
        assert rate == pytest.approx(floor.min_mbps[tenant], rel=1e-8)


def test_margins_at_the_extremes():
    floor = line_floor([5], [0], 1)
    exact = floor.replace(min_mbps=floor.single_mbps[0], max_mbps=1e3)
    assert al.allocate(exact, "WS").margin_db.tolist() == [0]
    assert -1e9 < al.allocate(floor.replace(min_mbps=1e8, max_mbps=1e9), "WS").margin_db[0] < -1e7
    own = floor.replace(connectivity=lambda floor, tenants, counts: counts.sum(axis=1))
    assert np.isnan(al.allocate(own, "WS").margin_db).all()


def test_a_neighbour_can_be_added_unless_links_were_measured():
    floor = line_floor([5], [0], 1)
    more = {"station_xy": [(0, 0), (20, 0)], "station_names": (), "power_dbm": 20, "channels": 1}
    assert floor.replace(**more, frequency="a").sir_db[0, 0] < floor.sir_db[0, 0]
    with pytest.raises(ValueError, match="link_rx_dbm must be one value or have shape"):
        floor.replace(link_rx_dbm=-60).replace(**more)
