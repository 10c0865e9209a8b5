"""Shares a call's cores between its searches.

The prepared searches of highest priority lead, one to a core, and when a leader ends the next
moves up. Meanwhile each of the others is a guest for one turn, so that every plugin takes part.
On vessel delay, the built-in searches instead share the cores by what they achieve: see `shares`.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from bucketwheel.server.engine.shares import SLICE_SECONDS, Shares
from bucketwheel.server.engine.timing import Timing
from bucketwheel.server.registry import Entry

_LEAST_LEADERS = 2
"""A search that finds and one that proves do better on half a core each than either alone."""
_HEAD_START_SHARE, _MOST_HEAD_START_SECONDS = 0.1, 1.0
_GUESTS_SHARE = 0.4
_LEAST_BUILT_IN_TURN_SECONDS = 1.0
"""The built-ins are ranked by merit, and in less time a lesser one only slows the leaders."""
_LAST_WORD_SECONDS = 0.1


class Start(NamedTuple):
    entry: Entry
    deadline: float
    threads: int = 1
    """0 while it is paused."""


class Searches:
    def __init__(
        self, entries: list[Entry], timing: Timing, gains: Mapping[str, int] | None, *, named: bool
    ) -> None:
        """With `gains`, the cores follow them."""
        self.remaining = entries
        """Those that have not run to their end, highest priority first."""
        self.cores = 0
        self._timing = timing
        self._named = named
        self._had_a_turn: set[Entry] = set()
        self._guest: Start | None = None
        self._first_turn = math.inf
        self._turn_seconds = 0.0
        self._gains = gains
        self._shares: Shares | None = None
        self._dealt: dict[Entry, int] = {}
        self._next_deal = math.inf

    def held_back(self) -> list[Entry]:
        """A named solver runs unprepared, as there is nothing else to spend the time on."""
        return [] if self._named else [entry for entry in self.remaining if not entry.prepared]

    def begin(self, now: float, cores: int) -> None:
        self.cores = cores
        seconds = self._timing.search_until - now
        self._first_turn = now + min(_HEAD_START_SHARE * seconds, _MOST_HEAD_START_SECONDS)
        guests = [entry for entry in self.remaining[self._width :] if entry.solver.priority >= 0]
        if self._gains is not None:
            self._shares = Shares(self._width, seconds, self._gains)
            guests = [entry for entry in guests if not entry.built_in]
        self._turn_seconds = _GUESTS_SHARE * seconds / max(1, len(guests))

    def wanted(self, now: float) -> list[Start]:
        held_back = self.held_back()
        ready = [entry for entry in self.remaining if entry not in held_back]
        leaders, others = ready[: self._width], ready[self._width :]
        if self._shares:
            leaders += [entry for entry in others if entry.built_in and entry.solver.priority >= 0]
            others = [entry for entry in others if not entry.built_in]
        if self._guest and now >= self._guest.deadline + _LAST_WORD_SECONDS:
            self._guest = None
        if not self._guest and now >= self._first_turn:
            self._invite(others, now)
        threads = self._threads_of(leaders, now)
        starts = [self._guest] if self._guest else []
        return starts + [
            Start(entry, self._timing.search_until, threads[entry])
            for entry in leaders
            if not self._guest or entry is not self._guest.entry
        ]

    def look_again(self, now: float) -> float:
        if self._guest:
            return min(self._next_deal, self._guest.deadline + _LAST_WORD_SECONDS)
        return min(self._next_deal, self._first_turn if now < self._first_turn else math.inf)

    def ended(self, start: Start, now: float) -> None:
        was_guest = start is self._guest
        if was_guest:
            self._guest = None
        # A guest that stopped only because its turn was over may yet lead.
        if not was_guest or now < start.deadline - 0.1 * self._turn_seconds:
            self.remaining.remove(start.entry)

    @property
    def _width(self) -> int:
        return max(_LEAST_LEADERS, self.cores)

    def _threads_of(self, leaders: list[Entry], now: float) -> dict[Entry, int]:
        """A plugin from elsewhere is never paused, so where one leads the cores stay put."""
        threads = {entry: self._threads(entry) for entry in leaders}
        if (
            self._shares
            and len(leaders) > 1
            and all(entry.built_in for entry in leaders[: self._width])
        ):
            if now >= self._next_deal or self._dealt.keys() != threads.keys():
                self._dealt, self._next_deal = self._shares.deal(leaders), now + SLICE_SECONDS
            return self._dealt
        self._next_deal = math.inf
        return {
            entry: count * (entry in leaders[: self._width]) for entry, count in threads.items()
        }

    def _threads(self, entry: Entry) -> int:
        """Parallel leaders share the cores that the others, prepared yet or not, leave."""
        if not entry.solver.parallel:
            return 1
        rivals = [other.solver for other in self.remaining[: self._width] if other is not entry]
        serial = sum(not rival.parallel and rival.priority >= 0 for rival in rivals)
        return max(1, (self.cores - serial) // (1 + sum(rival.parallel for rival in rivals)))

    def _invite(self, others: list[Entry], now: float) -> None:
        worthwhile = self._turn_seconds >= _LEAST_BUILT_IN_TURN_SECONDS
        for entry in sorted(others, key=lambda entry: entry.built_in):
            eligible = entry.solver.priority >= 0 and (worthwhile or not entry.built_in)
            if eligible and entry not in self._had_a_turn:
                self._had_a_turn.add(entry)
                self._guest = Start(entry, min(now + self._turn_seconds, self._timing.search_until))
                return
