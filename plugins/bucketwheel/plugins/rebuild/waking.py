"""Queues what waited for a time, a place or a feed that has been given up.

Each goes as early as it then can, and so wakes the next: a gain runs down a whole queue.
Nothing is woken that the move has booked already.
"""

from bucketwheel.toolkit import NONE, portable

from .clashes import is_within, kept_clear
from .lifting import enqueue, excess
from .stock import is_dedicated
from .tables import PILE, SHIP, TRAIN, Record, State
from .timelines import HAIR, locate

_CHAIN = 2.0
"""A guess at how many vessels gain, for each that is woken."""


@portable(inline=True)
def wake_ship(state: State, number: int, minutes: float) -> None:
    status, ship = state.status[0], state.ships[number]
    if ship.saved != status.move and ship.is_booked and excess(ship) > HAIR:
        minutes = minutes + status.work if ship.has_tide or ship.overdue else minutes
        hope = min(
            excess(ship),
            _CHAIN * max(ship.weight, status.fine * ship.severity * (ship.overdue > 0)) * minutes,
        )
        enqueue(state, SHIP, number, ship.start, hope)


@portable(inline=True)
def wake_train(state: State, number: int, minutes: float) -> None:
    status, made = state.status[0], state.passes[number]
    pile = state.piles[made.pile]
    is_wanted = pile.is_late or made.overdue or (is_dedicated(pile) and status.trains_follow)
    if is_wanted and made.is_booked and made.saved != status.move:
        hope = made.cost if made.overdue else minutes * pile.is_late
        enqueue(state, TRAIN, number, made.start, hope)


@portable
def wake_line(state: State, line: int, since: float, until: float, margin: float) -> None:
    """Those that begin on a machine or in a pool during this time, or just after it."""
    nodes = state.nodes
    if line == NONE or until <= since + HAIR:
        return
    node = nodes[locate(nodes, line, since + HAIR)].next
    while nodes[node].time <= until + margin + HAIR:
        event, minutes = nodes[node], min(until, nodes[node].time) - since
        is_pass = node < state.status[0].passes
        waited = (
            state.passes[node].start > state.passes[node].wanted + HAIR
            if is_pass
            else event.amount > 0
        )
        if waited and event.owner != NONE:
            if event.kind == SHIP:
                wake_ship(state, event.owner, minutes)
            elif event.kind == TRAIN:
                wake_train(state, event.owner, minutes)
            elif event.kind == PILE and state.piles[event.owner].is_late:
                wake_ship(state, state.piles[event.owner].ship, minutes)
        node = event.next


@portable(inline=True)
def wake_vacated(
    state: State, line: int, old: tuple[float, float], new: tuple[float, float], margin: float
) -> None:
    """The parts of the old time that the new one does not cover."""
    wake_line(state, line, old[0], min(old[1], new[0]), margin)
    wake_line(state, line, max(old[0], new[1]), old[1], margin)


@portable
def wake_rail(state: State, old: Record, made: Record, is_gone: bool) -> None:
    machine, crossing = state.machines[old.machine], state.status[0].crossing
    is_alike = not is_gone and made.machine == old.machine and made.origin == old.origin
    new = (made.start, made.end) if is_alike else (old.end, old.end)
    wake_vacated(state, machine.line, (old.start, old.end), new, crossing)
    if machine.other != NONE:
        wake_vacated(state, state.machines[machine.other].line, (old.start, old.end), new, crossing)


@portable
def wake_ground(state: State, old: Record, pile: Record) -> None:
    status, nodes, pad = state.status[0], state.nodes, state.pads[old.pad]
    is_in_place = pile.is_booked and pile.pad == old.pad and pile.low == old.low
    free = pile.until if is_in_place and pile.since < old.until else max(0.0, old.since)
    if free >= old.until - HAIR:
        return
    node = nodes[locate(nodes, pad.line, old.until)].next
    while nodes[node].time < old.until + status.stack_step + pad.longest + HAIR:
        other = state.piles[nodes[node].owner]
        low, high = kept_clear(status, old, other)
        is_next = other.since <= old.until + status.stack_step + status.crossing + HAIR
        if (
            is_next
            and (other.is_late or state.ships[other.ship].overdue)
            and is_within(old.low, low, high)
        ):
            wake_ship(state, other.ship, old.until - free + status.stack_step)
        node = nodes[node].next
