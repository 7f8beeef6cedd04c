"""The page's playground without a browser: its links, its memory, and what it saves."""

import base64
import json
import shlex
import subprocess
import sys
import zlib

import pytest
from figures import HOSTILE, rates_in, rates_of

import alloclib as al
from alloclib.cli import main
from inpage import link
from inpage.bench import Bench, stored_site
from inpage.playground import Playground

# Random floor 7 under `published`: T2 moved, a station added, K at 9 dB, GS beside MRM.
FORMAT_1 = (
    "1.eJw9jcsKg0AMRX-lZB1EW-jDH-jKTbschjJ2Ag7VGTFRWgb_vXHR7u49OUkycBCCGiYXfRoAYaA4M9RZg3TJ6-h6"
    "V9wSB7-Jza3R-kxR6C3aZwl9kI8yoeiiogqBxUlIUfOKME7EtKnj3PaBO_IqLzSxGvrJmBMe8YzGwJAW-h_aVYDmUB"
    "YlVvuitBYNOL-t_o6jsUozvB6-hfqyWrt-AfQaQX4"
)


def act(playground, action, key="", **rest):
    return playground.act({"action": action, "key": key, **rest})


def edited(site="random"):
    playground = Playground()
    act(playground, "set", "site", value=site)
    settings = {"floor": 7, "preset": "published"} if site == "random" else {}
    for name, value in (settings | {"k_db": 9, "method": "GS", "beside": "MRM"}).items():
        act(playground, "set", name, value=value)
    act(playground, "move", "tenant 1", at=(30, 12))
    act(playground, "add", "station")
    return playground


def picture(playground):
    return act(playground, "start")["picture"]


def packed(content):
    text = content if isinstance(content, bytes) else json.dumps(content).encode()
    return "1." + base64.urlsafe_b64encode(zlib.compress(text)).decode()


@pytest.mark.parametrize("site", ["hall", "random"])
def test_a_link_brings_back_the_floor_and_its_settings(site):
    playground, other = edited(site), Playground()
    for name, value in {
        "quota": 3,
        "guarantee": 0.5,
        "first_pick": "random",
        "channels": 5,
    }.items():
        act(playground, "set", name, value=value)
    assert act(other, "follow", link=playground.state()["link"])["picture"] == picture(playground)
    assert other.state()["folds"] == playground.state()["folds"]


def test_a_link_of_format_1_still_opens():
    floor = link.read(FORMAT_1).floor
    assert (floor.tenant_xy[1].tolist(), floor.stations) == ([30, 12], 9)
    assert floor.tenant_xy[0].tolist() == al.random_scenario(7).tenant_xy[0].tolist()
    assert floor.radio.k_factor == pytest.approx(10**0.9)
    assert link.read(FORMAT_1).shown() == ["GS", "MRM"]
    assert floor.rules == al.PRESETS["published"].rules


def test_names_in_a_link_stay_text():
    playground = Playground()
    text = link.written(Bench(stored_site(HOSTILE, "<img src=y>.csv")))
    html = act(playground, "follow", link=text)["picture"]
    html += playground.state()["main"] + playground.state()["folds"]
    assert playground.scenario().tenant_names == HOSTILE.tenant_names
    assert "&lt;img src=y&gt;" in html
    assert "<img" not in html
    assert "</script" not in html


def version(**changes):
    parts = {"seed": 1, "tenants": 6, "stations": 8, "edits": [], "sliders": {}} | changes
    return {"site": "random", "menus": {}, "preset": "printed", "versions": [list(parts.values())]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "damaged"),
        ("1.", "damaged"),
        (FORMAT_1[:-6], "damaged"),
        (FORMAT_1[:40] + "x" + FORMAT_1[41:], "damaged"),
        ("0" + FORMAT_1[1:], "damaged"),
        ("2" + FORMAT_1[1:], "newer edition of the book: its format is 2"),
        (packed([]), "damaged"),
        (packed(b"[" * 100_000), "damaged"),
        (packed(version(tenants=10**6)), "damaged"),
        (packed(version(sliders={"cap": 30})), "damaged"),
        (packed(version(sliders={"quota": "<b>"})), "damaged"),
        (packed(version(edits=[["count", "tenant", [10**9]]])), "damaged"),
        (packed(version(edits=[["supply", "station 0", [20, 10**9]]])), "damaged"),
        (packed(version(edits=[["move", "tenant 9", [1, 1]]])), "damaged"),
        (packed(version(edits=[["eval", "tenant 0", []]])), "damaged"),
        (packed(version() | {"menus": {"method": "<b>"}}), "damaged"),
        (packed(version() | {"site": "hall", "preset": "<b>"}), "damaged"),
        (packed(version(tenants=100, edits=[["add", "tenant", []]])), "101 tenants, and this page"),
        (packed(b" " * 10**7), "too large to open: it has over 4 MB"),
        ("1." + "A" * 100_000, "too large to open: it has 100,002 characters"),
    ],
    ids=lambda text: text[-12:],
)
def test_a_bad_link_is_refused_with_its_cause_and_nothing_is_lost(text, words):
    playground = edited()
    before = picture(playground), playground.state()["memory"]
    answer = act(playground, "follow", link=text)
    assert words in answer["refusal"]
    assert (answer["picture"], playground.state()["memory"]) == before


