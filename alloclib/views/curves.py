"""The model's interactive figures: outage curves and the utility function."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from alloclib.connectivity import outage_capacity, reliability
from alloclib.radio import Radio
from alloclib.support.checks import Floats
from alloclib.support.words import counted
from alloclib.utility import utility
from alloclib.views.canvas.drawing import Box, Drawing, Line, Point, Text, disc
from alloclib.views.web.controls import Control
from alloclib.views.web.flipbook import Flipbook
from alloclib.views.web.markup import panel
from alloclib.views.words import power_of_ten, readable

_LEFT, _TOP, _RIGHT, _HEIGHT = 48, 24, 22, 190


@dataclass(frozen=True)
class Axes:
    """A small line chart. Each axis runs from its first tick to its last."""

    x_label: str
    x_ticks: Mapping[float, str]
    y_label: str
    y_ticks: Mapping[float, str]
    width: float = 350

    def at(self, x: float, y: float) -> Point:
        """Place a data point on the canvas."""
        (x0, *_, x1), (y0, *_, y1) = self.x_ticks, self.y_ticks
        return _LEFT + self.width * (x - x0) / (x1 - x0), _TOP + _HEIGHT * (y1 - y) / (y1 - y0)

    def curve(self, x: Floats, y: Floats, colour: str, width: float) -> Line:
        """Draw the part of a rising curve that lies above the lowest tick."""
        lowest = min(self.y_ticks)
        if y[0] < lowest:
            x, y = (
                np.append(np.interp(lowest, y, x), x[y > lowest]),
                np.append(lowest, y[y > lowest]),
            )
        return Line([self.at(a, b) for a, b in zip(x, y, strict=True)], colour, width)

    def frame(self) -> Drawing:
        """Draw the empty chart."""
        words = f"{self.y_label} against {self.x_label}"
        chart = Drawing(_LEFT + self.width + _RIGHT, _TOP + _HEIGHT + 42, words)
        chart.add(Box(_LEFT, _TOP, self.width, _HEIGHT, "floor"), Text(2, 9, self.y_label))
        chart.add(Text(_LEFT + self.width / 2, _TOP + _HEIGHT + 32, self.x_label, anchor="middle"))
        for value, label in self.x_ticks.items():
            x = self.at(value, 0)[0]
            chart.add(Line([(x, _TOP), (x, _TOP + _HEIGHT)], "solid"))
            chart.add(Text(x, _TOP + _HEIGHT + 13, label, "muted", "middle"))
        for value, label in self.y_ticks.items():
            y = self.at(0, value)[1]
            chart.add(Line([(_LEFT, y), (_LEFT + self.width, y)], "solid"))
            chart.add(Text(_LEFT - 7, y, label, "muted", "end"))
        return chart


def outage_explorer(channels: int = 1, power_dbm: float = 20) -> Flipbook:
    """Put sliders for distance, K, ε and the number of channels over the outage curve."""
    radio = Radio()

    def draw(distance: float, k_factor: float, count: int, exponent: int) -> list[str]:
        sir = float(radio.sir(power_dbm - radio.path_loss_db(distance)))
        mbps = float(outage_capacity(sir, k_factor, epsilon=10.0**exponent, counts=count))
        x = math.log10(mbps)
        # A tiny capacity gets a wider axis, so that it is on the chart.
        lowest, stride = (-3, 1) if x >= -3 else (min(-15, 3 * math.floor(x / 3)), 3)
        axes = Axes(
            "rate (Mbit/s), on a wider scale" if x < -3 else "rate (Mbit/s)",
            {e: _power(e) for e in range(lowest, 4, stride)},
            "outage probability",
            {e: _power(e) for e in range(-15, 1, 3)},
        )
        chart, coarse = axes.frame(), np.union1d(np.arange(lowest, -2), np.linspace(-2, 3, 41))
        log_rates = np.union1d(coarse, [x])  # the curve passes through the dot exactly
        thresholds = np.expm1(10**log_rates * math.log(2) / radio.bandwidth_mhz)
        log_outage = -reliability(thresholds, sir, k_factor) / math.log(10)
        chart.add(axes.curve(log_rates, log_outage, "muted", 1))
        chart.add(axes.curve(log_rates, count * log_outage, "accent", 3))
        guide = [axes.at(lowest, exponent), axes.at(x, exponent), axes.at(x, -15)]
        chart.add(Line(guide, "alarm", 1.3, (4, 3)), disc(*guide[1], 4.5, "alarm"))
        heading = (
            f"<b>{readable(mbps)} Mbit/s</b> from {counted(count, 'channel')} at ε = "
            f"{_power(exponent)}, with g = {readable(sir)}"
        )
        return [panel(heading, chart)]

    k_factors = {"blocked": 0.0} | {
        f"{db:g} dB": 10 ** (db / 10) for db in (6, 10, 12, 13, 14.1, 17)
    }
    controls = [
        Control("Distance", (5, 10, 15, 20, 30, 40, 60, 80, 100), 30, "{} m"),
        Control("K", k_factors, radio.k_factor),
        Control("Channels", (1, 2, 3, 4), channels),
        Control("ε", (-12, -9, -6, -3), -9, _power),
    ]
    key = (
        "The thick curve is for all the channels together; with several, a thin one shows a single "
        "channel. They come "
        f"from a {power_dbm:g} dBm station. Capacity is the rate at which the curve crosses ε."
    )
    return Flipbook("Outage probability against rate", controls, draw, key)


def utility_explorer(min_mbps: float = 10, max_mbps: float = 50) -> Flipbook:
    """Put sliders for a tenant's minimum and maximum rate over its utility curve."""
    x_ticks = {float(x): str(x) for x in range(0, 61, 10)}
    axes = Axes("capacity (Mbit/s)", x_ticks, "utility", {y / 4: f"{y / 4:g}" for y in range(5)})

    def draw(low: float, high: float) -> list[str]:
        rates = np.concatenate([[0], np.geomspace(low, high, 40), [60]])
        chart, half = axes.frame(), math.sqrt(low * high)
        chart.add(axes.curve(rates, utility(rates, low, high), "accent", 3))
        chart.add(disc(*axes.at(half, 0.5), 4.5, "alarm"))
        return [panel(f"<b>{half:.1f} Mbit/s</b> already gives half the utility", chart)]

    controls = [
        Control("Minimum", (0.1, 0.2, 0.5, 1, 1.5, 2, 2.5, 5, 7.5, 10), min_mbps, "{} Mbit/s"),
        Control("Maximum", range(15, 51, 5), max_mbps, "{} Mbit/s"),
    ]
    key = "Utility is 0 up to the minimum rate and 1 from the maximum. The dot marks one half."
    return Flipbook("Utility against capacity", controls, draw, key)


def _power(exponent: int) -> str:
    return f"{10.0**exponent:g}" if -3 < exponent < 4 else power_of_ten(exponent)
