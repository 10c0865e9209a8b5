"""Whether what the instance fixes can be kept at all. Timing takes that for granted."""

from itertools import pairwise

from bucketwheel.core import Instance
from bucketwheel.core.bounds.holds import hold_of
from bucketwheel.core.checker.ground import closed
from bucketwheel.core.checker.sweeps import clashes
from bucketwheel.toolkit.timing.clearance import clear_of_parked, lag_behind
from bucketwheel.toolkit.timing.limits import beyond
from bucketwheel.toolkit.timing.records import Machine, Stop
from bucketwheel.toolkit.timing.state import cursor_of
from bucketwheel.toolkit.timing.tables import NONE, SLACK
from bucketwheel.toolkit.timing.yard import Yard


def can_keep_duties(instance: Instance, yard: Yard) -> bool:
    if not all(_keeps_stops(yard, machine) for machine in yard.machines):
        return False
    if stock := [hold_of(pile) for pile in instance.stockpiles if pile.dedicated]:
        holds = stock + [closed(closure) for closure in instance.closures]
        if next(clashes(holds, instance.stockpile_spacing), None):
            return False
    if not any((pile.draw and not pile.stacks) or pile.is_fixed for pile in yard.piles):
        return True
    draws = cursor_of(instance, yard).draws
    return all(
        load <= limit * (1 + 1e-10)
        for times, loads, size, limit in zip(*draws, yard.feeds, strict=True)
        for (start, end), load in zip(pairwise(times[:size]), loads, strict=False)
        if beyond(end, max(0.0, start))
    )


def _keeps_stops(yard: Yard, machine: Machine) -> bool:
    stops = [_stand(machine), *yard.stops[machine.stops : machine.stops_end]]
    for earlier, stop in pairwise(stops):
        arrival = earlier.end + abs(stop.origin - earlier.target) / yard.speed
        if machine.other != NONE:
            arrival = max(
                arrival,
                clear_of_parked(yard, machine, stop, stop.start),
                lag_behind(yard, -machine.sign, _stand(yard.machines[machine.other]), stop),
            )
        low, high = sorted((stop.origin, stop.target))
        in_reach = machine.low - 90 * SLACK <= low and high <= machine.high + 90 * SLACK
        if beyond(arrival, stop.start) or not in_reach:
            return False
    return True


def _stand(machine: Machine) -> Stop:
    return Stop(0.0, 0.0, machine.position, machine.position)
