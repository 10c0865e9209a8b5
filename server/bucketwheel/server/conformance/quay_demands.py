"""Berths, shiploaders, tides and sailings, as arcs and as choices between them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from bucketwheel.core import Berth, Instance, Operation, Sailing, Vessel
from bucketwheel.server.conformance.events import ZERO, Arc, Choice, Events, Span, apart


class _Call(NamedTuple):
    vessel: Vessel
    loading: Span
    stay: Span
    """Until it sails."""


class QuayDemands:
    def __init__(
        self, instance: Instance, events: Events, passes: Mapping[Operation, Span]
    ) -> None:
        self.instance, self.calls = instance, list[_Call]()
        for vessel in instance.vessels:
            cargo = instance.operations.cargo(vessel)
            stay = loading = passes[cargo[-1]]._replace(begins=passes[cargo[0]].begins)
            if instance.has_sailings:
                stay = Span(loading.begins, events.add(0.0), 0.0)
            stay = stay._replace(begins=ZERO) if vessel.berthed else stay
            self.calls.append(_Call(vessel, loading, stay))
        turnaround = instance.berth_turnaround
        self.holds = [stay._replace(minutes=stay.minutes + turnaround) for *_, stay in self.calls]
        self.limits = list(self._limits())

    def _limits(self) -> Iterator[tuple[list[tuple[Span, float]], int]]:
        """Of each thing that vessels share: its uses, and how many it takes at once."""
        instance = self.instance
        if instance.berths is not None:
            turning = [Span(ZERO, ZERO, free_at) for free_at in instance.berths_free_at]
            yield [(span, 1) for span in turning + self.holds], instance.berths
        if instance.shiploaders is not None:
            spans = (
                loading._replace(begins=ZERO) if vessel.holds_shiploader else loading
                for vessel, loading, _ in self.calls
            )
            yield [(span, 1) for span in spans], instance.shiploaders

    def arcs(self) -> Iterator[Arc]:
        if self.instance.has_sailings:
            yield from (loading.before(stay.ends) for _, loading, stay in self.calls)

    def certain_choices(self) -> Iterator[Choice]:
        for vessel, _, stay in self.calls:
            if (tide := self.instance.tide_of(vessel)) and not tide.windows:
                yield ()
            elif tide:
                yield (Arc(ZERO, stay.ends, tide.windows[0].start_time),)
                yield (stay.over_by(tide.windows[-1].end_time),)
                for (_, closes), (opens, _) in pairwise(tide.windows):
                    yield stay.over_by(closes), Arc(ZERO, stay.ends, opens)
        if gap := self.instance.sailing_gap:
            sailings = [stay.ends for *_, stay in self.calls]
            for one, other in combinations(sailings, 2):
                yield Arc(one, other, gap), Arc(other, one, gap)
            for time in self.instance.other_sailings:
                for one in sailings:
                    yield Arc(one, ZERO, gap - time), Arc(ZERO, one, time + gap)

    def at_berth(self, berth: Berth, taken: Sequence[Berth]) -> Iterator[Choice]:
        """If the next vessel lies there, after those that have `taken` theirs."""
        stay, hold = self.calls[len(taken)].stay, self.holds[len(taken)]
        yield (Arc(ZERO, stay.begins, berth.free_at),)
        for since, until in berth.outages:
            yield stay.over_by(since), Arc(ZERO, stay.begins, until)
        for its_berth, other in zip(taken, self.holds, strict=False):
            if its_berth is berth:
                yield apart(other, hold)

    def delays(self) -> list[tuple[int, float, float]]:
        """For each vessel: an event, its share of the mean, and its time for a delay of 0."""
        total, delays = sum(vessel.weight for vessel in self.instance.vessels), []
        for vessel, _, stay in self.calls:
            fastest = sum(job.duration for job in self.instance.operations.cargo(vessel))
            delays.append((stay.ends, vessel.weight / total, vessel.eta + fastest - stay.minutes))
        return delays

    def sailings(self, times: list[float], berths: Sequence[Berth]) -> list[Sailing]:
        return [
            Sailing(vessel.id, berths[number].id if berths else "", times[stay.ends])
            for number, (vessel, _, stay) in enumerate(self.calls)
            if self.instance.has_sailings
        ]
