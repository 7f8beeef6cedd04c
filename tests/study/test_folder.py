import json
import logging
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from small_study import SMALL, assert_same_rows

import alloclib as al
from alloclib.allocators import ALLOCATORS
from alloclib.study import folder as folders


@pytest.fixture(scope="module")
def reference():
    return al.run_study(130, **SMALL)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def study(out, scenarios, method, **more):
    return al.run_study(scenarios, out=out, **SMALL | {"methods": method} | more)


def test_a_folder_extends_and_recomputes_nothing(reference, tmp_path):
    first = al.run_study(7, out=tmp_path, **SMALL)
    longer = al.run_study(130, out=tmp_path, **SMALL)
    assert_same_rows(longer, reference)
    pd.testing.assert_frame_equal(al.run_study(7, out=tmp_path, **SMALL), first)  # times too
    pd.testing.assert_frame_equal(al.read_study(tmp_path), longer)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 1}, "seed is 0, not 1"),
        ({"preset": "published"}, "db_per_decade"),
        ({"methods": "R"}, r"methods is \['R', 'GS', 'CA'\]"),
        ({"options": {"GS": {"quota": 2}}}, "options"),
        ({"tenants": 3}, "tenants"),
    ],
)
def test_other_settings_are_refused_and_the_folder_untouched(change, message, tmp_path):
    al.run_study(1, out=tmp_path, **SMALL)
    before = contents(tmp_path)
    with pytest.raises(ValueError, match=message):
        al.run_study(2, out=tmp_path, **SMALL | change)
    assert contents(tmp_path) == before


