"""A Sphinx extension that fetches and packs the Python that the page runs. It needs npm."""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError

from alloclib.support.files import write_atomically

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "book/page"
_MADE = {"node_modules", "fetched", "dist", "__pycache__"}
_FOR_THE_BROWSER = ("--platform=pyemscripten_2026_0_wasm32", "--python-version=3.14")
_NO_NPM = "npm is missing, so the pages will not run Python. Install Node.js, and build again."


def is_possible() -> bool:
    """Say whether this machine can pack the runtime."""
    return bool(shutil.which("npm") and shutil.which("node"))


def run(*command: str, given: str = "") -> str:
    """Run a command in the page's folder, and return what it prints."""
    program = shutil.which(command[0]) or command[0]
    done = subprocess.run(
        [program, *command[1:]], cwd=PAGE, input=given, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        raise ExtensionError(f"{' '.join(command)} failed:\n{done.stderr[-3000:]}")
    return done.stdout


def remembered(script: str, given: str) -> str:
    """Return what a script prints on this runtime, and keep that until it is packed again."""
    answer = PAGE / "dist" / hashlib.sha256(f"{script} {given}".encode()).hexdigest()
    if not answer.exists():
        write_atomically(answer, run("node", script, given=given).encode())
    return answer.read_text(encoding="utf-8")


def install() -> None:
    """Fetch the npm packages, unless they are there. The lock file gives their hashes."""
    fetch = partial(run, "npm", "ci", "--ignore-scripts", "--include=dev")
    refresh("node_modules", [PAGE / "package-lock.json"], fetch)


def fetch_wheels() -> None:
    """Fetch the wheels, which ``wheels.txt`` pins by hash."""
    shutil.rmtree(PAGE / "fetched", ignore_errors=True)
    pip = (sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:")
    run(*pip, *_FOR_THE_BROWSER, "--require-hashes", "-r", "wheels.txt", "--dest=fetched/wheels")


def pack() -> None:
    """Make the download and the page's script."""
    print("Packing Python for the page", flush=True)
    run("node", "packing/pack.js")


def refresh(folder: str, sources: Iterable[Path], make: Callable[[], object]) -> None:
    """Make a folder, unless it was made from these very sources."""
    digest = hashlib.sha256()
    for source in sources:
        digest.update(source.name.encode() + source.read_bytes())
    stamp = PAGE / folder / ".made-from"
    if not stamp.exists() or stamp.read_text() != digest.hexdigest():
        make()
        stamp.write_text(digest.hexdigest())


def sources_in(folder: Path) -> Iterable[Path]:
    """List a folder's files, apart from those that are fetched or built."""
    for path in sorted(folder.iterdir()):
        if path.is_file():
            yield path
        elif path.name not in _MADE:
            yield from sources_in(path)


def prepare(_: Sphinx, config: Config) -> None:
    """Bring the runtime up to date, and have it copied into the book."""
    if not is_possible():
        if os.environ.get("ALLOCLIB_NO_SKIPS"):
            raise ExtensionError(_NO_NPM)
        print(_NO_NPM, flush=True)
        return
    install()
    refresh("fetched", [PAGE / "wheels.txt"], fetch_wheels)
    refresh("dist", [*sources_in(PAGE), *sources_in(ROOT / "alloclib")], pack)
    config.html_static_path = [*config.html_static_path, str(PAGE / "dist/static")]


def clear(app: Sphinx) -> None:
    """Remove an earlier build's download, whose files have other names."""
    shutil.rmtree(Path(app.outdir, "_static/page"), ignore_errors=True)


def setup(app: Sphinx) -> dict[str, bool]:
    """Run before any page is read."""
    app.connect("config-inited", prepare, priority=50)
    app.connect("builder-inited", clear)
    return {"parallel_read_safe": True}


if __name__ == "__main__":  # for make lint, which needs ESLint
    if not is_possible():
        sys.exit("ESLint needs npm; install Node.js")
    install()
