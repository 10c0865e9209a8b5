"""Schedules as columns of plain values: quick to send, and free of a plugin's own types."""

from array import array
from typing import NamedTuple

from bucketwheel.core import Loading, Move, Placement, Route, Sailing, Schedule, Stacking
from bucketwheel.core.schedule import Label, label_of

Ids = str | tuple[str, str, str]
"""Of a stockpile, or of a stockpile, a delivery and a parcel."""


class PackedSchedule(NamedTuple):
    routes: list[tuple[str, list[bytes], list[Ids]]]
    """For each reclaimer: its id, four columns of doubles, and the column of stockpile ids."""
    placements: list[tuple[str, str, float]]
    makespan: float | None
    loadings: list[tuple[str, float, float, float]]
    stackings: list[tuple[str, float]]
    sailings: list[tuple[str, str, float | None]]

    @property
    def rows(self) -> int:
        """What checking it costs, in moves and the like."""
        moves = sum(len(stockpiles) for _, _, stockpiles in self.routes)
        lists = self.routes, self.placements, self.loadings, self.stackings, self.sailings
        return moves + sum(len(rows) for rows in lists)


def pack(schedule: Schedule) -> PackedSchedule:
    """Raises TypeError or ValueError if a field holds the wrong kind of thing."""
    return PackedSchedule(
        [_pack_route(route) for route in schedule.routes],
        [(str(pile), str(pad), float(start)) for pile, pad, start in schedule.placements],
        None if schedule.makespan is None else float(schedule.makespan),
        [
            (str(vessel), float(start), float(end), float(delay))
            for vessel, start, end, delay in schedule.loadings
        ],
        [(str(pile), float(start)) for pile, start in schedule.stackings],
        [
            (str(vessel), str(berth or ""), None if time is None else float(time))
            for vessel, berth, time in schedule.sailings
        ],
    )


def unpack(packed: PackedSchedule) -> Schedule:
    return Schedule(
        routes=tuple(_unpack_route(*route) for route in packed.routes),
        placements=tuple(map(Placement._make, packed.placements)),
        makespan=packed.makespan,
        loadings=tuple(map(Loading._make, packed.loadings)),
        stackings=tuple(map(Stacking._make, packed.stackings)),
        sailings=tuple(map(Sailing._make, packed.sailings)),
    )


def _pack_route(route: Route) -> tuple[str, list[bytes], list[Ids]]:
    columns = list(zip(*route.moves, strict=True)) or [()] * len(Move._fields)
    if len(columns) != len(Move._fields):
        raise TypeError("a route's moves must be Move tuples")
    figures = [array("d", column).tobytes() for column in columns[:-1]]
    return (
        str(route.reclaimer),
        figures,
        [
            (str(pile), str(pile.delivery), str(pile.parcel))
            if type(pile) is Label
            else str(pile or "")
            for pile in columns[-1]
        ],
    )


def _unpack_route(reclaimer: str, figures: list[bytes], ids: list[Ids]) -> Route:
    stockpiles = (each if isinstance(each, str) else label_of(*each) for each in ids)
    rows = zip(*(array("d", column) for column in figures), stockpiles, strict=True)
    return Route(reclaimer, tuple(map(Move._make, rows)))
