"""What the rules ask of each stockpile, as a record."""

import math
from itertools import count

from bucketwheel.core import Instance, Objective, Stockpile, Vessel
from bucketwheel.toolkit.timing.records import Pile
from bucketwheel.toolkit.timing.tables import NONE


def piles_of(instance: Instance, pad_names: list[str]) -> list[Pile]:
    pins: dict[str | None, int] = {machine.id: n for n, machine in enumerate(instance.reclaimers)}
    pads: dict[str | None, int] = {pad: number for number, pad in enumerate(pad_names)}
    piles = [
        _pile(
            instance, stockpile, pins.get(stockpile.reclaimer, NONE), pads.get(stockpile.pad, NONE)
        )
        for stockpile in instance.stockpiles
    ]
    if not instance.vessels:
        return piles
    numbers = {stockpile.id: number for number, stockpile in enumerate(instance.stockpiles)}
    by_delay = instance.objective is Objective.VESSEL_DELAY
    total = sum(vessel.weight for vessel in instance.vessels) if by_delay else math.inf
    berths = count(len(instance.berths_free_at))
    for number, vessel in enumerate(instance.vessels):
        cargo = [numbers[name] for name in vessel.stockpiles]
        _ship(vessel, number, cargo, piles)
        piles[cargo[0]].berth = next(berths) if vessel.berthed else NONE
        piles[cargo[-1]].weight = vessel.weight / total
    return piles


def _pile(instance: Instance, stockpile: Stockpile, pin: int, pad: int) -> Pile:
    low, length = stockpile.start, stockpile.length
    ready = max(0.0, stockpile.ready_time)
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
        pile.draw = _exactly_summable(instance, stockpile.stack_rate) if pile.needs_stream else 0.0
    if fixed_pass := stockpile.fixed_pass:
        pile.is_fixed, pile.rightward = True, fixed_pass.rightward
        pile.latest_start = pile.fixed_start = fixed_pass.start_time
    return pile


def _exactly_summable(instance: Instance, rate: float) -> float:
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
