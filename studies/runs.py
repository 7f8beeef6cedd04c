"""An experiment: calls of ``run_study``, and the summary of their rows."""

from typing import Any, NamedTuple

import pandas as pd

from alloclib.study.summary import summarise


class Run(NamedTuple):
    """One call of ``run_study``, the labels of its rows, and a new name for its one method."""

    labels: dict[str, Any]
    arguments: dict[str, Any]
    rename: str | None = None

    @property
    def folder(self) -> str:
        """Name the run's folder."""
        parts = [*self.labels.values(), *filter(None, [self.rename])]
        return "-".join(map(str, parts)).replace("/", "-").replace(" ", "-")


class Experiment(NamedTuple):
    """Runs of one length, the method that the others are compared with, and what to keep."""

    scenarios: int
    reference: str | None
    runs: list[Run]
    metrics: tuple[str, ...] | None = None

    def summary(self, frames: list[pd.DataFrame]) -> pd.DataFrame:
        """Summarise the runs' rows, pooling the runs that share labels."""
        pooled: dict[tuple[Any, ...], list[pd.DataFrame]] = {}
        for run, frame in zip(self.runs, frames, strict=True):
            named = frame.assign(method=run.rename) if run.rename else frame
            pooled.setdefault(tuple(run.labels.items()), []).append(named)
        tables = []
        for labels, parts in pooled.items():
            rows = pd.concat(parts)
            reference = self.reference if self.reference in set(rows["method"]) else None
            tables.append(summarise(rows, reference).assign(**dict(labels)))
        table = pd.concat(tables, ignore_index=True)
        return table[table["metric"].isin(self.metrics)] if self.metrics else table
