"""The earliest start of each pass, from everything that must happen before it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from operator import attrgetter

from bucketwheel.core.bounds.access import Access, distance_between, distance_to
from bucketwheel.core.bounds.holds import hold_of, is_there, taken_at_outset
from bucketwheel.core.bounds.levels import Levels
from bucketwheel.core.bounds.quay import Quay
from bucketwheel.core.checker.sweeps import Hold
from bucketwheel.core.model import Instance, Reclaimer, Stockpile, Vessel
from bucketwheel.core.operations import Operation

_DOWNTIMES_AHEAD = 4
_NEIGHBOURS = 8
"""Looking at only a few keeps the time near-linear, and merely weakens the bound."""
_END_TIME, _LEFT = attrgetter("end_time"), attrgetter("left")


def cargo_of(instance: Instance, vessel: Vessel) -> list[Stockpile]:
    return [instance.stockpile_by_id[name] for name in vessel.stockpiles]


def ready_times(instance: Instance) -> dict[str, float]:
    """When each stockpile is ready and, if it has a vessel of its own, that vessel may take it."""
    stack_starts, ready = _stack_starts(instance, {}), {}
    for pile in instance.stockpiles:
        built = stack_starts[pile.id] + pile.stack_time if pile.stack_time else 0.0
        if pile.deliveries and not pile.dedicated:
            for delivery in instance.operations.deliveries(pile):
                built = max(built, delivery.ready_time) + delivery.duration
        ready[pile.id] = max(0.0, pile.ready_time, built)
    for vessel in instance.vessels:
        start = vessel.eta
        if not vessel.load_as_ready:
            start = max(start, *(ready[name] for name in vessel.stockpiles))
        for name in vessel.stockpiles:
            start = max(start, ready[name])
            if not instance.stockpile_by_id[name].dedicated:
                ready[name] = start
    return ready


def earliest_starts(access: Access) -> dict[str, float]:
    """By the id of a stockpile that is reclaimed whole. Every pass must have a machine."""
    starts = zip(access.instance.operations, Earliest(access).starts, strict=True)
    return {each.pile.id: start for each, start in starts if each.is_whole}


class Earliest:
    """Times before which things cannot happen, worked out when first asked for.

    Passes are timed twice. First as if ground, berths, shiploaders and room on dedicated stockpiles
    were free, which tells when what is taken at minute 0 can be; and then with the wait for that.
    """

    def __init__(self, access: Access) -> None:
        self.access, self.instance = access, access.instance
        self.levels = Levels(self.instance)

    @cached_property
    def starts(self) -> list[float]:
        """By the number of each operation."""
        held_up = self.waits_for_room | {
            self.instance.operations.deliveries(pile)[0]: time
            for name, time in self.cleared.items()
            if (pile := self.instance.stockpile_by_id[name]).deliveries
        }
        if not (self.in_the_way or held_up or self.quay.can_hold_up):
            return self._unhindered
        return self._timed(self.stack_starts, held_up, self.quay)

    def start(self, operation: Operation) -> float:
        return self.starts[operation.number]

    def end(self, operation: Operation) -> float:
        return self.starts[operation.number] + self.access.minutes[operation.number]

    def sailing(self, vessel: Vessel) -> float:
        """Infinity if its tide has no window left."""
        return self.quay.sailing(vessel, self.end(self.instance.operations.cargo(vessel)[-1]))

    def ready_time(self, pile: Stockpile) -> float:
        return self._ready_time(pile, self.stack_starts, self.starts)

    @cached_property
    def stack_starts(self) -> dict[str, float]:
        return _stack_starts(self.instance, self.cleared)

    @cached_property
    def quay(self) -> Quay:
        cargo, berthed = self.instance.operations.cargo, self.instance.vessels
        ends = {each.id: self._unhindered_end(cargo(each)[-1]) for each in berthed if each.berthed}
        return Quay(self.instance, ends)

    @cached_property
    def waits_for_room(self) -> dict[Operation, float]:
        """Deliveries that would overflow unless parcels went first, and when those can be gone."""
        return dict(self.levels.room_times(self._unhindered_end))

    @cached_property
    def in_the_way(self) -> dict[str, list[Hold]]:
        """For given stockpiles that are yet to be built: some of what is there now, but will go."""
        by_id = self.instance.stockpile_by_id
        piles = [p for p in self.instance.stockpiles if p.start is not None and not is_there(p)]
        taken = taken_at_outset(self.instance) if piles else {}
        in_the_way = {}
        for own in map(hold_of, piles):
            last = bisect_left(taken[own.pad], own.right, key=_LEFT)
            going = (
                hold
                for hold in taken[own.pad][max(0, last - _NEIGHBOURS) : last]
                if (
                    not by_id[hold.stockpile].dedicated if hold.stockpile else hold.until < math.inf
                )
            )
            if holds := [hold for hold in going if own.overlaps(hold)]:
                in_the_way[own.stockpile] = holds
        return in_the_way

    @cached_property
    def cleared(self) -> dict[str, float]:
        """The times before which the ground of some stockpiles is not free."""
        whole, piles = self.instance.operations.whole, self.instance.stockpile_by_id
        return {
            name: max(
                self._unhindered_end(whole(piles[hold.stockpile])) if hold.stockpile else hold.until
                for hold in holds
            )
            for name, holds in self.in_the_way.items()
        }

    @cached_property
    def _unhindered(self) -> list[float]:
        return self._timed(_stack_starts(self.instance, {}), {}, None)

    def _unhindered_end(self, operation: Operation) -> float:
        return self._unhindered[operation.number] + self.access.minutes[operation.number]

    def _timed(
        self,
        stack_starts: Mapping[str, float],
        held_up: Mapping[Operation, float],
        quay: Quay | None,
    ) -> list[float]:
        instance, operations, minutes = self.instance, self.instance.operations, self.access.minutes
        starts = [each.ready_time for each in operations]
        for delivery, time in held_up.items():
            starts[delivery.number] = max(starts[delivery.number], time)
        for pile in instance.stockpiles:
            if pile.deliveries:
                self._in_turn(operations.deliveries(pile), starts)
            if not pile.dedicated and (pile.stack_time or pile.deliveries):
                starts[operations.whole(pile).number] = self._ready_time(pile, stack_starts, starts)
        cargoes = [operations.cargo(vessel) for vessel in instance.vessels]
        for vessel, cargo in zip(instance.vessels, cargoes, strict=True):
            awaited = cargo[:1] if vessel.load_as_ready else cargo
            starts[cargo[0].number] = max(vessel.eta, *[starts[each.number] for each in awaited])
            for parcel, delivery in self.levels.awaited(cargo):
                delivered = starts[delivery.number] + minutes[delivery.number]
                starts[parcel.number] = max(starts[parcel.number], delivered)
            self._in_turn(cargo, starts)
            if quay:
                self._after_berthing(quay, vessel, cargo, starts)
        if instance.fixed_order:
            self._in_turn(operations, starts)
        else:
            shipped = {each for cargo in cargoes for each in cargo}
            for each in operations:
                if not (each.delivery or each in shipped):
                    starts[each.number] = _first_fit(self.access, each, starts[each.number])
        return starts

    def _in_turn(self, chain: Iterable[Operation], starts: list[float]) -> None:
        access, previous = self.access, None
        for each in chain:
            start = starts[each.number]
            if previous:
                after = starts[previous.number] + access.minutes[previous.number]
                start = max(start, after + least_changeover(access, previous, each))
                if each.parcel:
                    start = max(start, after + self.levels.least_pause(previous, each))
            starts[each.number], previous = _first_fit(access, each, start), each

    def _after_berthing(
        self, quay: Quay, vessel: Vessel, cargo: Sequence[Operation], starts: list[float]
    ) -> None:
        minutes, first, last = self.access.minutes, cargo[0].number, cargo[-1].number
        work, end = sum(minutes[each.number] for each in cargo), starts[last] + minutes[last]
        if (start := quay.first_start(vessel, starts[first], work, end)) > starts[first]:
            starts[first] = start
            self._in_turn(cargo, starts)

    def _ready_time(
        self, pile: Stockpile, stack_starts: Mapping[str, float], starts: Sequence[float]
    ) -> float:
        built = stack_starts[pile.id] + pile.stack_time if pile.stack_time else 0.0
        if pile.deliveries and not pile.dedicated:
            last = self.instance.operations.deliveries(pile)[-1].number
            built = starts[last] + self.access.minutes[last]
        return max(0.0, pile.ready_time, built)


def _stack_starts(instance: Instance, cleared: Mapping[str, float]) -> dict[str, float]:
    step, origin, starts = instance.stack_step, instance.stack_origin, {}
    for pile in instance.stockpiles:
        if pile.stack_start is not None:
            starts[pile.id] = pile.stack_start
        elif pile.stack_time is not None:
            start = max(pile.earliest_stack, cleared.get(pile.id, 0.0))
            if step:
                steps = math.ceil((start - instance.leeway - origin) / step)
                start = max(start, origin + step * steps)
            starts[pile.id] = start
    return starts


def least_changeover(access: Access, first: Operation, second: Operation) -> float:
    """The travel time between two passes that one and the same machine must make."""
    takers = access.able[first.number]
    if len(takers) == 1 and takers == access.able[second.number]:
        return distance_between(first, second) / access.speed
    return 0.0


def chain_bound(earliest: Earliest) -> float:
    """A pass ends no sooner than its earliest start allows, and its machine must then get home."""
    instance, access, bound = earliest.instance, earliest.access, 0.0
    longest_way = (instance.pad_length + instance.rail_overrun) / access.speed
    ends = [start + minutes for start, minutes in zip(earliest.starts, access.minutes, strict=True)]
    for each, end in zip(reversed(list(instance.operations)), reversed(ends), strict=True):
        if not instance.open_end and end + longest_way > bound:
            ways = [distance_to(each, taker.reclaimer.home) for taker in access.able[each.number]]
            bound = max(bound, end + min(ways) / access.speed)
    return max([bound, *ends])


def _first_fit(access: Access, operation: Operation, start: float) -> float:
    if operation.fixed_pass:
        start = max(start, operation.fixed_pass.start_time)
    takers = access.able[operation.number]
    if len(takers) > 2:  # a choice of rails would cost time and prove next to nothing
        return max(0.0, start)
    fit = _first_fit_on(access, takers[0].reclaimer, operation, start)
    if fit > start and len(takers) == 2:
        return min(fit, _first_fit_on(access, takers[1].reclaimer, operation, start))
    return fit


def _first_fit_on(access: Access, machine: Reclaimer, operation: Operation, start: float) -> float:
    """The machine has to get there, and a pass cannot straddle a downtime."""
    speed = access.speed
    start = max(start, distance_to(operation, machine.position) / speed)
    if not machine.downtimes:
        return start
    first = max(0, bisect_right(machine.downtimes, start, key=_END_TIME) - 1)
    for downtime in machine.downtimes[first : first + _DOWNTIMES_AHEAD]:
        travel = distance_to(operation, downtime.position) / speed
        end = start + operation.duration_on(machine)
        if end + travel > downtime.start_time + access.instance.leeway:
            start = max(start, downtime.end_time + travel)
    return start
