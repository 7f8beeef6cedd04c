import json
import re
import threading
from pathlib import Path

import numpy as np
import pytest

import alloclib as al
from alloclib.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command):
        try:
            status = main(command.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    run("example")
    return run


def test_json_is_the_librarys_result(run):
    status, out, _ = run(
        "allocate hall.csv --links hall-survey.csv --method gs --seed 3 --json --k-db 12"
    )
    floor = al.read_site("hall.csv", "hall-survey.csv", k_db=12)
    result, printed = al.allocate(floor, "GS", seed=3, raise_margins=True), json.loads(out)
    assert (status, printed["method"], printed["context"]) == (0, "GS", "utility")
    assert (printed["total"], printed["outages"]) == (result.total, result.outages)
    for t, tenant in enumerate(printed["tenants"]):
        assert tenant["name"] == floor.tenant_names[t]
        assert tenant["capacity_mbps"] == result.capacity_mbps[t]
        assert [tenant["channels"].get(s, 0) for s in floor.station_names] == list(result.counts[t])


def test_rx_power_reaches_sites_and_studies_and_overrides_a_file(run):
    def total(command):
        return json.loads(run(f"allocate {command} --method WS --json")[1])["total"]

    whole = al.example_site().replace(rx_power="total")
    al.write_site(whole, "whole.csv")
    assert (
        total("hall.csv --rx-power total") == total("whole.csv") == al.allocate(whole, "WS").total
    )
    assert total("whole.csv --rx-power scattered") == total("hall.csv") > total("whole.csv")
    study = "study --out s --scenarios 1 --methods GS --cases I --contexts utility --workers 1"
    assert run(f"{study} --rx-power total")[0] == 0
    floor = al.random_scenario((0, 0)).replace(rx_power="total")
    assert al.read_study("s")["total"].tolist() == [al.allocate(floor, "GS", seed=(0, 0, 0)).total]
    assert "rx_power is total, not unset" in run(study)[2]


def test_the_table_marks_outages_unused_channels_and_floors(run):
    Path("far.csv").write_text(
        "kind,name,x,y,power_dbm,channels,min_mbps,max_mbps\n"
        "station,Mast,0,0,20,3\ntenant,Near,2,0,,,1,5\ntenant,Far,9000,0,,,1,5\n"
    )
    lines = run("allocate far.csv")[1].splitlines()
    assert [line.split()[0] for line in lines if "OUTAGE" in line] == ["Far"]
    assert lines[6:8] == ["Unused channels: Mast x2", "Floors lowered (utility): Near 0, Far 0"]
    assert "Floors: all held" in run("allocate hall.csv --context capacity")[1]


def test_compare_lists_every_method_and_those_that_refuse(run):
    rows = [line.split() for line in run("compare hall.csv")[1].splitlines()[3:]]
    assert tuple(row[0] for row in rows) == al.METHODS
    assert float(rows[al.METHODS.index("OPT")][1]) == pytest.approx(
        al.allocate(al.example_site(), "OPT").total, abs=1e-3
    )
    al.write_site(al.random_scenario(stations=30), "large.csv")
    status, out, _ = run("compare large.csv --methods GS,MAXMIN")
    assert status == 0
    assert "MAXMIN lists every bundle" in out


def test_a_large_site_reports_the_geometric_mean(run):
    al.write_site(floor := al.random_scenario(tenants=21, stations=30), "large.csv")
    mean = np.prod(al.allocate(floor, "ORR").values) ** (1 / 21)
    assert f"geometric mean {mean:.3g}," in run("allocate large.csv --method ORR")[1]
    printed = json.loads(run("allocate large.csv --method ORR --json")[1])
    assert printed["geometric_mean"] == pytest.approx(mean)
    header, row = run("compare large.csv --methods ORR")[1].splitlines()[-2:]
    assert "Geometric mean" in header and row.split()[3] == f"{mean:.4g}"


def test_files_are_written(run):
    assert run("allocate hall.csv --map a.PNG --explorer a.html")[0] == 0
    assert Path("a.PNG").read_bytes().startswith(b"\x89PNG")
    assert "Welder" in Path("a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("allocate nowhere.csv", "nowhere.csv: No such file"),
        ("allocate .", "directory"),
        ("allocate hall-survey.csv", "no header row"),
        ("allocate hall.csv --method best", "unknown method 'best'"),
        ("allocate hall.csv --epsilon nan", "epsilon"),
        ("allocate hall.csv --seed -1", "seed"),
        ("allocate hall.csv --rx-power all", "choose from scattered, total"),
        ("study --out x --rx-power all", "choose from scattered, total"),
        ("allocate hall.csv --map hall.csv", ".png or .svg"),
        ("allocate hall.csv --explorer hall.csv", ".html"),
        ("allocate hall.csv --map no/where.svg", "no/where.svg: No such file"),
        ("allocate hall.csv --encoding klingon", "unknown encoding"),
        ("compare hall.csv --context speed", "unknown context"),
        ("study --out . --scenarios 1", "other files"),
        ("study --out hall.csv", "needs a folder"),
        ("study --out x --scenarios many", "--scenarios"),
        ("", "required"),
    ],
)
def test_bad_input_gives_one_message(run, command, message):
    status, out, errors = run(command)
    assert (status, out, errors.count("\n")) == (2, "", 1)
    assert message in errors


