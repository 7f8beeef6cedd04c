"""A Sphinx extension that runs chapters on several cores, for which jupyter-book has no flag."""

import os

from sphinx.application import Sphinx

# These keep nothing while pages are read, but do not say so, which forbids reading in parallel.
STATELESS = ("sphinx-mathjax-offline", "sphinx_jupyterbook_latex", "sphinx_multitoc_numbering")


def use_cores(app: Sphinx) -> None:
    """Do as ``sphinx-build --jobs`` does."""
    app.parallel = min(os.cpu_count() or 1, 4)
    for name in app.extensions.keys() & STATELESS:
        app.extensions[name].parallel_read_safe = True


def setup(app: Sphinx) -> dict[str, bool]:
    """Wait until every extension is loaded."""
    app.connect("builder-inited", use_cores)
    return {"parallel_read_safe": True}
