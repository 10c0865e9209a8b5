"""What there is to draw, rail by rail. The schedule may be broken in any way."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from bucketwheel.client.charts.ground import Closed, Pile, closures_of, drawable, piles_of
from bucketwheel.client.charts.visits import Visit, visits_of
from bucketwheel.client.charts.wording import counted
from bucketwheel.client.defaults import rails_of
from bucketwheel.v1.instance_pb2 import Instance, Rail, Reclaimer
from bucketwheel.v1.schedule_pb2 import Schedule


class Stretch(NamedTuple):
    start_time: float
    end_time: float
    start_position: float
    end_position: float
    stockpile: str = ""


class Track(NamedTuple):
    machine: Reclaimer
    moves: list[Stretch]
    """In order of time, ending with the wait that lasts to the end of the scene."""


class Panel(NamedTuple):
    """A rail with its pads."""

    pads: list[str]
    piles: list[Pile]
    tracks: list[Track]
    closures: list[Closed]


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
        used = max((visit.berth + 1 for visit in self.visits), default=0)
        return max(used, len(self.instance.berths_free_at))

    @property
    def by_pad(self) -> bool:
        """Whether what lies on the pads changes, so that each needs a picture through time."""
        stacks = any(pile.HasField("stack_time") for pile in self.instance.stockpiles)
        return stacks or any(panel.closures for panel in self.panels)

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


def scene_of(instance: Instance, schedule: Schedule, moments: Iterable[float] = ()) -> Scene:
    """The scene, long enough to hold the work and the given moments."""
    rails = rails_of(instance)
    routes = _routes(rails, schedule)
    moves = [move for route in routes.values() for move in route]
    finish = max([0.0, *(move.end_time for move in moves if _is_work(instance, move))])
    shown = [0.0, finish, *moments, *(move.start_time for move in moves if move.stockpile)]
    times = min(shown), max(shown) if max(shown) > 1e-6 else 1.0
    piles = piles_of(instance, schedule)
    panels = [_panel(instance, rail, piles, routes, times[1]) for rail in rails]
    visits = visits_of(instance, schedule)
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
    # By time alone, so that moves that take no time stay in their order.
    return {machine: sorted(moves, key=lambda move: move[:2]) for machine, moves in routes.items()}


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
    instance: Instance, rail: Rail, piles: list[Pile], routes: dict[str, list[Stretch]], end: float
) -> Panel:
    pads = list(rail.pads)
    tracks = [_track(machine, routes[machine.id], end) for machine in rail.reclaimers]
    sides = defaultdict(set)
    for side, track in enumerate(tracks):
        for move in track.moves:
            sides[move.stockpile].add(side)
    own = [
        pile._replace(side=min(sides[pile.id])) if len(sides[pile.id]) == 1 else pile
        for pile in piles
        if pile.pad in pads
    ]
    closures = [closure for closure in closures_of(instance) if closure.pad in pads]
    return Panel(pads, own, tracks, closures)


def _track(machine: Reclaimer, moves: list[Stretch], end: float) -> Track:
    time, place = (moves[-1].end_time, moves[-1].end_position) if moves else (0, machine.position)
    return Track(machine, [*moves, Stretch(time, max(time, end), place, place)])
