"""What the moves of a well-formed schedule say, gathered once for all the rules."""

from collections.abc import Iterator

from bucketwheel.core.checker.track import Track
from bucketwheel.core.model import Instance, Stockpile
from bucketwheel.core.schedule import Loading, Move, Placement, Schedule


class Evidence:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.schedule = instance, schedule
        moves = {route.reclaimer: route.moves for route in schedule.routes}
        self.tracks = {each.id: Track(each, moves[each.id]) for each in instance.reclaimers}
        self.placements = self._placements()
        self.stack_starts = self._stack_starts()
        # By stockpile: each move that reclaims it with its machine, and when that starts and ends.
        self.passes: dict[str, list[tuple[Move, str]]] = {}
        self.starts: dict[str, float] = {}
        self.ends: dict[str, float] = {}
        for route in schedule.routes:
            for move in route.moves:
                if move.stockpile:
                    self._add_pass(move, route.reclaimer)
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

    def ready_time(self, pile: Stockpile) -> float:
        if pile.stack_time is None or pile.id not in self.stack_starts:
            return pile.ready_time
        return max(pile.ready_time, self.stack_starts[pile.id] + pile.stack_time)

    def _add_pass(self, move: Move, machine: str) -> None:
        start, end, _, _, stockpile = move
        if stockpile in self.passes:
            self.passes[stockpile].append((move, machine))
            start, end = min(start, self.starts[stockpile]), max(end, self.ends[stockpile])
        else:
            self.passes[stockpile] = [(move, machine)]
        self.starts[stockpile], self.ends[stockpile] = start, end

    def _loadings(self) -> Iterator[Loading]:
        """Only of vessels whose whole cargo is reclaimed."""
        for vessel in self.instance.vessels:
            if all(stockpile in self.passes for stockpile in vessel.stockpiles):
                start = min(self.starts[stockpile] for stockpile in vessel.stockpiles)
                end = max(self.ends[stockpile] for stockpile in vessel.stockpiles)
                work = sum(self.instance.stockpile_by_id[id_].duration for id_ in vessel.stockpiles)
                # Rounding can take the delay of a punctual vessel just below zero.
                yield Loading(vessel.id, start, end, max(0.0, end - vessel.eta - work))

    def _makespan(self) -> float:
        last_pass = max(self.ends.values(), default=0.0)
        if self.instance.open_end:
            return last_pass
        return max(last_pass, *(track.rest_time() for track in self.tracks.values()))
