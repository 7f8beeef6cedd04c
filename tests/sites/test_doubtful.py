"""Surveys that invite a wrong guess. The rates are from a separate root of the outage equation."""

import io
import json
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from site_files import with_column, workbook

import alloclib as al
from alloclib.cli import main

SITE = """kind,name,x,y,power_dbm,channels,min_mbps,max_mbps
station,AP1,0,0,20,1,,
station,AP2,40,0,20,1,,
tenant,Saw,5,3,,,5,200
tenant,Drill,35,3,,,5,200
"""
NUMBERED = SITE.replace("Saw", "1").replace("Drill", "2")
HEIGHTS = with_column(SITE, "z", "10", "2", "1", "1")
STOREYS = with_column(SITE, "Floor", "4", "1", "1", "")
APS = "name,x,y,power_dbm,channels\nAP1,0,0,20,1\nAP2,40,0,20,1"
CLIENTS = "name,x,y,min_mbps,max_mbps\nSaw,5,3,5,200\nDrill,35,3,5,200"

BY_PLACE = "x,y,AP1,AP2\n5,3,-45,-85\n35,3,-85,-45\n"
LONG = "tenant,station,rx_dbm\nSaw,AP1,-45\nDrill,AP2,-45\n"
TWO_OF = "x,y,{},AP1,AP2\n5,3,1,-85,-88\n5,3,3,-45,-88\n35,3,1,-85,-45\n"
BANDS = "tenant,AP,{},RSSI\nSaw,AP1,{},-50\nSaw,AP1,{},-75\n"
MEASURED = {"interference_dbm": -90, "rx_power": "total"}


def rates(floor):
    return al.allocate(floor).capacity_mbps.round(1).tolist()


def noted(floor, words):
    return [note for note in floor.notes if words in note]


READ = {
    "the surveyor's number": (NUMBERED, with_column(BY_PLACE, "UserID", "2"), {}),
    "and a spare point": (NUMBERED, with_column(BY_PLACE + "9,9,-9,-9", "User", "2"), {}),
    "two doubtful": (SITE, with_column(with_column(BY_PLACE, "User", "7"), "Device", "a"), {}),
    "a device, long": (SITE, "x,y,AP,RSSI,Device\n5,3,AP1,-45,pad\n35,3,AP2,-45,pad", {}),
    "names, at rough places": (SITE, "Machine,x,y,AP1,AP2\nSaw,5,3,-45,\nDrill,34,4,,-45", {}),
    "a neighbour's number": (SITE, LONG + "Saw,AP3,-70", {}),
    "a spare number": (NUMBERED, "tenant,station,rx_dbm\n1,AP1,-45\n2,AP2,-45\n3,AP1,-9", {}),
    "a guest BSSID": (
        SITE.replace("AP1", "02:00:00:00:0a:ee"),
        LONG.replace("AP1", "02:00:00:00:0a:ee") + "Saw,02:00:00:00:0a:ef,-46",
        {},
    ),
    "watts": (SITE, LONG.replace("rx_dbm", "RSS (W)").replace("-45", "3.1623e-08")
              + "Saw,AP2,0.0\nDrill,AP1,1e-23", {}),
    "other x and y": (SITE, BY_PLACE.replace("x,y", "E,N"), {"columns": {"x": "E", "y": "N"}}),
    "beside a wrong x": (SITE, with_column(BY_PLACE.replace("x,", "E,"), "x", "0"),
                         {"columns": {"x": "e"}}),
    "in both files": (SITE.replace(",x,", ",East,"), BY_PLACE.replace("x,", "E,"),
                      {"columns": {"x": ["East", "E"]}}),
    "the heading's unit": (SITE.replace("x,y", "x (m),y (m)"),
                           "E [cm],y (m),AP1,AP2\n500,3,-45,-85\n3500,3,-85,-45",
                           {"columns": {"x": "E [cm]"}}),
    "dB that are dBm": (SITE, LONG.replace("rx_dbm", "RSSI (dB)"),
                        {"columns": {"rx_dbm": "RSSI (dB)"}}),
    "a heading that the site has too": (SITE, LONG.replace("station", "Name"),
                                        {"columns": {"station": "Name"}}),
    "a station's column": (SITE, BY_PLACE.replace("AP2", "WAP017"), {"columns": {"AP2": "WAP017"}}),
    "one of two": (SITE, with_column(LONG, "Level", "-9"), {"columns": {"rx_dbm": "rx_dbm"}}),
    "one day of three": (SITE, with_column(LONG + "Saw,AP1,-9\n", "Day", "Mon", "tue", "Wed"),
                         {"where": {"day": ["mon", "Tue"]}}),
    "APs on storeys": (SITE, with_column(LONG + "Saw,AP2,-85\n", "Floor", "1", "2", "2"), {}),
    "within a band": (SITE, with_column(LONG + "Saw,AP1,-45\n", "Freq", "2412", "1", "2462"),
                               {}),
}  # fmt: skip


