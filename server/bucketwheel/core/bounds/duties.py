"""What the machines must do with no stockpile at all: start, keep their downtimes, go home."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.core.bounds.access import SLACK, Access, Crew, Machine, travel_speed
from bucketwheel.core.model import Instance, Reclaimer
from bucketwheel.core.wording import figure, quoted


class Stop(NamedTuple):
    """A time in which a machine stands at a given place: a downtime, or the instant of minute 0."""

    start_time: float
    end_time: float
    position: float

    def __str__(self) -> str:
        if not self.end_time:
            return f"its start at {figure(self.position)} m"
        return (
            f"its downtime at {figure(self.position)} m "
            f"(from minute {figure(self.start_time)} to minute {figure(self.end_time)})"
        )


def stops_of(machine: Reclaimer) -> list[Stop]:
    """In order of time."""
    downtimes = (Stop(d.start_time, d.end_time, d.position) for d in machine.downtimes)
    return [Stop(0.0, 0.0, machine.position), *downtimes]


def homecoming_bound(instance: Instance) -> float:
    """A machine that stands away from home, however late, has yet to travel there."""
    if instance.open_end:
        return 0.0
    return max(
        (
            stop.end_time + abs(stop.position - machine.home) / travel_speed(instance)
            for machine in instance.reclaimers
            for stop in stops_of(machine)
            if abs(stop.position - machine.home) > SLACK
        ),
        default=0.0,
    )


def duty_obstacles(access: Access) -> Iterator[str]:
    if access.instance.ignore_travel:
        return
    for machine in access.machines:
        yield from _own_obstacles(access.instance, machine)
    for crew in access.crews:
        if len(crew) == 2:
            yield from _mutual_obstacles(access.instance, crew)


def _own_obstacles(instance: Instance, machine: Machine) -> Iterator[str]:
    name, stops = machine.reclaimer.id, stops_of(machine.reclaimer)
    for stop in stops:
        if not machine.low - SLACK <= stop.position <= machine.high + SLACK:
            yield (
                f"Reclaimer {quoted(name)} cannot keep {stop}: the rail and the safety gap confine "
                f"it to between {figure(machine.low)} and {figure(machine.high)} m."
            )
    for earlier, later in pairwise(stops):
        distance = abs(later.position - earlier.position)
        if _too_far(instance, distance, later.start_time - earlier.end_time):
            yield (
                f"Reclaimer {quoted(name)} cannot get from {earlier} to {later} in time: "
                f"the journey takes {figure(distance / instance.travel_speed)} min."
            )


def _mutual_obstacles(instance: Instance, crew: Crew) -> Iterator[str]:
    gap, speed = instance.safety_gap, instance.travel_speed
    left, right = (machine.reclaimer for machine in crew)
    apart = f"stay {figure(gap)} m apart" if gap else "keep their order on the rail"
    if not instance.open_end and left.home + gap > right.home + SLACK:
        yield (
            f"Reclaimers {quoted(left.id)} and {quoted(right.id)} cannot both end at home "
            f"({figure(left.home)} and {figure(right.home)} m): they must {apart}."
        )
    # Of a machine's earlier stops, the latest is the hardest to clear: it came from the others.
    latest: dict[int, Stop] = {}
    for stop, side in sorted((stop, m.side) for m in crew for stop in stops_of(m.reclaimer)):
        latest[side] = stop
        if len(latest) == 2:
            minutes = max(0.0, stop.start_time - latest[1 - side].end_time)
            if latest[0].position + gap - latest[1].position > speed * (minutes + instance.leeway):
                yield (
                    f"Reclaimer {quoted(left.id)} cannot keep {latest[0]} if {quoted(right.id)} "
                    f"keeps {latest[1]}: they must {apart}."
                )


def _too_far(instance: Instance, distance: float, minutes: float) -> bool:
    return distance > instance.travel_speed * (minutes + instance.leeway)
