"""Sites in the field's words and units, and on several sheets."""

import io

import numpy as np
import openpyxl
import pytest
from site_files import SMALL, with_column, workbook

import alloclib as al
from alloclib.sites import vocabulary
from alloclib.sites.kinds import COLUMNS
from alloclib.support.notes import NO_FREQUENCIES
from alloclib.views.plan import edits

STATIONS = "name,x,y,power_dbm,channels\nA,0,0,20,2\nB,60,0,20,2"
TENANTS = "name,x,y,min_mbps,max_mbps\nT1,10,10,2,40\nT2,50,10,2,40"
WALL = "name,x,y,x2,y2\nWall,0,5,60,5"

SAME_SITE = {
    "kinds": (
        SMALL.replace("station,A", "AP,A")
        .replace("station,B", "Base Station,B")
        .replace("tenant,T1", "client,T1")
        .replace("tenant", "UE"),
        ["Read 'AP' as station, 'Base Station' as station, 'client' as tenant, 'UE' as tenant."],
    ),
    "rate units": (SMALL.replace("min_mbps,max_mbps", "Min (Mbit/s),Max [Mb/s]"), []),
    "headings": (
        SMALL.replace("kind,name", "Type,ID").replace("power_dbm", "Tx power in dBm"),
        ["Read 'Type' as kind, 'ID' as name, 'Tx power in dBm' as power_dbm."],
    ),
    **{
        f"filled with {no}": (
            SMALL.replace(",,\n", f",{no},{no}\n").replace(",,,", f",{no},{no},"),
            [],
        )
        for no in ("NA", "n/a", "#N/A", "NaN", "null", "None", "-", "–")
    },
    "units in values": (
        SMALL.replace(",20,", ",20 dBm,").replace(",40", ",40Mbps").replace("60", "60 m"),
        [],
    ),
    "other units": (
        SMALL.replace("power_dbm", "power")
        .replace("0,20,2,,\ns", "0,100 mW,2,,\ns")
        .replace(",20,", ",0.1W,")
        .replace("min_mbps", "min (kbps)")
        .replace(",2,40", ",2000,40"),
        [
            "Values in kbit/s were converted to Mbit/s: min (kbps).",
            "Values in mW were converted to dBm: power.",
            "Values in W were converted to dBm: power.",
        ],
    ),
    "the usual heading wins": (
        with_column(
            with_column(with_column(SMALL, "type", "robot"), "id", "7"), "unit", "Paint shop"
        ),
        [NO_FREQUENCIES, "Columns of the site passed over: 'type', 'id', 'unit'."],
    ),
    "a column with no heading": (
        "".join(f"{i or ''},{line}\n" for i, line in enumerate(SMALL.split())),
        ["Columns of the site passed over: number 1 (no heading)."],
    ),
    "sheets with kinds": (
        workbook(
            One=with_column(STATIONS, "kind", "station"), Two=with_column(TENANTS, "kind", "tenant")
        ),
        [],
    ),
    "sheets with titles": (
        workbook(
            APs=STATIONS.replace("name", "AP name"), Clients=with_column(TENANTS, "type", "robot")
        ),
        ["Read 'AP name' as name.", "Columns of sheet 'Clients' passed over: 'type'."],
    ),
    "sheets known by their columns": (
        workbook(STATIONS, TENANTS),
        ["Sheets passed over: 'Sheet'."],
    ),
    "a column for the serving station": (
        workbook(APs=STATIONS, Clients=with_column(TENANTS.replace("name", "Client"), "AP", "A")),
        ["Columns of sheet 'Clients' passed over: 'AP'.", "Read 'Client' as name."],
    ),
    "titles that name no other unit": ("Ft Worth plant, in metres\n" + SMALL, []),
    "an old copy": (
        workbook(Site=SMALL, Old=STATIONS.replace("60", "70")),
        ["Sheets passed over: 'Old'. The stations are those of 'Site'."],
    ),
    "rectangles that may be rooms": (
        workbook(Site=SMALL, Zones=WALL),
        ["Sheets passed over: 'Zones'. If it holds obstacles, name it Obstacles."],
    ),
    "obstacles in another form": (
        workbook(Site=SMALL, Obstacles="name,left,top\nWall,0,5"),
        ["Sheets passed over: 'Obstacles'. No row there has the headings x and y."],
    ),
}