@pytest.mark.parametrize("name", READ)
def test_each_tenant_gets_its_strong_station(read, name):
    site, survey, options = READ[name]
    assert rates(read(site, survey, **options, **MEASURED)) == [172.3, 172.3]


@pytest.mark.parametrize("heading", ["Floor", "BuildingID", "z", "Band"])
def test_unlike_readings_are_refused_and_the_advice_works(read, heading):
    with pytest.raises(al.SiteError, match=f"line 3.*Saw.*--where {heading}=1$"):
        read(SITE, TWO_OF.format(heading))
    floor = read(SITE, TWO_OF.format(heading), where={heading: 1.0})
    assert floor.link_rx_dbm.tolist() == [[-85, -88], [-85, -45]]


@pytest.mark.parametrize(
    "bands",
    [("Band", "2.4 GHz", "5 GHz"), ("Frequency", "2437", "5180"), ("Channel no", "6", "36")],
)
def test_bands_are_never_averaged(read, bands):
    with pytest.raises(al.SiteError, match="Saw to AP1.*--where"):
        read(SITE, BANDS.format(*bands))
    where = {bands[0]: bands[1].replace(" ", "").lower()}
    assert read(SITE, BANDS.format(*bands), where=where).link_rx_dbm[0, 0] == -50


def test_an_empty_cell_may_be_any_storey_unless_the_survey_has_but_one(read):
    survey = TWO_OF.format("Floor").replace("5,3,1,-85,-88", "5,3,,-85,-88")
    with pytest.raises(al.SiteError, match="'' on line 2 and '3' here.*--where Floor=3"):
        read(SITE, survey)
    floor = read(SITE, survey, where={"Floor": 3})
    assert floor.link_rx_dbm[0, 0] == -45
    assert noted(floor, "nothing for --where to test were passed over: line 2.")
    one = read(SITE, survey.replace("35,3,1", "35,3,3"))
    assert one.link_rx_dbm[0, 0] == pytest.approx(-48.01, abs=0.01)


def test_the_sites_height_chooses(read):
    floor = read(HEIGHTS, TWO_OF.format("z"))
    assert floor.link_rx_dbm[0].tolist() == [-85, -88]
    assert noted(floor, "another height were passed over: line 3.")
    assert read(HEIGHTS, BANDS.format("Height (cm)", 300, 100)).link_rx_dbm[0, 0] == -75
    stacked = with_column(SITE.replace("35,3", "5,3"), "z", "0", "0", "3", "1")
    assert read(stacked, TWO_OF.format("z")).link_rx_dbm[:, 0].tolist() == [-45, -85]
    assert noted(read(HEIGHTS, with_column(BY_PLACE, "z", "9", "1")), "site gives: Saw.")
    with pytest.raises(al.SiteError, match="--where z=2 --where z=10 --where z=1$"):
        read(HEIGHTS, TWO_OF.format("z").replace("5,3,1", "5,3,2"))


def test_a_site_of_several_storeys(read):
    assert noted(read(STOREYS), "one plane. To keep one, pass --where Floor=1.")
    floor = read(STOREYS, BY_PLACE, where={"Floor": 1})
    assert (floor.station_names, floor.tenant_names) == (("AP2",), ("Saw", "Drill"))
    assert not noted(floor, "one plane")


