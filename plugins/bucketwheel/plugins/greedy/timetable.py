"""The passes booked so far, and the earliest time at which another fits among them."""

import math
from bisect import bisect_left, bisect_right, insort
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.core import Instance, Objective, Pass, Reclaimer
from bucketwheel.core.geometry import TOUCHING, clearing_lag
from bucketwheel.plugins.greedy.work import Machine, Way, machines_of

Segment = tuple[float, float, float, float]
"""A pass or a stop: its start time, its duration, and where it begins and ends."""

LOOK_BACK = 12
"""A blocked pass seeks a hole among only so many of the other's passes, to keep this linear."""


class Booking(NamedTuple):
    way: Way
    start: float
    end: float


class Timetable:
    """A pass follows its machine's last one, but may slip in between the other machine's."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.speed, self.gap = instance.travel_speed, instance.safety_gap
        self.tolerance = time_tolerance(instance)
        self.bookings: list[Booking] = []
        self.by_pile: dict[str, Booking] = {}
        self.by_machine: list[list[Booking]] = [[] for _ in instance.reclaimers]
        self.stops = [_stops(machine) for machine in instance.reclaimers]
        self.commitments = [list(stops) for stops in self.stops]

    def book(self, way: Way, start: float) -> None:
        booking = Booking(way, start, start + way.pile.duration)
        self.bookings.append(booking)
        self.by_pile[way.pile.id] = booking
        self.by_machine[way.machine.number].append(booking)
        segment = (start, way.pile.duration, way.origin, way.target)
        insort(self.commitments[way.machine.number], segment)

    def cancel_last(self) -> Booking:
        booking = self.bookings.pop()
        way = booking.way
        del self.by_pile[way.pile.id]
        self.by_machine[way.machine.number].pop()
        commitments = self.commitments[way.machine.number]
        segment = (booking.start, way.pile.duration, way.origin, way.target)
        del commitments[bisect_left(commitments, segment)]
        return booking

    def free_at(self, machine: int) -> tuple[float, float]:
        """When and where a machine ends its last pass."""
        if passes := self.by_machine[machine]:
            return passes[-1].end, passes[-1].way.target
        return 0.0, self.instance.reclaimers[machine].position

    def earliest(self, way: Way, not_before: float) -> float:
        pile, machine, origin, target = way
        time, position = self.free_at(machine.number)
        start = max(not_before, time + abs(origin - position) / self.speed)
        has_downtimes = len(self.stops[machine.number]) > 1
        while True:
            if has_downtimes:
                start = self.clear_of_downtimes(machine, (start, pile.duration, origin, target))
            cleared = self.clear_of_other(machine, (start, pile.duration, origin, target))
            if cleared == start or not has_downtimes:
                return cleared
            start = cleared

    def clear_of_downtimes(self, machine: Machine, segment: Segment) -> float:
        start, duration, origin, target = segment
        stops = self.stops[machine.number]
        for index in range(bisect_right(stops, (start, math.inf)) - 1, len(stops)):
            since, lasting, position, _ = stops[index]
            if start + duration + abs(target - position) / self.speed <= since + self.tolerance:
                break
            start = max(start, since + lasting + abs(origin - position) / self.speed)
        return start

    def clear_of_other(self, machine: Machine, segment: Segment) -> float:
        """Only commitments that overlap it in time, and one on either side, can be in its way."""
        start, duration, origin, target = segment
        if machine.other is None:
            return start
        sign = -1 if machine.side else 1
        origin, target = sign * origin + self.gap, sign * target + self.gap
        furthest = max(origin, target) - TOUCHING
        others, passes = self.commitments[machine.other], self.by_machine[machine.other]
        index = bisect_right(others, (start, math.inf)) - 1
        while index < len(others):
            since, lasting, begin, end = others[index]
            begin, end = sign * begin, sign * end
            index += 1
            if begin < furthest or end < furthest:
                lead = clearing_lag(origin, target, duration, begin, end, lasting, self.speed)
                lag = clearing_lag(-begin, -end, lasting, -origin, -target, duration, self.speed)
                if since - lead + self.tolerance < start < since + lag:
                    recent = passes[-LOOK_BACK].start if len(passes) > LOOK_BACK else 0.0
                    start = max(since + lag, recent)
                    index = bisect_right(others, (start, math.inf)) - 1
                    continue
            if since >= start + duration:
                break
        return start

    def objective(self) -> float:
        instance = self.instance
        if instance.objective is Objective.VESSEL_DELAY:
            ends = sum(self.by_pile[v.stockpiles[-1]].end - v.eta for v in instance.vessels)
            piles = (booking.way.pile for booking in self.bookings)
            work = sum(pile.duration for pile in piles if pile.cargo.vessel is not None)
            return (ends - work) / len(instance.vessels)
        return max(map(self._finish, range(len(instance.reclaimers))))

    def _finish(self, number: int) -> float:
        time, position = self.free_at(number)
        if self.instance.open_end:
            return time
        machine = self.instance.reclaimers[number]
        back = time + abs(position - machine.home) / self.speed
        return max(back, home_from_stops(machine, self.speed))

    def passes(self) -> list[Pass]:
        return [
            Pass(start, end, origin, target, pile.id, machine.id, pile.pad)
            for (pile, machine, origin, target), start, end in self.bookings
        ]


def time_tolerance(instance: Instance) -> float:
    """Minutes by which a pass may overrun: too few to matter as a time or as a distance."""
    return 1e-7 / max(100.0, instance.travel_speed)


def home_from_stops(machine: Reclaimer, speed: float) -> float:
    """When a machine that has no work can be home for good."""
    away = [stop for stop in _stops(machine) if stop[2] != machine.home]
    returns = (since + lasting + abs(at - machine.home) / speed for since, lasting, at, _ in away)
    return max(returns, default=0.0)


def stops_are_compatible(instance: Instance) -> bool:
    """Whether the machines could keep their downtimes if there were no work at all."""
    empty = Timetable(instance)
    for machine, stops in zip(machines_of(instance), empty.stops, strict=True):
        for (since, lasting, here, _), stop in pairwise(stops):
            due, _, there, _ = stop
            if (
                since + lasting + abs(there - here) / empty.speed > due + empty.tolerance
                or not machine.low - TOUCHING <= there <= machine.high + TOUCHING
                or empty.clear_of_other(machine, stop) > due + empty.tolerance
            ):
                return False
    return True


def _stops(machine: Reclaimer) -> list[Segment]:
    return [
        (0.0, 0.0, machine.position, machine.position),
        *(
            (stop.start_time, stop.end_time - stop.start_time, stop.position, stop.position)
            for stop in machine.downtimes
        ),
    ]
