"""Results as plain text and as JSON."""

import json
import math
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from alloclib.allocation import METRICS, Allocation
from alloclib.support.checks import Ints
from alloclib.support.words import few
from alloclib.views.canvas.drawing import printable
from alloclib.views.words import fairness_metric, metrics, rate, remarks

_LOWERED = "floors lowered"
_MOST = 10  # items in a line that sums up; the JSON has them all
_BOUNDS = {"SERVE": "with so few outages has a total", "NASH": "has a product"}


def report(result: Allocation) -> str:
    """Tabulate the tenants, and say what went unused and which guarantees were lowered."""
    floor = result.scenario
    rows = [
        [
            name,
            rate(result.capacity_mbps[t]),
            f"{floor.min_mbps[t]:g}",
            f"{floor.max_mbps[t]:g}",
            f"{result.utility[t]:.2f}",
            _margin(result.margin_db[t]),
            "OUTAGE" if result.in_outage[t] else "ok",
            ", ".join(_counted(result, result.counts[t])) or "none",
        ]
        for t, name in enumerate(floor.tenant_names)
    ]
    header = ["Tenant", "Mbit/s", "Min", "Max", "Utility", "Margin dB", "Status", "Channels"]
    lines = [
        f"{result.method}: {', '.join(metrics(result) + remarks(result, _LOWERED))}",
        "",
        table(header, rows, "<>>>>><<"),
        "",
        f"Unused channels: {few(_counted(result, result.unused), _MOST) or 'none'}",
    ]
    if result.floors is not None and result.halvings is not None:
        names, held = floor.tenant_names, result.floors
        lowered = few([f"{names[t]} {held[t]:.3g}" for t in result.halvings.nonzero()[0]], _MOST)
        unit = "Mbit/s" if result.context == "capacity" else "utility"
        lines.append(f"Floors lowered ({unit}): {lowered}" if lowered else "Floors: all held")
    if result.bound is not None and not result.optimal:
        claim = _BOUNDS.get(result.method, "has a total")
        lines.append(f"No allocation {claim} above {result.bound:.6g}")
    return "\n".join(lines)


def comparison(results: Mapping[str, Allocation | Exception]) -> str:
    """Tabulate methods' metrics, with a note for each method that refused the floor."""
    rows, notes = [], []
    fairness = {fairness_metric(r) for r in results.values() if isinstance(r, Allocation)}
    shown = [min(fairness, default=m) if m == "fairness" else m for m in METRICS]
    for name, result in results.items():
        if isinstance(result, Exception):
            rows.append([name, *["-"] * (len(METRICS) + 1), "not run"])
            notes.append(f"{name}: {result}")
            continue
        said = ", ".join(remarks(result, _LOWERED))
        numbers = [f"{getattr(result, metric):.4g}" for metric in shown]
        rows.append([name, *numbers, _margin(result.margin_db.min()), said])
    titles = [metric.capitalize().replace("_", " ") for metric in shown]
    header = ["Method", *titles, "Margin dB", ""]
    return "\n".join([table(header, rows, "<>>>>>><"), *notes])


def with_notes(text: str, notes: Sequence[str]) -> str:
    """Put notes below a text, a line each."""
    lines = "\n".join(f"Note: {printable(note)}" for note in notes)
    return f"{text}\n\n{lines}" if notes else text


def as_json(result: Allocation, notes: Sequence[str] = ()) -> str:
    """Write a result as one JSON object. A number too large for JSON becomes ``null``."""
    floor = result.scenario
    names = (*METRICS, "geometric_mean", "seconds", "bound", "optimal")
    numbers = {name: getattr(result, name) for name in names}
    described: dict[str, Any] = {
        "method": result.method,
        "context": result.context,
        **{name: None if value == math.inf else value for name, value in numbers.items()},
        "floors_lowered": None if result.halvings is None else bool(result.halvings.any()),
        "notes": list(notes),
        "unused": _by_station(result, result.unused),
        "tenants": [
            {
                "name": name,
                "channels": _by_station(result, result.counts[t]),
                "capacity_mbps": result.capacity_mbps[t],
                "utility": result.utility[t],
                "margin_db": result.margin_db[t] if np.isfinite(result.margin_db[t]) else None,
                "outage": bool(result.in_outage[t]),
                "floor": None if result.floors is None else result.floors[t],
            }
            for t, name in enumerate(floor.tenant_names)
        ],
    }
    return json.dumps(described, indent=2, allow_nan=False)


def table(header: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> str:
    """Line up columns, ``<`` to the left and ``>`` to the right, allowing for wide letters."""
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        return f"{cell:{side}{width + len(cell) - _width(cell)}}" if width else ""

    return "\n".join("  ".join(map(padded, row, widths, align)).rstrip() for row in cells)


def _margin(db: float) -> str:
    return f"{db:.1f}" if math.isfinite(db) else "-"


def _width(text: str) -> int:
    letters = (c for c in text if not unicodedata.combining(c))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in letters)


def _by_station(result: Allocation, counts: Ints) -> dict[str, int]:
    return {result.scenario.station_names[s]: int(counts[s]) for s in np.flatnonzero(counts)}


def _counted(result: Allocation, counts: Ints) -> list[str]:
    return [f"{name} x{count}" for name, count in _by_station(result, counts).items()]
