"""Before a study resumes: would the code that runs now have given the rows that are stored?

No inspection of a function can tell whether it has changed, so a few floors are computed again.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from alloclib.allocation import METRICS
from alloclib.allocators.exact.listing import can_list
from alloclib.presets import random_scenario
from alloclib.study.design import COLUMNS, KEYS, Design
from alloclib.study.settings import has_own, plain

Compute: TypeAlias = Callable[[Design, int], list[tuple[Any, ...]]]

_SCENARIOS = 5
_ROUNDING = 1e-9  # processors differ in the last digits
_TIMED_IF_LARGE = ("OPT", "SERVE", "NASH")


def first_rows(design: Design, compute: Compute) -> list[list[Any]]:
    """Compute the first floor's totals, where they depend on the user's own code."""
    rows = _again(design, [0], _own(design), compute)
    return [list(row) for row in rows[[*KEYS, "total"]].to_dict("split")["data"]]


def check_first(folder: object, stored: list[list[Any]], now: list[list[Any]]) -> None:
    """Refuse a folder that another function has claimed, even if it holds no rows yet."""
    old, new = (pd.DataFrame(rows, columns=[*KEYS, "total"]) for rows in (stored, now))
    _compare(folder, old, new, ["total"], "Your own code has changed")


def check_rows(
    folder: object, design: Design, stored: pd.DataFrame, compute: Compute, other_version: bool
) -> None:
    """Refuse stored rows that the user's own code, or this version's methods, do not give."""
    done = np.unique(stored["scenario"])
    spread = np.linspace(0, len(done) - 1, min(len(done), _SCENARIOS)).round().astype(int)
    sample, own = done[spread].tolist(), _own(design)
    strict = [m for m in own if callable(design.methods[m]) or not other_version]
    rows = _again(design, sample, strict, compute)
    _compare(folder, stored, rows, list(METRICS), "Your own code has changed")
    if other_version:  # which may settle ties in another way, so only a method's aim must agree
        rows = _again(design, sample, [m for m in design.methods if m not in strict], compute)
        cause = "Your own code has changed, or this" if own else "This"
        for metric, nash in (("total", False), ("fairness", True)):
            part = rows[(rows["method"] == "NASH") == nash]
            _compare(folder, stored, part, [metric], f"{cause} version of alloclib differs")


def _own(design: Design) -> list[str]:
    """Name the methods whose rows depend on code or objects that the settings only name."""
    shared = design.settings()["preset"]
    return [
        name
        for name, method in design.methods.items()
        if has_own([shared, plain(method), plain(design.options.get(name))])
    ]


def _again(design: Design, sample: list[int], names: list[str], compute: Compute) -> pd.DataFrame:
    """Compute rows, but not those of a search that stops at a time, which need not repeat."""
    names = [name for name in names if design.options.get(name, {}).get("time_limit") is None]
    rows = []
    for index in sample if names else ():
        small = can_list(random_scenario((design.seed, index), "I", design.preset, **design.floor))
        methods = {n: design.methods[n] for n in names if small or n not in _TIMED_IF_LARGE}
        rows += compute(replace(design, methods=methods), index)
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _compare(
    folder: object, stored: pd.DataFrame, now: pd.DataFrame, metrics: list[str], cause: str
) -> None:
    if stored.empty or now.empty:
        return
    both = stored.merge(now, on=list(KEYS), suffixes=("", " now"))
    for metric in metrics:
        old, new = both[metric], both[f"{metric} now"]
        for _, row in both[~np.isclose(old, new, rtol=_ROUNDING, atol=0)].iterrows():
            raise ValueError(
                f"{folder} holds other results for {row['method']}: the {metric} of scenario "
                f"{row['scenario']} (case {row['case']}, {row['context']}) is {row[metric]:.10g} "
                f"there and {row[f'{metric} now']:.10g} now. {cause}, so use another folder. "
                "A method that draws at random repeats only if it uses market.rng"
            )
