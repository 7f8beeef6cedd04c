"""The Python that the built book runs in the reader's browser, beside alloclib."""
