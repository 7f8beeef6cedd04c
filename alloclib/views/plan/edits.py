"""Moving, adding and removing the things on a floor, each named by a key such as "tenant 0"."""

import itertools
from collections.abc import Collection
from typing import Any

import numpy as np

from alloclib.radio import Obstacle
from alloclib.scenario import Scenario

# For tenants and for stations: their own fields, and their axis in the tables of links.
_FIELDS = {
    "tenant": (("tenant_xy", "min_mbps", "max_mbps", "tenant_z"), 0),
    "station": (("station_xy", "power_dbm", "channels", "station_z"), 1),
}
_LINKS = ("link_rx_dbm", "link_k")


def names(floor: Scenario) -> dict[str, str]:
    """Name everything that can be moved, by its key. A "corner" resizes its obstacle."""
    kinds = {"tenant": floor.tenant_names, "station": floor.station_names}
    kinds |= dict.fromkeys(("obstacle", "corner"), tuple(o.name for o in floor.obstacles))
    return {f"{kind} {i}": name for kind, named in kinds.items() for i, name in enumerate(named)}


def moved(floor: Scenario, key: str, x: float, y: float) -> Scenario:
    """Put a thing at a place. Links that were measured, or blocked at random, stay as they are."""
    kind, index = _split(key)
    if kind in _FIELDS:
        return _with_entries(floor, key, **{f"{kind}_xy": (x, y)})
    obstacles = list(floor.obstacles)
    o = obstacles[index]
    if kind == "corner":
        obstacles[index] = o._replace(x2=x, y2=y)
    else:
        right, up = x - (o.x + o.x2) / 2, y - (o.y + o.y2) / 2
        obstacles[index] = Obstacle(o.name, o.x + right, o.y + up, o.x2 + right, o.y2 + up)
    return floor.replace(obstacles=tuple(obstacles))


def with_demand(floor: Scenario, key: str, low: float, high: float) -> Scenario:
    """Set a tenant's minimum and maximum rates."""
    return _with_entries(floor, key, min_mbps=low, max_mbps=high)


def with_supply(floor: Scenario, key: str, power_dbm: float, channels: float) -> Scenario:
    """Set a station's power and channels. What was measured from it follows its power."""
    _, station = _split(key)
    readings = floor.link_rx_dbm.copy()
    readings[:, station] += power_dbm - floor.power_dbm[station]
    changed = _with_entries(floor, key, power_dbm=power_dbm, channels=channels)
    return changed.replace(link_rx_dbm=readings)


def added(floor: Scenario, kind: str, x: float, y: float, side: float) -> Scenario:
    """Add a typical tenant or station at a place, or an obstacle about ``side`` metres across."""
    taken = {*floor.tenant_names, *floor.station_names, *(o.name for o in floor.obstacles)}
    if kind == "obstacle":
        name = _new_name("Block ", len(floor.obstacles), taken)
        block = Obstacle(name, x - side / 2, y + side / 2, x + side / 2, y - side / 2)
        return floor.replace(obstacles=(*floor.obstacles, block))
    (places, *others), axis = _fields(floor, kind)
    names = getattr(floor, f"{kind}_names")
    changes: dict[str, Any] = {places: np.vstack([getattr(floor, places), (x, y)])}
    changes[f"{kind}_names"] = (*names, _new_name(kind[0].upper(), len(names), taken))
    for field in others:
        old = getattr(floor, field)
        changes[field] = np.append(old, np.sort(old)[len(old) // 2])
    if kind == "station" and floor.frequency:
        changes["frequency"] = (*floor.frequency, None)
    for field in _LINKS:
        changes[field] = np.insert(getattr(floor, field), len(names), np.nan, axis)
    return floor.replace(**changes)


def removed(floor: Scenario, key: str) -> Scenario:
    """Take a thing away, with its links."""
    kind, index = _split(key)
    if kind not in _FIELDS:
        return floor.replace(obstacles=floor.obstacles[:index] + floor.obstacles[index + 1 :])
    fields, axis = _fields(floor, kind)
    names = getattr(floor, f"{kind}_names")
    if len(names) == 1:
        raise ValueError(f"{names[0]} is the last {kind}, and a floor needs one")
    changes: dict[str, Any] = {f"{kind}_names": names[:index] + names[index + 1 :]}
    if kind == "station" and floor.frequency:
        changes["frequency"] = floor.frequency[:index] + floor.frequency[index + 1 :]
    changes |= {field: np.delete(getattr(floor, field), index, 0) for field in fields}
    changes |= {field: np.delete(getattr(floor, field), index, axis) for field in _LINKS}
    return floor.replace(**changes)


def _with_entries(floor: Scenario, key: str, **entries: Any) -> Scenario:
    arrays = {field: getattr(floor, field).copy() for field in entries}
    for field, entry in entries.items():
        arrays[field][_split(key)[1]] = entry
    return floor.replace(**arrays)


def _fields(floor: Scenario, kind: str) -> tuple[list[str], int]:
    fields, axis = _FIELDS[kind]
    return [field for field in fields if getattr(floor, field) is not None], axis


def _split(key: str) -> tuple[str, int]:
    kind, index = key.split()
    return kind, int(index)


def _new_name(prefix: str, count: int, taken: Collection[str]) -> str:
    return next(name for n in itertools.count(count + 1) if (name := f"{prefix}{n}") not in taken)
