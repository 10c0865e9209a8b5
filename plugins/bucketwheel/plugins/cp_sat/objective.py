"""The objective in ticks, and the windows that a known schedule leaves for a better one."""

import math
from dataclasses import dataclass
from fractions import Fraction

from bucketwheel.core import Instance, Objective, Vessel
from bucketwheel.toolkit import Access
from bucketwheel.toolkit.proving import Earliest

from .linear import Linear, Ticks
from .variables import Segment, Variables, Window

_MOST_WEIGHT = 1 << 17
"""In all. It leaves room for the ticks in 64 bits."""


@dataclass(frozen=True)
class Measure:
    """A schedule's objective is at least `value(ticks)` of its image."""

    ticks: Ticks
    divisor: float
    rate: float
    offset: float

    def value(self, ticks: float) -> float:
        return (ticks / self.rate - self.offset) / self.divisor

    def most_ticks_below(self, value: float) -> int:
        return math.ceil((value * self.divisor + self.offset) * self.rate) - 1


def measure_of(variables: Variables) -> Measure:
    instance = variables.access.instance
    if instance.objective is Objective.VESSEL_DELAY:
        return vessel_delay(variables)
    return makespan(variables)


def vessel_delay(variables: Variables) -> Measure:
    instance = variables.access.instance
    weights, divisor = _whole_weights([vessel.weight for vessel in instance.vessels])
    ticks: Ticks = 0
    ideal = 0.0
    for vessel, weight in zip(instance.vessels, weights, strict=True):
        last, due = variables.cargo(vessel)[-1], _due(instance, vessel)
        if (sails := variables.sailings.get(vessel.id)) is not None:
            ticks, ideal = ticks + weight * sails, ideal + weight * due
            continue
        ticks, ideal = ticks + weight * last.start, ideal + weight * (due - last.duration)
        for machine, taken in last.machines.items():
            if slower := last.durations[machine] - last.duration:
                ticks += weight * variables.clock.ticks(slower) * taken
    return Measure(ticks, divisor, variables.clock.rate, ideal)


def _whole_weights(weights: list[float]) -> tuple[list[int], float]:
    """In proportion, and what the true ones add up to. No delay is negative, so round down."""
    top = max(weights)
    shares = [Fraction(weight / top).limit_denominator(_MOST_WEIGHT) for weight in weights]
    scale = min(math.lcm(*(share.denominator for share in shares)), _MOST_WEIGHT // len(weights))
    return [math.floor(w / top * scale * (1 + 1e-14)) for w in weights], sum(weights) / top * scale


def makespan(variables: Variables) -> Measure:
    """A machine that has given way is home no later than the one for which it did, as their homes
    are a safety gap apart. Stops away from home are already in the bound that the model gets."""
    model, clock, instance = variables.model, variables.clock, variables.access.instance
    end = model.new_int_var(0, clock.ticks(clock.horizon) + 1, "")
    for job in variables.jobs.values():
        model.add(end >= job.end)
        for machine, taken in () if instance.open_end else job.machines.items():
            for way in _ways_home(job.on(machine), machine.reclaimer.home, variables.access.speed):
                model.add(end - job.start >= clock.at_most(way)).only_enforce_if(taken)
    return Measure(end, 1, clock.rate, 0.0)


def _ways_home(job: Segment, home: float, speed: float) -> list[Linear]:
    journey = (job.target - home) * (1 / speed)
    return [way + job.duration for way in (journey, journey * -1) if way.most > 0]


def windows_below(access: Access, ceiling: float, horizon: float) -> list[Window]:
    """By operation: when it can start in a schedule whose objective is at most `ceiling`."""
    instance, earliest, minutes = access.instance, Earliest(access), access.minutes
    by_delay, leeway = instance.objective is Objective.VESSEL_DELAY, instance.leeway
    operations, last_end = instance.operations, horizon if by_delay else min(horizon, ceiling)
    latest = [last_end - each for each in minutes]
    floors = [min(horizon, earliest.sailing(vessel)) for vessel in instance.vessels]
    spare = sum(
        vessel.weight * (ceiling - floor + _due(instance, vessel))
        for vessel, floor in zip(instance.vessels, floors, strict=True)
        if vessel.weight
    )
    needed_by = {each.pile.id: latest[each.number] for each in operations if each.is_whole}
    for vessel, floor in zip(instance.vessels, floors, strict=True):
        cargo = operations.cargo(vessel)
        end = last_end if vessel.deadline is None else min(last_end, vessel.deadline + leeway)
        if vessel.weight and by_delay:
            end = min(end, floor + spare / vessel.weight)
        for each in reversed(cargo):
            latest[each.number] = end = end - minutes[each.number]
        for each in (each for each in cargo if each.is_whole):
            needed_by[each.pile.id] = latest[(each if vessel.load_as_ready else cargo[0]).number]
    for pile in instance.stockpiles:
        end = needed_by.get(pile.id, last_end)
        for delivery, each in zip(
            pile.deliveries[::-1], operations.deliveries(pile)[::-1], strict=True
        ):
            end = end if delivery.deadline is None else min(end, delivery.deadline + leeway)
            latest[each.number] = end = end - minutes[each.number]
    return [(start, max(start, last)) for start, last in zip(earliest.starts, latest, strict=True)]


def _due(instance: Instance, vessel: Vessel) -> float:
    """When it would sail if it had no delay."""
    return vessel.eta + sum(each.duration for each in instance.operations.cargo(vessel))
