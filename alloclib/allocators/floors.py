"""Chapters that readers have downloaded show this function's source from here."""

from alloclib.allocators.guarantees import meet_guarantees as meet_floors

__all__ = ["meet_floors"]
