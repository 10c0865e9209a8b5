"""What the rules ask of each pass, as a record."""

import math
from itertools import count

from bucketwheel.core import FixedPass, Instance, Objective, Operation, Stockpile, Vessel
from bucketwheel.toolkit.timing.records import Pile
from bucketwheel.toolkit.timing.tables import NONE


def piles_of(instance: Instance) -> list[Pile]:
    """In the order of `Instance.operations`."""
    pins: dict[str | None, int] = {machine.id: n for n, machine in enumerate(instance.reclaimers)}
    pads: dict[str | None, int] = {pad: number for number, pad in enumerate(instance.pads)}
    piles = [
        _pile(instance, each, pins.get(each.reclaimer, NONE), pads.get(each.pad, NONE))
        for each in instance.stockpiles
        if not each.dedicated
    ]
    if len(piles) < instance.pass_count:
        piles += [
            _load(one, pins.get(one.reclaimer, NONE), pads.get(one.pile.pad, NONE))
            for one in instance.operations
            if not one.is_whole
        ]
        _await_deliveries(instance, piles)
    by_delay = instance.objective is Objective.VESSEL_DELAY
    total = sum(vessel.weight for vessel in instance.vessels) if by_delay else math.inf
    unnamed = count(len(instance.berths_free_at))
    named = {berth.id: number for number, berth in enumerate(instance.quay)}
    for number, vessel in enumerate(instance.vessels):
        cargo = [one.number for one in instance.operations.cargo(vessel)]
        _ship(vessel, number, cargo, piles)
        if vessel.berthed:
            piles[cargo[0]].berth = named[vessel.fits_berths[0]] if named else next(unnamed)
        piles[cargo[-1]].weight = vessel.weight / total
    return piles


def _load(one: Operation, pin: int, pad: int) -> Pile:
    """A delivery, or a parcel of a dedicated stockpile."""
    (low, high), is_given = one.stretch(one.pile.start or 0.0), one.pile.start is not None
    length = high - low if one.fixed_pass else one.pile.length
    pile = Pile(length, one.duration, True, pin, pad, is_given, low, one.ready_time)
    pile.holds_ground, pile.is_delivery = False, bool(one.delivery)
    if one.delivery and one.delivery.deadline is not None:
        pile.deadline = one.delivery.deadline
    return _with_fixed_pass(pile, one.fixed_pass)


def _await_deliveries(instance: Instance, piles: list[Pile]) -> None:
    operations = instance.operations
    for stockpile in (each for each in instance.stockpiles if each.deliveries):
        deliveries, built = operations.deliveries(stockpile), 0.0
        for one in deliveries:
            delivery = piles[one.number]
            delivery.release = max(delivery.release, built)
            built = max(delivery.release, delivery.fixed_start) + one.duration
        if stockpile.dedicated:
            continue
        pile = piles[operations.whole(stockpile).number]
        pile.release = max(pile.release, built)
        if not stockpile.stock:
            pile.stacks = pile.is_delivered = pile.needs_stream = True
            pile.held_from = piles[deliveries[0].number].release
            pile.stack_time = sum(one.duration for one in deliveries)


def _with_fixed_pass(pile: Pile, fixed_pass: FixedPass | None) -> Pile:
    if fixed_pass:
        pile.is_fixed, pile.rightward = True, fixed_pass.rightward
        pile.latest_start = pile.fixed_start = fixed_pass.start_time
    return pile


def _pile(instance: Instance, stockpile: Stockpile, pin: int, pad: int) -> Pile:
    low, length = stockpile.start, stockpile.length
    ready = stockpile.ready_time if stockpile.ready_time > 0 else 0.0
    pile = Pile(
        length, stockpile.duration, stockpile.by_rate, pin, pad, low is not None, low or 0.0, ready
    )
    if instance.stockpile_spacing:
        pile.is_spaced = low is None or stockpile.keeps_spacing
    if footprint := stockpile.footprint:
        pile.behind, pile.ahead = pile.low - footprint[0], footprint[1] - pile.low - length
    if stack_time := stockpile.stack_time:
        fixed = stockpile.stack_start
        pile.stacks, pile.stack_time = fixed is None, stack_time
        pile.held_from = stockpile.earliest_stack if fixed is None else fixed
        pile.release = max(ready, pile.held_from + stack_time)
        pile.needs_stream = pile.held_from + stack_time > 0
        pile.draw = exactly_summable(instance, stockpile.stack_rate) if pile.needs_stream else 0.0
    return _with_fixed_pass(pile, stockpile.fixed_pass)


def exactly_summable(instance: Instance, rate: float) -> float:
    """Rounded down by a hair, so that booking and cancelling a draw leaves no trace in a load."""
    limits = [instance.inbound_rate_tph or 0, *(s.rate_tph for s in instance.stacker_streams)]
    unit = 256 * math.ulp(max(limits))
    return rate // unit * unit if max(limits) else 0.0


def _ship(vessel: Vessel, number: int, cargo: list[int], piles: list[Pile]) -> None:
    release = vessel.eta
    if not vessel.load_as_ready:
        release = max(release, *(piles[index].release for index in cargo))
    due = vessel.eta + sum(piles[index].duration for index in cargo)
    pause = math.inf if vessel.max_pause is None else vessel.max_pause
    for previous, index, following in zip([NONE, *cargo], cargo, [*cargo[1:], NONE], strict=False):
        pile = piles[index]
        pile.vessel, pile.previous, pile.next = number, previous, following
        pile.release, pile.max_pause, pile.due = max(release, pile.release), pause, due
        pile.as_ready = vessel.load_as_ready
    first, last = piles[cargo[0]], piles[cargo[-1]]
    if vessel.resume_by is not None:
        first.latest_start = min(first.latest_start, vessel.resume_by)
    if vessel.deadline is not None:
        last.deadline = vessel.deadline
