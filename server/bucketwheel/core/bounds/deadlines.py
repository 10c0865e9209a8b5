"""What cannot be as early as a deadline, a running pause, a fixed start or the quay demands."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from bucketwheel.core.bounds.earliest import Earliest
from bucketwheel.core.model import Stockpile, Vessel
from bucketwheel.core.operations import Operation
from bucketwheel.core.wording import figure, listed, quoted

_MOST_PASSES = 6
"""Of one vessel, whose machines' downtimes are looked through for a cause."""


def latest_start(delivery: Operation, minutes: float, latest_end: float) -> float:
    """Also by its own deadline and fixed pass, if it takes at least so many minutes."""
    if delivery.delivery and delivery.delivery.deadline is not None:
        latest_end = min(latest_end, delivery.delivery.deadline)
    fixed = delivery.fixed_pass.start_time if delivery.fixed_pass else math.inf
    return min(fixed, latest_end - minutes)


def deadline_obstacles(earliest: Earliest) -> Iterator[str]:
    instance, carriers = earliest.instance, dict[Operation, Vessel]()
    for pile in instance.stockpiles:
        if pile.deliveries:
            yield from _late_trains(earliest, pile)
    for vessel in instance.vessels:
        cargo = instance.operations.cargo(vessel)
        carriers.update(dict.fromkeys(cargo, vessel))
        yield from _late_start(earliest, vessel, cargo)
        yield from _late_end(earliest, vessel, cargo)
        yield from _long_pauses(earliest, vessel, cargo)
        if instance.has_sailings:
            yield from _late_sailing(earliest, vessel, cargo)
    for each in instance.operations:
        if each.fixed_pass and _misses(earliest, each, each.fixed_pass.start_time):
            carrier = carriers.get(each)
            awaited = _awaited(earliest, carrier, each) if carrier else [each]
            yield (
                f"The pass of {each.name} is fixed at minute "
                f"{figure(each.fixed_pass.start_time)}, but cannot start before minute "
                f"{figure(earliest.start(each))}{_because(_causes(earliest, carrier, awaited))}."
            )


def _misses(earliest: Earliest, operation: Operation, latest: float) -> bool:
    return latest < math.inf and earliest.start(operation) > latest + earliest.instance.leeway


def _late_trains(earliest: Earliest, pile: Stockpile) -> Iterator[str]:
    for each in earliest.instance.operations.deliveries(pile):
        deadline = each.delivery.deadline if each.delivery else None
        if deadline is not None and earliest.end(each) > deadline + earliest.instance.leeway:
            minutes = earliest.access.minutes[each.number]
            causes = [*_causes(earliest, None, [each]), f"stacking takes {figure(minutes)} min"]
            yield (
                f"The deadline of {each.name} is minute {figure(deadline)}, but it cannot be on "
                f"stockpile {quoted(pile.id)} before minute {figure(earliest.end(each))}"
                f"{_because(causes)}."
            )


def _late_start(earliest: Earliest, vessel: Vessel, cargo: list[Operation]) -> Iterator[str]:
    if vessel.resume_by is not None and _misses(earliest, cargo[0], vessel.resume_by):
        causes = _causes(earliest, vessel, _awaited(earliest, vessel, cargo[0]))
        yield (
            f"Vessel {quoted(vessel.id)} must resume loading by minute {figure(vessel.resume_by)}, "
            f"but cannot before minute {figure(earliest.start(cargo[0]))}{_because(causes)}."
        )


def _late_end(earliest: Earliest, vessel: Vessel, cargo: list[Operation]) -> Iterator[str]:
    deadline = vessel.deadline
    if deadline is not None and earliest.end(cargo[-1]) > deadline + earliest.instance.leeway:
        yield (
            f"Vessel {quoted(vessel.id)} has a deadline at minute {figure(deadline)}, but "
            f"{_not_loaded(earliest, vessel, cargo)}."
        )


def _late_sailing(earliest: Earliest, vessel: Vessel, cargo: list[Operation]) -> Iterator[str]:
    name, sails = quoted(vessel.id), earliest.sailing(vessel)
    if sails == math.inf and (tide := earliest.instance.tide_of(vessel)):
        ends = f"ends at minute {figure(tide.windows[-1].end_time)}" if tide.windows else "is empty"
        is_open = tide.first_sailing(earliest.end(cargo[-1]), earliest.instance.leeway) < math.inf
        why = "other sailings leave no gap in it after the vessel is loaded"
        yield (
            f"Vessel {name} needs tide {quoted(tide.id)}, but the table of that tide {ends}, "
            f"and {why if is_open else 'the vessel ' + _not_loaded(earliest, vessel, cargo)}."
        )
    outage = earliest.quay.first_outage(vessel)
    if outage and sails > outage.start_time + earliest.instance.leeway:
        yield (
            f"Vessel {name} lies at berth {quoted(vessel.fits_berths[0])}, which is out of use "
            f"from minute {figure(outage.start_time)}, but cannot sail before minute "
            f"{figure(sails)}: it {_not_loaded(earliest, vessel, cargo)}."
        )


def _not_loaded(earliest: Earliest, vessel: Vessel, cargo: list[Operation]) -> str:
    work = sum(earliest.access.minutes[each.number] for each in cargo)
    causes = [*_causes(earliest, vessel, cargo), f"loading takes {figure(work)} min"]
    return f"cannot be loaded before minute {figure(earliest.end(cargo[-1]))}{_because(causes)}"


