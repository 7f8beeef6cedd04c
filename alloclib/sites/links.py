"""A survey's readings, which replace the computed links."""

import math
import shlex
from collections.abc import Iterable
from statistics import fmean

import numpy as np

from alloclib.scenario import Scenario
from alloclib.sites.reading import Reading
from alloclib.sites.row import NotInRange
from alloclib.sites.sheets import SiteError
from alloclib.sites.surveys import Entry, Survey
from alloclib.sites.vocabulary import NO, QUANTITY, YES, key, plain
from alloclib.support.files import FilePath

COMPUTED = "computed"
UNMEASURED = (COMPUTED, "not-heard")

_STRONGEST_DBM = -5.0  # markers such as -1, 0 and 100 lie above this
_LEAST_LOSS_DB = 20.0
_WEAKEST_DBM = -174.0  # thermal noise in one hertz
_SIGHT = {"los": False, "clear": False, "nlos": True, "blocked": True}
_IS_BLOCKED = {
    "blocked": _SIGHT | dict.fromkeys(YES, True) | dict.fromkeys(NO, False),
    "los": _SIGHT | dict.fromkeys(YES, False) | dict.fromkeys(NO, True),
}


def with_links(
    floor: Scenario,
    file: FilePath,
    reading: Reading,
    not_heard: float | str | Iterable[float | str] | None,
    unheard: bool,
) -> Scenario:
    """Return the floor with a survey's readings in place. Other links may count as ``unheard``."""
    several = isinstance(not_heard, Iterable) and not isinstance(not_heard, str)
    given = not_heard if several else [] if not_heard is None else [not_heard]
    markers = {_marker(str(marker)) for marker in given}  # type: ignore[union-attr]
    rx, k = np.full(floor.link_k.shape, -np.inf if unheard else np.nan), floor.link_k.copy()
    for link, entries in Survey(floor, reading).entries(file).items():
        if f"rx_dbm{entries[0].suffix}" in entries[0].row.cells:
            strongest = min(_STRONGEST_DBM, floor.power_dbm[link[1]] - _LEAST_LOSS_DB)
            rx[link] = _received(entries, strongest, markers)
        k[link] = _rician(entries, floor.radio.k_factor)
    return floor.replace(link_rx_dbm=rx, link_k=k)


def _received(entries: list[Entry], strongest: float, markers: set[float | str]) -> float:
    """Average the readings in linear power. Minus infinity means not heard, and NaN computed."""
    readings, computed = [], False
    for row, suffix in entries:
        column = f"rx_dbm{suffix}"
        if not (text := row.text(column)):
            if written := row.written(column):
                row.table.reading.note("Read {}.", f"{written!r} as not heard")
        elif text.casefold() == COMPUTED:
            computed = True
        elif not markers or _marker(text) not in markers:
            try:
                readings.append(row.number(column, _WEAKEST_DBM, strongest))
            except NotInRange as error:
                raise SiteError(
                    f"{error}. If it is a reading, write it in dBm, such as -60. If it means not "
                    f"heard, empty the cell or pass --not-heard={shlex.quote(text[:40])}"
                ) from None
    if not readings:
        return math.nan if computed else -math.inf
    if len(set(readings)) == 1:
        return readings[0]
    return 10 * math.log10(fmean(10 ** (dbm / 10) for dbm in readings))


def _marker(text: str) -> float | str:
    """Reduce a marker to its number, however that is written, or else to its letters."""
    match = QUANTITY.fullmatch(plain(text.strip()))
    if match and key(match[2] or "") in ("", "dbm"):
        return float(match[1].replace(",", "."))
    return plain(text.strip()).casefold().replace("infinity", "inf")


def _rician(entries: list[Entry], clear: float) -> float:
    """Return the link's linear Rician factor, or NaN if the rows say nothing of it."""
    factors, first_line = [], dict[bool, int]()
    for row, suffix in entries:
        column, said = "", []
        for name, meanings in _IS_BLOCKED.items():
            if word := row.text(name + suffix).casefold():
                column = name + suffix
                if word not in meanings:
                    raise row.error(column, f"{word!r} is neither yes nor no")
                said.append(meanings[word])
        if row.text(k := f"k_db{suffix}"):
            if any(said):
                raise row.error(k, "a blocked link has no Rician factor; empty one of the two")
            factors.append(10 ** (row.number(k, -60, 60) / 10))
            column, said = column or k, [False]
        for blocked in said:
            first_line.setdefault(blocked, row.line)
        if len(first_line) > 1:
            lines = f"blocked on line {first_line[True]} and clear on line {first_line[False]}"
            raise row.error(column, f"this link is {lines}")
    if not first_line:
        return math.nan
    return 0.0 if True in first_line else fmean(factors or [clear])
