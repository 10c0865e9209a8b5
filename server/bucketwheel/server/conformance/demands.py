"""The rules of an instance as arcs between events, once the time of each pass is settled."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, permutations
from typing import NamedTuple

from bucketwheel.core import Instance, Stockpile, Vessel
from bucketwheel.server.conformance.events import ZERO, Arc, Choice, Events
from bucketwheel.server.conformance.segments import ROUNDING, Segment, is_fed, lag


class _Ground(NamedTuple):
    pad: str
    left: float
    right: float

    def distance_to(self, other: "_Ground") -> float:
        """Negative if they overlap."""
        if self.pad != other.pad:
            return math.inf
        return max(self.left, other.left) - min(self.right, other.right)


def _ground(way: Segment) -> _Ground:
    return _Ground(way.pad, min(way.origin, way.target), max(way.origin, way.target))


class Demands:
    """Stockpiles go by their number. Each has an event for its pass, and may for its stacking."""

    def __init__(
        self,
        instance: Instance,
        piles: Sequence[Stockpile],
        durations: Sequence[float],
        stops: Sequence[Segment],
    ) -> None:
        self.instance, self.piles, self.durations = instance, piles, durations
        self.events = events = Events(instance.stack_step, instance.stack_origin)
        self.stops = [(events.add(stop.earliest, stop.earliest), stop) for stop in stops]
        self.passes = [events.add(pile.ready_time) for pile in piles]
        self.stackings = {
            number: events.add(pile.earliest_stack, stepped=True)
            if pile.stack_start is None
            else events.add(pile.stack_start, pile.stack_start)
            for number, pile in enumerate(piles)
            if pile.stack_time is not None
        }
        self.given = {
            number: _Ground(pile.pad, *(pile.footprint or pile.span))
            for number, pile in enumerate(piles)
            if pile.pad and pile.start is not None
        }
        self.fed = [number for number, pile in enumerate(piles) if is_fed(pile)]
        self.numbers = {pile.id: number for number, pile in enumerate(piles)}
        self.cargoes = [
            (vessel, [self.numbers[name] for name in vessel.stockpiles])
            for vessel in instance.vessels
        ]

    def arcs(self) -> Iterator[Arc]:
        """Those that hold however the stockpiles are placed and reclaimed."""
        for number, pile in enumerate(self.piles):
            yield from self._once_built(number, self.passes[number])
            if pile.fixed_pass:
                yield Arc(ZERO, self.passes[number], pile.fixed_pass.start_time)
                yield Arc(self.passes[number], ZERO, -pile.fixed_pass.start_time)
        if self.instance.fixed_order:
            order = (self.numbers[pile.id] for pile in self.instance.stockpiles)
            yield from (
                self._after(first, self.passes[second]) for first, second in pairwise(order)
            )
        for vessel, cargo in self.cargoes:
            yield from self._loading(vessel, cargo)

    def _after(self, number: int, event: int, wait: float = 0.0) -> Arc:
        """The event follows the end of a stockpile's pass."""
        return Arc(self.passes[number], event, self.durations[number] + wait)

    def _once_built(self, number: int, event: int) -> Iterator[Arc]:
        if stack_time := self.piles[number].stack_time:
            yield Arc(self.stackings[number], event, stack_time)

    def _loading(self, vessel: Vessel, cargo: list[int]) -> Iterator[Arc]:
        begins = self.passes[cargo[0]]
        yield Arc(ZERO, begins, vessel.eta)
        for number in () if vessel.load_as_ready else cargo:
            yield Arc(ZERO, begins, self.piles[number].ready_time)
            yield from self._once_built(number, begins)
        for first, second in pairwise(cargo):
            yield self._after(first, self.passes[second])
            if vessel.max_pause is not None:
                longest = self.durations[first] + vessel.max_pause
                yield Arc(self.passes[second], self.passes[first], -longest)
        if vessel.resume_by is not None:
            yield Arc(begins, ZERO, -vessel.resume_by)
        if vessel.deadline is not None:
            yield self._after(cargo[-1], ZERO, -vessel.deadline)

    def certain_choices(self) -> Iterator[Choice]:
        """Those of the machines' standstills, and of the ground of given stockpiles."""
        for (event, stop), other in combinations(self.stops, 2):
            yield from self._on_the_rail(event, stop, *other)
        for number, ground in self.given.items():
            yield from self._off_closures(number, ground)
        for (number, ground), given in combinations(self.given.items(), 2):
            yield from self._apart(number, ground, *given)

    def of_way(self, number: int, way: Segment) -> Iterator[Choice]:
        """What it must keep clear of, other stockpiles' ways aside."""
        for stop in self.stops:
            yield from self._on_the_rail(self.passes[number], way, *stop)
        if number not in self.given:
            yield from self._off_closures(number, _ground(way))
            for given in self.given.items():
                yield from self._apart(number, _ground(way), *given)

    def between(self, one: int, way: Segment, other: int, its_way: Segment) -> Iterator[Choice]:
        if way.pad == its_way.pad and one not in self.given and other not in self.given:
            yield from self._apart(one, _ground(way), other, _ground(its_way))
        yield from self._on_the_rail(self.passes[one], way, self.passes[other], its_way)

    def _off_closures(self, number: int, ground: _Ground) -> Iterator[Choice]:
        for closure in self.instance.closures:
            closed = _Ground(closure.pad, closure.start, closure.start + closure.length)
            if ground.distance_to(closed) < -ROUNDING:
                gone = self._after(number, ZERO, -closure.start_time)
                if number in self.stackings and closure.end_time < math.inf:
                    yield gone, Arc(ZERO, self.stackings[number], closure.end_time)
                else:
                    yield (gone,)

    def _apart(self, one: int, ground: _Ground, other: int, its: _Ground) -> Iterator[Choice]:
        spaced = any(n not in self.given or self.piles[n].keeps_spacing for n in (one, other))
        if ground.distance_to(its) < self.instance.stockpile_spacing * spaced - ROUNDING:
            yield tuple(
                self._after(first, self.stackings[second])
                for first, second in ((one, other), (other, one))
                if second in self.stackings
            )

    def _on_the_rail(self, event: int, one: Segment, its: int, other: Segment) -> Iterator[Choice]:
        if (forward := lag(self.instance, other, one)) > -math.inf:
            yield Arc(its, event, forward), Arc(event, its, lag(self.instance, one, other))

    def overload(self, times: list[float], ways: Sequence[Segment]) -> Choice | None:
        """The ways out, if too many share the berths, the inbound rate or a stream at some moment.

        Spans of time that meet in pairs all share a moment, so two of these must come apart.
        """
        instance = self.instance
        pads = [way.pad for way in ways] + [pile.pad or "" for pile in self.piles[len(ways) :]]
        limits = [
            ([n for n in self.fed if pads[n] in stream.pads], stream.rate_tph)
            for stream in instance.stacker_streams
        ]
        if instance.inbound_rate_tph is not None:
            limits.append((self.fed, instance.inbound_rate_tph))
        for numbers, rate in limits:
            if (choice := self._overdraw(times, numbers, rate)) is not None:
                return choice
        return None if instance.berths is None else self._crowd(times, instance.berths)

    def _overdraw(self, times: list[float], numbers: list[int], rate: float) -> Choice | None:
        draws = [
            (self.stackings[n], self.piles[n].stack_time or 0.0, self.piles[n].stack_rate)
            for n in numbers
        ]
        for moment in (max(0.0, times[event]) + ROUNDING for event, _, _ in draws):
            active = [d for d in draws if times[d[0]] <= moment < times[d[0]] + d[1]]
            if sum(draw for _, _, draw in active) > rate + ROUNDING:
                return tuple(
                    Arc(one[0], other[0], one[1]) for one, other in permutations(active, 2)
                )
        return None

    def _crowd(self, times: list[float], berths: int) -> Choice | None:
        # Each stay is the event that begins it, and the event and the lag that end it.
        stays = [(ZERO, ZERO, free_at) for free_at in self.instance.berths_free_at]
        for vessel, cargo in self.cargoes:
            last, _, minutes = self._after(cargo[-1], ZERO, self.instance.berth_turnaround)
            stays.append((ZERO if vessel.berthed else self.passes[cargo[0]], last, minutes))
        for moment in (times[begins] + ROUNDING for begins, _, _ in stays):
            taken = [s for s in stays if times[s[0]] <= moment < times[s[1]] + s[2]]
            if len(taken) > berths:
                return tuple(Arc(one[1], other[0], one[2]) for one, other in permutations(taken, 2))
        return None
