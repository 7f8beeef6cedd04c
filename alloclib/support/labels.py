"""Arrays that carry labels or a mask, such as pandas' and NumPy's masked ones, as plain arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np


def unmasked(values: Any) -> Any:
    """Put NaN in place of each value that is masked or missing."""
    if hasattr(values, "isna"):  # pandas, which the core does not import
        return values.to_numpy(dtype=object, na_value=np.nan)
    if isinstance(values, list | tuple):
        return [unmasked(part) if hasattr(part, "__len__") else part for part in values]
    if hasattr(values, "mask"):
        return values.astype(object).filled(np.nan) if values.mask.any() else values.data
    return values


def by_name(argument: str, values: Any, *axes: Sequence[str]) -> Any:
    """Put values in the order of each axis's names, if their labels are those names.

    Other labels go by position. So does an axis that is given no names.
    """
    if isinstance(values, list | tuple) and len(axes) > 1:
        return [by_name(argument, row, *axes[1:]) for row in values]
    if hasattr(values, "to_pandas"):  # xarray's, for one
        values = values.to_pandas()
    if not hasattr(values, "iloc") or values.ndim != len(axes):
        return unmasked(values)
    if _matches(values.T, axes) > _matches(values, axes):
        values = values.T
    orders = [_order(argument, *pair) for pair in zip(values.axes, axes, strict=True)]
    return unmasked(values)[np.ix_(*orders)]


def sorted_by_name(argument: str, values: Any, names: Sequence[str]) -> Any:
    """Do the same for the last axis alone, and keep the labels."""
    if not hasattr(values, "iloc"):
        return values
    return values.take(_order(argument, values.axes[-1], names), axis=values.ndim - 1)


def _matches(table: Any, axes: Sequence[Sequence[str]]) -> int:
    return sum(_are_the_names(*pair) for pair in zip(table.axes, axes, strict=True))


def _are_the_names(labels: Any, names: Sequence[str]) -> bool:
    is_unlabelled = list(labels) == list(range(len(labels)))
    return not is_unlabelled and sorted(map(str, labels)) == sorted(names)


def _order(argument: str, labels: Any, names: Sequence[str]) -> list[int]:
    """List the positions of the labels, in the order in which their values belong."""
    if _are_the_names(labels, names):
        position = {str(label): i for i, label in enumerate(labels)}
        return [position[name] for name in names]
    for label, name in zip(labels, names, strict=False):
        if isinstance(label, str) and label != name and label in names:
            odd = sorted({*map(str, labels)} ^ {*names})[:5] or "some that repeat"
            raise ValueError(
                f"{argument} has {label!r} in the place of {name!r}, and cannot be matched by "
                f"name, since its labels and the floor's names differ in {odd}"
            )
    return list(range(len(labels)))
