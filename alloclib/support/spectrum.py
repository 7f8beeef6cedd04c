"""What a frequency's label suggests of its spectrum. This decides notes and refusals, not rates."""

import math
import re
from bisect import bisect
from functools import lru_cache
from typing import NamedTuple


class Span(NamedTuple):
    """A label's frequency, and how far from it the signal may reach, in MHz."""

    centre: float
    reach: float


WHOLE_BANDS = {"2400": Span(2450, 50), "5000": Span(5525, 375), "6000": Span(6525, 600)}

_BAND_EDGES_MHZ = (1000, 2300, 3000, 4900, 5925)
_LOWEST_MHZ = 300  # a smaller whole number is a Wi-Fi channel
_CHANNEL_ZERO_MHZ = {"2": 2407, "5": 5000, "6": 5950}  # by the band's first digit
_NO_WIFI = set(range(15, 32)) - {17, 21, 25, 29}  # those four are channels at 6 GHz
_BAND_WORD = re.compile(r"(?<![\d.])([256])(?:[.,]4)? ?g(?:hz)?(?![a-z])")
_NUMBER_FIRST = re.compile(r"(?:auto|ch[a-z]*|[\W_])*(\d+(?:\.\d+)?)(.*)")
_WIDTH = re.compile(r"(?<!\d)(?:40|80|160|320)(?!\d)")


@lru_cache(maxsize=1024)
def span_of(label: str) -> Span | None:
    """Read a label such as 5180, 36, 36/80, "100,+1" or 5G-36. Other words say nothing."""
    if label in WHOLE_BANDS:
        return WHOLE_BANDS[label]
    named = _BAND_WORD.search(label.casefold())
    match = _NUMBER_FIRST.fullmatch(_BAND_WORD.sub("", label.casefold()))
    if not match:
        return None
    number, rest = float(match[1]), match[2]
    if width := _WIDTH.search(rest):
        reach = float(width[0])
    else:
        reach = 40 if rest.endswith(("+", "-", "+1", "-1")) else 0
    if number >= _LOWEST_MHZ:
        return Span(number, reach)
    if not number.is_integer():
        return Span(1000 * number if number < 100 else number, reach)
    usual = "2" if number <= 14 else "5"
    return Span(_CHANNEL_ZERO_MHZ[named[1] if named else usual] + 5 * number, reach)


def band_of(label: str | None) -> int | None:
    """Number the band that a label lies in, if it shows one."""
    span = span_of(label or "")
    return None if span is None else bisect(_BAND_EDGES_MHZ, span.centre)


def is_no_wifi_channel(label: str) -> bool:
    """Say whether a label is a channel's number that no band of Wi-Fi has."""
    match = _NUMBER_FIRST.fullmatch(label.casefold())
    return match is not None and float(match[1]) in _NO_WIFI


def may_overlap(first: str, second: str, bandwidth_mhz: float) -> bool:
    """Say whether two labels might be the same spectrum."""
    a, b = span_of(first), span_of(second)
    if not (a and b):
        return re.findall(r"[^\W_]", first.casefold()) == re.findall(r"[^\W_]", second.casefold())
    low, high = sorted((a.centre, b.centre))
    in_another_unit = math.isclose(high, 1e3 * low) or math.isclose(high, 1e6 * low)
    return in_another_unit or round(high - low, 6) < max(bandwidth_mhz, a.reach, b.reach)
