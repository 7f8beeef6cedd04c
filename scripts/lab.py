"""Run JupyterLab on loopback. The tests and the benchmarks drive it."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import Page

ROOT = Path(__file__).resolve().parents[1]
PLAYGROUND = "notebooks/playground.ipynb"


@contextmanager
def serving(cells: Sequence[str], folder: Path) -> Iterator[str]:
    """Start JupyterLab as ``make lab`` does, on a copy of the book. Yield its address.

    Any ``cells`` of code take the place of the playground's own.
    """
    for part in ".lab", "book", "notebooks":
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("page"))
    if cells:
        notebook = nbformat.read(folder / PLAYGROUND, as_version=4)
        notebook.cells = list(map(nbformat.v4.new_code_cell, cells))
        nbformat.write(notebook, folder / PLAYGROUND)
    homes = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
    token = secrets.token_hex()
    environment = os.environ | dict.fromkeys(homes, str(folder / "home")) | {"JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--port=0", "--LabApp.expose_app_in_browser=True", "--LabApp.news_url=None"]
    command += ["--LabApp.extension_manager=readonly", "--config=.lab/config.json"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            for _ in range(600):
                time.sleep(0.2)
                if any(folder.glob("home/jpserver-*.html")):
                    break
            (info,) = folder.glob("home/jpserver-*.json")
            port = json.loads(info.read_text())["port"]
            yield f"http://127.0.0.1:{port}/?token={token}"
        finally:
            server.terminate()


def run_all(page: Page, address: str) -> None:
    """Open a notebook, run it, and wait for its playground."""
    page.set_default_timeout(120_000)
    page.goto(address)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    page.locator(".alloclib-live .plan").first.wait_for()


def first_cell() -> str:
    """Return the code that opens the playground's chapter."""
    cells = nbformat.read(ROOT / PLAYGROUND, as_version=4).cells
    return next(cell.source for cell in cells if cell.cell_type == "code")
