"""The book names its repository when it knows it, and never another."""

import runpy
from types import SimpleNamespace

import nbformat
import pytest


@pytest.fixture
def extension(root):
    return SimpleNamespace(**runpy.run_path(root / "book/_ext/repository.py"))


def test_githubs_workflow_gives_the_link_and_the_clone_line(extension, root, monkeypatch):
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://example.invalid")
    monkeypatch.setenv("GITHUB_REPOSITORY", "owner/name")
    source = [(root / "notebooks/introduction.ipynb").read_text(encoding="utf-8")]
    config = SimpleNamespace(html_theme_options={})
    extension.add_clone(None, "notebooks/introduction", source)
    extension.add_button(None, config)
    prose = "".join(cell.source for cell in nbformat.reads(source[0], as_version=4).cells)
    assert "git clone https://example.invalid/owner/name.git\ncd name\npython3 -m venv" in prose
    assert config.html_theme_options == {
        "repository_url": "https://example.invalid/owner/name",
        "repository_provider": "github",
        "use_repository_button": True,
    }


@pytest.mark.book
def test_the_built_book_invents_no_address(extension, book):
    page = (book / "notebooks/introduction.html").read_text(encoding="utf-8")
    assert "executablebooks" not in page
    assert ("btn-source-repository-button" in page) == bool(extension.address())
    assert ("clone" in page) == bool(extension.address())
