"""Figures with no kernel: dragging, sliders and the model's curves."""

import re
from dataclasses import replace

import numpy as np
import pytest
from figures import HOSTILE, drag, pages_of, pixels_a_metre, placed, rates_in, rates_of, shown_rates

import alloclib as al
from alloclib.views import curves

FLOOR = al.running_example()


def place_in(html):
    return [float(x) for x in re.search(r'data-at="(.*?)"', html)[1].split()]


def cell_at(html, x, y):
    """Find the shade under a place on the running example."""
    number = r'="([-\d.]+)" '
    pattern = f'<rect x{number}y{number}width{number}height{number}rx="0" fill="var\\(--(\\w+)\\)"'
    room, *cells = ([*map(float, box[:4]), box[4]] for box in re.findall(pattern, html))
    x, y = room[0] + room[2] * x / 60, room[1] + room[3] * (1 - y / 30)
    return next(
        c[4] for c in cells if -0.2 < x - c[0] < c[2] + 0.2 and -0.2 < y - c[1] < c[3] + 0.2
    )


def test_every_place_shows_and_is_shaded_by_the_allocation_there():
    pages = pages_of(al.explore(FLOOR, ["GS"], context="capacity", drag="T3"))
    places = [place_in(page) for page in pages]
    assert 190 <= len(pages) <= 231
    assert [56, 21] in places
    shades = set()
    for page, place in zip(pages, places, strict=True):
        result = al.allocate(placed(FLOOR, 2, place), "GS", "capacity")
        assert rates_in(page) == rates_of(result)
        level = f"level{min(int(5 * result.utility[2]), 4)}"
        shades.add(shade := cell_at(pages[0], *place))
        assert shade == ("outage" if result.in_outage[2] else level)
    assert {"outage", "level4"} < shades


@pytest.mark.browser
def test_an_obstacle_follows_the_mouse_and_stays_in_the_room(page, tmp_path):
    page.goto(al.explore(FLOOR, ["WS"], drag="Rack").save(tmp_path / "a.html").as_uri())
    page.wait_for_selector("[data-ready]")
    grip, metre, before = page.locator("[data-drag]"), pixels_a_metre(page, 60), shown_rates(page)
    drag(page, grip, -80 * metre, 4 * metre)
    x, y = place_in(page.content())
    assert 4 <= x < 7
    assert y == pytest.approx(12, abs=1.4)
    there = FLOOR.replace(obstacles=[("Rack", x - 4, y - 1.5, x + 4, y + 1.5)])
    assert shown_rates(page) == rates_of(al.allocate(there, "WS")) != before
    assert not page.problems


def test_a_sweep_shows_each_setting_and_opens_where_it_is_told():
    def compute(method, quota):
        return al.allocate(FLOOR, method, quota=quota)

    controls = al.Control("Method", ["GS", "R"], "R"), al.Control("Quota", np.arange(1, 4), 2)
    figure = al.sweep(compute, *controls)
    wanted = [rates_of(compute(m, quota)) for m in ("GS", "R") for quota in (1, 2, 3)]
    assert [rates_in(page) for page in pages_of(figure)] == wanted
    assert rates_in(figure.html()) == wanted[4]


def test_a_sweep_of_bids_marks_the_winners_and_keeps_names_as_text():
    def bids(value):
        return [al.Bid("<i>", ["<u>"], 5), al.Bid("b", ["<u>", "y"], value), al.Bid("c", ["y"], 2)]

    low, high = pages_of(al.sweep(bids, al.Control("<s>", [6, 8])))
    assert re.findall(r'<tr class="(now|lost)"', low) == ["now", "lost", "now"]
    assert re.findall(r'<tr class="(now|lost)"', high) == ["lost", "now", "lost"]
    assert not re.search("<[iu]>", low)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: al.explore(FLOOR, drag="T9"), "Rack, T1, T2 and T3; got 'T9'"),
        (lambda: al.explore(drag="T1"), "drag needs a scenario"),
        (lambda: al.Control("Quota", []), "one or more values"),
        (lambda: al.Control("Quota", [1, 2], 3), "cannot start at 3; choose from 1, 2"),
        (lambda: al.Control("Quota", [1, 2], "1"), "cannot start at '1'"),
        (lambda: al.Control("Method", "GS"), "a list of values"),
        (lambda: al.sweep(print, [1, 2]), "Control objects"),
        (lambda: al.sweep(abs, al.Control("x", [1])), "allocations or bids"),
        (lambda: al.sweep(max, *[al.Control("x", range(200))] * 2), "40,000 settings"),
    ],
)
def test_bad_controls_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_dragged_name_stays_text():
    figure = al.explore(HOSTILE, ["R"], drag="<img src=x>")
    assert "<img" not in figure.html() + "".join(pages_of(figure))


def test_random_floors_are_not_labelled_by_their_seeds():
    html = al.explore(methods=["R"], floors=(9173, 9174), shares=[0]).html()
    assert "<output>1 of 2</output>" in html
    assert "9173" not in html.partition("<script")[0]


