"""Time, memory and OPT's gap as floors grow. Every floor has a fresh process."""

import itertools
import math
from typing import Any

import loky
import pandas as pd

import alloclib as al
from alloclib.allocators import time_limited
from benchmarks.memory import peak_megabytes

_TUNED = {"tuned CA": ("CA", {"tenant_quota": 8, "channel_quota": 3})}


def _measure(tenants: int, layout: str, preset: str, methods: tuple[str, ...]) -> pd.DataFrame:
    """Run methods in Case II for utility, on a floor with the paper's density of everything."""
    al.allocate(al.random_scenario(), "CA")  # imports
    side, limit = math.sqrt(tenants / 6), 60 if tenants > 200 else 30
    shape = {"tenants": tenants, "stations": round(tenants * 4 / 3), "layout": layout}
    rows = []
    for method in methods:
        floor = al.random_scenario(1, "II", preset, size=(100 * side, 50 * side), **shape)
        name, options = _TUNED.get(method, (method, {}))
        result = al.allocate(floor, name, **options, **time_limited(name, limit))
        fields = ("seconds", "total", "outages", "bound", "optimal")
        row = shape | {"channels": floor.channels.sum(), "preset": preset, "method": method}
        rows.append(row | {field: getattr(result, field) for field in fields})
    return pd.DataFrame(rows).assign(peak_mb=peak_megabytes())


def _apart(*arguments: Any) -> pd.DataFrame:
    with loky.ProcessPoolExecutor(1) as pool:
        return pool.submit(_measure, *arguments).result()


def growth() -> pd.DataFrame:
    """Run the paper's methods and SWAP on one floor of each size, and OPT for a bound at 60."""
    methods = {n: (*al.PAPER_METHODS, "SWAP", *["OPT"] * (n == 60)) for n in (6, 20, 60, 200)}
    return pd.concat(_apart(n, "walls", "printed", methods[n]) for n in methods)


def gaps() -> pd.DataFrame:
    """Set the auctions against the searches on large floors, in both layouts and presets."""
    methods = {200: ("CA", "tuned CA", "FECA", "SWAP", "OPT", "SERVE"), 600: ("CA", "SWAP", "OPT")}
    floors = itertools.product(methods, ("walls", "ceiling"), al.PRESETS)
    return pd.concat(_apart(*floor, methods[floor[0]]) for floor in floors)
