"""When a machine can make a pass, among those that are booked on its rail."""

import math

from bucketwheel.toolkit import NONE, SLACK, Table, beyond, clearing_lag, portable

from .tables import Record, State
from .timelines import HAIR, locate, yields

_HEED, _HEED_OF_TRAINS = 0.7, 0.2
"""What is put off may yet get out of the way, so its wait counts for less than one's own."""


@portable(inline=True)
def may_take(machine: Record, made: Record, pile: Record) -> bool:
    """Whatever its pin."""
    slack = 90 * SLACK if pile.is_given else SLACK
    return bool(
        (pile.pad == machine.first_pad or pile.pad == machine.last_pad)
        and (machine.stack_rate > 0 if made.is_delivery else machine.reclaims)
        and machine.low - slack <= pile.low
        and pile.low + pile.length <= machine.high + slack
    )


@portable(inline=True)
def duration_on(machine: Record, made: Record) -> float:
    if made.is_delivery:
        return float(made.duration * machine.stack_pace)
    return float(made.duration * machine.pace if made.by_rate else made.duration)


@portable(inline=True)
def lay_out(machine: Record, made: Record, pile: Record, start: float) -> None:
    high = pile.low + pile.length
    made.origin, made.target = (pile.low, high) if made.rightward else (high, pile.low)
    made.start, made.end = start, start + duration_on(machine, made)


@portable(inline=True)
def lag(status: Record, machines: Table, first: Record, second: Record) -> float:
    """The least time between the starts of two passes on one rail."""
    duration = first.end - first.start
    if first.machine == second.machine:
        return float(duration + abs(second.origin - first.target) * status.pace)
    sign = machines[first.machine].sign
    origin, target = sign * first.origin + status.gap, sign * first.target + status.gap
    begin, end = sign * second.origin, sign * second.target
    if max(origin, target) <= min(begin, end):
        return -math.inf
    lasting = second.end - second.start
    return clearing_lag(origin, target, duration, begin, end, lasting, 1 / status.pace)


@portable(inline=True)
def clear_of_rail(state: State, number: int, start: float) -> float:
    """The first start from this one on, for a pass that is laid out from minute 0."""
    status, made, machines = state.status[0], state.passes[number], state.machines
    other = machines[made.machine].other
    for earlier in range(
        number - 1, state.ships[made.ship].passes - 1 if made.ship != NONE else number, -1
    ):
        own = state.passes[earlier]  # of its vessel, and not on the timelines yet
        if own.end + status.crossing < start:
            break
        if own.machine == made.machine or own.machine == other:
            start = max(start, own.start + lag(status, machines, own, made))
    machine, unmoved = made.machine, 0
    status.pushed = 0.0
    while unmoved < 1 + (other != NONE):
        cleared = _clear_of_machine(state, made, machine, start)
        unmoved, start = 1 if cleared > start else unmoved + 1, cleared
        machine = other if machine == made.machine and other != NONE else made.machine
    return start


@portable(inline=True)
def _clear_of_machine(state: State, made: Record, machine: int, start: float) -> float:
    """Of the passes that begin before it, only the last can be in its way."""
    status, nodes, machines = state.status[0], state.nodes, state.machines
    node = locate(nodes, machines[machine].line, start - 2 * HAIR)
    while state.passes[node].is_delivery and state.passes[node].end > start:
        node = nodes[node].previous
    while nodes[node].time < start + made.end + status.crossing:
        other, event = state.passes[node], nodes[node]
        overlap = beyond(start + lag(status, machines, made, other), other.start)
        after = other.start + lag(status, machines, other, made) if overlap else start
        if after > start:
            if _is_overtaken(status, made, other, event, start):
                status.pushed += _HEED_OF_TRAINS * min(overlap, after - start)
            elif yields(status, event, start, overlap):
                status.pushed += _HEED * overlap
            else:
                start, status.pushed = after, 0.0
        node = event.next
    return start


@portable(inline=True)
def _is_overtaken(status: Record, made: Record, other: Record, event: Record, start: float) -> bool:
    is_free = event.owner != NONE and event.move != status.move and other.end > start + HAIR
    return bool(status.overtakes and other.is_delivery and not made.is_delivery and is_free)


@portable(inline=True)
def collide(status: Record, machines: Table, one: Record, other: Record) -> bool:
    return bool(
        beyond(one.start + lag(status, machines, one, other), other.start)
        and beyond(other.start + lag(status, machines, other, one), one.start)
    )


@portable(inline=True)
def makespan(state: State) -> float:
    status, nodes, latest = state.status[0], state.nodes, 0.0
    for number in range(len(state.machines) if status.by_makespan else 0):
        machine = state.machines[number]
        node = nodes[machine.line + 1].previous
        while node != machine.line and state.passes[node].pile == NONE:
            node = nodes[node].previous
        latest = max(latest, machine.idle_finish)
        if node != machine.line:
            way_home = abs(state.passes[node].target - machine.home) * status.pace
            latest = max(latest, state.passes[node].end + (0.0 if status.open_end else way_home))
    return latest
