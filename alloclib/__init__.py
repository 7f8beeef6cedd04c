"""Channel allocation for multi-connectivity wireless networks."""

from alloclib.allocation import Allocation
from alloclib.allocators import METHODS, PAPER_METHODS, allocate
from alloclib.allocators.market import Market
from alloclib.checks import UnsupportedError
from alloclib.connectivity import outage_capacity
from alloclib.mechanisms.auction import Bid, solve_auction
from alloclib.mechanisms.deferred import deferred_acceptance
from alloclib.presets import PRESETS, Preset, random_scenario, running_example
from alloclib.radio import Radio
from alloclib.scenario import Rules, Scenario
from alloclib.sites.outages import explain
from alloclib.sites.reader import example_site, read_site
from alloclib.sites.sheets import SiteError
from alloclib.sites.writer import write_site
from alloclib.study.runner import read_study, run_study
from alloclib.study.summary import summarise
from alloclib.views.explorer import explore, sweep
from alloclib.views.live import Playground
from alloclib.views.plan.maps import save_map
from alloclib.views.replay import replay
from alloclib.views.web.controls import Control

__version__ = "0.2.0"

__all__ = [
    "METHODS",
    "PAPER_METHODS",
    "PRESETS",
    "Allocation",
    "Bid",
    "Control",
    "Market",
    "Playground",
    "Preset",
    "Radio",
    "Rules",
    "Scenario",
    "SiteError",
    "UnsupportedError",
    "allocate",
    "deferred_acceptance",
    "example_site",
    "explain",
    "explore",
    "outage_capacity",
    "random_scenario",
    "read_site",
    "read_study",
    "replay",
    "run_study",
    "running_example",
    "save_map",
    "solve_auction",
    "summarise",
    "sweep",
    "write_site",
]
