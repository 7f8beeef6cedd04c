"""Figures with no kernel: dragging, sliders and the model's curves."""

import re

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
