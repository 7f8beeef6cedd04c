"""Which of a site file's rows are stations, tenants, obstacles and settings."""

import math
import shlex
from typing import NamedTuple

from alloclib.sites import surveys
from alloclib.sites.cells import Cell
from alloclib.sites.header import columns_in
from alloclib.sites.reading import Reading
from alloclib.sites.row import Row
from alloclib.sites.sheets import SiteError
from alloclib.sites.table import Table, tables
from alloclib.sites.vocabulary import key, kind_of
from alloclib.support.files import FilePath

COLUMNS = (
    "kind", "name", "x", "y", "z", "power_dbm", "channels", "frequency", "min_mbps", "max_mbps",
    "x2", "y2", "value", "unit",
)  # fmt: skip
LIMITS = {"station": 500, "tenant": 500, "obstacle": 1000, "setting": 100}

_BASICS = COLUMNS[:4]
_READ = (*COLUMNS, "storey", "building")
_INCIDENTAL = {"unit", "frequency"}  # headings that a sheet may have for other reasons
_BY_COLUMN, _BY_TITLE, _BY_LOOKS = range(3)  # how the kind of a sheet's rows is known
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")
_SETTINGS, _PLACES, _ALL_BASICS = 3, 4, 6  # scores of a header
_OWN_COLUMNS = {
    "station": ("power_dbm", "channels"),
    "tenant": ("min_mbps", "max_mbps"),
    "obstacle": ("x2", "y2"),
    "setting": (),
}
_KINDS_COLUMNS = sum(_OWN_COLUMNS.values(), start=tuple[str, ...]())


class Holding(NamedTuple):
    """A sheet's rows by kind, and how doubtful their kind is: one of the three ranks above."""

    doubt: int
    table: Table
    rows: dict[str, list[Row]]


def rows_by_kind(path: FilePath, reading: Reading) -> dict[str, list[Row]]:
    """Sort the rows of a file, or of a workbook's sheets, by kind.

    A sheet with no ``kind`` column holds the kind that its title names, or else the one that its
    columns show. It gives way to a sheet that says more plainly that it holds that kind.
    """
    sheets = tables(path, _score, reading, _READ)
    if not sheets:
        raise SiteError(path, "the workbook has no sheet of cells")
    holdings = [held for table in sheets if _is_of_the_site(table) and (held := _holding(table))]
    if not holdings:
        nearest = max(sheets, key=lambda table: table.score)
        _refuse_too_few_columns(nearest, len(sheets))
        nearest.require(_BASICS[1:] if kind_of(nearest.sheet.title) else _BASICS)
    groups: dict[str, list[Row]] = {kind: [] for kind in LIMITS}
    source: dict[str, Holding] = {}
    for held in sorted(holdings, key=lambda held: held.doubt):
        if _gives_way(held, source):
            continue
        held.table.refuse_misspellings(c for c in COLUMNS if c not in _INCIDENTAL)
        held.table.heed_titles()
        held.table.used("site")
        for i, heading in enumerate(held.table.as_written):
            reading.site_cells[heading] += held.table.cells_under(i)
        for kind, rows in held.rows.items():
            groups[kind] += _without_sums(rows)
    for table in sheets:  # a sheet titled for a kind that is missing says best what is wrong
        titled = kind_of(table.sheet.title)
        if titled in ("station", "tenant") and not groups[titled]:
            table.require(_BASICS[1:])
    for kind, of_kind in groups.items():
        _check(path, kind, of_kind)
    return groups


def _refuse_too_few_columns(table: Table, sheets: int) -> None:
    """Refuse a list of names and places, of which no option could make a site."""
    needed = (*_BASICS, *_OWN_COLUMNS["station"], *_OWN_COLUMNS["tenant"])
    is_short = len([*filter(None, table.as_written)]) < len(needed)
    if sheets == 1 and table.score and is_short and not _kinds_shown(table):
        cause = f"no header row has the columns {', '.join(needed)}, as a site must. "
        cause += "Add the stations' powers and channels, and rows for the tenants with their rates"
        raise SiteError(table.sheet.place, cause, table.line)


def _gives_way(held: Holding, source: dict[str, Holding]) -> bool:
    """Say whether another sheet is the ``source`` of a kind that this one holds."""
    sheet = held.table.sheet
    for kind in held.rows:
        first = source.setdefault(kind, held)
        if first is held or (kind == "obstacle" and held.doubt != _BY_COLUMN):
            continue
        other = first.table.sheet.title
        if first.doubt == held.doubt:
            cause = f"the sheets {other!r} and {sheet.title!r} both hold {kind}s"
            raise SiteError(sheet.path, f"{cause}; merge them or keep one")
        held.table.reading.unused[sheet] = f"The {kind}s are those of {other!r}."
        return True
    return False


