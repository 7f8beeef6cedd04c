"""Matching a survey's names to the site's."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from alloclib.sites.vocabulary import tokens


class Names:
    """The names of a site's tenants, or of its stations."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._indices = [(form, index_by(form, names)) for form in (str, str.casefold, _whole)]
        self._series = list(map(_series, names))
        self._near: dict[str, str | None] = {}

    def find(self, name: str) -> int | None:
        """Match exactly, or in any letter case, or as a whole number, if that is unambiguous."""
        for form, index in self._indices:
            if len(found := index.get(form(name), [])) == 1:
                return found[0]
        return None

    def near(self, name: str) -> str | None:
        """Return a name that is one typing slip from this one, or differs only in its form."""
        if name not in self._near:
            self._near[name] = _nearest(name, self.names)
        return self._near[name]

    def near_missing(self, name: str, present: set[int]) -> str | None:
        """Do as ``near`` among the names not present, and take AP7 for a sibling of AP1."""
        series, numbers = _series(name)
        missing = (
            self.names[i]
            for i, (other, its) in enumerate(self._series)
            if i not in present and (other != series or its == numbers)
        )
        return _nearest(name, missing)


def index_by(form: Callable[[str], Hashable], names: Sequence[str]) -> dict[Hashable, list[int]]:
    """Map each form of the names to the positions of those that have it."""
    index = defaultdict(list)
    for i, name in enumerate(names):
        index[form(name)].append(i)
    return dict(index)


def _whole(name: str) -> str:
    """Undo what spreadsheets do to a name that is a whole number."""
    match = re.fullmatch(r"0*(\d+)([.,]00?)?", name)
    return match[1] if match else name


def _series(name: str) -> tuple[list[str], list[str]]:
    """Split a name into its stem and what counts within a series: numbers and single letters."""
    words = tokens(name)
    counts = [word.lstrip("0") for word in words if word.isdigit() or len(word) == 1]
    return [word for word in words if not (word.isdigit() or len(word) == 1)], counts


def _nearest(name: str, others: Iterable[str]) -> str | None:
    """Prefer a name that differs in its form alone to one that is a slip away."""
    words, folded = tokens(name), name.casefold()
    close = [n for n in others if tokens(n) == words or _one_slip(folded, n.casefold())]
    return min(close, key=lambda other: tokens(other) != words, default=None)


def _one_slip(a: str, b: str) -> bool:
    """Say whether one letter is wrong, missing or extra, or two neighbours are exchanged."""
    if abs(len(a) - len(b)) > 1:
        return False
    same = len(os.path.commonprefix([a, b]))
    a, b = a[same:], b[same:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
