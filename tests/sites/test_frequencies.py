"""The column of frequencies, and what is said about it."""

import json
from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from site_files import REUSE, REUSE_SURVEY, SMALL, with_column, workbook

import alloclib as al
from alloclib.cli import main

MEASURED = {"interference_dbm": -90, "rx_power": "total"}


def holding(floor, *owners):
    return replace(al.allocate(floor, "WS"), owners=owners)


def test_the_worked_site(read):
    """The values are from a separate root of the outage equation."""
    floor = read(REUSE, REUSE_SURVEY, **MEASURED)
    assert floor.link_interference_dbm[:, :3].round(3).tolist() == [
        [-59.996, -45.0, -88.807],
        [-50.0, -51.999, -85.876],
    ]
    assert floor.single_mbps[:, :3].round(3).tolist() == [
        [9.505, 0.011, 19.096],
        [0.224, 0.559, 22.753],
    ]
    assert holding(floor, 0, -1, 1).margin_db.round(2).tolist() == [3.14, 8.02]
    assert not any("frequenc" in note for note in floor.notes)


@pytest.mark.parametrize(
    ("heading", "cells", "labels"),
    [
        ("Frequency (MHz)", ["2437", "2437.0"], ("2437", "2437")),
        ("Freq [GHz]", ["2.437", "2437 MHz"], ("2437", "2437")),
        ("Centre frequency", ["5.18 GHz", '"5,180"'], ("5180", "5180")),
        ("Carrier frequency (Hz)", ["3.75e9", "3750000 kHz"], ("3750", "3750")),
        ("frequency", ["2 437", "2437"], ("2437", "2437")),
        ("Channel number", ["06", "6"], ("6", "6")),
        ("Wi-Fi channel", ["36E", "36e"], ("36E", "36E")),
        ("NR-ARFCN", ["650000", "n/a"], ("650000", None)),
        ("frequency", ["", "-"], None),
    ],
)
def test_the_fields_headings_and_spellings(read, heading, cells, labels):
    assert read(with_column(SMALL, heading, *cells, "", "")).frequency == labels


def test_a_workbook_and_its_sheet_of_stations(read):
    stations = "name,x,y,power_dbm,channels,Freq (GHz)\nA,0,0,20,2,2.437\nB,9,0,20,2,2437 MHz"
    book = workbook(APs=stations, Clients="name,x,y,min_mbps,max_mbps\nT1,10,10,2,40")
    assert read(book).frequency == ("2437", "2437")


def test_files_that_had_such_columns_for_other_reasons_still_open(read):
    both = with_column(with_column(SMALL, "Channel no", "1", "6", "", ""), "Freq", "2412")
    floor = read(with_column(both, "frequency2", "x"))
    assert floor.frequency == ("1", "6")
    assert "passed over: 'Freq', 'frequency2'" in floor.notes[0]
    floor = read(with_column(SMALL, "frequency", "=B1", "a", "50 Hz", ""))
    assert floor.frequency == (None, "a")
    assert [note.split(": ")[1] for note in floor.notes] == ["A.", "T1."]


def test_a_column_headed_channel_is_offered_this_one(read):
    with pytest.raises(al.SiteError, match="Head a channel number 'frequency'"):
        read(SMALL.replace("channels", "Channel"))
    floor = read(with_column(SMALL, "Channel", "6", "6", "", ""))
    assert floor.frequency is None
    assert "add a column headed frequency" in floor.notes[0]


def test_close_frequencies_and_whole_bands_get_a_note(read):
    def notes(*labels, **options):
        return read(with_column(SMALL, "frequency", *labels, "", ""), **options).notes

    (note,) = notes("2412", "2.417 GHz")
    assert "bandwidth of 20 MHz" in note and "2412 and 2417" in note
    assert "whole bands" in notes("2.4 GHz", "5 GHz")[0]
    assert notes("5180", "5200") == notes("2412", "2412") == notes("1", "6") == []
    assert "5180 and 5200" in notes("5180", "5200", bandwidth_mhz=40)[0]


