"""Free ground: where, and from when, a stockpile could lie after the passes that are listed."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bucketwheel.toolkit.timing.draws import earliest_stacking
from bucketwheel.toolkit.timing.ground import claimed, first_standing, kept_clear
from bucketwheel.toolkit.timing.limits import beyond
from bucketwheel.toolkit.timing.pass_list import UNLISTED, PassList
from bucketwheel.toolkit.timing.passes import may_take
from bucketwheel.toolkit.timing.stacking import first_awaited, next_awaited
from bucketwheel.toolkit.timing.tables import NONE, SLACK

_NEARBY = 16
"""On a crowded pad, ground is first sought among so many stockpiles each side of a machine."""

Obstacle = tuple[float, float, float]
"""The ends of a stretch to stay out of, and when that ends."""
_Room = tuple[float, float, float, float]
"""The ends of a free stretch, and when the neighbour at each is gone."""


class Opening(NamedTuple):
    pad: int
    low: float
    machine: int
    """One that can reach it."""
    free: float
    spare: float
    """Metres of the free stretch that are left over."""
    hemmed_until: float
    """When the neighbour that it lies against is gone."""


def place_awaited(
    passes: PassList, number: int, wanted: float, lead: float, until: float = math.inf
) -> bool:
    """Find ground for the stockpiles that this pass waits for, so that it can start at `wanted`.

    Stacking is to begin `lead` times its own duration sooner than it must. Closures that begin
    after `until` are ignored.
    """
    yard = passes.yard
    passes.forget_places()
    awaited = first_awaited(yard, number)
    while awaited != NONE:
        pile = yard.piles[awaited]
        if not pile.is_delivered:  # that has had its place since its first delivery
            passes.jobs[awaited].stack_floor = max(0.0, wanted - (1 + lead) * pile.stack_time)
            if not pile.is_given and not place(passes, awaited, wanted, until, pile.pin):
                return False
        awaited = next_awaited(yard, awaited)
    return True


def place(
    passes: PassList,
    number: int,
    wanted: float,
    until: float,
    machine: int,
    deliveries: Sequence[int] = (),
) -> bool:
    """Take the opening that lets its pass start soonest, and then the one that it fills best.

    The machines of these deliveries have to reach it.
    """
    yard, job = passes.yard, passes.jobs[number]
    pile, best, least = yard.piles[number], None, (math.inf, 0.0, 0.0)
    starts: dict[tuple[int, float], float] = {}  # many openings share a feed and a time
    for opening in openings(passes, number, job.stack_floor, until, machine):
        pad, low, taker, free, spare, hemmed_until = opening
        soonest, feed = max(wanted, passes.free_at(taker)[0]), yard.pads[pad].feed
        is_too_late = pile.stacks and beyond(free + pile.stack_time, least[0])
        if is_too_late or (soonest, spare, -hemmed_until) >= least:
            continue  # it loses even if it need not wait for its feeds
        if not all(may_take(yard, n, passes.jobs[n].machine, pad, low) for n in deliveries):
            continue
        if (feed, free) not in starts:
            starts[feed, free] = earliest_stacking(yard, passes.cursor.draws, number, pad, free)
        built = starts[feed, free] + pile.stack_time
        if built < math.inf and (rank := (max(soonest, built), spare, -hemmed_until)) < least:
            best, least = opening, rank
    if best is not None:
        job.pad, job.low = best.pad, best.low
        passes.placed_at[number] = len(passes)
    return best is not None


def openings(
    passes: PassList, number: int, since: float, until: float, machine: int = NONE
) -> Iterator[Opening]:
    """For each pad and machine: the ends of the first free stretches that are long enough."""
    yard, pile = passes.yard, passes.yard.piles[number]
    since = max(since, pile.held_from) if pile.stacks else max(0.0, pile.held_from)
    unlisted = [n for n in passes.placed_at if n != number and passes.jobs[n].rank == UNLISTED]
    for pad, ground in enumerate(yard.pads):
        if pile.pad not in (NONE, pad) or (pile.needs_stream and not ground.is_fed):
            continue
        beside = [(n, m) for n, m in enumerate(yard.machines) if pad in (m.first_pad, m.last_pad)]
        if pile.is_delivered and not any(taker.stack_rate for _, taker in beside):
            continue
        takers = [n for n, taker in beside if taker.reclaims and machine in (NONE, n)]
        if not takers:
            continue
        moving, width = _moving_obstacles(passes, number, pad, since, until, unlisted), _NEARBY
        while True:
            place = passes.free_at(takers[0])[1]
            obstacles = sorted(moving + _standing_obstacles(passes, number, pad, place, width))
            rooms = _Rooms(passes, number, obstacles)
            found = [each for taker in takers for each in rooms.soonest(pad, taker, since)]
            if found or width > ground.standing_end - ground.standing:
                yield from found
                break
            width *= 8


def _moving_obstacles(
    passes: PassList, number: int, pad: int, since: float, until: float, unlisted: list[int]
) -> list[Obstacle]:
    """`unlisted` are the stockpiles that have been placed, and whose passes are still to come."""
    yard, jobs, pile = passes.yard, passes.jobs, passes.yard.piles[number]
    ends, below = {}, passes.cursor.tops[pad]
    while below != NONE and jobs[below].pad_end > since:
        ends[below], below = jobs[below].end, jobs[below].below
    coming = [other for other in unlisted if jobs[other].pad == pad]
    obstacles = []
    for claim in yard.claims[yard.pads[pad].claims : yard.pads[pad].claims_end]:
        if claim.start >= until:
            break
        if claim.pile != NONE:
            coming.append(claim.pile)
        elif claim.end > since:
            obstacles.append((*claimed(pile, claim), claim.end))
    ends.update((other, math.inf) for other in coming if jobs[other].rank == UNLISTED)
    for other, end in ends.items():
        if end > since:
            obstacles.append((*kept_clear(yard, pile, yard.piles[other], jobs[other]), end))
    return obstacles


def _standing_obstacles(
    passes: PassList, number: int, pad: int, place: float, width: int
) -> list[Obstacle]:
    """Those near a place. Whatever lies beyond them is treated as a wall."""
    yard, ground = passes.yard, passes.yard.pads[pad]
    middle = first_standing(yard, pad, place)
    first, end = max(ground.standing, middle - width), min(ground.standing_end, middle + width)
    obstacles = []
    for other in yard.standing[first:end]:
        job = passes.jobs[other]
        stretch = kept_clear(yard, yard.piles[number], yard.piles[other], job)
        obstacles.append((*stretch, math.inf if job.rank == UNLISTED else job.end))
    if first > ground.standing:
        obstacles.append((-math.inf, obstacles[0][1], math.inf))
    if end < ground.standing_end:
        obstacles.append((obstacles[end - first - 1][0], math.inf, math.inf))
    return obstacles


class _Rooms:
    """The stretches between a pad's obstacles that are long enough for a stockpile."""

    def __init__(self, passes: PassList, number: int, obstacles: list[Obstacle]) -> None:
        self.yard, self.pile = passes.yard, passes.yard.piles[number]
        self.obstacles = [*obstacles, (self.yard.pad_length, math.inf, math.inf)]
        self._by_time: dict[float, list[_Room]] = {}

    def soonest(self, pad: int, machine: int, since: float) -> list[Opening]:
        def at(time: float) -> Iterator[Opening]:
            return self._openings(pad, machine, time)

        if (found := list(at(since))) or not self.pile.stacks:
            return found
        times = sorted({end for _, _, end in self.obstacles if since < end < math.inf})
        index = bisect_left(times, True, key=lambda time: any(at(time)))
        return list(at(times[index])) if index < len(times) else []

    def _openings(self, pad: int, machine: int, time: float) -> Iterator[Opening]:
        taker, length, step = self.yard.machines[machine], self.pile.length, self.yard.step
        if time not in self._by_time:
            self._by_time[time] = list(self._rooms(time))
        for left, right, left_until, right_until in self._by_time[time]:
            first = math.ceil((max(left, taker.low) - SLACK) / step)
            last = math.floor((min(right, taker.high) - length + SLACK) / step)
            if first <= last:
                spare = right - left - length
                yield Opening(pad, round(first * step, 10), machine, time, spare, left_until)
                yield Opening(pad, round(last * step, 10), machine, time, spare, right_until)

    def _rooms(self, time: float) -> Iterator[_Room]:
        pad_length, length = self.yard.pad_length, self.pile.length
        edge, edge_until = 0.0, math.inf
        for low, high, end in self.obstacles:
            if end <= time:
                continue
            right = low if low < pad_length else pad_length
            if right - edge - length >= -SLACK:
                yield edge, right, edge_until, end
            if high > edge:
                edge, edge_until = high, end
