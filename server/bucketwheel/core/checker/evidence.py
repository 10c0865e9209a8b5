"""What the moves of a well-formed schedule say, gathered once for all the rules."""

from collections.abc import Iterator, Sequence

from bucketwheel.core.checker.track import Track
from bucketwheel.core.model import Instance, Stockpile, Vessel
from bucketwheel.core.operations import Operation
from bucketwheel.core.schedule import Label, Loading, Move, Placement, Route, Schedule
from bucketwheel.core.wording import quoted

Key = str | Operation
"""What a pass is for: a whole stockpile, by its id; a delivery; or a parcel with tonnes."""


def name_of(key: Key) -> str:
    return f"stockpile {quoted(key)}" if isinstance(key, str) else key.name


def id_of(key: Key) -> str:
    if isinstance(key, str):
        return key
    return (key.delivery or key.parcel or key.pile).id


class Evidence:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.schedule = instance, schedule
        moves = {route.reclaimer: route.moves for route in schedule.routes}
        self.tracks = {each.id: Track(each, moves[each.id]) for each in instance.reclaimers}
        self.placements = self._placements()
        self.stack_starts = self._stack_starts()
        # Each move that does that work, with its machine; and when the work starts and ends.
        self.passes: dict[Key, list[tuple[Move, str]]] = {}
        self.starts: dict[Key, float] = {}
        self.ends: dict[Key, float] = {}
        for route in schedule.routes:
            self._add_passes(route)
        self.loads = [key for key in self.passes if not isinstance(key, str)]
        """The deliveries, and the parcels with tonnes, that are made."""
        self.ready_times = self._ready_times()
        self.berths = {vessel: berth for vessel, berth, _ in schedule.sailings if berth}
        self.sail_times = {v: time for v, _, time in schedule.sailings if time is not None}
        """Once the loadings are known, it has every vessel that they have."""
        self.loadings = {loading.vessel: loading for loading in self._loadings()}
        self.makespan = self._makespan()

    def _placements(self) -> dict[str, Placement]:
        """A given position outranks a stated one. A stockpile with neither is left out."""
        placements = {placement.stockpile: placement for placement in self.schedule.placements}
        for pile in self.instance.stockpiles:
            if pile.start is not None and pile.pad is not None:
                placements[pile.id] = Placement(pile.id, pile.pad, pile.start)
        return placements

    def _stack_starts(self) -> dict[str, float]:
        """Of stockpiles with a stack_time. A fixed start outranks a stated one."""
        stated = dict(self.schedule.stackings)
        starts = (
            (pile.id, stated.get(pile.id) if pile.stack_start is None else pile.stack_start)
            for pile in self.instance.stockpiles
            if pile.stack_time is not None
        )
        return {stockpile: start for stockpile, start in starts if start is not None}

    def _ready_times(self) -> dict[str, float]:
        """Of each stockpile, for reclaiming."""
        times = {}
        for pile in self.instance.stockpiles:
            ready = pile.ready_time
            if pile.deliveries and not pile.dedicated:
                ready = max(ready, *(self.ends[each] for each in self.deliveries(pile)), 0.0)
            elif pile.stack_time is not None and pile.id in self.stack_starts:
                ready = max(ready, self.stack_starts[pile.id] + pile.stack_time)
            times[pile.id] = ready
        return times

    def deliveries(self, pile: Stockpile) -> list[Operation]:
        """Those that are made, in their given order."""
        return [each for each in self.instance.operations.deliveries(pile) if each in self.passes]

    def cargo(self, vessel: Vessel) -> Sequence[Key]:
        if not vessel.parcels:
            return vessel.stockpiles
        return [_key(each) for each in self.instance.operations.cargo(vessel)]

    def _add_passes(self, route: Route) -> None:
        instance = self.instance
        for move in route.moves:
            start, end, _, _, name = move
            if not name:
                continue
            key = _key(instance.operations.of(move)) if type(name) is Label else name
            if key in self.passes:
                self.passes[key].append((move, route.reclaimer))
                start, end = min(start, self.starts[key]), max(end, self.ends[key])
            else:
                self.passes[key] = [(move, route.reclaimer)]
            self.starts[key], self.ends[key] = start, end

    def _loadings(self) -> Iterator[Loading]:
        """Only of vessels whose whole cargo is reclaimed."""
        piles = self.instance.stockpile_by_id
        start_of, end_of = self.starts.__getitem__, self.ends.__getitem__
        for vessel in self.instance.vessels:
            cargo = self.cargo(vessel)
            if self.passes.keys() >= set(cargo):
                start, end = min(map(start_of, cargo)), max(map(end_of, cargo))
                work = sum((piles[k] if isinstance(k, str) else k).duration for k in cargo)
                sails = self.sail_times.setdefault(vessel.id, end)
                # Rounding can take the delay of a punctual vessel just below zero.
                yield Loading(vessel.id, start, end, max(0.0, max(end, sails) - vessel.eta - work))

    def _makespan(self) -> float:
        last_pass = max(self.ends.values(), default=0.0)
        if self.instance.open_end:
            return last_pass
        return max(last_pass, *(track.rest_time() for track in self.tracks.values()))


def _key(operation: Operation) -> Key:
    return operation.pile.id if operation.is_whole else operation
