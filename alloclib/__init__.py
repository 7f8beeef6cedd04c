"""Channel allocation for multi-connectivity wireless networks.

The model and the paper's methods load at once. The tools around them load on first use.
"""

import importlib
from typing import TYPE_CHECKING

from alloclib.allocation import Allocation
from alloclib.allocators import METHODS, PAPER_METHODS, allocate
from alloclib.allocators.market import Market
from alloclib.connectivity import outage_capacity
from alloclib.mechanisms.auction import Bid, solve_auction
from alloclib.mechanisms.deferred import deferred_acceptance
from alloclib.presets import PRESETS, Preset, random_scenario, running_example
from alloclib.radio import Radio
from alloclib.scenario import Rules, Scenario
from alloclib.support.checks import UnsupportedError

__version__ = "0.3.0"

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

_TOOLS = {
    "sites": {
        "SiteError": "sheets",
        "example_site": "reader",
        "explain": "outages",
        "read_site": "reader",
        "write_site": "writer",
    },
    "study": {"read_study": "runner", "run_study": "runner", "summarise": "summary"},
    "views": {
        "Control": "web.controls",
        "Playground": "live",
        "explore": "explorer",
        "replay": "replay",
        "save_map": "plan.maps",
        "sweep": "explorer",
    },
}

if TYPE_CHECKING:  # editors and type checkers see the tools as ordinary imports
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
else:

    def __getattr__(name: str) -> object:
        """Load the package of tools that has this name, or that holds it."""
        for package, tools in _TOOLS.items():
            if name == package or name in tools:
                for tool, module in tools.items():
                    loaded = importlib.import_module(f"alloclib.{package}.{module}")
                    globals().setdefault(tool, getattr(loaded, tool))
                return globals()[name]
        raise AttributeError(f"module 'alloclib' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, *_TOOLS})
