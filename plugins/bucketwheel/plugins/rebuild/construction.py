"""Fills empty timelines: with a plan that is made as it goes, or with one that is given."""

import math

from bucketwheel.toolkit import NONE, allocation_free, beyond, portable

from .bookings import book_pile, list_parcel
from .kernel import begin, keep_if_best, work_off
from .lifting import enqueue
from .placing import place
from .rails import makespan
from .references import by_reference
from .stock import is_dedicated
from .tables import SHIP, TRAIN, State
from .trains import ready_at, settle_train
from .vessels import settle_ship

_PATIENCE, _MOST_BOOKINGS = 20, 2000


@allocation_free
def construct(state: State, is_set: bool) -> bool:
    """False if something cannot be booked at all. The plan may have vessels that are overdue."""
    return _construct(by_reference(state), is_set)


@portable
def _construct(state: State, is_set: bool) -> bool:
    status = state.status[0]
    status.is_constructing, status.push, status.yields_from = True, -1.0, math.inf
    begin(state, _PATIENCE)
    for number in range(status.piles):
        pile = state.piles[number]
        if not is_dedicated(pile) and (is_set or (pile.is_given and not pile.stacks)):
            book_pile(state, pile)
    if is_set:
        _settle_all(state)
    elif not _place_stock(state):
        return False
    for number in range(-1, status.ships):
        if number >= 0 and not state.ships[number].is_booked:
            state.queue[enqueue(state, SHIP, number, -math.inf, 0.0)].push = -1.0
        if not _book_queued(state):
            return False
        begin(state, _PATIENCE)
    status.is_constructing = False
    return not status.lifted and _accept_all(state)


@portable(inline=True)
def _place_stock(state: State) -> bool:
    for number in range(state.status[0].piles):
        pile = state.piles[number]
        if not (pile.is_booked or pile.stacks or place(state, number, pile.until, pile.until)):
            return False
    return True


@portable(inline=True)
def _settle_all(state: State) -> None:
    """Each is a move of its own, so that a later one can drive out what it clashes with."""
    status = state.status[0]
    for number in range(status.passes):
        if state.passes[number].ship != NONE:
            list_parcel(state, state.passes[number])
    for number in range(status.passes):
        made = state.passes[number]
        if made.is_delivery and state.piles[made.pile].is_booked:
            status.move, status.changed = status.move + 1, 0
            if made.is_fixed or not beyond(ready_at(state, number), made.start):
                settle_train(state, number)
            else:
                enqueue(state, TRAIN, number, made.start, 0.0)
    for number in range(status.ships):
        ship, is_whole = state.ships[number], True
        for index in range(ship.passes, ship.passes_end):
            is_whole &= state.piles[state.passes[index].pile].is_booked
        if is_whole:
            status.move, status.changed = status.move + 1, 0
            settle_ship(state, number)
    position = 0
    while position < status.queued:  # a train queues the next, which has since been settled
        entry = state.queue[position]
        if (
            state.passes[entry.index].is_booked
            if entry.kind == TRAIN
            else state.ships[entry.index].is_booked
        ):
            status.queued -= 1
            state.queue[position] = state.queue[status.queued]
        else:
            position += 1
    status.move, status.changed = status.move + 1, 0


@portable
def _book_queued(state: State) -> bool:
    """And as many trains to dedicated stockpiles as then have room."""
    status, lifted = state.status[0], math.inf
    while status.lifted < lifted:
        lifted = status.lifted
        for number in range(status.piles if status.has_stock else 0):
            pile = state.piles[number]
            train = pile.deliveries_end
            while (
                is_dedicated(pile)
                and train > pile.deliveries
                and not state.passes[train - 1].is_booked
            ):
                train -= 1
            if train < pile.deliveries_end:
                state.queue[
                    enqueue(state, TRAIN, train, state.passes[train].release, 0.0)
                ].push = -1.0
        if not work_off(state, math.inf, _MOST_BOOKINGS + 4 * status.passes):
            return False
    return True


@portable(inline=True)
def _accept_all(state: State) -> bool:
    status = state.status[0]
    status.makespan = makespan(state)
    for index in range(status.passes):
        status.overdue += state.passes[index].overdue > 0
        state.passes[status.passes + index] = state.passes[index]
    for index in range(status.piles):
        state.piles[status.piles + index] = state.piles[index]
    for index in range(status.ships):
        ship = state.ships[index]
        status.delay += ship.weight * (ship.sails - ship.due) + ship.changes
        status.overdue += ship.overdue > 0
        state.ships[status.ships + index] = ship
    keep_if_best(state)
    return True
