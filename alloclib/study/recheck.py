"""Before a study resumes: would the code that runs now have given the rows that are stored?

No inspection of a function can tell whether it has changed, so a few floors are computed again.
"""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

import alloclib
from alloclib.allocation import METRICS
from alloclib.allocators.exact.listing import can_list
from alloclib.study.design import COLUMNS, KEYS, Design
from alloclib.study.folder import Chunk
from alloclib.study.settings import has_own, plain
from alloclib.utility import CONTEXTS

Compute: TypeAlias = Callable[[Design, int], list[tuple[Any, ...]]]

_SCENARIOS = 5
_ROUNDING = 1e-9  # processors differ in the last digits
_TIMED_IF_LARGE = ("OPT", "SERVE", "NASH")
_PROBE = "a test raffle"
_OWN_CHANGED = "Your own code has changed"


def first_rows(design: Design, compute: Compute) -> list[list[Any]]:
    """Compute the first totals that depend on the user's own code, to store with the settings.

    A search that stops at a time need not repeat, so it cannot vouch for the user's floors. A
    raffle does that: it repeats, takes moments at any size, and tries bundles of every kind.
    """
    frames = [_again(design, [0], _own(design), compute)]
    if has_own(design.settings()["preset"]):
        no_quota = {_PROBE: {"quota": 10**6}}
        probe = replace(design, methods={_PROBE: "R"}, options=no_quota, contexts=CONTEXTS)
        frames.append(_again(probe, range(_SCENARIOS), [_PROBE], compute))
    return [row for rows in frames for row in rows[[*KEYS, "total"]].to_dict("split")["data"]]


def check_first(folder: object, stored: list[list[Any]], now: list[list[Any]]) -> None:
    """Refuse a folder that other code has claimed, even if it holds no rows yet."""
    old, new = (pd.DataFrame(rows, columns=[*KEYS, "total"]) for rows in (stored, now))
    _compare(folder, old, new, ["total"], _OWN_CHANGED)
    if set(new["method"]) == {_PROBE} and old.empty:
        warnings.warn(
            f"{folder} was started by an older alloclib and has only timed searches, so nothing "
            "shows whether your connectivity function or adjust has changed. If it has, use "
            "another folder",
            stacklevel=4,
        )


def check_rows(folder: object, design: Design, chunks: list[Chunk], compute: Compute) -> None:
    """Refuse stored rows that the user's own code, or this version's methods, do not give."""
    own = _own(design)
    if recent := [chunk.rows for chunk in chunks if chunk.version == alloclib.__version__]:
        stored = pd.concat(recent)
        now = _again(design, _sample(stored), own, compute)
        _compare(folder, stored, now, METRICS, _OWN_CHANGED)
    if older := [chunk.rows for chunk in chunks if chunk.version != alloclib.__version__]:
        stored = pd.concat(older)
        now = _again(design, _sample(stored), design.methods, compute)
        cause = f"{_OWN_CHANGED}, or this" if own else "This"
        cause += " version of alloclib differs"
        # Another version may settle ties in another way, so only a method's aim must agree.
        is_nash = now["method"] == "NASH"
        _compare(folder, stored, now[~is_nash], ["total"], cause)
        _compare(folder, stored, now[is_nash], ["fairness"], cause)


def _sample(stored: pd.DataFrame) -> list[int]:
    """Choose a few of the stored scenarios, spread from the first to the last."""
    done = np.unique(stored["scenario"])
    places = np.linspace(0, len(done) - 1, min(len(done), _SCENARIOS))
    return list(done[places.round().astype(int)].tolist())


def _own(design: Design) -> list[str]:
    """Name the methods whose rows depend on code or objects that the settings only name."""
    shared = design.settings()["preset"]
    return [
        name
        for name, method in design.methods.items()
        if has_own([shared, plain(method), plain(design.options.get(name))])
    ]


def _again(
    design: Design, sample: Iterable[int], names: Iterable[str], compute: Compute
) -> pd.DataFrame:
    """Compute the rows of those methods that must repeat."""
    rows = []
    for index in sample:
        methods = {name: design.methods[name] for name in names if _repeats(design, name, index)}
        if methods:
            rows += compute(replace(design, methods=methods), index)
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _repeats(design: Design, name: str, index: int) -> bool:
    """Say whether a method runs on a scenario with no time limit, given or by default."""
    if design.options.get(name, {}).get("time_limit") is not None:
        return False
    if design.methods[name] not in _TIMED_IF_LARGE:
        return True
    return all(can_list(design.scenario(index, case)) for case in design.cases)


def _compare(
    folder: object, stored: pd.DataFrame, now: pd.DataFrame, metrics: Iterable[str], cause: str
) -> None:
    if stored.empty or now.empty:
        return
    both = stored.merge(now, on=list(KEYS), suffixes=("", " now"))
    for metric in metrics:
        differing = both[~np.isclose(both[metric], both[f"{metric} now"], rtol=_ROUNDING, atol=0)]
        if not differing.empty:
            row = differing.iloc[0]
            raise ValueError(
                f"{folder} holds other results for {row['method']}: the {metric} of scenario "
                f"{row['scenario']} (case {row['case']}, {row['context']}) is {row[metric]:.10g} "
                f"there and {row[f'{metric} now']:.10g} now. {cause}, so use another folder. "
                "A method that draws at random repeats only if it uses market.rng"
            )