def test_foreign_damaged_and_newer_folders_are_refused(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    with pytest.raises(ValueError, match="other files"):
        al.run_study(1, out=tmp_path, **SMALL)
    assert contents(tmp_path) == {"thesis.txt": b"mine"}
    al.run_study(1, out=(out := tmp_path / "study"), **SMALL)
    next(out.glob("*.parquet")).write_bytes(b"PAR1")
    with pytest.raises(ValueError, match=r"scenarios-.*damaged"):
        al.run_study(1, out=out, **SMALL)
    (out / "study.json").write_text(json.dumps({"format_version": 99, "settings": {}}))
    with pytest.raises(ValueError, match="format version 99"):
        al.read_study(out)


def test_a_folder_of_format_1_opens_and_extends(root, tmp_path, reference):
    folder = shutil.copytree(root / "tests/study/format-1", tmp_path / "old")
    assert len(al.read_study(folder)) == 12
    extended = al.run_study(3, out=folder, **SMALL)
    expected = reference.query("scenario < 3")["total"]
    assert extended["total"].tolist() == pytest.approx(
        expected.tolist()
    )  # stored by another processor


def take(market, tenant):
    market.give(tenant, 0)
    market.give(tenant, 1)


def closure(channels):
    def mine(market):
        market.award((0, channel) for channel in channels)

    return mine


class Logged:
    def __init__(self, tenant):
        self.tenant, self.log, self.lock = tenant, logging.getLogger("mine"), threading.Lock()

    def __call__(self, market):
        take(market, self.tenant)


def with_default(tenant):
    def mine(market, table={(0, 1): tenant}):  # noqa: B006
        take(market, table[0, 1])

    return mine


def with_global(tenant):
    names = {"take": take, "TENANT": tenant}
    exec("def mine(market): take(market, TENANT)", names)
    return names["mine"]


def rates(scale):
    return lambda floor, tenants, counts: scale * (counts * floor.sir[tenants]).sum(axis=1)


OWN = {
    "closure": lambda i: {"method": closure([[0], [1, 2, 3]][i])},
    "partial": lambda i: {"method": partial(take, tenant=i)},
    "object with a logger": lambda i: {"method": Logged(i)},
    "default with tuple keys": lambda i: {"method": with_default(i)},
    "global": lambda i: {"method": with_global(i)},
    "option": lambda i: {
        "method": lambda market, how: how(market),
        "options": {"<lambda>": {"how": Logged(i)}},
    },
    "connectivity": lambda i: {"method": "GS", "preset": al.Preset(connectivity=rates(1 + i))},
}


@pytest.mark.parametrize("kind", OWN)
def test_changed_code_is_refused_and_an_equal_copy_resumes(kind, tmp_path):
    study(tmp_path, 2, **OWN[kind](0))
    before = contents(tmp_path)
    for scenarios in 2, 4:
        with pytest.raises(ValueError, match="scenario 0 .*Your own code has changed"):
            study(tmp_path, scenarios, **OWN[kind](1))
    assert contents(tmp_path) == before
    assert_same_rows(study(tmp_path, 4, **OWN[kind](0)), study(None, 4, **OWN[kind](0)))


def test_a_change_that_spares_the_first_floors_is_found_too(tmp_path):
    last = al.random_scenario((0, 19), "II").tenant_xy

    def mine(market, picky):
        take(market, int(picky and (market.scenario.tenant_xy == last).all()))

    study(tmp_path, 20, partial(mine, picky=False))
    with pytest.raises(ValueError, match="scenario 19 "):
        study(tmp_path, 21, partial(mine, picky=True))


def test_a_search_with_a_time_limit_need_not_repeat(tmp_path, clock):
    limited = {"options": {"SWAP": {"time_limit": 5}}, "preset": al.Preset(connectivity=rates(1))}
    study(tmp_path, 1, "SWAP", **limited)
    clock.tick = 100
    assert study(tmp_path, 2, "SWAP", **limited)["outages"].tolist()[2:] == [6, 6]


def test_another_version_resumes_only_if_it_gives_the_same_rows(tmp_path, monkeypatch):
    study(tmp_path, 2, "GS")
    assert json.loads((tmp_path / "study.json").read_text())["alloclib"] == al.__version__
    monkeypatch.setattr(al, "__version__", "9.0")
    study(tmp_path, 3, "GS")
    monkeypatch.setattr("alloclib.allocators.ALLOCATORS", {"GS": ALLOCATORS["WS"]})
    with pytest.raises(ValueError, match="This version of alloclib differs"):
        study(tmp_path, 4, "GS")


def test_a_folder_of_format_1_with_the_users_functions(root, tmp_path):
    folder = shutil.copytree(root / "tests/study/format-1-own", tmp_path / "old")
    before, stored = contents(folder), al.read_study(folder)
    same = {"preset": al.Preset(connectivity=rates(1)), "contexts": "capacity"}
    with pytest.raises(ValueError, match="other results for take"):
        study(folder, 3, [partial(take, tenant=1), "GS"], **same)
    for scenarios in 3, 4:
        extended = study(folder, scenarios, [partial(take, tenant=0), "GS"], **same)
        pd.testing.assert_frame_equal(extended[:4], stored)
    assert len(al.read_study(folder)) == 8
    assert before.items() <= contents(folder).items()


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize(
    "rival", [{"seed": 1}, {"method": partial(take, tenant=1)}], ids=["seed", "function"]
)
def test_of_two_studies_that_start_together_one_wins(rival, links, tmp_path, monkeypatch):
    together, write = threading.Barrier(2), folders.write_atomically

    def write_together(path, *arguments, **options):
        if path.name == "study.json":
            together.wait(600)
            try:
                return write(path, *arguments, **options)
            finally:
                together.wait(600)
        return write(path, *arguments, **options)

    def no_links(*_):
        raise PermissionError

    monkeypatch.setattr(folders, "write_atomically", write_together)
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", no_links)
    first = {"method": partial(take, tenant=0)}
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(study, tmp_path, 3, **first | more) for more in ({}, rival)]
    winner, loser = sorted(runs, key=lambda run: run.exception() is not None)
    assert "holds" in str(loser.exception())
    pd.testing.assert_frame_equal(al.read_study(tmp_path), winner.result())


