"""Where a sheet's header is, and which column is which."""

import difflib
import re
import shlex
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from alloclib.sites.cells import Cell, Line
from alloclib.sites.reading import Reading
from alloclib.sites.sheets import Score, Sheet, SiteError
from alloclib.sites.vocabulary import (
    COLUMNS,
    NO_VALUE,
    QUANTITY,
    Heading,
    headings,
    is_bare_number,
    key,
    kind_of,
    length_unit_in,
    quantity,
    tokens,
    unit_names,
)
from alloclib.support.words import few, quoted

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
        as_written: Its cells.
        header: The same, renamed as the user says.
        headings: The meaning of each column that will be read.
        decimal_marks: The marks that are certainly decimal ones in this sheet.
    """

    def __init__(
        self, sheet: Sheet, score: Score, reading: Reading, columns: Sequence[str]
    ) -> None:
        self.sheet, self.reading, self._score = sheet, reading, score

        def likeness(line: Line) -> tuple[int, int]:
            """Of rows with no known heading, the one with the most words is the likeliest."""
            points = score(line[1])
            cells = texts(sheet.once_each(*line))
            words = [text for text in cells if text and not QUANTITY.fullmatch(text)]
            return points, 0 if points else len(words)

        self.line, cells = max(sheet.top, key=likeness, default=(0, []))
        self.score = score(cells)
        for number, below in sheet.top[self.line :]:  # a heading for a group stands above the rest
            has_all = columns_in(below, tuple(columns)) >= columns_in(cells, tuple(columns))
            if sheet.is_merged_with_next(self.line) and score(below) == self.score and has_all:
                self.line, cells = number, below
            else:
                break
        self.as_written = texts(sheet.once_each(self.line, cells))
        self.header = reading.choices.renamed(self.as_written, columns)
        reading.choices.saw_header(self.as_written)
        self.headings: dict[str, Heading] = {}
        self.decimal_marks: set[str] = set()
        self._index: dict[str, int] = {}

    def find(self, columns: tuple[str, ...], kind: str = "", one_will_do: bool = False) -> None:
        """Find columns among the headings not yet taken, in a table of one ``kind`` or of any.

        Two headings for one column are refused, unless ``one_will_do``: then the first is read.
        """
        known, found = headings(columns), defaultdict[str, dict[int, Heading]](dict)
        for i, text in enumerate(self.header):
            if i not in self._index.values() and (heading := known.get(key(text))):
                named = kind_of(heading.word.removesuffix(" name").removesuffix(" id"))
                if not (kind and named and named != kind):  # a client's AP is not its name
                    found[heading.column][i] = heading
        for column, candidates in found.items():
            own = (key(column), key(column) + "m")
            exact = {i: h for i, h in candidates.items() if key(self.header[i]) in own}
            if one_will_do:
                first = min(exact or candidates)
                exact = {first: candidates[first]}
            self.take(column, exact or candidates)

    def take(self, column: str, candidates: Mapping[int, Heading]) -> None:
        """Read a column from the one candidate, given by its position."""
        (i, heading), *others = candidates.items()
        if others:
            first, second = self.as_written[i], self.as_written[others[0][0]]
            cause = f"the header has this column twice, as {first!r} and {second!r}; "
            if column in COLUMNS and key(first) != key(second):
                option = shlex.quote(f"{column}={self._likeliest(column, list(candidates))}")
                cause += f"choose one, as in --column {option}"
            elif self.sheet.merged:
                cause += "merged cells do not tell them apart, so give each a heading of its own"
            else:
                cause += "rename the one not meant"
            raise SiteError(self.sheet.place, cause, self.line, repr(first))
        self._index[column], self.headings[column] = i, heading

    def _likeliest(self, column: str, positions: list[int]) -> str:
        """Choose a heading to advise. Received powers are negative; dB above the noise are not."""
        if column == "rx_dbm":
            positions = [i for i in positions if self._is_mostly_negative(i)] or positions
        return self.as_written[positions[0]]

    def _is_mostly_negative(self, position: int) -> bool:
        numbers = [quantity(cell)[0] for cell in self.cells_under(position)]
        return sum(number < 0 for number in numbers) > len(numbers) / 2

    def cells_under(self, position: int) -> list[str]:
        """List the different cells that a column has, whether or not it is read."""
        below = (cells[position : position + 1] for n, cells in self.sheet.lines if n > self.line)
        distinct = dict.fromkeys(texts(chain.from_iterable(below)))
        return [text for text in distinct if text.casefold() not in NO_VALUE]

    def drop(self, *columns: str) -> None:
        """Pass over columns after all, since they hold something else than their headings say."""
        for column in columns:
            self._index.pop(column, None)
            self.headings.pop(column, None)

    def written(self, column: str) -> str:
        """Return a column's heading as the file has it."""
        return self.as_written[self._index[column]] if column in self._index else column

    def require(self, columns: Iterable[str]) -> None:
        """Refuse a header that lacks any of these columns."""
        if missing := [column for column in columns if not columns_in(self.header, (column,))]:
            names = " and ".join(missing) if len(missing) == 2 else ", ".join(missing)
            raise self.refusal(f"no header row has the columns {names}", missing)

    def refusal(self, cause: str, missing: Sequence[str]) -> SiteError:
        """Make the error for missing columns, unless the trouble is that there is no header."""
        is_data = any(map(is_bare_number, self.as_written))
        if is_data and len(columns_in(self.header, tuple(COLUMNS))) < 2:
            cause = "there is no header row, as this one holds data; add one that names the columns"
            return SiteError(self.sheet.place, cause, self.line)
        return SiteError(self.sheet.place, f"{cause}. {self.advice(missing)}", self.line)

    def advice(self, missing: Sequence[str]) -> str:
        """List the headings, and say how to supply the missing columns."""
        seen = few([quoted(text) for text in self.as_written if text], 12)
        hints = filter(None, (_hint(c, text) for c in missing for text in self.unread().values()))
        options = " ".join(f"--column {column}=HEADING" for column in missing)
        advice = next(hints, f"Say which is meant, with {options}")
        return f"The headings are {seen}. {advice}" if seen else "There are no headings"

    def refuse_misspellings(self, columns: Iterable[str]) -> None:
        """Refuse a heading that nearly spells one of these columns, if that one is missing."""
        absent = {key(name): name for name in columns if name not in self.headings}
        for text in self.unread().values():
            if close := difflib.get_close_matches(key(text), absent, 1, 0.84):
                name = absent[close[0]]
                cause = f"is this meant to be {name}{_MEANINGS.get(name, '')}? "
                cause += f"If so, pass --column {shlex.quote(f'{name}={text}')}; if not, rename it"
                if name == "channels":
                    cause += ". Head a channel number 'frequency', and add a column 'channels'"
                raise SiteError(self.sheet.place, cause, self.line, repr(text))

    def heed_titles(self) -> None:
        """Look for a unit of length in the sheet's title, and in the rows above the header."""
        above = (" ".join(texts(cells)) for number, cells in self.sheet.top if number < self.line)
        for title in (self.sheet.title, *above):
            self.reading.saw_length_in(length_unit_in(title))

    def unread(self) -> dict[int, str]:
        """Return the headings that are not read, by their positions."""
        taken = set(self._index.values())
        return {i: text for i, text in enumerate(self.as_written) if text and i not in taken}


