"""Lists and counts as a sentence gives them."""

from collections.abc import Collection

_LONGEST_ITEM = 60


def few(items: Collection[str], most: int = 5) -> str:
    """Join the first few items, and count the rest."""
    shown = ", ".join(map(_shortened, list(items)[:most]))
    if len(items) > most:
        return f"{shown} and {len(items) - most:,} more"
    return shown


def counted(number: int, noun: str) -> str:
    """Write "1 bid" or "2 bids"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def _shortened(item: str) -> str:
    return item if len(item) <= _LONGEST_ITEM else f"{item[: _LONGEST_ITEM - 3]}..."
