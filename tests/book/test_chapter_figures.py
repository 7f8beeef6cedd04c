"""The figures that chapters build for themselves: allocating by hand, and fading."""

import itertools
import re

import numpy as np
import pytest
from figures import assert_settled, open_page, rates_of, shown_rates
from playwright.sync_api import expect

import alloclib as al

pytestmark = [pytest.mark.browser, pytest.mark.book]

FLOOR = al.running_example()
CONTEXTS = ("capacity", "utility")
PASS_ON_TO = """(holders) => holders.forEach((holder, channel) => {
  const button = document.querySelector(`[data-channel="${channel}"]`);
  for (let i = 0; i < 2 && !button.ariaLabel.includes(`T${holder + 1}`); i++) button.click();
})"""


def held(holders, context="capacity"):
    return al.Allocation(scenario=FLOOR, method="", context=context, owners=np.array(holders))


def test_every_allocation_by_hand_is_scored_and_ranked_as_the_library_does(page, book):
    (frame,) = open_page(page, book, "notebooks/problem")
    every = list(itertools.product(range(3), repeat=5))
    distinct = [h for h in every if h[0] <= h[1] and h[2] <= h[3]]
    totals = {c: np.array([held(h, c).total for h in distinct]) for c in CONTEXTS}
    for holders in every:
        frame.evaluate(PASS_ON_TO, holders)
        mbps, utility = results = [held(holders, context) for context in CONTEXTS]
        text = frame.locator(".panels").inner_text()
        assert shown_rates(frame) == rates_of(mbps)
        assert f"{mbps.total:.1f} Mbit/s · total utility {utility.total:.2f}" in text
        assert f"{mbps.outages} in outage" in text
        for result in results:
            place = 1 + (totals[result.context] > result.total + 1e-9).sum()
            assert f"By {result.context}: place {place} of 108" in text


def test_an_attempt_is_placed_among_the_methods(page, book):
    (frame,) = open_page(page, book, "notebooks/problem")
    frame.evaluate(PASS_ON_TO, [0, 0, 1, 2, 2])
    for table, context in zip(frame.locator("table").all(), CONTEXTS, strict=True):
        rows = [row.split() for row in table.locator("tr").all_inner_texts()[1:]]
        shown = {name: float(total) for name, total, _ in rows}
        assert set(shown) == {"You", *al.PAPER_METHODS}
        assert list(shown.values()) == sorted(shown.values(), reverse=True)
        assert shown["You"] == pytest.approx(held([0, 0, 1, 2, 2], context).total, rel=0.004)
        for method in ("WS", "GS", "CA", "FECA"):
            wanted = al.allocate(FLOOR, method, context).total
            assert shown[method] == pytest.approx(wanted, rel=0.004)


@pytest.mark.parametrize("way", ["mouse", "touch", "keys"])
def test_a_channel_passes_to_the_next_tenant(browser, book, way):
    size = {"width": 390 if way == "touch" else 1366, "height": 680}
    with browser.new_context(viewport=size, has_touch=way == "touch") as context:
        page = context.new_page()
        (frame,) = open_page(page, book, "notebooks/problem")
        assert_settled(page, frame)
        holders = [2] * 5
        for channel in (0, 2, 2, 4, 4, 4):
            button = frame.locator(f"[data-channel='{channel}']")
            assert button.bounding_box()["width"] >= 24
            if way == "keys":
                if not button.evaluate("(b) => b === document.activeElement"):
                    assert holders[channel] == 2  # it keeps the focus from one press to the next
                    button.focus()
                page.keyboard.press("Enter")
            else:
                button.tap() if way == "touch" else button.click()
            holders[channel] = (holders[channel] + 1) % 3
            expect(button).to_have_accessible_name(re.compile(f"held by T{holders[channel] + 1}"))
            assert shown_rates(frame) == rates_of(held(holders))


@pytest.mark.parametrize(("path", "arrows"), [("blocked", 6), ("weak", 7), ("clear", 7)])
def test_the_fading_arrows_join_up_and_their_sum_is_the_power_shown(page, book, path, arrows):
    frame = open_page(page, book, "notebooks/link")[0]
    frame.get_by_label("Direct path", exact=True).select_option(label=path)
    for _ in range(10):
        frame.get_by_role("slider").press("PageUp")
        shafts = frame.locator(".arrow > :first-child").evaluate_all(
            "(lines) => lines.map((line) => [...line.points].map((p) => [p.x, p.y]))"
        )
        tails, heads = (np.array(shafts) @ [1, 1j]).T
        assert len(tails) == arrows
        assert tails[1:] == pytest.approx(heads[:-1])
        assert all(2 < tip.real < 328 and 24 < tip.imag < 214 for tip in heads)
        assert np.ptp([tails[0].real, *heads.real]) > 70  # not a small tangle
        unit = np.sqrt(6) * abs(heads - tails)[-6:].mean()  # the reflections' mean power is 1
        db = float(re.match(r"\S+", frame.locator(".heading").inner_text())[0])
        assert abs(heads[-1] - tails[0]) / unit == pytest.approx(10 ** (db / 20), rel=0.02)
