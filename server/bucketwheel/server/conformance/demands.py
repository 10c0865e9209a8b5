"""The rules of an instance as arcs between events, once the time of each pass is settled."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from bucketwheel.core import Instance, Operation, Stockpile, Vessel
from bucketwheel.core.shifts import Shifts
from bucketwheel.server.conformance.events import ZERO, Arc, Choice, Events, Span, apart, overload
from bucketwheel.server.conformance.ground_demands import GroundDemands
from bucketwheel.server.conformance.quay_demands import QuayDemands
from bucketwheel.server.conformance.segments import Segment, is_fed, lag

_ROUNDING_TONNES = 1e-7


class Demands:
    """Passes go by their place among `jobs`. Each is an event, like a stacking or a sailing."""

    def __init__(
        self,
        instance: Instance,
        jobs: Sequence[Operation],
        durations: Sequence[float],
        stops: Sequence[Segment],
    ) -> None:
        self.instance, self.jobs = instance, jobs
        self.events = events = Events(
            instance.shifts or Shifts(instance.stack_step or 0.0, instance.stack_origin)
        )
        self.stops = [(events.add(stop.earliest, stop.earliest), stop) for stop in stops]
        self.starts = [events.add(job.ready_time) for job in jobs]
        self.passes = dict(zip(jobs, map(Span, self.starts, self.starts, durations), strict=True))
        self.stackings: dict[str, Span] = {}
        self.builds: dict[str, Span] = {}
        """Of the ordinary stockpiles that are stacked or delivered."""
        self.draws: list[tuple[str, Span, float]] = []
        """The stockpile that is fed, when, and with how many tonnes an hour."""
        for pile in {job.pile.id: job.pile for job in jobs}.values():
            self._build(pile)
        self.loads = [
            (pile, [job for job in jobs if job.pile is pile])
            for pile in instance.stockpiles
            if pile.dedicated
        ]
        self.ground = GroundDemands(instance, self.passes, self.builds)
        self.quay = QuayDemands(instance, events, self.passes)

    def _build(self, pile: Stockpile) -> None:
        if pile.stack_time is not None:
            if pile.stack_start is None:
                event = self.events.add(pile.earliest_stack, stepped=True)
            else:
                event = self.events.add(pile.stack_start, pile.stack_start)
            self.stackings[pile.id] = self.builds[pile.id] = Span(event, event, pile.stack_time)
            if is_fed(pile):
                self.draws.append((pile.id, self.stackings[pile.id], pile.stack_rate))
        trains = self._trains(pile)
        for delivery, span in zip(pile.deliveries, trains, strict=True):
            self.draws.append((pile.id, span, 60 * delivery.tonnes / span.minutes))
        if trains and not pile.dedicated:
            self.builds[pile.id] = trains[-1]._replace(begins=trains[0].begins)

    def _trains(self, pile: Stockpile) -> list[Span]:
        return [self.passes[job] for job in self.instance.operations.deliveries(pile)]

    def arcs(self) -> Iterator[Arc]:
        """Those that hold however the stockpiles are placed and the passes made."""
        instance = self.instance
        for job, span in self.passes.items():
            if job.is_whole:
                yield from self._once_built(job.pile, span.begins)
            if job.fixed_pass:
                yield Arc(ZERO, span.begins, job.fixed_pass.start_time)
                yield Arc(span.begins, ZERO, -job.fixed_pass.start_time)
            if job.delivery and job.delivery.deadline is not None:
                yield span.over_by(job.delivery.deadline)
        chains = [self._trains(pile) for pile in instance.stockpiles]
        if instance.fixed_order:
            chains.append([self.passes[job] for job in instance.operations])
        yield from (one.before(other.begins) for each in chains for one, other in pairwise(each))
        for vessel in instance.vessels:
            yield from self._loading(vessel, instance.operations.cargo(vessel))
        yield from self.quay.arcs()

    def _once_built(self, pile: Stockpile, event: int) -> Iterator[Arc]:
        if pile.id in self.builds:
            yield self.builds[pile.id].before(event)

    def _loading(self, vessel: Vessel, cargo: list[Operation]) -> Iterator[Arc]:
        spans = [self.passes[job] for job in cargo]
        begins = spans[0].begins
        yield Arc(ZERO, begins, vessel.eta)
        for job in () if vessel.load_as_ready else cargo:
            yield Arc(ZERO, begins, job.pile.ready_time)
            yield from self._once_built(job.pile, begins)
        for first, second in pairwise(spans):
            yield first.before(second.begins)
            if vessel.max_pause is not None:
                yield Arc(second.begins, first.begins, -(first.minutes + vessel.max_pause))
        if vessel.resume_by is not None:
            yield Arc(begins, ZERO, -vessel.resume_by)
        if vessel.deadline is not None:
            yield spans[-1].over_by(vessel.deadline)

    def certain_choices(self) -> Iterator[Choice]:
        """Those that no berth and no way of making a pass can avoid."""
        for (event, stop), other in combinations(self.stops, 2):
            yield from self._on_the_rail(event, stop, *other)
        yield from self.ground.certain_choices()
        for _, jobs in self.loads:
            yield from (apart(self.passes[a], self.passes[b]) for a, b in combinations(jobs, 2))
        yield from self.quay.certain_choices()

    def of_way(self, number: int, way: Segment) -> Iterator[Choice]:
        """What it must keep clear of, the ways of other passes aside."""
        for stop in self.stops:
            yield from self._on_the_rail(self.starts[number], way, *stop)
        yield from self.ground.of_way(number, way)

    def between(self, one: int, way: Segment, other: int, its_way: Segment) -> Iterator[Choice]:
        if way.pad == its_way.pad:
            yield from self.ground.between(one, way, other, its_way)
        yield from self._on_the_rail(self.starts[one], way, self.starts[other], its_way)

    def _on_the_rail(self, event: int, one: Segment, its: int, other: Segment) -> Iterator[Choice]:
        if (forward := lag(self.instance, other, one)) > -math.inf:
            yield Arc(its, event, forward), Arc(event, its, lag(self.instance, one, other))

    def overload(self, times: list[float], ways: Sequence[Segment]) -> Choice | None:
        """The ways out, if a feed, the quay or a dedicated stockpile is asked for too much."""
        for uses, limit in (*self._feeds(ways), *self.quay.limits):
            if (choice := overload(times, uses, limit)) is not None:
                return choice
        for pile, jobs in self.loads:
            if (choice := self._level(times, pile, jobs)) is not None:
                return choice
        return None

    def _feeds(self, ways: Sequence[Segment]) -> Iterator[tuple[list[tuple[Span, float]], float]]:
        instance, draws = self.instance, self.draws
        if draws and instance.stacker_streams:
            pads = {pile.id: pile.pad for pile in instance.stockpiles}
            pads.update((job.pile.id, way.pad) for job, way in zip(self.jobs, ways, strict=False))
            for stream in instance.stacker_streams:
                fed = [(span, rate) for name, span, rate in draws if pads[name] in stream.pads]
                yield fed, stream.rate_tph
        if instance.inbound_rate_tph is not None:
            yield [(span, rate) for _, span, rate in draws], instance.inbound_rate_tph

    def _level(self, times: list[float], pile: Stockpile, jobs: list[Operation]) -> Choice | None:
        """Its passes are already apart, and its deliveries in their order."""
        passes, level = self.passes, pile.stock
        jobs = sorted(jobs, key=lambda job: times[passes[job].begins])
        for count, job in enumerate(jobs, 1):
            level += job.tonnes
            if level < -_ROUNDING_TONNES:  # the next delivery must precede one of these parcels
                sooner = [each for each in jobs[count:] if each.delivery][:1]
                later = [each for each in jobs[:count] if each.parcel]
            elif level > pile.capacity + _ROUNDING_TONNES:  # another parcel must make room
                sooner, later = [each for each in jobs[count:] if each.parcel], [job]
            else:
                continue
            return tuple(passes[a].before(passes[b].begins) for a in sooner for b in later)
        return None
