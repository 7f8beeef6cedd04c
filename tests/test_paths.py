"""Paths as users type them."""

import os
import subprocess
import sys

import pytest

import alloclib as al
from alloclib.cli import main

STUDY = {"methods": "GS", "cases": "I", "workers": 1, "progress": False}


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in "home", "work":
        (tmp_path / name).mkdir()
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "home"


def test_a_tilde_is_the_home_folder_everywhere(home):
    floor = al.random_scenario(1, "II")
    assert al.write_site(floor, "~/a.csv") == (home / "a.csv", home / "a-links.csv")
    al.write_site(floor, "~/b.csv", "~/c.csv")
    assert al.read_site("~/b.csv", "~/c.csv").blocked.sum() == 12
    assert al.save_map(al.allocate(floor, "GS"), "~/map.svg") == home / "map.svg"
    assert al.explore(floor, "GS").save("~/page.html") == home / "page.html"
    al.run_study(1, out="~/runs", **STUDY)
    assert len(al.read_study("~/runs")) == 2
    assert main(["example", "~/hall"]) == 0
    assert main(["allocate", "~/hall/hall.csv", "--map=~/hall.svg"]) == 0
    assert len(list(home.iterdir())) == 9
    assert not os.listdir()  # noqa: PTH208


def test_other_tildes_are_ordinary_letters(home):
    floor, work = al.running_example(), home.with_name("work")
    (work / "~").mkdir()
    for typed in "~draft of mine.csv", "./~/site.csv":
        al.write_site(floor, typed)
        assert (work / typed).exists()
        assert al.read_site(typed).tenants == 3
    assert not list(home.iterdir())


def test_a_study_that_a_release_put_in_a_folder_named_tilde_still_resumes(home):
    al.run_study(1, out="./~/runs", **STUDY)
    with pytest.warns(UserWarning, match="move it to"):
        al.run_study(2, out="~/runs", **STUDY)
    assert len(al.read_study("./~/runs")) == 4
    assert not list(home.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only there can file names be ASCII")
def test_a_study_resumes_in_a_folder_that_the_locale_cannot_spell(tmp_path):
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    folder = os.fsencode(tmp_path) + "/étude".encode()
    command = [sys.executable, "-m", "alloclib", "study", "--methods=GS", "--workers=1"]
    for scenarios in "1", "2":
        more = ["--out", folder, "--scenarios", scenarios]
        run = subprocess.run([*command, *more], env=ascii_only, capture_output=True)
        assert run.returncode == 0, run.stderr
    assert len(al.read_study(os.fsdecode(folder))) == 12