@pytest.mark.parametrize(
    ("survey", "words"),
    [
        ("tenant,AP1,AP2\nSaw,-45,-85\nDrill,-85", "taken as not heard: line 3."),
        (LONG + "Drill,AP1", "taken as not heard: line 4."),
        (LONG, "Nothing says which links have a line of sight"),
        ("tenant,AP1,AP2\nSaw,-45,-105\nDrill,-105,-105", "pass --not-heard=-105."),
        (with_column(BY_PLACE + "20,9,-65,-65", "UserID", "7"), "passed over: line 4."),
        (BY_PLACE + "5.004,3,-9,-9", "line 4 (4 mm from Saw)."),
    ],
)
def test_what_the_answer_leans_on_is_noted(read, survey, words):
    assert len(noted(read(SITE, survey), words)) == 1


def test_sound_surveys_get_none_of_those_notes(read):
    site = with_column(SITE, "frequency", "a", "b", "", "")
    wide = "tenant,AP1,AP2,AP1 LOS\nSaw,-45,,yes\nDrill,-85,-45\nDrill,-85,-45"
    assert read(site, wide, **MEASURED).notes == []


def test_notes_that_may_change_the_answer_come_first(read):
    notes = read(SITE, "Machine,AP1,AP2,Remark\nSaw,-45,-85,x\nDrill,-85", **MEASURED).notes
    assert [note.split()[0] for note in notes] == ["Nothing", "The", "These", "Columns", "Read"]


@pytest.mark.parametrize(
    "survey",
    [
        "tenant,AP1,AP2\nSaw,-50,-65\n" + "Saw,,-65\n" * 19,
        "tenant,station,rx_dbm\nSaw,AP1,-50\n" + "Saw,AP2,-65\n" * 20,
    ],
    ids=["wide", "long"],
)
def test_a_link_in_use_that_was_seldom_heard_is_named(read, survey):
    floor = read(SITE, survey, **MEASURED)
    assert floor.link_rx_dbm[0].tolist() == [-50, -65]
    on, off = (
        al.explain(al.Allocation(scenario=floor, method="", context="utility", owners=owners))
        for owners in ([0, 1], [1, 0])
    )
    assert on[0].endswith("heard in few scans: Saw to AP1 (1 of 20).")
    assert not any("few scans" in note for note in off)


@pytest.mark.parametrize(
    ("survey", "options", "message"),
    [
        (BY_PLACE.replace("x,y", "E,N"), {}, "'E', 'N', 'AP1', 'AP2'.*--column x=HEADING"),
        (LONG.replace("rx_dbm", "Lvl"), {}, "'station', 'Lvl'.*--column rx_dbm=HEADING"),
        (
            "tenant,AP1,AP2\nSaw,45,85\nDrill,85,45",
            {},
            "above the noise.*lost its minus sign[^=]*$",
        ),
        (LONG.replace("rx_dbm", "RSSI (dB)"), {}, "is in dBm, head it so"),
        (LONG.replace("rx_dbm", "path_gain_db"), {}, "gains: add each station's power[^=]*$"),
        ("1700000000,AP1,Saw,-45\n1700000001,AP2,Drill,-45", {}, "there is no header row"),
        ("x,y,AP1\n5.004,3.001,-45", {}, r"line 2 \(4 mm from Saw\)"),
        (with_column(BY_PLACE, "tenant", "Drill"), {}, "line 2.*names Drill.*those of Saw"),
        (with_column(BY_PLACE, "Who", "Drill"), {"columns": {"tenant": "Who"}}, "those of Saw"),
        ("tenant,station,RSS (W)\nSaw,AP1,-1e-9", {}, "outside the allowed"),
        (LONG, {"columns": {"x": "East"}}, "no file has the heading 'East'.*'rx_dbm'"),
        (None, {"where": {"Floor": 1}}, "no file has the heading 'Floor'"),
        (TWO_OF.format("Floor"), {"where": {"Floor": 7}}, "no row has Floor '7'.*'1', '3'"),
        (LONG, {"where": {"name": "Lathe"}}, "no row has name 'Lathe'"),
        (LONG, {"columns": {"East": "x"}}, "'East' is not a station of the site, nor one of"),
        (LONG, {"columns": {"x": "y", "z": "Y"}}, "makes 'Y' both x and z"),
    ],
)
def test_a_refusal_names_the_cause(read, survey, options, message):
    with pytest.raises(al.SiteError, match=message):
        read(SITE, survey, **options)


