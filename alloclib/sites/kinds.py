"""Which of a site file's rows are stations, tenants, obstacles and settings."""

from alloclib.sites import surveys
from alloclib.sites.header import columns_in
from alloclib.sites.reading import Reading
from alloclib.sites.row import Row
from alloclib.sites.sheets import Cell, SiteError
from alloclib.sites.table import Table
from alloclib.sites.vocabulary import key, kind_of
from alloclib.support.files import FilePath

COLUMNS = (
    "kind", "name", "x", "y", "z", "power_dbm", "channels", "frequency", "min_mbps", "max_mbps",
    "x2", "y2", "value", "unit",
)  # fmt: skip
LIMITS = {"station": 500, "tenant": 500, "obstacle": 1000, "setting": 100}

_BASICS = COLUMNS[:4]
_INCIDENTAL = {"unit", "frequency"}  # headings that a sheet may have for other reasons
_SETTINGS, _PLACES, _ALL_BASICS = 3, 4, 6  # scores of a header
_OWN_COLUMNS = {
    "station": ("power_dbm", "channels"),
    "tenant": ("min_mbps", "max_mbps"),
    "obstacle": ("x2", "y2"),
    "setting": (),
}
_KINDS_COLUMNS = sum(_OWN_COLUMNS.values(), start=tuple[str, ...]())


def rows_by_kind(path: FilePath, reading: Reading) -> dict[str, list[Row]]:
    """Sort the rows of a file, or of a workbook's sheets, by kind.

    A sheet with no ``kind`` column holds the kind that its title names, or else the one that its
    columns show. It gives way to a sheet that says more plainly that it holds that kind.
    """
    tables = [Table(sheet, _score, reading) for sheet in reading.sheets(path, _score)]
    if not tables:
        raise SiteError(path, "the workbook has no sheet of cells")
    groups: dict[str, list[Row]] = {kind: [] for kind in LIMITS}
    source: dict[str, tuple[int, Table]] = {}
    found = [held for table in tables if (held := _contents(table))]
    for doubt, table, rows in sorted(found, key=lambda held: held[0]):
        for kind in rows:
            first, other = source.setdefault(kind, (doubt, table))
            if other is table or (kind == "obstacle" and doubt):
                continue
            if first == doubt:
                both = f"{other.sheet.title!r} and {table.sheet.title!r}"
                raise SiteError(
                    path, f"the sheets {both} both hold {kind}s; merge them or keep one"
                )
            reading.unused[table.sheet] = f"The {kind}s are those of {other.sheet.title!r}."
            break
        else:
            table.refuse_misspellings(c for c in COLUMNS if c not in _INCIDENTAL)
            table.heed_titles()
            table.used("site")
            for kind in rows:
                groups[kind] += rows[kind]
    if not found:
        nearest = max(tables, key=lambda table: table.score)
        nearest.require(_BASICS[1:] if kind_of(nearest.sheet.title) else _BASICS)
    for kind, of_kind in groups.items():
        _check(path, kind, of_kind)
    return groups


def _score(cells: list[Cell]) -> int:
    """Count a row's basic headings. A sheet of settings has a name and a value."""
    found = columns_in(cells, COLUMNS)
    if {"x", "y"} <= found:
        return 2 + len(found & set(_BASICS))
    if found - _INCIDENTAL == {"name", "value"}:
        return _SETTINGS
    return min(len(found & set(_BASICS)), 2)


def _contents(table: Table) -> tuple[int, Table, dict[str, list[Row]]] | None:
    """Return a sheet's rows by kind, after a rank for how their kind is known: 0 is plainest."""
    sheet, unused = table.sheet, table.reading.unused
    titled, found = kind_of(sheet.title), columns_in(table.header, COLUMNS)
    shown = [kind for kind, own in _OWN_COLUMNS.items() if found & set(own)]
    kind = titled or (shown[0] if len(shown) == 1 and sheet.title else "")
    headed_kind = "kind" in map(key, table.header)
    ours = kind or (headed_kind and table.score == _ALL_BASICS)
    if sheet in unused and not ours and surveys.looks_like_one(sheet):
        unused[sheet] = f"To use a survey in it, pass --links {surveys.quoted(sheet)}."
        return None
    if table.score < (_SETTINGS if titled == "setting" else _PLACES) or not (
        kind or "kind" in found
    ):
        if sheet in unused and titled:
            needs = "name and value" if titled == "setting" else "x and y"
            unused[sheet] = f"No row there has the headings {needs}."
        return None
    table.find(COLUMNS, "" if headed_kind else kind)
    rows = table.rows(len(_BASICS))
    by_kind: dict[str, list[Row]] = {}
    if not sheet.title or any(kind_of(row.text("kind")) for row in rows):
        table.require(_BASICS)
        for row in rows:
            by_kind.setdefault(_kind(row), []).append(row)
        return 0, table, by_kind
    if kind == "obstacle" and not titled:  # its rectangles might as well be rooms
        unused[sheet] = "If it holds obstacles, name it Obstacles."
        return None
    if not kind and table.score == _ALL_BASICS and len(shown) > 1:
        list(map(_kind, rows))  # plainly the site, so say what is wrong with its kinds
    table.drop("kind")
    return (1 if titled else 2, table, {kind: rows}) if kind and rows else None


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