@pytest.mark.parametrize("form", SAME_SITE)
def test_the_same_site_in_other_words(read, form):
    content, notes = SAME_SITE[form]
    floor = read(content)
    assert (floor.station_names, floor.tenant_names) == (("A", "B"), ("T1", "T2"))
    assert al.allocate(floor).capacity_mbps == pytest.approx([28.55, 28.55], abs=0.01)
    assert floor.min_mbps.tolist() + floor.max_mbps.tolist() == [2, 2, 40, 40]
    assert floor.notes == notes


@pytest.mark.parametrize("wall", [WALL, "x1,y1,x2,y2\n0,5,60,5", with_column(WALL, "type", "wall")])
def test_a_sheet_of_obstacles_counts(read, wall):
    floor = read(workbook(Site=SMALL, Obstacles=wall))
    assert floor.blocked.all() and al.allocate(floor).outages == 2


def test_a_sheet_of_settings_counts_and_takes_units(read):
    settings = "name,value\ninterference_dbm,-95 dBm\nbandwidth_mhz,180 kHz"
    radio = read(workbook(Site=SMALL, Settings=settings)).radio
    assert (radio.interference_dbm, radio.bandwidth_mhz) == pytest.approx((-95, 0.18))


def test_settings_with_a_column_of_units_and_k_in_decibels(read):
    settings = "name,value,unit\nbandwidth_mhz,180,kHz\nk_db,10,dB\nepsilon,0.001,-"
    radio = read(workbook(Site=SMALL, Settings=settings)).radio
    assert (radio.bandwidth_mhz, radio.k_factor, radio.epsilon) == pytest.approx((0.18, 10, 1e-3))
    with pytest.raises(al.SiteError, match="k_factor is linear"):
        read(workbook(Site=SMALL, Settings=settings.replace("k_db", "k_factor")))


def formatted_as_feet():
    book, buffer = openpyxl.load_workbook(io.BytesIO(workbook(Site=SMALL))), io.BytesIO()
    for cell in book["Site"]["C"] + book["Site"]["D"]:
        cell.number_format = '0.0 "ft"'
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(formatted_as_feet(), id="number format"),
        with_column(SMALL, "unit", "ft"),
        SMALL.replace("x,y", "x (ft),Y in feet"),
        SMALL.replace("60", "60 ft").replace("10", "10ft").replace("50", "50 feet"),
    ],
)
def test_feet(read, content):
    floor = read(content)
    assert floor.tenant_xy == pytest.approx(np.array([[3.048, 3.048], [15.24, 3.048]]))
    assert floor.station_xy[1, 0] == pytest.approx(18.288)
    assert floor.notes[0].startswith("Values in ft were converted to m")