@pytest.mark.parametrize(
    "options", [{"where": "Floor=1"}, {"columns": {"x": ""}}, {"where": {"a": []}}]
)
def test_malformed_options_are_refused(read, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} (must|cannot)"):
        read(SITE, **options)


def test_a_sheet_with_no_x_and_y_is_named_and_the_advice_works(read):
    book = workbook(APs=APS.replace("x,y", "Location X (m),Location Y (m)"), Clients=CLIENTS)
    with pytest.raises(al.SiteError, match="sheet 'APs'.*x and y.*'Location X.*--column x="):
        read(book)
    floor = read(book, columns={"x": "Location X (m)", "y": "Location Y (m)"})
    assert floor.station_xy.tolist() == [[0, 0], [40, 0]]


def test_a_sheet_of_settings_with_a_kind_and_a_row_of_sums(read):
    settings = "kind,name,value\nsetting,interference_dbm,-90"
    floor = read(workbook(APs=APS + "\nTotal,40,0,40,2", Clients=CLIENTS, Settings=settings))
    assert (floor.radio.interference_dbm, floor.station_names) == (-90, ("AP1", "AP2"))
    assert floor.notes == [
        "These rows sum the ones above, and were passed over: 'Total' on line 4."
    ]
    assert read(workbook(APs=APS + "\nTotal,9,9,20,3", Clients=CLIENTS)).stations == 3


@pytest.mark.parametrize("heading", ["", " (ft)"])
@pytest.mark.parametrize(
    ("number_format", "typed"),
    [
        ('General" ft"', "ft"),
        ('0.0 "ft"_)', "ft"),
        (r"[Blue]#,##0.00\ \f\t;[Red]\-0.00\ \f\t", "ft"),
        ('_(* 0.0 "cm"_)', "cm"),
        ('0.0 "m"', "m"),
        ('0 "px"', "px"),
        ('0 "dBm"', "dBm"),
        ("0.00E+00", ""),
        ('0.0 "approx."', ""),
    ],
)
def test_a_number_format_reads_as_the_unit_typed(read, heading, number_format, typed):
    def outcome(write):
        book, buffer = openpyxl.load_workbook(io.BytesIO(workbook(Site=site))), io.BytesIO()
        for row in book["Site"]["C2:D5"]:
            for cell in row:
                write(cell)
        book.save(buffer)
        try:
            return read(buffer.getvalue()).tenant_xy[0, 0]
        except al.SiteError as error:
            return str(error)

    site = SITE.replace("x,y", f"x{heading},y{heading}").replace("Saw,5", "Saw,100")
    shown = outcome(lambda cell: setattr(cell, "number_format", number_format))
    assert shown == outcome(lambda cell: setattr(cell, "value", f"{cell.value:g} {typed}"))
    if typed in ("ft", "m"):
        assert shown == {"ft": 30.48, "m": 100}[typed]


def test_the_commands_take_both_options_and_choose_the_stronger_link(tmp_path, monkeypatch, capsys):
    def run(more):
        command = f"allocate site.csv --links walk.csv --interference-dbm -90 {more}"
        return main([*shlex.split(command), "--rx-power=total", "--json"])

    monkeypatch.chdir(tmp_path)
    Path("site.csv").write_text(SITE.replace("200", "50"))
    Path("walk.csv").write_text("E,N,Day,AP1,AP2\n5,3,a b,-62,-35\n35,3,c,-35,-62\n5,3,d,-9,-9")
    options = "--column x=E --column y=N --where 'Day=a b' --where Day=c"
    for seed in range(4):
        assert run(f"{options} --seed {seed}") == 0
        tenants = json.loads(capsys.readouterr().out)["tenants"]
        assert np.round([tenant["capacity_mbps"] for tenant in tenants], 1).tolist() == [238.6] * 2
    with pytest.raises(SystemExit):
        run("--where Day")
    assert "each side of an =" in capsys.readouterr().err
