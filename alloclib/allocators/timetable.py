"""How an auction spends its time. Nothing here changes a result, unless the time runs out."""

from collections.abc import Callable

from alloclib.allocators.market import Market
from alloclib.mechanisms.bids import Auction
from alloclib.mechanisms.winners import Outcome
from alloclib.support.checks import Floats
from alloclib.support.deadline import GRACE, Deadline


class Timetable:
    """The deadlines for an auction's ``shortlists``, for its ``bids``, and for its ``end``."""

    def __init__(self, market: Market, time_limit: float | None) -> None:
        self._market = market
        self.end = Deadline(time_limit)
        self.shortlists = self.end.part(0.3, plus=GRACE / 2)
        self.bids = self.end.part(0.8, plus=GRACE)

    def paced(
        self, solve: Callable[[Auction, Deadline, Floats], Outcome | None], bids: Auction
    ) -> Callable[[Floats], Outcome | None]:
        """Make FECA's attempts at ever lower guarantees, and waste no time on them.

        A halving that lets no new bid in fails as the last attempt did, with no need to solve.
        Guarantees that take too long count as unmet, which leaves time to sell without any.
        """
        give_up = self.end.part(0.7)
        bids_last_time = None

        def attempt(guarantees: Floats) -> Outcome | None:
            nonlocal bids_last_time
            if not guarantees.any():
                return solve(bids, self.end, guarantees)
            bids_now = len(bids.reaching(guarantees))
            if bids_now == bids_last_time:
                return None
            bids_last_time = bids_now
            try:
                give_up.check()
                return solve(bids, give_up, guarantees)
            except TimeoutError:
                self._market.report["optimal"] = False
                return None

        return attempt
