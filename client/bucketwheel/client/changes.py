"""What moved from one plan to another."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from bucketwheel.client.delays import stack_starts
from bucketwheel.client.timetable import Job, duration, figure, work_list
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule

Aspect = Literal["added", "dropped", "machine", "order", "direction", "place", "stacking", "time"]

_SAME_MINUTE = 0.5
_SAME_METRE = 1e-3


class Change(NamedTuple):
    stockpile: str
    vessel: str
    """Empty if the stockpile is for no vessel."""
    aspects: dict[Aspect, str]
    """Each thing that differs, in words: {"machine": "by R1, not R0"}."""


class _Handling(NamedTuple):
    """What a plan does with a stockpile. Times count from the later plan's minute 0."""

    job: Job
    start_time: float
    end_time: float
    position: float
    stack_start: float | None


def minutes_between(old: Instance, new: Instance) -> float:
    """How long after the old plan the new one starts; 0 unless both say when they start."""
    if not (old.HasField("plan_start") and new.HasField("plan_start")):
        return 0.0
    return (new.plan_start.ToNanoseconds() - old.plan_start.ToNanoseconds()) / 60e9


def changes_between(
    old: tuple[Instance, Schedule], new: tuple[Instance, Schedule], elapsed: float | None = None
) -> list[Change]:
    """The stockpiles that are handled differently, in the order of their passes.

    The new plan starts `elapsed` minutes after the old; by default their plan_start tells. What one
    plan does before the other starts is no change.
    """
    if elapsed is None:
        elapsed = minutes_between(old[0], new[0])
    before, after = _handlings(*old, max(elapsed, 0)), _handlings(*new, max(-elapsed, 0))
    reordered = _reordered(before, after)
    changes = []
    for pile, known in sorted((before | after).items(), key=lambda entry: entry[1].start_time):
        aspects: dict[Aspect, str] = {}
        if pile in before and pile in after:
            aspects.update(_differences(before[pile], after[pile], reordered.get(pile)))
        elif known.end_time > _SAME_MINUTE or not elapsed:
            aspects["added" if pile in after else "dropped"] = (
                f"new, by {known.job.reclaimer}" if pile in after else "no longer in the plan"
            )
        if aspects:
            changes.append(Change(pile, known.job.vessel, aspects))
    return changes


def _handlings(instance: Instance, schedule: Schedule, origin: float) -> dict[str, _Handling]:
    pieces = defaultdict(list)
    for job in sorted(work_list(instance, schedule), key=lambda job: job.start_time):
        pieces[job.stockpile].append(job)
    stacking = stack_starts(instance, schedule)
    held = {pile.id: pile.footprint for pile in instance.stockpiles if pile.HasField("footprint")}
    handlings = {}
    for pile, jobs in pieces.items():
        left_end = min(min(job.start_position, job.end_position) for job in jobs)
        handlings[pile] = _Handling(
            jobs[0],
            jobs[0].start_time - origin,
            max(job.end_time for job in jobs) - origin,
            held[pile].start if pile in held else left_end,
            stacking[pile] - origin if pile in stacking else None,
        )
    return handlings


def _differences(
    old: _Handling, new: _Handling, new_turn: str | None
) -> Iterator[tuple[Aspect, str]]:
    # Of a pass that is under way, the later plan knows only the rest.
    under_way = min(old.start_time, new.start_time) < 0
    if old.job.reclaimer != new.job.reclaimer:
        yield "machine", f"by {new.job.reclaimer}, not {old.job.reclaimer}"
    if new_turn:
        yield "order", new_turn
    if old.job.direction != new.job.direction:
        yield "direction", f"runs {new.job.direction}, not {old.job.direction}"
    shifted = abs(old.position - new.position) > _SAME_METRE and not under_way
    if shifted or old.job.pad != new.job.pad:
        yield "place", f"{_place(new)}, not {_place(old)}"
    if old.stack_start is not None and new.stack_start is not None:
        yield from _shift("stacking", "stacked", new.stack_start - old.stack_start)
    start, end = new.start_time - old.start_time, new.end_time - old.end_time
    if under_way or abs(start) < _SAME_MINUTE:
        yield from _shift("time", "ends", end)
    else:
        yield from _shift("time", "starts", start)


def _place(handling: _Handling) -> str:
    return f"on pad {handling.job.pad} at {figure(handling.position)} m"


def _shift(aspect: Aspect, verb: str, minutes: float) -> Iterator[tuple[Aspect, str]]:
    if abs(minutes) >= _SAME_MINUTE:
        yield aspect, f"{verb} {duration(abs(minutes))} {'later' if minutes > 0 else 'earlier'}"


def _reordered(before: dict[str, _Handling], after: dict[str, _Handling]) -> dict[str, str]:
    """The fewest stockpiles whose moving explains each machine's new order, and where they went."""
    ranks = {pile: rank for rank, pile in enumerate(before)}
    orders = defaultdict(list)
    for pile, handling in after.items():
        orders[handling.job.reclaimer].append(pile)
    turns = {}
    for machine, order in orders.items():
        kept = [pile for pile in order if pile in before and before[pile].job.reclaimer == machine]
        moved = set(kept) - _longest_in_order(kept, ranks)
        for previous, pile in zip([None, *order], order, strict=False):
            if pile in moved:
                turns[pile] = f"now after {previous}" if previous else f"now first for {machine}"
    return turns


def _longest_in_order(piles: list[str], ranks: dict[str, int]) -> set[str]:
    """A longest subsequence of rising rank, by patience sorting."""
    tails: list[str] = []
    previous: dict[str, str | None] = {}
    for pile in piles:
        length = bisect_left(tails, ranks[pile], key=ranks.__getitem__)
        previous[pile] = tails[length - 1] if length else None
        tails[length : length + 1] = [pile]
    chain = set()
    link = tails[-1] if tails else None
    while link is not None:
        chain.add(link)
        link = previous[link]
    return chain
