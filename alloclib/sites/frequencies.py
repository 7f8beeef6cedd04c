"""A site's column of frequencies, which are labels: stations with the same one interfere."""

import math
import re

from alloclib.sites.row import MAYBE_THOUSANDS, Row
from alloclib.sites.vocabulary import NO_VALUE, converter


def read_frequencies(rows: dict[str, list[Row]]) -> list[str | None]:
    """Return each station's label. One number or word is one label, however it is written."""
    for row in rows["tenant"] + rows["obstacle"]:
        if row.text("frequency"):
            sentence = "Only a station has a frequency, so those of these were passed over: {}."
            row.table.reading.note(sentence, row.name("name", required=False) or f"line {row.line}")
    spellings: dict[str, str] = {}
    return [_label(row, spellings) or None for row in rows["station"]]


def written(label: str | None) -> str:
    """Write a label so that it is read back as it is, and no spreadsheet runs or rounds it."""
    if label is None:
        return ""
    is_plain = re.fullmatch(r"[1-9][0-9]{0,8}|[a-z]\w*", label) and label == label.casefold()
    return label if is_plain and label not in NO_VALUE else f"'{label}"


def _label(row: Row, spellings: dict[str, str]) -> str:
    text, reading = " ".join(row.text("frequency").split()), row.table.reading
    if row.written("frequency").startswith("'"):  # marked as text, so taken to the letter
        return row.written("frequency")[1:]
    if text.startswith("="):
        sentence = "These stations' frequencies are formulas that were never calculated: {}."
        reading.warn(sentence, row.name("name"))
        return ""
    number, unit = row.quantity("frequency")
    if not math.isnan(number):
        is_text = isinstance(row.cells["frequency"], str)
        if is_text and unit in ("", "MHz") and MAYBE_THOUSANDS.fullmatch(text.split()[0]):
            unit = "GHz"  # "2,437" is 2437 MHz, whether it means thousands or gigahertz
        return f"{converter('frequency', unit or 'MHz')(number):.12g}"
    if re.fullmatch(r"\d{1,3}( \d{3})+", text):  # thousands, set apart by spaces
        return text.replace(" ", "")
    first = spellings.setdefault(text.casefold(), text)
    if first != text:
        reading.note("Read {}.", f"{text!r} as {first!r}")
    return first
