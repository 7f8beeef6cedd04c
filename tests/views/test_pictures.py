import gc
import importlib
import itertools
import weakref
from xml.etree import ElementTree

import numpy as np
import pytest
from figures import HOSTILE, NAMES, text_faults
from hypothesis import given
from oracles import floors, line_floor

import alloclib as al
from alloclib.views.canvas.palette import FREQUENCIES
from alloclib.views.plan import floor_plan
from alloclib.views.plan.bars import capacity_bars
from alloclib.views.plan.layout import lay_out
from alloclib.views.plan.marks import BLOCKED_DASH
from alloclib.views.text import report
from alloclib.views.words import readable

LARGE = al.random_scenario(1, "II", tenants=60, stations=80, size=(316, 158))


def texts(svg):
    return [e.text for e in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


@given(floors(12, 12))
def test_labels_stay_on_the_canvas_and_apart(floor):
    layout = lay_out(floor)
    boxes = [label.box for label in layout.tenants + layout.stations]
    for box in boxes:
        assert 0 <= box.x <= layout.sheet.width - box.width
        assert 0 <= box.y <= layout.sheet.height - box.height
    for a, b in itertools.combinations(boxes, 2):
        assert (
            max(
                a.x - b.x - b.width, b.x - a.x - a.width, a.y - b.y - b.height, b.y - a.y - a.height
            )
            > 0
        )


def test_the_plan_shows_holders_blocked_links_and_outages():
    result = al.allocate(al.random_scenario(2, "III"), "R")
    plan = floor_plan(result)
    numbers = [int(text) for text in texts(plan.svg()) if text.isdigit()]
    assert np.bincount(numbers)[1:].tolist() == (result.counts.sum(axis=1) + 1).tolist()
    dashed = sum(getattr(shape, "dash", None) == BLOCKED_DASH for shape in plan.shapes)
    assert dashed == np.count_nonzero(result.counts[result.scenario.blocked]) > 0
    assert texts(capacity_bars(result).svg()).count("outage") == result.outages > 0


def test_degenerate_floors_can_be_drawn():
    for floor in (line_floor([0], [0], 0), line_floor([-1e6, 5], [0], 40)):
        assert "T1" in floor._repr_html_()
        assert "FECA" in al.allocate(floor)._repr_html_()


def test_names_stay_text_in_maps(tmp_path):
    result = al.allocate(HOSTILE)
    svg = al.save_map(result, tmp_path / "map.svg").read_bytes()
    assert set(NAMES) <= set(texts(svg))
    assert (
        al.save_map(result, tmp_path / "map.png").stat().st_size > 10_000
    )  # bad maths would raise


def test_a_letter_that_no_font_has_is_reported(tmp_path):
    floor = line_floor([5], [0], 1, tenant_names=["\U00013000\U00018b00"])
    with pytest.warns(UserWarning, match="no installed font"):
        al.save_map(al.allocate(floor), tmp_path / "map.png")


@pytest.mark.browser
def test_names_stay_text_in_a_saved_explorer(page, tmp_path):
    page.goto(al.explore(HOSTILE, ["GS", "FECA"]).save(tmp_path / "site.html").as_uri())
    page.wait_for_selector("[data-ready]")
    page.get_by_label("Compare with").select_option(label="GS: stable matching")
    assert page.locator(".heading b").all_text_contents() == ["FECA", "GS"]
    assert set(NAMES) <= set(page.locator("svg text").all_text_contents())
    assert page.locator("img").count() == 0
    assert not page.problems


@pytest.mark.browser
def test_pointing_at_a_tenant_of_a_large_floor_lights_its_links(page):
    result = al.allocate(LARGE, "GS")
    page.set_content(result._repr_html_())
    tenant = int(result.counts.astype(bool).sum(axis=1).argmax())
    lit = """() => [...document.querySelectorAll(".plan polyline")]
        .filter((line) => parseFloat(getComputedStyle(line).strokeWidth) > 2).length"""
    assert page.evaluate(lit) == 0
    assert page.locator(".plan text:visible").all_text_contents() == ["50 m"]
    page.locator(".tenant").nth(tenant).locator("rect").last.hover()
    assert page.evaluate(lit) == np.count_nonzero(result.counts[tenant]) > 1
    caption = page.locator(".tenant text:visible").text_content()
    assert caption.startswith(f"T{tenant + 1}: {result.capacity_mbps[tenant]:.3g} Mbit/s from ")


@pytest.mark.browser
def test_a_large_map_numbers_every_tenant_legibly(page, tmp_path):
    svg = al.save_map(al.allocate(LARGE, "GS"), tmp_path / "map.svg").read_text()
    assert all(texts(svg).count(str(number)) >= 2 for number in range(1, 61))  # plan and bars
    page.set_content(svg)
    assert text_faults(page) == []


@pytest.mark.parametrize(
    ("module", "names"),
    {
        "charts": "Z_95 box_plots capacity_map case_box_plots grids intervals lines metric_label "
        "panels total_against_fairness",
        "curves": "outage_explorer utility_explorer",
        "live": "Playground",
        "notebook": "listed say side_by_side source table",
        "panel": "panel standalone summary",
        "plan": "floor_plan",
    }.items(),
)
def test_what_released_chapters_import_is_still_there(module, names):
    assert set(names.split()) <= set(dir(importlib.import_module(f"alloclib.views.{module}")))


def test_the_plan_shows_stations_by_frequency(tmp_path):
    def shown(floor, labels):
        return texts(floor_plan(al.allocate(floor.replace(frequency=labels), "GS")).svg())

    floor = al.running_example()
    assert [t for t in shown(floor, ["x", None, "x"]) if t not in shown(floor, None)] == ["x", "x"]
    lettered = shown(floor, [2462, 2437, 2462])
    assert lettered[1:5] == ["a", "2437", "b", "2462"]
    assert [t for t in lettered[5:] if t in ("a", "b")] == ["b", "a", "b"]
    assert set(NAMES) <= set(shown(HOSTILE, NAMES)[:15])
    large = al.allocate(LARGE.replace(frequency=["a", "b"] * 40), "GS")
    assert [floor_plan(large).svg().count(colour) for colour in FREQUENCIES[:3]] == [40, 40, 0]
    assert texts(al.save_map(large, tmp_path / "map.svg").read_text()).count("b") == 40


@pytest.mark.parametrize(
    ("number", "written"),
    [(0, "0"), (0.349, "0.349"), (999.7, "1,000"), (1243, "1,240"), (3.5e-7, "3.5×10⁻⁷")],
)
def test_a_figure_writes_numbers_as_a_book_does(number, written):
    assert readable(number) == written


def test_a_figure_has_the_friendly_fairness_and_a_command_keeps_its_own():
    result = al.allocate(al.running_example(), "FECA", "capacity")
    assert "fairness 1,240" in result._repr_html_()
    assert "fairness 1.24e+03" in report(result)


def test_drawing_a_floor_does_not_keep_it_alive():
    floor = al.running_example().replace(frequency=["a", "b", "a"])
    assert "<svg" in al.allocate(floor)._repr_html_()
    assert al.replay(floor, "CA").html()
    reference = weakref.ref(floor)
    del floor
    gc.collect()
    assert reference() is None