@pytest.mark.parametrize(
    "figure",
    [curves.outage_explorer, lambda: curves.outage_explorer(2, -20), curves.utility_explorer],
)
def test_the_dot_is_on_its_curve_and_on_the_chart_at_every_setting(figure):
    for page in pages_of(figure()):
        points = re.search(r'points="([^"]*)" fill="none" stroke="var\(--accent\)"', page)[1]
        x, y = np.array([point.split(",") for point in points.split()], float).T
        dot = (
            np.array(re.search(r'<rect x="(\S+)" y="(\S+)" width="9.0"', page).groups(), float)
            + 4.5
        )
        assert np.interp(dot[0], x, y) == pytest.approx(dot[1], abs=1)
        assert 48 <= x.min() <= dot[0] <= x.max() <= 398


def opened(page, figure, folder):
    page.goto(figure.save(folder / "figure.html").as_uri())
    page.wait_for_selector("[data-ready]")


@pytest.mark.browser
def test_a_strip_shows_the_total_and_outages_at_every_stop_of_its_slider(page, tmp_path):
    floor = al.random_scenario(92, "II", "published")

    def compute(method, quota):
        return al.allocate(floor, method, quota=quota)

    controls = al.Control("Method", ["GS", "SR1"]), al.Control("Quota", range(1, 7))
    opened(page, al.sweep(compute, *controls), tmp_path)
    for method in ("GS", "SR1"):
        page.get_by_label("Method").select_option(label=method)
        results = [compute(method, quota) for quota in range(1, 7)]
        totals = np.array([result.total for result in results])
        points = page.locator(".strip > svg > polyline").get_attribute("points").split()
        x, y = np.array([point.split(",") for point in points], float).T
        assert x == pytest.approx(np.linspace(0, 1000, 6))
        assert y / y.max() == pytest.approx((totals.max() - totals) / np.ptp(totals), abs=0.005)
        bars = page.locator(".strip rect").evaluate_all(
            "(bars) => bars.map((b) => b.getBBox()).map((b) => [b.x + b.width / 2, b.height])"
        )
        outages = {i: result.outages for i, result in enumerate(results) if result.outages}
        assert {round(x / 200): round(6 * height / 16) for x, height in bars} == outages


@pytest.mark.browser
def test_a_sweep_marks_the_channels_that_changed_hands_at_the_last_move(page, tmp_path):
    def compute(quota):
        return al.allocate(FLOOR, "GS", quota=quota)

    opened(page, al.sweep(compute, al.Control("Quota", range(1, 6))), tmp_path)
    marks = "(squares) => squares.map((square) => square.matches('.passed'))"
    assert not any(page.locator(".channel").evaluate_all(marks))
    seen = []
    for quota in (2, 3, 4):
        page.get_by_role("slider").press("ArrowRight")
        seen.append(page.locator(".channel").evaluate_all(marks))
        assert seen[-1] == (compute(quota).owners != compute(quota - 1).owners).tolist()
    assert any(seen[0]) and not any(seen[-1])


@pytest.mark.browser
def test_the_key_is_folded_and_explains_only_what_is_drawn(page, tmp_path):
    opened(page, al.explore(FLOOR, ["GS", "FECA"], show="GS"), tmp_path)
    assert "disc" not in page.locator("body").inner_text()
    page.get_by_text("How to read this").click()
    key = page.locator(".key")
    assert "red ring" in key.inner_text() and "guarantee" not in key.inner_text()
    page.get_by_label("Method").select_option(label="FECA: auction with a guarantee")
    assert "red ring" not in key.inner_text() and "guarantee" in key.inner_text()
    assert "frequency" not in key.text_content()


@pytest.mark.browser
def test_printing_keeps_the_colours_that_are_backgrounds(page, tmp_path):
    opened(page, al.explore(FLOOR, ["R"], drag="T1"), tmp_path)
    kept = "(swatch) => getComputedStyle(swatch).printColorAdjust"
    assert set(page.locator(".legend span").evaluate_all(f"(all) => all.map({kept})")) == {"exact"}


def test_on_shading_every_link_has_a_dark_edge():
    page = pages_of(al.explore(FLOOR, ["WS"], drag="T1"))[0]
    lines = re.findall(
        r'<polyline points="([^"]*)" fill="none" stroke="(#\w+)" stroke-width="(.*?)"', page
    )
    assert len(lines) >= 6
    for edge, link in zip(lines[::2], lines[1::2], strict=True):
        assert edge[0] == link[0]
        assert max(bytes.fromhex(edge[1][1:])) < 40
        assert float(edge[2]) > float(link[2]) + 2


def test_a_methods_name_stays_text_in_a_strip():
    def compute(_):
        return [replace(al.allocate(FLOOR, "R"), method=name) for name in ("<img>", "paper")]

    strips = "".join(pages_of(al.sweep(compute, al.Control("x", [1, 2])), "strips"))
    assert "&lt;img&gt;" in strips and "<img" not in strips
    assert "--paper" not in strips
