"""Books a delivery as early as it can be."""

import math

from bucketwheel.toolkit import NONE, beyond, portable

from .bookings import book_train, save
from .clashes import clear_level, clear_parcels, clear_pool, clear_rail
from .costs import cost_of_train
from .lifting import enqueue, lift_ship, lift_train
from .stock import is_dedicated, room_from
from .tables import KEEPS, PILE, RETHINKS, TRAIN, Record, State
from .timelines import HAIR
from .waking import wake_rail, wake_ship, wake_train, wake_vacated
from .ways import choose_way


@portable
def deliver(state: State, number: int) -> bool:
    """With the lifted deliveries that come before it. False if one cannot be made."""
    pile, first = state.piles[state.passes[number].pile], number
    while first > pile.deliveries and not state.passes[first - 1].is_booked:
        first -= 1
    for train in range(first, number + 1):
        made = state.passes[train]
        if not made.is_booked:
            save(state, TRAIN, train, made)
            if (
                not state.pads[pile.pad].is_fed
                or choose_way(state, train, ready_at(state, train)) == math.inf
            ):
                made.start = math.inf
                return False
            settle_train(state, train)
    return True


@portable(inline=True)
def ready_at(state: State, number: int) -> float:
    made = state.passes[number]
    pile = state.piles[made.pile]
    return float(
        max(made.release, state.passes[number - 1].end if number > pile.deliveries else pile.since)
    )


@portable
def settle_train(state: State, number: int) -> None:
    """Book it as it is set."""
    status, made = state.status[0], state.passes[number]
    pile, old = state.piles[made.pile], state.passes[status.passes + number]
    book_train(state, number)
    status.lifted, status.bookings, made.way = status.lifted - 1, status.bookings + 1, KEEPS
    made.overdue = beyond(made.end, made.deadline) + beyond(ready_at(state, number), made.start)
    if made.is_fixed and is_dedicated(pile):
        made.overdue += min(
            status.work, beyond(room_from(state, number, made.start, 0.0), made.start)
        )
    if number == pile.deliveries and pile.stacks and made.start > pile.since:
        save(state, PILE, made.pile, pile)
        pile.since = made.start
    overdue = clear_rail(state, number)
    if not made.is_fixed:
        overdue += clear_pool(state, made.nodes) + clear_pool(state, made.nodes + 2)
    if is_dedicated(pile) and (status.is_constructing or made.is_fixed):
        overdue += clear_level(state, made.pile)
    elif is_dedicated(pile):
        overdue += clear_parcels(state, number)
    made.overdue += overdue
    cost = cost_of_train(status, made)
    status.extra, made.cost = status.extra + cost - made.cost, cost
    _pass_on(state, number, pile, old.end - made.end if old.is_booked else 0.0)
    if old.is_booked and (old.start != made.start or old.machine != made.machine):
        wake_rail(state, old, made, False)
        wake_vacated(state, status.inbound, (old.start, old.end), (made.start, made.end), 0.0)
        wake_vacated(
            state, state.pads[pile.pad].feed, (old.start, old.end), (made.start, made.end), 0.0
        )


@portable(inline=True)
def _pass_on(state: State, number: int, pile: Record, gain: float) -> None:
    """To the next delivery, and to what waits for this one."""
    status, made = state.status[0], state.passes[number]
    if number + 1 < pile.deliveries_end:
        following = state.passes[number + 1]
        if following.is_booked and beyond(made.end, following.start):
            lift_train(state, number + 1)
        elif not following.is_booked and is_dedicated(pile):
            enqueue(
                state,
                TRAIN,
                number + 1,
                min(following.start, max(made.end, following.release)),
                0.0,
            )
        elif gain > HAIR and following.wanted > max(made.end, following.release) + HAIR:
            wake_train(state, number + 1, gain)
    elif not is_dedicated(pile):
        ship = state.ships[pile.ship]
        needed = state.passes[pile.whole].start if ship.as_ready else ship.start
        if ship.is_booked and beyond(made.end, needed):
            lift_ship(state, pile.ship)
        elif gain > HAIR and pile.is_late:
            wake_ship(state, pile.ship, gain)
    node = state.nodes[pile.nodes].next if is_dedicated(pile) and gain > HAIR else NONE
    while node != NONE and state.nodes[node].time <= made.end + gain + status.crossing + HAIR:
        if state.nodes[node].time >= made.end:
            wake_ship(state, state.passes[state.nodes[node].owner].ship, gain)
        node = state.nodes[node].next


@portable(inline=True)
def deliver_all(state: State, pile: Record, has_moved: bool) -> bool:
    """What an ordinary stockpile lacks."""
    for train in range(pile.deliveries, pile.deliveries_end):
        if not state.passes[train].is_booked:
            state.passes[train].way = RETHINKS if has_moved else state.passes[train].way
            if not deliver(state, train):
                return False
    return True
