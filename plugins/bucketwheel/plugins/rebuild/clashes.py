"""After a booking, drives out whatever it clashes with.

Choosing a time or a place is therefore only a guess at what pays, and the rules are kept here.
What cannot be driven out is returned as minutes overdue.
"""

import math

from bucketwheel.toolkit import NONE, SLACK, beyond, portable

from .lifting import drive_out, is_movable, lift_ship, lift_train
from .rails import collide
from .stock import CRUMB, first_overflowing, last_needed
from .tables import Record, State
from .timelines import HAIR, just_before, locate


@portable
def clear_rail(state: State, number: int) -> float:
    status, nodes, made, overdue = state.status[0], state.nodes, state.passes[number], 0.0
    since = max(-HAIR, just_before(made.start - status.crossing))
    for machine in (made.machine, state.machines[made.machine].other):
        if machine == NONE or made.is_fixed:
            continue
        node = locate(nodes, state.machines[machine].line, since)
        while nodes[node].time < made.end + status.crossing and nodes[number].line != NONE:
            if node != number and collide(status, state.machines, made, state.passes[node]):
                if drive_out(state, nodes[node]):
                    node = locate(nodes, state.machines[machine].line, since)
                    continue
                overdue += status.work
            node = nodes[node].next
    return overdue


@portable
def clear_pool(state: State, use: int) -> float:
    """Of those that overload the pool with this use, the last to begin gives way."""
    status, nodes, node = state.status[0], state.nodes, use
    while nodes[use].line != NONE and node != use + 1:
        if nodes[node].load <= nodes[nodes[use].line].amount:
            node = nodes[node].next
            continue
        time, other, chosen, unseen = nodes[node].time, node, NONE, nodes[node].load
        while unseen > 0 and other != nodes[use].line:
            event = nodes[other]
            if event.amount > 0 and nodes[other + 1].time > time:
                unseen -= event.amount
                if other != use and event.owner != NONE:
                    chosen = other if chosen == NONE or event.move != status.move else chosen
                    if event.move != status.move:
                        break
            other = event.previous
        if chosen == NONE or not drive_out(state, nodes[chosen]):
            return float(max(nodes[use + 1].time - time, 1e-3))
        node = use
    return 0.0


@portable(inline=True)
def kept_clear(status: Record, pile: Record, other: Record) -> tuple[float, float]:
    """Where the left end of a stockpile may not lie while another is there, ends aside."""
    spacing = status.spacing if pile.is_spaced or other.is_spaced else 0.0
    low, high = other.low - other.behind - spacing, other.low + other.length + other.ahead + spacing
    return _for_left_end(pile, low, high)


@portable(inline=True)
def closed(pile: Record, closure: Record) -> tuple[float, float]:
    spacing = closure.spacing if pile.is_spaced else 0.0
    return _for_left_end(pile, closure.low - spacing, closure.high + spacing)


@portable(inline=True)
def _for_left_end(pile: Record, low: float, high: float) -> tuple[float, float]:
    return low - pile.length - pile.ahead, high + pile.behind


@portable(inline=True)
def is_within(place: float, low: float, high: float) -> bool:
    return low + 90 * SLACK < place < high - 90 * SLACK


@portable
def clear_ground(state: State, number: int) -> float:
    status, nodes, pile, overdue = state.status[0], state.nodes, state.piles[number], 0.0
    pad, since = state.pads[pile.pad], max(0.0, pile.since)
    for index in range(pad.closures, pad.closures_end):
        closure = state.periods[index]
        low, high = closed(pile, closure)
        if is_within(pile.low, low, high) and beyond(closure.end, since):
            overdue += beyond(pile.until, closure.start)
    node = nodes[locate(nodes, pad.line, since)].next
    while nodes[node].time < pile.until + pad.longest and pile.is_booked:
        event, other = nodes[node], state.piles[nodes[node].owner]
        low, high = kept_clear(status, pile, other)
        node = event.next
        if event.owner != number and is_within(pile.low, low, high):
            overlap = min(beyond(pile.until, other.since), beyond(other.until, since))
            if overlap and not (is_movable(other) and drive_out(state, event)):
                overdue += min(overlap, pile.until - max(0.0, other.since))
    return overdue


@portable
def clear_level(state: State, index: int) -> float:
    """After a parcel was booked on this stockpile: no train overflows it, and no parcel lacks."""
    passes, nodes, pile = state.passes, state.nodes, state.piles[index]
    node, drawn, booked, free, overdue = nodes[pile.nodes].next, 0.0, 0.0, 0.0, 0.0
    while nodes[node].time < math.inf:
        made = passes[nodes[node].owner]
        train = first_overflowing(passes, pile, drawn)
        is_due = train < pile.deliveries_end and passes[train].is_booked
        if is_due and not passes[train].overdue and beyond(nodes[node].exact, passes[train].start):
            lift_train(state, train)
        drawn += made.tonnes
        if made.is_booked:
            booked += made.tonnes
            needed = last_needed(passes, pile, booked)
            is_known = pile.deliveries <= needed < pile.deliveries_end and passes[needed].is_booked
            lack = beyond(max(free, passes[needed].end if is_known else 0.0), made.start)
            lack += _clear_trains(state, pile, made, needed + 1)
            if lack and made.is_fixed:
                overdue += lack
            elif lack:
                lift_ship(state, made.ship)
            free = max(free, made.end) if made.is_booked else free
        node = nodes[node].next
    return overdue


@portable(inline=True)
def clear_parcels(state: State, number: int) -> float:
    """Quicker, after a delivery that found room: those that have not waited for it, but must."""
    passes, nodes, train = state.passes, state.nodes, state.passes[number]
    pile = state.piles[train.pile]
    there = passes[number - 1].tonnes if number > pile.deliveries else pile.stock
    node, overdue = nodes[pile.nodes].next, 0.0
    while beyond(train.end, nodes[node].time):
        made = passes[nodes[node].owner]
        there -= made.tonnes * made.is_booked
        if made.is_booked and (there < -CRUMB or beyond(made.end, train.start)):
            if made.is_fixed:
                overdue += train.end - made.start
            else:
                lift_ship(state, made.ship)
        node = nodes[node].next
    return overdue


@portable(inline=True)
def _clear_trains(state: State, pile: Record, made: Record, first: int) -> float:
    """Those that would be on the stockpile together with a parcel."""
    for train in range(first, pile.deliveries_end):
        other = state.passes[train]
        if not beyond(made.end, other.start):
            break
        if other.is_booked and beyond(other.end, made.start):
            if other.is_fixed:
                return float(other.end - made.start)
            lift_train(state, train)
    return 0.0
