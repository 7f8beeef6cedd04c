"""The playground in the built page, with Python running in the browser."""

import json
import re
import shlex
from pathlib import Path

import openpyxl
import pytest
from figures import HOSTILE, centre, drag, placed, swipe, text_faults
from playwright.sync_api import expect
from tabs import ChromiumTab

import alloclib as al
from alloclib.cli import main
from inpage import link

pytestmark = [pytest.mark.browser, pytest.mark.book, pytest.mark.usefixtures("runtime")]

PAGE, ROOT, ALERT = "notebooks/playground.html", "[data-playground]", "[data-part=alert]"
DATA = Path(al.__file__).parent / "data"
HALL = al.example_site()
CHUNK = re.compile(r"/python-\w+\.js")


def floor_in(tab):
    """Read the floor from the address, and see that the page shows the totals that it has here."""
    tab.settle()
    bench = link.read(tab.js("return location.hash").removeprefix("#playground="))
    shown = re.findall(r"total (?:utility )?([\d.]+)", tab.text(f"{ROOT} .panels"))
    totals = [bench.allocate(name).total for name in bench.shown()]
    digits = 2 if bench.menus["context"] == "utility" else 1
    assert shown == [f"{total:.{digits}f}" for total in totals]
    return bench.floor


def drawn(tab):
    """Return the headings, plans and bars. Which grip is in hand is no part of the picture."""
    parts = f"document.querySelectorAll('{ROOT} :is(.heading, svg)')"
    return tab.js(f"return [...{parts}].map((part) => part.outerHTML)")


@pytest.fixture
def chromium(page, book):
    tab = ChromiumTab(page)
    tab.open((book / PAGE).as_uri())
    yield tab
    assert not page.problems


def test_edits_made_before_python_starts_outlive_a_reload_and_travel_in_a_link(tab, address):
    tab.open(address + PAGE)
    assert "total utility 5.20" in tab.text(ROOT)
    tab.click("[data-drag='tenant 0']")
    tab.press("Remove")
    tab.drag("[data-drag='tenant 2']", -60, 30)
    tab.press("Add station")
    tab.set("Compare with", "OPT")
    tab.set("K (dB)", 10)
    floor = floor_in(tab)
    assert (floor.tenant_names, floor.stations) == (HALL.tenant_names[1:], HALL.stations + 1)
    moved = (floor.tenant_xy != HALL.tenant_xy[1:]).any(axis=1)
    assert moved.tolist() == [name == "Crane" for name in floor.tenant_names]
    assert floor.radio.k_factor == 10

    picture, shared = drawn(tab), tab.js("return location.href")
    tab.reload()
    tab.settle()
    assert tab.text(f"{ROOT} .panels").count("total utility") == 2
    tab.press("Undo")
    assert floor_in(tab).radio.k_factor == HALL.radio.k_factor
    tab.open("about:blank")
    tab.open(shared)
    tab.settle()
    assert drawn(tab) == picture


def test_a_workbook_and_a_survey_are_read_as_the_command_reads_them(tab, book, tmp_path, capsys):
    workbook = openpyxl.Workbook()
    for line in (DATA / "hall.csv").read_text().splitlines():
        workbook.active.append(line.split(","))
    workbook.save(site := tmp_path / "Halle 3.xlsx")
    tab.open((book / PAGE).as_uri())
    tab.click("[data-fold='Your own site'] summary")
    assert "never leave your machine" in tab.text(ROOT)
    tab.choose_files(DATA / "hall-survey.csv", site)
    floor_in(tab)
    main(["allocate", str(site), "--links", str(DATA / "hall-survey.csv"), "--json"])
    said = json.loads(capsys.readouterr().out)
    assert f"total utility {said['total']:.2f}" in tab.text(ROOT)
    assert said["notes"]
    assert [note for note in said["notes"] if note not in tab.text(ROOT)] == []


def test_a_reader_who_only_reads_downloads_no_python(page, server, runtime):
    page.goto(server.address + PAGE)
    page.locator("[data-drag='tenant 0']").hover()
    page.get_by_text("Radio", exact=True).click()
    page.keyboard.press("End")
    page.wait_for_load_state("networkidle")
    assert not any(map(CHUNK.search, server.requests))
    size = sum(path.stat().st_size for path in runtime.glob("python-*"))
    assert size <= 20_000_000
    expect(page.locator("[data-part=status]")).to_contain_text(f"{-(-size // 10**6)} MB")
    assert (runtime / "page.js").stat().st_size < 40_000
    for part in "Pyodide", "Python Software Foundation", "highs", "numpy", "openpyxl":
        assert part in (runtime / "licences.txt").read_text()


