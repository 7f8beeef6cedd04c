"""From a file's bytes to rows of cells: encodings, separators and workbooks."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count, islice, takewhile
from pathlib import Path
from typing import Any, TypeAlias

from alloclib.sites.cells import Block, Cell, Line, blocks_in, filled
from alloclib.sites.vocabulary import UNCLEAR_UNITS, UNITS, key, units

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 500_000
MAX_CELLS = 20_000_000
HEADER_WITHIN = 50  # rows

Score: TypeAlias = Callable[[list[Cell]], int]

_LINE_END = r"\r\n|\r|\n"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Read as Windows-1252, other code pages give runs of accented letters, or symbols inside words.
_GARBLED = re.compile(r"[^\x00-\x7f\xa0]{3}|[^\W\d_][‚ƒ„†‡ˆ‰˜¤¦¨¬¯³¸¹¼½¾Ÿ][^\W\d_]|Ã[\x80-\xbf]")


class SiteError(ValueError):
    """A site or links file that cannot be read. The message gives the place and the cause."""

    def __init__(self, path: object, cause: str = "", line: int = 0, column: str = "") -> None:
        place = f"{path}{f', line {line}' if line else ''}{f', column {column}' if column else ''}"
        super().__init__(f"{place}: {cause}" if cause else place)


@dataclass(eq=False)
class Sheet:
    """A delimited file, or one sheet of a workbook.

    Attributes:
        path: The file.
        title: The sheet's name; empty for a delimited file.
        separator: Empty for a workbook.
        top: The numbered rows among which the header must be.
        rest: The rows below those, not yet read.
        merged: The merged cells that start in the ``top`` rows.
    """

    path: Path
    title: str
    separator: str
    top: list[Line]
    rest: Iterator[Line]
    merged: Sequence[Block] = ()

    @property
    def place(self) -> str:
        """The file and the sheet, for messages."""
        return f"{self.path}, sheet {self.title!r}" if self.title else str(self.path)

    @cached_property
    def lines(self) -> list[Line]:
        """All the numbered rows."""
        return [*self.top, *self.rest]

    def once_each(self, number: int, cells: list[Cell]) -> list[Cell]:
        """Return one of the top rows, with each merged cell in its first column alone."""
        covered = {i for block in self.merged if number in block.rows for i in block.columns[1:]}
        return ["" if i in covered else cell for i, cell in enumerate(cells)]

    def is_merged_with_next(self, number: int) -> bool:
        """Say whether a merged cell reaches from one of the top rows into the next."""
        return any(number in block.rows[:-1] for block in self.merged)


def read_sheets(path: Path, score: Score, encoding: str | None) -> list[Sheet]:
    """Return a file's sheets. ``score`` says how like a header a row is, to pick the separator."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise SiteError(path, error.strerror or str(error)) from None
    if len(data) > MAX_BYTES:
        raise SiteError(path, f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SiteError(path, "this is an .xls or password-protected workbook; save it as .xlsx")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(path, data)
    text = _decode(path, data, encoding)
    top = re.split(_LINE_END, text, maxsplit=HEADER_WITHIN)[:HEADER_WITHIN]
    scores = {s: [score([*line[:100_000].split(s)]) for line in top] for s in ",;\t|"}
    separator = max(scores, key=lambda s: max(scores[s]))
    best = max(scores[separator])
    if not best and any(score([*line[:100_000].split()]) > 2 for line in top):
        cause = "the separator is a space; save the file with commas, semicolons or tabs"
        raise SiteError(path, cause)
    lines = _limited(path, _delimited(path, text, separator, titles=scores[separator].index(best)))
    return [Sheet(path, "", separator, list(islice(lines, HEADER_WITHIN)), lines)]


def _limited(path: Path, lines: Iterable[Line]) -> Iterator[Line]:
    for number, cells in lines:
        if number > MAX_ROWS:
            raise SiteError(path, f"more rows than the limit of {MAX_ROWS:,}", number)
        yield number, cells


def _decode(path: Path, data: bytes, encoding: str | None) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not (marked or encoding) and data[:200].count(0) > len(data[:200]) / 4:
        marked = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    advice = "save the file as CSV UTF-8, or give its encoding (--encoding)"
    for name in [marked or encoding] if marked or encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(str(name))
        except LookupError:
            raise ValueError(f"unknown encoding {name!r}; try utf-8, cp1250 or shift_jis") from None
        except UnicodeError as error:
            line = data[: getattr(error, "start", 0)].count(b"\n") + 1
            continue
        if "\0" in text:
            raise SiteError(path, "this is not a text file or an .xlsx workbook")
        if name == "cp1252" and not encoding and (odd := _GARBLED.search(text)):
            line = text.count("\n", 0, odd.start()) + 1
            raise SiteError(path, f"{odd[0]!r} is probably not Windows-1252; {advice}", line)
        return text.removesuffix("\x1a")
    raise SiteError(
        path, f"the text is not {marked or encoding or 'UTF-8 or Windows-1252'}; {advice}", line
    )


def _delimited(path: Path, text: str, separator: str, titles: int) -> Iterator[Line]:
    """Split text into cells. Its first lines are ``titles``, which may be quoted in any way."""
    s = re.escape(separator)
    # Spaces after a closing quote are harmless. Any other slip in quoting could swallow rows.
    text = re.sub(rf'(?<![^{s}\r\n])( *"(?:[^"]|"")*+") *', r"\1", text) if '" ' in text else text
    start = 1
    while True:
        skipped = start - 1
        stream = islice(io.StringIO(text, newline=""), skipped, None)
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                yield start, list(cells)
                start = skipped + reader.line_num + 1
            return
        except csv.Error as error:
            if start > titles:
                cause = f"a quotation mark is out of place ({error})"
                raise SiteError(path, cause, start) from None
            yield start, [re.split(_LINE_END, text, maxsplit=start)[start - 1]]
            start += 1


def _workbook(path: Path, data: bytes) -> list[Sheet]:
    import openpyxl

    def rows(title: str) -> Iterator[Line]:
        """Read a sheet, as far to the right as its top rows hold anything."""
        both, width, budget = [book[title] for book in books], 0, MAX_CELLS
        for sheet in both:
            sheet.reset_dimensions()  # some programs write them wrong
        stream = zip(*(sheet.iter_rows() for sheet in both), strict=True)
        for number in count(1):
            with _unpacking(path):
                if (row := next(stream, None)) is None:
                    return
            top = number <= HEADER_WITHIN
            cells = list(islice(map(_cell, *row), None if top else width))
            while cells and cells[-1] == "":
                cells.pop()
            width, budget = max(width, len(cells)), budget - min(len(row[0]), width)
            if budget < 0:
                raise SiteError(path, f"more cells than the limit of {MAX_CELLS:,}", number)
            yield number, cells

    with _unpacking(path), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise SiteError(path, f"the workbook unpacks to more than the limit of {limit} MB")
        books = [
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
            for data_only in (True, False)
        ]
        # openpyxl has no public name for a sheet's file.
        merged = {s.title: blocks_in(archive.read(s._worksheet_path)) for s in books[0].worksheets}  # type: ignore[attr-defined]
    sheets = []
    for title, blocks in merged.items():
        lines = _limited(path, filled(rows(title), blocks) if blocks else rows(title))
        top = list(islice(lines, HEADER_WITHIN))
        high = [block for block in blocks if block.rows.start <= HEADER_WITHIN]
        sheets.append(Sheet(path, title, "", top, lines, high))
    return sheets


@contextmanager
def _unpacking(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            yield
    except SiteError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise SiteError(path, f"this is not a readable .xlsx workbook ({error})") from None


def _cell(stored: Any, written: Any) -> Cell:
    if stored.value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return str(written.value) if written.data_type == "f" and stored.data_type == "n" else ""
    if type(stored.value) not in (int, float):
        return str(stored.value)
    unit = _shown_unit(stored.number_format)
    if not unit:
        return float(stored.value)
    number = repr(float(stored.value)).removesuffix(".0")
    if re.search(r"\.\d{3}$", number):  # which would look like thousands
        number += "0"
    return f"{number} {unit}"


@lru_cache(maxsize=256)
def _shown_unit(number_format: str) -> str:
    """Return the unit that a format such as ``0.0 "ft"`` shows after its number, or ""."""
    pieces = re.findall(r'"[^"]*"|[\\_*].|\[[^]]*\]|General|.', number_format, re.IGNORECASE)
    text = ""
    for piece in takewhile(lambda piece: piece != ";", pieces):
        if piece.casefold() in ("general", "0", "#", "?"):
            text = ""
        elif piece[0] not in "_*[":  # those are padding, colours and conditions
            text += piece[1:] if piece[0] == "\\" else piece.strip('"')
    known = key(text) in UNCLEAR_UNITS or any(key(text) in units(measure) for measure in UNITS)
    return text.strip() if known or text.strip() in ("'", '"') else ""
