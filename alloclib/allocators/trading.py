"""TTC: deal channels at random, then let the tenants swap."""

import numpy as np

from alloclib.allocators.market import Market
from alloclib.mechanisms.cycles import top_cycles
from alloclib.support.checks import Ints


def top_trading_cycles(market: Market, *, draw: str = "per_station", trade: str = "always") -> None:
    """Each round, deal one channel to each tenant and trade along top cycles by gain."""
    while market.free_channels:
        drawn = draw_channels(market, draw)
        channels = market.rng.permutation(drawn)
        tenants = market.rng.permutation(market.tenants)[: len(channels)]
        deal = list(zip(tenants, channels, strict=True))
        if trade == "never" or (trade == "capacity_only" and market.context == "utility"):
            market.log("deal", deal)
            market.award(deal)
            continue
        gains = market.gains(tenants)[:, channels]
        prefs = market.rank(gains)
        market.log("deal", deal, gains=gains, prefs=prefs)
        for cycle in top_cycles(prefs.tolist()):
            next_in_cycle = cycle[1:] + cycle[:1]
            swaps = zip(tenants[cycle], channels[next_in_cycle], strict=True)
            market.award(swaps, "cycle", held=deal)


def draw_channels(market: Market, draw: str) -> Ints:
    """Draw one free channel per tenant; "per_station" repeats a station only when it must."""
    free = np.array(market.free_channels)
    stations = market.scenario.station_of[free]
    place_in_station = np.arange(len(free)) - np.searchsorted(stations, stations)
    priority = -place_in_station if draw == "per_station" else np.zeros(len(free))
    return free[market.rank(priority)[: len(market.tenants)]]
