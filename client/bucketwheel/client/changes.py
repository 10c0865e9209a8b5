"""What moved from one plan to another."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from bucketwheel.client.cargo import PassKey, cargo_of
from bucketwheel.client.delays import stack_starts
from bucketwheel.client.timetable import Job, duration, figure, pass_name, sailings_of, work_list
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import SolveResponse

Aspect = Literal[
    "added",
    "dropped",
    "machine",
    "order",
    "direction",
    "place",
    "stacking",
    "time",
    "berth",
    "sailing",
]

_SAME_MINUTE = 0.5
_SAME_METRE = 1e-3


class _Change(NamedTuple):
    stockpile: str
    vessel: str
    """Empty if the stockpile is for no vessel."""
    aspects: dict[Aspect, str]
    """Each thing that differs, in words: {"machine": "by R1, not R0"}."""


class Change(_Change):
    """Of one pass. Callers unpack it into three, so which pass that is are only attributes."""

    delivery = parcel = ""
    """The id, if the pass is one and not the whole stockpile."""

    @property
    def subject(self) -> str:
        return pass_name(self.stockpile, self.delivery, self.parcel)


class _Handling(NamedTuple):
    """What a plan does in a pass. Times count from the later plan's minute 0."""

    job: Job
    start_time: float
    end_time: float
    position: float
    stack_start: float | None
    berth: str
    """Like `sail_time`, only with the last pass of a vessel."""
    sail_time: float | None


def minutes_between(old: Instance, new: Instance) -> float:
    """How long after the old plan the new one starts; 0 unless both say when they start."""
    if not (old.HasField("plan_start") and new.HasField("plan_start")):
        return 0.0
    return (new.plan_start.ToNanoseconds() - old.plan_start.ToNanoseconds()) / 60e9


def changes_of(response: SolveResponse) -> list[Change]:
    """Of a replanning, against the plan before it."""
    if not (response.HasField("replanning") and response.HasField("schedule")):
        return []
    instance = response.replanning.instance
    return changes_between((instance, response.replanning.previous), (instance, response.schedule))


def changes_between(
    old: tuple[Instance, Schedule], new: tuple[Instance, Schedule], elapsed: float | None = None
) -> list[Change]:
    """The passes that are made differently, in order of time. A vessel's last has its sailing.

    The new plan starts `elapsed` minutes after the old; by default their plan_start tells. What one
    plan does before the other starts is no change.
    """
    if elapsed is None:
        elapsed = minutes_between(old[0], new[0])
    before, after = _handlings(*old, max(elapsed, 0)), _handlings(*new, max(-elapsed, 0))
    reordered = _reordered(before, after)
    changes = []
    for key, known in sorted((before | after).items(), key=lambda entry: entry[1].start_time):
        aspects: dict[Aspect, str] = {}
        if key in before and key in after:
            aspects.update(_differences(before[key], after[key], reordered.get(key)))
        elif known.end_time > _SAME_MINUTE or not elapsed:
            aspects["added" if key in after else "dropped"] = (
                f"new, by {known.job.reclaimer}" if key in after else "no longer in the plan"
            )
        if aspects:
            changes.append(change := Change(known.job.stockpile, known.job.vessel, aspects))
            if known.job.kind != "stockpile":
                change.delivery, change.parcel = known.job.delivery, known.job.parcel
    return changes


def _handlings(instance: Instance, schedule: Schedule, origin: float) -> dict[PassKey, _Handling]:
    pieces = defaultdict(list)
    for job in sorted(work_list(instance, schedule), key=lambda job: job.start_time):
        pieces[job.key].append(job)
    stacking = stack_starts(instance, schedule)
    held = {pile.id: pile.footprint for pile in instance.stockpiles if pile.HasField("footprint")}
    sailings = sailings_of(schedule)
    lasts = {key: sailings.get(v.id) for v in instance.vessels for key in cargo_of(v)[-1:]}
    handlings = {}
    for key, jobs in pieces.items():
        pile, (berth, sail_time) = jobs[0].stockpile, lasts.get(key) or ("", None)
        left_end = min(min(job.start_position, job.end_position) for job in jobs)
        handlings[key] = _Handling(
            jobs[0],
            jobs[0].start_time - origin,
            max(job.end_time for job in jobs) - origin,
            held[pile].start if pile in held else left_end,
            stacking[pile] - origin if pile in stacking else None,
            berth,
            None if sail_time is None else sail_time - origin,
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
    if (shifted or old.job.pad != new.job.pad) and not new.job.delivery:  # it follows its stockpile
        yield "place", f"{_place(new)}, not {_place(old)}"
    if old.stack_start is not None and new.stack_start is not None:
        yield from _shift("stacking", "stacked", new.stack_start - old.stack_start)
    start, end = new.start_time - old.start_time, new.end_time - old.end_time
    if under_way or abs(start) < _SAME_MINUTE:
        yield from _shift("time", "ends", end)
    else:
        yield from _shift("time", "starts", start)
    if old.berth and new.berth and old.berth != new.berth:
        yield "berth", f"at berth {new.berth}, not {old.berth}"
    if old.sail_time is not None and new.sail_time is not None:
        yield from _shift("sailing", "sails", new.sail_time - old.sail_time)


def _place(handling: _Handling) -> str:
    return f"on pad {handling.job.pad} at {figure(handling.position)} m"


def _shift(aspect: Aspect, verb: str, minutes: float) -> Iterator[tuple[Aspect, str]]:
    if abs(minutes) >= _SAME_MINUTE:
        yield aspect, f"{verb} {duration(abs(minutes))} {'later' if minutes > 0 else 'earlier'}"


def _reordered(
    before: dict[PassKey, _Handling], after: dict[PassKey, _Handling]
) -> dict[PassKey, str]:
    """The fewest passes whose moving explains each machine's new order, and where they went."""
    ranks = {key: rank for rank, key in enumerate(before)}
    orders = defaultdict(list)
    for key, handling in after.items():
        orders[handling.job.reclaimer].append(key)
    turns = {}
    for machine, order in orders.items():
        kept = [key for key in order if key in before and before[key].job.reclaimer == machine]
        moved = set(kept) - _longest_in_order(kept, ranks)
        for previous, key in zip([None, *order], order, strict=False):
            if key in moved:
                turns[key] = (
                    f"now after {after[previous].job.name}"
                    if previous
                    else f"now first for {machine}"
                )
    return turns


def _longest_in_order(keys: list[PassKey], ranks: dict[PassKey, int]) -> set[PassKey]:
    """A longest subsequence of rising rank, by patience sorting."""
    tails: list[PassKey] = []
    previous: dict[PassKey, PassKey | None] = {}
    for key in keys:
        length = bisect_left(tails, ranks[key], key=ranks.__getitem__)
        previous[key] = tails[length - 1] if length else None
        tails[length : length + 1] = [key]
    chain = set()
    link = tails[-1] if tails else None
    while link is not None:
        chain.add(link)
        link = previous[link]
    return chain
