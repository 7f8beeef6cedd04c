"""Why an allocation leaves tenants in outage, and which of its links were never measured."""

from collections.abc import Callable, Iterator

import numpy as np

from alloclib.allocation import Allocation
from alloclib.allocators import allocate, time_limited
from alloclib.scenario import Scenario
from alloclib.support.checks import Ints
from alloclib.support.words import few, link_name, shortened


def explain(result: Allocation, seed: int = 0, time_limit: float | None = None) -> list[str]:
    """Say in plain sentences why tenants are in outage, and which links in use are doubtful.

    Unless all those in outage are beyond help, this runs SERVE, with ``seed`` and ``time_limit``.
    """
    if not isinstance(result, Allocation):
        raise ValueError(f"result must be an Allocation, as from allocate; got {result!r}")
    options = time_limited("SERVE", time_limit)
    return findings(
        result, lambda: allocate(result.scenario, "SERVE", result.context, seed, **options)
    )


def findings(result: Allocation, serve: Callable[[], Allocation | None]) -> list[str]:
    """Do as :func:`explain`, with ``serve`` to give SERVE's allocation if it is needed, and can."""
    causes = [*_neighbours(result), *_outages(result, serve)] if result.outages else []
    return [*causes, *_seldom_heard(result), *_unmeasured(result)]


def _seldom_heard(result: Allocation) -> Iterator[str]:
    floor = result.scenario
    links = np.argwhere((result.counts > 0) & np.isfinite(floor.link_rx_dbm))
    used = {(floor.tenant_names[t], floor.station_names[s]) for t, s in links}
    names = [
        f"{link_name(t, s)} ({n} of {of})" for t, s, n, of in floor.seldom_heard if (t, s) in used
    ]
    if names:
        yield f"Links in use that count as steady, but were heard in few scans: {few(names)}."


def _unmeasured(result: Allocation) -> Iterator[str]:
    floor = result.scenario
    computed, used = np.isnan(floor.link_rx_dbm), result.counts > 0
    if not computed.all() and len(links := np.argwhere(computed & used)):
        names = [link_name(floor.tenant_names[t], floor.station_names[s]) for t, s in links]
        yield (
            f"Links in use that were computed and not measured ({len(links):,} of {used.sum():,}): "
            f"{few(names)}."
        )


def _neighbours(result: Allocation) -> Iterator[str]:
    """Name the worst interferer of each tenant that sharing a frequency keeps in outage."""
    floor = result.scenario
    if floor.frequency is None:
        return
    apart = floor.replace(frequency=range(floor.stations))
    named = []
    for tenant in np.flatnonzero(result.in_outage).tolist():
        bundle = _spoilt_bundle(result, apart, tenant)
        interfered = floor.link_interference_dbm[tenant] > floor.radio.interference_dbm
        if bundle is None or not interfered.any():
            continue
        loss = apart.single_mbps[tenant] - floor.single_mbps[tenant]
        link = np.where((bundle > 0) & interfered, loss, -np.inf).argmax()
        sharing = np.array([label == floor.frequency[link] for label in floor.frequency])
        sharing[link] = False
        loudest = np.where(sharing, floor.rx_dbm[tenant], -np.inf).argmax()
        culprit, victim = (shortened(floor.station_names[s]) for s in (loudest, link))
        name = shortened(floor.tenant_names[tenant])
        named.append(f"{name} ({culprit} interferes most, on its link to {victim})")
    if named:
        yield f"In outage because stations share a frequency: {few(named)}."


def _spoilt_bundle(result: Allocation, apart: Scenario, tenant: int) -> Ints | None:
    """Find a bundle that fails a tenant, and would serve it if the stations were ``apart``.

    Its own is tried, then its best station's channels, then every channel.
    """
    floor = result.scenario
    best = np.where(floor.channels > 0, apart.single_mbps[tenant], -1).argmax()
    at_best = np.where(np.arange(floor.stations) == best, floor.channels, 0)
    for bundle in result.counts[tenant], at_best, floor.channels:
        shared, alone = floor.capacity(tenant, bundle), apart.capacity(tenant, bundle)
        if shared < floor.min_mbps[tenant] <= alone:
            return np.asarray(bundle)
    return None


def _outages(result: Allocation, serve: Callable[[], Allocation | None]) -> Iterator[str]:
    floor, out = result.scenario, np.flatnonzero(result.in_outage)
    most = floor.capacity(out, floor.channels)
    hopeless = [
        f"{shortened(floor.tenant_names[t])} ({mbps:.3g} of {floor.min_mbps[t]:g} Mbit/s)"
        for t, mbps in zip(out, most, strict=True)
        if mbps < floor.min_mbps[t]
    ]
    if hopeless:
        yield f"Cannot be served even with every channel: {few(hopeless)}."
    if len(hopeless) == len(out):
        yield "No method would serve more, not even SERVE."
        return
    best = result if result.method == "SERVE" else serve()
    if best is None:
        return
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
