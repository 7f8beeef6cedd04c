"""The library against its baselines, at the paper's size."""

import itertools
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

import loky
import numpy as np
import pandas as pd

import alloclib as al
from alloclib.allocators.bidding import place_bids, preallocate
from benchmarks.baselines import brentq_capacity, highs_optimum, plain_cp_sat
from benchmarks.memory import peak_megabytes

T = TypeVar("T")
Row = tuple[str, float, str, str, bool]


def timed(work: Callable[..., T], *arguments: Any, **options: Any) -> tuple[float, T]:
    """Return the seconds that a call takes, and its result."""
    start = time.perf_counter()
    result = work(*arguments, **options)
    return time.perf_counter() - start, result


def _total(floor: al.Scenario, method: str, context: str) -> float:
    return al.allocate(floor, method, context).total


def methods() -> Iterator[Row]:
    """Time whole allocations, each on a fresh floor with nothing remembered."""
    al.allocate(al.random_scenario(), "CA")  # imports
    rows = []
    settings = (range(12), ("I", "II", "III"), al.PRESETS, ("capacity", "utility"))
    for seed, case, preset, context in itertools.product(*settings):
        fresh = partial(al.random_scenario, (seed, len(case)), case, preset)
        market = al.Market(fresh(), context)
        bids = place_bids(market, preallocate(market), prune=False)
        plain, optimum = timed(plain_cp_sat, bids)
        row = {"plain": plain}
        totals = {}
        for method in ("CA", "FECA", "OPT", "SWAP"):
            row[method], totals[method] = timed(_total, fresh(), method, context)
        fair = highs_optimum(bids, al.allocate(fresh(), "FECA", context).floors)
        np.testing.assert_allclose([totals["CA"], totals["FECA"]], [optimum, fair], rtol=1e-7)
        rows.append(row)
    mean = pd.DataFrame(rows).mean()
    yield "Plain CP-SAT, the baseline", 1000 * mean["plain"], "ms", "", True
    for method in ("CA", "FECA", "SWAP", "OPT"):
        ratio, target = mean["plain"] / mean[method], "≥ 8" if method == "CA" else ""
        yield f"{method} against plain CP-SAT", ratio, "× faster", target, ratio >= 8 or not target


def capacities() -> Iterator[Row]:
    """Time 10,000 bundles of one to eight channels."""
    floor, rng = al.random_scenario(0, "II"), np.random.default_rng(0)
    tenants = rng.integers(floor.tenants, size=10_000)
    counts = rng.multinomial(rng.integers(1, 9, 10_000), np.full(8, 1 / 8))
    sir, k = floor.sir[tenants], floor.k_factor[tenants]
    bundles = [(g.repeat(n), factor.repeat(n)) for g, factor, n in zip(sir, k, counts, strict=True)]
    slow, expected = timed(lambda: [brentq_capacity(*bundle) for bundle in bundles])
    runs = [timed(al.outage_capacity, sir, k, counts=counts) for _ in range(20)]
    np.testing.assert_allclose(runs[0][1], expected, rtol=1e-9)
    ratio = slow / float(np.mean([seconds for seconds, _ in runs]))
    yield "10,000 capacities against brentq", ratio, "× faster", "≥ 50", ratio >= 50


def workers() -> Iterator[Row]:
    """Time a study on one worker and on two, start-up included, and watch a worker's memory."""
    one, two = (timed(al.run_study, 200, workers=n, progress=False)[0] for n in (1, 2))
    yield "Two workers against one", one / two, "× faster", "≥ 1.7", one / two >= 1.7
    peaks = []
    for scenarios in (10, 100):
        with loky.ProcessPoolExecutor(1) as pool:
            al.run_study(scenarios, executor=pool, progress=False)
            peaks.append(pool.submit(peak_megabytes).result())
    growth = peaks[1] / peaks[0]
    yield "A worker's peak memory at ten times the scenarios", growth, "×", "≤ 1.05", growth <= 1.05


def redraw() -> Iterator[Row]:
    """Time the playground's work in the kernel when a tenant moves: FECA and the picture."""
    controls, moves = al.Playground().controls, []
    for number, x in itertools.product(range(1, 11), (5, 35, 65, 95)):
        controls["floor"].value = number
        moves.append(timed(setattr, controls["x"], "value", x)[0])
    slowest = 1000 * max(moves)
    yield "Slowest of 40 live moves", slowest, "ms", "≤ 100", slowest <= 100


def speed() -> pd.DataFrame:
    """Run all the comparisons."""
    rows = [row for part in (redraw, capacities, workers, methods) for row in part()]
    return pd.DataFrame(rows, columns=["work", "measured", "unit", "target", "met"])
