"""The objective in ticks, and the windows that a known schedule leaves for a better one."""

import math
from dataclasses import dataclass

from bucketwheel.core import Instance, Objective, Vessel
from bucketwheel.core.bounds.access import Access
from bucketwheel.core.bounds.earliest import cargo_of, earliest_starts
from bucketwheel.plugins.cp_sat.linear import Linear, Ticks
from bucketwheel.plugins.cp_sat.variables import Job, Variables, Window


@dataclass(frozen=True)
class Measure:
    """A schedule's objective is at least `value(ticks)` of its image, and less than `value` of
    those ticks plus one for each term of the sum."""

    ticks: Ticks
    terms: int
    rate: float
    offset: float

    def value(self, ticks: float) -> float:
        return (ticks / self.rate - self.offset) / self.terms

    def most_ticks_below(self, value: float) -> int:
        return math.ceil((value * self.terms + self.offset) * self.rate) - 1

    def least_ticks_from(self, value: float) -> int:
        ticks = (value * self.terms + self.offset) * self.rate
        return math.floor(ticks - 1e-12 * abs(ticks)) - self.terms + 1


def measure_of(variables: Variables) -> Measure:
    instance = variables.access.instance
    if instance.objective is Objective.VESSEL_DELAY:
        return vessel_delay(variables)
    return makespan(variables)


def vessel_delay(variables: Variables) -> Measure:
    instance = variables.access.instance
    vessels = instance.vessels
    starts = sum(variables.jobs[vessel.stockpiles[-1]].start for vessel in vessels)
    ideal = sum(ideal_last_start(instance, vessel) for vessel in vessels)
    return Measure(starts, len(vessels), variables.clock.rate, ideal)


def makespan(variables: Variables) -> Measure:
    """A machine that has given way is home no later than the one for which it did, as their homes
    are a safety gap apart. Stops away from home are already in the bound that the model gets."""
    model, clock, instance = variables.model, variables.clock, variables.access.instance
    end = model.new_int_var(0, clock.ticks(clock.horizon) + 1, "")
    for job in variables.jobs.values():
        model.add(end >= variables.end(job))
        for machine, taken in () if instance.open_end else job.machines.items():
            for way in _ways_home(job, machine.reclaimer.home, instance.travel_speed):
                model.add(end - job.start >= clock.at_most(way)).only_enforce_if(taken)
    return Measure(end, 1, clock.rate, 0.0)


def _ways_home(job: Job, home: float, speed: float) -> list[Linear]:
    journey = (job.target - home) * (1 / speed)
    return [way + job.duration for way in (journey, journey * -1) if way.most > 0]


def windows_below(access: Access, ceiling: float, horizon: float) -> dict[str, Window]:
    """When each pass can start in a schedule whose objective is at most `ceiling`."""
    instance, earliest = access.instance, earliest_starts(access)
    by_delay = instance.objective is Objective.VESSEL_DELAY
    last_end = horizon if by_delay else min(horizon, ceiling)
    latest = {pile.id: last_end - pile.duration for pile in instance.stockpiles}
    least_delays = sum(
        earliest[vessel.stockpiles[-1]] - ideal_last_start(instance, vessel)
        for vessel in instance.vessels
    )
    spare = ceiling * len(instance.vessels) - least_delays if by_delay else math.inf
    for vessel in instance.vessels:
        cargo = cargo_of(instance, vessel)
        end = min(last_end, earliest[cargo[-1].id] + cargo[-1].duration + spare)
        for pile in reversed(cargo):
            latest[pile.id] = end = end - pile.duration
    return {name: (start, max(start, latest[name])) for name, start in earliest.items()}


def ideal_last_start(instance: Instance, vessel: Vessel) -> float:
    """When its last pass would start if it had no delay."""
    return vessel.eta + sum(pile.duration for pile in cargo_of(instance, vessel)[:-1])
