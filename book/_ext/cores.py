"""A Sphinx extension that runs chapters on several cores, for which jupyter-book has no flag."""

import os

from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, bool]:
    """Do as ``sphinx-build --jobs`` does."""
    app.parallel = min(os.cpu_count() or 1, 4)
    # It only copies files after the build, but does not say so.
    app.extensions["sphinx-mathjax-offline"].parallel_read_safe = True
    return {"parallel_read_safe": True, "parallel_write_safe": True}
