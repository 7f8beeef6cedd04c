"""Time, memory and OPT's gap as floors grow. Every floor has a fresh process."""

import itertools
import math
from typing import Any

import loky
import pandas as pd

import alloclib as al
from alloclib.allocators import time_limited
from alloclib.utility import CONTEXTS
from benchmarks.memory import peak_megabytes

_TUNED = {"tuned CA": ("CA", {"tenant_quota": 8, "channel_quota": 3})}


def _floor(tenants: int, layout: str, preset: str, case: str = "II") -> al.Scenario:
    """Draw a floor with the paper's density of everything."""
    side = math.sqrt(tenants / 6)
    shape = {"tenants": tenants, "stations": round(tenants * 4 / 3), "layout": layout}
    return al.random_scenario(1, case, preset, size=(100 * side, 50 * side), **shape)


def _measure(
    tenants: int,
    layout: str,
    preset: str,
    methods: tuple[str, ...],
    case: str = "II",
    context: str = "utility",
) -> pd.DataFrame:
    """Run methods on one floor."""
    al.allocate(al.random_scenario(), "CA")  # imports
    limit = 60 if tenants > 200 else 30
    rows = []
    for method in methods:
        floor = _floor(tenants, layout, preset, case)
        name, options = _TUNED.get(method, (method, {}))
        result = al.allocate(floor, name, context, **options, **time_limited(name, limit))
        fields = ("seconds", "total", "outages", "bound", "optimal")
        row = {
            "tenants": tenants,
            "stations": floor.stations,
            "layout": layout,
            "channels": floor.channels.sum(),
            "preset": preset,
            "case": case,
            "context": context,
            "method": method,
        }
        rows.append(row | {field: getattr(result, field) for field in fields})
    return pd.DataFrame(rows).assign(peak_mb=peak_megabytes())


def _apart(*arguments: Any) -> pd.DataFrame:
    with loky.ProcessPoolExecutor(1) as pool:
        return pool.submit(_measure, *arguments).result()


def growth() -> pd.DataFrame:
    """Run the paper's methods, SWAP and OPT on one floor of each size."""
    methods = (*al.PAPER_METHODS, "SWAP", "OPT")
    return pd.concat(_apart(n, "walls", "printed", methods) for n in (6, 20, 60, 200))


def gaps() -> pd.DataFrame:
    """Set CA against OPT on sixty tenants, in the easiest and the hardest case."""
    settings = itertools.product(al.PRESETS, ("I", "III"), CONTEXTS)
    return pd.concat(_apart(60, "walls", p, ("CA", "OPT"), *rest) for p, *rest in settings)


def hundreds() -> pd.DataFrame:
    """Set the auctions against the searches on large floors, in both layouts and presets."""
    methods = {200: ("CA", "tuned CA", "FECA", "SWAP", "OPT", "SERVE"), 600: ("CA", "SWAP", "OPT")}
    floors = itertools.product(methods, ("walls", "ceiling"), al.PRESETS)
    return pd.concat(_apart(*floor, methods[floor[0]]) for floor in floors)


def owners() -> pd.DataFrame:
    """Keep each channel's tenant under FECA and SERVE, on the floor where they differ most."""
    floor = _floor(200, "walls", "published")
    results = (al.allocate(floor, method, time_limit=30) for method in ("FECA", "SERVE"))
    return pd.DataFrame({result.method: result.owners for result in results})