def test_a_failed_download_says_so_and_start_takes_up_what_was_done(page, server):
    tab = ChromiumTab(page)
    tab.open(server.address + PAGE)
    server.refuses = CHUNK.search
    grip = page.locator("[data-drag='tenant 0']")
    x, y = centre(grip)
    drag(page, grip, 80, 40)
    tab.settle()
    assert "its download failed" in tab.text(ALERT)
    assert "make lab" in tab.text(ALERT)
    assert "total utility 5.20" in tab.text(ROOT)
    page.evaluate("scrollTo({ top: 0, behavior: 'instant' })")
    assert centre(grip) == pytest.approx((x + 80, y + 40), abs=1.5)  # with no Python to move it
    tab.until("history.state?.playground.messages.some((message) => message.at)")
    tab.reload()
    tab.settle()
    server.refuses = lambda path: False
    tab.press("Start")
    assert floor_in(tab).tenant_xy[0, 0] > HALL.tenant_xy[0, 0] + 10
    assert tab.text(ALERT) == ""


def test_a_browser_with_no_webassembly_keeps_the_picture(page, server):
    page.add_init_script("delete window.WebAssembly")
    tab = ChromiumTab(page)
    tab.open(server.address + PAGE)
    tab.press("Start")
    tab.settle()
    assert "this browser has no WebAssembly" in tab.text(ALERT)
    assert "total utility 5.20" in tab.text(ROOT)
    assert not any(map(CHUNK.search, server.requests))


def test_an_answer_that_never_comes_is_taken_back_and_the_rest_is_kept(page, book):
    page.clock.install()
    page.add_init_script("""const post = Worker.prototype.postMessage;
        Worker.prototype.postMessage = function (message) {
          if (message.text?.includes('"obstacle"')) window.lost = true;
          else post.call(this, message);
        };""")
    tab = ChromiumTab(page)
    tab.open((book / PAGE).as_uri())
    for name in "Add tenant", "Add obstacle":
        tab.press(name)
    tab.until("window.lost")
    page.clock.fast_forward(31_000)
    floor = floor_in(tab)
    assert "That took over 30 s, and was taken back" in tab.text(ALERT)
    assert (floor.tenants, floor.obstacles) == (HALL.tenants + 1, HALL.obstacles)


def test_two_drags_of_a_slider_are_two_steps_and_options_follow_the_method(chromium):
    page = chromium.page
    page.get_by_text("Radio", exact=True).click()
    slider, powers = page.get_by_label("Power (± dB)"), []
    for right in 40, -70:
        drag(page, slider, right, 0)
        powers.append(floor_in(chromium).power_dbm[0] - HALL.power_dbm[0])
        assert slider.input_value() == f"{powers[-1]:g}"
    assert powers[0] > 0 > powers[1]
    for left in powers[0], 0:
        chromium.press("Undo")
        assert floor_in(chromium).power_dbm[0] - HALL.power_dbm[0] == left
        assert slider.input_value() == f"{left:g}"
    page.get_by_text("Options", exact=True).click()
    chromium.set("Method", "GS")
    chromium.settle()
    assert page.locator("[data-fold=Options] label").all_inner_texts() == ["Quota (GS, R) 4"]


def test_by_keyboard_alone(chromium):
    page = chromium.page
    page.get_by_role("button", name="Start").press("Enter")
    chromium.settle()
    expect(page.get_by_role("button", name="Add tenant")).to_be_focused()
    grip = page.locator(ROOT).get_by_role("button", name="Move Camera", exact=True)
    for key in "Enter", "ArrowLeft", "ArrowLeft":
        grip.press(key)
    chromium.settle()
    expect(grip).to_be_focused()
    box = page.get_by_label("Min (Mbit/s)")
    for typed in "500", "5":
        box.fill(typed)
        box.press("Enter")
        chromium.settle()
        assert ("Camera: min_mbps must be" in chromium.text(ALERT)) == (typed == "500")
        assert box.input_value() == {"500": "20", "5": "5"}[typed]
    floor = floor_in(chromium)
    assert (floor.min_mbps[3], *floor.tenant_xy[3]) == (5, *HALL.tenant_xy[3] - (2, 0))
    for control in page.locator(f"{ROOT} :is(button, input, select)").all():
        assert control.evaluate("(c) => c.ariaLabel || c.labels[0]?.textContent || c.textContent")


