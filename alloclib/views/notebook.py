"""Small things that the book's cells show: source code, tables, and checks on the prose."""

import builtins
import inspect
from collections.abc import Callable
from decimal import Decimal
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from alloclib.allocation import Allocation
from alloclib.views.panel import panel_html
from alloclib.views.words import listed

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["agrees", "listed", "say", "side_by_side", "source", "table"]


def say(text: str) -> None:
    """Show Markdown, so that a paragraph's numbers can come from the cell that computes them."""
    _show("markdown", inspect.cleandoc(text))


def source(*functions: Callable[..., Any]) -> None:
    """Show the library's own code for some functions."""
    code = "\n\n".join(inspect.getsource(function) for function in functions)
    _show("markdown", f"```python\n{code}```")


def side_by_side(*results: Allocation) -> None:
    """Show allocations next to each other."""
    _show("html", panel_html(*results))


def table(frame: "pd.DataFrame", caption: str, number_format: str = "{:.3g}") -> None:
    """Show a table with a caption. On a narrow screen it scrolls within its own box."""
    role = "words" if frame.select_dtypes("number").empty else "numbers"
    rows = frame.to_html(float_format=number_format.format, na_rep="–", border=0, classes=role)
    rows = rows.replace('halign="left"', 'style="text-align:center"')  # over a group of columns
    _show("html", f'<div class="alloclib-table" style="overflow-x:auto" tabindex="0">{rows}</div>')
    _show("markdown", f"*{caption}*")


def agrees(written: str, *values: Any) -> None:
    """Assert that values round to the numbers that a chapter has written, such as "4.3 12% 7e-9".

    The values are numbers or arrays, taken in order. The last digit written sets each tolerance.
    """
    numbers, words = np.concatenate([np.ravel(value) for value in values]), written.split()
    if len(numbers) != len(words):
        raise AssertionError(f"the text has {len(words)} numbers, for {len(numbers)} values")
    for word, value in zip(words, numbers.tolist(), strict=True):
        number = Decimal(word.removesuffix("%").replace(",", "").replace("−", "-"))
        found = value * 100 if word.endswith("%") else value
        if not abs(found - float(number)) <= 0.5000001 * 10.0 ** int(number.as_tuple().exponent):
            raise AssertionError(f"the text says {word}, but the value is {found:.6g}")


def _show(kind: str, text: str) -> None:
    """Use the ``display`` that a notebook provides, or else IPython's."""
    display = getattr(builtins, "display", None) or import_module("IPython.display").display
    display({f"text/{kind}": text, "text/plain": f"<{kind}>"}, raw=True)
