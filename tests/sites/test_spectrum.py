"""Labels, bands and filters that could make an answer too hopeful, and advice that must work."""

import itertools
import json
import re
import shlex
from pathlib import Path

import pytest
from site_files import with_column, workbook

import alloclib as al
from alloclib.cli import main

SHOP = """kind,name,x,y,power_dbm,channels,min_mbps,max_mbps
station,East,0,0,20,1,,
station,West,20,0,20,1,,
tenant,Till,9,3,,,20,50
"""
QUIET = {"interference_dbm": -95, "rx_power": "total"}
BANDS = (
    "tenant,station,{},RSSI\nTill,East,{},-52\nTill,East,{},-88\nTill,West,{},-54\nTill,West,{},-90"  # noqa: E501
)
IN_MHZ = BANDS.format("Frequency", 2437, 5180, 2462, 5220)
STOREYS = "x,y,{},East,West\n9,3,2,-52,-54\n9,3,1,-88,-90"
WEAK = [[-88, -90]]


def shop(east, west, heading="frequency"):
    return with_column(SHOP, heading, f'"{east}"', f'"{west}"', "")


def noted(floor, words):
    return [note for note in floor.notes if words in note]


@pytest.mark.parametrize(
    "labels",
    [
        ("5180", "5180"),
        ("36", "Ch 36"),
        ("Ch 36", "Ch36"),
        ("channel #6", "CH. 06"),
        ("5180", "5.18"),
        ("5.18", "5.180"),
        ("5,18", "5180000000"),
        ("5,180,000 kHz", "5 180 MHz"),
        ("868.1 MHz", "868.100 MHz"),
        ("868,100 MHz", "868.100"),
        ("650,000", "650000"),
    ],
)
def test_one_number_is_one_frequency(read, labels):
    floor = read(shop(*labels), **QUIET)
    assert len(set(floor.frequency)) == 1
    assert al.allocate(floor).outages == 1
    assert read(shop(*labels), where={"frequency": labels[0]}).stations == 2


def test_number_cells_in_two_units(read):
    assert read(workbook(Site=shop(2412, 2.412))).frequency == ("2412", "2412")


@pytest.mark.parametrize(
    "labels",
    [
        ("36", "36/80"),
        ("36/80", "44"),
        ("100", "100,+1"),
        ("100,+1", "104"),
        ("36", "5180"),
        ("1", "3"),
        ("5G-36", "36"),
        ("Auto (6)", "2437"),
        ("5180", "5180000"),
        ("5000", "5745"),
        ("Blue 1", "blue-1"),
    ],
)
def test_labels_that_might_be_the_same_spectrum_get_one_note(read, labels):
    (note,) = noted(read(shop(*labels), **QUIET), "taken not to interfere")
    assert " and ".join(labels) in note


@pytest.mark.parametrize(
    "labels",
    [
        ("5G-36", "5G-149"),
        ("2.4G-1", "6G-1"),
        ("36", "40"),
        ("36 (5180)", "40 (5200)"),
        ("36/80", "149/80"),
        ("1", "2437"),
        ("A1", "B1"),
        ("650000", "660000"),
    ],
)
def test_labels_that_plainly_differ_stay_apart(read, labels):
    floor = read(shop(*labels), **QUIET)
    assert floor.notes == []
    assert round(al.allocate(floor).capacity_mbps[0]) == 197


def test_auto_is_no_frequency(read):
    floor = read(shop("Auto", "auto"))
    assert floor.frequency is None
    assert noted(floor, "not known, and were assumed not to interfere: East, West.")


@pytest.mark.parametrize("labels", [("ch36", "36"), ("auto", "868100000"), ("'5.18", "'Ch 1")])
def test_a_site_as_the_last_release_saved_it_keeps_its_labels(read, labels):
    saved = (
        "kind,name,x,y,power_dbm,channels,frequency,min_mbps,max_mbps,x2,y2,value\n"
        "station,East,0,0,20,1,{},,,,,\nstation,West,20,0,20,1,{},,,,,\ntenant,Till,9,3,,,,20,50,,,"
    )
    assert read(saved.format(*labels)).frequency == tuple(x.lstrip("'") for x in labels)


