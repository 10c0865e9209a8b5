"""The rules of the pads: where stockpiles may lie, and when they may be stacked."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations

from ortools.sat.python.cp_model import Domain, IntervalVar, LiteralT

from bucketwheel.core import Closure
from bucketwheel.toolkit import figure, free_stretches, is_there, quoted

from .clock import GRACE
from .linear import Linear, Ticks
from .variables import Job, Switch, Variables

_MOST_DRAW = 1 << 18
"""A feed has at most so many units, which keeps units times ticks within 64 bits."""


class Ground:
    def __init__(self, variables: Variables, switch: Switch) -> None:
        self.variables, self.switch = variables, switch
        self.model, self.clock, self.grid = variables.model, variables.clock, variables.grid
        self.instance, self.jobs = variables.access.instance, list(variables.jobs.values())

    def add_all(self, should_stop: Callable[[], bool]) -> None:
        self.room_at_the_outset()
        self.feeds()
        for job in self.jobs:
            for closure in self.instance.closures:
                self.closure(job, closure)
        if all(is_there(job.pile) for job in self.jobs):
            return
        for one, other in combinations(self.jobs, 2):
            if not (is_there(one.pile) and is_there(other.pile)) and not should_stop():
                self.apart(one, other)

    def room_at_the_outset(self) -> None:
        spacing = self.instance.stockpile_spacing
        for pad, stretches in free_stretches(self.instance).items():
            intervals, load = [], []
            for job in self.jobs:
                if job.cell is None or pad not in job.pads or not is_there(job.pile):
                    continue
                there, size = self.model.new_bool_var(""), self.grid.cells(job.length + spacing)
                self.model.add_bool_and(there).only_enforce_if(job.pads[pad], self._needs(job))
                self.model.add_implication(there, job.pads[pad])
                cells = self.starts(stretches, job)
                self.model.add_linear_expression_in_domain(job.cell, cells).only_enforce_if(there)
                interval = self.model.new_optional_fixed_size_interval_var
                intervals.append(interval(job.cell, size, there, ""))
                load.append(size * there)
            self.model.add_no_overlap(intervals)
            cells_of = self.grid.cells
            room = sum(cells_of(high + spacing) - cells_of(low) + 1 for low, high in stretches)
            self.model.add(sum(load) <= room)  # implied, and quick to refute

    def starts(self, stretches: Sequence[tuple[float, float]], job: Job) -> Domain:
        ranges = (self.grid.starts(stretch, job.length) for stretch in stretches)
        return Domain.from_intervals([[low, high] for low, high in ranges if low <= high])

    def apart(self, one: Job, other: Job) -> None:
        """On one pad, two stockpiles lie side by side, or one is gone before the other comes."""
        if not (pads := [pad for pad in one.pads if pad in other.pads]):
            return
        is_spaced = any(job.cell is not None or job.pile.keeps_spacing for job in (one, other))
        spacing = self.instance.stockpile_spacing * is_spaced
        ways: list[LiteralT] = []
        for first, second in ((one, other), (other, one)):
            ways.append(self._not_positive(_held(first)[1] + spacing - _held(second)[0]))
            if second.stacking is not None and not is_there(second.pile):
                ways.append(self._in_order(first.end, second.stacking.takes_hold))
        rules = [self._needs(one), self._needs(other)]
        for pad in pads:
            self.model.add_bool_or(ways).only_enforce_if(one.pads[pad], other.pads[pad], *rules)

    def closure(self, job: Job, closure: Closure) -> None:
        if closure.pad not in job.pads:
            return
        low, high = _held(job)
        ways = [
            self._not_positive(high - closure.start),
            self._not_positive(low * -1 + (closure.start + closure.length)),
            self._in_order(job.end, self.clock.limit(closure.start_time)),
        ]
        if job.stacking is not None and closure.end_time < math.inf:
            reopens = self.clock.ticks(closure.end_time)
            ways.append(self._in_order(reopens, job.stacking.takes_hold))
        rule = self.switch(
            f"pad {quoted(closure.pad)} is closed from {figure(closure.start)} to "
            f"{figure(closure.start + closure.length)} m at minute {figure(closure.start_time)}"
        )
        self.model.add_bool_or(ways).only_enforce_if(job.pads[closure.pad], rule, self._needs(job))

    def feeds(self) -> None:
        instance = self.instance
        drawing = [job for job in self.jobs if job.stacking and job.stacking.minutes > GRACE]
        if (rate := instance.inbound_rate_tph) is not None:
            rule = self.switch(f"stacking draws at most the inbound rate of {figure(rate)} t/h")
            self._limit([(job, rule) for job in drawing], rate)
        for stream in instance.stacker_streams:
            rule = self.switch(f"stream {quoted(stream.id)} feeds {figure(stream.rate_tph)} t/h")
            draws: list[tuple[Job, LiteralT]] = []
            for job in drawing:
                if pads := [job.pads[pad] for pad in stream.pads if pad in job.pads]:
                    draws.append((job, is_fed := self.model.new_bool_var("")))
                    self.model.add(is_fed == sum(pads)).only_enforce_if(rule)
            self._limit(draws, stream.rate_tph)
        fed = {pad for stream in instance.stacker_streams for pad in stream.pads}
        for job in drawing if fed else ():
            rule = self.switch("only pads with a stream are stacked on")
            unfed = [~there for pad, there in job.pads.items() if pad not in fed]
            self.model.add_bool_and(unfed).only_enforce_if(rule)

    def _limit(self, draws: Sequence[tuple[Job, LiteralT]], rate: float) -> None:
        """Draws are rounded down, so whatever fits in fact also fits here."""
        if sum(job.pile.stack_rate for job, _ in draws) <= rate:
            return
        scale = 2.0 ** math.floor(math.log2(_MOST_DRAW / rate))
        units = [min(math.floor(job.pile.stack_rate * scale), 2 * _MOST_DRAW) for job, _ in draws]
        on_grid = all(job.stacking and job.stacking.slot is not None for job, _ in draws)
        intervals = [self._stacking(job, present, on_grid) for job, present in draws]
        self.model.add_cumulative(intervals, units, math.floor((rate * (1 + 1e-10) + 1e-6) * scale))

    def _stacking(self, job: Job, present: LiteralT, on_grid: bool) -> IntervalVar:
        """If all begin on the grid, the load is highest at its points, and whole steps will do."""
        stacking, interval = job.stacking, self.model.new_optional_fixed_size_interval_var
        assert stacking is not None
        if on_grid and stacking.slot is not None and (step := self.instance.stack_step):
            steps = math.ceil((stacking.minutes - self.clock.leeway) / step)
            return interval(stacking.slot, max(0, steps), present, "")
        ticks = max(0, self.clock.ticks(stacking.minutes) - stacking.give)
        return interval(stacking.takes_hold, ticks, present, "")

    def _needs(self, job: Job) -> LiteralT:
        name, pad = quoted(job.pile.id), job.pile.pad
        if job.cell is None:
            return self.switch(f"stockpile {name} holds its ground until it is reclaimed")
        where = f"pad {quoted(pad)}" if pad else "a pad"
        return self.switch(f"stockpile {name} needs {figure(job.length)} m of {where}")

    def _not_positive(self, metres: Linear) -> LiteralT:
        if not metres.terms:
            return metres.constant <= GRACE
        literal = self.model.new_bool_var("")
        cells, limit = self.grid.not_positive(metres)
        self.model.add(cells <= limit).only_enforce_if(literal)
        return literal

    def _in_order(self, first: Ticks, second: Ticks) -> LiteralT:
        literal = self.model.new_bool_var("")
        self.model.add(first <= second).only_enforce_if(literal)
        return literal


def _held(job: Job) -> tuple[Linear, Linear]:
    if footprint := job.pile.footprint:
        return Linear(footprint[0]), Linear(footprint[1])
    return job.left, job.left + job.length