def _hint(column: str, heading: str) -> str:
    """Say why a heading that looks like a column's will not do as it is."""
    word, *unit = re.split(r"\s*[(\[]|[ _](?=d[bB]$)", heading, maxsplit=1)
    if unit and key(word) in headings((column,)) and COLUMNS[column].measure:
        if column == "rx_dbm" and key(unit[0]) == "db":
            option = shlex.quote(f"{column}={heading}")
            return f"If {heading[:40]!r} is in dBm, head it so, or pass --column {option}"
        choices = ", ".join(unit_names(COLUMNS[column].measure))
        return f"The unit of {heading[:40]!r} is not one of {choices}; convert its values"
    if column == "rx_dbm" and {"gain", "pathgain"} & set(tokens(heading)):
        return f"{heading[:40]!r} holds gains: add each station's power, and head the sum rx_dbm"
    if column == "rx_dbm" and {"loss", "pathloss"} & set(tokens(heading)):
        return f"{heading[:40]!r} holds losses: take each from its station's power, as rx_dbm"
    if column in ("x", "y") and key(word) in _DEGREES:
        return "First convert latitude and longitude to x and y in metres or feet"
    return ""


def clean(cell: Cell) -> Cell:
    """Take stray spaces and invisible marks off a cell."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell.strip().strip(_INVISIBLE).strip())
    return cell