def test_no_flipped_bit_reads_back_as_another_number(tmp_path):
    rows, refused = study(tmp_path, 1, "GS"), 0
    for path in sorted(tmp_path.iterdir()):
        whole = path.read_bytes()
        for i in range(0, len(whole), 7):
            path.write_bytes(whole[:i] + bytes([whole[i] ^ 1 << i % 8]) + whole[i + 1 :])
            try:
                pd.testing.assert_frame_equal(al.read_study(tmp_path), rows)
            except ValueError as error:
                assert path.name in str(error)
                refused += 1
        path.write_bytes(whole)
    assert refused > 200


@pytest.mark.parametrize("name", ["scenarios-0000001-0000001.parquet", "study.json"])
def test_what_is_damaged_can_be_removed_and_made_again(name, tmp_path):
    rows = study(tmp_path, 3, "GS")
    whole = (tmp_path / name).read_bytes()
    assert b"utility" in whole
    (tmp_path / name).write_bytes(whole.replace(b"utility", b"utilitx", 1))
    with pytest.raises(ValueError, match=f"{name} is damaged.*Remove"):
        study(tmp_path, 3, "GS")
    (tmp_path / name).unlink()
    with pytest.raises(ValueError, match="seed is 0, not 1"):
        study(tmp_path, 3, "GS", seed=1)
    assert_same_rows(study(tmp_path, 3, "GS"), rows)


def test_chunks_of_another_study_or_under_another_name_are_refused(tmp_path):
    study(ours := tmp_path / "ours", 1, "GS")
    study(theirs := tmp_path / "theirs", 2, "GS", seed=1)
    second = "scenarios-0000001-0000001.parquet"
    shutil.copy(theirs / second, ours)
    with pytest.raises(ValueError, match=f"{second} is from another study"):
        al.read_study(ours)
    shutil.copy(ours / "scenarios-0000000-0000000.parquet", ours / second)
    with pytest.raises(ValueError, match="not those of its name"):
        al.read_study(ours)


def test_chunks_that_overlap_give_each_row_once(tmp_path):
    study(short := tmp_path / "short", 1, "R")
    rows = study(long := tmp_path / "long", 128, "R")
    shutil.copy(short / "scenarios-0000000-0000000.parquet", long)
    assert len(list(long.glob("scenarios-0000000-*"))) == 2
    assert_same_rows(al.read_study(long), rows)


def test_what_file_browsers_leave_is_not_foreign(tmp_path):
    for name in (".DS_Store", "Thumbs.db", "._scenarios-0000000-0000000.parquet"):
        (tmp_path / name).write_bytes(b"x")
    study(tmp_path, 1, "GS")
    assert len(study(tmp_path, 2, "GS")) == 4


def test_a_change_that_keeps_the_total_is_refused(tmp_path):
    def mine(market, shares):
        market.award(enumerate(range(6)) if shares else ((0, channel) for channel in range(6)))

    alike = al.Preset(connectivity=lambda floor, tenants, counts: counts.sum(axis=1))
    more = {"preset": alike, "contexts": "capacity"}
    assert study(tmp_path, 1, partial(mine, shares=True), **more)["total"].tolist() == [6]
    with pytest.raises(ValueError, match="minimum of scenario 0 .* is 1 there and 0 now"):
        study(tmp_path, 2, partial(mine, shares=False), **more)


def test_a_change_in_the_eighth_digit_is_refused_and_one_in_the_last_is_not(tmp_path):
    study(tmp_path, 1, "GS", preset=al.Preset(connectivity=rates(1)))
    study(tmp_path, 2, "GS", preset=al.Preset(connectivity=rates(1 + 1e-15)))
    with pytest.raises(ValueError, match="Your own code has changed"):
        study(tmp_path, 3, "GS", preset=al.Preset(connectivity=rates(1 + 1e-7)))


OWN_FLOORS = {
    "connectivity": lambda i: al.Preset(connectivity=rates(1 + i)),
    "power": lambda i: al.Preset(adjust=lambda floor, _: floor.replace(power_dbm=20 + i)),
    "demand": lambda i: al.Preset(adjust=lambda floor, _: floor.replace(max_mbps=90 + i)),
}
TIMED = {
    "OPT": {"tenants": 8, "stations": 20},
    "SERVE": {"tenants": 8, "stations": 20},
    "NASH": {"tenants": 8, "stations": 20},
    "SWAP": {"options": {"SWAP": {"time_limit": 30}}},
}


