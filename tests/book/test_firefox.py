"""A slider, a drag and a replay in Firefox."""

import pytest
from figures import FRAME_FAULTS, rates_in, rates_of
from marionette_driver import Wait
from marionette_driver.keys import Keys

import alloclib as al

pytestmark = [pytest.mark.browser, pytest.mark.book]

FLOOR = al.running_example()


def find(firefox, selector):
    return firefox.find_element("css selector", selector)


def until(firefox, condition):
    Wait(firefox, timeout=60).until(lambda _: condition())


def enter(firefox, book, name, number):
    """Go into one of a page's figures, and see that it fits with its key open and shut."""
    firefox.switch_to_frame()
    firefox.navigate((book / f"notebooks/{name}.html").as_uri())
    frame = firefox.find_elements("css selector", "iframe")[number]
    firefox.execute_script("arguments[0].scrollIntoView({ behavior: 'instant' })", [frame])
    firefox.switch_to_frame(frame)
    until(firefox, lambda: firefox.find_elements("css selector", "[data-ready]"))
    for _ in "open", "shut":
        firefox.execute_script("document.querySelector('summary').click()")
        until(firefox, lambda: not firefox.execute_script(f"return ({FRAME_FAULTS})()"))


def shown_rates(firefox):
    return rates_in(find(firefox, ".panels").get_property("innerHTML"))


def test_a_slider(firefox, book):
    enter(firefox, book, "feca", 1)
    before = shown_rates(firefox)
    find(firefox, "[type=range]").send_keys(Keys.HOME)
    assert shown_rates(firefox) == rates_of(al.allocate(FLOOR, "CA", "capacity")) != before


def test_a_drag(firefox, book):
    enter(firefox, book, "gale-shapley", -1)
    before, grip = shown_rates(firefox), find(firefox, "[data-drag]")
    mouse = firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    mouse.pointer_move(0, 0, origin=grip).pointer_down()
    mouse.pointer_move(-220, -60, origin="pointer").pointer_up().perform()
    place = [float(metres) for metres in grip.get_attribute("data-at").split()]
    there = FLOOR.replace(tenant_xy=[*FLOOR.tenant_xy[:2], place])
    assert shown_rates(firefox) == rates_of(al.allocate(there, "GS", "capacity")) != before


def test_a_replay(firefox, book):
    enter(firefox, book, "selection", 0)
    for _ in range(5):
        find(firefox, "form button:last-of-type").click()
    assert "The result" in find(firefox, ".heading").text
    assert shown_rates(firefox) == rates_of(al.allocate(FLOOR, "WS", "capacity"))
