"""What there is to draw, rail by rail. The schedule may be broken in any way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import NamedTuple

from bucketwheel.client.charts.ground import Closed, Pile, closures_of, piles_of
from bucketwheel.client.charts.visits import Visit, idle_berths, tides_of, visits_of
from bucketwheel.client.charts.wording import counted
from bucketwheel.client.defaults import rails_of
from bucketwheel.client.levels import Level, levels_of
from bucketwheel.client.spans import is_sane
from bucketwheel.client.timetable import work_list
from bucketwheel.v1.instance_pb2 import Instance, Rail, Reclaimer
from bucketwheel.v1.schedule_pb2 import Schedule


class Stretch(NamedTuple):
    start_time: float
    end_time: float
    start_position: float
    end_position: float
    stockpile: str = ""
    delivery: str = ""
    parcel: str = ""


_FIELDS_OF_MOVE = attrgetter(*Stretch._fields)


class Track(NamedTuple):
    machine: Reclaimer
    moves: list[Stretch]
    """In order of time, ending with the wait that lasts to the end of the scene."""
    livery: int
    """An index into the palette's ALL_LIVERIES."""


class Panel(NamedTuple):
    """A rail with its pads."""

    pads: list[str]
    piles: list[Pile]
    tracks: list[Track]
    closures: list[Closed]


class Pad(NamedTuple):
    name: str
    piles: list[Pile]
    tracks: list[Track]
    """Of the one or two rails beside it."""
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
    levels: list[Level]

    @cached_property
    def pads(self) -> list[Pad]:
        """Each once, as the rails list them."""
        pads: dict[str, Pad] = {}
        for panel in self.panels:
            for name in panel.pads:
                piles = [pile for pile in panel.piles if pile.pad == name]
                closures = [closure for closure in panel.closures if closure.pad == name]
                pads.setdefault(name, Pad(name, piles, [], closures)).tracks.extend(panel.tracks)
        return list(pads.values())

    @property
    def piles(self) -> list[Pile]:
        return [pile for pad in self.pads for pile in pad.piles]

    @property
    def berths(self) -> int:
        used = max((visit.berth + 1 for visit in self.visits), default=0)
        idle = (berth + 1 for _, berth in idle_berths(self.instance, []))
        return max(used, len(self.instance.berths_free_at), len(self.instance.quay), *idle)

    @property
    def berth_names(self) -> list[str]:
        """For the rows of the chart. Without a quay they are numbers."""
        if not (quay := self.instance.quay):
            return [str(number + 1) for number in range(self.berths)]
        return [*(berth.id for berth in quay), *["none"] * (self.berths - len(quay))]

    @property
    def has_sailings(self) -> bool:
        """Whether a vessel may leave later than its loading ends."""
        lingers = any(visit.stay.sail_time > visit.stay.end_time for visit in self.visits)
        return lingers or bool(self.instance.sailing_gap or tides_of(self.instance, self.times))

    @property
    def deliveries(self) -> int:
        return sum(len(pile.deliveries) for pile in self.instance.stockpiles)

    @cached_property
    def by_pad(self) -> bool:
        """Whether each pad needs a picture of its own: what lies there changes, or it is shared."""
        stacks = any(pile.HasField("stack_time") for pile in self.instance.stockpiles)
        is_shared = len(self.pads) < sum(len(panel.pads) for panel in self.panels)
        is_closed = any(panel.closures for panel in self.panels)
        return stacks or is_shared or is_closed or bool(self.deliveries or self.levels)

    @property
    def contents(self) -> str:
        """Such as "40 stockpiles, 2 reclaimers, 12 vessels"."""
        machines = [track.machine for panel in self.panels for track in panel.tracks]
        kind = "machine" if any(machine.stack_rate_tph for machine in machines) else "reclaimer"
        parts = [counted(len(self.instance.stockpiles), "stockpile"), counted(len(machines), kind)]
        if self.deliveries:
            parts.append(counted(self.deliveries, "delivery", "deliveries"))
        if self.instance.vessels:
            parts.append(counted(len(self.instance.vessels), "vessel"))
        return ", ".join(parts)


def scene_of(instance: Instance, schedule: Schedule, moments: Iterable[float] = ()) -> Scene:
    """The scene, long enough to hold the work, the sailings and the given moments."""
    rails = rails_of(instance)
    routes = _routes(rails, schedule)
    moves = [move for route in routes.values() for move in route]
    finish = max([0.0, *(move.end_time for move in moves if _is_work(instance, move))])
    shown = [0.0, finish, *moments, *(move.start_time for move in moves if move.stockpile)]
    visits = visits_of(instance, schedule)
    shown += [stay.sail_time for stay, _, _ in visits if stay.sail_time > stay.end_time]
    times = min(shown), max(shown) if max(shown) > 1e-6 else 1.0
    piles = piles_of(instance, schedule)
    panels = [
        _panel(
            instance,
            rail,
            piles,
            [
                _track(m, routes[m.id], times[1], first + side)
                for side, m in enumerate(rail.reclaimers)
            ],
        )
        for rail, first in zip(rails, _first_liveries(rails), strict=True)
    ]
    has_levels = any(pile.dedicated for pile in instance.stockpiles)
    levels = levels_of(instance, work_list(instance, schedule)) if has_levels else []
    return Scene(instance, panels, visits, finish, times, _positions(instance, moves), levels)


def _first_liveries(rails: list[Rail]) -> Iterator[int]:
    """Each rail takes the first pair that no other rail beside its pads has."""
    taken: dict[str, int] = {}
    for rail in rails:
        first = min({0, 2, 4} - {taken.get(pad) for pad in rail.pads})
        taken.update(dict.fromkeys(rail.pads, first))
        yield first


def _routes(rails: list[Rail], schedule: Schedule) -> dict[str, list[Stretch]]:
    routes: dict[str, list[Stretch]] = {
        machine.id: [] for rail in rails for machine in rail.reclaimers
    }
    for route in schedule.routes:
        if route.reclaimer in routes:
            moves = map(Stretch._make, map(_FIELDS_OF_MOVE, route.moves))
            routes[route.reclaimer] += (move for move in moves if is_sane(*move[:4]))
    # By time alone, so that moves that take no time stay in their order.
    return {machine: sorted(moves, key=itemgetter(0, 1)) for machine, moves in routes.items()}


def _is_work(instance: Instance, move: Stretch) -> bool:
    travels = move.start_position != move.end_position
    return bool(move.stockpile) or (travels and not instance.open_end)


def _positions(instance: Instance, moves: list[Stretch]) -> tuple[float, float]:
    """The rail, and a little more if a machine runs off it."""
    left, right = -instance.rail_overrun, instance.pad_length + instance.rail_overrun
    reached = [left, right, *(move.end_position for move in moves)]
    leeway = (right - left) / 2
    return max(min(reached), left - leeway), min(max(reached), right + leeway)


def _panel(instance: Instance, rail: Rail, piles: list[Pile], tracks: list[Track]) -> Panel:
    pads = list(rail.pads)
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


def _track(machine: Reclaimer, moves: list[Stretch], end: float, livery: int) -> Track:
    time, place = (moves[-1].end_time, moves[-1].end_position) if moves else (0, machine.position)
    return Track(machine, [*moves, Stretch(time, max(time, end), place, place)], livery)
