"""Doubts about a site's figures. Each function returns a plain sentence, or "" if all is well."""

import numpy as np

from alloclib.support.checks import Floats, Ints

_TINY_M = 0.5  # as degrees, this would be tens of kilometres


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


def unmeasured(readings_dbm: Floats, channels: Ints) -> str:
    """Doubt a survey that leaves some links to be computed."""
    missing = np.isnan(readings_dbm)
    computed = (missing & (channels > 0)).sum()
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
