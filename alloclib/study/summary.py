"""A study's rows in brief, and the results that ship with the package."""

from pathlib import Path

import numpy as np
import pandas as pd

from alloclib.allocation import METRICS

_DATA = Path(__file__).parents[1] / "data"

GROUP = ["case", "context", "method"]
FIRST_SCENARIOS = 2
"""How many scenarios the ``first`` column averages: few enough to recompute in a test."""


def summarise(frame: pd.DataFrame, reference: str | None = None) -> pd.DataFrame:
    """Reduce a study to one row per case, context, method and metric.

    The columns are ``scenarios``, ``mean``, its standard error ``se``, ``first``, and a box plot's
    ``low``, ``q1``, ``median``, ``q3`` and ``high`` (whiskers reach 1.5 box lengths). With a
    ``reference`` method, ``lead`` and ``lead_se`` give the mean difference from it, floor by floor,
    and ``level`` the share of floors with no difference.
    """
    if reference is not None and reference not in (methods := list(frame["method"].unique())):
        raise ValueError(
            f"reference must be one of the study's methods, {methods}; got {reference!r}"
        )
    rows = []
    for (case, context), part in frame.groupby(GROUP[:2], sort=False):
        for metric in (*METRICS, "seconds"):
            wide = part.pivot(index="scenario", columns="method", values=metric)
            for method in part["method"].unique():
                x = wide[method]
                q1, median, q3 = x.quantile([0.25, 0.5, 0.75])
                inside = x[x.between(q1 - 1.5 * (q3 - q1), q3 + 1.5 * (q3 - q1))]
                row = {"case": case, "context": context, "method": method, "metric": metric}
                row |= {"scenarios": len(x), "mean": x.mean(), "se": x.sem()}
                row |= {"low": min(q1, inside.min()), "q1": q1, "median": median, "q3": q3}
                row |= {"high": max(q3, inside.max()), "first": x.iloc[:FIRST_SCENARIOS].mean()}
                if reference is not None:
                    lead = x - wide[reference]
                    level = np.isclose(x, wide[reference], rtol=1e-9, atol=0).mean()
                    row |= {"lead": lead.mean(), "lead_se": lead.sem(), "level": level}
                rows.append(row)
    return pd.DataFrame(rows)


def stored(name: str) -> pd.DataFrame:
    """Load one of the tables in ``alloclib/data/results``."""
    return pd.read_csv(_DATA / f"results/{name}.csv")


def paper_tables() -> pd.DataFrame:
    """Load the numbers of Csercsik and Jorswieck's tables, with the fairness product unscaled."""
    return pd.read_csv(_DATA / "paper-tables.csv")


def beside_paper() -> pd.DataFrame:
    """Put each of the paper's numbers, apart from its timings, beside ours under both presets."""
    keys = [*GROUP, "metric"]
    long = stored("study").melt([*keys, "preset"], ["mean", "median"], "statistic")
    ours = long.pivot(index=[*keys, "statistic"], columns="preset", values="value").reset_index()
    paper = paper_tables().rename(columns={"value": "paper"})
    return paper[paper["metric"] != "seconds"].merge(ours, validate="one_to_one")
