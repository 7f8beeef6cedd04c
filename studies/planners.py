"""Other ways to plan frequencies than the chapter's, and to switch stations off."""

from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np

import alloclib as al


def in_turn(floor: al.Scenario, frequencies: int) -> Any:
    """Deal the labels out like cards, with no thought of where stations are."""
    return np.arange(floor.stations) % frequencies


def best_of_all(floor: al.Scenario, frequencies: int) -> Any:
    """Try every plan, and keep the one under which CA has the highest total."""
    others = product(range(frequencies), repeat=floor.stations - 1)
    plans = [(0, *labels) for labels in others]
    return max(plans, key=lambda plan: total(floor.replace(frequency=plan)))


def total(floor: al.Scenario) -> float:
    """Return CA's total, rounded so that equal totals count as equal."""
    return round(al.allocate(floor, "CA").total, 6)


def reserve(floor: al.Scenario, frequencies: int) -> Any:
    """Give the largest stations a frequency each, and put the rest on the last."""
    largest = np.argsort(-floor.channels, kind="stable")
    labels = np.full(floor.stations, frequencies - 1)
    labels[largest[: frequencies - 1]] = range(frequencies - 1)
    return labels


def without(floor: al.Scenario, stations: Iterable[int]) -> al.Scenario:
    """Switch stations off: they offer no channels, and disturb nobody."""
    channels, labels = floor.channels.copy(), list(floor.frequency)
    for station in stations:
        channels[station] = 0
        labels[station] = None
    return floor.replace(channels=channels, frequency=labels)


def idle_off(floor: al.Scenario) -> al.Scenario:
    """Switch off the stations at which CA sells nothing."""
    sold = al.allocate(floor, "CA").counts.sum(axis=0)
    return without(floor, np.flatnonzero(sold == 0))


def harmful_off(floor: al.Scenario) -> al.Scenario:
    """Keep switching off the station whose silence raises CA's total most."""
    while True:
        trials = [without(floor, [s]) for s in np.flatnonzero(floor.channels)]
        best = max(trials, key=total)
        if total(best) <= total(floor):
            return floor
        floor = best
