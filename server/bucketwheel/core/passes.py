"""Passes: what a solver decides. `routes.build_schedule` works out the moves between them."""

from typing import NamedTuple

from bucketwheel.core.model import Reclaimer, Stockpile
from bucketwheel.core.operations import Operation
from bucketwheel.core.schedule import Label, Placement, Schedule


class Pass(NamedTuple):
    """One machine's run along a stockpile or, in a preemptive schedule, along a piece of one."""

    start_time: float
    end_time: float
    start_position: float
    end_position: float
    stockpile: str
    reclaimer: str
    pad: str

    @property
    def delivery(self) -> str:
        return self.stockpile.delivery if isinstance(self.stockpile, Label) else ""

    @property
    def parcel(self) -> str:
        return self.stockpile.parcel if isinstance(self.stockpile, Label) else ""

    @classmethod
    def over(
        cls,
        stockpile: Stockpile,
        reclaimer: str | Reclaimer,
        start_time: float,
        *,
        rightward: bool = True,
        placement: Placement | None = None,
    ) -> "Pass":
        """The pass over a whole stockpile. One with no given position needs a `placement`.

        Where machines differ in rate, give the `Reclaimer`: an id stands for the fastest.
        """
        pad, left = placement[1:] if placement else (stockpile.pad or "", stockpile.span[0])
        right = left + stockpile.length
        origin, target = (left, right) if rightward else (right, left)
        duration = stockpile.duration
        if not isinstance(reclaimer, str):
            duration, reclaimer = stockpile.duration_on(reclaimer), reclaimer.id
        return cls(start_time, start_time + duration, origin, target, stockpile.id, reclaimer, pad)

    @classmethod
    def making(
        cls,
        operation: Operation,
        reclaimer: Reclaimer,
        start_time: float,
        *,
        rightward: bool = True,
        placement: Placement | None = None,
    ) -> "Pass":
        """Like `over`, for any of `Instance.operations`: also a delivery or a parcel."""
        pile = operation.pile
        pad, left = placement[1:] if placement else (pile.pad or "", pile.span[0])
        origin, target = operation.stretch(left)[:: 1 if rightward else -1]
        end_time = start_time + operation.duration_on(reclaimer)
        return cls(start_time, end_time, origin, target, operation.label, reclaimer.id, pad)


def passes_of(schedule: Schedule) -> list[Pass]:
    """The passes of a schedule that has all its placements, such as `Run.best`, by start time."""
    pads = {placement.stockpile: placement.pad for placement in schedule.placements}
    return sorted(
        Pass(*move, route.reclaimer, pads[move.stockpile])
        for route in schedule.routes
        for move in route.moves
        if move.stockpile
    )
