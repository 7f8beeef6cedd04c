"""Chapters that readers have downloaded show this function's source from here."""

from alloclib.allocators.exact.generation import generate_bundles

__all__ = ["generate_bundles"]
