"""What has happened since a plan was made, put into what is left of its yard."""

import math
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.files.errors import quote, suggestion
from bucketwheel.client.replanning.concessions import Concession
from bucketwheel.client.replanning.cut import Work, position_at
from bucketwheel.client.replanning.remainder import Remainder
from bucketwheel.client.replanning.stock import TOLERANCE
from bucketwheel.client.timetable import figure, minute_of, zoned_clock
from bucketwheel.v1.instance_pb2 import Downtime, Instance, Reclaimer

When = float | datetime | timedelta


class Breakdown(NamedTuple):
    """A machine that stands still from minute 0."""

    reclaimer: str
    end_time: float
    position: float
    neighbour: str
    """The other machine of its rail, if it is in that one's way."""
    side: int
    """1 if the neighbour is to its right, and -1 if to its left."""

    def intrusion(self, position: float, gap: float) -> float:
        """How much too close the neighbour would be at that position."""
        return gap - self.side * (position - self.position)


class News:
    """Edits the remainder's instance. Times are given as in the old plan."""

    def __init__(self, old: Instance, minute: float, remainder: Remainder) -> None:
        self._old, self._minute = old, minute
        self._cut, self._new = remainder.cut, remainder.instance
        self._breakdowns: list[Breakdown] = []
        self.concessions: list[Concession] = []

    def arrive(self, etas: Mapping[str, When]) -> None:
        known = {vessel.id: vessel for vessel in self._old.vessels}
        left = {vessel.id: vessel for vessel in self._new.vessels}
        for name, when in etas.items():
            old = known[_one_of(known, name, "eta", "vessel")]
            if old.loaded_time or any(map(self._cut.is_begun, old.stockpiles)):
                raise InvalidInputError.at("eta", f"vessel {quote(name)} has begun loading by then")
            left[name].eta = self._new_minute(when, old.eta, "eta")
            left[name].berthed &= left[name].eta <= 0

    def make_ready(self, times: Mapping[str, When]) -> None:
        known = {pile.id: pile for pile in self._old.stockpiles}
        left = {pile.id: pile for pile in self._new.stockpiles}
        for name, when in times.items():
            old = known[_one_of(known, name, "ready", "stockpile")]
            if self._cut.is_begun(name):
                fault = f"the pass over stockpile {quote(name)} has begun by then"
                raise InvalidInputError.at("ready", fault)
            left[name].ready_time = max(0.0, self._new_minute(when, old.ready_time, "ready"))
        # The rule that all cargo is ready first is about the start of loading, which is past.
        cargoes = {vessel.id: vessel.stockpiles for vessel in self._old.vessels}
        for vessel in self._new.vessels:
            begun = vessel.loaded_time or any(map(self._cut.is_begun, cargoes[vessel.id]))
            if begun and any(left[id_].ready_time > TOLERANCE for id_ in vessel.stockpiles):
                vessel.load_as_ready = True

    def break_down(self, outages: Mapping[str, When]) -> None:
        machines = {each.id: each for rail in self._new.rails for each in rail.reclaimers}
        for name, when in outages.items():
            machine = machines[_one_of(machines, name, "down", "reclaimer")]
            self._breakdowns.append(self._breakdown(machine, when))
        for breakdown in self._breakdowns:
            self.concessions += self._stop(machines[breakdown.reclaimer], breakdown)
        for breakdown in self._breakdowns:
            if breakdown.neighbour:
                self.concessions += self._keep_clear(machines[breakdown.neighbour], breakdown)

    def stops(self, work: Work) -> bool:
        """Whether it is a pass under way whose machine has broken down."""
        return work.under_way and any(down.reclaimer == work.reclaimer for down in self._breakdowns)

    def obstacle(self, work: Work) -> str | None:
        """Why a pass of the old plan certainly cannot run as planned, if a breakdown is why."""
        for down in self._breakdowns:
            if work.move.start_time >= down.end_time:
                continue
            if work.reclaimer == down.reclaimer:
                return f"{quote(down.reclaimer)} is down"
            ends = work.move.start_position, position_at(work.move, down.end_time)
            intrusion = max(down.intrusion(end, self._new.safety_gap) for end in ends)
            if work.reclaimer == down.neighbour and intrusion > TOLERANCE:
                return f"{quote(down.reclaimer)} is down in its way, at {figure(down.position)} m"
        return None

    def _new_minute(self, when: When, before: float, field: str) -> float:
        if isinstance(when, timedelta):
            return before + minutes_in(when, field) - self._minute
        return old_minute(self._old, when, field) - self._minute

    def _breakdown(self, machine: Reclaimer, when: When) -> Breakdown:
        if isinstance(when, datetime):
            end = old_minute(self._old, when, "down") - self._minute
        else:
            end = minutes_in(when, "down")
        if end <= 0:
            fault = f"{quote(machine.id)} must be down until after the time of the new plan"
            raise InvalidInputError.at("down", fault)
        rails = ([each.id for each in rail.reclaimers] for rail in self._new.rails)
        pair = next(ids for ids in rails if machine.id in ids)
        others = [] if self._new.ignore_travel else [id_ for id_ in pair if id_ != machine.id]
        position = machine.position
        if self._new.ignore_travel:
            position = self._cut.positions.get(machine.id, position)
        side = 1 if pair[0] == machine.id else -1
        return Breakdown(machine.id, end, position, "".join(others), side)

    def _stop(self, machine: Reclaimer, down: Breakdown) -> Iterator[Concession]:
        """A planned downtime that it cannot get to in time is spent where it stands."""
        stops = [Downtime(end_time=down.end_time, position=down.position)]
        speed = math.inf if self._new.ignore_travel else self._new.travel_speed
        for stop in sorted(machine.downtimes, key=lambda stop: stop.start_time):
            last = stops[-1]
            journey = abs(stop.position - last.position) / speed
            if stop.start_time < last.end_time + journey - TOLERANCE:
                yield from self._move(machine, stop, last.position)
            if stop.start_time < last.end_time:
                last.end_time = max(last.end_time, stop.end_time)
            else:
                stops.append(stop)
        del machine.downtimes[:]
        machine.downtimes.extend(stops)

    def _keep_clear(self, neighbour: Reclaimer, down: Breakdown) -> Iterator[Concession]:
        """A planned downtime beyond the broken machine is spent as near as can be."""
        for stop in neighbour.downtimes:
            intrusion = down.intrusion(stop.position, self._new.safety_gap)
            clear_at = down.end_time + intrusion / self._new.travel_speed
            if intrusion > TOLERANCE and stop.start_time < clear_at:
                yield from self._move(neighbour, stop, stop.position + down.side * intrusion)

    def _move(self, machine: Reclaimer, stop: Downtime, position: float) -> Iterator[Concession]:
        if abs(position - stop.position) > TOLERANCE:
            sentence = (
                f"Reclaimer {quote(machine.id)} cannot get to {figure(stop.position)} m for its "
                f"downtime of {zoned_clock(self._new, stop.start_time)}, and spends it at "
                f"{figure(position)} m."
            )
            yield Concession("downtime", machine.id, None, True, sentence)
        stop.position = position


def old_minute(instance: Instance, when: float | datetime, field: str) -> float:
    if not isinstance(when, datetime):
        return minutes_in(when, field)
    try:
        return minute_of(instance, when)
    except ValueError as error:
        raise InvalidInputError.at(field, str(error)) from None


def minutes_in(span: float | timedelta, field: str) -> float:
    minutes = span / timedelta(minutes=1) if isinstance(span, timedelta) else span
    if not isinstance(minutes, int | float) or not abs(minutes) <= 1e10:
        raise InvalidInputError.at(field, f"must be a time within 1e10 min, not {span!r}")
    return minutes


def _one_of(known: Collection[str], name: str, field: str, what: str) -> str:
    if name not in known:
        fault = f"the yard has no {what} {quote(name)}{suggestion(name, known)}"
        raise InvalidInputError.at(field, fault)
    return name
