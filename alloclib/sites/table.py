"""From a sheet to a table: where the header is, which column is which, and the rows below."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain

from alloclib.sites.reading import Reading
from alloclib.sites.row import MAYBE_THOUSANDS, Row
from alloclib.sites.sheets import Cell, Score, Sheet, SiteError
from alloclib.sites.vocabulary import (
    COLUMNS,
    NO_VALUE,
    QUANTITY,
    Heading,
    headings,
    key,
    kind_of,
    plain,
    tokens,
    unit_names,
    units,
)

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_NAMES = ("name", "tenant", "station")
_MEANINGS = {"channels": ", how many a station has (not a channel number)", "power_dbm": ", in dBm"}
_UNCLEAR_UNITS = {"ft", "feet", "foot", "px", "pixel", "pixels", "deg", "degrees"}
_DEGREES = ("lat", "latitude", "lon", "lng", "long", "longitude")


def texts(cells: Iterable[Cell]) -> list[str]:
    """Return a header's cells as text."""
    return [str(_clean(cell)) if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]


def columns_in(cells: Iterable[Cell], columns: tuple[str, ...]) -> set[str]:
    """Say which of the columns a row would head."""
    known = headings(columns)
    return {known[k].column for k in map(key, texts(cells)) if k in known}


class Table:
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
        self._unheaded: set[int] = set()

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
        corner = "; an obstacle needs its opposite corner, as x2 and y2" * (column in ("x2", "y2"))
        return f"there is no such column{corner}"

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
                raise SiteError(self.sheet.place, cause, self.line, repr(text))

    def rows(self, least: int) -> list[Row]:
        """Read the rows that hold anything. Above the header, ``least`` cells are data too."""
        place, rows, named = self.sheet.place, [], [i for i, h in enumerate(self.header) if h]
        for number, raw in self.sheet.lines:
            cells = list(map(_clean, raw))
            if number < self.line:
                filled = [plain(text) for text in texts(cells) if text]
                numbers = (m for m in map(QUANTITY.fullmatch, filled) if m and not m[2])
                if len(filled) >= least and any(numbers):
                    cause = f"this row of data is above the header on line {self.line}"
                    raise SiteError(place, cause, number)
                continue
            if all(str(c).casefold() in NO_VALUE for c in cells) or self._is_header(number, cells):
                continue
            self._check_unheaded(number, cells, named[-1] + 1)
            cell_of = {c: cells[i] if i < len(cells) else "" for c, i in self._index.items()}
            rows.append(Row(self, number, cell_of))
            for column, cell in cell_of.items():
                if column not in _NAMES and isinstance(cell, str) and ("." in cell or "," in cell):
                    match = QUANTITY.fullmatch(plain(cell))
                    if match and not MAYBE_THOUSANDS.fullmatch(match[1]):
                        self.decimal_marks.update(mark for mark in ".," if mark in match[1])
        if self.sheet.separator == "," and not self.decimal_marks:
            self.decimal_marks.add(".")
        written = {row.text("unit") for row in rows}
        lengths = any(key(u) in units("length") or _UNCLEAR_UNITS & {*tokens(u)} for u in written)
        if "x" in self.headings and not lengths:
            self.drop("unit")
        return rows

    def heed_titles(self) -> None:
        """Look for a unit of length in the sheet's title, and in the rows above the header."""
        above = (" ".join(texts(cells)) for number, cells in self.sheet.top if number < self.line)
        for title in (self.sheet.title, *above):
            self.reading.saw_title(title)

    def used(self, role: str) -> None:
        """Note how the headings were understood, and which were passed over."""
        self.reading.unused.pop(self.sheet, None)
        where = f"sheet {self.sheet.title!r}" if self.sheet.title else f"the {role}"
        unheaded = (f"number {i + 1} (no heading)" for i in sorted(self._unheaded))
        for text in chain(map(repr, self._passed_over()), unheaded):
            self.reading.note(f"Columns of {where.replace('{}', '')} passed over: {{}}.", text)
        for column, heading in self.headings.items():
            if column in COLUMNS and heading.word != COLUMNS[column].words.partition(",")[0]:
                self.reading.note("Read {}.", f"{self.written(column)!r} as {column}")

    def _passed_over(self) -> list[str]:
        taken = set(self._index.values())
        return [text for i, text in enumerate(self.header) if text and i not in taken]

    def _is_header(self, number: int, cells: list[Cell]) -> bool:
        """Say whether a row is the header again. Refuse the header of a different table."""
        if number == self.line:
            return True
        first = next(i for i, text in enumerate(self.header) if text)
        if key("".join(texts(cells[first : first + 1]))) != key(self.header[first]):
            return False
        if [*filter(None, texts(cells))] == [*filter(None, self.header)]:
            sentence = "The header is repeated, and all the rows were read as one table: {}."
            self.reading.note(sentence, f"line {number}")
            return True
        if self._score(cells) >= self.score:
            cause = f"this header differs from that on line {self.line}; merge the two tables"
            raise SiteError(self.sheet.place, cause, number)
        return False

    def _check_unheaded(self, number: int, cells: list[Cell], width: int) -> None:
        for i, cell in enumerate(cells):
            if cell != "" and (i >= width or not self.header[i]):
                if i >= width and self.sheet.separator == ",":
                    cause = f"{cell!r} has no heading. Is there a comma inside a number or a name?"
                    raise SiteError(self.sheet.place, cause, number, str(i + 1))
                self._unheaded.add(i)


def _clean(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell.strip().strip(_INVISIBLE).strip())
    return cell
