"""Each file here checks what one chapter says against what that chapter's cells compute."""

import contextlib
import linecache
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def name_of_tests(notebook):
    return f"test_{notebook.stem.lower().replace('-', '_')}"


@pytest.fixture(scope="module")
def chapter(request, tmp_path_factory):
    """Run the notebook that this file of tests is named after, and return its variables."""
    (path,) = (p for p in NOTEBOOKS.glob("*.ipynb") if name_of_tests(p) == request.path.stem)
    names = {"__name__": "chapter"}
    with contextlib.chdir(tmp_path_factory.mktemp("chapter")):
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                label = f"<cell {cell.id}>"
                lines = cell.source.splitlines(keepends=True)
                linecache.cache[label] = len(cell.source), None, lines, label  # for tracebacks
                exec(compile(cell.source, label, "exec"), names)
    return SimpleNamespace(**names)
