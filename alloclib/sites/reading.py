"""One reading of a site's files: their sheets, and the notes on what was done with them."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

from alloclib.files import FilePath
from alloclib.notes import few
from alloclib.sites.sheets import Score, Sheet, read_sheets
from alloclib.sites.vocabulary import length_unit_in, units

if TYPE_CHECKING:
    from alloclib.sites.row import Row


class Reading:
    """Opens each file once, and collects the notes.

    Attributes:
        unused: For each sheet that holds something and has not been read, the reason or advice.
    """

    def __init__(self, encoding: str | None) -> None:
        self.unused: dict[Sheet, str] = {}
        self._encoding = encoding
        self._workbooks: dict[Path, list[Sheet]] = {}
        self._items: dict[str, dict[str, None]] = defaultdict(dict)
        self._bare_length: tuple[Row, str] | None = None
        self._other_length = ""

    def sheets(self, file: FilePath, score: Score) -> list[Sheet]:
        """Return a file's sheets. One workbook may hold both the site and the survey."""
        path = Path(file)
        if path.resolve() in self._workbooks:
            return self._workbooks[path.resolve()]
        sheets = read_sheets(path, score, self._encoding)
        if any(sheet.title for sheet in sheets):
            self._workbooks[path.resolve()] = sheets
            self.unused |= {s: "" for s in sheets if any(cells for _, cells in s.top)}
        return sheets

    def note(self, sentence: str, item: str = "") -> None:
        """Add a sentence once. The items of all its calls are listed in place of its ``{}``."""
        self._items[sentence][item] = None

    def saw_unit(self, row: "Row", column: str, measure: str, unit: str) -> None:
        """Note a conversion. Refuse lengths with no unit where others are not in metres."""
        own = next(iter(units(measure).values()))
        if unit and unit != own:
            self.note(f"Values in {unit} were converted to {own}: {{}}.", row.table.written(column))
        if measure != "length":
            return
        if not unit and not self._bare_length and row.written(column).strip("0.,"):
            self._bare_length = row, column
        if unit not in ("", own):
            self._other_length = unit
        if self._bare_length and (other := self._other_length):
            row, column = self._bare_length
            name = row.table.written(column)
            advice = f"head this column '{name} (m)' or '{name} ({other})'"
            raise row.error(
                column, f"this length has no unit, and the files also speak of {other}; {advice}"
            )

    def saw_title(self, title: str) -> None:
        """Take a unit that a title names as a sign that bare lengths may not be in metres."""
        if (unit := length_unit_in(title)) not in ("", "m"):
            self._other_length = unit

    def notes(self) -> tuple[str, ...]:
        """Write the notes out."""
        for sheet, why in self.unused.items():
            self.note(f"Sheets passed over: {{}}. {why}".strip(), repr(sheet.title))
        return tuple(text.replace("{}", few(items, 8), 1) for text, items in self._items.items())