def _long_pauses(earliest: Earliest, vessel: Vessel, cargo: list[Operation]) -> Iterator[str]:
    """Once one pass has a latest start, the longest pause gives one to each that follows."""
    if vessel.max_pause is None:
        return
    latest = math.inf if vessel.resume_by is None else vessel.resume_by
    for first, second in pairwise(cargo):
        if first.fixed_pass:
            latest = min(latest, first.fixed_pass.start_time)
        if latest < math.inf:
            slowest = max(
                first.duration_on(m.reclaimer) for m in earliest.access.able[first.number]
            )
            latest += slowest + vessel.max_pause
        if _misses(earliest, second, latest):
            yield (
                f"Vessel {quoted(vessel.id)} may pause for {figure(vessel.max_pause)} min, so "
                f"{second.name} must start by minute {figure(latest)}, but it "
                f"cannot before minute {figure(earliest.start(second))}"
                f"{_because(_causes(earliest, None, [second]))}."
            )


def _awaited(earliest: Earliest, vessel: Vessel, operation: Operation) -> list[Operation]:
    """The passes whose stockpiles must be ready before one of a vessel's can start."""
    cargo = earliest.instance.operations.cargo(vessel)
    return cargo[: cargo.index(operation) + 1] if vessel.load_as_ready else cargo


def _causes(earliest: Earliest, vessel: Vessel | None, work: Sequence[Operation]) -> list[str]:
    """What holds up these passes, as far as one figure can tell it."""
    causes = list(_at_the_quay(earliest, vessel)) if vessel else []
    if work[0].delivery:
        ready = work[0].ready_time
        causes += _before_delivery(earliest, work[0])
    else:
        last = max((each.pile for each in work), key=earliest.ready_time)
        ready = earliest.ready_time(last)
        causes += _before_reclaiming(earliest, last)
    for parcel, delivery in list(earliest.levels.awaited([x for x in work if x.parcel]))[-1:]:
        ends = f"cannot end before minute {figure(earliest.end(delivery))}"
        causes.append(f"{parcel.name} needs the coal of {delivery.name}, which {ends}")
    for each in work[:_MOST_PASSES]:
        takers, start = earliest.access.able[each.number], earliest.start(each)
        for machine in (taker.reclaimer for taker in takers if len(takers) <= 2):
            ends_at = [x.end_time for x in machine.downtimes if ready < x.end_time <= start]
            if ends_at:
                causes.append(f"{quoted(machine.id)} is down until minute {figure(ends_at[-1])}")
    return list(dict.fromkeys(causes))


def _at_the_quay(earliest: Earliest, vessel: Vessel) -> Iterator[str]:
    quay, arrives = earliest.quay, max(0.0, vessel.eta)
    if vessel.eta > 0:
        yield f"the vessel arrives at minute {figure(vessel.eta)}"
    if not vessel.berthed and quay.first_berth > arrives:
        yield f"no berth is free before minute {figure(quay.first_berth)}"
    if not vessel.holds_shiploader and quay.first_shiploader > arrives:
        yield f"no shiploader is free before minute {figure(quay.first_shiploader)}"
    start = earliest.start(earliest.instance.operations.cargo(vessel)[0])
    for berth in () if vessel.berthed else earliest.instance.berths_for(vessel):
        name, free_at = f"berth {quoted(berth.id)}", quay.free_at[berth.id]
        if past := [outage for outage in berth.outages if arrives < outage.end_time <= start]:
            since, until = map(figure, past[-1])
            yield f"{name} is out of use from minute {since} to minute {until}"
        elif max(arrives, quay.first_berth) < free_at <= start:
            yield f"{name} is taken until minute {figure(free_at)}"


def _before_reclaiming(earliest: Earliest, pile: Stockpile) -> Iterator[str]:
    name, ready = quoted(pile.id), earliest.ready_time(pile)
    if ready > pile.ready_time and pile.deliveries:
        yield f"the deliveries of {name} cannot end before minute {figure(ready)}"
    elif ready > pile.ready_time:
        yield (
            f"stacking {name} takes {figure(pile.stack_time or 0.0)} min from minute "
            f"{figure(earliest.stack_starts[pile.id])} at the earliest"
        )
    elif ready > 0:
        yield f"{name} is not ready until minute {figure(ready)}"


def _before_delivery(earliest: Earliest, delivery: Operation) -> Iterator[str]:
    pile, ready = delivery.pile, delivery.ready_time
    if ready > 0:
        yield f"it is not ready until minute {figure(ready)}"
    for previous, each in pairwise(earliest.instance.operations.deliveries(pile)):
        if each is delivery and (end := earliest.end(previous)) > ready:
            yield f"{previous.name} comes first and cannot end before minute {figure(end)}"
    if (room := earliest.waits_for_room.get(delivery, 0.0)) > ready:
        yield f"it would overflow until parcels make room, at minute {figure(room)} at the soonest"
    if (cleared := earliest.cleared.get(pile.id, 0.0)) > ready:
        yield f"its ground is taken until minute {figure(cleared)}"


def _because(causes: Sequence[str]) -> str:
    return f": {listed(causes)}" if causes else ""
