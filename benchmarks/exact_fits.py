"""Samples whose best plan only just keeps a limit, such as a downtime, a deadline or a tide.

A limit is put where a known plan touches it, often at a late minute. Each pass may then be made a
hair longer than it is in that plan, which the checker still accepts.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from random import Random
from typing import NamedTuple, TypeVar

from bucketwheel.core import (
    Berth,
    Closure,
    Delivery,
    Downtime,
    FixedPass,
    Instance,
    Parcel,
    Pass,
    Reclaimer,
    Sailing,
    Schedule,
    Stacking,
    Stockpile,
    Tide,
    Vessel,
    Window,
    build_schedule,
    passes_of,
)
from bucketwheel.core.checker import check

_Work = TypeVar("_Work", Stockpile, Delivery, Parcel)

_OFFSETS = (0.0, 0.0, 1440.1, 262_049.09, 29_000_000.1, 3e9)
_HAIRS = (0.0, 0.0, 1e-9, 3.4e-8, 1e-7, 8e-7)
_AMPLE_TONNES_A_MINUTE = 100
"""More than all the passes of a sample move together."""


class ExactFit(NamedTuple):
    instance: Instance
    witness: Schedule
    gain: float
    """The most that the witness takes off the objective by its short passes."""
    is_attainable: bool
    """Timing can use as much of the tolerance as the witness does."""


def exact_fit(rng: Random, instance: Instance, plan: Schedule) -> ExactFit | None:
    """None if the limit that was drawn leaves this plan no way through."""
    offset, hair = rng.choice(_OFFSETS), rng.choice(_HAIRS)
    passes = [
        one._replace(start_time=one.start_time + offset, end_time=one.end_time + offset)
        for one in passes_of(plan)
    ]
    stackings = [Stacking(name, start + offset) for name, start in plan.stackings]
    sailings = [each._replace(sail_time=_later(each.sail_time, offset)) for each in plan.sailings]
    instance, minutes = _postponed(instance, offset), 50 + offset / 100
    trains = [one for one in passes if one.delivery]
    if sailings and rng.random() < 0.5:
        limit = rng.choice((_end_of_tide, _outage)) if instance.quay else _end_of_tide
        instance = limit(instance, rng.choice(sailings), minutes)
    elif trains and rng.random() < 0.5:
        instance = _train_deadline(instance, rng.choice(trains))
    elif passes:
        on_a_pass = rng.choice((_downtime, _downtime, _deadline, _fixed_pass, _closure))
        instance = on_a_pass(instance, rng.choice(passes), minutes)
    instance = _lengthened(instance, hair)
    witness = check(instance, build_schedule(instance, passes, stackings, sailings)).schedule
    gain = hair * len(passes) + 2e-15 * offset
    return ExactFit(instance, witness, gain, hair <= 1e-7 and offset < 1e9) if witness else None


def _lengthened(instance: Instance, hair: float) -> Instance:
    """A load takes longer by having more tonnes, so its stockpile gets the stock and the room."""
    rates = [each.stack_rate_tph for each in instance.reclaimers if each.stack_rate_tph]
    added = hair * min(rates, default=0.0) / 60

    def parcel(old: Parcel) -> Parcel:
        if not old.tonnes:
            return old
        return replace(
            old, tonnes=old.tonnes * (1 + hair / old.duration), duration=old.duration + hair
        )

    def pile(old: Stockpile) -> Stockpile:
        if not old.dedicated:
            return replace(old, duration=old.duration + hair)
        spare = hair * _AMPLE_TONNES_A_MINUTE
        return replace(old, stock=old.stock + spare, capacity=old.capacity + 2 * spare)

    instance = replace(instance, stockpiles=tuple(map(pile, instance.stockpiles)))
    return _with_loads(instance, lambda old: replace(old, tonnes=old.tonnes + added), parcel)


def _with_loads(
    instance: Instance, delivery: Callable[[Delivery], Delivery], parcel: Callable[[Parcel], Parcel]
) -> Instance:
    piles = (replace(p, deliveries=tuple(map(delivery, p.deliveries))) for p in instance.stockpiles)
    vessels = (replace(v, parcels=tuple(map(parcel, v.parcels))) for v in instance.vessels)
    return replace(instance, stockpiles=tuple(piles), vessels=tuple(vessels))


def _later(minute: float | None, offset: float) -> float | None:
    return None if minute is None else minute + offset


def _postponed(instance: Instance, offset: float) -> Instance:
    def later(minute: float | None) -> float | None:
        return _later(minute, offset)

    def fixed(old: FixedPass | None) -> FixedPass | None:
        return old and replace(old, start_time=old.start_time + offset)

    def windows(old: Iterable[Window]) -> tuple[Window, ...]:
        return tuple(Window(start + offset, end + offset) for start, end in old)

    def delivery(old: Delivery) -> Delivery:
        ready, deadline = old.ready_time + offset, later(old.deadline)
        return replace(old, ready_time=ready, deadline=deadline, fixed_pass=fixed(old.fixed_pass))

    def machine(old: Reclaimer) -> Reclaimer:
        stops = (
            Downtime(d.start_time + offset, d.end_time + offset, d.position) for d in old.downtimes
        )
        return replace(old, downtimes=tuple(stops))

    def pile(old: Stockpile) -> Stockpile:
        return replace(
            old,
            ready_time=old.ready_time + offset,
            earliest_stack=old.earliest_stack + offset if old.stack_time else 0.0,
            stack_start=later(old.stack_start),
            fixed_pass=fixed(old.fixed_pass),
        )

    instance = _with_loads(instance, delivery, lambda p: replace(p, fixed_pass=fixed(p.fixed_pass)))
    return replace(
        instance,
        rails=tuple(
            replace(r, reclaimers=tuple(map(machine, r.reclaimers))) for r in instance.rails
        ),
        stockpiles=tuple(map(pile, instance.stockpiles)),
        vessels=tuple(
            replace(v, eta=v.eta + offset, deadline=later(v.deadline), resume_by=later(v.resume_by))
            for v in instance.vessels
        ),
        closures=tuple(
            replace(c, start_time=c.start_time + offset, end_time=c.end_time + offset)
            for c in instance.closures
        ),
        stack_origin=instance.stack_origin + offset,
        berths_free_at=tuple(time + offset for time in instance.berths_free_at),
        quay=tuple(
            Berth(each.id, windows(each.outages), each.free_at and each.free_at + offset)
            for each in instance.quay
        ),
        tides=tuple(Tide(each.id, windows(each.windows)) for each in instance.tides),
        other_sailings=tuple(time + offset for time in instance.other_sailings),
    )


def _downtime(instance: Instance, made: Pass, minutes: float) -> Instance:
    stop = Downtime(made.end_time, made.end_time + minutes, made.end_position)

    def machine(old: Reclaimer) -> Reclaimer:
        earlier = [each for each in old.downtimes if each.end_time <= stop.start_time]
        return replace(old, downtimes=(*earlier, stop)) if old.id == made.reclaimer else old

    rails = (replace(r, reclaimers=tuple(map(machine, r.reclaimers))) for r in instance.rails)
    return replace(instance, rails=tuple(rails))


def _deadline(instance: Instance, made: Pass, _minutes: float) -> Instance:
    vessels = (
        replace(vessel, deadline=made.end_time)
        if instance.operations.cargo(vessel)[-1] is instance.operations.of(made)
        else vessel
        for vessel in instance.vessels
    )
    return replace(instance, vessels=tuple(vessels))


def _fixed_pass(instance: Instance, made: Pass, _minutes: float) -> Instance:
    fixed = FixedPass(made.start_time, made.start_position < made.end_position)
    job = instance.operations.of(made)

    def held(old: _Work, chosen: object) -> _Work:
        return replace(old, reclaimer=made.reclaimer, fixed_pass=fixed) if old is chosen else old

    if job.pile.start is None or job.fixed_pass:
        return instance
    if job.is_whole:
        return replace(instance, stockpiles=tuple(held(p, job.pile) for p in instance.stockpiles))
    return _with_loads(instance, lambda d: held(d, job.delivery), lambda p: held(p, job.parcel))


def _closure(instance: Instance, made: Pass, _minutes: float) -> Instance:
    low, high = sorted((made.start_position, made.end_position))
    closure = Closure(made.pad, low, round(high - low, 9), made.end_time, math.inf)
    return replace(instance, closures=(*instance.closures, closure))


def _train_deadline(instance: Instance, made: Pass) -> Instance:
    def delivery(old: Delivery) -> Delivery:
        return replace(old, deadline=made.end_time) if old.id == made.delivery else old

    return _with_loads(instance, delivery, lambda parcel: parcel)


def _end_of_tide(instance: Instance, sailing: Sailing, minutes: float) -> Instance:
    """The vessel gets a tide of its own, which closes as it sails."""
    time = sailing.sail_time or 0.0
    tide = Tide("last", (Window(time - 1, time), Window(time + minutes, time + 2 * minutes)))

    def vessel(old: Vessel) -> Vessel:
        return replace(old, tide=tide.id) if old.id == sailing.vessel else old

    vessels = tuple(map(vessel, instance.vessels))
    return replace(instance, tides=(*instance.tides, tide), vessels=vessels)


def _outage(instance: Instance, sailing: Sailing, minutes: float) -> Instance:
    time = sailing.sail_time or 0.0

    def berth(old: Berth) -> Berth:
        earlier = [each for each in old.outages if each.end_time < time]
        return replace(old, outages=(*earlier, Window(time, time + minutes)))

    quay = (berth(each) if each.id == sailing.berth else each for each in instance.quay)
    return replace(instance, quay=tuple(quay))
