"""Run notebooks, and keep only the outputs that nbval checks: ``refresh_notebooks.py [FILE ...]``.

Use it before committing a notebook. Read the diff: a changed number is a changed result.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

CHECKED = "nbval-check-output"  # the tag that does what a # NBVAL_CHECK_OUTPUT comment does
NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"


def refresh(path: Path) -> None:
    """Rewrite one notebook."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False, coalesce_streams=True).execute()
    notebook.metadata.pop("widgets", None)
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code" and CHECKED not in cell.metadata.get("tags", ()):
            cell.outputs, cell.execution_count = [], None
    nbformat.write(notebook, path)


if __name__ == "__main__":
    written = [path for path in NOTEBOOKS.glob("*.ipynb") if not path.match("measures-*")]
    for path in list(map(Path, sys.argv[1:])) or sorted(written):
        print(path.name, flush=True)
        refresh(path)