@pytest.mark.parametrize(
    ("content", "message", "mended"),
    [
        (SMALL.replace(",x,", ",x (ft),"), r"column y.*no unit.*'y \(ft\)'", (",y,", ",y (ft),")),
        (
            with_column(SMALL, "z (ft)", "9"),
            r"column x.*no unit.*'x \(m\)'",
            ("x,y", "x (m),y (m)"),
        ),
        (
            SMALL.replace("power_dbm", "Power"),
            r"not given.*'power \(dBm\)'",
            ("Power", "power (dBm)"),
        ),
        (SMALL.replace("min_mbps", "Min"), r"not given.*'min \(Mbit/s\)'", ("Min", "min (Mbit/s)")),
        (SMALL.replace("min_mbps", "Min (MB/s)"), "not one of Mbit/s", ("MB/s", "Mbit/s")),
        (SMALL.replace(",40", ",40 MBps"), "'MBps' is not one of", ("MBps", "Mbps")),
        (SMALL.replace("x,y", "x (px),y (px)"), r"'x \(px\)' is not one of m, ft", ("px", "m")),
        (SMALL.replace("x,y", "x (°),y (°)"), "is not one of m, ft", ("°", "m")),
        (SMALL.replace("x,y", "lon,lat"), "convert latitude", ("lon,lat", "x,y")),
        ("All sizes in feet\n" + SMALL, "speak of ft", ("x,y", "x (ft),y (ft)")),
        ("Units,mm\n" + SMALL, "speak of mm", ("x,y", "x (m),y (m)")),
        (with_column(SMALL, "unit", "US survey feet"), "not one of m, ft", ("US survey ", "")),
        (SMALL.replace("channels", "Channel"), "not a channel number", ("Channel", "channels")),
        (SMALL.replace("60", "60'"), "not a plain number", ("'", "")),
        (
            with_column(SMALL.replace("x,y", "x (m),y (m)"), "unit", "ft"),
            "heading says m",
            (" (m)", ""),
        ),
        (with_column(SMALL, "unit", "m", "m", "rod", "m"), "line 4, column unit", ("rod", "m")),
        (
            with_column(SMALL.replace("name", "id"), "label", "a"),
            "'id' and 'label'",
            ("label", "b"),
        ),
        (SMALL.replace("tenant", "station"), "Correct the kind", ("station,T", "tenant,T")),
    ],
)
def test_two_plausible_readings_are_refused_and_the_advice_works(read, content, message, mended):
    with pytest.raises(al.SiteError, match=message):
        read(content)
    assert read(content.replace(*mended)).tenant_names == ("T1", "T2")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(STATIONS, STATIONS, TENANTS), "'Sheet1' and 'Sheet2' both hold stations"),
        (
            workbook(Stations=STATIONS, Tenants=TENANTS + "0,\nT3,1,x,2,4"),
            "sheet 'Tenants', line 4",
        ),
        (workbook(Stations=TENANTS, Tenants=STATIONS), "stations have no min_mbps"),
        (workbook(Site=SMALL, Obstacles="x,y,width\n1,2,3"), "'Obstacles', line 2, column x2"),
        (workbook(SMALL.replace("station", "mast").replace("tenant", "robot")), "'mast' is not"),
        (workbook(Site=SMALL.replace("x,y", "x ft,y ft"), Obstacles=WALL), "'Obstacles'.*no unit"),
        (workbook(**{"APs (ft)": STATIONS, "Clients": TENANTS}), "speak of ft"),
    ],
    ids=range(7),
)
def test_wrong_workbooks(read, content, message):
    with pytest.raises(al.SiteError, match=message):
        read(content)


@pytest.mark.parametrize("heading", ["z", "Height (m)"])
def test_heights_count_in_distances_and_survive_saving_and_editing(read, heading, tmp_path):
    site = SMALL.split()[0] + "\nstation,A,0,0,20,1,,\ntenant,T,1,0,,,2,400"
    floor = read(with_column(site, heading, "12", "1"))
    assert floor.distance_m[0, 0] == pytest.approx(122**0.5)
    assert al.allocate(floor).capacity_mbps[0] == pytest.approx(13.02, abs=0.01)
    copy = al.read_site(*al.write_site(floor, tmp_path / "copy.csv"))
    assert (copy.station_z.tolist(), copy.tenant_z.tolist(), copy.notes) == ([12], [1], [])
    edited = edits.removed(edits.added(floor, "station", 1, 0, 1), "station 0")
    assert edited.distance_m.tolist() == [[11]]


def test_missing_heights_and_those_of_obstacles_are_noted(read):
    site = with_column(with_column(SMALL + "obstacle,,1,1,,,,", "x2", *"    2"), "y2", *"    2")
    floor = read(with_column(site, "z", "3", "3", "", "1", "2"))
    assert floor.tenant_z.tolist() == [0, 1]
    assert floor.notes == [
        "Obstacles' heights were passed over: an obstacle blocks at any height.",
        "With no height given, these stand at 0 m: T1.",
    ]


def test_no_spelling_has_two_meanings():
    for columns in (COLUMNS, ("tenant", "station", "rx_dbm", "k_db", "blocked", "los", "x", "y")):
        apart = [vocabulary.headings((column,)) for column in columns]
        assert len(vocabulary.headings(columns)) == sum(map(len, apart))
