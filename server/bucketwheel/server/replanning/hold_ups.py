"""What keeps a stacking or a pass from starting at some minute of the past."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from bucketwheel.server.replanning.activities import Activities, Activity
from bucketwheel.server.replanning.calls import Calls
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.ground import overlap
from bucketwheel.server.replanning.progress import Span
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Stockpile

Cause = float | Activity
"""The minute until which it must wait, or work whose end is not yet known."""
_Resource = tuple[str, str]


class HoldUps:
    def __init__(self, situation: Situation, activities: Activities, calls: Calls) -> None:
        self._situation, self._activities, self._calls = situation, activities, calls
        self._model = model = situation.model
        self._speed = math.inf if model.ignore_travel else model.travel_speed
        self._stops = {
            name: _joined((stop.start_time, stop.end_time) for stop in machine.downtimes)
            for name, machine in situation.machines.items()
        }
        self._latest: dict[_Resource, Activity] = {}
        self._stated: dict[_Resource, list[Activity]] = defaultdict(list)
        self._drawing: list[Activity] = []
        self._on_pad: dict[str, list[tuple[float, Stockpile]]] = defaultdict(list)
        self._held: set[str] = set()
        self._loads: dict[str, list[Activity]] = defaultdict(list)
        for each in activities:
            if each.pile.dedicated:
                self._loads[each.pile.id].append(each)

    def begin(self) -> None:
        """Once it is known what was on the ground when the old plan began."""
        for pile in self._situation.yard.stockpiles:
            building = self._activities.building(pile)
            if pile.dedicated or pile.stock or not building or building[0].is_begun:
                self._hold_ground(pile, -math.inf)

    def stops_of(self, each: Activity) -> list[Span]:
        return self._stops.get(each.machine, [])

    def note(self, each: Activity) -> None:
        if each.stated_start is None or each.recorded:
            for resource in _resources(each):
                if resource not in self._latest or self._latest[resource].end < each.end:
                    self._latest[resource] = each
        if each.kind in ("stacking", "delivery"):
            self._drawing.append(each)
            self._hold_ground(each.pile, each.start)

    def note_stated(self, each: Activity) -> None:
        for resource in _resources(each):
            self._stated[resource].append(each)

    def of(self, each: Activity, time: float) -> Iterator[Cause]:
        if not each.is_begun:
            yield from map(_end, (*each.needs, *filter(None, [each.follows])))
        yield from self._rivals(each, time)
        yield from (end for start, end in self.stops_of(each) if start <= time + SAME)
        if each.kind in ("stacking", "delivery"):
            yield from self._feeds(each, time)
            yield from self._ground(each, time) if each.pile.id not in self._held else ()
        if each.pile.dedicated and not each.is_begun:
            yield from self._level(each)
        if each.vessel and not (call := self._calls[each.vessel.id]).is_begun:
            awaited = () if each.vessel.load_as_ready else call.cargo
            for other in (other for other in awaited if other.planned_start < math.inf):
                yield from map(_end, other.needs)
            yield from self._calls.hold_ups(call, time)

    def cut_short_by(self, each: Activity, time: float) -> Iterator[float]:
        """It must have ended before stated work began on its machine, vessel or stockpile."""
        for resource in _resources(each):
            yield from (other.start for other in self._stated[resource] if other.start > time)

    def _rivals(self, each: Activity, time: float) -> Iterator[Cause]:
        halfway = time + each.left * each.minutes / 2
        for resource in _resources(each):
            if last := self._latest.get(resource):
                yield last.end + self._journey(last, each)
            for other in self._stated[resource]:
                if other.start < halfway:
                    yield other.end + self._journey(other, each)

    def _journey(self, earlier: Activity, later: Activity) -> float:
        if earlier.machine != later.machine or not (earlier.is_done and later.machine):
            return 0.0
        return abs(later.stretch[later.leftward] - earlier.machine_position) / self._speed

    def _feeds(self, each: Activity, time: float) -> Iterator[Cause]:
        self._drawing = [other for other in self._drawing if other.end > time + SAME]
        now = [other for other in self._drawing if other.start <= time + SAME]
        feeds = [(stream.rate_tph, stream.pads) for stream in self._model.stacker_streams]
        for rate, pads in (*feeds, (self._model.inbound_rate_tph or math.inf, self._model.pads)):
            fed = [other for other in (each, *now) if other.place and other.place.pad in pads]
            if each in fed and len(fed) > 1 and sum(map(_draw, fed)) > rate * (1 + 1e-6):
                yield min(other.end for other in fed[1:])

    def _hold_ground(self, pile: Stockpile, since: float) -> None:
        if pile.id not in self._held and (place := self._activities.places[pile.id]):
            self._held.add(pile.id)
            self._on_pad[place.pad].append((since, pile))

    def _ground(self, each: Activity, time: float) -> Iterator[Cause]:
        assert each.place
        places, by_key = self._activities.places, self._activities.by_key
        for since, other in self._on_pad[each.place.pad]:
            if since <= time and overlap(each.pile, other, places) > SAME:
                yield _end(by_key["stockpile", other.id]) if not other.dedicated else math.inf
        for closure in self._situation.yard.closures:
            left, right = each.whole_stretch
            shared = min(right, closure.start + closure.length) - max(left, closure.start)
            if closure.pad == each.place.pad and shared > SAME and closure.start_time <= time:
                yield closure.end_time if closure.HasField("end_time") else math.inf

    def _level(self, each: Activity) -> Iterator[Cause]:
        """Only trains and parcels that were to come before it can be what it waits for."""
        is_train, loads = each.kind == "delivery", self._loads[each.pile.id]
        late = [
            other
            for other in loads
            if other.kind != each.kind
            and not other.is_begun
            and other.planned_start < each.planned_start
        ]
        made = [other for other in loads if other.is_begun or other is each] if late else []
        level = each.pile.stock + sum(signed_tonnes(other) for other in made)
        capacity = self._model.stockpile_by_id[each.pile.id].capacity
        if level > capacity + SAME if is_train else level < -SAME:
            yield from late


def signed_tonnes(each: Activity) -> float:
    """What the whole of a delivery or parcel adds to its stockpile."""
    return each.load.tonnes * each.weight * (1 if each.kind == "delivery" else -1)


def _joined(stops: Iterable[Span]) -> list[Span]:
    """In order of time. A breakdown may run into another stop."""
    joined: list[Span] = []
    for start, end in sorted(stops):
        if joined and start <= joined[-1][1] + SAME:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def _end(each: Activity) -> Cause:
    return each if each.end == math.inf else each.end


def _draw(each: Activity) -> float:
    return 60 * each.load.tonnes / each.minutes


def _resources(each: Activity) -> Iterator[_Resource]:
    """What serves one pass at a time."""
    if each.machine:
        yield "machine", each.machine
    if each.vessel:
        yield "vessel", each.vessel.id
    if each.kind in ("delivery", "parcel"):
        yield "stockpile", each.pile.id
