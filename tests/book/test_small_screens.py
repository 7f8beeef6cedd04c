"""Figures in narrow and zoomed windows, and as a screen reader has them."""

import pytest
from figures import (
    assert_settled,
    assert_settled_with_its_key_open_and_shut,
    open_page,
    text_faults,
)
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.book]

PHONE, ZOOMED = (390, 700, 3), (683, 340, 2)  # the second is a laptop at 200%
ON_TOP = """(frame, [x, y]) => document.elementFromPoint(x, y) === frame"""


@pytest.fixture
def window(browser):
    contexts = []

    def window(width, height, zoom=1):
        size = {"width": width, "height": height}
        contexts.append(browser.new_context(viewport=size, device_scale_factor=zoom))
        return contexts[-1].new_page()

    yield window
    for context in contexts:
        context.close()


@pytest.mark.parametrize("zoom", [1.1, 1.5])
@pytest.mark.parametrize("name", ["link", "case-II", "auction"])
def test_a_frame_fits_at_any_width_and_zoom(window, book, name, zoom):
    page = window(1366, 680, zoom)
    frames = open_page(page, book, f"notebooks/{name}")
    for width in 1242, 1000, 911, 683, 545, 390, 320, 1700:
        page.set_viewport_size({"width": width, "height": 680})
        for frame in frames:
            frame.frame_element().scroll_into_view_if_needed()
            assert_settled_with_its_key_open_and_shut(page, frame)
            assert text_faults(frame, 11 if width >= 390 else 0) == []


@pytest.mark.parametrize("size", [PHONE, ZOOMED])
@pytest.mark.parametrize("name", ["link", "case-II", "gale-shapley"])
def test_the_controls_stay_in_view_down_a_tall_figure(window, book, name, size):
    page = window(*size)
    frame = open_page(page, book, f"notebooks/{name}")[0]
    element = frame.frame_element()
    element.scroll_into_view_if_needed()
    assert_settled(page, frame)
    height = element.bounding_box()["height"]
    assert height > size[1]
    element.evaluate("(frame) => frame.scrollIntoView({ block: 'end', behavior: 'instant' })")
    expect(frame.locator("form")).to_contain_class("following")
    assert frame.locator("form").bounding_box()["height"] < size[1] / 4
    for _ in range(200):  # the controls follow by a message
        box = frame.get_by_role("slider").first.bounding_box()
        place = box["x"] + 0.9 * box["width"], box["y"] + box["height"] / 2
        if element.evaluate(ON_TOP, place):
            break
        page.wait_for_timeout(50)
    assert element.evaluate(ON_TOP, place)  # and not under the page's bar
    before = frame.locator(".panels").inner_html()
    page.mouse.click(*place)
    frame.wait_for_function("(h) => document.querySelector('.panels').innerHTML != h", arg=before)
    page.evaluate("scrollTo({ top: 0, behavior: 'instant' })")
    expect(frame.locator("form")).not_to_contain_class("following")
    assert_settled(page, frame)


def test_paired_plans_line_up_when_one_heading_wraps(page, book):
    open_page(page, book, "notebooks/feca")
    pair = page.locator(".panels:has(section + section)").first
    pair.locator(".heading").first.evaluate("(p) => p.append(' and more'.repeat(20))")
    left, right = (plan.bounding_box() for plan in pair.locator(".plan").all())
    assert left["x"] < right["x"]
    assert left["y"] == right["y"]


def test_a_sliders_track_stays_put_and_its_label_on_one_line(page, book):
    frame = open_page(page, book, "notebooks/feca")[1]
    slider, places = frame.get_by_role("slider"), set()
    for key in "Home", "ArrowRight", "End", "ArrowLeft":
        slider.press(key)
        label, track = frame.locator("label > span").first.bounding_box(), slider.bounding_box()
        assert label["height"] < 22
        places.add((track["x"], track["width"]))
    assert len(places) == 1


def test_a_screen_reader_is_told_what_changed(page, book):
    frame = open_page(page, book, "notebooks/auction")[0]
    spoken = frame.query_selector("[aria-live=polite][aria-atomic=true]")
    assert "gives each tenant a shortlist" in spoken.inner_text()
    assert 'row "2 ✓ ✓ ✓"' in frame.locator(".board").aria_snapshot()
    frame.get_by_role("slider").press("End")
    assert spoken.evaluate("(p) => p.isConnected")  # a region that is replaced is not spoken
    assert "total capacity 75.1 Mbit/s" in spoken.inner_text()

    frame = open_page(page, book, "notebooks/gale-shapley")[0]
    frame.get_by_role("button", name="Next").press("Enter")
    assert "rejected" in frame.locator(".lists").aria_snapshot()
