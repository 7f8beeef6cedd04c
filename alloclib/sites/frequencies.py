"""A site's column of frequencies, which are labels: stations with the same one interfere."""

import re

from alloclib.sites.row import Row
from alloclib.sites.vocabulary import NO_VALUE
from alloclib.support.notes import NO_FREQUENCIES

_UNKNOWN = ("auto", "automatic", "dynamic", "unknown", "tbd", "?")
_PLAIN = re.compile(r"[1-9][0-9]{0,8}|[a-z]\w*")  # what a saved site has with no apostrophe
_SAVED_HEADER = [
    "kind", "name", "x", "y", "power_dbm", "channels", "frequency", "min_mbps", "max_mbps",
    "x2", "y2", "value",
]  # fmt: skip


def read_frequencies(rows: dict[str, list[Row]]) -> list[str | None]:
    """Return each station's label. One number or word is one label, however it is written."""
    for row in rows["tenant"] + rows["obstacle"]:
        if row.text("frequency"):
            sentence = "Only a station has a frequency, so those of these were passed over: {}."
            row.table.reading.note(sentence, row.mention())
    table = rows["station"][0].table
    if len(rows["station"]) > 1 and "frequency" not in table.headings and table.unread():
        table.reading.warn(NO_FREQUENCIES)  # they may be under a heading that is not known
    spellings: dict[str, str] = {}
    return [_label(row, spellings) or None for row in rows["station"]]


def written(label: str | None) -> str:
    """Write a label so that it is read back as it is, and no spreadsheet runs or rounds it."""
    if label is None:
        return ""
    return label if _is_plain(label) and label not in _UNKNOWN else f"'{label}"


def _is_plain(label: str) -> bool:
    return bool(_PLAIN.fullmatch(label)) and label == label.casefold() and label not in NO_VALUE


def _was_saved(row: Row) -> bool:
    """Say whether a release may have written a row, and so meant its label to the letter."""
    return [heading for heading in row.table.as_written if heading != "z"] == _SAVED_HEADER


def _label(row: Row, spellings: dict[str, str]) -> str:
    text, reading = row.text("frequency"), row.table.reading
    if row.written("frequency").startswith("'"):  # marked as text, so taken to the letter
        return row.written("frequency")[1:]
    if text.startswith("="):
        sentence = "These stations' frequencies are formulas that were never calculated: {}."
        reading.warn(sentence, row.mention())
        return ""
    if _is_plain(text) and _was_saved(row):
        if text in _UNKNOWN:
            sentence = f"{text!r} was taken for one frequency's name, which these share: {{}}."
            reading.warn(f"{sentence} If it means unknown, give the ones in use.", row.mention())
        return text
    if text.casefold() in _UNKNOWN:
        sentence = "These stations' frequencies are not known, and were assumed not to interfere"
        reading.warn(sentence + ": {}. Give the ones in use.", row.mention())
        return ""
    label = row.frequency()
    first = spellings.setdefault(label.casefold(), label)
    if first != label:
        reading.note("Read {}.", f"{text!r} as {first!r}")
    return first
