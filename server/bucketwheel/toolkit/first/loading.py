"""Lists a batch of stockpiles one after another, finding ground and a machine for each.

Timing closes a pause that is too long by putting off the vessel's earlier passes. Where that does
not help, because the travel itself takes too long, other machines and directions are tried.
"""

import math
from collections.abc import Mapping, Sequence

from bucketwheel.core import Instance
from bucketwheel.toolkit.first.sweeps import Way
from bucketwheel.toolkit.timing.openings import place_awaited
from bucketwheel.toolkit.timing.pass_list import PassList, Undo
from bucketwheel.toolkit.timing.passes import may_take, start_pass
from bucketwheel.toolkit.timing.stacking import cancel_stackings, stack
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard

PATIENCE = 3
"""A pause that opens again more often than this is taken to be one that cannot close."""
TRIES, TRIES_PER_PILE = 300, 12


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
            [n for n, m in enumerate(yard.machines) if m.first_pad <= pad <= m.last_pad]
            for pad in range(len(yard.pads))
        ]
        self.is_blocked = False
        """The last batch lacked ground or a berth, which other work may yet free."""
        self.not_before, self.heeds_all_closures = 0.0, False

    def load(self, batch: Sequence[int]) -> bool:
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
            if untried[-1]:
                number, machine, rightward = untried[-1].pop()
                job = passes.jobs[number]
                job.machine, job.rightward, job.not_before = machine, rightward, not_before
                if (undo := passes.append(number, on_time=self.on_time)) is None:
                    self.is_blocked |= self.yard.checks_ground or job.start == math.inf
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

    def _ways(self, number: int) -> list[Way]:
        """The most promising last."""
        yard, jobs, cursor = self.yard, self.passes.jobs, self.passes.cursor
        preferred = self.preferred.get(number)
        is_free = yard.piles[number].max_pause == math.inf and not yard.fixed_order
        if preferred and is_free and not yard.checks_ground:
            return [preferred]
        ready = 0.0
        if yard.checks_ground:
            ready = stack(yard, jobs, cursor, number) if self._find_ground(number) else math.inf
            if ready == math.inf:
                self.is_blocked = True
                return []
            cancel_stackings(yard, jobs, cursor, number, NONE)
        job, ranked = jobs[number], []
        job.floor, job.not_before = 0.0, self.not_before
        for machine in self.beside[job.pad]:
            if may_take(yard, number, machine, job.pad, job.low):
                for rightward in (True, False):
                    job.machine, job.rightward = machine, rightward
                    start_pass(yard, jobs, cursor, number, ready)
                    way = Way(number, job.machine, job.rightward)
                    travel = abs(job.origin - jobs[job.prior].target)
                    ranked.append((way != preferred, job.end, travel, way))
        ranked.sort(key=lambda entry: entry[:3], reverse=True)
        return [way for *_, way in ranked]

    def _find_ground(self, number: int) -> bool:
        passes, yard, pile = self.passes, self.yard, self.yard.piles[number]
        idle = min(passes.free_at(machine)[0] for machine in range(len(yard.machines)))
        wanted = max(pile.release, self.not_before, idle)
        if pile.previous != NONE:
            wanted = max(wanted, passes.jobs[pile.previous].end)
        elif yard.berths and pile.vessel != NONE and pile.berth == NONE:
            wanted = max(wanted, min(passes.cursor.berths))
        # A guess at when its ground is free again. If that is too soon, the next try heeds all.
        until = math.inf if self.heeds_all_closures else wanted + 3 * pile.duration
        return wanted < math.inf and place_awaited(passes, number, wanted, self.lead, until)
