"""The quantities that explain why a method does well or badly."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from alloclib.allocation import Allocation
from alloclib.allocators import Method, allocate
from alloclib.presets import Preset, random_scenario
from alloclib.support import checks


def diagnose(
    methods: Mapping[str, Method | tuple[Method, Mapping[str, Any]]],
    case: str,
    scenarios: int,
    seed: int,
    preset: str | Preset,
) -> pd.DataFrame:
    """Run named methods on a study's first floors, for utility, and average over the floors.

    Each of ``methods`` is a method, or a method and a dict of its options.

    Returns:
        A row for each method. ``total`` is the total utility, and ``outages`` the tenants in
        outage. ``under two`` counts the tenants with fewer than two clear channels, and
        ``predicted`` is the share of tenants that are in outage just if they are one of those.
        ``blocked`` is the share of held channels whose link is blocked, ``wasted`` the Mbit/s
        above the tenants' maximum rates, and ``most held`` the size of the largest bundle.
    """
    rows = []
    for i in range(checks.whole("scenarios", scenarios, 1)):
        floor = random_scenario((seed, i), case, preset)
        for name, entry in methods.items():
            method, options = entry if isinstance(entry, tuple) else (entry, {})
            result = allocate(floor, method, seed=(seed, i, 0), **options)
            rows.append({"method": name} | _signs(result))
    return pd.DataFrame(rows).groupby("method", sort=False).mean()


def _signs(result: Allocation) -> dict[str, object]:
    held = result.counts.sum(axis=1)
    clear = np.where(result.scenario.blocked, 0, result.counts).sum(axis=1)
    return {
        "total": result.total,
        "outages": result.outages,
        "under two": (clear < 2).sum(),
        "predicted": ((clear < 2) == result.in_outage).mean(),
        "blocked": (held - clear).sum() / max(held.sum(), 1),
        "wasted": result.overcapacity,
        "most held": held.max(),
    }
