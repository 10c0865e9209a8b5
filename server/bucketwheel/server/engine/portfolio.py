"""The policy of `auto`: which solvers run when. A named solver is a portfolio of one.

Quick exact solvers go first, one at a time. Unless one of them settles the matter, the portfolio
opens: the other quick solvers start at once, and the searches as soon as the call has a seat.
"""

import math

from bucketwheel.server.engine.lanes import Lanes
from bucketwheel.server.engine.searches import Searches, Start
from bucketwheel.server.engine.timing import Timing
from bucketwheel.server.registry import Entry
from bucketwheel.server.workers.process import Bell

_ALONE_SHARE, _MOST_ALONE_SECONDS = 0.25, 3.0
"""How long the quick exact solvers have the call to themselves."""
_QUICK_QUEUE_SECONDS = 0.1
"""The quick lane only smooths bursts: one slow call must not hold up those behind it."""


class Portfolio:
    def __init__(
        self, entries: list[Entry], timing: Timing, lanes: Lanes, bell: Bell, *, named: bool
    ) -> None:
        self._timing = timing
        self._lanes = lanes
        self._bell = bell
        self._quick = [entry for entry in entries if entry.solver.quick]
        """Those that have not yet ended."""
        searches = [entry for entry in entries if not entry.solver.quick]
        self._searches = Searches(searches, timing, named=named)
        self._awaited: list[Entry] = []
        self._alone_until = timing.start + min(_ALONE_SHARE * timing.seconds, _MOST_ALONE_SECONDS)
        self.is_open = False
        self.look_again = math.inf
        """When `wanted` may change with no other event."""
        if self._quick:
            lanes.quick.join(bell)

    @property
    def exhausted(self) -> bool:
        return not self._quick and not self._searches.remaining

    @property
    def quick_built_ins_remain(self) -> bool:
        return any(entry.built_in for entry in self._quick)

    @property
    def queued(self) -> bool:
        """Its searches have had no seat yet."""
        return self.is_open and bool(self._searches.remaining) and not self._searches.cores

    @property
    def unprepared(self) -> list[Entry]:
        return [entry for entry in self._quick + self._searches.remaining if not entry.prepared]

    def wanted(self, now: float) -> list[Start]:
        """What should be running now, quick solvers first."""
        self.look_again = math.inf
        if not self.is_open:
            exact = [entry for entry in self._quick if entry.solver.guarantee == 1]
            if exact and now < self._alone_until:
                self.look_again = self._alone_until
                return self._quick_starts(now, exact[:1])
            self._open()
        return self._quick_starts(now, self._quick) + self._search_starts(now)

    def ended(self, start: Start, now: float) -> None:
        if start.entry.solver.quick:
            self._quick.remove(start.entry)
            if not self._quick:
                self._lanes.quick.leave(self._bell)
        else:
            self._searches.ended(start, now)

    def close(self) -> None:
        self._lanes.quick.leave(self._bell)
        self._lanes.search.leave(self._bell)
        for entry in self._awaited:
            entry.family.preparation.forget(self._bell)

    def _open(self) -> None:
        self.is_open = True
        if self._searches.remaining:
            self._lanes.search.join(self._bell)
        self._awaited = self._searches.held_back()
        for entry in self._awaited:
            entry.family.preparation.request([entry.name], self._bell)

    def _quick_starts(self, now: float, entries: list[Entry]) -> list[Start]:
        go_anyway = self._timing.start + min(_QUICK_QUEUE_SECONDS, 0.1 * self._timing.seconds)
        if entries and now < go_anyway and not self._lanes.quick.is_seated(self._bell):
            self.look_again = min(self.look_again, go_anyway)
            return []
        return [Start(entry, self._timing.search_until) for entry in entries]

    def _search_starts(self, now: float) -> list[Start]:
        lane = self._lanes.search
        if self.queued and lane.is_seated(self._bell):
            self._searches.begin(now, cores=lane.seats // lane.running)
        if not self._searches.cores:
            return []
        starts = self._searches.wanted(now)
        self.look_again = min(self.look_again, self._searches.look_again(now))
        return starts