@pytest.mark.parametrize("method", TIMED)
@pytest.mark.parametrize("kind", OWN_FLOORS)
def test_changed_floors_are_refused_under_a_timed_search(kind, method, tmp_path, clock):
    clock.tick = 5
    study(tmp_path, 1, method, preset=OWN_FLOORS[kind](0), **TIMED[method])
    before = contents(tmp_path)
    with pytest.raises(ValueError, match="Your own code has changed"):
        study(tmp_path, 2, method, preset=OWN_FLOORS[kind](1), **TIMED[method])
    assert contents(tmp_path) == before
    clock.tick = 50  # so that the search itself does not repeat
    assert len(study(tmp_path, 2, method, preset=OWN_FLOORS[kind](0), **TIMED[method])) == 4


def test_a_released_folder_that_cannot_be_rechecked_says_so(root, tmp_path, clock):
    folder = shutil.copytree(root / "tests/study/format-2-timed", tmp_path / "old")
    clock.tick = 5
    with pytest.warns(UserWarning, match="nothing shows whether your connectivity function"):
        rows = study(folder, 2, "OPT", preset=OWN_FLOORS["connectivity"](0), **TIMED["OPT"])
    assert len(rows) == 4


def by_auction(market):
    result = al.allocate(market.scenario, "CA", market.context)
    market.award_counts(result.counts)


def test_a_released_folder_resumes_though_its_ties_fell_otherwise(root, tmp_path):
    folder = shutil.copytree(root / "tests/study/format-2", tmp_path / "old")
    rich = {"seed": 1, "preset": "published", "cases": "I", "contexts": "utility"}
    methods, stored = ["CA", "FECA", "SFECA", "SWAP", "NASH", by_auction], al.read_study(folder)
    fresh = study(None, 3, methods, **rich)
    assert (abs(fresh["overcapacity"] - stored["overcapacity"]) > 0.01).any()
    for scenarios in 4, 5:
        pd.testing.assert_frame_equal(study(folder, scenarios, methods, **rich)[:18], stored)


def test_true_and_one_are_different_guarantees(tmp_path):
    study(tmp_path, 1, "OPT", options={"OPT": {"floors": True}})
    with pytest.raises(ValueError, match="floors is True, not 1"):
        study(tmp_path, 1, "OPT", options={"OPT": {"floors": 1}})
    rows = study(tmp_path, 2, "OPT", options={"OPT": {"floors": np.True_}})
    assert_same_rows(rows, study(None, 2, "OPT", options={"OPT": {"floors": True}}))


def test_a_chunk_that_cannot_be_opened_is_not_called_damaged(tmp_path):
    study(tmp_path, 1, "GS")
    (tmp_path / "scenarios-0000001-0000001.parquet").mkdir()
    with pytest.raises(OSError, match="scenarios-0000001"):
        al.read_study(tmp_path)


def timed_lists(make):
    return {"method": "CA", "options": {"CA": {"shortlists": make, "time_limit": 30}}}


def longest(length):
    return lambda market: market.rank(market.single_values)[:, :length]


@pytest.mark.filterwarnings("error")
def test_changed_shortlists_are_refused_under_a_time_limit(tmp_path, clock):
    study(tmp_path, 2, **timed_lists(longest(2)))
    before = contents(tmp_path)
    with pytest.raises(ValueError, match="shortlists of CA.*Your own code has changed"):
        study(tmp_path, 3, **timed_lists(longest(3)))
    assert contents(tmp_path) == before
    assert len(study(tmp_path, 3, **timed_lists(longest(2)))) == 6