def test_example_keeps_an_edited_file(run):
    Path("hall.csv").write_text("mine")
    assert run("example")[0] == 2
    assert Path("hall.csv").read_text() == "mine"


def test_help_and_version(run):
    assert run("--version")[:2] == (0, f"alloclib {al.__version__}\n")
    for command in ("", "allocate", "compare", "study", "example"):
        assert f"examples:\n  alloclib {command}" in run(f"{command} --help")[1]


def test_notes_are_printed_and_carried_by_json(run):
    Path("links.csv").write_text("tenant,North,Gate,Remark\nWelder,-55,31,x\nPress,44,-58,y")
    site = "hall.csv --links links.csv --not-heard 31 --not-heard 44 --unmeasured not-heard"
    floor = al.read_site("hall.csv", "links.csv", not_heard=[31, 44], unmeasured="not-heard")
    notes = al.explain(al.allocate(floor)) + floor.notes
    assert len(floor.notes) == 4 and len(notes) > 4
    assert json.loads(run(f"allocate {site} --json")[1])["notes"] == notes
    assert run(f"allocate {site}")[1].endswith("".join(f"\nNote: {n}" for n in notes) + "\n")
    assert run(f"compare {site} --methods GS")[1].count("Note: ") == 4
    assert json.loads(run("allocate hall.csv --json")[1])["notes"] == []
    assert "Note" not in run("allocate hall.csv")[1]


def test_lines_that_sum_up_stay_short(run):
    floor = al.random_scenario(tenants=100, stations=100).replace(min_mbps=1e4, max_mbps=2e4)
    al.write_site(floor, "large.csv")
    lines = run("allocate large.csv")[1].splitlines()
    assert sum("and 90 more" in line for line in lines) == 2
    assert max(map(len, lines)) < 300


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("allocate hall.csv --method SWAP", "20 s cut short the search of SWAP,"),
        ("allocate hall.csv --method SWAP --time-limit 7", "7 s cut short the search of SWAP,"),
        ("compare hall.csv --methods GS,CA,OPT", "15 s cut short the search of CA, OPT,"),
        ("allocate hall.csv --explorer a.html", "5 s cut short the search of CA, FECA, SFECA"),
    ],
)
def test_searches_have_a_default_time_limit_and_say_when_it_cut_them(run, clock, command, said):
    assert "time limit" not in run(command)[1]
    clock.tick = 100
    assert f"Note: The time limit of {said}" in run(command)[1]


def test_slow_work_shows_progress(run, monkeypatch):
    spoken, lines = threading.Event(), []

    def hear(line, **_):
        lines.append(line)
        if "GS" in line:
            spoken.set()

    def slow(*arguments, **options):
        assert spoken.wait(600)
        return al.allocate(*arguments, **options)

    monkeypatch.setattr("alloclib.cli.progress.QUIET_SECONDS", 0)
    monkeypatch.setattr("alloclib.cli.progress.print", hear, raising=False)
    monkeypatch.setattr("alloclib.cli.runs.allocate", slow)
    assert json.loads(run("allocate hall.csv --method GS --json")[1])["method"] == "GS"
    assert any(re.fullmatch(r"alloclib: \[\d+ s\] GS", line) for line in lines)
