"""What is left of a plan at some minute, which becomes minute 0 of the next one."""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from bucketwheel.client.defaults import pass_time, rails_of
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.requests import InstanceLike, ScheduleLike, as_message
from bucketwheel.v1.instance_pb2 import (
    OBJECTIVE_MAKESPAN,
    OBJECTIVE_VESSEL_DELAY,
    Downtime,
    Instance,
    Rail,
    Stockpile,
    Vessel,
)
from bucketwheel.v1.schedule_pb2 import Move, Route, Schedule

_SHORTEST_STOCKPILE = 1e-4
_LEAST_AMOUNT = 1e-6
"""The smallest length, and the smallest time or mass, that a server accepts."""


def remaining_instance(instance: InstanceLike, schedule: ScheduleLike, minute: float) -> Instance:
    """The work that a feasible schedule has not done by `minute`, with machines where they stand.

    Stockpiles stay where the schedule put them. One under way shrinks to what is left, and is
    pinned to its machine. A vessel under way keeps its remaining cargo and the delay it has so far,
    but must win its berth again, and its next pause counts from its next pass.
    """
    return _Remainder(instance, schedule, minute).instance


def remaining_schedule(instance: InstanceLike, schedule: ScheduleLike, minute: float) -> Schedule:
    """The rest of the schedule: feasible for `remaining_instance`, and so its warm start."""
    return _Remainder(instance, schedule, minute).schedule


class _Work(NamedTuple):
    """A pass or a piece that is not finished, in the new plan's time."""

    move: Move
    reclaimer: str
    under_way: bool


