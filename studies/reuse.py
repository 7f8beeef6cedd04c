"""The runs behind the chapter on sharing frequencies, whose own cells define its planner."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import alloclib as al
from alloclib.presets import CASES, LAYOUTS
from studies import planners
from studies.chapters import defined_in
from studies.runs import Run

CHAPTER = defined_in("reuse")
FEW = (1, 2, 3, 4, 5, 6)
MANY = (1, 2, 3, 4, 6, 8, 12, 16, 24)
CONSTANT = {"paper": al.Preset(), "whole signal": al.Preset(radio=al.Radio(rx_power="total"))}


def _presets(frequencies: int) -> dict[str, al.Preset]:
    """Make the world of each planner, and the spreading planner's with one thing changed."""
    ways = (CHAPTER["spread"], planners.reserve, planners.in_turn, planners.best_of_all)
    worlds = {way.__name__: CHAPTER["world"](way, frequencies) for way in ways}
    plain = worlds["spread"]
    worlds["demanding"] = replace(plain, min_mbps=(1, 2))
    worlds["steep"] = replace(plain, radio=replace(plain.radio, path_loss_exponent=3))
    for change in planners.idle_off, planners.harmful_off:
        worlds[change.__name__] = _followed_by(plain, change)
    noisy = replace(plain.radio, interference_dbm=-62)
    for name in "spread", "reserve", "harmful_off":
        worlds[f"{name} in noise"] = replace(worlds[name], radio=noisy)
    return worlds | CONSTANT


def _followed_by(preset: al.Preset, change: Callable[[al.Scenario], al.Scenario]) -> al.Preset:
    return replace(preset, adjust=lambda floor, rng: change(preset.adjust(floor, rng)))


def _runs(
    model: str, counts: tuple[int, ...], methods: Any, tenants: int = 6, **more: Any
) -> list[Run]:
    """Run a model with each count of frequencies, on floors of the paper's density."""
    side = math.sqrt(tenants / 6)
    floor = {
        "tenants": tenants,
        "stations": round(tenants * 4 / 3),
        "size": (100 * side, 50 * side),
    }
    arguments = {"cases": "II", "contexts": "utility", "layout": "walls"} | floor | more
    return [
        Run(
            {"tenants": tenants, "layout": arguments["layout"], "model": model, "frequencies": n},
            arguments | {"preset": _presets(n)[model], "methods": methods},
        )
        for n in counts
    ]


def small_floors() -> list[Run]:
    """At the paper's size. A model with constant interference is listed at 0 frequencies."""
    everything = (*al.PAPER_METHODS, "SERVE")
    runs = _runs("spread", FEW, everything, cases=tuple(CASES))
    runs += _runs("spread", FEW, everything, layout="ceiling")
    runs += _runs("reserve", (2, 3, 4), al.PAPER_METHODS, cases=tuple(CASES))
    runs += _runs("steep", (1, 2, 3, 4), al.PAPER_METHODS)
    runs += _runs("in_turn", (2, 3, 4), "CA")
    runs += _runs("best_of_all", (2,), "CA")
    for model in "idle_off", "harmful_off":
        runs += _runs(model, (1, 2, 3, 4), "CA")
    for model in "spread", "reserve", "harmful_off":
        runs += _runs(f"{model} in noise", (2,), "CA")
    for layout in LAYOUTS:
        runs += _runs("demanding", FEW, ("WS", "SERVE"), layout=layout)
        for model in CONSTANT:
            runs += _runs(model, (0,), al.PAPER_METHODS, layout=layout)
    return runs


def large_floors() -> list[Run]:
    """At 60 tenants and more. No method has a time limit, so that every row repeats."""
    runs = []
    for layout in LAYOUTS:
        runs += _runs("spread", MANY, al.PAPER_METHODS, 60, layout=layout)
        runs += _runs("demanding", (4, 6, 8, 10, 12, 16, 18, 24), "WS", 60, layout=layout)
        runs += _runs("spread", MANY[1:-1], "WS", 200, layout=layout)
        for model in CONSTANT:
            runs += _runs(model, (0,), ("WS", "CA"), 60, layout=layout)
    runs += _runs("spread", (3, 4), "WS", 600, layout="ceiling")
    for model in "in_turn", "reserve":
        runs += _runs(model, (4, 8, 16), "CA", 60)
    return runs
