"""Gives two tours their times, and so a schedule."""

from collections.abc import Sequence
from typing import NamedTuple

from bucketwheel.core import Pass, Schedule, build_schedule
from bucketwheel.toolkit import clearing_lag

from .shares import Share, plain_tour
from .yard import LEFT, RIGHT, Visit, Yard


class Plan(NamedTuple):
    makespan: float
    """In metres of travel."""
    passes: list[Pass]

    def schedule(self, yard: Yard) -> Schedule:
        return build_schedule(yard.instance, self.passes)


class _Machine:
    def __init__(self, yard: Yard, share: Share, visits: Sequence[Visit]) -> None:
        self.instance, self.side = yard.instance, share.side
        self.reclaimer = yard.instance.reclaimers[share.side]
        self.contested = set(share.contested.tolist())
        self.visits = iter(visits)
        self.time, self.position = 0.0, self.reclaimer.home
        self.passes: list[Pass] = []
        self.contested_passes: list[Pass] = []

    def advance(self, ahead: Sequence[Pass], not_before: float = 0.0) -> None:
        """Go on through the next contested pass, behind these passes of the other machine."""
        for pile, outward in self.visits:
            stockpile, rightward = self.instance.stockpiles[pile], outward == (self.side == LEFT)
            draft = Pass.over(stockpile, self.reclaimer.id, 0.0, rightward=rightward)
            start = self.arrival(draft.start_position)
            if pile in self.contested:
                start = max(start, not_before, *(self._behind(other, draft) for other in ahead))
            self.passes.append(Pass.over(stockpile, self.reclaimer.id, start, rightward=rightward))
            self.time, self.position = self.passes[-1].end_time, draft.end_position
            if pile in self.contested:
                self.contested_passes.append(self.passes[-1])
                return

    def arrival(self, position: float) -> float:
        return self.time + abs(position - self.position) / self.instance.travel_speed

    def _behind(self, first: Pass, second: Pass) -> float:
        sign = 1 if self.side == RIGHT else -1
        return first.start_time + clearing_lag(
            sign * first.start_position,
            sign * first.end_position,
            first.end_time - first.start_time,
            sign * second.start_position,
            sign * second.end_position,
            second.end_time - second.start_time,
            self.instance.travel_speed,
        )


def interleaved(
    yard: Yard, shares: Sequence[Share], tours: Sequence[Sequence[Visit]], order: Sequence[int]
) -> Plan:
    """The earliest times at which the contested passes come in this order of sides."""
    machines = [_Machine(yard, share, tour) for share, tour in zip(shares, tours, strict=True)]
    for side in order:
        machines[side].advance(machines[1 - side].contested_passes)
    return _finish(yard, machines)


def one_at_a_time(yard: Yard, shares: Sequence[Share]) -> Plan:
    """Plain tours, in which the right machine waits for the left to leave the contested stretch."""
    left, right = (_Machine(yard, share, plain_tour(yard, share)) for share in shares)
    for _ in left.contested:
        left.advance([])
    cleared = left.arrival(min(left.position, yard.pad_length - shares[RIGHT].reach))
    overlap = shares[LEFT].reach + shares[RIGHT].reach - yard.pad_length
    for _ in right.contested:
        right.advance([], not_before=cleared + overlap / yard.instance.travel_speed)
    return _finish(yard, [left, right])


def _finish(yard: Yard, machines: list[_Machine]) -> Plan:
    for machine in machines:
        machine.advance([])
    makespan = max(machine.arrival(machine.reclaimer.home) for machine in machines)
    passes = machines[LEFT].passes + machines[RIGHT].passes
    return Plan(makespan * yard.instance.travel_speed, passes)
