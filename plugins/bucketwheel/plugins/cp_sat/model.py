"""The whole model of an instance, and the way to and from schedules."""

import math
from collections.abc import Callable, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar
from ortools.sat.python.cp_model_helper import SatParameters

from bucketwheel.core import Objective, Pass, Placement, Sailing, Stacking
from bucketwheel.toolkit import Access, Draft

from .clock import ModelClock
from .constraints import Constraints
from .grid import Grid
from .objective import measure_of, windows_below
from .prices import Prices
from .shortcuts import Shortcuts
from .variables import Job, Variables


class Model:
    """Up to symmetry, it holds an image of the best schedule if that is below `ceiling`."""

    def __init__(
        self,
        access: Access,
        clock: ModelClock,
        grid: Grid,
        should_stop: Callable[[], bool],
        ceiling: float = math.inf,
    ) -> None:
        self.cp, self.ceiling = CpModel(), ceiling
        self.variables = Variables(self.cp, access, clock, grid)
        # A tick more, so that the windows cut off nothing below `limit`.
        windows = windows_below(access, ceiling + 1 / clock.rate, clock.horizon)
        self.variables.add_all(access.able, windows)
        Constraints(self.variables).add_all(should_stop)
        self.shortcuts = Shortcuts(self.variables)
        self.shortcuts.add_all()
        self.measure = measure_of(self.variables)

    def minimise(self, lower_bound: float, prices: Prices | None) -> None:
        access, measure = self.variables.access, self.measure
        if access.instance.objective is Objective.MAKESPAN:
            for machine in access.machines:
                self.shortcuts.workload(machine, measure.ticks)
            self.cp.add(measure.ticks >= math.floor(lower_bound * measure.rate * (1 - 1e-12)))
        if self.ceiling < math.inf:
            most_ticks = measure.most_ticks_below(self.ceiling)
            self.cp.add(measure.ticks <= most_ticks)
            if prices:
                prices.limit(self.variables, self.limit)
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
        is_shared = is_shared or instance.has_sailings
        if is_shared or any(pile.stack_time or pile.deliveries for pile in instance.stockpiles):
            parameters.use_strong_propagation_in_disjunctive = True

    @property
    def limit(self) -> float:
        """No schedule that the ceiling has cut off is better than this."""
        if self.ceiling == math.inf:
            return math.inf
        return self.measure.value(self.measure.most_ticks_below(self.ceiling) + 1)

    def hint(self, draft: Draft) -> None:
        variables, clock = self.variables, self.variables.clock
        for name, minute in draft.stackings:
            stacking = variables.sites[name].stacking
            if stacking and isinstance(stacking.start, IntVar):
                self.cp.add_hint(stacking.start, clock.ticks(minute))
        for made in draft.passes:
            job = variables.jobs[variables.access.instance.operations.of(made)]
            self.cp.add_hint(job.start, clock.ticks(made.start_time))
            self.cp.add_hint(job.rightward, made.start_position < made.end_position)
            for (machine, pad), there in job.stations.items():
                self.cp.add_hint(there, (machine.reclaimer.id, pad) == (made.reclaimer, made.pad))
            if job.site.cell is not None and job.operation.is_whole:
                left = min(made.start_position, made.end_position)
                self.cp.add_hint(job.site.cell, round(left / variables.grid.step))
        for vessel, berth, time in draft.sailings:
            if vessel in variables.sailings and time is not None:
                self.cp.add_hint(variables.sailings[vessel], clock.ticks(time))
            for name, there in variables.berths.get(vessel, {}).items():
                self.cp.add_hint(there, name == berth)

    def rough_plan(self, values: Sequence[int]) -> tuple[list[Pass], list[Stacking], list[Sailing]]:
        """A solution's choices. Their times may be a few ticks too early."""
        variables, instance = self.variables, self.variables.access.instance
        passes = [self._rough_pass(job, values) for job in variables.jobs.values()]
        stackings = [
            Stacking(name, site.stacking.value(variables.clock, values))
            for name, site in variables.sites.items()
            if site.stacking and site.pile.stack_start is None
        ]
        vessels = instance.vessels if instance.has_sailings else ()
        return passes, stackings, [self._rough_sailing(each.id, values) for each in vessels]

    def _rough_pass(self, job: Job, values: Sequence[int]) -> Pass:
        machine, pad = next(station for station, x in job.stations.items() if values[x.index])
        left = job.site.left.constant
        if job.site.cell is not None:
            left = round(values[job.site.cell.index] * self.variables.grid.step, 10)
        return Pass.making(
            job.operation,
            machine.reclaimer,
            values[job.start.index] / self.variables.clock.rate,
            rightward=bool(values[job.rightward.index]),
            placement=Placement(job.pile.id, pad, left),
        )

    def _rough_sailing(self, vessel: str, values: Sequence[int]) -> Sailing:
        berths, sails = self.variables.berths.get(vessel, {}), self.variables.sailings.get(vessel)
        berth = next((name for name, there in berths.items() if values[there.index]), "")
        time = None if sails is None else values[sails.index] / self.variables.clock.rate
        return Sailing(vessel, berth, time)
