"""Exact start times for the order that a solution in rounded time suggests."""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from bucketwheel.core import Instance, Objective, Pass
from bucketwheel.core.bounds.access import Access, Machine
from bucketwheel.core.bounds.duties import homecoming_bound, stops_of
from bucketwheel.core.bounds.earliest import cargo_of, ready_times
from bucketwheel.core.geometry import clearing_lag


class _Arc(NamedTuple):
    """`second` starts at least `lag` minutes after `first`. Both are indices of segments."""

    first: int
    second: int
    lag: float


def exact_passes(access: Access, rough: Sequence[Pass]) -> list[Pass] | None:
    """The same passes in the same order, each as early as it can be. None if that order only
    seemed possible through rounding. `rough` has one pass for each stockpile, as listed."""
    instance = access.instance
    stops = [
        Pass(stop.start_time, stop.end_time, stop.position, stop.position, "", machine.id, "")
        for machine in instance.reclaimers
        for stop in stops_of(machine)
    ]
    segments = [*rough, *stops]
    arcs = [*_rail_arcs(access, segments), *_order_arcs(instance, rough)]
    arcs.sort(key=lambda arc: segments[arc.first].start_time)
    times = [*ready_times(instance).values(), *(stop.start_time for stop in stops)]
    if not _push_later(times, arcs, movable=len(rough)):
        return None
    return [
        made._replace(start_time=time, end_time=time + pile.duration)
        for made, time, pile in zip(rough, times, instance.stockpiles, strict=False)
    ]


def objective_of(instance: Instance, passes: Sequence[Pass]) -> float:
    if instance.objective is Objective.VESSEL_DELAY:
        ends = {made.stockpile: made.end_time for made in passes}
        delays = [
            ends[v.stockpiles[-1]] - v.eta - sum(pile.duration for pile in cargo_of(instance, v))
            for v in instance.vessels
        ]
        return sum(delays) / len(delays)
    homes = {machine.id: machine.home for machine in instance.reclaimers}
    pace = 0.0 if instance.open_end else 1 / instance.travel_speed
    arrivals = (p.end_time + abs(p.end_position - homes[p.reclaimer]) * pace for p in passes)
    return max([homecoming_bound(instance), *arrivals])


def _push_later(times: list[float], arcs: Sequence[_Arc], movable: int) -> bool:
    """Longest paths. It fails if a stop would have to move, or if a cycle pushes for ever."""
    noise = 1e-10 + 64 * math.ulp(max(times) + sum(max(0.0, arc.lag) for arc in arcs[:movable]))
    for _ in range(movable + 2):
        settled = True
        for first, second, lag in arcs:
            if times[first] + lag > times[second] + noise:
                if second >= movable:
                    return False
                times[second], settled = times[first] + lag, False
        if settled:
            return True
    return False


def _rail_arcs(access: Access, segments: Sequence[Pass]) -> Iterator[_Arc]:
    """For each two segments that must take turns, the order that the rough times come nearer to."""
    for crew in access.crews:
        machines = {machine.reclaimer.id: machine for machine in crew}
        on_rail = [(index, s) for index, s in enumerate(segments) if s.reclaimer in machines]
        for (i, one), (j, other) in combinations(on_rail, 2):
            if not one.stockpile:
                break  # only stops are left
            forward = _lag(access.instance, one, other, machines[one.reclaimer])
            backward = _lag(access.instance, other, one, machines[other.reclaimer])
            ahead = other.start_time - one.start_time
            if min(forward, backward) > -math.inf:
                in_order = forward - ahead <= backward + ahead
                yield _Arc(i, j, forward) if in_order else _Arc(j, i, backward)


def _lag(instance: Instance, first: Pass, second: Pass, machine: Machine) -> float:
    speed, sign, gap = instance.travel_speed, machine.sign, instance.safety_gap
    duration = _duration(instance, first)
    if first.reclaimer == second.reclaimer:
        return duration + abs(second.start_position - first.end_position) / speed
    return clearing_lag(
        sign * first.start_position + gap,
        sign * first.end_position + gap,
        duration,
        sign * second.start_position,
        sign * second.end_position,
        _duration(instance, second),
        speed,
    )


def _duration(instance: Instance, segment: Pass) -> float:
    if segment.stockpile:
        return instance.stockpile_by_id[segment.stockpile].duration
    return segment.end_time - segment.start_time


def _order_arcs(instance: Instance, rough: Sequence[Pass]) -> Iterator[_Arc]:
    index = {made.stockpile: number for number, made in enumerate(rough)}
    durations = [pile.duration for pile in instance.stockpiles]
    cargoes = [[index[name] for name in vessel.stockpiles] for vessel in instance.vessels]
    turns = [pair for cargo in cargoes for pair in pairwise(cargo)]
    if instance.fixed_order:
        turns += pairwise(range(len(rough)))
    turns += _berth_turns(cargoes, rough, instance.berths or len(cargoes))
    yield from (_Arc(first, second, durations[first]) for first, second in turns)
    for vessel, cargo in zip(instance.vessels, cargoes, strict=True):
        if vessel.max_pause is not None:
            for first, second in pairwise(cargo):
                yield _Arc(second, first, -durations[first] - vessel.max_pause)


def _berth_turns(
    cargoes: Sequence[list[int]], rough: Sequence[Pass], berths: int
) -> Iterator[tuple[int, int]]:
    """In order of their starts, each vessel takes the berth that is free first."""
    leaving: list[tuple[float, int]] = []
    for cargo in sorted(cargoes, key=lambda c: (rough[c[0]].start_time, rough[c[-1]].end_time)):
        if len(leaving) == berths:
            yield heapq.heappop(leaving)[1], cargo[0]
        heapq.heappush(leaving, (rough[cargo[-1]].end_time, cargo[-1]))
