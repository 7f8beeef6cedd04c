"""A Sphinx extension that sends a search for a term in ``terms.yml`` to where it is defined."""

from pathlib import Path

import yaml
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

TERMS = yaml.safe_load(Path(__file__).with_suffix(".yml").read_text(encoding="utf-8"))


def definition(tree: nodes.document, term: str) -> nodes.Element | None:
    """Find where a term is bold, or else the first paragraph that uses it."""
    for bold in tree.findall(nodes.strong):
        if bold.astext().casefold() == term.casefold():
            return bold
    for paragraph in tree.findall(nodes.paragraph):
        if term.casefold() in paragraph.astext().casefold():
            return paragraph
    return None


def index_terms(app: Sphinx, tree: nodes.document) -> None:
    """Give each of a chapter's terms a main index entry, which a search puts first."""
    page = app.env.docname
    for term in TERMS.get(page.removeprefix("notebooks/"), ()):
        place = definition(tree, term)
        if place is None:
            logging.getLogger(__name__).warning(f"the term {term!r} is not used", location=page)
            continue
        anchor = nodes.make_id(f"term-{term}")
        place["ids"].append(anchor)
        typed = term.replace("–", "-")  # as a keyboard has it
        tree += addnodes.index(entries=[("single", typed, anchor, "main", None)])


def setup(app: Sphinx) -> dict[str, bool]:
    """Run before the index is collected."""
    app.connect("doctree-read", index_terms, priority=400)
    return {"parallel_read_safe": True}