def test_a_floor_too_large_for_a_link_says_so(monkeypatch):
    monkeypatch.setattr(link, "LONGEST", 50)
    assert edited().state()["link"] is None
    assert "too large for a link. Press Save site" in act(edited(), "link")["refusal"]


def test_the_memory_holds_every_site_and_every_step():
    playground, other = edited(), Playground()
    act(playground, "set", "floor", value=8)
    act(playground, "set", "site", value="hall")
    act(playground, "remove", "tenant 0")
    act(other, "recall", memory=playground.state()["memory"], files={})
    assert other.scenario().tenants == 6
    for both in playground, other:
        act(both, "set", "site", value="random")
        act(both, "set", "floor", value=7)
        act(both, "undo")
        act(both, "undo")
        act(both, "undo")
    assert other.scenario().stations == 8
    assert picture(other) == picture(playground)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("epsilon", 0.5, "ε must be a number from 1e-12 to 0.1."),
        ("min_mbps", None, "Min (Mbit/s) must be a number"),
        ("min_mbps", 0, "min_mbps must be above 0"),
        ("method", "BEST", "Method must be one of"),
    ],
)
def test_a_bad_value_is_refused(name, value, words):
    playground = Playground()
    before = playground.state()["memory"]
    assert words in act(playground, "set", name, value=value)["refusal"]
    assert playground.state()["memory"] == before


def saved(playground, folder):
    answer = act(playground, "save")["saved"]
    for name, content in answer["files"].items():
        (folder / name).write_bytes(base64.b64decode(content))
    return shlex.split(answer["command"])


@pytest.mark.parametrize("site", ["hall", "random"])
@pytest.mark.parametrize("method", ["FECA", "TTC", "SR1"])
def test_the_command_gives_a_saved_sites_answer(site, method, tmp_path, monkeypatch, capsys):
    playground = edited(site)
    for name, value in {"method": method, "context": "capacity", "trade": "never"}.items():
        act(playground, "set", name, value=value)
    monkeypatch.chdir(tmp_path)
    assert main([*saved(playground, tmp_path)[1:], "--json"]) == 0
    total = playground.bench.results[method].total
    assert json.loads(capsys.readouterr().out)["total"] == pytest.approx(total)


def test_options_that_the_command_lacks_are_given_as_python(tmp_path):
    playground = edited()
    for name, value in {"method": "MRM", "context": "capacity", "guarantee_rate": 4}.items():
        act(playground, "set", name, value=value)
    act(playground, "set", "quota", value=2)
    python, *rest = saved(playground, tmp_path)
    said = subprocess.run([sys.executable, *rest], cwd=tmp_path, capture_output=True, text=True)
    assert (python, said.stdout.strip()) == ("python", str(playground.bench.results["MRM"]))


def test_two_floors_are_saved_under_two_names():
    playground = edited()
    first = act(playground, "save")["saved"]["files"]
    act(playground, "set", "blocked", value=50)  # which changes the links alone
    assert len(first | act(playground, "save")["saved"]["files"]) == 4


def test_a_click_allocates_nothing():
    playground = Playground()
    picture(playground)
    result = playground.bench.results["FECA"]
    shown = act(playground, "choose", "tenant 3")["picture"]
    assert playground.bench.results["FECA"] is result
    assert rates_in(shown) == rates_of(result)
    assert "selected>Camera<" in playground.state()["folds"]
