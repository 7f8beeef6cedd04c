"""The runs of methods that one command makes on a site: timed, reported and remembered."""

from argparse import Namespace

from alloclib.allocation import Allocation
from alloclib.allocators import allocate, method_name, time_limited
from alloclib.allocators.margins import with_raised_margins
from alloclib.cli.progress import Progress
from alloclib.scenario import Scenario
from alloclib.support.deadline import Deadline
from alloclib.support.words import few

_SECONDS_FOR_MARGINS = 2  # enough on all but the largest sites


class Runs:
    """Runs each method once in each context, within ``--time-limit`` or else a default."""

    def __init__(self, site: Scenario, arguments: Namespace, progress: Progress) -> None:
        self._site, self._arguments, self._progress = site, arguments, progress
        self._results: dict[tuple[str, str], Allocation] = {}
        self._cut_short: dict[float, dict[str, None]] = {}

    def run(self, method: str, context: str, seconds: float, place: str = "") -> Allocation:
        """Return a method's result. ``place`` tells the user how far the command has come."""
        name, given = method_name(method), self._arguments.time_limit
        if (name, context.lower()) not in self._results:
            seconds = seconds if given is None else given
            options = time_limited(name, seconds)
            limit = f", for up to {seconds:g} s" if options else ""
            self._progress.step = f"{place}{name}{limit}"
            result = allocate(self._site, name, context, self._arguments.seed, **options)
            stronger = with_raised_margins(result, Deadline(_SECONDS_FOR_MARGINS))
            self._results[name, result.context] = stronger
            if result.optimal is False:
                self._cut_short.setdefault(seconds, {})[name] = None
        return self._results[name, context.lower()]

    def notes(self) -> list[str]:
        """Say which searches did not finish."""
        return [
            f"The time limit of {seconds:g} s cut short the search of {few(names, 8)}, so there "
            "may be a better answer. --time-limit allows more."
            for seconds, names in self._cut_short.items()
        ]
