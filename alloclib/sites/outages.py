"""Why an allocation leaves tenants in outage, and which of its links were never measured."""

from collections.abc import Callable, Iterator

import numpy as np

from alloclib.allocation import Allocation
from alloclib.allocators import allocate, time_limited
from alloclib.support.words import few


def explain(result: Allocation, seed: int = 0, time_limit: float | None = None) -> list[str]:
    """Say in plain sentences why tenants are in outage, and which links in use were not measured.

    Unless all those in outage are beyond help, this runs SERVE, with ``seed`` and ``time_limit``.
    """
    if not isinstance(result, Allocation):
        raise ValueError(f"result must be an Allocation, as from allocate; got {result!r}")
    options = time_limited("SERVE", time_limit)
    return findings(
        result, lambda: allocate(result.scenario, "SERVE", result.context, seed, **options)
    )


def findings(result: Allocation, serve: Callable[[], Allocation]) -> list[str]:
    """Do as :func:`explain`, with ``serve`` to give SERVE's allocation if it is needed."""
    return [*_unmeasured(result), *(_outages(result, serve) if result.outages else ())]


def _unmeasured(result: Allocation) -> Iterator[str]:
    floor = result.scenario
    computed, used = np.isnan(floor.link_rx_dbm), result.counts > 0
    if not computed.all() and len(links := np.argwhere(computed & used)):
        names = [f"{floor.tenant_names[t]} to {floor.station_names[s]}" for t, s in links]
        yield (
            f"Links in use that were computed and not measured ({len(links):,} of {used.sum():,}): "
            f"{few(names)}."
        )


def _outages(result: Allocation, serve: Callable[[], Allocation]) -> Iterator[str]:
    floor, out = result.scenario, np.flatnonzero(result.in_outage)
    most = floor.capacity(out, floor.channels)
    hopeless = [
        f"{floor.tenant_names[t]} ({mbps:.3g} of {floor.min_mbps[t]:g} Mbit/s)"
        for t, mbps in zip(out, most, strict=True)
        if mbps < floor.min_mbps[t]
    ]
    if hopeless:
        yield f"Cannot be served even with every channel: {few(hopeless)}."
    if len(hopeless) == len(out):
        yield "No method would serve more, not even SERVE."
        return
    best = result if result.method == "SERVE" else serve()
    if best.outages < result.outages:
        yield (
            f"SERVE would serve more: it leaves {best.outages or 'none'} in outage, where "
            f"{result.method} leaves {result.outages}. Pass --method SERVE."
        )
    elif best.optimal:
        yield (
            "No method would serve more, not even SERVE. "
            f"{'The others' if hopeless else 'Those'} in outage could be served alone, but there "
            "are too few good channels for all."
        )
    else:
        yield "SERVE found no way to serve more, but did not prove that there is none."
