"""The built book, in a real browser with no network."""

import re
import time
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote, urlparse

import nbformat
import pytest
import yaml
from figures import drag, pixels_a_metre, placed, rates_of, shown_rates, swipe, text_faults
from playwright.sync_api import expect

import alloclib as al

pytestmark = [pytest.mark.browser, pytest.mark.book]

TOC = yaml.safe_load((Path(__file__).parents[2] / "_toc.yml").read_text())
CHAPTERS = [chapter for part in TOC["parts"] for chapter in part["chapters"]]
PAGES = [TOC["root"], *(page["file"] for c in CHAPTERS for page in (c, *c.get("sections", ())))]
ONE_FIGURE = """introduction link bundles utility case-I case-II case-III measures-I measures-II
measures-III own-site physics optimum swaps reuse own-method"""
FIGURES = {"playground": 8, "gale-shapley": 5, "auction": 3, "feca": 3}
FIGURES |= dict.fromkeys(("lotteries", "selection", "trading"), 2)
FIGURES |= dict.fromkeys(ONE_FIGURE.split(), 1)

STRAY_MATHS = r"""() => {
  const copy = document.querySelector("article").cloneNode(true);
  const broken = [...copy.querySelectorAll(".math:not(:has(mjx-container)), mjx-merror")];
  copy.querySelectorAll("pre, code, script, style, .math").forEach((e) => e.remove());
  return [...broken.map((e) => e.textContent), ...copy.textContent.match(/\$.*|\\[a-z]+/g) ?? []];
}"""
HOLD_KEY = """(grip, key) => {
  for (let i = 0; i < 45; i++)
    grip.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
}"""
SIDEWAYS = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def open_page(page, book, name):
    page.goto((book / f"{name}.html").as_uri())
    frames = [element.content_frame() for element in page.query_selector_all("iframe")]
    for frame in frames:
        frame.wait_for_selector("[data-ready]", state="attached")
    return frames


def move_every_control(page, frame):
    def picture():
        return frame.locator(".panels").inner_html()

    for grip in frame.locator("[data-drag]").all()[:1]:
        before = picture()
        grip.press("ArrowLeft")
        assert picture() != before
    controls = frame.locator("form :is([type=range], select)").all()
    assert controls or frame.locator("[data-drag]").count()
    for control in controls:
        name, before, start = control.get_attribute("aria-label"), picture(), control.input_value()
        control.press(
            "ArrowUp"
            if (start == "0") == (control.get_attribute("type") == "range")
            else "ArrowDown"
        )
        if control.input_value() == start:  # it was at that end
            control.press("ArrowUp")
        assert picture() != before, f"{name} did nothing by keyboard"
        before, start = picture(), control.input_value()
        if control.get_attribute("type") == "range":
            x = 3 if start != "0" else control.bounding_box()["width"] - 3
            control.click(position={"x": x, "y": 14})
        else:
            control.select_option("1" if start == "0" else "0")
        assert picture() != before, f"{name} did nothing by mouse"


def check_the_ends_of_every_control(frame):
    """Look at each slider's ends, each menu entry, a replay's every step and a drag's corners."""

    def check():
        assert text_faults(frame) == []
        assert frame.evaluate(SIDEWAYS) <= 0
        assert not re.search(r"\b(nan|inf|undefined)\b", frame.locator(".panels").inner_html())

    for control in frame.locator("form :is([type=range], select)").all():
        last = control.evaluate("(c) => Number(c.max ?? c.length - 1)")
        every = control.evaluate("(c) => !c.max || c.ariaLabel == 'Step'")
        for value in range(last + 1) if every else (0, last):
            control.evaluate(
                "(c, v) => { c.value = v; c.dispatchEvent(new Event('input')) }", value
            )
            check()
    for grip in frame.locator("[data-drag]").all()[:1]:
        for key in ("ArrowLeft", "ArrowUp", "ArrowRight", "ArrowDown"):
            grip.evaluate(HOLD_KEY, key)
            check()


def assert_settled(page, frame):
    for _ in range(200):  # the frame's height follows its content by a message
        if abs(misfit := frame.evaluate("innerHeight - document.body.offsetHeight")) <= 4:
            break
        page.wait_for_timeout(50)
    assert abs(misfit) <= 4


def assert_fits(page, frames):
    assert page.evaluate(SIDEWAYS) <= 0
    assert text_faults(page) == []
    for frame in frames:
        frame.frame_element().scroll_into_view_if_needed()
        assert_settled(page, frame)
        check_the_ends_of_every_control(frame)


