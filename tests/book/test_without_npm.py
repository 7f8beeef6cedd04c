"""Without npm the rest of the book is built, and says what it lacks."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

TOC = "format: jb-book\nroot: notebooks/lotteries\n"


def build(root, folder, **environment):
    """Build one chapter, with a playground added, on a machine that has only Python."""
    shutil.copytree(root / "book/_static", folder / "book/_static")
    (folder / "notebooks").mkdir()
    (folder / "notebooks/lotteries.ipynb").write_text(
        (root / "notebooks/lotteries.ipynb")
        .read_text()
        .replace("nbval-check-output", "playground", 1)
    )
    config = re.sub(r" +(cases|terms): book/_ext\n", "", (root / "_config.yml").read_text())
    (folder / "_config.yml").write_text(config.replace("book/_ext", str(root / "book/_ext")))
    (folder / "_toc.yml").write_text(TOC)
    tools = str(Path(sys.executable).parent)
    if shutil.which("npm", path=tools):
        pytest.skip("npm is installed beside Python")
    inherited = {key: value for key, value in os.environ.items() if key != "ALLOCLIB_NO_SKIPS"}
    command = [f"{tools}/jupyter-book", "build", str(folder), "--quiet"]
    environment = inherited | {"PATH": tools} | environment
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_the_build_and_the_page_say_what_is_missing(root, tmp_path):
    run = build(root, tmp_path)
    assert run.returncode == 0, run.stderr
    assert run.stdout.count("npm is missing") == 1
    page = (tmp_path / "_build/html/notebooks/lotteries.html").read_text()
    assert "total utility 5.20" in page
    assert page.count("built without npm") == 2
    assert not re.search(r"data-cell|page/page\.js", page)


def test_where_nothing_may_be_skipped_that_is_a_failure(root, tmp_path):
    run = build(root, tmp_path, ALLOCLIB_NO_SKIPS="1")
    assert run.returncode
    assert "npm is missing" in run.stderr
