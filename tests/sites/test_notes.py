"""What the library says that it assumed, and why tenants are in outage."""

import numpy as np
import pytest
from site_files import APART, SMALL, with_column

import alloclib as al

WEAK = "tenant,A,B,A LOS\nT1,-78,-88,yes\nT2,-90,-79,yes"


def test_a_clean_site_and_a_floor_from_no_file_have_no_notes(read):
    assert read(SMALL).notes == al.example_site().notes == []
    assert al.random_scenario().replace(link_rx_dbm=-80).notes == []
    assert al.explain(al.allocate(read(SMALL))) == []


def test_each_doubt_goes_when_its_advice_is_followed(read):
    floor = read(APART, WEAK)
    weak, flattered = floor.notes
    assert "-78 to -90 dBm (4 of 4 heard) lie below the assumed interference of -50" in weak
    assert "by 14 dB" in flattered and "--rx-power total" in flattered
    assert al.allocate(floor).outages == 2
    quiet = read(APART, WEAK, interference_dbm=-95)
    assert (quiet.notes, al.allocate(quiet).outages) == ([flattered], 0)
    assert floor.replace(rx_power="total").notes == [weak]
    assert "by 10 dB" in read(APART, WEAK, k_db=9.5).notes[1]


def test_computed_links_are_noted_and_so_are_those_in_use(read):
    links, options = "tenant,station,rx_dbm\nT1,A,-75\nT2,B,-75", {"rx_power": "scattered"}
    floor = read(APART, links, **options)
    assert "no reading for 2 of the 4 links" in floor.notes[-1]
    assert al.explain(al.allocate(floor)) == [
        "Links in use that were computed and not measured (2 of 2): T1 to B, T2 to A."
    ]
    strict = read(APART, links, unmeasured="not-heard")
    assert (len(strict.notes), al.allocate(strict).outages) == (3, 2)


def test_degrees(read):
    site = SMALL.replace(",0,0,", ",8.0,50.0,").replace(",60,0,", ",8.0056,50.0,")
    site = site.replace("10,10", "8.0021,50.0018").replace("50,10", "8.0035,50.0018")
    (note,) = read(site).notes
    assert "0.0056 m across" in note and "degrees" in note


def test_outages_are_explained():
    floor = al.running_example()
    (note,) = al.explain(al.allocate(floor, "CA", "capacity"))
    assert note.startswith("SERVE would serve more: it leaves none in outage, where CA leaves 1")
    assert al.explain(al.allocate(floor.replace(min_mbps=[2.5, 2.5, 11]), "CA")) == [
        "Cannot be served even with every channel: T3 (10 of 11 Mbit/s).",
        "No method would serve more, not even SERVE.",
    ]
    for method in "CA", "SERVE":
        (note,) = al.explain(al.allocate(floor.replace(min_mbps=7), method))
        assert "too few good channels" in note
    with pytest.raises(ValueError, match="must be an Allocation"):
        al.explain(floor)


@pytest.mark.slow
def test_an_unproven_search_claims_no_more_than_it_found():
    floor = al.random_scenario(1, tenants=30, stations=14).replace(
        connectivity=lambda floor, tenants, counts: 0.04 * counts.sum(axis=1), min_mbps=0.1
    )
    assert "did not prove" in al.explain(al.allocate(floor, "SERVE"))[-1]


def test_notes_stay_short_on_the_largest_site(read):
    site = SMALL + "".join(f"tenant,{'Long name ' * 19}{i},9e4,{i},,,2,40\n" for i in range(498))
    for i in range(300):
        site = with_column(site, f"remark {i}", "")
    floor = read(with_column(site, "z", "1", *[""] * 501), WEAK)
    idle = al.Allocation(scenario=floor, method="", context="utility", owners=np.full(4, -1))
    notes = floor.notes + al.explain(idle)
    assert len(notes) == 8 and max(map(len, notes)) < 400
    assert "and 495 more" in notes[-2]


def test_figures_show_the_notes_as_text(read):
    floor = read(with_column(SMALL, "<b>{}</b>", "1"))
    explorer = al.explore(floor, ["GS"])
    for html in floor._repr_html_(), al.allocate(floor)._repr_html_(), explorer.html():
        assert "passed over: &#x27;&lt;b&gt;{}&lt;/b&gt;&#x27;." in html
