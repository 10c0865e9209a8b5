"""The stockpiles that are left at some minute of a plan."""

from collections.abc import Iterator
from itertools import count

from bucketwheel.client.delays import stack_starts
from bucketwheel.client.replanning.cut import Cut, length_of
from bucketwheel.v1.instance_pb2 import Instance, Stockpile
from bucketwheel.v1.schedule_pb2 import Move, Placement, Schedule

TOLERANCE = 1e-6
"""The checker's, and also the least time or mass that a server accepts."""


def remaining_stock(old: Instance, plan: Schedule, minute: float, cut: Cut) -> Iterator[Stockpile]:
    """Also completes `cut.rest`: it places what is still open, and gives pieces their new ids."""
    places = {place.stockpile: place for place in plan.placements}
    stacking = stack_starts(old, plan)
    ids = {pile.id for pile in old.stockpiles}
    for pile in old.stockpiles:
        if pile.id in cut.ended and not cut.work[pile.id]:
            continue
        whole = _shifted(pile, minute)
        stack_start = stacking[pile.id] - minute if pile.id in stacking else None
        _carry_stacking(whole, stack_start)
        if place := places.get(pile.id):
            if not whole.HasField("stack_time") or whole.stack_start < 0:
                settle(whole, place, old)
            else:
                cut.rest.placements.add(
                    stockpile=pile.id, pad=place.pad, start=place.start, stack_start=stack_start
                )
        if old.preemptive and cut.work[pile.id]:
            yield from _pieces(whole, cut, ids, old.pad_length)
            continue
        if cut.is_begun(pile.id):
            if not whole.HasField("footprint"):
                whole.footprint.start, whole.footprint.length = whole.start, whole.length
            whole.ClearField("fixed_pass")
            whole.ready_time = 0.0
            _shrink(whole, cut.work[pile.id][0].move, old.pad_length)
        yield whole


def settle(pile: Stockpile, place: Placement, instance: Instance) -> None:
    """Make a decided position a given one."""
    if not pile.HasField("start"):
        pile.pad, pile.start = place.pad, place.start
        pile.keeps_spacing = instance.stockpile_spacing > 0
        _keep_on_pad(pile, instance.pad_length)


def _shifted(old: Stockpile, minute: float) -> Stockpile:
    pile = Stockpile()
    pile.CopyFrom(old)
    pile.ready_time = max(0.0, old.ready_time - minute)
    pile.earliest_stack = max(0.0, old.earliest_stack - minute)
    if old.HasField("fixed_pass"):
        pile.fixed_pass.start_time = max(0.0, old.fixed_pass.start_time - minute)
    return pile


def _carry_stacking(pile: Stockpile, start: float | None) -> None:
    if start is None:
        return
    if start < 0 and start + pile.stack_time <= TOLERANCE:
        for field in ("stack_time", "stack_start", "earliest_stack"):
            pile.ClearField(field)
    elif start < 0 or pile.HasField("stack_start"):
        pile.stack_start = start


def _pieces(whole: Stockpile, cut: Cut, ids: set[str], pad_length: float) -> Iterator[Stockpile]:
    """For a preemptive plan: a stockpile for each piece that is left."""
    for number, work in enumerate(cut.work.pop(whole.id)):
        piece = Stockpile()
        piece.CopyFrom(whole)
        _shrink(piece, work.move, pad_length)
        if number:
            names = (f"{whole.id}/{suffix}" for suffix in count(number + 1))
            piece.id = work.move.stockpile = next(name for name in names if name not in ids)
            ids.add(piece.id)
        cut.work[piece.id] = [work]
        yield piece


def _shrink(pile: Stockpile, move: Move, pad_length: float) -> None:
    share = length_of(move) / pile.length
    pile.start, pile.length = min(move.start_position, move.end_position), length_of(move)
    if pile.HasField("tonnes"):
        pile.tonnes = max(TOLERANCE, pile.tonnes * share)
    if pile.HasField("reclaim_time"):
        pile.reclaim_time = max(TOLERANCE, pile.reclaim_time * share)
    _keep_on_pad(pile, pad_length)


def _keep_on_pad(pile: Stockpile, pad_length: float) -> None:
    """The checker lets a schedule stray by its tolerance, but an instance must be exact."""
    if pile.start < 0 or pile.start + pile.length > pad_length + 1e-9:
        pile.start = max(0.0, min(pile.start, pad_length - pile.length))
