"""What stacking draws from each feed, as a step function of time."""

import math
from typing import NamedTuple

from bucketwheel.toolkit.compilation import portable
from bucketwheel.toolkit.timing.limits import beyond, overrun
from bucketwheel.toolkit.timing.tables import NONE, Table
from bucketwheel.toolkit.timing.yard import INBOUND, Yard


class Draws(NamedTuple):
    """A row for each feed. A draw adds two steps, and steps at one time have the same load."""

    times: Table
    loads: Table
    """From that time to the next."""
    sizes: Table


def no_draws(feeds: int, most: int) -> Draws:
    times = [[-math.inf] * (2 * most + 1) for _ in range(feeds)]
    return Draws(times, [[0.0] * (2 * most + 1) for _ in range(feeds)], [1] * feeds)


@portable
def book_draw(draws: Draws, feed: int, start: float, duration: float, rate: float) -> None:
    if feed == NONE:
        return
    times, loads, size, end = (
        draws.times[feed],
        draws.loads[feed],
        draws.sizes[feed],
        start + duration,
    )
    index = size - 1
    while times[index] > end:
        times[index + 2], loads[index + 2] = times[index], loads[index]
        index -= 1
    times[index + 2], loads[index + 2] = end, loads[index]
    while times[index] > start:
        times[index + 1], loads[index + 1] = (
            times[index],
            loads[index] + rate * (times[index] < end),
        )
        index -= 1
    times[index + 1], loads[index + 1] = start, loads[index] + rate
    while times[index] == start:
        loads[index] += rate
        index -= 1
    draws.sizes[feed] = size + 2


@portable
def cancel_draw(draws: Draws, feed: int, start: float, duration: float, rate: float) -> None:
    if feed == NONE:
        return
    times, loads, size, end = (
        draws.times[feed],
        draws.loads[feed],
        draws.sizes[feed],
        start + duration,
    )
    index = size - 1
    while times[index - 1] >= start:
        index -= 1
    while times[index + 1] < end:
        times[index], loads[index] = times[index + 1], loads[index + 1] - rate
        index += 1
    for later in range(index, size - 2):
        times[later], loads[later] = times[later + 2], loads[later + 2]
    draws.sizes[feed] = size - 2


@portable
def first_room(
    yard: Yard, draws: Draws, feed: int, start: float, duration: float, rate: float
) -> float:
    """The first start from this one on at which a feed has the rate to spare throughout."""
    if feed == NONE:
        return start
    times, loads, size = draws.times[feed], draws.loads[feed], draws.sizes[feed]
    most = yard.feeds[feed] * (1 + 1e-12) - rate
    if most < 0:
        return math.inf
    # As `beyond` would judge, but not once a step: this is the hottest loop of a first schedule.
    since, until = start + overrun(start), start + duration - overrun(start + duration)
    index, end = 0, int(size)
    while end - index > 1:
        middle = (index + end) // 2
        index, end = (index, middle) if times[middle] > since else (middle, end)
    while index < size - 1 and times[index] < until:
        index += 1
        if loads[index - 1] > most and times[index] > since:
            start = on_stack_grid(yard, times[index])
            since, until = start + overrun(start), start + duration - overrun(start + duration)
    return start


@portable
def earliest_stacking(yard: Yard, draws: Draws, number: int, pad: int, floor: float) -> float:
    """The first start from `floor` on at which it can be fed on that pad, or else infinity."""
    pile, feed = yard.piles[number], yard.pads[pad].feed
    if pile.needs_stream and not yard.pads[pad].is_fed:
        return math.inf
    if not pile.stacks:
        since = max(0.0, pile.held_from)
        rest = pile.held_from + pile.stack_time - since
        is_booked = pile.pad != NONE or not pile.draw
        fits = is_booked or first_room(yard, draws, feed, since, rest, pile.draw) == since
        return pile.held_from if fits else math.inf
    if pile.is_delivered:
        return float(max(floor, pile.held_from))
    start = on_stack_grid(yard, max(floor, pile.held_from))
    while pile.draw and start < math.inf:
        start = first_room(yard, draws, feed, start, pile.stack_time, pile.draw)
        fed = first_room(yard, draws, INBOUND, start, pile.stack_time, pile.draw)
        if fed == start:
            break
        start = fed
    return start


@portable
def book_stacking(yard: Yard, draws: Draws, number: int, pad: int, start: float) -> None:
    """A fixed stacking is booked from the outset, but for a stream that depends on its pad."""
    pile = yard.piles[number]
    if pile.draw and pile.stacks:
        book_draw(draws, INBOUND, start, pile.stack_time, pile.draw)
    if pile.draw and (pile.stacks or pile.pad == NONE):
        book_draw(draws, yard.pads[pad].feed, start, pile.stack_time, pile.draw)


@portable
def cancel_stacking(yard: Yard, draws: Draws, number: int, pad: int, start: float) -> None:
    pile = yard.piles[number]
    if pile.draw and pile.stacks:
        cancel_draw(draws, INBOUND, start, pile.stack_time, pile.draw)
    if pile.draw and (pile.stacks or pile.pad == NONE):
        cancel_draw(draws, yard.pads[pad].feed, start, pile.stack_time, pile.draw)


@portable(inline=True)
def on_stack_grid(yard: Yard, time: float) -> float:
    """The first minute from this one on at which a decided stacking may begin."""
    if not yard.stack_step or time == math.inf:
        return time
    (since, until, later_by), step, origin = yard.clock_change, yard.stack_step, yard.stack_origin
    point = _next_multiple(time, step, origin)
    if point < since:
        return point
    point = _next_multiple(max(time, since), step, origin + later_by)
    return point if point < until else _next_multiple(max(time, until), step, origin)


@portable
def _next_multiple(time: float, step: float, origin: float) -> float:
    steps = math.floor((time - origin) / step)
    if beyond(time, origin + steps * step):
        steps += 1
    return origin + steps * step
