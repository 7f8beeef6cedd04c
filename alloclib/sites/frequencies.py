"""A site's column of frequencies, which are labels: stations with the same one interfere."""

import re

from alloclib.sites.row import Row
from alloclib.sites.vocabulary import NO_VALUE, frequency_label

_UNKNOWN = ("auto", "automatic", "dynamic", "unknown", "tbd", "?")
_PLAIN = re.compile(r"[1-9][0-9]{0,8}|[a-z]\w*")  # what a saved site has with no apostrophe
_SAVED_HEADER = "kind,name,x,y,power_dbm,channels,frequency,min_mbps,max_mbps,x2,y2,value"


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
    return label if _is_plain(label) else f"'{label}"


def _is_plain(label: str) -> bool:
    return bool(_PLAIN.fullmatch(label)) and label == label.casefold() and label not in NO_VALUE


def _label(row: Row, spellings: dict[str, str]) -> str:
    text, reading = row.text("frequency"), row.table.reading
    if row.written("frequency").startswith("'"):  # marked as text, so taken to the letter
        return row.written("frequency")[1:]
    if text.startswith("="):
        sentence = "These stations' frequencies are formulas that were never calculated: {}."
        reading.warn(sentence, row.name("name"))
        return ""
    is_saved = ",".join(row.table.as_written).replace(",z,", ",") == _SAVED_HEADER
    if is_saved and _is_plain(text):
        return text
    if text.casefold() in _UNKNOWN:
        sentence = "These stations' frequencies are not known, and were assumed not to interfere"
        reading.warn(sentence + ": {}. Give the ones in use.", row.name("name"))
        return ""
    label = frequency_label(text, row.table.headings["frequency"].unit) if text else ""
    first = spellings.setdefault(label.casefold(), label)
    if first != label:
        reading.note("Read {}.", f"{text!r} as {first!r}")
    return first
