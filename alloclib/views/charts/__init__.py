"""Charts of studies and of the model, on matplotlib and seaborn."""

from alloclib.views.charts.figure import INK, Chart, legend, panels
from alloclib.views.charts.general import bars, capacity_map, grids, lines
from alloclib.views.charts.study import (
    Z_95,
    box_plots,
    case_box_plots,
    intervals,
    metric_label,
    total_against_fairness,
)

__all__ = [
    "INK", "Z_95", "Chart", "bars", "box_plots", "capacity_map", "case_box_plots", "grids",
    "intervals", "legend", "lines", "metric_label", "panels", "total_against_fairness",
]  # fmt: skip
