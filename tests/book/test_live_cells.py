"""Editing and running a chapter's cells in the built page."""

import pytest
from figures import assert_settled, rates_of, shown_rates
from playwright.sync_api import expect
from tabs import Cell, ChromiumTab

import alloclib as al

pytestmark = [pytest.mark.browser, pytest.mark.book, pytest.mark.usefixtures("runtime")]

CONTEST = "notebooks/own-method.html"
GIVE_ALL = """import alloclib as al

def greedy(market):
    for channel in market.free_channels:
        market.give({}, channel)
"""


def chromium(page, book, name):
    tab = ChromiumTab(page)
    tab.open((book / f"notebooks/{name}.html").as_uri())
    return tab


def test_an_edit_reaches_the_cells_below_outlives_a_reload_and_is_reset(tab, address):
    tab.open(address + CONTEST)
    greedy, score = Cell(tab, "def greedy"), Cell(tab, '"FECA", "OPT":')
    stored = score.output
    greedy.write(GIVE_ALL.format(0))
    assert score.run().startswith("greedy 1.000\n")
    assert "Your run" in score.text

    tab.reload()
    tab.until("document.querySelector('[role=textbox]')")
    assert "market.give(0, channel)" in greedy.text
    assert score.output == stored
    greedy.write(GIVE_ALL.format(9))
    assert score.run().splitlines() == [
        "Line 2 of this cell:",
        "    result = al.allocate(floor, method)",
        "Line 5 of a cell above, in greedy:",
        "    market.give(9, channel)",
        "ValueError: no tenant 9; there are 6, from 0",
    ]
    for cell in greedy, score:
        cell.press("Reset")
    assert score.output == stored
    assert "Your run" not in score.text
    assert score.run() == stored
    assert tab.js("return Object.keys(localStorage).filter((k) => k.startsWith('alloclib'))") == []


def test_stop_ends_an_endless_loop_whose_printing_is_cut_off(tab, book):
    tab.open((book / "notebooks/introduction.html").as_uri())
    cell = Cell(tab, "al.allocate").write("while True:\n    print('<b>again</b>')")
    cell.press("Run")
    tab.until("document.querySelector('[data-output]').innerText.includes('cut off')")
    assert cell.output.count("<b>again</b>") == 400
    assert tab.js("return document.querySelector('[data-cell]').ariaBusy") == "true"
    cell.press("Stop")
    assert "Stopped" in cell.text
    assert cell.write("6 * 7").run() == "42"


def test_until_a_cell_is_touched_nothing_more_is_loaded(page, server):
    page.goto(server.address + CONTEST, wait_until="networkidle")

    def loaded():
        return {
            path.split("/page/")[1].split("?")[0] for path in server.requests if "/page/" in path
        }

    assert loaded() == {"page.js", "page.css"}
    assert page.locator("[data-cell]").get_by_role("textbox").count() == 0
    page.locator("[data-cell] pre").first.click()
    expect(page.locator("[data-cell]").get_by_role("textbox")).to_be_focused()
    assert loaded() == {"page.js", "page.css", "editor.js"}


def test_the_editor_by_keyboard(page, book):
    cell = Cell(chromium(page, book, "introduction"), "al.allocate")
    root = page.locator(cell.selector)
    root.get_by_role("button", name="Edit").press("Enter")
    expect(root.get_by_role("textbox")).to_be_focused()
    page.keyboard.press("Control+a")
    page.keyboard.type("for i in 1, 2:\nprint(i)")  # which indents by itself
    assert root.locator(".cm-line .k").first.inner_text() == "for"
    page.keyboard.press("Shift+Enter")
    cell.tab.settle()
    assert cell.output == "1\n2"
    page.keyboard.press("Escape")
    expect(root.get_by_role("button", name="Run")).to_be_focused()
    assert not page.problems


def test_replays_sliders_and_plans_work_in_sandboxed_frames(page, book):
    cell = Cell(chromium(page, book, "selection"), 'al.replay(floor, "WS"')
    cell.write("""
class Hostile:
    def _repr_html_(self):
        return "<img src='http://127.0.0.1:9/x'><script>parent.document.title = 'mine'</script>"

display(al.replay(floor, "ORR"), al.allocate(floor, "GS"), Hostile())
al.sweep(lambda q: al.allocate(floor, "GS", quota=q), al.Control("Quota", [1, 2]))
""").run()
    elements = page.query_selector_all(f"{cell.selector} iframe")
    assert {element.get_attribute("sandbox") for element in elements} == {"allow-scripts"}
    replay, plan, _, sweep = frames = [element.content_frame() for element in elements]
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    for frame in frames:
        frame.wait_for_selector("[data-theme=dark]", state="attached")
    floor = al.running_example()
    replay.get_by_role("button", name="Next").click()
    expect(replay.locator("output")).to_contain_text("2 of")
    assert shown_rates(plan) == rates_of(al.allocate(floor, "GS"))
    sweep.get_by_role("slider").press("ArrowRight")
    assert shown_rates(sweep) == rates_of(al.allocate(floor, "GS", quota=2))
    for frame in replay, plan, sweep:
        frame.frame_element().scroll_into_view_if_needed()
        assert_settled(page, frame)
    assert page.title() != "mine"


def test_an_edit_is_not_applied_to_a_cell_that_the_book_has_changed(page, book):
    cell = Cell(tab := chromium(page, book, "introduction"), "al.allocate")
    stored = cell.output
    cell.write("print('mine')")
    tab.js("""const key = Object.keys(localStorage).find((key) => key.startsWith("alloclib"));
        const edit = JSON.parse(localStorage[key]);
        localStorage[key] = JSON.stringify({ ...edit, original: "an earlier book's code" });""")
    tab.reload()
    assert "The book has changed this cell" in cell.text
    assert cell.run() == stored
    cell.press("Use my version")
    assert cell.run() == "mine"


def test_a_cell_that_lacks_a_package_says_so_and_those_below_it_run(page, book):
    tab = chromium(page, book, "auction")
    lacking = page.locator("[data-lacks=CP-SAT]").last
    expect(lacking).to_contain_text("This cell needs CP-SAT")
    expect(lacking).to_contain_text("[43.1 32.")
    assert lacking.get_by_role("button", name="Run").count() == 0
    below = Cell(tab, "paper_sized =")
    assert below.write("floor.tenants, len(list(collect_bids(al.Market(floor)))) > 0").run() == (
        "(3, True)"
    )
    assert "This needs SciPy, which the page" in below.write("import scipy.stats").run()
    assert "This needs CP-SAT" in below.write("al.allocate(floor, auction)").run()


def test_the_playgrounds_cell_gets_the_floor_on_the_plan(page, book):
    tab = chromium(page, book, "playground")
    tab.press("Add tenant")
    tab.settle()
    assert Cell(tab, "playground.scenario()").run().startswith("<Scenario: 8 tenants")


def test_a_failed_download_keeps_the_stored_output(page, server):
    tab = ChromiumTab(page)
    tab.open(server.address + "notebooks/introduction.html")
    cell = Cell(tab, "al.allocate")
    stored, server.refuses = cell.output, lambda path: "/python-" in path
    assert cell.run() == stored
    assert "its download failed" in cell.text
    server.refuses = lambda path: False
    assert cell.run() == stored
    assert "Your run" in cell.text