class _Remainder:
    def __init__(self, instance: InstanceLike, schedule: ScheduleLike, minute: float) -> None:
        self.old = as_message(instance, Instance, "instance")
        plan = as_message(schedule, Schedule, "schedule")
        if not 0 <= minute < math.inf:
            raise InvalidInputError.at("minute", f"must be finite and at least 0, but is {minute}")
        self.minute, self.rails = minute, rails_of(self.old)
        self.placements = {placement.stockpile: placement for placement in plan.placements}
        self._require_complete(plan)
        self.ids = {pile.id for pile in self.old.stockpiles}
        self.work: dict[str, list[_Work]] = {id_: [] for id_ in self.ids}
        self.schedule = Schedule()
        self.positions = {route.reclaimer: self._cut(route) for route in plan.routes}
        self.instance = self._instance()

    def _require_complete(self, plan: Schedule) -> None:
        """A schedule for another yard would silently lose work."""
        machines = {machine.id for rail in self.rails for machine in rail.reclaimers}
        reclaimed = {move.stockpile for route in plan.routes for move in route.moves} - {""}
        unplaced = {pile.id for pile in self.old.stockpiles if not pile.HasField("start")}
        strays = (
            machines ^ {route.reclaimer for route in plan.routes}
            or reclaimed ^ {pile.id for pile in self.old.stockpiles}
            or unplaced - self.placements.keys()
        )
        if strays:
            fault = f"is not a whole schedule of this instance: they disagree on {min(strays)!r}"
            raise InvalidInputError.at("schedule", fault)

    def _cut(self, route: Route) -> float | None:
        """Keep the rest of a route. Returns where its machine stands, if it has any moves."""
        rest = self.schedule.routes.add(reclaimer=route.reclaimer).moves
        for old in route.moves:
            if old.end_time <= self.minute:
                continue
            move = rest.add()
            move.CopyFrom(old)
            move.start_time = max(0.0, old.start_time - self.minute)
            move.end_time = old.end_time - self.minute
            if under_way := old.start_time < self.minute:
                done = (self.minute - old.start_time) / (old.end_time - old.start_time)
                move.start_position += done * (old.end_position - old.start_position)
            if (under_way or self.old.preemptive) and _length(move) < _SHORTEST_STOCKPILE:
                move.stockpile = ""
            if move.stockpile:
                self.work[move.stockpile].append(_Work(move, route.reclaimer, under_way))
        if rest:
            return rest[0].start_position
        return route.moves[-1].end_position if route.moves else None

    def _instance(self) -> Instance:
        new = Instance()
        new.CopyFrom(self.old)
        del new.stockpiles[:], new.vessels[:], new.rails[:]
        new.stockpiles.extend(part for pile in self.old.stockpiles for part in self._parts(pile))
        new.vessels.extend(self._vessels(new))
        new.rails.extend(self._rail(rail) for rail in self.rails)
        # Machines away from home are a terminal rule, which a preemptive instance may not have.
        new.preemptive = False
        if new.objective == OBJECTIVE_VESSEL_DELAY and not new.vessels:
            new.objective = OBJECTIVE_MAKESPAN
        if new.HasField("plan_start"):
            shift = round(self.minute * 60e9)
            new.plan_start.FromNanoseconds(new.plan_start.ToNanoseconds() + shift)
        return new

    def _parts(self, pile: Stockpile) -> Iterator[Stockpile]:
        """One stockpile if any of it is left; for a preemptive schedule, one for each piece."""
        for number, (move, reclaimer, under_way) in enumerate(self.work[pile.id]):
            part = Stockpile()
            part.CopyFrom(pile)
            part.ready_time = max(0.0, pile.ready_time - self.minute)
            if not pile.HasField("start"):
                part.pad, part.start = self.placements[pile.id].pad, self.placements[pile.id].start
            if under_way or self.old.preemptive:
                _shrink(part, move)
            if under_way:
                part.reclaimer = reclaimer
            if number:
                names = (f"{pile.id}/{suffix}" for suffix in count(number + 1))
                part.id = move.stockpile = next(name for name in names if name not in self.ids)
                self.ids.add(part.id)
            # The checker lets a schedule stray by its tolerance, but an instance must be exact.
            if part.start < 0 or part.start + part.length > self.old.pad_length + 1e-9:
                part.start = max(0.0, min(part.start, self.old.pad_length - part.length))
            yield part

    def _vessels(self, new: Instance) -> list[Vessel]:
        before = {pile.id: pass_time(self.old, pile) for pile in self.old.stockpiles}
        after = {pile.id: pass_time(new, pile) for pile in new.stockpiles}
        vessels = []
        for old in self.old.vessels:
            vessel = Vessel()
            vessel.CopyFrom(old)
            vessel.stockpiles[:] = [id_ for id_ in old.stockpiles if id_ in after]
            # Delay leaves out the time spent loading, so what is loaded counts as a later arrival.
            loaded = sum(before.get(id_, 0.0) - after.get(id_, 0.0) for id_ in old.stockpiles)
            vessel.eta = old.eta - self.minute
            if loaded > 0:
                vessel.eta = min(0.0, vessel.eta + loaded)
            if vessel.stockpiles:
                vessels.append(vessel)
        return vessels

    def _rail(self, rail: Rail) -> Rail:
        low, high = -self.old.rail_overrun, self.old.pad_length + self.old.rail_overrun
        for machine in rail.reclaimers:
            if (position := self.positions[machine.id]) is not None:
                machine.position = max(low, min(position, high))
            downtimes = [
                Downtime(
                    start_time=max(0.0, stop.start_time - self.minute),
                    end_time=stop.end_time - self.minute,
                    position=stop.position,
                )
                for stop in machine.downtimes
                if stop.end_time > self.minute
            ]
            del machine.downtimes[:]
            machine.downtimes.extend(downtimes)
        if len(rail.reclaimers) == 2:
            left, right = rail.reclaimers
            if right.position - left.position < self.old.safety_gap - 1e-10:
                right.position = min(high, left.position + self.old.safety_gap)
                left.position = right.position - self.old.safety_gap
        return rail


def _length(move: Move) -> float:
    return abs(move.end_position - move.start_position)


def _shrink(pile: Stockpile, move: Move) -> None:
    share = _length(move) / pile.length
    pile.start, pile.length = min(move.start_position, move.end_position), _length(move)
    if pile.HasField("tonnes"):
        pile.tonnes = max(_LEAST_AMOUNT, pile.tonnes * share)
    if pile.HasField("reclaim_time"):
        pile.reclaim_time = max(_LEAST_AMOUNT, pile.reclaim_time * share)
