"""The old plan, indexed. The yard may have been edited since, so nothing here need fit it."""

from bisect import bisect_left
from collections.abc import Collection
from typing import Literal, NamedTuple

from bucketwheel.server.codec.faults import LENGTH
from bucketwheel.server.replanning.clocks import SAME, shifted
from bucketwheel.v1.schedule_pb2 import Loading, Move, Schedule

Kind = Literal["stacking", "stockpile", "delivery", "parcel"]
Key = tuple[Kind, str]
"""With the id of the delivery or the parcel, or else of the stockpile."""

SHORTEST_PASS = 1e-4
"""Minutes. A rest that is shorter counts as done."""


class PlannedPass(NamedTuple):
    move: Move
    reclaimer: str

    @property
    def leftward(self) -> bool:
        return self.move.end_position < self.move.start_position

    @property
    def left_end(self) -> float:
        return min(self.move.start_position, self.move.end_position)


class OldPlan:
    def __init__(self, schedule: Schedule, start: float, dedicated: Collection[str]) -> None:
        self.schedule, self._dedicated = shifted(schedule, start), dedicated
        self.routes = {route.reclaimer: route.moves for route in self.schedule.routes}
        self.passes = {
            self.key_of(move): PlannedPass(move, reclaimer)
            for reclaimer, moves in self.routes.items()
            for move in moves
            if move.stockpile
        }
        self.places = {place.stockpile: place for place in self.schedule.placements}
        self.loadings = {loading.vessel: loading for loading in self.schedule.loadings}
        self.timed = {loading.vessel for loading in schedule.loadings if loading.end_time}
        """The vessels whose loadings state more than a berth and a sailing."""

    def key_of(self, move: Move) -> Key:
        return key_of(move.stockpile, move.delivery, move.parcel, self._dedicated)

    def position(self, machine: str, time: float) -> float | None:
        """None if it has no moves."""
        if not (moves := self.routes.get(machine)):
            return None
        index = bisect_left(moves, True, key=lambda move: move.end_time > time)
        return position_at(moves[index], time) if index < len(moves) else moves[-1].end_position

    def works_within(self, start: float, end: float) -> list[PlannedPass]:
        return [
            each
            for each in self.passes.values()
            if start - SAME <= each.move.start_time and each.move.end_time <= end + SAME
        ]


def key_of(stockpile: str, delivery: str, parcel: str, dedicated: Collection[str]) -> Key:
    if delivery:
        return "delivery", delivery
    return ("parcel", parcel) if parcel and stockpile in dedicated else ("stockpile", stockpile)


def sailing_of(loading: Loading) -> float:
    return loading.sail_time if loading.HasField("sail_time") else loading.end_time


def position_at(move: Move, time: float) -> float:
    """Where a move has got to; at its end, once it is over."""
    if time >= move.end_time or time <= move.start_time:
        return move.end_position if time >= move.end_time else move.start_position
    done = (time - move.start_time) / (move.end_time - move.start_time)
    return move.start_position + done * (move.end_position - move.start_position)


def past_last_instants(plan: Schedule, minute: float) -> float:
    """That minute of the plan, or a moment later if a pass then has too little left to be one."""
    passes = (move for route in plan.routes for move in route.moves if move.stockpile)
    for move in sorted(passes, key=lambda move: move.end_time):
        if move.start_time < minute < move.end_time:
            metres = abs(move.end_position - position_at(move, minute))
            if metres < LENGTH.low or move.end_time - minute < SHORTEST_PASS:
                return past_last_instants(plan, move.end_time)
    return minute
