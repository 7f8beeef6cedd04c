import csv
import io
import zipfile

import numpy as np
import pytest
from site_files import workbook

import alloclib as al
from alloclib.sites import sheets

SITE = """kind,name,x,y,power_dbm,channels,min_mbps,max_mbps,x2,y2
station,North,30,50,20,3,,,,
station,Süd,-5,0,22.5,2,,,,
tenant,Fräse,60.5,22,,,1.5,15,,
tenant,Press,12,8,,,3,25,,
obstacle,Rack,40,10,,,,,44,40
"""
ROWS = list(csv.reader(io.StringIO(SITE)))
GERMAN = SITE.replace(",", ";").replace(".", ",")


def joined(rows, separator=","):
    return "\n".join(separator.join(row) for row in rows)


SAVED_AS = {
    "clean": SITE,
    **{
        name: SITE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "German Excel": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "separator hint": "sep=;\n" + GERMAN,
    "tabs": GERMAN.replace(";", "\t"),
    "old Mac line ends": SITE.replace("\n", "\r"),
    "capitals and units": SITE.replace("power_dbm", "Power (dBm)")
    .replace(",x,", ",X [m],")
    .replace("tenant", "TENANT"),
    "columns reversed": joined(row[::-1] for row in ROWS),
    "extra column": joined(['"a, b\nc"', *row] for row in ROWS),
    "spaces": joined(ROWS, " ,\xa0"),
    "quoted, with spaces": joined(([f'"{cell}"' for cell in row] for row in ROWS), " , "),
    "title, empty and short rows": "Hall 2, plan\n\n" + SITE.replace(",,,,\n", "\n,,,\n\n"),
    "typographic minus": SITE.replace("-", "\u2212"),
    "three decimals": GERMAN.replace("60,5", "60,500"),
    "workbook": workbook([["Hall 2"], [], *ROWS]),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them(read, form):
    floor = read(SAVED_AS[form])
    assert (floor.station_names, floor.tenant_names) == (("North", "Süd"), ("Fräse", "Press"))
    assert floor.station_xy.tolist() == [[30, 50], [-5, 0]]
    assert floor.tenant_xy.tolist() == [[60.5, 22], [12, 8]]
    assert (floor.power_dbm.tolist(), floor.channels.tolist()) == ([20, 22.5], [3, 2])
    assert (floor.min_mbps.tolist(), floor.max_mbps.tolist()) == ([1.5, 3], [15, 25])
    assert floor.blocked.tolist() == [[True, True], [False, False]]
    assert floor.radio == al.Radio()


WRONG = [
    (SITE.replace("3,25", "30,25"), "line 5, column min_mbps: Press.*not below max_mbps"),
    (SITE.replace("3,25", "0,25"), "line 5, column min_mbps.*above 0"),
    (SITE.replace("Süd", "North"), "North is named on lines 2 and 3"),
    (SITE.replace("22.5", "22,5"), "line 3, column min_mbps.*stray separator"),
    (SITE.replace("44,40", "44,40,5"), "line 6, column 11.*no heading"),
    (SITE.replace("60.5", "nan"), "line 4, column x: 'nan'"),
    (SITE.replace("60.5", "1e999"), "line 4, column x"),
    (SITE.replace("60.5", "1_0"), "line 4, column x"),
    (SITE.replace("60.5", ""), "line 4, column x: a number is missing"),
    (SITE.replace("20,3", "20,2.5"), "line 2, column channels.*whole"),
    (SITE.replace("20,3", "20,1e9"), "line 2, column channels.*0 to 100"),
    (SITE.replace("obstacle", "wall"), "line 6, column kind: 'wall'"),
    (SITE.replace("Press", '"Press'), "line 5: a quotation mark"),
    (SITE.replace("Press", "a\x1b[2Jb"), "line 5, column name.*control character"),
    (SITE.replace(",y,", ",z,"), "line 1: no header row has the columns y"),
    (SITE.replace("x2", "X"), "line 1, column 'x'.*twice"),
    (SITE.replace("power_dbm", "power_db"), "line 1.*meant to be power_dbm"),
    (GERMAN.replace("60,5", "1.200"), "line 4, column x.*ambiguous"),
    (joined([ROWS[1], ROWS[0], *ROWS[2:]]), "line 1.*above the header"),
    (joined(ROWS[:3]), "no row of kind tenant"),
    (SITE.replace("Süd", "Юго").replace("ä", "a").encode("cp1251"), "line 3.*encoding"),
    (SITE + "setting,epsilon,,,,,,,,\n", "line 7, column value"),
    (SITE + "".join(f"tenant,t{i},0,0,,,1,2\n" for i in range(500)), "limit of 500"),
    (SITE + "".join(f"station,s{i},0,0,1,99\n" for i in range(30)), "limit of 2000"),
    ("", "no header row"),
    (b"\x89PNG\0\0\1\2" + b"x" * 50, "not a text file"),
    (b"PK\x03\x04junk", "not a readable .xlsx"),
    (workbook(ROWS, ROWS), "sheets"),
]


@pytest.mark.parametrize(("content", "message"), WRONG, ids=[message for _, message in WRONG])
def test_what_is_wrong_gets_its_place_and_cause(read, content, message):
    with pytest.raises(al.SiteError, match=f"site.csv.*{message}"):
        read(content)


def test_size_limits(read):
    with pytest.raises(al.SiteError, match="limit of 20 MB"):
        read(b" " * (sheets.MAX_BYTES + 1))
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", b" " * (sheets.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(al.SiteError, match="unpacks"):
        read(buffer.getvalue())


def test_options(read):
    russian = SITE.replace("Süd", "Юго").replace("ä", "a").encode("cp1251")
    floor = read(russian, encoding="cp1251", k_db=10, epsilon=1e-5, interference_dbm=-60)
    assert floor.station_names[1] == "Юго"
    assert floor.radio == al.Radio(k_factor=10, epsilon=1e-5, interference_dbm=-60)


HEADER = "tenant,station,rx_dbm,k_db,blocked\n"


def test_measurements_replace_computed_links(read):
    rows = "Press,North,-50\npress,NORTH,-60\nPress,North,\nPress,Süd,,,\nFräse,Süd,-70,10\n"
    floor = read(SITE, links=HEADER + rows)
    assert floor.sir[1] == pytest.approx([(1 + 0.1) / 2, 0])
    assert floor.capacity(1, [1, 2]) == floor.capacity(1, [1, 0])
    assert (floor.sir_db[0, 1], floor.k_factor[0, 1]) == (-20, 10)
    assert (floor.sir_db[0, 0], floor.k_factor[0, 0]) == (read(SITE).sir_db[0, 0], 0)


def test_three_decimals_are_decimals_where_thousands_are_impossible(read):
    assert read(SITE, links="tenant\tstation\trx_dbm\nPress\tNorth\t-55.125").sir_db[1, 0] == -5.125


def test_the_survey_overrules_the_obstacles(read):
    floor = read(
        SITE, links=HEADER + "Fräse,North,-60,,No\nFräse,Süd,-60\nPress,Süd,computed,,TRUE\n"
    )
    assert floor.blocked.tolist() == [[False, True], [False, True]]
    assert floor.sir_db[1, 1] == read(SITE).sir_db[1, 1]


@pytest.mark.parametrize("marker", ["100", "0", "-1", "-999", "no signal", "-inf", "60"])
def test_a_not_heard_marker_never_becomes_a_link(read, marker):
    links = f"{HEADER}Press,North,{marker}\n"
    with pytest.raises(al.SiteError, match=r"links.csv, line 2, column rx_dbm.*--not-heard"):
        read(SITE, links=links)
    assert read(SITE, links=links, not_heard=marker).sir_db[1, 0] == -np.inf


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (HEADER + "Pres,North,-50", "line 2, column tenant.*is it 'Press'"),
        (HEADER + "Press,North,-50,,maybe", "line 2, column blocked"),
        (HEADER + "Press,North,-50,9,yes", "line 2, column k_db"),
        (
            HEADER + "Press,North,-50,,yes\nPress,North,-50,,no",
            "blocked on line 2 and clear on line 3",
        ),
        (HEADER, "no measurements"),
        (workbook([["tenant", "station", "rx_dbm"], ["Press", "North", "=A9"]]), "'=A9'"),
    ],
    ids=range(6),
)
def test_wrong_links(read, links, message):
    with pytest.raises(al.SiteError, match=message):
        read(SITE, links=links)
