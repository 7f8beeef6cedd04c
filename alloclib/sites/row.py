"""From a row's cells to typed values: names, and quantities with their units."""

import math
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

from alloclib.sites.cells import Cell
from alloclib.sites.header import Header
from alloclib.sites.sheets import SiteError
from alloclib.sites.vocabulary import (
    COLUMNS,
    NO_VALUE,
    QUANTITY,
    converter,
    frequency_label,
    key,
    plain,
    quantity,
    unit_names,
    units,
)
from alloclib.support.words import shortened

MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GUARDED = ("=", "+", "-", "@", "'")  # a spreadsheet would run, or strip, text that starts so
_MAX_NAME = 200


class NotInRange(SiteError):
    """A cell that is no number, or an impossible one. Its ``text`` may be a marker."""

    def __init__(self, error: SiteError, text: str = "") -> None:
        super().__init__(error)
        self.text = text


@dataclass(frozen=True)
class Row:
    """One row of a table, by column. ``cut`` names the columns that its line stopped short of."""

    table: Header
    line: int
    cells: dict[str, Cell]
    cut: Collection[str] = ()

    def error(self, column: str, cause: str) -> SiteError:
        """Make an error that points at a cell."""
        return SiteError(self.table.sheet.place, cause, self.line, self.table.written(column))

    def written(self, column: str) -> str:
        """Return a cell as it is written; empty if the column is missing."""
        cell = self.cells.get(column, "")
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def text(self, column: str) -> str:
        """Return a cell as text; empty if it says that there is no value."""
        text = self.written(column)
        return "" if plain(text).casefold() in NO_VALUE else text

    def name(self, column: str, required: bool = True) -> str:
        """Return a cell as a name, without the apostrophe that guards it from spreadsheets."""
        name = self.written(column)
        if required and not name:
            self._require(column)
            raise self.error(column, "the name is missing")
        if len(name) > _MAX_NAME:
            raise self.error(column, f"the name is longer than {_MAX_NAME} characters")
        if not name.isprintable() and any(unicodedata.category(c) == "Cc" for c in name):
            raise self.error(column, f"{name!r} holds a line break or a control character")
        return unguarded(name)

    def mention(self) -> str:
        """Say in a few words which row of a site this is."""
        return shortened(unguarded(self.written("name"))) or f"line {self.line}"

    def number(
        self, column: str, low: float = -math.inf, high: float = math.inf, measure: str = ""
    ) -> float:
        """Return a cell as a finite number within limits, in the library's unit for its column.

        ``measure`` says what it measures, such as "length", if its column does not.
        """
        self._require(column)
        cell, written = self.cells[column], self.written(column)
        if not self.text(column):
            cause = f"{written!r}: a number is missing" if written else "a number is missing"
            raise self.error(column, cause)
        if written.startswith("="):
            cause = (
                f"{written[:40]!r} was never calculated; open and save the file in a spreadsheet"
            )
            raise self.error(column, cause)
        match = QUANTITY.fullmatch(plain(written))
        measure, given = self._unit(column, match[2], measure) if match else ("", "")
        if not match or (match[2] and not measure):
            raise NotInRange(self.error(column, f"{written[:40]!r} is not a plain number"), written)
        convert, digits = converter(measure, given) if measure else float, match[1]
        if isinstance(cell, str):
            mark = MAYBE_THOUSANDS.fullmatch(digits)
            if mark and self.table.decimal_marks != {mark[1]}:
                whole = digits.replace(mark[1], "")
                if low <= convert(float(whole)) <= high:
                    advice = f"write {whole} if it is thousands, or {digits}0 if it is a decimal"
                    raise self.error(column, f"{cell!r} is ambiguous: {advice}")
            cell = float(digits.replace(",", "."))
        number = convert(cell)
        if not (math.isfinite(number) and low <= number <= high):
            own = next(iter(units(measure).values()), "")
            cause = f"{cell:g} {given} is outside the allowed {low:g} to {high:g} {own}"
            raise NotInRange(self.error(column, " ".join(cause.split())), written)
        return number

    def quantity(self, column: str) -> tuple[float, str]:
        """Return a cell's number and unit, as written, with no checks. NaN means no number."""
        number, unit = quantity(self.text(column))
        if math.isnan(number):
            return number, ""
        heading = self.table.headings[column]
        known = units(COLUMNS[heading.column].measure) | {"": heading.unit}
        return (number, known[unit]) if unit in known else (math.nan, "")

    def metres(self, column: str) -> float:
        """Return a length that is only compared, so is not worth a refusal. NaN means none."""
        number, unit = self.quantity(column)
        unit = unit or units("length").get(key(self.text("unit"))) or self.quantity("x")[1]
        return converter("length", unit or "m")(number)

    def frequency(self) -> str:
        """Return the label of a row's frequency. Among decimal commas, 868,100 is 868.1."""
        text, marks = self.text("frequency"), self.table.decimal_marks
        has_decimal_commas = "," in marks or (self.table.sheet.separator == ";" and not marks)
        if has_decimal_commas and MAYBE_THOUSANDS.fullmatch(text):
            text = text.replace(",", ".")
        return frequency_label(text, self.table.headings["frequency"].unit) if text else ""

    def _require(self, column: str) -> None:
        if column not in self.cells:
            why = "; an obstacle needs its opposite corner" if column in ("x2", "y2") else ""
            raise self.error(column, f"there is no such column{why}. {self.table.advice([column])}")

    def _unit(self, column: str, in_cell: str | None, default: str) -> tuple[str, str]:
        """Find a cell's measure and unit, from the cell, or else its heading or its row."""
        heading = self.table.headings[column]
        _, measure, bare = COLUMNS[heading.column]
        if default:
            measure, bare = default, unit_names(default)[0]
        if not measure:
            return "", ""
        known, unit = units(measure), heading.unit
        # A unit column is for lengths, except in a table of settings alone.
        applies = measure == "length" or "x" not in self.table.headings and bool(default)
        in_row = self.text("unit") if applies and "unit" in self.table.headings else ""
        for place, text in (("unit", in_row), (column, in_cell)):
            if text and key(text) not in known:
                choices = ", ".join(unit_names(measure))
                raise self.error(place, f"the unit {text[:20]!r} is not one of {choices}")
        if in_cell:
            unit = known[key(in_cell)]
        elif in_row:
            if unit and unit != known[key(in_row)]:
                raise self.error(column, f"the heading says {unit}, but the row says {in_row}")
            unit = known[key(in_row)]
        if not (unit or bare):
            forms = (f"'{heading.word} ({u})'" for u in unit_names(measure))
            raise self.error(column, f"the unit is not given; head it {' or '.join(forms)}")
        if not default or unit:
            self._tell_unit(column, measure, unit)
        return measure, unit or bare

    def _tell_unit(self, column: str, measure: str, unit: str) -> None:
        reading, heading = self.table.reading, self.table.written(column)
        own = unit_names(measure)[0]
        if unit and unit != own:
            reading.note(f"Values in {unit} were converted to {own}: {{}}.", heading)
        if measure != "length":
            return
        if unit:
            reading.saw_length_in(unit)
        elif self.written(column).strip("0.,"):  # zero is the same in any unit
            reading.saw_bare_length(heading, partial(self.error, column))
        reading.refuse_unclear_lengths()


def guarded(name: str) -> str:
    """Write a name so that a spreadsheet shows it as text, and ``unguarded`` gets it back."""
    return f"'{name}" if name.startswith(_GUARDED) else name


def unguarded(name: str) -> str:
    """Take off the apostrophe that ``guarded`` puts on."""
    return name[1:] if name[:1] == "'" and name[1:].startswith(_GUARDED) else name
