"""Time limits."""

import math
import time
from collections.abc import Iterator

from alloclib.support import checks

GRACE = 0.5
"""The seconds that a first answer may take, however short the time limit."""

WAKE = 0.25
"""The longest single wait, in seconds. On Windows, Ctrl-C is seen only between waits."""

clock = time.monotonic
"""Every deadline reads this clock, so that a test can put its own in its place."""


class Deadline:
    """The moment at which work should stop: ``seconds`` from now, or never."""

    def __init__(self, seconds: float | None = None) -> None:
        self.limited = seconds is not None
        self._end = math.inf
        if seconds is not None:
            self._end = clock() + checks.number("time_limit", seconds, above=0)

    @property
    def left(self) -> float:
        """The seconds that remain."""
        return max(self._end - clock(), 0) if self.limited else math.inf

    @property
    def passed(self) -> bool:
        """Whether it is time to stop."""
        return not self.left

    def check(self) -> None:
        """Raise ``TimeoutError`` if it is time to stop."""
        if self.passed:
            raise TimeoutError("time_limit ran out; allow more time")

    def blocks(self, count: int) -> Iterator[slice]:
        """Cut work on ``count`` things into slices of a fraction of a second, until time is up."""
        start = 0
        size = 64 if self.limited else count
        while start < count and (before := self.left):
            yield slice(start, start + size)
            start += size
            if before - self.left < 0.1:
                size *= 2

    def part(self, share: float = 1, plus: float = 0) -> "Deadline":
        """Return the deadline for a share of the time that remains, ``plus`` some seconds."""
        earlier = Deadline()
        if self.limited:
            earlier.limited = True
            earlier._end = self._end - (1 - share) * self.left + plus
        return earlier


NEVER = Deadline()