def test_where_compares_frequencies_and_names_what_it_removed(read):
    survey = "tenant,station,Frequency,RSSI\nTill,East,5180MHz,-52\nTill,West,5220MHz,-54"
    floor = read(shop(5180, 5220), survey, where={"Frequency": [5180, "5.22"]})
    assert floor.link_rx_dbm.tolist() == [[-52, -54]]
    assert not noted(floor, "left out")
    assert read(shop(5.18, 2, "Freq (GHz)"), where={"Freq (GHz)": 5180}).stations == 1
    floor = read(shop(5180, 5220), IN_MHZ, where={"Frequency": 5180})
    assert noted(floor, "--where left out these stations: West.")
    two = with_column(SHOP + "tenant,Safe,1,1,,,1,2", "Floor", "1", "1", "1", "2")
    assert read(two, where={"Floor": 1}).notes == ["--where left out these tenants: Safe."]


@pytest.mark.parametrize(
    ("heading", "cell", "doubtful"),
    [
        ("Frequency", 2437, True),
        ("Freq (Hz)", 2.437e9, True),
        ("Channel", 6, True),
        ("Band", "2.4GHz", True),
        ("Band", 5, False),
        ("Channel", 48, False),
    ],
)
def test_a_survey_in_another_band_than_its_stations(read, heading, cell, doubtful):
    floor = read(shop(5180, 44), f"tenant,{heading},East,West\nTill,{cell},-52,-54")
    assert bool(noted(floor, "another band than the site gives them: East, West.")) == doubtful


@pytest.mark.parametrize(
    "survey",
    [
        "tenant,station,Level\nTill,East,-50\nTill,East,-60",
        "tenant,station,rx_dbm,Level\nTill,East,-50,-51\nTill,East,-60,-61",
        "tenant,station,RSSI,Channel\nTill,East,-50,11\nTill,East,-60,26",
        "tenant,station,RSSI,Channel\nTill,East,-50,Ch 36\nTill,East,-60,149/80",
    ],
)
def test_a_level_or_channel_that_parts_no_storeys_or_bands_is_averaged(read, survey):
    assert read(SHOP, survey).link_rx_dbm[0, 0] == pytest.approx(-52.6, abs=0.01)


NUMBERED = SHOP.replace("East", "1").replace("West", "2")
TWO_NAMES = with_column(NUMBERED, "Radio", "East", "West", "Till")
ADVISED = {
    "Channel": (shop(36, 44), BANDS.format("Channel", 6, 36, 11, 44), WEAK),
    "Ch": (shop(36, 44), BANDS.format("Ch", "Ch 6", "Ch 36", "Ch 11", "Ch 44"), WEAK),
    "MHz": (shop(5180, 5220), IN_MHZ, WEAK),
    "Hz": (shop(36, 44), BANDS.format("Freq (Hz)", 2437e6, 5180e6, 2462e6, 5220e6), WEAK),
    "the site's own labels": (shop(36, 44), IN_MHZ, WEAK),
    "Band": (shop(5180, 5220), BANDS.format("Band", 2.4, 5, 2.4, 5), WEAK),
    "no frequencies": (SHOP, IN_MHZ, [[-52, -54]]),
    "Level": (with_column(SHOP, "Floor", "1"), STOREYS.format("Level"), WEAK),
    "Floor": (with_column(SHOP, "Floor", "1"), STOREYS.format("Floor"), WEAK),
    "Level, long": (with_column(SHOP, "Floor", "1"), BANDS.format("Level", 2, 1, 2, 1), WEAK),
    "heights": (with_column(SHOP, "z", "5", "5", "0"), STOREYS.format("z"), [[-52, -54]]),
    "two names": (
        TWO_NAMES,
        "x,y,East,West\n9,3,-88,-90",
        WEAK,
    ),
    "two names, long": (
        TWO_NAMES,
        "tenant,station,RSSI\nTill,East,-88\nTill,West,-90",
        WEAK,
    ),
    "a user's number": (SHOP, "LONGITUDE,LATITUDE,USERID,East,West\n9,3,0,-88,-90", WEAK),
    "two powers": (SHOP, "tenant,station,RSSI,Signal\nTill,East,-88,9\nTill,West,-90,8", WEAK),
    "dB above the noise": (SHOP, "client,ap,rssi,signal\nTill,East,8,-88\nTill,West,6,-90", WEAK),
    "dB": (SHOP, "tenant,station,RSSI (dB)\nTill,East,-88\nTill,West,-90", WEAK),
    "a slip": (SHOP.replace("channels", "chanels"), "tenant,East,West\nTill,-88,-90", WEAK),
    "a marker": (SHOP, "tenant,East,West\nTill,-88,-90\nTill,100,100", WEAK),
}  # fmt: skip
OPTION = r"--(?:where|column) (?:'[^']*'|[^\s;]+)|--not-heard=\S+"


