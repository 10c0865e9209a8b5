"""Each vessel's stay, and what it waits for."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

from bucketwheel.client.defaults import pass_time
from bucketwheel.v1.instance_pb2 import Instance, Vessel
from bucketwheel.v1.schedule_pb2 import Move, Schedule

CAUSES = {
    "earlier": "before the plan",
    "coal": "for coal",
    "berth": "for a berth",
    "reclaimer": "for a reclaimer",
}
"""The fields of `Waits`, as they read after "waiting"."""


class Waits(NamedTuple):
    """Minutes that add up to a vessel's delay. Each counts under the first cause that holds."""

    earlier: float
    """Before minute 0, where the plan cannot tell the cause."""
    coal: float
    """A stockpile that it needs is not ready."""
    berth: float
    """Every berth is taken."""
    reclaimer: float
    """The rest: machines are busy, down, on their way, or slower than the fastest."""

    def rounded(self) -> "Waits":
        """As finely as `duration` words their sum, so that they still add up when read."""
        unit = 1.0 if sum(self) >= 60 else 1 / 60
        marks = [0, *(round(total / unit) for total in accumulate(self))]
        return Waits._make((end - start) * unit for start, end in pairwise(marks))


class Stay(NamedTuple):
    vessel: Vessel
    start_time: float
    """Of its first pass."""
    end_time: float
    delay: float
    waits: Waits


def weight_of(vessel: Vessel) -> float:
    return vessel.weight if vessel.HasField("weight") else 1.0


def stack_starts(instance: Instance, schedule: Schedule) -> dict[str, float]:
    """When stacking begins, for each stockpile that is built and whose start is known."""
    starts = {
        pile.id: pile.stack_start for pile in instance.stockpiles if pile.HasField("stack_start")
    }
    starts.update(
        (place.stockpile, place.stack_start)
        for place in schedule.placements
        if place.HasField("stack_start")
    )
    built = {pile.id for pile in instance.stockpiles if pile.HasField("stack_time")}
    return {pile: start for pile, start in starts.items() if pile in built and _is_sane(start)}


def ready_times(instance: Instance, schedule: Schedule) -> dict[str, float]:
    starts = stack_starts(instance, schedule)
    return {
        pile.id: max(pile.ready_time, starts.get(pile.id, -math.inf) + pile.stack_time)
        for pile in instance.stockpiles
    }


def stays_of(instance: Instance, schedule: Schedule) -> list[Stay]:
    """The vessels whose stockpiles are all reclaimed, in the order in which they start loading."""
    passes = {
        move.stockpile: move
        for route in schedule.routes
        for move in route.moves
        if move.stockpile and _is_sane(move.start_time) and _is_sane(move.end_time)
    }
    loaded = [
        (vessel, [passes[cargo] for cargo in vessel.stockpiles])
        for vessel in instance.vessels
        if vessel.stockpiles and all(cargo in passes for cargo in vessel.stockpiles)
    ]
    quay = _Quay(instance, loaded)
    ready = ready_times(instance, schedule)
    fastest = {pile.id: pass_time(instance, pile) for pile in instance.stockpiles}
    stays = []
    for vessel, own in loaded:
        start, end = _span(own)
        arrived = vessel.eta + vessel.loaded_time
        delay = end - arrived - sum(fastest[cargo] for cargo in vessel.stockpiles)
        earlier = max(0.0, -arrived)
        present = arrived + earlier
        supplied = max(present, min(start, _coal_allows_start(vessel, own, ready)))
        coal = supplied - present + _pauses_for_coal(own, ready)
        berth = 0.0 if vessel.berthed else quay.minutes_full(supplied, max(supplied, start))
        waits = Waits(earlier, coal, berth, delay - earlier - coal - berth)
        stays.append(Stay(vessel, start, end, delay, waits))
    return sorted(stays, key=lambda stay: stay.start_time)


def mean_waits(stays: Sequence[Stay]) -> Waits:
    """By the vessels' weights, so that they add up to the objective."""
    weights = [weight_of(stay.vessel) for stay in stays]
    whole = sum(weights) or 1.0
    return Waits._make(
        sum(weight * stay.waits[cause] for weight, stay in zip(weights, stays, strict=True)) / whole
        for cause in range(len(Waits._fields))
    )


def mean_delay_name(instance: Instance) -> str:
    is_weighted = len({weight_of(vessel) for vessel in instance.vessels}) > 1
    return "Weighted mean delay" if is_weighted else "Mean vessel delay"


def running_total(spans: Iterable[tuple[float, float, float]]) -> list[tuple[float, float]]:
    """From starts, ends and amounts: each minute at which the total changes, and the new total."""
    changes: dict[float, float] = {}
    for start, end, amount in spans:
        if end > start:
            # Rounded, so that what starts as another thing ends never seems to overlap it.
            for minute, change in ((round(start, 4), amount), (round(end, 4), -amount)):
                changes[minute] = changes.get(minute, 0.0) + change
    minutes = sorted(changes)
    return list(zip(minutes, accumulate(changes[minute] for minute in minutes), strict=True))


def _is_sane(minute: float) -> bool:
    return abs(minute) < 1e12


def _span(passes: list[Move]) -> tuple[float, float]:
    return min(move.start_time for move in passes), max(move.end_time for move in passes)


def _coal_allows_start(vessel: Vessel, passes: list[Move], ready: dict[str, float]) -> float:
    if not vessel.load_as_ready:
        return max(ready[cargo] for cargo in vessel.stockpiles)
    # It may not start so early that it would pause too long for a later stockpile.
    pause = vessel.max_pause if vessel.HasField("max_pause") else math.inf
    earliest, lead = -math.inf, 0.0
    for move in passes:
        earliest = max(earliest, ready[move.stockpile] - lead)
        lead += move.end_time - move.start_time + pause
    return earliest


def _pauses_for_coal(passes: list[Move], ready: dict[str, float]) -> float:
    return sum(
        max(0.0, min(ready[following.stockpile], following.start_time) - move.end_time)
        for move, following in pairwise(passes)
    )


class _Quay:
    """Tells for how long every berth is taken."""

    def __init__(self, instance: Instance, loaded: list[tuple[Vessel, list[Move]]]) -> None:
        holds = [(0.0, minute, 1.0) for minute in instance.berths_free_at]
        for vessel, passes in loaded:
            start, end = _span(passes)
            holds.append((0.0 if vessel.berthed else start, end + instance.berth_turnaround, 1.0))
        steps = running_total(holds) if instance.HasField("berths") else []
        self._minutes = [minute for minute, _ in steps]
        self._is_full = [taken >= instance.berths for _, taken in steps]
        lengths = (end - start for start, end in pairwise(self._minutes))
        self._full_so_far: list[float] = [0.0, *accumulate(map(mul, lengths, self._is_full))]

    def minutes_full(self, start: float, end: float) -> float:
        return self._full_until(end) - self._full_until(start)

    def _full_until(self, minute: float) -> float:
        step = bisect_right(self._minutes, minute) - 1
        if step < 0:
            return 0.0
        return self._full_so_far[step] + self._is_full[step] * (minute - self._minutes[step])
