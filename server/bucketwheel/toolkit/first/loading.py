"""Lists a batch of stockpiles one after another, finding ground and a machine for each.

Timing closes a pause that is too long by putting off the vessel's earlier passes. Where that does
not help, because the travel itself takes too long, other machines and directions are tried.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush

from bucketwheel.core import Instance
from bucketwheel.toolkit.first.sweeps import Way
from bucketwheel.toolkit.first.trains import arrived, with_deliveries
from bucketwheel.toolkit.timing.openings import place, place_awaited
from bucketwheel.toolkit.timing.pass_list import PassList, Undo
from bucketwheel.toolkit.timing.passes import duration_on, may_take, start_pass
from bucketwheel.toolkit.timing.stacking import cancel_stackings, stack
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard

PATIENCE = 3
"""A pause that opens again more often than this is taken to be one that cannot close."""
TRIES, TRIES_PER_PILE = 300, 12

_Hope = tuple[bool, float, float, int, bool, Way]
"""Whether it is another than the preferred way, its end, its travel, a rank among equals, and
whether that end has been timed. Several are made for each pass, so it is a plain tuple."""


class Loader:
    def __init__(
        self,
        instance: Instance,
        yard: Yard,
        preferred: Mapping[int, Way],
        lead: float,
        on_time: bool,
    ) -> None:
        """A stockpile with no preferred way is reclaimed in the one that starts soonest."""
        self.passes = PassList(instance, yard, slips=True, patience=PATIENCE)
        self.yard, self.preferred, self.lead, self.on_time = yard, preferred, lead, on_time
        self.beside = [
            [n for n, m in enumerate(yard.machines) if pad in (m.first_pad, m.last_pad)]
            for pad in range(len(yard.pads))
        ]
        self.is_blocked = False
        """The last batch lacked ground or a berth, which other work may yet free."""
        self.not_before, self.heeds_all_closures = 0.0, False

    def load(self, batch: Sequence[int]) -> bool:
        """With the deliveries that it needs, and after those that have arrived before it."""
        if port := self.passes.port:
            first = self.yard.piles[batch[0]]
            if first.latest_start == math.inf and first.berth == NONE:
                self.receive(first.release - first.duration / 4)
            batch = with_deliveries(port.stock, batch, as_ready=first.as_ready)
        return self._load(batch)

    def receive(self, minute: float) -> bool:
        """List the deliveries to dedicated stockpiles that can be made by then."""
        port = self.passes.port
        return not port or all(self._load([number]) for number in arrived(port.stock, minute))

    def _load(self, batch: Sequence[int]) -> bool:
        """Failing all else, wait until first the other work and then every stop is over."""
        self.is_blocked = self.heeds_all_closures = False
        if self._search(batch, 0.0):
            return True
        yard, self.heeds_all_closures = self.yard, True
        if yard.claims and self._search(batch, 0.0):
            return True
        crossing = (yard.pad_length + 2 * self.passes.instance.rail_overrun) / yard.speed
        idle = max(self.passes.free_at(machine)[0] for machine in range(len(yard.machines)))
        quiet = max([idle, *(stop.end for stop in yard.stops)])
        return any(self._search(batch, time + crossing) for time in sorted({idle, quiet}))

    def _search(self, batch: Sequence[int], not_before: float) -> bool:
        """Depth first, through the ways to reclaim each stockpile."""
        passes, self.not_before = self.passes, not_before
        untried = [self._ways(batch[0])]
        trail: list[Undo] = []
        for _ in range(TRIES + TRIES_PER_PILE * len(batch)):
            if way := next(untried[-1], None):
                number, machine, rightward = way
                job = passes.jobs[number]
                job.machine, job.rightward, job.not_before = machine, rightward, not_before
                if (undo := passes.append(number, on_time=self.on_time)) is None:
                    self.is_blocked |= bool(
                        self.yard.checks_ground or passes.port or job.start == math.inf
                    )
                    continue
                trail.append(undo)
                if len(trail) == len(batch):
                    return True
                untried.append(self._ways(batch[len(trail)]))
            elif trail:
                untried.pop()
                passes.take_back(trail.pop())
            else:
                break
        for undo in reversed(trail):
            passes.take_back(undo)
        return False

    def _ways(self, number: int) -> Iterator[Way]:
        """The preferred one, and then those that end soonest. Each is timed only when it must."""
        yard, jobs, cursor = self.yard, self.passes.jobs, self.passes.cursor
        job, preferred = jobs[number], self.preferred.get(number)
        if preferred and not yard.checks_ground:
            yield preferred
            if yard.piles[number].max_pause == math.inf and not yard.fixed_order:
                return
        ready = 0.0
        if yard.piles[number].is_delivery:
            ready = self._ready_to_deliver(number)
            if ready == math.inf:
                self.is_blocked = True
                return
        elif yard.checks_ground:
            ready = stack(yard, jobs, cursor, number) if self._find_ground(number) else math.inf
            if ready == math.inf:
                self.is_blocked = True
                return
            cancel_stackings(yard, jobs, cursor, number, NONE)
        hopes = self._hopes(number, max(ready, self._wanted(number)))
        while hopes:
            is_other, _, travel, rank, is_timed, way = heappop(hopes)
            if not is_timed and hopes:
                job.machine, job.rightward = way.machine, way.rightward
                job.floor, job.not_before = 0.0, self.not_before
                start_pass(yard, jobs, cursor, number, ready)
                heappush(hopes, (is_other, job.end, travel, rank, True, way))
            elif is_other or yard.checks_ground:
                yield way

    def _hopes(self, number: int, start: float) -> list[_Hope]:
        """A heap of its ways, each with the end that it has if nothing gets in the way."""
        yard, pile, job = self.yard, self.yard.piles[number], self.passes.jobs[number]
        preferred = self.preferred.get(number)
        hopes: list[_Hope] = []
        for machine in self.beside[job.pad]:
            if may_take(yard, number, machine, job.pad, job.low):
                free, position = self.passes.free_at(machine)
                duration = duration_on(pile, yard.machines[machine])
                for rightward in (pile.rightward,) if pile.is_fixed else (True, False):
                    way = Way(number, machine, rightward)
                    travel = abs((job.low if rightward else job.low + pile.length) - position)
                    end = max(start, free + travel / yard.speed) + duration
                    hopes.append((way != preferred, end, travel, -len(hopes), False, way))
        return sorted(hopes)

    def _wanted(self, number: int) -> float:
        """When its vessel could take it."""
        passes, pile = self.passes, self.yard.piles[number]
        wanted = max(pile.release, self.not_before)
        if pile.previous != NONE:
            wanted = max(wanted, passes.jobs[pile.previous].end)
        elif self.yard.berths and pile.vessel != NONE and pile.berth == NONE:
            wanted = max(wanted, min(passes.cursor.berths))
        return float(wanted)

    def _ready_to_deliver(self, number: int) -> float:
        """A stockpile gets its place with its first delivery."""
        passes, one = self.passes, self.passes.instance.operations[number]
        assert passes.port
        if not (one.pile.dedicated or one.pile.stock) and one.delivery is one.pile.deliveries[0]:
            whole = passes.instance.operations.whole(one.pile).number
            pile, passes.jobs[whole].stack_floor = self.yard.piles[whole], 0.0
            until = math.inf if self.heeds_all_closures else pile.release + 3 * pile.duration
            passes.forget_places()
            passes.placed_at[whole] = len(passes)
            if not pile.is_given and not place(passes, whole, pile.release, until, pile.pin):
                return math.inf
        passes.port.stock.take_place(one)
        return passes.port.stock.ready(one)

    def _find_ground(self, number: int) -> bool:
        passes, yard, pile = self.passes, self.yard, self.yard.piles[number]
        idle = min(passes.free_at(machine)[0] for machine in range(len(yard.machines)))
        wanted = max(self._wanted(number), idle)
        # A guess at when its ground is free again. If that is too soon, the next try heeds all.
        until = math.inf if self.heeds_all_closures else wanted + 3 * pile.duration
        return wanted < math.inf and place_awaited(passes, number, wanted, self.lead, until)
