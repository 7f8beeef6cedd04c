"""Plain sentences on what a site's figures seem to assume."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

import numpy as np

from alloclib.radio import Radio

if TYPE_CHECKING:
    from alloclib.scenario import Scenario

_LONGEST_ITEM = 60
_TINY_M = 0.5  # as degrees, this would be tens of kilometres


def few(items: Collection[str], most: int = 5) -> str:
    """Join the first few items, and count the rest."""
    shown = [
        item if len(item) <= _LONGEST_ITEM else f"{item[: _LONGEST_ITEM - 3]}..."
        for item in list(items)[:most]
    ]
    return ", ".join(shown) + f" and {len(items) - most:,} more" * (len(items) > most)


def doubts(floor: "Scenario") -> Iterator[str]:
    """Say what deserves a second look in a floor as it now stands."""
    places = np.vstack([floor.tenant_xy, floor.station_xy])
    if 0 < (span := np.ptp(places, axis=0).max()) < _TINY_M and np.abs(places).max() <= 180:
        yield (
            f"The site is only {span:.2g} m across, so its coordinates look like degrees. "
            "They were read as metres; convert them to metres or feet."
        )
    measured, heard = ~np.isnan(floor.link_rx_dbm), np.isfinite(floor.link_rx_dbm)
    interference = floor.radio.interference_dbm
    if len(weak := floor.link_rx_dbm[heard & (floor.link_rx_dbm < interference)]):
        levels = " to ".join(dict.fromkeys(f"{dbm:.0f}" for dbm in (weak.max(), weak.min())))
        yield (
            f"Readings of {levels} dBm ({len(weak):,} of {heard.sum():,} heard) lie below the "
            f"assumed interference of {interference:g} dBm"
            + ", the paper's figure" * (interference == Radio().interference_dbm)
            + ". --interference-dbm sets your own."
        )
    if measured.any() and (computed := (~measured & (floor.channels > 0)).sum()):
        yield (
            f"The survey has no reading for {computed:,} of the {measured.size:,} links, so their "
            "powers were computed from the plan. If it lists only what was heard, pass "
            "--unmeasured not-heard."
        )
    if floor.radio.rx_power == "scattered" and (k := floor.k_factor[heard].max(initial=0)):
        yield (
            "The paper's formula takes a reading as the scattered power alone, which flatters a "
            f"clear link by {'up to ' * bool((floor.link_k[heard] > floor.radio.k_factor).any())}"
            f"{10 * np.log10(k + 1):.0f} dB. A meter reads the whole signal; "
            "--rx-power total corrects this."
        )
