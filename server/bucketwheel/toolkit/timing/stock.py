"""What deliveries and parcels wait for: each other, the ground, the feeds and the level."""

import math
from collections.abc import Callable

from bucketwheel.core import Instance, Operation
from bucketwheel.core.tolerance import tonnes_slack
from bucketwheel.toolkit.timing.draws import Draws, book_draw, cancel_draw, first_room
from bucketwheel.toolkit.timing.ground import ground_free
from bucketwheel.toolkit.timing.limits import beyond
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.stacking import first_awaited, next_awaited
from bucketwheel.toolkit.timing.state import Cursor
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import INBOUND, Yard

Setback = tuple[Job, float]
"""An earlier pass, and the minute to which it has to be put off."""


class Stock:
    """The passes on one stockpile are made in list order."""

    def __init__(self, instance: Instance, yard: Yard, jobs: list[Job], cursor: Cursor) -> None:
        self.operations, self.yard, self.jobs, self.cursor = instance.operations, yard, jobs, cursor
        self.gridless = yard._replace(stack_step=0.0)
        stocked = [pile for pile in instance.stockpiles if pile.deliveries or pile.dedicated]
        self.deliveries = {pile.id: self.operations.deliveries(pile) for pile in stocked}
        self.dedicated = [pile.id for pile in stocked if pile.dedicated and pile.deliveries]
        self._history = {pile.id: [(0.0, pile.stock, 0)] for pile in stocked}
        """After each listed pass: its end, the level, and how many deliveries have come."""

    def level(self, stockpile: str) -> float:
        return self._history[stockpile][-1][1]

    def coming(self, stockpile: str) -> list[Operation]:
        """Its deliveries that are not listed."""
        if stockpile not in self._history:
            return []
        return self.deliveries[stockpile][self._history[stockpile][-1][2] :]

    def next_delivery(self, stockpile: str) -> Operation | None:
        deliveries, count = self.deliveries[stockpile], self._history[stockpile][-1][2]
        return deliveries[count] if count < len(deliveries) else None

    def keeps_range(self, one: Operation, level: float) -> bool:
        """Whether that level is one that its stockpile may have."""
        if not one.pile.dedicated or 0 <= level <= one.pile.capacity:
            return True
        allowed = tonnes_slack(abs(one.tonnes)) / 2
        return -allowed <= level <= one.pile.capacity + allowed

    def take_place(self, one: Operation) -> None:
        """A delivery runs over its stockpile, wherever that has been put."""
        if one.delivery and one.pile.start is None:
            job, whole = self.jobs[one.number], self.jobs[self.operations.whole(one.pile).number]
            job.pad, job.low = whole.pad, whole.low

    def ready(self, one: Operation) -> float:
        """Infinity if it has to follow a pass that is not listed."""
        ready = 0.0
        if (history := self._history.get(one.pile.id)) and not one.is_whole:
            ready, level, count = history[-1]
            is_next = not one.delivery or self.next_delivery(one.pile.id) is one
            if not (is_next and self.keeps_range(one, level + one.tonnes)):
                return math.inf
            if one.delivery and not count and not one.pile.dedicated:
                whole = self.operations.whole(one.pile).number
                floor = self.jobs[whole].stack_floor
                ready = ground_free(self.yard, self.jobs, self.cursor, whole, floor)
        for built in self._awaited(one):
            end, _, count = self._history[built.pile.id][-1]
            ready = max(ready, end if count == len(built.pile.deliveries) else math.inf)
        return ready

    def fed(self, one: Operation, start: float) -> float:
        """The first start from this one on at which its feeds can take a delivery."""
        job, pile = self.jobs[one.number], self.yard.piles[one.number]
        if not self.yard.pads[job.pad].is_fed:
            return math.inf
        if not pile.is_fixed:
            duration, rate = self._draw(one)
            for feed in (INBOUND, self.yard.pads[job.pad].feed):
                start = first_room(self.gridless, self.cursor.draws, feed, start, duration, rate)
        return start

    def setback(self, one: Operation) -> Setback | None:
        """Timing has found when the ground was free, and a first delivery may have come sooner."""
        for built in self._awaited(one):
            first = self.jobs[self.deliveries[built.pile.id][0].number]
            if beyond(free := self.jobs[built.number].stack_start, first.start):
                return first, free
        return None

    def enter(self, one: Operation) -> None:
        """Its pass has been timed."""
        if not one.is_whole:
            end, history = self.jobs[one.number].end, self._history[one.pile.id]
            _, level, count = history[-1]
            history.append((end, level + one.tonnes, count + bool(one.delivery)))
            self._on_feeds(book_draw, one)

    def leave(self, one: Operation) -> None:
        """Take back the last `enter`, while its job is still as it was."""
        if not one.is_whole:
            self._history[one.pile.id].pop()
            self._on_feeds(cancel_draw, one)

    def _on_feeds(
        self, change: Callable[[Draws, int, float, float, float], None], one: Operation
    ) -> None:
        if one.delivery and not one.fixed_pass:
            job, (duration, rate) = self.jobs[one.number], self._draw(one)
            for feed in (INBOUND, self.yard.pads[job.pad].feed):
                change(self.cursor.draws, feed, job.start, duration, rate)

    def _draw(self, one: Operation) -> tuple[float, float]:
        """For how long, and at what rate."""
        machine = self.yard.machines[self.jobs[one.number].machine]
        return one.duration * machine.stack_pace, machine.stack_rate

    def _awaited(self, one: Operation) -> list[Operation]:
        """The whole stockpiles with deliveries that this pass is the first to wait for."""
        if one.delivery:
            return []
        found, number = [], first_awaited(self.yard, one.number)
        while number != NONE:
            if (other := self.operations[number]).is_whole and other.pile.deliveries:
                found.append(other)
            number = next_awaited(self.yard, number)
        return found
