"""A schedule's routes, cut at a minute."""

from collections import defaultdict
from typing import NamedTuple

from bucketwheel.v1.schedule_pb2 import Move, Route, Schedule

SHORTEST_STOCKPILE = 1e-4
"""The smallest length that a server accepts."""


class Work(NamedTuple):
    """A pass or a piece that is not finished, in the new plan's time."""

    move: Move
    reclaimer: str
    under_way: bool


class Cut:
    """What the routes have done by a minute, and the rest of them. Times count from that minute."""

    def __init__(self, plan: Schedule, minute: float, *, in_pieces: bool) -> None:
        self._minute, self._in_pieces = minute, in_pieces
        self.rest = Schedule()
        self.work: dict[str, list[Work]] = defaultdict(list)
        self.ended: dict[str, float] = {}
        """When each finished pass ended: at 0 or before."""
        self.positions: dict[str, float] = {}
        """Where each machine stands, if it has any moves."""
        for route in plan.routes:
            self._cut(route)

    def is_begun(self, stockpile: str) -> bool:
        return stockpile in self.ended or any(work.under_way for work in self.work[stockpile])

    def _cut(self, route: Route) -> None:
        rest = self.rest.routes.add(reclaimer=route.reclaimer).moves
        for old in route.moves:
            if old.end_time <= self._minute:
                self.ended[old.stockpile] = old.end_time - self._minute
                continue
            move = rest.add()
            move.CopyFrom(old)
            move.start_time = max(0.0, old.start_time - self._minute)
            move.end_time = old.end_time - self._minute
            if under_way := old.start_time < self._minute:
                move.start_position = position_at(old, self._minute)
            if (under_way or self._in_pieces) and length_of(move) < SHORTEST_STOCKPILE:
                self.ended[move.stockpile], move.stockpile = 0.0, ""
            if move.stockpile:
                self.work[move.stockpile].append(Work(move, route.reclaimer, under_way))
        if route.moves:
            here = rest[0].start_position if rest else route.moves[-1].end_position
            self.positions[route.reclaimer] = here


def position_at(move: Move, minute: float) -> float:
    """Where a move that takes time has got to; at its end, once it is over."""
    done = min(1.0, (minute - move.start_time) / (move.end_time - move.start_time))
    return move.start_position + done * (move.end_position - move.start_position)


def length_of(move: Move) -> float:
    return abs(move.end_position - move.start_position)
