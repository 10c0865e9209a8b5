"""Constraints that follow from the rules, or pick one of several equal schedules: for speed."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations, pairwise, permutations

from ortools.sat.python.cp_model import IntervalVar, IntVar, LiteralT

from bucketwheel.core import Stockpile
from bucketwheel.toolkit import Crew, Machine, is_there

from .clock import GRACE
from .linear import Linear, Ticks
from .prices import Tariff
from .variables import Job, Segment, Standstill, Variables

_MOST_GROUPS = 15_000


class Shortcuts:
    def __init__(self, variables: Variables) -> None:
        self.variables, self.access = variables, variables.access
        self.model, self.clock = variables.model, variables.clock
        self.instance, self.jobs = variables.access.instance, list(variables.jobs.values())

    def add_all(self) -> None:
        for machine in self.access.machines:
            self.one_pass_at_a_time(machine)
        for crew in self.access.crews:
            if len(crew) == 2:
                self.two_passes_at_a_time(crew)
            if len(crew) == 2 and not self.instance.ignore_travel:
                self.narrow_stretches(crew)
            self.equal_pads(crew)
        self.equal_stockpiles()
        self.equal_directions()
        if not self.instance.fixed_order:
            self.turns_at_berth()

    def turns_at_berth(self) -> None:
        """Of any one more vessels than berths, one leaves before another starts. This gives the
        search orders to decide, where it would otherwise try start times tick by tick."""
        berths, vessels = self.instance.berths, self.instance.vessels
        if berths is None or not 0 < math.comb(len(vessels), berths + 1) <= _MOST_GROUPS:
            return
        leaves_first = {}
        for one, other in permutations(vessels, 2):
            last, first = (
                self.variables.jobs[n] for n in (one.stockpiles[-1], other.stockpiles[0])
            )
            leaves_first[one.id, other.id] = literal = self.model.new_bool_var("")
            free = last.end + self.clock.ticks(self.instance.berth_turnaround)
            self.model.add(first.start >= free).only_enforce_if(literal)
        for group in combinations([vessel.id for vessel in vessels], berths + 1):
            self.model.add_bool_or([leaves_first[pair] for pair in permutations(group, 2)])

    def one_pass_at_a_time(self, machine: Machine) -> None:
        jobs = [job for job in self.jobs if machine in job.machines]
        passes = [self._interval(job.on(machine), job.machines[machine]) for job in jobs]
        self.model.add_no_overlap([*passes, *self._downtimes((machine,))])

    def two_passes_at_a_time(self, crew: Crew) -> None:
        """Holds before the machines are chosen."""
        busy = [*map(self._interval, self._confined_to(crew)), *self._downtimes(crew)]
        self.model.add_cumulative(busy, [1] * len(busy), 2)

    def narrow_stretches(self, crew: Crew) -> None:
        """Stockpiles that all lie within less than the safety gap are reclaimed one at a time."""
        placed = [job for job in self._confined_to(crew) if job.cell is None]
        covered: set[Job] = set()
        for low in sorted({job.left.constant for job in placed}):
            high = low + self.instance.safety_gap - GRACE
            inside = [job for job in placed if low <= job.left.constant <= high - job.length]
            if len(inside) > 1 and not covered.issuperset(inside):
                self.model.add_no_overlap(map(self._interval, inside))
                covered.update(inside)

    def workload(self, machine: Machine, makespan: Ticks) -> None:
        """A machine's day holds its journey out and back, and the extra time that passes take."""
        instance, clock = self.instance, self.clock
        pace = 1 / self.access.speed
        start = machine.reclaimer.position
        low, high = sorted((start, start if instance.open_end else machine.reclaimer.home))
        # Ticks of travel, one way, beyond the stretch that it covers in any case.
        behind, ahead = (self.model.new_int_var(0, clock.ticks(clock.horizon), "") for _ in "<>")
        effort: Ticks = 0
        loads: dict[str, Ticks] = defaultdict(int)
        for job in self.jobs:
            if (taken := job.machines.get(machine)) is None:
                continue
            effort += clock.ticks(job.durations[machine] - job.length * pace) * taken
            self._at_least(behind, (job.left * -1 + low) * pace, taken)
            self._at_least(ahead, (job.left + (job.length - high)) * pace, taken)
            for pad in job.pads if is_there(job.pile) else ():
                if (there := job.stations.get((machine, pad))) is not None:
                    loads[pad] += clock.ticks(job.length * pace) * there
        between = clock.ticks((high - low) * pace)
        # Those that it takes of a pad's stock at minute 0 lie side by side.
        for load in loads.values():
            self.model.add(behind + between + ahead + self._rounding >= load)
        if instance.open_end:
            back_first = self.model.new_bool_var("")
            self.model.add(makespan >= effort + behind + ahead)
            self.model.add(makespan >= effort + 2 * behind + ahead).only_enforce_if(back_first)
            self.model.add(makespan >= effort + behind + 2 * ahead).only_enforce_if(~back_first)
        else:
            self.model.add(makespan >= effort + between + 2 * (behind + ahead))

    def priced_delay(self, tariff: Tariff, most_ticks: int) -> None:
        """The vessels' costs, less the rent, are within the objective: see `prices`. A vessel that
        loads at a costly time uses up the allowance at once, long before others queue behind it."""
        clock, vessels = self.clock, self.instance.vessels
        least = [clock.ticks(tariff.intercept(number, 0.0)) - 1 for number in range(len(vessels))]
        allowance = most_ticks + len(vessels) + clock.ticks(tariff.rent) + 1
        spare = max(0, allowance - sum(least))
        costs = [self.model.new_int_var(ticks, ticks + spare, "") for ticks in least]
        self.model.add(sum(costs) <= allowance)
        for number, (vessel, cost) in enumerate(zip(vessels, costs, strict=True)):
            start = self.variables.jobs[vessel.stockpiles[-1]].start
            for quarters in (-8, -4, -2, -1, 1, 2, 3, 4):
                intercept = clock.ticks(4 * tariff.intercept(number, quarters / 4))
                rounding = 4 + abs(quarters)
                self.model.add(4 * cost >= quarters * start + intercept - rounding)

    def equal_pads(self, crew: Crew) -> None:
        """If nothing tells the pads of a rail apart, they can swap all that they hold."""
        pads, instance = crew[0].rail.pads, self.instance
        named = {job.pile.pad for job in self.jobs} | {closure.pad for closure in instance.closures}
        fed_alike = all(len(set(pads) & set(s.pads)) != 1 for s in instance.stacker_streams)
        if len(pads) == 2 and named.isdisjoint(pads) and fed_alike:
            candidates = [job for job in self.jobs if pads[1] in job.pads]
            if candidates:
                longest = max(candidates, key=lambda job: job.length)
                self.model.add_bool_and(~longest.pads[pads[1]])

    def equal_stockpiles(self) -> None:
        """Unplaced stockpiles that differ only in name may be taken in the listed order."""
        if self.instance.fixed_order:
            return
        shipped = {name for vessel in self.instance.vessels for name in vessel.stockpiles}
        twins: dict[Stockpile, list[Job]] = defaultdict(list)
        for job in self.jobs:
            if job.cell is not None and job.pile.id not in shipped:
                twins[replace(job.pile, id="")].append(job)
        for jobs in twins.values():
            for first, second in pairwise(jobs):
                self.model.add(first.start <= second.start)

    def equal_directions(self) -> None:
        for job in self.jobs if self.instance.ignore_travel else ():
            if not job.pile.fixed_pass:
                self.model.add_bool_and(job.rightward)

    @property
    def _rounding(self) -> int:
        return 0 if self.clock.exact else 2

    def _at_least(self, ticks: IntVar, minutes: Linear, when: LiteralT) -> None:
        if minutes.most > 0:
            self.model.add(ticks >= self.clock.at_most(minutes)).only_enforce_if(when)

    def _confined_to(self, crew: Crew) -> Iterable[Job]:
        return (job for job in self.jobs if all(machine in crew for machine in job.machines))

    def _downtimes(self, crew: Crew) -> list[IntervalVar]:
        stops = self.variables.standstills
        return [self._interval(stop) for stop in stops if stop.duration and stop.machine in crew]

    def _interval(self, segment: Segment, present: LiteralT = True) -> IntervalVar:
        give = self.clock.give if isinstance(segment, Standstill) else 0
        start, size = segment.start + give, self.clock.ticks(segment.duration) - give
        interval = self.model.new_optional_fixed_size_interval_var
        return interval(start, max(0, size), present if size >= 0 else False, "")
