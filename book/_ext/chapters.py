"""A Sphinx extension that turns a notebook, which is written for JupyterLab, into a page."""

import re

import nbformat
from myst_parser.mdit_to_docutils.base import default_slugify
from sphinx.application import Sphinx

SECTION_LINK = re.compile(r"(\]\([\w./-]*#)([^)]+)")


def with_book_anchors(text: str) -> str:
    """Drop the capitals and punctuation that JupyterLab keeps in a heading's anchor."""
    return SECTION_LINK.sub(lambda link: link[1] + default_slugify(link[2]), text)


def adapt(app: Sphinx, page: str, source: list[str]) -> None:
    """Attach each caption to the figure above it."""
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
    notebook.cells = cells
    source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    """Change what is read, and never the notebook's file."""
    app.connect("source-read", adapt)
    return {"parallel_read_safe": True}
