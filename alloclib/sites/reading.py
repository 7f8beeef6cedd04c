"""One reading of a site's files: their sheets, and the notes on what was done with them."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from alloclib.sites.choices import Choices
from alloclib.sites.sheets import Score, Sheet, SiteError, read_sheets
from alloclib.support.files import FilePath, as_path
from alloclib.support.words import few


class Reading:
    """Opens each file once, and collects the notes.

    Attributes:
        choices: What the user says of the files' columns and rows.
        unused: For each sheet that holds something and has not been read, the reason or advice.
        site_cells: What the site has under each of its headings, for advice on the survey.
    """

    def __init__(self, encoding: str | None, choices: Choices) -> None:
        self.choices = choices
        self.unused: dict[Sheet, str] = {}
        self.site_cells: dict[str, list[str]] = defaultdict(list)
        self._encoding = encoding
        self._workbooks: dict[Path, list[Sheet]] = {}
        self._warnings: dict[str, dict[str, None]] = defaultdict(dict)
        self._items: dict[str, dict[str, None]] = defaultdict(dict)
        self._bare_length: tuple[str, Callable[[str], SiteError]] | None = None
        self._other_length = ""

    def sheets(self, file: FilePath, score: Score) -> list[Sheet]:
        """Return a file's sheets. One workbook may hold both the site and the survey."""
        path = as_path(file)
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

    def warn(self, sentence: str, item: str = "") -> None:
        """Do as ``note``, for something that may well change the answer. These come first."""
        self._warnings[sentence][item] = None

    def saw_length_in(self, unit: str) -> None:
        """Take a unit, of a length or in a title, as a sign of what bare lengths may be in."""
        if unit not in ("", "m"):
            self._other_length = unit

    def saw_bare_length(self, heading: str, error: Callable[[str], SiteError]) -> None:
        """Remember the first length with no unit, and how to point at it."""
        self._bare_length = self._bare_length or (heading, error)

    def refuse_unclear_lengths(self) -> None:
        """Refuse lengths with no unit where others are not in metres."""
        if self._bare_length and (other := self._other_length):
            heading, error = self._bare_length
            raise error(
                f"this length has no unit, and the files also speak of {other}; "
                f"head this column '{heading} (m)' or '{heading} ({other})'"
            )

    def notes(self) -> tuple[str, ...]:
        """Write the notes out."""
        for sheet, why in self.unused.items():
            self.note(f"Sheets passed over: {{}}. {why}".strip(), repr(sheet.title))
        notes = self._warnings | self._items
        return tuple(text.replace("{}", few(items, 8), 1) for text, items in notes.items())
