"""The rows below a header."""

from itertools import chain

from alloclib.sites.header import Header, clean, texts
from alloclib.sites.reading import Reading
from alloclib.sites.row import MAYBE_THOUSANDS, Row
from alloclib.sites.sheets import Cell, Score, Sheet, SiteError
from alloclib.sites.vocabulary import (
    COLUMNS,
    NO_VALUE,
    QUANTITY,
    key,
    plain,
    tokens,
    units,
)

_NAMES = ("name", "tenant", "station", "frequency")
_UNCLEAR_UNITS = {"ft", "feet", "foot", "px", "pixel", "pixels", "deg", "degrees"}


class Table(Header):
    """A header, and the means to read its rows."""

    def __init__(self, sheet: Sheet, score: Score, reading: Reading) -> None:
        super().__init__(sheet, score, reading)
        self._unheaded: set[int] = set()

    def rows(self, least: int) -> list[Row]:
        """Read the rows that hold anything. Above the header, ``least`` cells are data too."""
        place, rows, named = self.sheet.place, [], [i for i, h in enumerate(self.header) if h]
        for number, raw in self.sheet.lines:
            cells = list(map(clean, raw))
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

    def used(self, role: str) -> None:
        """Note how the headings were understood, and which were passed over."""
        self.reading.unused.pop(self.sheet, None)
        where = f"sheet {self.sheet.title!r}" if self.sheet.title else f"the {role}"
        unheaded = (f"number {i + 1} (no heading)" for i in sorted(self._unheaded))
        for text in chain(map(repr, self._passed_over()), unheaded):
            self.reading.note(f"Columns of {where.replace('{}', '')} passed over: {{}}.", text)
        has_stations = "channels" in self.headings and "frequency" not in self.headings
        if has_stations and "channel" in map(key, self._passed_over()):
            self.reading.note("To let stations on one channel interfere, head it 'frequency'.")
        for column, heading in self.headings.items():
            if column in COLUMNS and heading.word != COLUMNS[column].words.partition(",")[0]:
                self.reading.note("Read {}.", f"{self.written(column)!r} as {column}")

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
