"""An instance as tables."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.core import Instance, Objective, Pass, Placement, Reclaimer
from bucketwheel.core.geometry import reach
from bucketwheel.core.shifts import Shifts
from bucketwheel.core.tolerance import is_home
from bucketwheel.toolkit.timing.piles import exactly_summable, piles_of
from bucketwheel.toolkit.timing.records import Claim, Machine, Pad, Pile, Stop
from bucketwheel.toolkit.timing.tables import NONE, SLACK, Table, array_of

INBOUND = 0
"""The first of the feeds. The streams follow."""


class Yard(NamedTuple):
    """Passes, machines and pads are numbered as the instance lists them."""

    piles: Table
    machines: Table
    stops: Table
    """Machine by machine, in order of time."""
    pads: Table
    standing: Table
    """The stockpiles that lie at given places at minute 0: pad by pad, left to right."""
    claims: Table
    """Pad by pad, in order of time."""
    feeds: Table
    """The tonnes an hour of the inbound rate and of each stream."""
    pad_length: float
    speed: float
    gap: float
    step: float
    spacing: float
    stack_step: float
    """0 for any time."""
    stack_origin: float
    turnaround: float
    tolerance: float
    """Further minutes by which a pass may overrun a stop. Only a proof concedes any."""
    berths: int
    """0 if they cannot run short."""
    vessels: int
    fixed_order: bool
    open_end: bool
    minimises_delay: bool
    checks_ground: bool
    """If not, timing trusts that the stockpiles have been placed apart."""
    clock_change: tuple[float, float, float] = (math.inf, math.inf, 0.0)
    """From when until when the starts of stacking are later, and by how much."""

    def as_arrays(self) -> "Yard":
        """For compiled code."""
        kinds = (Pile, Machine, Stop, Pad, int, Claim, float)
        return Yard._make([*map(array_of, kinds, self), *self[len(kinds) :]])


def yard_of(
    instance: Instance, layout: Mapping[str, Placement] = {}, *, checks_ground: bool = True
) -> Yard:
    """Stockpiles in the `layout` count as given. The tables are lists: see `as_arrays`."""
    names, piles = instance.pads, piles_of(instance)
    ordinary = [stockpile for stockpile in instance.stockpiles if not stockpile.dedicated]
    if layout:
        for pile, stockpile in zip(piles, ordinary, strict=False):
            if placement := layout.get(stockpile.id):
                pile.is_given, pile.pad, pile.low = (
                    True,
                    names.index(placement.pad),
                    placement.start,
                )
    speed = math.inf if instance.ignore_travel else float(instance.travel_speed)
    machines, stops = _machines(instance, piles, speed)
    checks_ground &= (
        bool(instance.closures)
        or len(ordinary) < len(instance.stockpiles)
        or any(
            not pile.is_given or pile.stack_time or pile.is_spaced or pile.behind + pile.ahead
            for pile in piles
        )
    )
    pads, standing, claims = _pads(instance, names, piles[: len(ordinary)] if checks_ground else [])
    rates = [instance.inbound_rate_tph or math.inf, *(s.rate_tph for s in instance.stacker_streams)]
    berths = instance.berths or 0
    are_ample = not instance.quay and berths >= len(instance.vessels) + len(instance.berths_free_at)
    shifts = instance.shifts or Shifts(instance.stack_step or 0, instance.stack_origin)
    return Yard(
        piles=piles,
        machines=machines,
        stops=stops,
        pads=pads,
        standing=standing,
        claims=claims,
        feeds=rates,
        pad_length=float(instance.pad_length),
        speed=speed,
        gap=float(instance.safety_gap),
        step=float(instance.grid_step),
        spacing=float(instance.stockpile_spacing),
        stack_step=float(shifts.step),
        stack_origin=float(shifts.origin),
        turnaround=float(instance.berth_turnaround),
        tolerance=0.0,
        berths=0 if are_ample else berths,
        vessels=len(instance.vessels),
        fixed_order=bool(instance.fixed_order),
        open_end=bool(instance.open_end),
        minimises_delay=instance.objective is Objective.VESSEL_DELAY,
        checks_ground=checks_ground,
        clock_change=(float(shifts.since), float(shifts.until), float(shifts.later_by)),
    )


def _machines(
    instance: Instance, piles: list[Pile], speed: float
) -> tuple[list[Machine], list[Stop]]:
    fixed = _fixed_passes(instance) if any(pile.is_fixed for pile in piles) else {}
    fastest = max(machine.stack_rate_tph or 0.0 for machine in instance.reclaimers)
    machines: list[Machine] = []
    stops: list[Stop] = []
    for rail in instance.rails:
        for side, machine in enumerate(rail.reclaimers):
            own = [
                Stop(d.start_time, d.end_time, d.position, d.position) for d in machine.downtimes
            ]
            own = sorted(own + fixed.get(machine.id, []), key=lambda stop: stop.start)
            (low, high), rate = reach(instance, rail, side), machine.stack_rate_tph or 0.0
            partner = len(machines) + 1 - 2 * side if len(rail.reclaimers) == 2 else NONE
            machines.append(
                Machine(
                    sign=-1.0 if side else 1.0,
                    partner=partner,
                    other=NONE if instance.ignore_travel else partner,
                    home=machine.home,
                    position=machine.position,
                    low=low,
                    high=high,
                    pace=machine.pace,
                    first_pad=instance.pads.index(rail.pads[0]),
                    last_pad=instance.pads.index(rail.pads[-1]),
                    stops=len(stops),
                    stops_end=len(stops) + len(own),
                    idle_finish=_idle_finish(instance, machine, own, speed),
                    reclaims=not machine.stacks_only,
                    stack_rate=exactly_summable(instance, rate) or rate,
                    stack_pace=fastest / rate if rate else math.inf,
                )
            )
            stops += own
    return machines, stops


def _fixed_passes(instance: Instance) -> dict[str, list[Stop]]:
    passes: dict[str, list[Stop]] = {}
    for one in instance.operations:
        if (fixed := one.fixed_pass) and one.reclaimer:
            machine = instance.reclaimer_by_id[one.reclaimer]
            made = Pass.making(one, machine, fixed.start_time, rightward=fixed.rightward)
            passes.setdefault(machine.id, []).append(Stop(*made[:4]))
    return passes


def _idle_finish(instance: Instance, machine: Reclaimer, stops: list[Stop], speed: float) -> float:
    if instance.open_end:
        return max((stop.end for stop in stops if stop.origin != stop.target), default=0.0)
    stops = [Stop(0.0, 0.0, machine.position, machine.position), *stops]
    away = (
        stop
        for stop in stops
        if not (stop.origin == stop.target and is_home(stop.target, machine.home))
    )
    return max((stop.end + abs(stop.target - machine.home) / speed for stop in away), default=0.0)


def _pads(
    instance: Instance, names: Sequence[str], piles: list[Pile]
) -> tuple[list[Pad], list[int], list[Claim]]:
    streams = enumerate(instance.stacker_streams, start=INBOUND + 1)
    feeds = {pad: feed for feed, stream in streams for pad in stream.pads}
    rows: list[list[int]] = [[] for _ in names]
    claimed: dict[str, list[Claim]] = {name: [] for name in names}
    for closure in instance.closures:
        ends = closure.start, closure.start + closure.length
        claimed[closure.pad].append(Claim(*ends, closure.start_time, closure.end_time, NONE))
    for stock in (each for each in instance.stockpiles if each.dedicated):
        (low, high), spacing = stock.footprint or stock.span, instance.stockpile_spacing
        kept = spacing * stock.keeps_spacing
        claim = Claim(low - kept, high + kept, 0.0, math.inf, NONE, spacing - kept)
        claimed[stock.pad or ""].append(claim)
    for number, pile in enumerate(piles):
        if pile.is_given and not pile.stacks and pile.held_from <= 0:
            rows[pile.pad].append(number)
        elif pile.is_given and not pile.stacks:
            ends = pile.low - pile.behind, pile.low + pile.length + pile.ahead
            claimed[names[pile.pad]].append(Claim(*ends, pile.held_from, math.inf, number))
    pads: list[Pad] = []
    standing: list[int] = []
    claims: list[Claim] = []
    for name, row in zip(names, rows, strict=True):
        firsts = len(standing), len(claims)
        standing += _apart(piles, row, instance.stockpile_spacing)
        claims += sorted(claimed[name], key=lambda claim: claim.start)
        feed, is_fed = feeds.get(name, NONE), name in feeds or not feeds
        pads.append(Pad(feed, is_fed, firsts[0], len(standing), firsts[1], len(claims)))
    return pads, standing, claims


def _apart(piles: list[Pile], row: list[int], spacing: float) -> list[int]:
    """Left to right. Any that clashes with a neighbour is left out, so that timing reports it."""
    row = sorted(row, key=lambda number: piles[number].low)
    clashing = set()
    for one, other in pairwise(row):
        left, right = piles[one], piles[other]
        room = right.low - right.behind - left.low - left.length - left.ahead
        if room < spacing * (left.is_spaced or right.is_spaced) - 100 * SLACK:
            clashing.add(other)
    row = [number for number in row if number not in clashing]
    for number in row:
        piles[number].is_standing = True
    return row
