"""The package as a user gets it, away from the checkout."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import venv
from importlib.metadata import distribution, distributions

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

pytestmark = pytest.mark.slow

PIP = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"]


def call(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def install(source, root, tmp_path):
    """Return where the package went, and the options that run a command away from the checkout."""
    copy, site, work = (tmp_path / name for name in ("copy", "site", "work"))
    shutil.copytree(root / "alloclib", copy / "alloclib")
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(root / name, copy)
    if source == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", cwd=copy)
        package = next(copy.glob("dist/*.whl"))
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
            call(*git, *step, cwd=copy)
        package = f"git+{copy.as_uri()}"
    call(*PIP, "--target", site, package)
    work.mkdir()
    return site, {"cwd": work, "env": os.environ | {"PYTHONPATH": str(site)}}


def declared(requirements, found):
    """Add the installed distributions that some requirements call for, without any extras."""
    for wanted in map(Requirement, requirements or ()):
        name = canonicalize_name(wanted.name)
        if name not in found and (not wanted.marker or wanted.marker.evaluate({"extra": ""})):
            found[name] = distribution(name)
            declared(found[name].requires, found)
    return found


def bare_python(site, tmp_path):
    """Make an environment that has only the dependencies that the package in `site` declares."""
    venv.create(home := tmp_path / "bare", symlinks=True)
    (package,) = distributions(path=[str(site)])
    (packages,) = home.glob("lib/*/site-packages")
    for needed in declared(package.requires, {}).values():
        for top in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(needed.locate_file(top))
    return home / "bin/python"


STUDIES = """
import importlib.util, os
assert not importlib.util.find_spec("pytest")
assert len(al.run_study(2, methods="GS", workers=2, out="study")) == 12
for broken in (lambda market: 1 / 0, lambda market: os._exit(1)):
    try:
        al.run_study(4, methods=broken, workers=2)
    except Exception as error:
        print(type(error).__name__)
"""


@pytest.mark.skipif(os.name != "posix", reason="builds an environment from symbolic links")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_needs_only_its_declared_dependencies(source, root, tmp_path):
    site, away = install(source, root, tmp_path)
    python = bare_python(site, tmp_path)
    away["env"]["PATH"], away["timeout"] = str(python.parent), 900  # no pgrep; a hang must end
    readme = (root / "README.md").read_text(encoding="utf-8")
    commands = re.findall(r"^alloclib (.*)", readme, re.MULTILINE)
    for command in commands:
        call(python, site / "bin/alloclib", *shlex.split(command, comments=True), **away)
    assert {"hall.png", "hall.html"} <= {path.name for path in away["cwd"].iterdir()}
    code = "\n".join(re.findall(r"```python\n(.*?)```", readme, re.DOTALL))
    code += "\nfrom alloclib.study.summary import stored; stored('study'); print(al.__file__)"
    printed = call(python, "-c", code + STUDIES, **away)
    assert str(site) in printed
    assert printed.split()[-2:] == ["ZeroDivisionError", "TerminatedWorkerError"]


def test_a_downloaded_chapter_runs_on_an_installed_wheel(root, tmp_path):
    site, away = install("wheel", root, tmp_path)
    chapter = nbformat.read(root / "notebooks/feca.ipynb", as_version=4)
    chapter.cells.append(nbformat.v4.new_code_cell("al.Playground(); print(al.__file__)"))
    nbformat.write(chapter, away["cwd"] / "feca.ipynb")
    call(sys.executable, "-m", "papermill", "feca.ipynb", "run.ipynb", **away)
    cells = nbformat.read(away["cwd"] / "run.ipynb", as_version=4).cells
    assert str(site) in cells[-1].outputs[0].text


def test_the_readmes_picture_is_what_the_library_draws(root, tmp_path):
    command = ["allocate", root / "alloclib/data/hall.csv", "--map", tmp_path / "hall.svg"]
    call(sys.executable, "-m", "alloclib", *command)
    assert (tmp_path / "hall.svg").read_bytes() == (root / "book/hall.svg").read_bytes(), (
        "make picture"
    )