@pytest.mark.parametrize("name", ADVISED)
def test_a_refusals_advice_works_when_followed_to_the_letter(name, tmp_path, monkeypatch, capsys):
    site, survey, readings = ADVISED[name]
    monkeypatch.chdir(tmp_path)
    Path("site.csv").write_text(site)
    Path("walk.csv").write_text(survey)
    command = "allocate site.csv --links walk.csv --interference-dbm=-95 --rx-power=total --json"
    assert main(command.split()) != 0
    advice = " ".join(re.findall(OPTION, capsys.readouterr().err))
    assert main(shlex.split(f"{command} {advice}")) == 0
    answer = json.loads(capsys.readouterr().out)
    assert not [note for note in answer["notes"] if "left out" in note or "another band" in note]
    Path("plain.csv").write_text(SHOP)
    meant = al.read_site("plain.csv", **QUIET).replace(link_rx_dbm=readings, max_mbps=50)
    wanted = al.allocate(meant, raise_margins=True).capacity_mbps[0]
    assert answer["tenants"][0]["capacity_mbps"] == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("site", "survey", "words"),
    [
        (shop(2437, 5220), IN_MHZ, "Remove the rows that are not meant$"),
        ("AP Name,Model,Location X (m)\nEast,Round,0", None, "powers and channels.*tenants[^=]*$"),
        (SHOP, "LONGITUDE,LATITUDE,USERID,East\n8,2,0,-52", "'USERID' was taken for the tenant$"),
    ],
)
def test_no_option_is_advised_where_none_would_work(read, site, survey, words):
    with pytest.raises(al.SiteError, match=words):
        read(site, survey)


def on_channels(*channels):
    rows = (f"Till,{link},{c}\n" for c in channels for link in ("East,-60", "West,-62"))
    return "tenant,station,RSSI,Channel\n" + "".join(rows)


@pytest.mark.parametrize("site", [SHOP, shop(11, 26), shop(2405, 2440)], ids=["none", "11", "MHz"])
@pytest.mark.parametrize(
    "channels",
    [
        (11, 26),
        ("ch 11", "Channel 26"),
        ("hop", 11, 26),
        ("", "11.0", "26 (2480 MHz)"),
        (3, 20, 36),
    ],
)
def test_a_hopping_radios_survey_loads_in_any_order_and_spelling(read, site, channels):
    for order in itertools.permutations(channels):
        floor = read(site, on_channels(*order), **QUIET)
        assert floor.link_rx_dbm.tolist() == [[-60, -62]]
        assert not noted(floor, "averaged") + noted(floor, "another band")


@pytest.mark.parametrize("channels", [(6, 36), (3, 36), (6, 21), ("2.4G", "5G"), (2437, 5180)])
def test_channels_that_may_be_two_bands_are_read_with_a_warning_whose_advice_works(read, channels):
    floor = read(SHOP, on_channels(*channels))
    assert floor.link_rx_dbm.tolist() == [[-60, -62]]
    assert noted(floor, "Till to East, Till to West. If those are Wi-Fi bands, pass --column freq")
    with pytest.raises(al.SiteError, match=f"Choose one, as in --where Channel={channels[0]}"):
        read(SHOP, on_channels(*channels), columns={"frequency": "Channel"})


def test_bluetooths_three_beacon_channels_get_no_warning(read):
    assert not noted(read(SHOP, on_channels(37, 38, 39)), "averaged")


