"""What there is to draw, rail by rail. The schedule may be broken in any way."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from bucketwheel.client.charts.wording import counted
from bucketwheel.client.defaults import pass_time, rails_of
from bucketwheel.v1.instance_pb2 import Instance, Rail, Reclaimer
from bucketwheel.v1.schedule_pb2 import Schedule


class Stretch(NamedTuple):
    start_time: float
    end_time: float
    start_position: float
    end_position: float
    stockpile: str = ""


class Pile(NamedTuple):
    id: str
    pad: str
    start: float
    end: float
    side: int | None
    """Which machine of its rail takes it, 0 or 1. None if both do, or neither."""


class Track(NamedTuple):
    machine: Reclaimer
    moves: list[Stretch]
    """In order of time, ending with the wait that lasts to the end of the scene."""


class Panel(NamedTuple):
    pads: list[str]
    piles: list[Pile]
    tracks: list[Track]


class Visit(NamedTuple):
    vessel: str
    eta: float
    start_time: float
    end_time: float
    delay: float
    berth: int


@dataclass(frozen=True)
class Scene:
    instance: Instance
    panels: list[Panel]
    visits: list[Visit]
    """The vessels whose stockpiles are all reclaimed, in the order in which they berth."""
    finish: float
    """When the work is done."""
    times: tuple[float, float]
    positions: tuple[float, float]

    @property
    def berths(self) -> int:
        return max((visit.berth + 1 for visit in self.visits), default=0)

    @property
    def contents(self) -> str:
        """Such as "40 stockpiles, 2 reclaimers, 12 vessels"."""
        parts = [
            counted(len(self.instance.stockpiles), "stockpile"),
            counted(sum(len(panel.tracks) for panel in self.panels), "reclaimer"),
        ]
        if self.instance.vessels:
            parts.append(counted(len(self.instance.vessels), "vessel"))
        return ", ".join(parts)


def drawable(*figures: float) -> bool:
    """False for NaN, infinity and sizes that would overflow on the way to the page."""
    return all(abs(figure) < 1e12 for figure in figures)


def scene_of(instance: Instance, schedule: Schedule, moments: Iterable[float] = ()) -> Scene:
    """The scene, long enough to hold the work and the given moments."""
    rails = rails_of(instance)
    routes = _routes(rails, schedule)
    moves = [move for route in routes.values() for move in route]
    finish = max([0.0, *(move.end_time for move in moves if _is_work(instance, move))])
    shown = [0.0, finish, *moments, *(move.start_time for move in moves if move.stockpile)]
    times = min(shown), max(shown) if max(shown) > 1e-6 else 1.0
    panels = [_panel(instance, schedule, rail, routes, times[1]) for rail in rails]
    visits = _visits(instance, moves)
    return Scene(instance, panels, visits, finish, times, _positions(instance, moves))


def _routes(rails: list[Rail], schedule: Schedule) -> dict[str, list[Stretch]]:
    routes: dict[str, list[Stretch]] = {
        machine.id: [] for rail in rails for machine in rail.reclaimers
    }
    for route in schedule.routes:
        for move in route.moves:
            figures = move.start_time, move.end_time, move.start_position, move.end_position
            if route.reclaimer in routes and drawable(*figures):
                routes[route.reclaimer].append(Stretch(*figures, move.stockpile))
    return {machine: sorted(moves) for machine, moves in routes.items()}


def _is_work(instance: Instance, move: Stretch) -> bool:
    travels = move.start_position != move.end_position
    return bool(move.stockpile) or (travels and not instance.open_end)


def _positions(instance: Instance, moves: list[Stretch]) -> tuple[float, float]:
    """The rail, and a little more if a machine runs off it."""
    left, right = -instance.rail_overrun, instance.pad_length + instance.rail_overrun
    reached = [left, right, *(move.end_position for move in moves)]
    leeway = (right - left) / 2
    return max(min(reached), left - leeway), min(max(reached), right + leeway)


def _panel(
    instance: Instance, schedule: Schedule, rail: Rail, routes: dict[str, list[Stretch]], end: float
) -> Panel:
    tracks = [_track(machine, routes[machine.id], end) for machine in rail.reclaimers]
    sides = defaultdict(set)
    for side, track in enumerate(tracks):
        for move in track.moves:
            sides[move.stockpile].add(side)
    places = {
        pile.id: (pile.pad, pile.start) for pile in instance.stockpiles if pile.HasField("start")
    }
    places.update((place.stockpile, (place.pad, place.start)) for place in schedule.placements)
    pads = list(rail.pads)
    piles = []
    for stockpile in instance.stockpiles:
        pad, start = places.get(stockpile.id, (None, 0.0))
        if pad in pads and drawable(start):
            takers = sides[stockpile.id]
            taker = min(takers) if len(takers) == 1 else None
            piles.append(Pile(stockpile.id, pad, start, start + stockpile.length, taker))
    return Panel(pads, piles, tracks)


def _track(machine: Reclaimer, moves: list[Stretch], end: float) -> Track:
    time, place = (moves[-1].end_time, moves[-1].end_position) if moves else (0, machine.position)
    return Track(machine, [*moves, Stretch(time, max(time, end), place, place)])


def _visits(instance: Instance, moves: list[Stretch]) -> list[Visit]:
    passes = {move.stockpile: move for move in moves}
    minutes = {pile.id: pass_time(instance, pile) for pile in instance.stockpiles}
    visits = []
    for vessel in instance.vessels:
        if vessel.stockpiles and all(cargo in passes for cargo in vessel.stockpiles):
            start = min(passes[cargo].start_time for cargo in vessel.stockpiles)
            end = max(passes[cargo].end_time for cargo in vessel.stockpiles)
            delay = end - vessel.eta - sum(minutes.get(cargo, 0) for cargo in vessel.stockpiles)
            visits.append(Visit(vessel.id, vessel.eta, start, end, delay, berth=0))
    return _at_berths(sorted(visits, key=lambda visit: visit.start_time))


def _at_berths(visits: list[Visit]) -> list[Visit]:
    """A schedule names no berths, so each vessel takes the one that has been free for longest."""
    free_from: list[tuple[float, int]] = []
    berthed = []
    for visit in visits:
        is_free = free_from and free_from[0][0] <= visit.start_time + 1e-6
        berth = heapq.heappop(free_from)[1] if is_free else len(free_from)
        heapq.heappush(free_from, (visit.end_time, berth))
        berthed.append(visit._replace(berth=berth))
    return berthed