@pytest.mark.parametrize("name", PAGES)
def test_page(page, book, name):
    file = book / f"{name}.html"
    assert file.stat().st_size < 3_000_000
    page.on("requestfailed", lambda request: page.problems.append(f"failed: {request.url}"))
    frames = open_page(page, book, name)
    assert len(frames) == FIGURES.get(file.stem, 0)
    page.evaluate("window.MathJax?.startup?.promise?.then(() => null)")
    assert page.evaluate(STRAY_MATHS) == []
    assert page.locator(".output.stderr, .output.traceback").count() == 0
    assert page.locator("article img").count() == 0  # a bitmap would not follow the theme
    for chart in page.locator(".alloclib.chart").all():
        assert len(chart.get_attribute("aria-label").split()) > 5

    for link in map(urlparse, set(page.evaluate("[...document.links].map((a) => a.href)"))):
        if link.scheme == "file":
            target = Path(unquote(link.path))
            assert target.exists(), link
            assert not link.fragment or f'id="{link.fragment}"' in target.read_text(), link

    for frame in frames:
        move_every_control(page, frame)
    assert_fits(page, frames)
    page.set_viewport_size({"width": 390, "height": 700})
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    for frame in frames:
        frame.wait_for_selector("[data-theme=dark]", state="attached")
    assert_fits(page, frames)
    assert not page.problems


def test_the_first_screen_has_a_floor_plan_and_two_methods_fit_side_by_side(page, book):
    (frame,) = open_page(page, book, TOC["root"])
    plan = frame.locator("svg").first.bounding_box()
    assert plan["y"] + plan["height"] < page.viewport_size["height"]
    assert plan["width"] > 0.98 * frame.evaluate("innerWidth")
    frame.get_by_label("Compare with").select_option(label="GS")
    left, right = (section.bounding_box() for section in frame.locator("section").all())
    assert left["y"] == right["y"]


@pytest.fixture(scope="module")
def hall(root):
    """The floor on the front page."""
    cells = nbformat.read(root / f"{TOC['root']}.ipynb", as_version=4).cells
    source = next(cell.source for cell in cells if "al.explore(hall" in cell.source)
    exec(source.partition("al.explore(hall")[0], names := {})
    return names["hall"]


def test_the_front_page_opens_on_a_floor_where_all_methods_differ(page, book, hall):
    (frame,) = open_page(page, book, TOC["root"])
    menu, seen = frame.get_by_label("Method"), []
    for method in menu.locator("option").all_text_contents():
        menu.select_option(label=method)
        assert shown_rates(frame) == rates_of(al.allocate(hall, method))
        seen.append(tuple(shown_rates(frame)))
    assert len(set(seen)) == len(seen) >= 5


@pytest.mark.parametrize("way", ["mouse", "touch", "keys"])
def test_a_tenant_can_be_dragged_on_the_front_page(page, book, hall, way):
    if way == "touch":
        page.set_viewport_size({"width": 390, "height": 800})
        page.context.new_cdp_session(page).send(
            "Emulation.setTouchEmulationEnabled", {"enabled": True}
        )
    (frame,) = open_page(page, book, TOC["root"])
    assert_settled(page, frame)
    grip, metre, before = (
        frame.locator("[data-drag]"),
        pixels_a_metre(frame, 100),
        shown_rates(frame),
    )
    if way == "keys":
        for key in ["ArrowRight"] * 2 + ["ArrowDown"] * 4:
            grip.press(key)
    else:
        {"mouse": drag, "touch": swipe}[way](page, grip, 10 * metre, 20 * metre)
    expect(grip).to_have_attribute("data-at", "50 10", timeout=60_000)
    assert shown_rates(frame) == rates_of(al.allocate(placed(hall, 0, (50, 10)), "CA")) != before
    assert not page.problems


def test_a_replay_steps_plays_and_pauses(page, book):
    page.clock.install()
    frame = open_page(page, book, "notebooks/selection")[0]
    page.clock.pause_at(time.time() + 3600)
    result = al.allocate(al.running_example(), "WS", "capacity", seed=3, record=True)

    def shows(step):
        return shown_rates(frame) == rates_of(replace(result, owners=result.steps[step].owners))

    def press(name):
        frame.get_by_role("button", name=name).dispatch_event("click")

    assert shows(0)
    for name, step in (("Next", 1), ("Next", 2), ("Previous", 1), ("Play", 2)):
        press(name)
        assert shows(step)
    page.clock.run_for(2100)
    press("Pause")
    page.clock.run_for(10_000)
    assert shows(3)
    press("Play")
    page.clock.run_for(60_000)
    assert "The result" in frame.locator(".heading").inner_text()
    assert shown_rates(frame) == rates_of(result)
    press("Play")  # from the start again
    assert shows(0)


@pytest.mark.parametrize(("case", "share"), [("I", "0%"), ("II", "25%"), ("III", "50%")])
def test_each_page_of_measures_shows_its_own_case(book, case, share):
    assert (
        f"Case {case}</strong> blocks {share}"
        in (book / f"notebooks/measures-{case}.html").read_text()
    )
