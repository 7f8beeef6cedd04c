"""What importing the package loads, and that every released name is still there."""

import pkgutil
import subprocess
import sys

import pytest

import alloclib as al

RELEASED = """METHODS PAPER_METHODS PRESETS Allocation Bid Control Market Playground Preset Radio
Rules Scenario SiteError UnsupportedError allocate deferred_acceptance example_site explain explore
outage_capacity random_scenario read_site read_study replay run_study running_example save_map
solve_auction summarise sweep write_site""".split()  # noqa: SIM905

# What released chapters use from inner modules, mostly to show its source.
IN_CHAPTERS = {
    "allocators.auctions": "combinatorial_auction fair_auction fewest_halvings winners_above",
    "allocators.bidding": "bid_matrix place_bids preallocate",
    "allocators.exact": "nash",
    "allocators.exact.generation": "generate_bundles",
    "allocators.exact.swaps": "improve swap_search",
    "allocators.floors": "meet_floors",
    "allocators.generation": "generate_bundles",
    "allocators.guarantees": "meet_guarantees",
    "mechanisms.deferred": "proposal_rounds",
    "mechanisms.partition": "best_partition",
    "mechanisms.winners": "winners",
    "views.canvas.drawing": "Box Drawing Line Text arrow disc",
    "views.canvas.palette": "method_paint",
    "views.curves": "Axes",
    "views.panel": "panel plan_and_bars standalone summary",
    "views.plan": "floor_plan",
    "views.plan.edits": "moved",
    "views.web.flipbook": "Flipbook",
    "views.web.markup": "panel picture standalone",
    "views.web.tables": "bar cell row table",
}


def afresh(code):
    command = [sys.executable, "-c", f"import sys, alloclib as al; {code}"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()


def test_the_papers_methods_load_no_tool():
    run = "[al.allocate(al.running_example(), method) for method in al.PAPER_METHODS]"
    loaded = afresh(f"{run}; print(*sys.modules)")
    assert "alloclib.mechanisms.cpsat" in loaded
    tools = (f"alloclib.{name}" for name in ("views", "sites", "study", "cli", "allocators.exact"))
    assert not {*tools, "matplotlib"} & set(loaded)


def test_every_released_name_completes_and_imports():
    assert set(RELEASED) <= set(afresh("print(*dir(al))"))
    assert set(al.__all__) <= set(afresh("from alloclib import *; print(*globals())"))
    assert set(RELEASED) <= set(al.__all__)
    with pytest.raises(AttributeError, match="no attribute 'read_sight'"):
        al.read_sight  # noqa: B018


def test_a_helper_can_be_reached_from_the_package_alone():
    assert afresh("print(len(al.study.summary.paper_tables()))") == ["462"]


@pytest.mark.parametrize("module", IN_CHAPTERS)
def test_downloaded_chapters_find_their_imports(module):
    for name in IN_CHAPTERS[module].split():
        assert callable(pkgutil.resolve_name(f"alloclib.{module}:{name}"))


def test_a_type_checker_knows_the_tools_and_no_other_names(root, tmp_path):
    lines = [f"reveal_type(al.{name})" for name in al.__all__]
    code = "\n".join(["import alloclib as al", *lines, "al.read_sight"])
    command = [sys.executable, "-m", "mypy", "-c", code, "--cache-dir", tmp_path]
    said = subprocess.run(
        [*command, "--config-file=", "--follow-imports=silent", "--no-site-packages"],
        cwd=root,
        capture_output=True,
        text=True,
    ).stdout
    assert said.count("Revealed type") == len(lines)
    assert 'is "Any"' not in said and 'object"' not in said
    assert said.count("error:") == 1
    assert 'no attribute "read_sight"' in said