@pytest.mark.parametrize(
    ("labels", "overlap"),
    [
        (("6G-1", "5955"), True),
        (("6G-1", "5956"), False),
        (("6G-1", "5954"), False),
        (("14", "2477"), True),
        (("15", "5075"), True),
        (("44", "36/80"), True),
        (("36/80", "44"), True),
    ],
)
def test_where_a_channels_number_lies_and_how_far_it_reaches(read, labels, overlap):
    floor = read(shop(*labels), bandwidth_mhz=1)
    assert bool(noted(floor, "taken not to interfere")) == overlap


@pytest.mark.parametrize("x", ["0,0", "0"])
def test_among_decimal_commas_a_frequency_has_no_thousands(read, x):
    site = with_column(SHOP, "frequency", "A", "B", "").replace(",", ";")
    site = site.replace("A", "868,100").replace("B", "868,1").replace("East;0", f"East;{x}")
    assert read(site).frequency == ("868.1", "868.1")


def test_a_saved_site_with_heights_keeps_its_labels_and_auto_gets_a_note(read, tmp_path):
    floor = read(
        "kind,name,x,y,z,power_dbm,channels,frequency,min_mbps,max_mbps,x2,y2,value\n"
        "station,East,0,0,3,20,1,auto,,,,,\nstation,West,20,0,3,20,1,auto,,,,,\n"
        "tenant,Till,9,3,1,,,,20,50,,,"
    )
    assert floor.frequency == ("auto", "auto")
    assert noted(floor, "'auto' was taken for one frequency's name, which these share: East, West.")
    copy = al.read_site(*al.write_site(floor, tmp_path / "saved.csv"))
    assert (copy.frequency, copy.notes) == (("auto", "auto"), [])


@pytest.mark.parametrize("survey", [None, "tenant,East,West\nTill,-60,-62"])
def test_a_channel_under_an_unknown_heading_gets_the_note_on_frequencies_once(read, survey):
    floor = read(shop(36, 36, "SSID Channel"), survey)
    assert len(noted(floor, "The site gives no frequencies")) == 1


def test_a_strangers_interference_is_counted_by_following_the_note(read):
    east, stranger = "02:00:00:00:0A:01", "0E:11:22:33:44:55"
    site = shop(36, 44).replace("East", east)
    survey = f"tenant,BSSID,RSSI\nTill,{east},-55\nTill,West,-90\nTill,{stranger},-52"
    floor = read(site, survey, **QUIET)
    assert noted(floor, f"'{stranger}'. Any interference from it is left out. To count that, add")
    assert al.allocate(floor).outages == 0
    listed = read(site + f"station,{stranger},0,30,20,0,,,36", survey, **QUIET)
    whole = f"Till ({stranger} interferes most, on its link to {east})."
    assert al.explain(al.allocate(listed))[0].endswith(whole)


def test_advice_on_a_long_heading_is_not_cut(read):
    storey = "Second floor of the assembly building on the far side of the yard"
    assert noted(read(with_column(SHOP, "Floor", storey, "1", storey)), f"'Floor={storey}'.")


@pytest.mark.parametrize(
    "title", ['{"place": "shop", "rounds": 2, "by": "night"}', '"Shop" survey', '"Shop\nby night']
)
def test_a_title_may_be_quoted_in_any_way_and_a_row_may_not(read, title):
    survey = f"{title}\ntenant,station,rx_dbm\nTill,East,-55\n"
    assert read(SHOP, survey).link_rx_dbm[0, 0] == -55
    line = survey.count("\n") + 1
    with pytest.raises(al.SiteError, match=f"line {line}: a quotation mark is out of place"):
        read(SHOP, survey + '"Till"x,West,-60')


def test_a_refusal_names_the_separator(read):
    with pytest.raises(al.SiteError, match="links.csv: the separator is a space; save"):
        read(SHOP, "# ray tracer, version 2\ntenant station  rx_dbm\nTill East -55")
    with pytest.raises(al.SiteError, match="site.csv: the separator is a space; save"):
        read(SHOP.replace(",", " "))
