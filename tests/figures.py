"""Reading figures as a person would, from their HTML or in a browser."""

import base64
import gzip
import json
import re

import alloclib as al
from alloclib.views.words import rate

NAMES = ("<b>", "</script>", "$x^$", "=1+1", "Сварка", '"&amp;', "<img src=x>")
HOSTILE = al.example_site().replace(tenant_names=NAMES, station_names=NAMES)

_TEXT_FAULTS = """(smallest) => [...document.querySelectorAll("svg")].flatMap((svg) => {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")]
    .filter((t) => t.textContent.trim() && t.checkVisibility({ visibilityProperty: true }))
    .map((t) => {
      const { left, right, top, bottom } = t.getBoundingClientRect(), m = t.getScreenCTM();
      const size = parseFloat(getComputedStyle(t).fontSize) * Math.hypot(m.a, m.b);
      const [x, y] = m.b ? [0.25 * size, 0] : [0, 0.25 * size]; // a line's box exceeds its letters
      return { words: t.textContent, size, l: left + x, r: right - x, t: top + y, b: bottom - y };
    });
  return texts.flatMap((a, i) => [
    a.size < smallest && `${a.words} is ${a.size.toFixed(1)} px`,
    (a.l < frame.left - 1 || a.r > frame.right + 1 || a.t < frame.top - 1 || a.b > frame.bottom + 1)
      && `${a.words} is cut off`,
    ...texts.slice(i + 1).map((b) =>
      Math.min(a.r, b.r) > Math.max(a.l, b.l) && Math.min(a.b, b.b) > Math.max(a.t, b.t)
      && `${a.words} overlaps ${b.words}`),
  ]).filter(Boolean);
})"""


def text_faults(frame, smallest=9):
    """List the labels that overlap, are cut off, or have fewer pixels than can be read."""
    return frame.evaluate(_TEXT_FAULTS, smallest)


def pages_of(figure, part="pages"):
    """Unpack the HTML of a figure's every setting."""
    packed = re.search(r'id="pages">(.*?)<', figure.html())[1]
    content = json.loads(gzip.decompress(base64.b64decode(packed)))
    panels = ["".join(content["pieces"][i] for i in panel) for panel in content["panels"]]
    return ["".join(panels[i] for i in page) for page in content[part]]


def rates_in(html):
    """Read the column of Mbit/s from the first panel's bars."""
    bars = html.split('class="bars"')[1].split("</svg>")[0]
    return [
        t.replace("&lt;", "<") for t in re.findall(r'text-anchor="end"[^>]*>(.*?)<', bars)[2::2]
    ]


def rates_of(result):
    return [rate(mbps) for mbps in result.capacity_mbps]


def shown_rates(frame):
    return rates_in(frame.locator(".panels").first.inner_html())


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pixels_a_metre(frame, room_width):
    return frame.locator(".plan svg > rect").first.bounding_box()["width"] / room_width


def drag(page, grip, right, down, steps=6):
    grip.scroll_into_view_if_needed()
    x, y = centre(grip)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=steps)
    page.mouse.up()


def swipe(page, grip, right, down):
    """Drag with a finger."""
    grip.scroll_into_view_if_needed()
    (x, y), session = centre(grip), page.context.new_cdp_session(page)
    for i, kind in enumerate(["touchStart"] + ["touchMove"] * 8):
        finger = {"x": x + right * i / 8, "y": y + down * i / 8}
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def placed(floor, tenant, xy):
    places = floor.tenant_xy.copy()
    places[tenant] = xy
    return floor.replace(tenant_xy=places)


def open_page(page, book, name):
    """Open a page of the book, and return its figures' frames when they are ready."""
    page.goto((book / f"{name}.html").as_uri())
    frames = [element.content_frame() for element in page.query_selector_all("iframe")]
    for frame in frames:
        frame.wait_for_selector("[data-ready]", state="attached")
    return frames


FRAME_FAULTS = """() => {
  const root = document.documentElement, spare = innerHeight - document.body.offsetHeight;
  return [
    (root.clientWidth < innerWidth || root.clientHeight < innerHeight) && "a scrollbar",
    root.scrollWidth > innerWidth && "cut off at the right",
    root.scrollHeight > innerHeight && "cut off at the bottom",
    Math.abs(spare) > 4 && `${spare} px to spare`,
  ].filter(Boolean);
}"""


def assert_settled(page, frame):
    """Wait for a frame to fit its content, which it does by a message."""
    for attempt in range(200):
        if not (faults := frame.evaluate(FRAME_FAULTS)):
            break
        if attempt % 20 == 19:  # its neighbours may have pushed it out of sight, where it sleeps
            frame.frame_element().scroll_into_view_if_needed()
        page.wait_for_timeout(50)
    assert not faults, faults


def assert_settled_with_its_key_open_and_shut(page, frame):
    for is_open in True, False:
        frame.locator("details").evaluate_all(
            "(all, o) => all.forEach((d) => (d.open = o))", is_open
        )
        assert_settled(page, frame)
