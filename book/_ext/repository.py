"""A Sphinx extension that links the book to its source, when GitHub's workflow says where it is."""

import os

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config

IN_A_COPY = "a copy of this book's repository. In its top folder, run:\n\n```bash\n"


def address() -> str:
    """Return the repository's address, or nothing if it is not known."""
    server, name = os.environ.get("GITHUB_SERVER_URL"), os.environ.get("GITHUB_REPOSITORY")
    return f"{server}/{name}" if server and name else ""


def add_button(_: Sphinx, config: Config) -> None:
    """Link every page to the repository. Unless it is told, jupyter-book names its own."""
    config.html_theme_options["repository_url"] = address()
    config.html_theme_options["repository_provider"] = "github"  # whatever its server is called
    config.html_theme_options["use_repository_button"] = bool(address())


def add_clone(_: Sphinx, page: str, source: list[str]) -> None:
    """Begin the introduction's commands with the one that fetches the repository."""
    url = address()
    if url and page == "notebooks/introduction":
        notebook = nbformat.reads(source[0], as_version=4)
        (install,) = (cell for cell in notebook.cells if IN_A_COPY in cell.source)
        commands = f"git clone {url}.git\ncd {url.rpartition('/')[2]}\n"
        by_clone = f"[this book's repository]({url}):\n\n```bash\n{commands}"
        install.source = install.source.replace(IN_A_COPY, by_clone)
        source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    """Set the theme's options before it reads them."""
    app.connect("config-inited", add_button, priority=100)
    app.connect("source-read", add_clone)
    return {"parallel_read_safe": True}
