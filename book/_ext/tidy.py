"""A Sphinx extension that mends the theme's scripts and downloads, and the API page's types."""

import base64
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

ARRAY = r"~?numpy\.ndarray\[tuple\[[~\w.]+, \.\.\.\], ~?numpy\.dtype\[~?numpy\.([a-z]+)\w*\]\]"


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """No page has a live kernel, and jupyter-book declares the script for one twice."""
    for files in (context["script_files"], context["css_files"]):
        files[:] = [f for f in files if "thebe" not in f"{f.filename}{f.attributes}"]


def embed_source(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Put a page's source in its Download link. A browser only shows a file that is on its disk."""
    for group in context.get("header_buttons", ()):
        for button in group.get("buttons", ()):
            if button["label"] == "download-source-button":
                source = Path(app.env.doc2path(page))
                if source.match("measures-*"):  # which is its template, run with some parameters
                    source = source.with_stem("case")
                content = base64.b64encode(source.read_bytes()).decode()
                # book.js makes a download of this name.
                button["url"] = f"data:application/octet-stream;name={source.name};base64,{content}"


def shorten_types(app: Sphinx, what: str, name: str, _: Any, __: Any, lines: list[str]) -> None:
    """Write an attribute's type as "float array", say, and a class without its module."""
    for i, line in enumerate(lines):
        if line.startswith(":vartype"):
            line = re.sub(r"[~\w.]*Callable\[.*\]", "function", line)
            line = re.sub(ARRAY, r"\1 array", line)
            lines[i] = re.sub(r"(?<![~\w.])(?=\w+\.\w)", "~", line)


def setup(app: Sphinx) -> dict[str, bool]:
    """Run after the extensions whose work this changes."""
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("html-page-context", embed_source, priority=900)
    app.connect("autodoc-process-docstring", shorten_types, priority=900)
    return {"parallel_read_safe": True}
