"""The rules of a feasible schedule, one method each."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, combinations, pairwise, product

from ortools.sat.python.cp_model import Domain, LiteralT

from bucketwheel.core import Vessel
from bucketwheel.core.bounds.space import Stretch, free_stretches
from bucketwheel.core.wording import figure, quoted
from bucketwheel.plugins.cp_sat.clearance import Clearance, Order
from bucketwheel.plugins.cp_sat.clock import longest_journey
from bucketwheel.plugins.cp_sat.variables import Job, Segment, Standstill, Variables

Switch = Callable[[str], LiteralT]
"""Given a rule in a planner's words, the literal that puts it in force."""


def always(_rule: str) -> LiteralT:
    return True


class Constraints:
    """Ready times and arrivals are in the windows of the variables."""

    def __init__(self, variables: Variables, switch: Switch = always) -> None:
        self.variables, self.switch = variables, switch
        self.model, self.clock, self.grid = variables.model, variables.clock, variables.grid
        self.instance, self.jobs = variables.access.instance, variables.jobs
        self.clearance = Clearance(variables)
        # For each stockpile in a chain that is sure to hold: the chain, and the work before it.
        self.turns: dict[Segment, tuple[int, float]] = {}

    def add_all(self, should_stop: Callable[[], bool]) -> None:
        self.pins()
        self.reach()
        self.pad_space()
        self.fixed_order()
        for vessel in self.instance.vessels:
            self.loading_order(vessel)
            self.max_pause(vessel)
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
                    cells = self._starts([(machine.low, machine.high)], job)
                    within = self.model.add_linear_expression_in_domain(job.cell, cells)
                    within.only_enforce_if(taken, self._gap_rule())

    def pad_space(self) -> None:
        for pad, stretches in free_stretches(self.instance).items():
            intervals, load = [], []
            for job in self.jobs.values():
                if job.cell is None or pad not in job.pads:
                    continue
                there, size = self.model.new_bool_var(""), self.grid.cells(job.length)
                where = f"pad {quoted(pad)}" if job.pile.pad else "a pad"
                rule = f"stockpile {quoted(job.pile.id)} needs {figure(job.length)} m of {where}"
                self.model.add_bool_and(there).only_enforce_if(job.pads[pad], self.switch(rule))
                self.model.add_implication(there, job.pads[pad])
                cells = self._starts(stretches, job)
                self.model.add_linear_expression_in_domain(job.cell, cells).only_enforce_if(there)
                interval = self.model.new_optional_fixed_size_interval_var
                intervals.append(interval(job.cell, size, there, ""))
                load.append(size * there)
            self.model.add_no_overlap(intervals)
            room = sum(self.grid.cells(high) - self.grid.cells(low) for low, high in stretches)
            self.model.add(sum(load) <= room + len(stretches))  # implied, and quick to refute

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
            lag = self.clock.ticks(-first.duration - vessel.max_pause)
            self.model.add(first.start - second.start >= lag).only_enforce_if(self.switch(rule))

    def berths(self) -> None:
        berths = self.instance.berths
        if berths is None or berths >= len(self.instance.vessels):
            return
        if self.instance.fixed_order and self.switch is always:
            return  # the order says who is at berth when, and `find_obstacle` has counted them
        rule = self.switch(f"only {berths} of the vessels can be at berth at once")
        stays = []
        for cargo in map(self._cargo, self.instance.vessels):
            least = sum(self.clock.ticks(job.duration) for job in cargo)
            stay = self.model.new_int_var(least, self.clock.ticks(self.clock.horizon) + 1, "")
            start, end = cargo[0].start, self.variables.end(cargo[-1])
            stays.append(self.model.new_optional_interval_var(start, stay, end, rule, ""))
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
            if machines[one] is not machines[other]:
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
        pause = second.window[0] - first.window[1] - first.duration
        chain, before_first = self.turns.get(first, (-1, math.inf))
        same_chain, before_second = self.turns.get(second, (-1, -math.inf))
        if chain == same_chain and before_first < before_second:
            return max(pause, 0.0, before_second - before_first - first.duration)
        return pause

    def _chain(self, jobs: Sequence[Job], words: str) -> None:
        rule = self.switch(words)
        for first, second in pairwise(jobs):
            self.model.add(second.start >= self.variables.end(first)).only_enforce_if(rule)
        if rule is True:
            chain = len(self.turns)
            work = accumulate((job.duration for job in jobs), initial=0.0)
            for job, before in zip(jobs, work, strict=False):
                self.turns.setdefault(job, (chain, before))

    def _cargo(self, vessel: Vessel) -> list[Job]:
        return [self.jobs[name] for name in vessel.stockpiles]

    def _starts(self, stretches: Sequence[Stretch], job: Job) -> Domain:
        ranges = (self.grid.starts(stretch, job.length) for stretch in stretches)
        return Domain.from_intervals([[low, high] for low, high in ranges if low <= high])

    def _gap_rule(self) -> LiteralT:
        gap = self.instance.safety_gap
        apart = f"stay {figure(gap)} m apart" if gap else "cannot pass each other"
        return self.switch(f"the reclaimers of a rail {apart}")

    def _downtime_rule(self, standstill: Standstill) -> LiteralT:
        name = quoted(standstill.machine.reclaimer.id)
        return self.switch(f"reclaimer {name} keeps {standstill.stop}")
