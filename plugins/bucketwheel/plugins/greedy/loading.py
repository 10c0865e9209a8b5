"""Books a batch of stockpiles one after another, keeping each vessel's longest pause.

A pause that is too long is closed by putting off the vessel's earlier passes. Where that does not
help, because the travel itself takes too long, other machines and directions are tried.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bucketwheel.plugins.greedy.timetable import Booking, Timetable
from bucketwheel.plugins.greedy.work import SLACK, Pile, Way

PUSH_DEPTH = 12
"""How many passes may be put off for the sake of one."""
PUSHES = 3
"""A pause that opens again more often than this is taken to be one that cannot close."""
TRIES, TRIES_PER_PILE = 300, 12


class Undo(NamedTuple):
    kept: int
    displaced: list[Booking]


class Loader:
    def __init__(self, timetable: Timetable, preferred: Mapping[str, Way]) -> None:
        """A stockpile with no preferred way is reclaimed in the one that starts soonest."""
        self.timetable, self.preferred = timetable, preferred
        self.first = 0
        self.not_before = 0.0

    def load(self, batch: Sequence[Pile], not_before: float) -> bool:
        """Failing all else, wait until first the other work and then every downtime is over."""
        if self._search(batch, not_before):
            return True
        table = self.timetable
        crossing = (table.instance.pad_length + 2 * table.instance.rail_overrun) / table.speed
        idle = max(passes[-1].end if passes else 0.0 for passes in table.by_machine)
        quiet = max(idle, *(stops[-1][0] + stops[-1][1] for stops in table.stops))
        later = sorted({max(not_before, time + crossing) for time in (idle, quiet)})
        return any(self._search(batch, time) for time in later)

    def _search(self, batch: Sequence[Pile], not_before: float) -> bool:
        """Depth first, through the ways to reclaim each stockpile."""
        self.first, self.not_before = len(self.timetable.bookings), not_before
        untried = [self._ways(batch[0])]
        trail: list[Undo] = []
        for _ in range(TRIES + TRIES_PER_PILE * len(batch)):
            if untried[-1]:
                undo = self._fit(*untried[-1].pop())
                if undo is None:
                    continue
                trail.append(undo)
                if len(trail) == len(batch):
                    return True
                untried.append(self._ways(batch[len(trail)]))
            elif trail:
                untried.pop()
                self._restore(trail.pop())
            else:
                break
        self._restore(Undo(self.first, []))
        return False

    def _ways(self, pile: Pile) -> list[tuple[Way, float]]:
        """Each with its earliest start, the most promising last."""
        table, floor = self.timetable, self._floor(pile)
        preferred = self.preferred.get(pile.id)
        if preferred and pile.cargo.max_pause == math.inf and not table.instance.fixed_order:
            return [(preferred, table.earliest(preferred, floor))]
        ranked = []
        for machine in pile.machines:
            _, position = table.free_at(machine.number)
            for rightward in (True, False):
                way = Way.of(pile, machine, rightward)
                start = table.earliest(way, floor)
                ranked.append((way != preferred, start, abs(way.origin - position), way))
        ranked.sort(key=lambda entry: entry[:3], reverse=True)
        return [(way, start) for _, start, _, way in ranked]

    def _floor(self, pile: Pile) -> float:
        bookings = self.timetable.bookings
        follows = bookings[-1].end if len(bookings) > self.first else self.not_before
        return max(follows, pile.cargo.release)

    def _overdue(self, pile: Pile, start: float) -> float:
        """By how much the pause before this pass would be too long."""
        if pile.cargo.previous is None:
            return 0.0
        excess = start - self.timetable.by_pile[pile.cargo.previous].end - pile.cargo.max_pause
        return excess if excess > SLACK + 2 * math.ulp(start) else 0.0

    def _fit(self, way: Way, start: float) -> Undo | None:
        """Book a pass, putting off earlier ones as needed, or else change nothing."""
        table = self.timetable
        count = len(table.bookings)
        if not self._overdue(way.pile, start):
            table.book(way, start)
            return Undo(count, [])
        kept = max(self.first, count - PUSH_DEPTH)
        undo = Undo(kept, table.bookings[kept:])
        pending = [(way, start)]
        pushes: Counter[str] = Counter()
        while pending:
            way, start = pending.pop()
            start = table.earliest(way, max(start, self._floor(way.pile)))
            excess = self._overdue(way.pile, start)
            if not excess:
                table.book(way, start)
                continue
            pushes[way.pile.id] += 1
            pending.append((way, start))
            while way.pile.cargo.previous in table.by_pile and len(table.bookings) > kept:
                pending.append(table.cancel_last()[:2])
            if way.pile.cargo.previous in table.by_pile or pushes[way.pile.id] > PUSHES:
                self._restore(undo)
                return None
            pending[-1] = (pending[-1][0], pending[-1][1] + excess)
        return undo

    def _restore(self, undo: Undo) -> None:
        while len(self.timetable.bookings) > undo.kept:
            self.timetable.cancel_last()
        for way, start, _ in undo.displaced:
            self.timetable.book(way, start)
