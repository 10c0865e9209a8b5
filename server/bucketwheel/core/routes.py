"""Turns timed passes into the routes that an operator would drive.

Between two commitments a machine backs off at once, just as far as the other will need, waits, and
comes forward just in time. No shorter route keeps clear of the other's commitments. Two machines
that both do so cannot meet: the one that fell idle later did so at a place which the other had
already allowed for.

Everything here looks at a rail from the driven machine's end: `sign` is 1 for the left machine and
-1 for the right, so that `sign * position` grows towards the other one.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence

from bucketwheel.core.geometry import TOUCHING, clearing_lag
from bucketwheel.core.model import Instance, Rail, Reclaimer
from bucketwheel.core.passes import Pass
from bucketwheel.core.schedule import Label, Move, Placement, Route, Sailing, Schedule, Stacking
from bucketwheel.core.tolerance import is_home


def build_schedule(
    instance: Instance,
    passes: Iterable[Pass],
    stackings: Iterable[Stacking] = (),
    sailings: Iterable[Sailing] = (),
) -> Schedule:
    """The schedule that makes these passes. It is feasible if any schedule with them is."""
    work: dict[str, list[Move]] = defaultdict(list)
    decided = []
    for start_time, end_time, origin, target, stockpile, reclaimer, pad in passes:
        work[reclaimer].append(Move(start_time, end_time, origin, target, stockpile))
        if instance.stockpile_by_id[stockpile].start is None and not (
            isinstance(stockpile, Label) and stockpile.delivery
        ):
            decided.append(Placement(str(stockpile), pad, min(origin, target)))
    if instance.ignore_travel:
        routes = [_leaps(instance, machine, work[machine.id]) for machine in instance.reclaimers]
    else:
        routes = [route for rail in instance.rails for route in _rail_routes(instance, rail, work)]
    return Schedule(
        tuple(routes), tuple(decided), stackings=tuple(stackings), sailings=tuple(sailings)
    )


def _leaps(instance: Instance, machine: Reclaimer, passes: list[Move]) -> Route:
    """With travel ignored, a machine leaps to its next place as soon as it is free, and waits."""
    moves: list[Move] = []
    time, position = 0.0, machine.position
    for move in _commitments(machine, passes)[1:]:
        if position != move.start_position:
            moves.append(Move(time, time, position, move.start_position))
        if move.start_time > time:
            moves.append(Move(time, move.start_time, move.start_position, move.start_position))
        moves.append(move)
        time, position = move.end_time, move.end_position
    if not instance.open_end and position != machine.home:
        moves.append(Move(time, time, position, machine.home))
    return Route(machine.id, tuple(moves))


def _rail_routes(instance: Instance, rail: Rail, work: dict[str, list[Move]]) -> list[Route]:
    plans = [_commitments(machine, work[machine.id]) for machine in rail.reclaimers]
    routes = []
    for side, machine in enumerate(rail.reclaimers):
        other = plans[1 - side] if len(plans) == 2 else []
        driver = _Driver(instance, machine, -1 if side else 1, other)
        routes.append(Route(machine.id, driver.drive(plans[side])))
    return routes


def _commitments(machine: Reclaimer, passes: list[Move]) -> list[Move]:
    stops = [Move(d.start_time, d.end_time, d.position, d.position) for d in machine.downtimes]
    return [Move(0.0, 0.0, machine.position, machine.position), *sorted(passes + stops)]


class _Driver:
    def __init__(
        self, instance: Instance, machine: Reclaimer, sign: int, other: Sequence[Move]
    ) -> None:
        self.speed, self.gap, self.sign = instance.travel_speed, instance.safety_gap, sign
        self.home = None if instance.open_end else machine.home
        self.other = other
        corners = [(move.start_time, move.start_position) for move in other]
        corners += [(move.end_time, move.end_position) for move in other]
        corners.sort()
        self.other_times = [time for time, _ in corners]
        self.room = [sign * position - self.gap for _, position in corners]
        self.time, self.position = 0.0, machine.position
        self.moves: list[Move] = []

    def drive(self, commitments: list[Move]) -> tuple[Move, ...]:
        if self.home is not None:
            commitments = self._with_return(commitments, self.home)
        for commitment in commitments[1:]:
            self._idle_until(commitment.start_time, commitment.start_position)
            if commitment.stockpile:
                self.moves.append(commitment)
                self.time, self.position = commitment.end_time, commitment.end_position
            else:
                self._wait_until(commitment.end_time)
        if self.home is None:
            self._travel_to(self._refuge(math.inf, self.position))
        if self.moves and _is_wait(self.moves[-1]):
            self.moves.pop()
        return tuple(self.moves)

    def _with_return(self, commitments: list[Move], home: float) -> list[Move]:
        """End with the earliest arrival home after which the machine never has to move again."""
        last = next(
            (
                one
                for one in reversed(commitments)
                if one.stockpile or not is_home(one.end_position, home)
            ),
            commitments[0],
        )
        arrival = last.end_time + abs(last.end_position - home) / self.speed
        parked = -self.sign * home - self.gap
        for move in self.other:
            origin, target = -self.sign * move.start_position, -self.sign * move.end_position
            if origin > parked or target > parked:
                duration = move.end_time - move.start_time
                lag = clearing_lag(origin, target, duration, parked, parked, 0.0, self.speed)
                arrival = max(arrival, move.start_time + lag)
        before = [move for move in commitments[1:] if move.stockpile or move.start_time < arrival]
        return [commitments[0], *before, Move(arrival, arrival, home, home)]

    def _idle_until(self, time: float, position: float) -> None:
        refuge = self._refuge(time, position)
        if refuge != self.position:
            self._travel_to(refuge, latest=time)
        self._wait_until(time - abs(position - refuge) / self.speed)
        if position != self.position:
            self._travel_to(position, earliest=time, latest=time)
        if self.time < time and self.moves and not self.moves[-1].stockpile:
            self.moves[-1] = self.moves[-1]._replace(end_time=time)  # absorbs a rounding error

    def _refuge(self, time: float, position: float) -> float:
        """Where to wait: no further back than the next commitment or the other machine demands."""
        here, there = self.sign * self.position, self.sign * position
        room = own = there if there < here else here
        if times := self.other_times:
            first, end = bisect_left(times, self.time), bisect_right(times, time)
            room = min(self.room[first:end]) if first < end else own
        return self.sign * (room if room < own - TOUCHING else own) + 0.0  # never -0.0

    def _travel_to(self, position: float, earliest: float = 0.0, latest: float = math.inf) -> None:
        distance = abs(position - self.position)
        if distance > TOUCHING:
            arrival = self.time + distance / self.speed
            if not earliest <= arrival <= latest:
                arrival = min(max(arrival, earliest), latest)
            if arrival <= self.time:
                arrival = math.nextafter(self.time, math.inf)  # no move takes no time
            self.moves.append(Move(self.time, arrival, self.position, position))
            self.time, self.position = arrival, position

    def _wait_until(self, time: float) -> None:
        if time - self.time <= 1e-9 + 4 * math.ulp(time):
            return
        since = (
            self.moves.pop().start_time if self.moves and _is_wait(self.moves[-1]) else self.time
        )
        self.moves.append(Move(since, time, self.position, self.position))
        self.time = time


def _is_wait(move: Move) -> bool:
    return move.start_position == move.end_position and not move.stockpile
