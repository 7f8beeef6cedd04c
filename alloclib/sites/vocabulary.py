"""How people spell things in site files: kinds, headings, units, numbers and "no value"."""

import math
import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

_STATION = "station, base station, access point, ap, wap, bs, gnb, enb, gnodeb, enodeb, cell"
_TENANT = "tenant, client, ue, user equipment, user, device, terminal, machine"
_AXIS = "{0}, {0}1, {0} position, position {0}, {0} pos, pos {0}, {0} coordinate, {0} coord"
_LIMIT = "{0}, {1}, {0} rate, {1} rate, {0} throughput, {1} throughput, {0} data rate"


def _with_id(words: str) -> str:
    return ", ".join(f"{word}, {word} name, {word} id" for word in words.split(", "))


class Column(NamedTuple):
    """A column's spellings, usual one first; what it measures; and its unit if none is written."""

    words: str
    measure: str = ""
    unit: str = ""


COLUMNS = {
    "kind": Column("kind, type, role"),
    "name": Column(f"name, id, label, {_with_id(f'{_STATION}, {_TENANT}, obstacle')}"),
    "x": Column(_AXIS.format("x") + ", easting", "length", "m"),
    "y": Column(_AXIS.format("y") + ", northing", "length", "m"),
    "z": Column(_AXIS.format("z") + ", height, antenna height, mounting height", "length", "m"),
    "x2": Column("x2", "length", "m"),
    "y2": Column("y2", "length", "m"),
    "unit": Column("unit, units, length unit"),
    "power_dbm": Column("power, tx power, transmit power, tx, eirp", "power"),
    "channels": Column("channels, channel count, number of channels"),
    "frequency": Column(
        "frequency, freq, centre frequency, center frequency, carrier, carrier frequency, "
        "channel frequency, channel number, channel no, channel id, primary channel, "
        "radio channel, rf channel, wifi channel, arfcn, earfcn, nr arfcn",
        "frequency",
    ),
    "band": Column("band, frequency band, freq band, radio band"),
    "storey": Column(_with_id("floor, storey, story") + ", floor number, floor no, floor level"),
    "building": Column(_with_id("building") + ", building number, building no"),
    "min_mbps": Column(_LIMIT.format("min", "minimum"), "rate"),
    "max_mbps": Column(_LIMIT.format("max", "maximum"), "rate"),
    "value": Column("value"),
    "tenant": Column(_with_id(f"{_TENANT}, location, point") + ", name"),
    "station": Column(_with_id(f"{_STATION}, bssid")),
    "rx_dbm": Column(
        "rx, rssi, rss, rsrp, signal, signal strength, signal level, rx power, received power, "
        "rx level, level",
        "power",
        "dBm",
    ),
    "k_db": Column("k, k factor, rician k, rician factor", "ratio"),
    "blocked": Column("blocked, nlos, obstructed"),
    "los": Column("los, line of sight"),
}
KINDS = {
    "station": _STATION,
    "tenant": _TENANT,
    "obstacle": "obstacle, obstruction",
    "setting": "setting",
}
UNCLEAR_UNITS = {"px", "pixel", "pixels", "deg", "degrees"}


def _decibels(linear: float) -> float:
    return 10 * math.log10(linear) if linear > 0 else -math.inf


# Each measure's units, its own first: their spellings, and the factor or function that converts.
UNITS: dict[str, dict[str, float | Callable[[float], float]]] = {
    "length": {
        "m, metre, metres, meter, meters": 1,
        "ft, foot, feet": 0.3048,
        "cm": 0.01,
        "mm": 0.001,
        "km": 1000,
        "in, inch, inches": 0.0254,
        "yd, yard, yards": 0.9144,
    },
    "power": {
        "dBm": 1,
        "dBW": lambda dbw: dbw + 30,
        "mW": _decibels,
        "W": lambda watts: _decibels(watts) + 30,
    },
    "rate": {"Mbit/s, Mbps, Mb/s": 1, "kbit/s, kbps, kb/s": 0.001, "Gbit/s, Gbps, Gb/s": 1000},
    "ratio": {"dB": 1, "linear": _decibels},
    "bandwidth": {"MHz": 1, "kHz": 0.001},
    "frequency": {"MHz": 1, "GHz": 1000, "kHz": 0.001, "Hz": 1e-6},
}
NO_VALUE = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nil", "-", "--", "---", "—"]
)
YES = ("yes", "y", "true", "1", "1.0", "x", "ja", "wahr", "oui", "vrai")
NO = ("no", "n", "false", "0", "0.0", "nein", "falsch", "non", "faux")

QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*([^\W\d_][a-zA-Z/ ]*)?")
"""A number, and perhaps its unit."""
CHANNEL = ("ch", "chan", "channel")
"""Headings that mean a frequency in a survey. In a site they may mean a count."""

