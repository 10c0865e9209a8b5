"""Takes things out of the plan, and queues them to be booked again.

What is driven out keeps its place in the order: it waits for what began before it, and puts off
what began after it.
"""

import math

from bucketwheel.toolkit import NONE, portable

from .bookings import save, unbook_pile, unbook_ship, unbook_train
from .tables import IF_LATE, PILE, SHIP, STAYS, TRAIN, Record, State
from .timelines import just_before


@portable(inline=True)
def excess(ship: Record) -> float:
    return float(max(0.0, ship.cost - ship.least_cost))


@portable
def enqueue(state: State, kind: int, index: int, start: float, hope: float) -> int:
    """Returns its entry, which keeps its terms if it had one. `start` is when it last began."""
    status, queue = state.status[0], state.queue
    for position in range(status.queued):
        if queue[position].index == index and queue[position].kind == kind:
            queue[position].hope = max(hope, queue[position].hope)
            return position
    entry = queue[status.queued]
    entry.kind, entry.index, entry.turn, entry.hope, entry.floor = kind, index, start, hope, 0.0
    entry.push = math.inf if kind == SHIP or status.trains_push else -1.0
    entry.yields_from = just_before(start)
    status.queued += 1
    return int(status.queued - 1)


@portable
def lift_ship(state: State, number: int) -> int:
    """Its stockpiles stay. Returns its entry."""
    ship = state.ships[number]
    if ship.is_booked:
        save(state, SHIP, number, ship)
        unbook_ship(state, number)
        state.status[0].lifted += 1
    return enqueue(state, SHIP, number, ship.start, 0.0)


@portable(inline=True)
def take_off_train(state: State, number: int) -> None:
    if state.passes[number].is_booked:
        save(state, TRAIN, number, state.passes[number])
        unbook_train(state, number)
        state.status[0].lifted += 1


@portable
def lift_train(state: State, number: int) -> int:
    take_off_train(state, number)
    return enqueue(state, TRAIN, number, state.passes[number].start, 0.0)


@portable
def take_off_pile(state: State, number: int, freedom: int) -> None:
    """With its deliveries, for a vessel that is lifted."""
    pile = state.piles[number]
    if pile.is_booked:
        save(state, PILE, number, pile)
        unbook_pile(state, pile)
        pile.freedom = STAYS
        for train in range(pile.deliveries, pile.deliveries_end):
            take_off_train(state, train)
    pile.freedom = max(pile.freedom, freedom)


@portable(inline=True)
def is_movable(pile: Record) -> bool:
    return bool(pile.stacks or not pile.is_given)


@portable
def drive_out(state: State, event: Record) -> bool:
    """Whatever has booked that event. False if it has to stay."""
    status = state.status[0]
    if event.owner == NONE or (event.move == status.move and status.patience <= 0):
        return False
    status.patience -= event.move == status.move
    if event.kind == SHIP:
        lift_ship(state, event.owner)
    elif event.kind == TRAIN:
        lift_train(state, event.owner)
    else:
        lift_ship(state, state.piles[event.owner].ship)
        take_off_pile(state, event.owner, IF_LATE)
        status.eviction *= 1.5  # or stockpiles could chase each other for ever
    return True
