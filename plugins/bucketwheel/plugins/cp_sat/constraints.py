"""The rules of a feasible schedule, one method each."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, combinations, count, pairwise, product

from ortools.sat.python.cp_model import LiteralT

from bucketwheel.core import Vessel
from bucketwheel.toolkit import figure, quoted
from bucketwheel.toolkit.proving import longest_journey

from .clearance import Clearance, Order
from .clock import GRACE
from .feeds import Feeds
from .ground import Ground
from .quay import Quay
from .stock import Stock
from .variables import Job, Segment, Standstill, Switch, Variables, always


class Constraints:
    """Ready times and arrivals are in the windows of the variables."""

    def __init__(self, variables: Variables, switch: Switch = always) -> None:
        self.variables, self.switch = variables, switch
        self.model, self.clock, self.grid = variables.model, variables.clock, variables.grid
        self.instance, self.jobs = variables.access.instance, variables.jobs
        self.clearance, self.ground = Clearance(variables), Ground(variables, switch)
        self.turns: dict[Segment, dict[int, float]] = defaultdict(dict)
        """For each pass, by each chain of it that is sure to hold: the work before it."""
        self._chains = count()
        self._goes_first: dict[tuple[Segment, Segment], LiteralT] = {}

    def add_all(self, should_stop: Callable[[], bool]) -> None:
        self.pins()
        self.reach()
        self.ground.add_all(should_stop)
        Feeds(self.variables, self.switch).add_all()
        self.fixed_passes()
        self.fixed_order()
        for vessel in self.instance.vessels:
            self.loading_order(vessel)
            self.max_pause(vessel)
            self.latest_times(vessel)
        self.built_in_time()
        self.train_deadlines()
        self.levels()
        Quay(self.variables, self.switch).add_all()
        for one, other, when in self._pairs():
            if should_stop():
                return  # what is left is a relaxation, so nothing false can come of it
            self.travel_and_safety_gap(one, other, when)

    def pins(self) -> None:
        for operation, job in self.jobs.items():
            if pin := operation.reclaimer:
                rule = self.switch(f"{operation.name} is pinned to {quoted(pin)}")
                pinned = [x for machine, x in job.machines.items() if machine.reclaimer.id == pin]
                self.model.add_bool_or(pinned).only_enforce_if(rule)

    def reach(self) -> None:
        """A machine leaves the other room on the rail."""
        for job in self.jobs.values():
            for machine, taken in job.machines.items():
                if job.site.cell is not None and self.instance.safety_gap:
                    cells = self.ground.starts([(machine.low, machine.high)], job.site)
                    within = self.model.add_linear_expression_in_domain(job.site.cell, cells)
                    within.only_enforce_if(taken, self._gap_rule())

    def fixed_passes(self) -> None:
        for operation, job in self.jobs.items():
            if fixed := operation.fixed_pass:
                at = f"at minute {figure(fixed.start_time)}"
                rule = self.switch(f"the pass of {operation.name} starts {at}")
                ticks = self.clock.ticks(fixed.start_time), self.clock.limit(fixed.start_time)
                self.model.add_linear_constraint(job.start, *ticks).only_enforce_if(rule)
                self.model.add_bool_and(job.directions[fixed.rightward]).only_enforce_if(rule)

    def built_in_time(self) -> None:
        """Before the passes that wait for a stockpile: its own, or all of its vessel's."""
        waiting = {job.site: [job] for job in self.jobs.values() if job.operation.is_whole}
        for vessel in self.instance.vessels:
            for turn, job in enumerate(cargo := self.variables.cargo(vessel)):
                if job.operation.is_whole:
                    waiting[job.site] = cargo[turn if vessel.load_as_ready else 0 :]
        for site in self.variables.sites.values():
            name, later = quoted(site.pile.id), waiting.get(site, [])
            if site.stacking and site.pile.stack_start is None:
                ready = site.stacking.start + self.clock.ticks(site.stacking.minutes)
                takes = f"takes {figure(site.stacking.minutes)} min to stack"
                rule = self.switch(f"stockpile {name} {takes}")
                own = self.jobs[self.instance.operations.whole(site.pile)]
                for first in dict.fromkeys((own, later[0])):
                    self.model.add(first.start >= ready).only_enforce_if(rule)
            if deliveries := self.variables.deliveries(site.pile):
                then = " before it is loaded" if later else ""
                self._chain([*deliveries, *later], f"the deliveries of {name} come in order{then}")

    def train_deadlines(self) -> None:
        for operation, job in self.jobs.items():
            if operation.delivery and (deadline := operation.delivery.deadline) is not None:
                self._ends_by(job, deadline, f"{operation.name} ends by minute {figure(deadline)}")

    def levels(self) -> None:
        for pile in (pile for pile in self.instance.stockpiles if pile.dedicated):
            stock = Stock(self.variables, self.switch, pile)
            stock.add_all()
            self._goes_first.update(stock.goes_first.items() if self.switch is always else ())

    def fixed_order(self) -> None:
        if self.instance.fixed_order:
            self._chain(list(self.jobs.values()), "the stockpiles keep their fixed order")

    def loading_order(self, vessel: Vessel) -> None:
        self._chain(self.variables.cargo(vessel), f"vessel {quoted(vessel.id)} is loaded in order")

    def max_pause(self, vessel: Vessel) -> None:
        if vessel.max_pause is None or vessel.max_pause >= self.clock.horizon:
            return
        rule = f"vessel {quoted(vessel.id)} pauses for at most {figure(vessel.max_pause)} min"
        for first, second in pairwise(self.variables.cargo(vessel)):
            for duration, when in _paces(first):
                lag = self.clock.ticks(
                    -duration - vessel.max_pause - GRACE * (not self.clock.exact)
                )
                kept = self.model.add(first.start - second.start >= lag)
                kept.only_enforce_if(self.switch(rule), *when)

    def latest_times(self, vessel: Vessel) -> None:
        cargo, name, horizon = self.variables.cargo(vessel), quoted(vessel.id), self.clock.horizon
        if vessel.resume_by is not None and vessel.resume_by < horizon:
            rule = self.switch(f"vessel {name} starts loading by minute {figure(vessel.resume_by)}")
            latest = self.clock.limit(max(-1.0, vessel.resume_by))
            self.model.add(cargo[0].start <= latest).only_enforce_if(rule)
        if (deadline := vessel.deadline) is not None:
            rule_words = f"vessel {name} is loaded by minute {figure(deadline)}"
            self._ends_by(cargo[-1], deadline, rule_words)

    def _ends_by(self, job: Job, deadline: float, rule: str) -> None:
        for duration, when in _paces(job) if deadline < self.clock.horizon else ():
            latest = self.clock.limit(max(-1.0, deadline - duration))
            self.model.add(job.start <= latest).only_enforce_if(self.switch(rule), *when)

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
        if (known := self._goes_first.get((one, other))) is not None:
            return [
                Order(one, other, known, True),
                Order(other, one, self._goes_first[other, one], True),
            ]
        chosen = self.model.new_bool_var("")
        return [Order(one, other, chosen), Order(other, one, ~chosen)]

    def _least_pause(self, first: Segment, second: Segment) -> float:
        pause = second.window[0] - first.window[1] - max(first.durations.values())
        for chain, before_first in self.turns[first].items():
            if before_first < (before_second := self.turns[second].get(chain, -math.inf)):
                pause = max(pause, 0.0, before_second - before_first - first.duration)
        return pause

    def _chain(self, jobs: Sequence[Job], words: str) -> None:
        rule = self.switch(words)
        for first, second in pairwise(jobs):
            self.model.add(second.start >= first.end).only_enforce_if(rule)
        if rule is True:
            chain = next(self._chains)
            work = accumulate((job.duration for job in jobs), initial=0.0)
            for job, before in zip(jobs, work, strict=False):
                self.turns[job][chain] = before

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
