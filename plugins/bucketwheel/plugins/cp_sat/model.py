"""The whole model of an instance, and the way to and from schedules."""

import math
from collections.abc import Callable, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar
from ortools.sat.python.cp_model_helper import SatParameters

from bucketwheel.core import Objective, Pass, Placement, Stacking
from bucketwheel.toolkit import Access, Draft

from .clock import Clock
from .constraints import Constraints
from .grid import Grid
from .objective import measure_of, windows_below
from .prices import Tariff
from .shortcuts import Shortcuts
from .variables import Job, Variables


class Model:
    """Up to symmetry, it holds an image of the best schedule if that is below `ceiling`."""

    def __init__(
        self,
        access: Access,
        clock: Clock,
        grid: Grid,
        should_stop: Callable[[], bool],
        ceiling: float = math.inf,
    ) -> None:
        self.cp, self.ceiling = CpModel(), ceiling
        self.variables = Variables(self.cp, access, clock, grid)
        # A tick more, so that the windows cut off nothing below `limit`.
        windows = windows_below(access, ceiling + 1 / clock.rate, clock.horizon)
        for pile in access.instance.stockpiles:
            self.variables.add_job(pile, access.takers[pile.id], windows[pile.id])
        Constraints(self.variables).add_all(should_stop)
        self.shortcuts = Shortcuts(self.variables)
        self.shortcuts.add_all()
        self.measure = measure_of(self.variables)

    def minimise(self, lower_bound: float, tariff: Tariff | None) -> None:
        access, measure = self.variables.access, self.measure
        if access.instance.objective is Objective.MAKESPAN:
            for machine in access.machines:
                self.shortcuts.workload(machine, measure.ticks)
            self.cp.add(measure.ticks >= math.floor(lower_bound * measure.rate * (1 - 1e-12)))
        if self.ceiling < math.inf:
            most_ticks = measure.most_ticks_below(self.ceiling)
            self.cp.add(measure.ticks <= most_ticks)
            if tariff:
                self.shortcuts.priced_delay(tariff, most_ticks)
        self.cp.minimize(measure.ticks)

    def tune(self, parameters: SatParameters) -> None:
        """The linear relaxation helps with a sum of delays. For a makespan it knows nothing that
        `workload` does not, and it lures the search into trying start times tick by tick."""
        instance = self.variables.access.instance
        if instance.objective is Objective.MAKESPAN:
            parameters.linearization_level = 0
            parameters.subsolvers.extend(["no_lp", "quick_restart_no_lp", "default_lp"])
        # Without a literal for their order, two that share a feed or a berth part tick by tick.
        is_shared = instance.berths_free_at or any(vessel.berthed for vessel in instance.vessels)
        if is_shared or any(pile.stack_time for pile in instance.stockpiles):
            parameters.use_strong_propagation_in_disjunctive = True

    @property
    def limit(self) -> float:
        """No schedule that the ceiling has cut off is better than this."""
        if self.ceiling == math.inf:
            return math.inf
        return self.measure.value(self.measure.most_ticks_below(self.ceiling) + 1)

    def hint(self, draft: Draft) -> None:
        for name, minute in draft.stackings:
            stacking = self.variables.jobs[name].stacking
            if stacking and isinstance(stacking.start, IntVar):
                self.cp.add_hint(stacking.start, self.variables.clock.ticks(minute))
        for made in draft.passes:
            job = self.variables.jobs[made.stockpile]
            self.cp.add_hint(job.start, self.variables.clock.ticks(made.start_time))
            self.cp.add_hint(job.rightward, made.start_position < made.end_position)
            for (machine, pad), there in job.stations.items():
                self.cp.add_hint(there, (machine.reclaimer.id, pad) == (made.reclaimer, made.pad))
            if job.cell is not None:
                left = min(made.start_position, made.end_position)
                self.cp.add_hint(job.cell, round(left / self.variables.grid.step))

    def rough_passes(self, values: Sequence[int]) -> list[Pass]:
        """A solution's passes. Their times may be a few ticks too early."""
        return [self._rough_pass(job, values) for job in self.variables.jobs.values()]

    def rough_stackings(self, values: Sequence[int]) -> list[Stacking]:
        return [
            Stacking(name, job.stacking.value(self.variables.clock, values))
            for name, job in self.variables.jobs.items()
            if job.stacking and job.pile.stack_start is None
        ]

    def _rough_pass(self, job: Job, values: Sequence[int]) -> Pass:
        machine, pad = next(station for station, x in job.stations.items() if values[x.index])
        left = job.left.constant
        if job.cell is not None:
            left = round(values[job.cell.index] * self.variables.grid.step, 10)
        return Pass.over(
            job.pile,
            machine.reclaimer,
            values[job.start.index] / self.variables.clock.rate,
            rightward=bool(values[job.rightward.index]),
            placement=Placement(job.pile.id, pad, left),
        )
