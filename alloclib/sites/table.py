"""The rows below a header."""

from collections.abc import Iterator, Sequence
from itertools import chain

from alloclib.sites.cells import Cell, Line
from alloclib.sites.header import Header, clean, texts
from alloclib.sites.reading import Reading
from alloclib.sites.row import MAYBE_THOUSANDS, Row
from alloclib.sites.sheets import Score, Sheet, SiteError
from alloclib.sites.vocabulary import (
    COLUMNS,
    NO_VALUE,
    QUANTITY,
    UNCLEAR_UNITS,
    is_bare_number,
    key,
    plain,
    tokens,
    units,
)
from alloclib.support.files import FilePath
from alloclib.support.words import quoted

_NAMES = ("name", "tenant", "station", "frequency", "band", "storey", "building")


def tables(file: FilePath, score: Score, reading: Reading, columns: Sequence[str]) -> list["Table"]:
    """Find the header of each of a file's sheets, for a file that may have these columns."""

    def as_renamed(cells: list[Cell]) -> int:
        return score([*reading.choices.renamed(texts(cells), columns)])

    return [
        Table(sheet, as_renamed, reading, columns) for sheet in reading.sheets(file, as_renamed)
    ]


class Table(Header):
    """A header, and the means to read its rows. Those that ``where`` drops are ``left_out``."""

    def __init__(
        self, sheet: Sheet, score: Score, reading: Reading, columns: Sequence[str]
    ) -> None:
        super().__init__(sheet, score, reading, columns)
        self._unheaded: set[int] = set()
        self._sifted = reading.choices.sifted(self.as_written)
        self.left_out: list[Row] = []

    def rows(self, least: int, keep_blank: bool = False) -> list[Row]:
        """Read the rows that the user wants. Above the header, ``least`` cells are data too."""
        rows: list[Row] = []
        for number, cells in self._lines(least):
            cell_of = {c: cells[i] if i < len(cells) else "" for c, i in self._index.items()}
            cut = {column for column, i in self._index.items() if i >= len(cells)}
            row = Row(self, number, cell_of, cut if self.sheet.separator else ())
            if self._is_wanted(number, cells, keep_blank):
                rows.append(row)
            else:
                self.left_out.append(row)
        self._find_decimal_marks(rows)
        written = {row.text("unit") for row in rows}
        unclear = UNCLEAR_UNITS | {"ft", "feet", "foot"}
        lengths = any(key(unit) in units("length") or unclear & {*tokens(unit)} for unit in written)
        if "x" in self.headings and not lengths:
            self.drop("unit")
        return rows

    def _lines(self, least: int) -> Iterator[Line]:
        """Yield the lines below the header that hold anything."""
        width = 1 + max(i for i, text in enumerate(self.as_written) if text)
        wide = [block.columns for block in self.sheet.merged if self.line in block.rows]
        for number, raw in self.sheet.lines:
            cells = list(map(clean, raw))
            if number < self.line:
                filled = [text for text in texts(self.sheet.once_each(number, cells)) if text]
                if len(filled) >= least and any(map(is_bare_number, filled)):
                    cause = f"this row of data is above the header on line {self.line}"
                    raise SiteError(self.sheet.place, cause, number)
                continue
            if all(str(c).casefold() in NO_VALUE for c in cells) or self._is_header(number, cells):
                continue
            for columns in wide:
                self._gather(number, cells, columns)
            self._check_unheaded(number, cells, width)
            yield number, cells

    def _gather(self, number: int, cells: list[Cell], columns: range) -> None:
        """Move a row's one value under a merged heading into that heading's first column."""
        span = slice(columns.start, columns.stop)
        values = list(dict.fromkeys(cell for cell in cells[span] if cell != ""))
        if len(values) == 1:
            cells[span] = values + [""] * (len(cells[span]) - 1)
        elif values and columns.start in (*self._index.values(), *self._sifted):
            cause = "this heading is merged over columns that differ; give each its own heading"
            raise SiteError(self.sheet.place, cause, number, quoted(self.as_written[columns.start]))

    def _is_wanted(self, number: int, cells: list[Cell], keep_blank: bool) -> bool:
        tested = {i: "".join(texts(cells[i : i + 1])) for i in self._sifted}
        choices = self.reading.choices
        failed = [text for i, text in tested.items() if not choices.keeps(self.as_written[i], text)]
        if any(text.casefold() not in NO_VALUE for text in failed):
            return False
        if failed and not keep_blank:
            sentence = "Survey rows with nothing for --where to test were passed over: {}."
            self.reading.warn(sentence, f"line {number}")
            return False
        return True

    def _find_decimal_marks(self, rows: list[Row]) -> None:
        for column, cell in (pair for row in rows for pair in row.cells.items()):
            if column not in _NAMES and isinstance(cell, str) and ("." in cell or "," in cell):
                match = QUANTITY.fullmatch(plain(cell))
                if match and not MAYBE_THOUSANDS.fullmatch(match[1]):
                    self.decimal_marks.update(mark for mark in ".," if mark in match[1])
        if self.sheet.separator == "," and not self.decimal_marks:
            self.decimal_marks.add(".")

    def used(self, role: str) -> None:
        """Note how the headings were understood, and which were passed over."""
        self.reading.unused.pop(self.sheet, None)
        where = f"sheet {self.sheet.title!r}" if self.sheet.title else f"the {role}"
        unheaded = (f"number {i + 1} (no heading)" for i in sorted(self._unheaded))
        filtered = [self.as_written[i] for i in self._sifted]
        unread = (quoted(text) for text in self.unread().values() if text not in filtered)
        for text in chain(unread, unheaded):
            self.reading.note(f"Columns of {where.replace('{}', '')} passed over: {{}}.", text)
        for column, heading in self.headings.items():
            if column in COLUMNS and heading.word != COLUMNS[column].words.partition(",")[0]:
                self.reading.note("Read {}.", f"{self.written(column)!r} as {column}")

    def _is_header(self, number: int, cells: list[Cell]) -> bool:
        """Say whether a row is the header again. Refuse the header of a different table."""
        if number == self.line:
            return True
        if number == self.line + 1 and self.sheet.is_merged_with_next(self.line):
            cause = "merged cells make this row part of the header; head each column in one row"
            raise SiteError(self.sheet.place, cause, number)
        first = next(i for i, text in enumerate(self.as_written) if text)
        if key("".join(texts(cells[first : first + 1]))) != key(self.as_written[first]):
            return False
        if [*filter(None, texts(cells))] == [*filter(None, self.as_written)]:
            sentence = "The header is repeated, and all the rows were read as one table: {}."
            self.reading.note(sentence, f"line {number}")
            return True
        if self._score(cells) >= self.score:
            cause = f"this header differs from that on line {self.line}; merge the two tables"
            raise SiteError(self.sheet.place, cause, number)
        return False

    def _check_unheaded(self, number: int, cells: list[Cell], width: int) -> None:
        for i, cell in enumerate(cells):
            if cell != "" and (i >= width or not self.as_written[i]):
                if i >= width and self.sheet.separator == ",":
                    cause = f"{cell!r} has no heading. Is there a comma inside a number or a name?"
                    raise SiteError(self.sheet.place, cause, number, str(i + 1))
                self._unheaded.add(i)
