"""Constraints that follow from the rules, or pick one of several equal schedules: for speed."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from ortools.sat.python.cp_model import IntervalVar, IntVar, LiteralT

from bucketwheel.core import Stockpile
from bucketwheel.toolkit import Crew, Machine, is_there

from .clock import GRACE
from .linear import Linear, Ticks
from .variables import Job, Segment, Standstill, Variables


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

    def one_pass_at_a_time(self, machine: Machine) -> None:
        jobs = [job for job in self.jobs if machine in job.machines]
        passes = [self._interval(job.on(machine), job.machines[machine]) for job in jobs]
        self.model.add_no_overlap([*passes, *self._downtimes((machine,))])

    def two_passes_at_a_time(self, crew: Crew) -> None:
        """Holds before the machines are chosen."""
        busy = [*map(self._interval, self._confined_to(crew)), *self._downtimes(crew)]
        self.model.add_cumulative(busy, [1] * len(busy), 2)

    def narrow_stretches(self, crew: Crew) -> None:
        """Passes that all lie within less than the safety gap are made one at a time."""
        placed = [job for job in self._confined_to(crew) if job.site.cell is None]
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
            for pad in job.site.pads if job.operation.is_whole and is_there(job.pile) else ():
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

    def equal_pads(self, crew: Crew) -> None:
        """If nothing tells the pads of a rail apart, they can swap all that they hold."""
        pads, instance, sites = crew[0].rail.pads, self.instance, self.variables.sites.values()
        named = {site.pile.pad for site in sites} | {closure.pad for closure in instance.closures}
        fed_alike = all(len(set(pads) & set(s.pads)) != 1 for s in instance.stacker_streams)
        beside_alike = all(len(set(pads) & set(rail.pads)) != 1 for rail in instance.rails)
        is_first = crew[0].rail is next(rail for rail in instance.rails if pads[0] in rail.pads)
        if len(pads) == 2 and named.isdisjoint(pads) and fed_alike and beside_alike and is_first:
            candidates = [site for site in sites if pads[1] in site.pads]
            if candidates:
                longest = max(candidates, key=lambda site: site.pile.length)
                self.model.add_bool_and(~longest.pads[pads[1]])

    def equal_stockpiles(self) -> None:
        """Unplaced stockpiles that differ only in name may be taken in the listed order."""
        if self.instance.fixed_order:
            return
        shipped = {name for vessel in self.instance.vessels for name in vessel.stockpiles}
        twins: dict[Stockpile, list[Job]] = defaultdict(list)
        for job in self.jobs:
            if job.site.cell is not None and job.pile.id not in shipped and not job.pile.deliveries:
                twins[replace(job.pile, id="")].append(job)
        for jobs in twins.values():
            for first, second in pairwise(jobs):
                self.model.add(first.start <= second.start)

    def equal_directions(self) -> None:
        for job in self.jobs if self.instance.ignore_travel else ():
            if not job.operation.fixed_pass:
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
