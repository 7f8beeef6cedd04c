"""Readings from different storeys, heights or bands, which must not be averaged."""

import math
import shlex
from collections.abc import Sequence
from itertools import product

from alloclib.sites.header import columns_in
from alloclib.sites.row import Row
from alloclib.sites.vocabulary import CHANNEL, comparable, frequency_label, key
from alloclib.support.spectrum import band_of, is_no_wifi_channel, may_overlap

OF_A_PLACE = ("building", "storey", "z")
OF_A_SIGNAL = ("band", "frequency")

_BANDS = ("2.4", "2,4", "5", "6")  # GHz


class Unlike:
    """Tells a survey's rows apart, by the columns in which some differ."""

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows
        columns = [column for column in (*OF_A_PLACE, *OF_A_SIGNAL) if column in rows[0].cells]
        self.columns = [c for c in columns if len({_kind(r, c) for r in rows if r.text(c)}) > 1]

    def check_link(self, rows: list[Row], name: str, frequency: str | None) -> None:
        """Refuse a link's readings if they are unlike. ``frequency`` is its station's, if known.

        A column headed Channel may be a hopping radio's, so only the site can show that it is not.
        """
        among = self.columns
        if _has_bare_channels(rows) and not _are_bands_of(rows, frequency):
            among = [column for column in among if column != "frequency"]
            if not hops(rows) and len({_kind(row, "frequency") for row in rows}) > 1:
                option = shlex.quote(f"frequency={rows[0].table.written('frequency')}")
                rows[0].table.reading.warn(
                    "Readings on different channels were averaged, as for a radio that hops: {}. "
                    f"If those are Wi-Fi bands, pass --column {option}, and then choose one.",
                    name,
                )
        self.refuse(rows, among, name, band_of(frequency))

    def refuse(
        self, rows: list[Row], among: Sequence[str], whose: str, band: int | None = None
    ) -> None:
        """Refuse rows that differ in any of these columns. The advice keeps this ``band``."""
        for column, row in product((c for c in self.columns if c in among), rows[1:]):
            if _kind(row, column) != _kind(rows[0], column):
                first, this = rows[0].text(column)[:40], row.text(column)[:40]
                raise row.error(
                    column,
                    f"{whose} has readings with {first!r} on line {rows[0].line} and {this!r} "
                    f"here, which cannot be averaged. {self._advice(rows, column, band)}",
                )

    def _advice(self, rows: list[Row], column: str, band: int | None) -> str:
        """Give options that keep one kind of row: the site's own, if it says which that is."""
        heading, site = rows[0].table.written(column), rows[0].table.reading.site_cells
        filled = [row for row in rows if row.text(column)]
        own = {comparable(cell) for h in site if columns_in([h], (column,)) for cell in site[h]}
        fitting = [row for row in filled if comparable(row.text(column)) in own]
        if column in OF_A_SIGNAL and band is not None:
            fitting = [row for row in filled if band_in(row) == band]
        chosen = _kind((fitting or filled)[0], column)
        others = [row for row in self._rows if _kind(row, column) != chosen]
        values = [row.text(column) for row in self._rows if _kind(row, column) == chosen]
        if column not in ("storey", "building"):  # --where sifts the site too, so keep it all
            values += [cell for h in site if key(h) == key(heading) for cell in site[h]]
        kept = {comparable(value): value for value in values}
        if any(comparable(row.text(column)) in kept for row in others):
            return "Remove the rows that are not meant"
        options = (f"--where {shlex.quote(f'{heading}={value}')}" for value in kept.values())
        return f"Choose one, as in {' '.join(options)}"


def hops(rows: list[Row]) -> bool:
    """Say whether a link was surveyed on channels that are Zigbee's, say, and not Wi-Fi's."""
    return _has_bare_channels(rows) and any(is_no_wifi_channel(row.frequency()) for row in rows)


def _has_bare_channels(rows: list[Row]) -> bool:
    heading = rows[0].table.headings.get("frequency") if rows else None
    return heading is not None and heading.word in CHANNEL


def _are_bands_of(rows: list[Row], frequency: str | None) -> bool:
    """Say whether rows have Wi-Fi channels of several bands, and the station's own among them."""
    if frequency is None or hops(rows) or len({*map(band_in, rows)} - {None}) < 2:
        return False
    return any(may_overlap(frequency, row.frequency(), bandwidth_mhz=1) for row in rows)


def band_in(row: Row) -> int | None:
    """Number the band that a survey's row was measured in, if it says."""
    if row.text("frequency"):
        return band_of(row.frequency())
    gigahertz = row.text("band").casefold().removesuffix("hz").removesuffix("g")
    return band_of(frequency_label(f"{gigahertz} GHz")) if gigahertz.strip() in _BANDS else None


def _kind(row: Row, column: str) -> object:
    """Reduce a cell to what must agree. Of a frequency, that is only its band."""
    if column == "z" and not math.isnan(metres := row.metres("z")):
        return round(metres, 6)
    if column == "frequency" and row.text(column) and (band := band_in(row)) is not None:
        return "band", band
    return comparable(row.text(column))
