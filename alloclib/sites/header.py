"""Where a sheet's header is, and which column is which."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping

from alloclib.sites.reading import Reading
from alloclib.sites.sheets import Cell, Score, Sheet, SiteError
from alloclib.sites.vocabulary import (
    COLUMNS,
    Heading,
    headings,
    key,
    kind_of,
    length_unit_in,
    unit_names,
)

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_MEANINGS = {"channels": ", how many a station has (not a channel number)", "power_dbm": ", in dBm"}
_DEGREES = ("lat", "latitude", "lon", "lng", "long", "longitude")


def texts(cells: Iterable[Cell]) -> list[str]:
    """Return a header's cells as text."""
    return [str(clean(cell)) if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]


def columns_in(cells: Iterable[Cell], columns: tuple[str, ...]) -> set[str]:
    """Say which of the columns a row would head."""
    known = headings(columns)
    return {known[k].column for k in map(key, texts(cells)) if k in known}


class Header:
    """The row of a sheet that is most like a header, and what its headings mean.

    Attributes:
        score: How like a header that row is.
        header: Its cells.
        headings: The meaning of each column that will be read.
        decimal_marks: The marks that are certainly decimal ones in this sheet.
    """

    def __init__(self, sheet: Sheet, score: Score, reading: Reading) -> None:
        self.sheet, self.reading, self._score = sheet, reading, score
        scores = [score(cells) for _, cells in sheet.top]
        self.score = max(scores, default=0)
        self.line, cells = sheet.top[scores.index(self.score)] if self.score else (0, [])
        self.header = texts(cells)
        self.headings: dict[str, Heading] = {}
        self.decimal_marks: set[str] = set()
        self._index: dict[str, int] = {}

    def find(self, columns: tuple[str, ...], kind: str = "") -> None:
        """Find columns among the headings not yet taken, in a table of one ``kind`` or of any."""
        known, found = headings(columns), defaultdict[str, dict[int, Heading]](dict)
        for i, text in enumerate(self.header):
            if i not in self._index.values() and (heading := known.get(key(text))):
                named = kind_of(heading.word.removesuffix(" name").removesuffix(" id"))
                if not (kind and named and named != kind):  # a client's AP is not its name
                    found[heading.column][i] = heading
        for column, candidates in found.items():
            own = (key(column), key(column) + "m")
            exact = {i: h for i, h in candidates.items() if key(self.header[i]) in own}
            if column == "frequency":  # a number and its MHz say the same, so one will do
                first = min(exact or candidates)
                exact = {first: candidates[first]}
            self.take(column, exact or candidates)

    def take(self, column: str, candidates: Mapping[int, Heading]) -> None:
        """Read a column from the one candidate, given by its position."""
        (i, heading), *others = candidates.items()
        if others:
            both = f"{self.header[i]!r} and {self.header[others[0][0]]!r}"
            cause = f"the header has this column twice, as {both}; rename the one not meant"
            raise SiteError(self.sheet.place, cause, self.line, repr(self.header[i]))
        self._index[column], self.headings[column] = i, heading

    def drop(self, *columns: str) -> None:
        """Pass over columns after all, since they hold something else than their headings say."""
        for column in columns:
            self._index.pop(column, None)
            self.headings.pop(column, None)

    def written(self, column: str) -> str:
        """Return a column's heading as the file has it."""
        return self.header[self._index[column]] if column in self._index else column

    def lacks(self, column: str) -> str:
        """Say that a column is missing, and why a heading that looks like it will not do."""
        for text in self.header:
            word, *unit = re.split(r"\s*[(\[]", text, maxsplit=1)
            if unit and key(word) in headings((column,)) and COLUMNS[column].measure:
                choices = ", ".join(unit_names(COLUMNS[column].measure))
                return f"the unit of {text[:40]!r} is not one of {choices}; convert its values"
            if column in ("x", "y") and key(word) in _DEGREES:
                return "convert latitude and longitude to x and y in metres or feet"
        if column in ("x2", "y2"):
            return "there is no such column; an obstacle needs its opposite corner, as x2 and y2"
        return "there is no such column"

    def require(self, columns: Iterable[str]) -> None:
        """Refuse a header that lacks any of these columns."""
        if missing := [column for column in columns if not columns_in(self.header, (column,))]:
            whys = [why for why in map(self.lacks, missing) if not why.startswith("there is no")]
            cause = ": ".join([f"no header row has the columns {', '.join(missing)}", *whys[:1]])
            raise SiteError(self.sheet.place, cause, self.line)

    def refuse_misspellings(self, columns: Iterable[str]) -> None:
        """Refuse a heading that nearly spells one of these columns, if that one is missing."""
        absent = {key(name): name for name in columns if name not in self.headings}
        for text in self._passed_over():
            if close := difflib.get_close_matches(key(text), absent, 1, 0.84):
                name = absent[close[0]]
                cause = f"is this meant to be {name}{_MEANINGS.get(name, '')}? "
                cause += "If so, correct it; if not, rename it"
                if name == "channels":
                    cause += ". Head a channel number 'frequency', and add a column 'channels'"
                raise SiteError(self.sheet.place, cause, self.line, repr(text))

    def heed_titles(self) -> None:
        """Look for a unit of length in the sheet's title, and in the rows above the header."""
        above = (" ".join(texts(cells)) for number, cells in self.sheet.top if number < self.line)
        for title in (self.sheet.title, *above):
            self.reading.saw_length_in(length_unit_in(title))

    def _passed_over(self) -> list[str]:
        taken = set(self._index.values())
        return [text for i, text in enumerate(self.header) if text and i not in taken]


def clean(cell: Cell) -> Cell:
    """Take stray spaces and invisible marks off a cell."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell.strip().strip(_INVISIBLE).strip())
    return cell