def test_a_dropped_site_is_refused_mended_saved_and_run(chromium, tmp_path, monkeypatch, capsys):
    page = chromium.page
    text = al.write_site(HOSTILE, tmp_path / "odd.csv")[0].read_text().replace(",x,", ",ECoord,", 1)
    chromium.js(
        """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([args[0]], "<i>odd.csv"));
        const drop = new DragEvent("drop", { dataTransfer, bubbles: true });
        document.querySelector(".plan").dispatchEvent(drop);""",
        text,
    )
    chromium.settle()
    assert chromium.text(ALERT).startswith("<i>odd.csv")
    assert "--column" in chromium.text(ALERT)
    page.get_by_label("Options, as on the command line").fill("--column x=ECoord")
    page.keyboard.press("Enter")
    assert floor_in(chromium).tenant_names == HOSTILE.tenant_names
    assert page.locator(f"{ROOT} img").count() == 0
    chromium.drag("[data-drag='tenant 1']", 50, 20)
    with page.expect_download() as download:
        chromium.press("Save site")
    download.value.save_as(tmp_path / download.value.suggested_filename)
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(chromium.text("[data-part=notice] code"))[1:]) == 0
    assert re.search(r"total utility \S+", chromium.text(ROOT))[0] in capsys.readouterr().out


def test_copy_link_a_link_to_a_section_and_bad_links(chromium):
    page = chromium.page
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    chromium.press("Add tenant")
    page.get_by_role("button", name="Copy link").click()
    chromium.settle()
    address = page.evaluate("navigator.clipboard.readText()")
    assert address == page.url == page.get_by_label("The link").input_value()
    page.locator(".bd-sidenav").get_by_text("Change a bid").click()
    expect(page).to_have_url(address)
    for bad, words in (address[:-9], "damaged"), (address.replace("=1.", "=7."), "newer edition"):
        page.goto(bad)
        expect(page.locator(ALERT)).to_contain_text(words, timeout=120_000)
        chromium.settle()
        assert page.url == bad
        assert page.locator(f"{ROOT} [data-drag^=tenant]").count() == HALL.tenants + 1


def test_a_method_that_needs_scipy_names_the_command(chromium):
    for label, value in ("Site", "random"), ("Method", "OPT"):
        chromium.set(label, value)
        chromium.settle()
    for label, value in ("Preset", "published"), ("Tenants", 12), ("Stations", 16):
        chromium.set(label, value)
    chromium.settle()
    assert "run alloclib allocate on the file with --method OPT" in chromium.text(".panels")


def test_the_plan_and_a_fold_share_a_laptops_screen(chromium):
    chromium.click("[data-drag='tenant 2']")
    chromium.settle()
    expect(chromium.page.get_by_label("Max (Mbit/s)")).to_be_in_viewport()
    assert chromium.page.locator(ROOT).bounding_box()["height"] <= 620


def test_on_a_phone(chromium):
    page = chromium.page
    page.set_viewport_size({"width": 390, "height": 760})
    page.context.new_cdp_session(page).send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    plan = page.locator(f"{ROOT} .plan")
    metre = plan.bounding_box()["width"] / float(plan.get_attribute("data-metres"))
    chromium.reveal(".plan")
    swipe(page, page.locator("[data-drag='tenant 0']"), 10 * metre, 0)
    wanted = placed(HALL, 0, HALL.tenant_xy[0] + (10, 0))
    assert floor_in(chromium).tenant_xy == pytest.approx(wanted.tenant_xy, abs=0.6)
    page.evaluate("document.querySelectorAll('[data-fold]').forEach((fold) => (fold.open = true))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert text_faults(page, 11) == []


def test_what_is_added_is_chosen_and_the_plain_address_offers_the_last_floor(chromium, book):
    page = chromium.page
    chromium.click("[data-drag='tenant 0']")
    for name in "Add tenant", "Add station":
        page.get_by_role("button", name=name).click()
        chromium.settle()
    assert page.get_by_label("Tenant", exact=True).input_value() == "8"
    page.get_by_role("button", name="Remove S8").click()
    assert floor_in(chromium).stations == HALL.stations
    page.keyboard.press("Control+z")
    assert floor_in(chromium).stations == HALL.stations + 1
    page.goto((book / "notebooks/utility.html").as_uri())
    page.goto((book / PAGE).as_uri())
    page.get_by_role("button", name="Bring back your last floor").click()
    assert floor_in(chromium).tenants == HALL.tenants + 1