def test_a_released_folder_of_timed_shortlists_compares_names_and_warns(root, tmp_path, clock):
    def favourites(market):
        return longest(2)(market)

    folder = shutil.copytree(root / "tests/study/format-2-lists", tmp_path / "old")
    with pytest.raises(ValueError, match="favourites.*not.*<lambda>"):
        study(folder, 2, **timed_lists(longest(2)))
    with pytest.warns(UserWarning, match="nothing shows whether your shortlists for CA"):
        assert len(study(folder, 2, **timed_lists(favourites))) == 4


@pytest.mark.filterwarnings("error")
def test_a_timed_method_of_ones_own_warns_when_it_resumes(tmp_path):
    def mine(market, time_limit):
        take(market, 0)

    study(tmp_path, 1, mine, options={"mine": {"time_limit": 1}})
    with pytest.warns(UserWarning, match="nothing shows whether your method mine has changed"):
        study(tmp_path, 2, mine, options={"mine": {"time_limit": 1}})


def test_another_version_must_give_nashs_product(tmp_path, monkeypatch):
    study(tmp_path, 2, "NASH")
    monkeypatch.setattr(al, "__version__", "9.0")
    study(tmp_path, 2, "NASH")
    monkeypatch.setattr("alloclib.allocators.ALLOCATORS", {"NASH": ALLOCATORS["WS"]})
    with pytest.raises(ValueError, match="NASH: the fairness.*This version of alloclib differs"):
        study(tmp_path, 3, "NASH")


@pytest.mark.parametrize(
    "bad", [{"options": {"GS": {"quota": -1}}}, {"options": {"GS": {"quota": [1, 2]}}}]
)
def test_a_call_that_fails_leaves_the_folder_free(bad, tmp_path):
    with pytest.raises(ValueError, match="quota must be"):
        study(tmp_path, 2, "GS", **bad)
    assert contents(tmp_path) == {}
    assert len(study(tmp_path, 2, "GS", options={"GS": {"quota": 1}})) == 4


NAMES = [f"T{i}" for i in range(1, 7)]
GUARANTEES = pd.Series([0, 0, 0, 0, 0, 0.9], NAMES)


def timed_guarantees(floors):
    return {"method": "FECA", "options": {"FECA": {"floors": floors, "time_limit": 30}}}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("first", "other"),
    [
        (GUARANTEES, GUARANTEES / 2),
        (GUARANTEES, GUARANTEES.set_axis(NAMES[::-1])),
        (range(6), range(1, 7)),
    ],
    ids=["values", "labels", "range"],
)
def test_other_guarantees_are_refused_under_a_time_limit(first, other, tmp_path, clock):
    study(tmp_path, 1, **timed_guarantees(first))
    with pytest.raises(ValueError, match="options FECA floors is"):
        study(tmp_path, 2, **timed_guarantees(other))
    assert len(study(tmp_path, 2, **timed_guarantees(first))) == 4


def test_a_released_folder_that_only_names_a_series_resumes_and_says_so(root, tmp_path, clock):
    folder = shutil.copytree(root / "tests/study/format-2-series", tmp_path / "old")
    with pytest.warns(UserWarning, match="nothing shows whether your floors for FECA has changed"):
        assert len(study(folder, 2, **timed_guarantees(GUARANTEES))) == 4


@pytest.mark.parametrize("part", ["floors", "shortlists"])
def test_under_a_time_limit_a_change_to_the_fifth_floor_alone_is_found(part, tmp_path, clock):
    fifth = al.random_scenario((0, 4), "II").tenant_xy

    def arguments(changed):
        def is_changed(floor):
            return changed and (floor.tenant_xy == fifth).all()

        if part == "shortlists":
            return timed_lists(lambda market: longest(2 + is_changed(market.scenario))(market))
        preset = al.Preset(adjust=lambda floor, _: floor.replace(power_dbm=20 + is_changed(floor)))
        return {"method": "SWAP", "preset": preset, **TIMED["SWAP"]}

    study(tmp_path, 5, **arguments(False))
    with pytest.raises(ValueError, match="scenario 4 .*Your own code has changed"):
        study(tmp_path, 6, **arguments(True))
