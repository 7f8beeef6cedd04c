"""The claims of the chapter “Several links”."""

import numpy as np
import pytest

import alloclib as al
from alloclib.views.notebook import agrees

TABLE = {
    "A": "15.5 0.9 0.6",
    "B": "0.7 8.2 0.0",
    "C": "2.9 2.4 2.2",
    "AA": "43.1 4.3 2.8",
    "AB": "19.7 13.7 1.1",
    "AC": "26.4 6.8 5.5",
    "BB": "3.3 27.5 0.0",
    "BC": "6.8 18.0 3.5",
    "AAB": "44.0 17.2 3.5",
    "AAC": "46.6 10.1 7.9",
    "ABB": "22.7 29.5 1.8",
    "ABC": "28.3 20.8 6.6",
    "BBC": "9.5 32.0 4.8",
    "AABB": "44.9 31.3 4.3",
    "AABC": "47.4 23.2 9.0",
    "ABBC": "30.0 33.6 7.7",
    "AABBC": "48.1 35.0 10.0",
}


@pytest.fixture
def v(chapter):
    """Each bundle's value to the three tenants."""
    return {b: chapter.floor.capacity([0, 1, 2], [b.count(s) for s in "ABC"]) for b in TABLE}


def test_the_table_of_values(v):
    for bundle, row in TABLE.items():
        agrees(row, v[bundle])
    agrees("5.5496 5.55", v["AC"][2], v["AC"][2])


def test_a_second_clear_channel_adds_the_most(chapter):
    one, two, three = chapter.totals["clear"][1:4]
    agrees("2.15 9.20 7.05 5.72", one, two, two - one, three - two)
    agrees("0.077 0.376", 2 ** (one / 20) - 1, 2 ** (two / 20) - 1)
    assert chapter.added["clear"].idxmax() == 2


def test_blocked_channels_are_worth_little_even_together(chapter):
    agrees("3 1,000 178", 1e5 * 1e-9**0.5, 1e-9 ** (-1 / 3), 1e-9**-0.25)
    agrees("0.04 0.007", chapter.totals["blocked"][4], chapter.totals["blocked"][3])


def test_the_better_of_two_traces_has_no_deep_dip(chapter):
    assert (
        np.maximum(chapter.first, chapter.second).min()
        > max(chapter.first.min(), chapter.second.min()) + 5
    )


def test_what_a_channel_adds_depends_on_the_bundle(chapter, v):
    agrees("27.6 3.5", v["AA"][0] - v["A"][0], v["AAC"][0] - v["AA"][0])
    agrees("4.5 10", v["BBC"][1] - v["BB"][1], chapter.floor.distance_m[2, 1])


def test_two_channels_are_worth_more_together_than_apart(v):
    agrees("16.4 31.0", v["A"][0] + v["A"][1], 2 * v["A"][0])


def test_one_blocked_channel_by_hand(chapter):
    g = chapter.g
    agrees("0.234 0.000235 0.25", g, 0.001 * g / (1 - 0.001), 0.077 / (0.077 + g))


def test_it_takes_fifteen_blocked_channels_to_match_a_clear_one(chapter):
    g = chapter.g
    assert (
        al.outage_capacity([g] * 14, 0)
        < chapter.totals["clear"][1]
        <= al.outage_capacity([g] * 15, 0)
    )


def test_with_a_weaker_direct_path_the_third_channel_adds_most(chapter):
    weaker = al.outage_capacity([chapter.g], 14.1, counts=chapter.n[:, None])
    assert np.diff(weaker).argmax() + 1 == 3
