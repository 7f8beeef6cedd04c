"""What a study computes: its settings, and the rows of one scenario."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from alloclib.allocation import METRICS, Allocation, measure
from alloclib.allocators import Method, allocate, checked_options, method_name
from alloclib.presets import CASES, LAYOUTS, Preset, get_preset, random_scenario
from alloclib.scenario import Scenario
from alloclib.study.settings import plain
from alloclib.support import checks
from alloclib.utility import CONTEXTS

KEYS = ("case", "scenario", "context", "method")
COLUMNS = (*KEYS, *METRICS, "seconds")

_LOTTERIES = ("R", "SR1", "SR2")
_LOTTERY_RUNS = 10


@dataclass(frozen=True)
class Design:
    """Everything that decides a study's rows. The number of scenarios is not part of it."""

    preset: Preset
    seed: int
    cases: tuple[str, ...]
    contexts: tuple[str, ...]
    methods: dict[str, Method]
    options: dict[str, dict[str, Any]]
    floor: dict[str, Any]

    def rows(self, scenarios: range) -> list[tuple[Any, ...]]:
        """Compute the rows of these scenarios, in the order of ``COLUMNS``."""
        return [row for i in scenarios for case in self.cases for row in self._rows(i, case)]

    def scenario(self, index: int, case: str) -> Scenario:
        """Draw one of the study's floors."""
        return random_scenario((self.seed, index), case, self.preset, **self.floor)

    def _rows(self, index: int, case: str) -> Iterable[tuple[Any, ...]]:
        floor = self.scenario(index, case)
        floor.prefetch()  # shared work, which would otherwise be timed with the first method
        raffles: dict[str, list[Allocation]] = {}  # a lottery's draws ignore the context
        for context in self.contexts:
            for name, method in self.methods.items():
                options = self.options.get(name, {})
                lottery = isinstance(method, str) and method in _LOTTERIES
                runs = raffles.get(name) or [
                    allocate(floor, method, context, (self.seed, index, run), **options)
                    for run in range(_LOTTERY_RUNS if lottery else 1)
                ]
                if lottery:
                    raffles[name] = runs
                counts = np.array([run.counts for run in runs])
                metrics = measure(floor, context, floor.capacity(np.arange(floor.tenants), counts))
                table = [*metrics.values(), np.array([run.seconds for run in runs])]
                yield (case, index, context, name, *np.mean(table, axis=1).tolist())

    def settings(self) -> dict[str, Any]:
        """Describe the design in plain JSON values, to be stored and compared."""
        parts = {"radio": dict(vars(self.preset.radio)), "rules": vars(self.preset.rules)}
        preset = vars(self.preset) | parts
        # Left out at their defaults, so that folders from before they existed still match.
        if self.preset.adjust is None:
            del preset["adjust"]
        if self.preset.radio.rx_power == "scattered":
            del preset["radio"]["rx_power"]
        described = {
            "seed": self.seed,
            "cases": self.cases,
            "contexts": self.contexts,
            "methods": self.methods,
            "options": self.options,
            "floor": {k: v for k, v in self.floor.items() if (k, v) != ("layout", "walls")},
            "preset": preset,
        }
        return dict(plain(described))


def make_design(
    preset: str | Preset,
    seed: int,
    cases: str | Iterable[str],
    contexts: str | Iterable[str],
    methods: Method | Iterable[Method],
    options: Mapping[str, Mapping[str, Any]],
    tenants: int,
    stations: int,
    size: tuple[float, float],
    layout: str,
) -> Design:
    """Check a study's arguments."""
    chosen = _distinct("methods", methods, method_name)
    by_name = {name: method if callable(method) else name for name, method in chosen.items()}
    per_method = {
        checks.choice("method in options", m, by_name): dict(o) for m, o in options.items()
    }
    for name, given in per_method.items():
        if not callable(by_name[name]):
            checked_options(name, given)
    return Design(
        get_preset(preset),
        checks.whole("seed", seed),
        tuple(_distinct("cases", cases, lambda case: checks.choice("case", case, CASES))),
        tuple(_distinct("contexts", contexts, lambda c: checks.choice("context", c, CONTEXTS))),
        by_name,
        per_method,
        {
            "tenants": checks.whole("tenants", tenants, 1),
            "stations": checks.whole("stations", stations, 1),
            "size": checks.size(size),
            "layout": checks.choice("layout", layout, LAYOUTS),
        },
    )


def _distinct(argument: str, given: Any, name_of: Callable[[Any], str]) -> dict[str, Any]:
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = [name_of(item) for item in items]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"{argument} must be one or more, with distinct names; got {names}")
    return dict(zip(names, items, strict=True))