_CHANNEL_WORD = re.compile(rf"^(?:{'|'.join(CHANNEL)})[ .:#_-]*(?=\d)", re.IGNORECASE)
_THOUSANDS = re.compile(r"^\d{1,3}(?:( \d{3})+|([.,]\d{3}){2,})(?!\d)|^\d{3},\d{3}$")


class Heading(NamedTuple):
    """What a heading means: its column, the spelling that it uses, and its unit, if it has one."""

    column: str
    word: str
    unit: str = ""


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """Split text into words and numbers, without letter case or punctuation."""
    text = unicodedata.normalize("NFKC", text).replace("%", " percent ").replace("°", " deg ")
    text = re.sub(r"(?<=[kMG])B(?=ps|/s)", "byte", text)  # not to be taken for bits
    return tuple(re.findall(r"\d+|[^\W\d_]+", text.casefold()))


def key(text: str) -> str:
    """Reduce text to what matters in a spelling."""
    return "".join(tokens(text))


def plain(number: str) -> str:
    """Undo a typographic minus, and the apostrophe that marks a spreadsheet's cell as text."""
    return number.replace("\u2212", "-").replace("\u2013", "-").removeprefix("'")


def quantity(text: str) -> tuple[float, str]:
    """Split a cell into its number, NaN if it is none, and the key of any unit after it."""
    match = QUANTITY.fullmatch(plain(text.strip()))
    return (float(match[1].replace(",", ".")), key(match[2] or "")) if match else (math.nan, "")


def is_bare_number(text: str) -> bool:
    """Say whether a cell is a number with no unit, as no heading is."""
    number, unit = quantity(text)
    return not (math.isnan(number) or unit)


@lru_cache(maxsize=4096)
def comparable(text: str) -> tuple[float, str] | str:
    """Reduce a cell to what matters in a comparison: 1.0 is 1, and "5 GHz" is "5ghz"."""
    number, unit = quantity(text)
    return "".join(plain(text).casefold().split()) if math.isnan(number) else (number, unit)


@lru_cache(maxsize=4096)
def frequency_label(text: str, unit: str = "") -> str:
    """Write a frequency in one way, in MHz or as a channel's number. ``unit`` is its heading's."""
    text = _CHANNEL_WORD.sub("", " ".join(text.split()))
    digits = _THOUSANDS.sub(lambda grouped: re.sub(r"\D", "", grouped[0]), text)
    number, written = quantity(digits)
    if math.isnan(number) or (written and written not in units("frequency")):
        return text
    unit = units("frequency").get(written, unit)
    if unit in ("", "MHz") and re.match(r"[1-9]\d?[.,]\d{3}(?!\d)", digits):
        unit = "GHz"  # "2,437" is 2437 MHz, whether it means thousands or gigahertz
    elif not unit and number < 100 and not number.is_integer():
        unit = "GHz"
    elif not unit and number >= 1e8:
        unit = "Hz"
    return f"{converter('frequency', unit or 'MHz')(number):.12g}"


@lru_cache(maxsize=256)
def kind_of(word: str) -> str:
    """Return the kind that a word or its plural names, or ""."""
    word = re.sub(r"[(\[].*", "", word)
    spelt = (key(word), key(word).removesuffix("s"))
    return next((k for k, ws in KINDS.items() if any(key(w) in spelt for w in ws.split(","))), "")


@cache
def units(measure: str) -> dict[str, str]:
    """Map the key of each spelling of a measure's units to its usual spelling."""
    lists = (spellings.split(", ") for spellings in UNITS.get(measure, ()))
    return {key(spelling): spellings[0] for spellings in lists for spelling in spellings}


def unit_names(measure: str) -> list[str]:
    """List the usual spellings of a measure's units, its own first."""
    return list(dict.fromkeys(units(measure).values()))


def length_unit_in(title: str) -> str:
    """Return the unit of length that a title such as "Sizes in feet" or "APs (ft)" gives, or ""."""
    words = re.findall(r"(?:\bin\b|\bunits?\b|[(\[])(?=\W*(\w+))", title.casefold())
    return next((units("length")[w] for w in words if w in units("length") and w != "in"), "")


@cache
def converter(measure: str, unit: str) -> Callable[[float], float]:
    """Return the function that takes a number in ``unit`` to the measure's own unit."""
    how = next(how for names, how in UNITS[measure].items() if unit in names.split(", "))
    return how if callable(how) else lambda number: number * how


@cache
def headings(columns: tuple[str, ...]) -> dict[str, Heading]:
    """Map the key of each way to head one of these columns to its meaning."""
    found = {}
    for column in columns:
        for word in COLUMNS[column].words.split(", "):
            found[key(word)] = Heading(column, word)
            for spelling, unit in units(COLUMNS[column].measure).items():
                for joint in ("", "in"):
                    found[key(word) + joint + spelling] = Heading(column, word, unit)
    return found
