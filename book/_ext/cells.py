"""A Sphinx extension that lets a chapter's cells run in the page, if they can."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx

import runtime

_UNSEEN = {"remove-cell", "remove-input"}
_NO_NPM = "*This book was built without npm, so its cells cannot be run in the page.*"
_SOLUTION = re.compile(r'<details class="solution">.*?</details>', re.DOTALL)
_FENCE = re.compile(r"^```python\n(.*?)\n```$", re.DOTALL | re.MULTILINE)


def with_solutions_as_cells(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Make a cell of the code in each folded solution, so that it has an output and can be run."""
    split = []
    for cell in cells:
        start = 0
        folds = _SOLUTION.finditer(cell.source) if cell.cell_type == "markdown" else ()
        fences = [fence for fold in folds for fence in _FENCE.finditer(cell.source, *fold.span())]
        for number, fence in enumerate(fences):
            code = nbformat.v4.new_code_cell(fence[1], metadata={"tags": ["solution"]})
            code.id = f"{cell.id}-{number}"
            split += [nbformat.v4.new_markdown_cell(cell.source[start : fence.start()]), code]
            start = fence.end()
        cell.source = cell.source[start:]
        split.append(cell)
    return split


def tags(cell: NotebookNode) -> set[str]:
    """Return a cell's tags."""
    return set(cell.metadata.get("tags", ()))


def probe(code: list[NotebookNode], seen: list[NotebookNode]) -> list[dict[str, str]]:
    """Run each of the cells that are ``seen`` as the page would, and return the answers."""
    floor = {"playground": []} if any("playground" in tags(cell) for cell in code) else {}
    questions = []
    for cell in seen:
        above = [c for c in code[: code.index(cell)] if not is_alone(c)]
        cells = [{"source": c.source, "original": c.source} for c in (*above, cell)]
        questions.append({"cells": cells} | floor)
    return list(json.loads(runtime.remembered("packing/probe.js", json.dumps(questions))))


def is_alone(cell: NotebookNode) -> bool:
    """Say whether no cell below depends on this. The page has its own playground."""
    return bool(tags(cell) & {"solution", "playground"})


def offer(app: Sphinx, page: str, source: list[str]) -> None:
    """Find which cells can run. A page offers them if none fails, and half of those shown run."""
    if not app.env.doc2path(page).endswith(".ipynb") or Path(page).match("measures-*"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    notebook.cells = with_solutions_as_cells(notebook.cells)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    seen = [cell for cell in code if not tags(cell) & _UNSEEN]
    if seen and not runtime.is_possible():
        notebook.cells.append(nbformat.v4.new_markdown_cell(_NO_NPM))
    elif seen:
        answers = probe(code, seen)
        shown = [a for c, a in zip(seen, answers, strict=True) if "hide-input" not in tags(c)]
        if not any("error" in a for a in answers) and 2 * shown.count({}) >= max(len(shown), 1):
            for cell, answer in zip(seen, answers, strict=True):
                tag = f"lacks-{answer['lacks']}" if answer else f"runs-{cell.id}"
                cell.metadata.setdefault("tags", []).append(tag)
            notebook.cells.append(sources_cell(code))
    source[0] = nbformat.writes(notebook)


def sources_cell(code: list[NotebookNode]) -> NotebookNode:
    """Put the code of every cell in the page, for its script."""
    sources = [{"id": cell.id, "source": cell.source, "alone": is_alone(cell)} for cell in code]
    text = json.dumps(sources).replace("<", "\\u003c")
    script = f'<script type="application/json" id="cell-sources">{text}</script>'
    return nbformat.v4.new_raw_cell(script, metadata={"format": "text/html"})


def mark(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Turn the tags, which have become classes, into the attributes that the page uses."""

    def attributes(found: re.Match[str]) -> str:
        before, kind, value, after = found.groups()
        said = (
            f'data-cell="{value}" aria-busy="false"' if kind == "runs" else f'data-lacks="{value}"'
        )
        return f'<div {said} class="{before}{after}'

    if "body" in context:
        pattern = r'<div class="(cell [^"]*?)tag_(runs|lacks)-([\w-]+) ([^"]*)'
        context["body"] = re.sub(pattern, attributes, context["body"])


def setup(app: Sphinx) -> dict[str, bool]:
    """Run after the extensions that rewrite a notebook's text."""
    app.connect("source-read", offer, priority=800)
    app.connect("html-page-context", mark)
    return {"parallel_read_safe": True}
