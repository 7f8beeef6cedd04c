"""Where the studies and the benchmarks keep their tables."""

from pathlib import Path

import pandas as pd

from alloclib.support.files import write_atomically

RESULTS = Path(__file__).resolve().parents[1] / "alloclib/data/results"


def store(name: str, table: pd.DataFrame) -> Path:
    """Replace one of the tables that ``stored`` loads."""
    text = table.to_csv(index=False, float_format="%.6g")
    return write_atomically(RESULTS / f"{name}.csv", text.encode())