def _score(cells: list[Cell]) -> int:
    """Count a row's basic headings. A sheet of settings has a name and a value."""
    found = columns_in(cells, COLUMNS)
    if {"x", "y"} <= found:
        return 2 + len(found & set(_BASICS))
    if found - _INCIDENTAL - {"kind"} == {"name", "value"}:
        return _SETTINGS
    return min(len(found & set(_BASICS)), 2)


def _kinds_shown(table: Table) -> list[str]:
    found = columns_in(table.header, COLUMNS)
    return [kind for kind, own in _OWN_COLUMNS.items() if found & set(own)]


def _kind_of_sheet(table: Table) -> str:
    """Return the kind that a workbook's sheet names in its title, or alone has the columns of."""
    title, shown = table.sheet.title, _kinds_shown(table)
    return kind_of(title) or (shown[0] if title and len(shown) == 1 else "")


def _is_of_the_site(table: Table) -> bool:
    """Say whether a sheet has a site's headings. If it looks useful otherwise, leave advice."""
    sheet, unused = table.sheet, table.reading.unused
    kind, titled = _kind_of_sheet(table), kind_of(sheet.title)
    is_plainly_ours = kind or ("kind" in map(key, table.header) and table.score == _ALL_BASICS)
    if sheet in unused and not is_plainly_ours and surveys.looks_like_one(sheet):
        unused[sheet] = f"To use a survey in it, pass --links {shlex.quote(str(sheet.path))}."
        return False
    if table.score >= (_SETTINGS if titled == "setting" else _PLACES):
        return bool(kind or columns_in(table.header, ("kind",)))
    if sheet in unused and titled:
        needs = "name and value" if titled == "setting" else "x and y"
        unused[sheet] = f"No row there has the headings {needs}."
    return False


def _holding(table: Table) -> Holding | None:
    """Read a sheet's rows. Its column ``kind`` says what they are, or else the sheet does."""
    kind, titled = _kind_of_sheet(table), kind_of(table.sheet.title)
    table.find(("frequency", "storey", "building"), one_will_do=True)
    table.find(
        tuple(c for c in COLUMNS if c != "frequency"),
        "" if "kind" in map(key, table.header) else kind,
    )
    rows = table.rows(len(_BASICS), keep_blank=True)
    for row in table.left_out:
        if (removed := kind_of(row.text("kind")) or kind) in LIMITS:
            table.reading.warn(f"--where left out these {removed}s: {{}}.", row.mention())
    names_kinds = any(kind_of(row.text("kind")) for row in rows)
    is_mixed = not kind and table.score == _ALL_BASICS and len(_kinds_shown(table)) > 1
    if not table.sheet.title or names_kinds or is_mixed:
        table.require(("kind", "name") if titled == "setting" else _BASICS)
        by_kind: dict[str, list[Row]] = {}
        for row in rows:
            by_kind.setdefault(_kind(row), []).append(row)
        return Holding(_BY_COLUMN, table, by_kind)
    if kind == "obstacle" and not titled:  # its rectangles might as well be rooms
        table.reading.unused[table.sheet] = "If it holds obstacles, name it Obstacles."
        return None
    table.drop("kind")
    if not (kind and rows):
        return None
    return Holding(_BY_TITLE if titled else _BY_LOOKS, table, {kind: rows})


def _without_sums(rows: list[Row]) -> list[Row]:
    """Pass over a last row that is named as a total, and is one."""
    *others, last = rows
    if key(last.text("name")) in _TOTALS:
        for column in "channels", "min_mbps":
            if math.isclose(sum(r.quantity(column)[0] for r in others), last.quantity(column)[0]):
                sentence = "These rows sum the ones above, and were passed over: {}."
                last.table.reading.warn(sentence, f"{last.text('name')!r} on line {last.line}")
                return others
    return rows


def _kind(row: Row) -> str:
    word = row.written("kind")
    if not (kind := kind_of(word)):
        raise row.error("kind", f"{word[:40]!r} is not one of {', '.join(LIMITS)}")
    if word.casefold() != kind:
        row.table.reading.note("Read {}.", f"{word!r} as {kind}")
    return kind


def _check(path: FilePath, kind: str, rows: list[Row]) -> None:
    if not rows and kind in ("station", "tenant"):
        raise SiteError(path, f"there is no row of kind {kind}; a site needs at least one")
    if len(rows) > LIMITS[kind]:
        raise rows[LIMITS[kind]].error("kind", f"more {kind}s than the limit of {LIMITS[kind]}")
    named_on: dict[str, int] = {}
    for row in rows:
        for column in _KINDS_COLUMNS:
            if row.text(column) and column not in _OWN_COLUMNS[kind]:
                cause = f"{kind}s have no {column}, yet it is {row.text(column)[:40]!r}"
                advice = "Correct the kind, empty the cell, or check for a stray separator"
                raise row.error(column, f"{cause}. {advice}")
        if kind != "obstacle":
            name = row.name("name")
            if (first := named_on.setdefault(name, row.line)) != row.line:
                raise row.error(
                    "name", f"the {kind} {name} is named on lines {first} and {row.line}"
                )
