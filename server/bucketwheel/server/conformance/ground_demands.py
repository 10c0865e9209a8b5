"""Who may hold which ground when, as choices between arcs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from bucketwheel.core import Instance, Operation, Stockpile
from bucketwheel.server.conformance.events import ZERO, Arc, Choice, Span
from bucketwheel.server.conformance.segments import ROUNDING, Segment


class _Ground(NamedTuple):
    pad: str
    left: float
    right: float

    def distance_to(self, other: "_Ground") -> float:
        """Negative if they overlap."""
        if self.pad != other.pad:
            return math.inf
        return max(self.left, other.left) - min(self.right, other.right)


class GroundDemands:
    def __init__(
        self, instance: Instance, passes: Mapping[Operation, Span], builds: Mapping[str, Span]
    ) -> None:
        self.instance, self.jobs = instance, list(passes)
        self.clearings = {job.pile.id: span for job, span in passes.items() if job.is_whole}
        self.arrivals = {
            name: span.begins
            for name, span in builds.items()
            if not instance.stockpile_by_id[name].stock
        }
        self.given = [
            (pile, _Ground(pile.pad, *(pile.footprint or pile.span)))
            for pile in instance.stockpiles
            if pile.pad and pile.start is not None
        ]
        self.placing = {
            number: job.pile
            for number, job in enumerate(self.jobs)
            if job.is_whole and job.pile.start is None
        }
        """The passes whose way says where a stockpile lies."""

    def settled_place(
        self, number: int, ways: Sequence[Segment]
    ) -> tuple[str, float, float] | None:
        """Where a delivery must go, if the way of its stockpile's own pass has decided that."""
        for other, pile in self.placing.items():
            if other < number and pile is self.jobs[number].pile:
                return ways[other].place
        return None

    def certain_choices(self) -> Iterator[Choice]:
        for given in self.given:
            yield from self._off_closures(*given)
        for one, other in combinations(self.given, 2):
            yield from self._apart(*one, *other)

    def of_way(self, number: int, way: Segment) -> Iterator[Choice]:
        if pile := self.placing.get(number):
            ground = _Ground(*way.place)
            yield from self._off_closures(pile, ground)
            for given in self.given:
                yield from self._apart(pile, ground, *given)

    def between(self, one: int, way: Segment, other: int, its_way: Segment) -> Iterator[Choice]:
        if (pile := self.placing.get(one)) and (its_pile := self.placing.get(other)):
            yield from self._apart(pile, _Ground(*way.place), its_pile, _Ground(*its_way.place))

    def _off_closures(self, pile: Stockpile, ground: _Ground) -> Iterator[Choice]:
        for closure in self.instance.closures:
            closed = _Ground(closure.pad, closure.start, closure.start + closure.length)
            if ground.distance_to(closed) < -ROUNDING:
                ways_out = []
                if pile.id in self.clearings:
                    ways_out.append(self.clearings[pile.id].over_by(closure.start_time))
                if pile.id in self.arrivals and closure.end_time < math.inf:
                    ways_out.append(Arc(ZERO, self.arrivals[pile.id], closure.end_time))
                yield tuple(ways_out)

    def _apart(
        self, one: Stockpile, ground: _Ground, other: Stockpile, its: _Ground
    ) -> Iterator[Choice]:
        spaced = any(pile.start is None or pile.keeps_spacing for pile in (one, other))
        if ground.distance_to(its) < self.instance.stockpile_spacing * spaced - ROUNDING:
            yield tuple(
                self.clearings[first].before(self.arrivals[second])
                for first, second in ((one.id, other.id), (other.id, one.id))
                if first in self.clearings and second in self.arrivals
            )
