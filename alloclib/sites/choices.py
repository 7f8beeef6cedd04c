"""What the user says of the files: the meaning of a heading, and which rows to keep."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from alloclib.sites.sheets import SiteError
from alloclib.sites.vocabulary import (
    CHANNEL,
    COLUMNS,
    comparable,
    frequency_label,
    headings,
    key,
    units,
)
from alloclib.support.words import few, quoted

_LAST_WORD = re.compile(r"(?<=[ _(\[])([^ _()\[\]]+)[)\]]?$")


class Choices:
    """The arguments ``columns`` and ``where``, and what the files turned out to have of them."""

    def __init__(self, columns: Mapping[str, Any] | None, where: Mapping[str, Any] | None) -> None:
        self._columns = list(_pairs("columns", columns))
        self._where = list(_pairs("where", where))
        self._meanings: dict[str, str] = {}
        for meaning, heading in self._columns:
            if (other := self._meanings.setdefault(_key(heading), meaning)) != meaning:
                raise SiteError(f"--column makes {heading!r} both {other} and {meaning}")
        self._headings: dict[str, str] = {}
        self._values: dict[str, dict[str, set[str]]] = {}  # by heading and cell, those that match

    def renamed(self, header: list[str], columns: Sequence[str]) -> list[str]:
        """Head each column as the user says, if a file of these ``columns`` can have it.

        Any other heading for the same column is blanked. A meaning that is no column is taken
        for a station's name, which a survey can have.
        """
        renamed = list(header)
        if not self._meanings:
            return renamed
        for i, text in enumerate(header):
            meaning = self._meanings.get(_key(text), "")
            column = _column_of(meaning)
            if column in columns:
                rivals = headings((column,))
                renamed = ["" if key(other) in rivals else other for other in renamed]
                renamed[i] = _with_unit(meaning, text)
            elif meaning and not column and "station" in columns:
                renamed[i] = meaning
        return renamed

    def saw_header(self, header: list[str]) -> None:
        """Learn a table's headings."""
        self._headings |= {_key(text): text for text in header if text}

    def sifted(self, header: list[str]) -> list[int]:
        """List the positions of the columns that ``where`` tests."""
        tested = {_key(heading) for heading, _ in self._where}
        return [i for i, text in enumerate(header) if _key(text) in tested]

    def keeps(self, heading: str, cell: str) -> bool:
        """Say whether a cell under one of those headings has a wanted value, and remember it."""
        seen = self._values.setdefault(_key(heading), {})
        if cell not in seen:
            forms = self._forms(heading, cell)
            wanted = (value for other, value in self._where if _key(other) == _key(heading))
            seen[cell] = {value for value in wanted if forms & self._forms(heading, value)}
        return bool(seen[cell])

    def _forms(self, heading: str, text: str) -> set[object]:
        """Return what a value may be compared as. One frequency has many spellings."""
        meaning = key(self._meanings.get(_key(heading), heading))
        known = headings(("frequency", "band")).get(meaning)
        spellings = [text]
        if known or meaning in CHANNEL:
            spellings += [frequency_label(text), frequency_label(text, known.unit if known else "")]
        return set(map(comparable, spellings))

    def check_meanings(self, stations: Sequence[str]) -> None:
        """Refuse a meaning that is neither a column nor a station."""
        for meaning, heading in self._columns:
            if not _column_of(meaning) and key(meaning) not in map(key, stations):
                raise SiteError(
                    f"--column {meaning}={heading}: {meaning!r} is not a station of the site, "
                    f"nor one of {', '.join(COLUMNS)}. The file's heading goes after the ="
                )

    def check_headings(self) -> None:
        """Refuse a heading that no file has."""
        named = [("--column", heading) for _, heading in self._columns]
        named += [("--where", heading) for heading, _ in self._where]
        for option, heading in named:
            if _key(heading) not in self._headings:
                seen = few([*map(quoted, self._headings.values())], 20)
                raise SiteError(option, f"no file has the heading {heading!r}; they have {seen}")

    def check_values(self) -> None:
        """Refuse a value that no row has, in the tables read so far."""
        for heading, value in self._where:
            seen = self._values.get(_key(heading))
            if seen is not None and not any(value in matches for matches in seen.values()):
                values = few([quoted(cell) for cell in seen if cell], 12) or "none"
                raise SiteError(
                    "--where", f"no row has {heading} {value!r}; its values are {values}"
                )


def _pairs(name: str, given: Mapping[str, Any] | None) -> Iterator[tuple[str, str]]:
    """Pair each key with its value, or with each in a list of them, as text."""
    if not isinstance(given, Mapping | None):
        raise ValueError(f"{name} must be a dict, such as {{'x': 'East'}}; got {given!r}")
    for left, right in (given or {}).items():
        several = isinstance(right, Iterable) and not isinstance(right, str)
        values = [str(value).strip() for value in (right if several else [right])]
        if not (str(left).strip() and values and all(values)):
            raise ValueError(f"{name} cannot have an empty name or value; got {left!r}: {right!r}")
        yield from ((str(left).strip(), value) for value in values)


def _key(heading: str) -> str:
    return key(heading) or heading


def _column_of(meaning: str) -> str:
    if meaning in COLUMNS:
        return meaning
    heading = headings(tuple(COLUMNS)).get(key(meaning))
    return heading.column if heading else ""


def _with_unit(meaning: str, heading: str) -> str:
    """Keep the unit that ends a heading, unless the meaning is given with one in brackets."""
    last = _LAST_WORD.search(heading)
    if last and meaning in COLUMNS and key(last[1]) in units(COLUMNS[meaning].measure):
        return f"{COLUMNS[meaning].words.partition(',')[0]} ({last[1]})"
    return meaning
