"""A survey's layouts: long, with a row for each reading, or wide, with a column per station."""

import shlex
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from alloclib.scenario import Scenario
from alloclib.sites.header import columns_in, texts
from alloclib.sites.names import Names, index_by
from alloclib.sites.reading import Reading
from alloclib.sites.row import Row, unguarded
from alloclib.sites.sheets import Cell, Sheet, SiteError
from alloclib.sites.table import Table
from alloclib.sites.vocabulary import Heading, headings, key, tokens, units
from alloclib.support.files import FilePath

_LONG = ("tenant", "station", "rx_dbm")
_OF_A_LINK = ("rx_dbm", "k_db", "blocked", "los")
_PLACE = ("x", "y", "unit")
_IS_WIDE, _IS_LONG = 3, 4  # scores of a header; lower ones count the long layout's columns
_MOST_WORDS = 24  # of a heading that names a station


class Entry(NamedTuple):
    """What one row says of one link. Its columns' names end in ``suffix``."""

    row: Row
    suffix: str = ""


def looks_like_one(sheet: Sheet) -> bool:
    """Say whether a sheet that is no part of the site might be a survey."""
    found = (columns_in(cells, (*_LONG, *_PLACE)) for _, cells in sheet.top)
    return any({"station", "rx_dbm"} <= columns for columns in found) or any(
        word in tokens(sheet.title) for word in ("survey", "links", "measurements", "rssi", "rss")
    )


def quoted(sheet: Sheet) -> str:
    """Write a sheet's file as it would be typed in a terminal."""
    return shlex.quote(sheet.place.removesuffix(f", sheet {sheet.title!r}"))


