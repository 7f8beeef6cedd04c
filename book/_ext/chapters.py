"""A Sphinx extension that turns a notebook, which is written for JupyterLab, into a page."""

import re

import nbformat
from myst_parser.mdit_to_docutils.base import default_slugify
from sphinx.application import Sphinx

SECTION_LINK = re.compile(r"(\]\([\w./-]*#)([^)]+)")
ALT = (
    "The live playground in JupyterLab: the assembly hall's plan and bars, "
    "under buttons that add, remove and undo, beside menus and sliders."
)
# The theme would hide a caption that stood beside the other theme's picture.
PHOTOGRAPH = f"""<figure><div>
<img class="screenshot only-light" src="../_static/playground-light.png" alt="{ALT}">
<img class="screenshot only-dark" src="../_static/playground-dark.png" alt="{ALT}">
</div>
<figcaption>A picture of that cell in JupyterLab. The figures below move right here.</figcaption>
</figure>"""


def with_book_anchors(text: str) -> str:
    """Drop the capitals and punctuation that JupyterLab keeps in a heading's anchor."""
    return SECTION_LINK.sub(lambda link: link[1] + default_slugify(link[2]), text)


def adapt(app: Sphinx, page: str, source: list[str]) -> None:
    """Attach each caption to the figure above it, and show a picture of the live playground."""
    if not app.env.doc2path(page).endswith(".ipynb"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    cells: list[nbformat.NotebookNode] = []
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", ())
        if cell.cell_type == "markdown":
            cell.source = with_book_anchors(cell.source)
        if "caption" in tags:
            figure = {"caption": cell.source.removeprefix("*").removesuffix("*")}
            cells[-1].metadata.setdefault("mystnb", {})["figure"] = figure
        else:
            cells.append(cell)
        if "photographed" in tags:
            cells.append(nbformat.v4.new_raw_cell(PHOTOGRAPH, metadata={"format": "text/html"}))
    notebook.cells = cells
    source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    """Change what is read, and never the notebook's file."""
    app.connect("source-read", adapt)
    return {"parallel_read_safe": True}
