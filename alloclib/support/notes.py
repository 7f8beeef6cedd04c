"""Doubts about a site's figures. Each function returns a plain sentence, or "" if all is well."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from alloclib.support.checks import Bools, Floats, Ints
from alloclib.support.spectrum import WHOLE_BANDS, may_overlap
from alloclib.support.words import few, shortened

_TINY_M = 0.5  # as degrees, this would be tens of kilometres

NO_FREQUENCIES = (
    "The site gives no frequencies, so its stations are assumed not to interfere with one "
    "another. If any share a frequency, add a column headed frequency."
)


def degrees(places: Floats) -> str:
    """Doubt coordinates that look like latitude and longitude."""
    span = np.ptp(places, axis=0).max()
    if not 0 < span < _TINY_M or np.abs(places).max() > 180:
        return ""
    return (
        f"The site is only {span:.2g} m across, so its coordinates look like degrees. "
        "They were read as metres; convert them to metres or feet."
    )


def drowned(readings_dbm: Floats, interference_dbm: float, papers_dbm: float) -> str:
    """Doubt an interference that is stronger than signals which were heard."""
    heard = readings_dbm[np.isfinite(readings_dbm)]
    weak = heard[heard < interference_dbm]
    if not len(weak):
        return ""
    levels = " to ".join(dict.fromkeys(f"{dbm:.0f}" for dbm in (weak.max(), weak.min())))
    source = ", the paper's figure" if interference_dbm == papers_dbm else ""
    return (
        f"Readings of {levels} dBm ({len(weak):,} of {len(heard):,} heard) lie below the assumed "
        f"interference of {interference_dbm:g} dBm{source}. --interference-dbm sets your own."
    )


def unmeasured(readings_dbm: Floats, matters: Bools) -> str:
    """Doubt a survey that leaves links to be computed, from a station that matters."""
    missing = np.isnan(readings_dbm)
    computed = (missing & matters).sum()
    if missing.all() or not computed:
        return ""
    return (
        f"The survey has no reading for {computed:,} of the {missing.size:,} links, so their "
        "powers were computed from the plan. If it lists only what was heard, pass "
        "--unmeasured not-heard."
    )


def flattered(measured_k: Floats, clear_k: float) -> str:
    """Doubt readings taken as the scattered power, on links with these Rician factors."""
    if not measured_k.any():
        return ""
    about = "up to " if measured_k.max() > clear_k else ""
    return (
        "The paper's formula takes a reading as the scattered power alone, which flatters a "
        f"clear link by {about}{10 * np.log10(measured_k.max() + 1):.0f} dB. A meter reads the "
        "whole signal; --rx-power total corrects this."
    )


def no_sight(k_factor: float) -> str:
    """Doubt that every surveyed link is clear, and as steady as was assumed."""
    return (
        "Nothing says which links have a line of sight, so all count as clear, with a K of "
        f"{10 * np.log10(k_factor):.3g} dB. A lower K carries less, and a blocked link almost "
        "nothing. --k-db sets K; for blocked links, add obstacles or a survey column los."
    )


def unlabelled(names: Sequence[str], labelled: Bools, channels: Ints) -> str:
    """Doubt that surveyed stations have spectrum to themselves."""
    without = np.flatnonzero(~labelled & (channels > 0))
    if len(names) == 1 or not len(without):
        return ""
    if labelled.any():
        some = few([shortened(names[station]) for station in without.tolist()])
        return f"These stations have no frequency, so are assumed not to interfere: {some}."
    return NO_FREQUENCIES


def whole_bands(labels: Iterable[str | None]) -> str:
    """Doubt labels that name a band, and no frequency in it."""
    if not {"2.4", *WHOLE_BANDS} & set(labels):
        return ""
    return (
        "The frequencies look like whole bands, and all the stations of one band were taken "
        "to interfere. Give each station's own frequency, or its channel number."
    )


def overlapping(labels: Iterable[str | None], bandwidth_mhz: float) -> str:
    """Doubt that different labels are different spectrum."""
    pairs = combinations(dict.fromkeys(filter(None, labels)), 2)
    close = [f"{a} and {b}" for a, b in pairs if may_overlap(a, b, bandwidth_mhz)]
    if not close:
        return ""
    return (
        f"These frequencies may be the same, or overlap at a bandwidth of {bandwidth_mhz:g} MHz, "
        f"but were taken not to interfere: {few(close)}. For the worst case, give them one label."
    )
