"""A reader's files give in the page what they give on the command line."""

import base64
import json
import shlex
from pathlib import Path

import openpyxl
import pytest

import alloclib as al
from alloclib.cli import main
from inpage.playground import Playground

DATA = Path(al.__file__).parent / "data"
HALL, SURVEY = ((DATA / name).read_text() for name in ("hall.csv", "hall-survey.csv"))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hall.csv").write_text(HALL)
    Path("walk.csv").write_text(SURVEY)


def opened(playground, *names):
    files = {name: base64.b64encode(Path(name).read_bytes()).decode() for name in names}
    return playground.act({"action": "open", "files": files})


def reread(playground, options, site="hall.csv", survey=""):
    fields = {"site_file": site, "survey_file": survey, "options": options}
    return playground.act({"action": "read", "fields": fields})


def assert_agrees(playground, capsys, arguments):
    assert main(["allocate", *shlex.split(arguments), "--json"]) == 0
    said = json.loads(capsys.readouterr().out)
    result = playground.bench.results[said["method"]]
    assert result.total == pytest.approx(said["total"])
    assert [*playground.state()["findings"], *playground.scenario().notes] == said["notes"]


@pytest.mark.parametrize(
    "batches",
    [[("hall.csv", "walk.csv")], [("walk.csv", "hall.csv")], [("hall.csv",), ("walk.csv",)]],
)
def test_a_site_and_its_survey_in_any_order(batches, capsys):
    playground = Playground()
    for names in batches:
        assert "refusal" not in opened(playground, *names)
    assert playground.scenario().notes
    assert_agrees(playground, capsys, "hall.csv --links walk.csv")


def test_what_a_note_asks_for_can_be_given_and_edits_stay(capsys):
    playground = Playground()
    opened(playground, "hall.csv", "walk.csv")
    options = "--rx-power total --interference-dbm -60 --k-db 9 --method serve"
    reread(playground, options, survey="walk.csv")
    assert_agrees(playground, capsys, f"hall.csv --links walk.csv {options}")
    playground.act({"action": "remove", "key": "tenant 0"})
    playground.act({"action": "set", "key": "k_db", "value": 3})
    reread(playground, "--k-db 10")
    assert (playground.scenario().tenants, playground.scenario().radio.k_factor) == (6, 10)


def test_a_refusal_is_the_commands_and_its_advice_works(capsys):
    Path("odd.csv").write_text(HALL.replace(",x,", ",ECoord,", 1))
    playground = Playground()
    before = playground.act({"action": "add", "key": "tenant"})["picture"]
    answer = opened(playground, "odd.csv")
    assert main(["allocate", "odd.csv"]) == 2
    said = capsys.readouterr().err.removeprefix("alloclib: ").strip()
    assert (answer["refusal"], answer["picture"]) == (f"{said.removesuffix('.')}.", before)
    reread(playground, "--column x=ECoord", "odd.csv")
    assert_agrees(playground, capsys, "odd.csv --column x=ECoord")


def test_a_workbook(capsys):
    workbook = openpyxl.Workbook()
    for line in HALL.splitlines():
        workbook.active.append(line.split(","))
    workbook.save("Halle 3.xlsx")
    opened(playground := Playground(), "Halle 3.xlsx")
    assert_agrees(playground, capsys, "'Halle 3.xlsx'")


def test_a_saved_site_asks_for_its_links_and_takes_them(capsys):
    al.write_site(al.random_scenario(3, "III"), "mine.csv")
    playground = Playground()
    assert "mine-links.csv, is missing" in opened(playground, "mine.csv")["refusal"]
    opened(playground, "mine-links.csv")
    assert_agrees(playground, capsys, "mine.csv")


def test_another_site_leaves_the_first_ones_survey_and_options_behind(capsys):
    al.write_site(al.running_example(), "small.csv")
    playground = Playground()
    opened(playground, "hall.csv", "walk.csv")
    reread(playground, "--k-db 3", survey="walk.csv")
    opened(playground, "small.csv")
    assert_agrees(playground, capsys, "small.csv")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--colour red", "Options: unrecognized arguments: --colour red."),
        ("--k-db", "Options: argument --k-db: expected one argument."),
        ("--where 'a=b", "quotation mark"),
        ("--help", "Command line"),
        ("--map a.png", "--map works only in a terminal. Run alloclib allocate hall.csv --map"),
        ("--links other.csv", "other.csv: No such file"),
        ("--method best", "Method must be one of"),
    ],
)
def test_bad_options_are_named(options, words):
    opened(playground := Playground(), "hall.csv")
    assert words in reread(playground, options)["refusal"]


def test_a_site_too_large_for_the_page_names_the_command():
    al.write_site(al.random_scenario(tenants=101), "big site.csv")
    assert opened(Playground(), "big site.csv")["refusal"] == (
        "big site.csv has 101 tenants, and this page takes 100. "
        "To allocate it, run alloclib allocate 'big site.csv'."
    )


def test_a_new_python_has_the_files_and_a_link_has_the_site_and_its_notes():
    playground, reloaded, linked = Playground(), Playground(), Playground()
    before = opened(playground, "hall.csv", "walk.csv")["picture"]
    state = playground.state()
    assert playground.state()["files"] is None
    assert linked.act({"action": "follow", "link": state["link"]})["picture"] == before
    reloaded.act({"action": "recall", "memory": state["memory"], "files": state["files"]})
    assert reread(reloaded, "", survey="walk.csv")["picture"] == before