def test_a_survey_with_no_frequencies_gets_a_note(read):
    floor = read(SMALL, "tenant,A,B,A LOS\nT1,-50,-60,yes\nT2,-60,-50,no", **MEASURED)
    (note,) = floor.notes
    assert "assumed not to interfere with one another" in note
    assert floor.replace(frequency=["a", "b"]).notes == []
    assert floor.replace(frequency=["a", None]).notes[0].endswith("not to interfere: B.")


def test_a_neighbour_left_out_of_the_survey_is_noted(read):
    floor = read(REUSE, "tenant,AP1,AP2,AP3\nSaw,-45,-60,-70\nDrill,-52,-50,-66", **MEASURED)
    assert "no reading for 2 of the 8 links" in floor.notes[-1]


@given(st.lists(st.none() | st.text(max_size=6) | st.floats(0, 1e10), min_size=3, max_size=3))
@example(["a", "A", "none"])
@example(["2.437", "2437", "2437 MHz"])
@example(["=1+1", "'a", "007"])
def test_any_labels_survive_saving(tmp_path_factory, labels):
    floor = al.running_example().replace(frequency=labels)
    path, _ = al.write_site(floor, tmp_path_factory.mktemp("site") / "site.csv")
    assert al.read_site(path).frequency == floor.frequency
    assert ",=" not in path.read_text(encoding="utf-8")


def test_explain_names_the_station_that_interferes_most(read):
    floor = read(REUSE, REUSE_SURVEY, **MEASURED)
    named = "stations share a frequency: Drill (AP1 interferes most, on its link to AP2)."
    assert al.explain(holding(floor, 0, 1, 0))[0].endswith(named)
    assert al.explain(holding(floor, 0, 0, 0))[0].endswith(named)
    loud = floor.replace(link_rx_dbm=[[-45, -99, -99, -99], [-99, -99, -66, -60]])
    assert "Drill (Canteen interferes most" in al.explain(al.allocate(loud, "SERVE"))[0]
    crowd = floor.replace(frequency="a", link_rx_dbm=[[-45, -99, -99, -99], [-60, -50, -51, -55]])
    assert "Drill (AP3 interferes most" in al.explain(holding(crowd, 0, 1, -1))[0]


def test_explain_blames_no_neighbour_for_a_weak_link_or_a_dropped_tenant(read):
    floor = read(REUSE, REUSE_SURVEY, **MEASURED)
    weak = floor.replace(link_rx_dbm=[[-45, -60, -70, -95], [-99, -98, -97, -96]])
    for result in holding(weak, 0, 1, 1), holding(floor, -1, -1, 1):
        assert result.outages == 1
        assert not any("frequency" in note for note in al.explain(result))


def test_the_commands_show_the_margin(tmp_path, capsys):
    def run(command, *more):
        options = ["--interference-dbm=-90", "--rx-power=total", "--links", str(survey)]
        assert main([command, str(site), *options, *more]) == 0
        return capsys.readouterr().out

    site, survey = tmp_path / "site.csv", tmp_path / "survey.csv"
    site.write_text(REUSE + "tenant,Far,90,90,,,,5,200\n")
    survey.write_text(REUSE_SURVEY + "Far,,,,\n")
    margins = al.allocate(al.read_site(site, survey, **MEASURED), "OPT").margin_db
    tenants = json.loads(run("allocate", "--method=OPT", "--json"))["tenants"]
    assert [tenant["margin_db"] for tenant in tenants] == [*margins[:2], None]
    header, *rows = run("allocate", "--method=OPT").splitlines()[2:6]
    assert header.split()[5:7] == ["Margin", "dB"]
    assert [row.split()[5] for row in rows] == [f"{margins[0]:.1f}", f"{margins[1]:.1f}", "-"]
    site.write_text(REUSE)
    assert run("compare", "--methods=OPT").splitlines()[3].split()[6] == f"{min(margins[:2]):.1f}"
