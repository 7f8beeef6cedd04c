"""Every cell that offers Run gives, in the browser, what the built page shows."""

import base64
import gzip
import json
import re
from pathlib import Path

import pytest
from tabs import Cell

pytestmark = [pytest.mark.browser, pytest.mark.book, pytest.mark.usefixtures("runtime")]

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
TEMPLATES = re.compile("case|measures-.*")
CHAPTERS = sorted(p.stem for p in NOTEBOOKS.glob("*.ipynb") if not TEMPLATES.fullmatch(p.stem))
PROMISED = """introduction playground link bundles utility problem lotteries selection gale-shapley
trading auction feca optimum swaps incentives own-method""".split()  # noqa: SIM905

SHOWN = """const box = document.querySelector(`${args[0]} [data-output]`);
const all = (selector) => [...box.querySelectorAll(selector)];
const figures = all("iframe, .alloclib").map((figure) => figure.srcdoc ?? figure.outerHTML);
return [all("pre").map((pre) => pre.textContent).join("").trim(), figures];"""


def totals_in(figure):
    """List the totals at each of a figure's settings. A tie may change the rest of the picture."""
    if packed := re.search(r'id="pages">(.*?)<', figure):
        content = json.loads(gzip.decompress(base64.b64decode(packed[1])))
        panels = ["".join(content["pieces"][i] for i in panel) for panel in content["panels"]]
        figure = "".join(panels[i] for page in content["pages"] for i in page)
    return re.findall(r"\btotal (?:utility |capacity |of )?(\d[\d.]*\d)", figure)


def shown(cell):
    printed, figures = cell.tab.js(SHOWN, cell.selector)
    return printed, list(map(totals_in, figures))


# Both browsers run the same WebAssembly, so Firefox gets one chapter of each kind of output.
RUNS = [("chromium", name) for name in CHAPTERS]
RUNS += [("firefox", name) for name in ("link", "selection", "incentives", "own-method")]


@pytest.mark.parametrize(("tab", "name"), RUNS, indirect=["tab"])
def test_every_cell_prints_what_the_page_shows(tab, book, name):
    file = book / f"notebooks/{name}.html"
    cells = re.findall(r'data-cell="(.*?)"', file.read_text(encoding="utf-8"))
    assert cells or name not in PROMISED
    tab.open(file.as_uri())
    for identifier in cells:
        cell = Cell(tab, identifier=identifier)
        stored = shown(cell)
        cell.run()
        assert "Your run" in cell.text
        assert shown(cell) == stored, cell.text
