"""The rules of a feasible schedule, one method each."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, combinations, pairwise, product

from ortools.sat.python.cp_model import LiteralT

from bucketwheel.core import Vessel
from bucketwheel.toolkit import figure, quoted

from .clearance import Clearance, Order
from .clock import GRACE, longest_journey
from .ground import Ground
from .variables import Job, Segment, Standstill, Switch, Variables


def always(_rule: str) -> LiteralT:
    return True


class Constraints:
    """Ready times and arrivals are in the windows of the variables."""

    def __init__(self, variables: Variables, switch: Switch = always) -> None:
        self.variables, self.switch = variables, switch
        self.model, self.clock, self.grid = variables.model, variables.clock, variables.grid
        self.instance, self.jobs = variables.access.instance, variables.jobs
        self.clearance, self.ground = Clearance(variables), Ground(variables, switch)
        # For each stockpile in a chain that is sure to hold: the chain, and the work before it.
        self.turns: dict[Segment, tuple[int, float]] = {}

    def add_all(self, should_stop: Callable[[], bool]) -> None:
        self.pins()
        self.reach()
        self.ground.add_all(should_stop)
        self.fixed_passes()
        self.fixed_order()
        for vessel in self.instance.vessels:
            self.loading_order(vessel)
            self.max_pause(vessel)
            self.latest_times(vessel)
        self.stacked_in_time()
        self.berths()
        for one, other, when in self._pairs():
            if should_stop():
                return  # what is left is a relaxation, so nothing false can come of it
            self.travel_and_safety_gap(one, other, when)

    def pins(self) -> None:
        for job in self.jobs.values():
            if pin := job.pile.reclaimer:
                rule = self.switch(f"stockpile {quoted(job.pile.id)} is pinned to {quoted(pin)}")
                pinned = [x for machine, x in job.machines.items() if machine.reclaimer.id == pin]
                self.model.add_bool_or(pinned).only_enforce_if(rule)

    def reach(self) -> None:
        """A machine leaves the other room on the rail."""
        for job in self.jobs.values():
            for machine, taken in job.machines.items():
                if job.cell is not None and self.instance.safety_gap:
                    cells = self.ground.starts([(machine.low, machine.high)], job)
                    within = self.model.add_linear_expression_in_domain(job.cell, cells)
                    within.only_enforce_if(taken, self._gap_rule())

    def fixed_passes(self) -> None:
        for job in self.jobs.values():
            if fixed := job.pile.fixed_pass:
                at = f"at minute {figure(fixed.start_time)}"
                rule = self.switch(f"the pass over stockpile {quoted(job.pile.id)} starts {at}")
                ticks = self.clock.ticks(fixed.start_time), self.clock.limit(fixed.start_time)
                self.model.add_linear_constraint(job.start, *ticks).only_enforce_if(rule)
                self.model.add_bool_and(job.directions[fixed.rightward]).only_enforce_if(rule)

    def stacked_in_time(self) -> None:
        waiting = {
            name: self.jobs[vessel.stockpiles[0]]
            for vessel in self.instance.vessels
            for name in (() if vessel.load_as_ready else vessel.stockpiles)
        }
        for name, job in self.jobs.items():
            if job.stacking and job.pile.stack_start is None:
                ready = job.stacking.start + self.clock.ticks(job.stacking.minutes)
                takes = f"takes {figure(job.stacking.minutes)} min to stack"
                rule = self.switch(f"stockpile {quoted(name)} {takes}")
                for first in dict.fromkeys((job, waiting.get(name, job))):
                    self.model.add(first.start >= ready).only_enforce_if(rule)

    def fixed_order(self) -> None:
        if self.instance.fixed_order:
            self._chain(list(self.jobs.values()), "the stockpiles keep their fixed order")

    def loading_order(self, vessel: Vessel) -> None:
        self._chain(self._cargo(vessel), f"vessel {quoted(vessel.id)} is loaded in order")

    def max_pause(self, vessel: Vessel) -> None:
        if vessel.max_pause is None or vessel.max_pause >= self.clock.horizon:
            return
        rule = f"vessel {quoted(vessel.id)} pauses for at most {figure(vessel.max_pause)} min"
        for first, second in pairwise(self._cargo(vessel)):
            for duration, when in _paces(first):
                lag = self.clock.ticks(
                    -duration - vessel.max_pause - GRACE * (not self.clock.exact)
                )
                kept = self.model.add(first.start - second.start >= lag)
                kept.only_enforce_if(self.switch(rule), *when)

    def latest_times(self, vessel: Vessel) -> None:
        cargo, name, horizon = self._cargo(vessel), quoted(vessel.id), self.clock.horizon
        if vessel.resume_by is not None and vessel.resume_by < horizon:
            rule = self.switch(f"vessel {name} starts loading by minute {figure(vessel.resume_by)}")
            latest = self.clock.limit(max(-1.0, vessel.resume_by))
            self.model.add(cargo[0].start <= latest).only_enforce_if(rule)
        if vessel.deadline is not None and vessel.deadline < horizon:
            rule = self.switch(f"vessel {name} is loaded by minute {figure(vessel.deadline)}")
            for duration, when in _paces(cargo[-1]):
                latest = self.clock.limit(max(-1.0, vessel.deadline - duration))
                self.model.add(cargo[-1].start <= latest).only_enforce_if(rule, *when)

    def berths(self) -> None:
        instance, clock = self.instance, self.clock
        berths, turning = instance.berths, instance.berths_free_at
        if berths is None or berths >= len(instance.vessels) + len(turning):
            return
        is_plain = not (
            turning or instance.berth_turnaround or any(v.berthed for v in instance.vessels)
        )
        if instance.fixed_order and is_plain and self.switch is always:
            return  # the order says who is at berth when, and `find_obstacle` has counted them
        rule = self.switch(f"only {berths} of the vessels can be at berth at once")
        interval = self.model.new_optional_interval_var
        stays = [interval(0, ticks, ticks, rule, "") for ticks in map(clock.ticks, turning)]
        for vessel in instance.vessels:
            cargo, turnaround = self._cargo(vessel), clock.ticks(instance.berth_turnaround)
            least = sum(clock.ticks(job.duration) for job in cargo) + turnaround
            stay = self.model.new_int_var(least, clock.ticks(2 * clock.horizon) + 2, "")
            start = 0 if vessel.berthed else cargo[0].start
            stays.append(interval(start, stay, cargo[-1].end + turnaround, rule, ""))
        self.model.add_cumulative(stays, [1] * len(stays), berths)

    def travel_and_safety_gap(self, one: Segment, other: Segment, when: list[LiteralT]) -> None:
        sharings = [
            {one: first, other: second}
            for first, second in product(one.machines, other.machines)
            if first.rail is second.rail
        ]
        orders = self._orders(one, other) if sharings else []
        if not orders:
            return
        self.clearance.travel(orders, when)
        for machines in sharings:
            if machines[one] is not machines[other] and not self.instance.ignore_travel:
                self.clearance.keep_clear(orders, machines, [*when, self._gap_rule()])

    def _pairs(self) -> Iterator[tuple[Segment, Segment, list[LiteralT]]]:
        """Standstills are checked against each other before any model is built."""
        for standstill, job in product(self.variables.standstills, self.jobs.values()):
            yield standstill, job, [self._downtime_rule(standstill)]
        for one, other in combinations(self.jobs.values(), 2):
            yield one, other, []

    def _orders(self, one: Segment, other: Segment) -> list[Order]:
        """None if the two are always too far apart in time to matter to each other."""
        for first, second in ((one, other), (other, one)):
            pause = self._least_pause(first, second)
            if pause >= 0:
                is_moot = pause > longest_journey(self.instance)
                return [] if is_moot else [Order(first, second, True, certain=True)]
        chosen = self.model.new_bool_var("")
        return [Order(one, other, chosen), Order(other, one, ~chosen)]

    def _least_pause(self, first: Segment, second: Segment) -> float:
        pause = second.window[0] - first.window[1] - max(first.durations.values())
        chain, before_first = self.turns.get(first, (-1, math.inf))
        same_chain, before_second = self.turns.get(second, (-1, -math.inf))
        if chain == same_chain and before_first < before_second:
            return max(pause, 0.0, before_second - before_first - first.duration)
        return pause

    def _chain(self, jobs: Sequence[Job], words: str) -> None:
        rule = self.switch(words)
        for first, second in pairwise(jobs):
            self.model.add(second.start >= first.end).only_enforce_if(rule)
        if rule is True:
            chain = len(self.turns)
            work = accumulate((job.duration for job in jobs), initial=0.0)
            for job, before in zip(jobs, work, strict=False):
                self.turns.setdefault(job, (chain, before))

    def _cargo(self, vessel: Vessel) -> list[Job]:
        return [self.jobs[name] for name in vessel.stockpiles]

    def _gap_rule(self) -> LiteralT:
        gap = self.instance.safety_gap
        apart = f"stay {figure(gap)} m apart" if gap else "cannot pass each other"
        return self.switch(f"the reclaimers of a rail {apart}")

    def _downtime_rule(self, standstill: Standstill) -> LiteralT:
        name = quoted(standstill.machine.reclaimer.id)
        return self.switch(f"reclaimer {name} keeps {standstill.stop}")


def _paces(job: Job) -> list[tuple[float, list[LiteralT]]]:
    """The times that a pass may take, each with what makes it so."""
    if len(set(job.durations.values())) <= 1:
        return [(job.duration, [])]
    return [(job.durations[machine], [taken]) for machine, taken in job.machines.items()]
