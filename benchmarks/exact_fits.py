"""Samples whose best plan only just fits: at a downtime, a deadline, a fixed pass or a closure.

A limit is put where a known plan touches it, often at a late minute. Each pass may then be made a
hair longer than it is in that plan, which the checker still accepts.
"""

import math
from dataclasses import replace
from random import Random
from typing import NamedTuple

from bucketwheel.core import (
    Closure,
    Downtime,
    FixedPass,
    Instance,
    Pass,
    Reclaimer,
    Schedule,
    Stacking,
    Stockpile,
    build_schedule,
    passes_of,
)
from bucketwheel.core.checker import check

_OFFSETS = (0.0, 0.0, 1440.1, 262_049.09, 29_000_000.1, 3e9)
_HAIRS = (0.0, 0.0, 1e-9, 3.4e-8, 1e-7, 8e-7)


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
    limit = rng.choice((_downtime, _downtime, _deadline, _fixed_pass, _closure))
    instance = limit(_postponed(instance, offset), rng.choice(passes), 50 + offset / 100)
    longer = (replace(pile, duration=pile.duration + hair) for pile in instance.stockpiles)
    instance = replace(instance, stockpiles=tuple(longer))
    witness = check(instance, build_schedule(instance, passes, stackings)).schedule
    gain = hair * len(passes) + 2e-15 * offset
    return ExactFit(instance, witness, gain, hair <= 1e-7 and offset < 1e9) if witness else None


def _postponed(instance: Instance, offset: float) -> Instance:
    def later(minute: float | None) -> float | None:
        return None if minute is None else minute + offset

    def machine(old: Reclaimer) -> Reclaimer:
        stops = (
            Downtime(d.start_time + offset, d.end_time + offset, d.position) for d in old.downtimes
        )
        return replace(old, downtimes=tuple(stops))

    def pile(old: Stockpile) -> Stockpile:
        fixed = old.fixed_pass
        return replace(
            old,
            ready_time=old.ready_time + offset,
            earliest_stack=old.earliest_stack + offset if old.stack_time else 0.0,
            stack_start=later(old.stack_start),
            fixed_pass=fixed and replace(fixed, start_time=fixed.start_time + offset),
        )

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
        if vessel.stockpiles[-1] == made.stockpile
        else vessel
        for vessel in instance.vessels
    )
    return replace(instance, vessels=tuple(vessels))


def _fixed_pass(instance: Instance, made: Pass, _minutes: float) -> Instance:
    fixed = FixedPass(made.start_time, made.start_position < made.end_position)
    piles = (
        replace(pile, reclaimer=made.reclaimer, fixed_pass=fixed)
        if pile.id == made.stockpile and pile.start is not None
        else pile
        for pile in instance.stockpiles
    )
    return replace(instance, stockpiles=tuple(piles))


def _closure(instance: Instance, made: Pass, _minutes: float) -> Instance:
    low, high = sorted((made.start_position, made.end_position))
    closure = Closure(made.pad, low, round(high - low, 9), made.end_time, math.inf)
    return replace(instance, closures=(*instance.closures, closure))