class Survey:
    """Finds the entries for a floor's links."""

    def __init__(self, floor: Scenario, reading: Reading) -> None:
        self._floor, self._reading = floor, reading
        self._tenants, self._stations = Names(floor.tenant_names), Names(floor.station_names)
        self._by_words = index_by(tokens, floor.station_names)

    def entries(self, file: FilePath) -> dict[tuple[int, int], list[Entry]]:
        """Map each ``(tenant, station)`` that the file speaks of to its entries."""
        table = self._table(file)
        wide = table.score == _IS_WIDE
        stations = self._take_stations(table) if wide else []
        table.find(("tenant",) if wide else (*_LONG, *_OF_A_LINK))
        if wide or "tenant" not in table.headings:
            table.find(_PLACE)
        if not wide:
            table.require(_LONG[1:] if {"x", "y"} <= table.headings.keys() else _LONG)
            table.refuse_misspellings(_OF_A_LINK[:3])
        if "x" in table.headings:
            table.heed_titles()
        rows, found = table.rows(len(_LONG)), defaultdict(list)
        if not rows:
            raise SiteError(table.sheet.place, "there are no measurements below the header")
        for row, tenant in self._with_tenants(table, rows, wide):
            for station in stations:
                found[tenant, station].append(Entry(row, f" of {station}"))
            if not wide and (named := self._named(row, "station", self._stations)) is not None:
                found[tenant, named].append(Entry(row))
        if not found:
            names = f"{self._floor.tenant_names[0]!r} and {self._floor.station_names[0]!r}"
            cause = f"no row matches a tenant and a station of the site, such as {names}"
            raise SiteError(table.sheet.place, cause)
        table.used("survey")
        return found

    def _score(self, cells: list[Cell]) -> int:
        found = columns_in(cells, (*_LONG, "x", "y"))
        located = "tenant" in found or {"x", "y"} <= found
        if located and {"station", "rx_dbm"} <= found:
            return _IS_LONG
        if located and any(map(self._station_in, texts(cells))):
            return _IS_WIDE
        return min(located + len(found & set(_LONG[1:])), 2)

    def _table(self, file: FilePath) -> Table:
        sheets = self._reading.sheets(file, self._score)
        sheets = [s for s in sheets if not s.title or s in self._reading.unused]
        tables = [Table(sheet, self._score, self._reading) for sheet in sheets]
        if not tables:
            raise SiteError(file, "no sheet holds a survey")
        best = max(tables, key=lambda table: table.score)
        rivals = [table.sheet.title for table in tables if table.score == best.score]
        if len(rivals) > 1 and best.score >= _IS_WIDE:
            raise SiteError(file, f"the sheets {rivals} all hold a survey; merge them or keep one")
        if best.score < _IS_WIDE:
            self._refuse_if_wide(best)
        self._reading.unused |= dict.fromkeys(sheets, "")  # so as not to advise --links again
        return best

    def _refuse_if_wide(self, table: Table) -> None:
        """Say what a table lacks, unless it is nearer to the long layout."""
        place, example = table.sheet.place, self._floor.station_names[0]
        for line, cells in table.sheet.top:
            if self._score(["tenant", *cells]) == _IS_WIDE and not columns_in(table.header, _LONG):
                raise SiteError(place, "head the column of the tenants' names 'tenant'", line)
        if any(self._tenants.find(text) is not None for text in table.header):
            cause = "the columns are tenants; transpose the table, to a column for each station"
            raise SiteError(place, cause, table.line)
        if not columns_in(table.header, _LONG[1:]):
            raise SiteError(
                place,
                f"no header row has the columns {', '.join(_LONG)}, nor a tenant (or x and y) and "
                f"a column for a station of the site, such as {example!r} or '{example} (dBm)'",
                table.line,
            )

    def _station_in(self, text: str) -> list[tuple[int, Heading]]:
        """List the ways to read a heading as a station's name and what is measured of it."""
        power = Heading("rx_dbm", "rx")
        if (station := self._stations.find(unguarded(text))) is not None:
            return [(station, power)]
        words, found = tokens(text), []
        for start, stop in (
            combinations(range(len(words) + 1), 2) if len(words) < _MOST_WORDS else ()
        ):
            for station in self._by_words.get(words[start:stop], ()):
                rest = "".join(w for w in words[:start] + words[stop:] if w not in ("of", "from"))
                bare = not rest or rest in units("power")
                if heading := headings(_OF_A_LINK).get(f"rx{rest}" if bare else rest):
                    found.append((station, heading))
        return found

    def _take_stations(self, table: Table) -> list[int]:
        """Take a wide table's columns for stations, and return the stations."""
        columns = defaultdict[str, dict[int, Heading]](dict)
        located = ("tenant",) if columns_in(table.header, ("tenant",)) else ("x", "y")
        present, others = set(), []
        for i, text in enumerate(table.header):
            ways = [] if columns_in([text], located) else self._station_in(text)
            if len(ways) > 1:
                both = " or ".join(repr(self._floor.station_names[s]) for s, _ in ways[:2])
                cause = f"this could be {both}; head it with the station's exact name"
                raise SiteError(table.sheet.place, cause, table.line, repr(text))
            for station, heading in ways:
                columns[f"{heading.column} of {station}"][i] = heading
                present.add(station)
            if not ways and text and not columns_in([text], ("tenant", *_PLACE)):
                others.append(text)
        for column, candidates in columns.items():
            table.take(column, candidates)
        for text in others if len(present) < self._floor.stations else ():
            if near := self._stations.near_missing(_stem(text), present):
                cause = f"the site has no such station; is it {near!r}? Correct it, or remove it"
                raise SiteError(table.sheet.place, cause, table.line, repr(text))
        return sorted(present)

    def _with_tenants(self, table: Table, rows: list[Row], wide: bool) -> Iterator[tuple[Row, int]]:
        """Pair rows with their tenants: by name, or else by place."""
        at = defaultdict(list)
        for tenant, (x, y) in enumerate(self._floor.tenant_xy.tolist()):
            at[round(x, 6), round(y, 6)].append(tenant)
        placed, present, lost = False, set(), []
        for row in rows:
            name = row.name("tenant", required=False)
            found = self._find(name, self._tenants)
            if found is None and row.text("x") and row.text("y"):
                here, placed = at[round(row.number("x"), 6), round(row.number("y"), 6)], True
                if len(here) > 1:
                    both = " and ".join(self._floor.tenant_names[t] for t in here[:2])
                    raise row.error("x", f"{both} are both here; name the tenant in a column")
                found = here[0] if here else None
            if found is not None:
                present.add(found)
                yield row, found
            elif "x" in row.cells and not name:
                self._reading.note(
                    "Survey rows at no tenant's place were passed over: {}.", f"line {row.line}"
                )
            elif wide:
                lost.append(row)
            else:
                self._named(row, "tenant", self._tenants)
        for name, row in {row.name("tenant"): row for row in reversed(lost)}.items():
            self._refuse_near(row, "tenant", self._tenants.near_missing(name, present))
        for row in lost:
            self._pass_over("tenant", row.name("tenant"))
        if not placed:
            table.drop(*_PLACE)

    def _find(self, name: str, names: Names) -> int | None:
        found = names.find(name)
        if found is not None and names.names[found].casefold() != name.casefold():
            self._reading.note("Read {}.", f"{name!r} as {names.names[found]!r}")
        return found

    def _named(self, row: Row, column: str, names: Names) -> int | None:
        """Find the tenant or station of a long table's row, or note that the site has none such."""
        name = row.name(column)
        if (found := self._find(name, names)) is None:
            self._refuse_near(row, column, names.near(name))
            self._pass_over(column, name)
        return found

    def _refuse_near(self, row: Row, column: str, near: str | None) -> None:
        if near is not None:
            cause = f"the site has no {column} named {row.name(column)!r}; is it {near!r}?"
            other = (
                "remove its rows, or add it to the site with any place and power, and 0 channels"
                if column == "station"
                else "remove its rows"
            )
            raise row.error(column, f"{cause} Correct it, or if it is another {column}, {other}")

    def _pass_over(self, kind: str, name: str) -> None:
        self._reading.note(
            f"Not a {kind} of the site, so its survey rows were passed over: {{}}.", repr(name)
        )


def _stem(heading: str) -> str:
    """Take the words for a power off a heading, which leaves what may be a station's name."""
    words = heading.replace("_", " ").replace("(", " (").replace("[", " [").split()
    power = headings(("rx_dbm",)).keys() | units("power").keys()
    return " ".join(word for word in words if key(word) not in power) or heading
