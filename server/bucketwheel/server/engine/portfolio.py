"""The policy of `auto`: which solvers run when. A named solver is a portfolio of one.

Quick exact solvers go first, one at a time. Unless one of them settles the matter, the portfolio
opens: the other quick solvers start at once, and the searches as soon as the call has a seat.
"""

import math
from collections.abc import Mapping

from bucketwheel.server.engine.lanes import Lanes
from bucketwheel.server.engine.searches import Searches, Start
from bucketwheel.server.engine.timing import Timing
from bucketwheel.server.registry import Entry
from bucketwheel.server.workers.process import Bell

_STANDSTILL_SECONDS, _MOST_QUEUED_SHARE = 0.2, 0.1
"""The quick lane only smooths bursts: a call waits in it while it moves, and never for long."""


class Portfolio:
    def __init__(
        self,
        entries: list[Entry],
        timing: Timing,
        lanes: Lanes,
        bell: Bell,
        gains: Mapping[str, int] | None,
        *,
        named: bool,
    ) -> None:
        self._timing = timing
        self._lanes = lanes
        self._bell = bell
        self.quick = [entry for entry in entries if entry.solver.quick]
        """The quick solvers that have not yet ended."""
        searches = [entry for entry in entries if not entry.solver.quick]
        self._searches = Searches(searches, timing, gains, named=named)
        self._awaited: list[Entry] = []
        self._quick_began = False
        self.is_open = False
        self.look_again = math.inf
        """When `wanted` may change with no other event."""
        if self.quick:
            lanes.quick.join(bell)

    @property
    def exhausted(self) -> bool:
        return not self.quick and not self._searches.remaining

    @property
    def queued(self) -> bool:
        """Its searches have had no seat yet."""
        return self.is_open and bool(self._searches.remaining) and not self._searches.cores

    @property
    def unprepared(self) -> list[Entry]:
        return [entry for entry in self.quick + self._searches.remaining if not entry.prepared]

    def wanted(self, now: float) -> list[Start]:
        """What should be running now, quick solvers first."""
        self.look_again = math.inf
        if not self.is_open:
            exact = [entry for entry in self.quick if entry.solver.guarantee == 1]
            if exact and now < self._timing.alone_until:
                self.look_again = self._timing.alone_until
                return self._quick_starts(now, exact[:1])
            self._open()
        return self._quick_starts(now, self.quick) + self._search_starts(now)

    def ended(self, start: Start, now: float) -> None:
        if start.entry.solver.quick:
            self.quick.remove(start.entry)
            if not self.quick:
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
        lane, timing = self._lanes.quick, self._timing
        if entries and not self._quick_began and not lane.is_seated(self._bell):
            latest = timing.start + _MOST_QUEUED_SHARE * timing.seconds
            go_anyway = min(lane.moved_at + _STANDSTILL_SECONDS, latest)
            if now < go_anyway:
                self.look_again = min(self.look_again, go_anyway)
                return []
        self._quick_began = True
        return [Start(entry, timing.search_until) for entry in entries]

    def _search_starts(self, now: float) -> list[Start]:
        lane = self._lanes.search
        if self.queued and lane.is_seated(self._bell):
            self._searches.begin(now, cores=lane.seats // lane.running)
        if not self._searches.cores:
            return []
        starts = self._searches.wanted(now)
        self.look_again = min(self.look_again, self._searches.look_again(now))
        return starts
