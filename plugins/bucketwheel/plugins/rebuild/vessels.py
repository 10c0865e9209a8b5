"""Books a vessel as early as it can be, with whatever of its cargo is lifted."""

import math

from bucketwheel.toolkit import NONE, beyond, chance, portable, uniform

from .bookings import BERTH, CHANNEL, SHIPLOADER, book_ship, hold_ground, save
from .clashes import clear_ground, clear_level, clear_pool, clear_rail
from .costs import cost_of_change, cost_of_ship
from .feeds import on_grid_by
from .lifting import enqueue, lift_ship, take_off_pile, take_off_train
from .placing import place
from .quay import after_outage, choose_berth, first_sailing, past_the_table
from .stock import is_dedicated, last_needed
from .tables import IF_LATE, KEEPS, PILE, SHIP, STAYS, TRAIN, Record, State
from .timelines import HAIR, just_after
from .trains import deliver, deliver_all
from .waking import wake_ground, wake_line, wake_rail, wake_ship, wake_train, wake_vacated
from .ways import choose_way

_MOST_TRIES, _MOST_PUSHES, _MOST_HURRIED = 6, 5, 4


@portable
def load(state: State, number: int, floor: float) -> bool:
    """False if it cannot be booked at all."""
    ship = state.ships[number]
    save(state, SHIP, number, ship)
    start = choose_berth(state, ship, max(floor, ship.release), ship.work)
    status, aim = state.status[0], start
    latest = state.passes[ship.passes_end - 1].deadline - ship.work
    if status.care < 1 and start < latest < math.inf and chance(state.dice, state.style[0].dallies):
        aim = latest - (latest - start) * uniform(state.dice) ** 6
    built = _build_cargo(state, ship, aim)
    start = built if aim == start or built == math.inf else _cargo_ready(state, ship, start)
    for _ in range(_MOST_TRIES):
        if start == math.inf or not _time_cargo(state, ship, start):
            return False
        start = choose_berth(state, ship, ship.start, ship.end - ship.start)
        if start <= ship.start or state.passes[ship.passes].is_fixed:
            break
    ship.sails = first_sailing(state, ship, ship.end)
    settle_ship(state, number)
    return True


@portable(inline=True)
def _built_at(state: State, pile: Record) -> float:
    if is_dedicated(pile):
        return 0.0
    if pile.deliveries < pile.deliveries_end:
        return float(state.passes[pile.deliveries_end - 1].end)
    return float(pile.since + pile.stack_time)


@portable(inline=True)
def _cargo_ready(state: State, ship: Record, start: float) -> float:
    for number in range(ship.passes, ship.passes + 1 if ship.as_ready else ship.passes_end):
        start = max(start, _built_at(state, state.piles[state.passes[number].pile]))
    return start


@portable(inline=True)
def _build_cargo(state: State, ship: Record, start: float) -> float:
    """Returns when the first pass can start. A stockpile that would hold it up is built anew."""
    status, unhindered, lead, is_open = state.status[0], start, 0.0, False
    for number in range(ship.passes, ship.passes_end):
        made = state.passes[number]
        pile, wanted = state.piles[made.pile], max(start + lead * ship.as_ready, made.release)
        if is_dedicated(pile):
            _stock_up(state, made, wanted + lead)
        elif pile.is_booked and pile.stacks and _built_at(state, pile) > wanted + HAIR:
            is_delivered = pile.deliveries < pile.deliveries_end
            if status.hurries or not is_delivered:
                take_off_pile(state, made.pile, IF_LATE if status.repairs else STAYS)
        is_open, lead = is_open or not pile.is_booked, lead + made.duration
    begins = start
    for number in range(ship.passes, ship.passes_end):
        made = state.passes[number]
        pile, begins = state.piles[made.pile], max(begins, made.release)
        if not is_dedicated(pile):
            pad, low = pile.pad, pile.low
            if not pile.is_booked and not place(
                state, made.pile, begins if ship.as_ready else start, begins
            ):
                return math.inf
            if not deliver_all(state, pile, pile.pad != pad or pile.low != low):
                return math.inf
            save(state, PILE, made.pile, pile)
            built = _built_at(state, pile)
            pile.is_late = built > (begins if ship.as_ready else unhindered) + HAIR
            if built > start and not (ship.as_ready and number > ship.passes):
                later = choose_berth(state, ship, built, ship.work)
                start, begins = later, begins + later - start
            begins = max(begins, built)
        if is_open and number + 1 < ship.passes_end:  # the next place is chosen with an eye on it
            choose_way(state, number, begins)
            begins = made.end
        else:
            begins += made.duration
        if begins == math.inf:
            return math.inf
    return start


@portable(inline=True)
def _stock_up(state: State, made: Record, wanted: float) -> None:
    """Book the lifted deliveries to a dedicated stockpile, and hurry those that come too late."""
    status, passes, nodes, pile = state.status[0], state.passes, state.nodes, state.piles[made.pile]
    drawn, node = made.tonnes, nodes[pile.nodes].next
    while nodes[node].time < wanted:
        drawn += passes[nodes[node].owner].tonnes * passes[nodes[node].owner].is_booked
        node = nodes[node].next
    needed = min(last_needed(passes, pile, drawn), pile.deliveries_end - 1)
    if needed < pile.deliveries:
        return
    if status.hurries and passes[needed].end > wanted + HAIR:
        for train in range(max(pile.deliveries, needed - _MOST_HURRIED), needed + 1):
            take_off_train(state, train)
    if not passes[needed].is_booked and not deliver(state, needed):
        enqueue(state, TRAIN, needed, wanted, 0.0)


@portable(inline=True)
def _time_cargo(state: State, ship: Record, start: float) -> bool:
    """A pause that is too long is closed by putting off the pass before it."""
    passes, number, pushes = state.passes, int(ship.passes), 0
    for index in range(ship.passes, ship.passes_end):
        passes[index].floor = 0.0
    while number < ship.passes_end:
        made, previous = passes[number], passes[max(ship.passes, number - 1)]
        ready = max(start if number == ship.passes else previous.end, made.floor)
        if choose_way(state, number, max(ready, _ready(state, ship, number))) == math.inf:
            return False
        pause = beyond(made.start, previous.end + ship.max_pause) if number > ship.passes else 0.0
        if pause and pushes < _MOST_PUSHES and not previous.is_fixed:
            previous.floor, pushes, number = previous.start + pause, pushes + 1, number - 1
        else:
            number += 1
    ship.start, ship.end = passes[ship.passes].start, passes[ship.passes_end - 1].end
    return True


@portable(inline=True)
def _ready(state: State, ship: Record, number: int) -> float:
    """By its own stockpile, and by a fixed order."""
    made = state.passes[number]
    ready, before, between = (
        max(made.release, _built_at(state, state.piles[made.pile])),
        made.before,
        0.0,
    )
    while before != NONE:
        other = state.passes[before]
        if other.is_booked or ship.passes <= before < number:
            return float(max(ready, other.end + between))
        before, between = other.before, between + other.duration
    return float(ready)


@portable
def settle_ship(state: State, number: int) -> None:
    """Book it as it is set."""
    status, ship = state.status[0], state.ships[number]
    book_ship(state, number)
    status.lifted, status.bookings = status.lifted - 1, status.bookings + 1
    ship.changes = 0.0
    for index in range(ship.passes, ship.passes_end):
        made = state.passes[index]
        pile, made.way = state.piles[made.pile], KEEPS
        if not is_dedicated(pile):
            _hold_until(state, made, made.start if ship.as_ready else ship.start)
            ship.changes += cost_of_change(status, pile, pile.since)
    ship.overdue = _own_overdue(state, ship)
    ship.overdue += _clear(state, ship)
    cost = cost_of_ship(status, ship)
    status.extra, ship.cost = status.extra + cost - ship.cost, cost
    if state.ships[status.ships + number].is_booked:
        wake_behind(state, number)


@portable(inline=True)
def _hold_until(state: State, made: Record, needed: float) -> None:
    pile = state.piles[made.pile]
    save(state, PILE, made.pile, pile)
    is_timed = pile.stacks and pile.deliveries == pile.deliveries_end
    pile.latest = on_grid_by(state.status[0], needed - pile.stack_time) if is_timed else pile.since
    if pile.until != made.end:
        pile.until = made.end
        hold_ground(state, pile)


@portable(inline=True)
def _own_overdue(state: State, ship: Record) -> float:
    """Only a pass that is fixed can start too soon."""
    overdue = past_the_table(state.periods, ship)
    for number in range(ship.passes, ship.passes_end):
        made = state.passes[number]
        overdue += beyond(made.start, made.latest_start) + beyond(made.end, made.deadline)
        overdue += beyond(_ready(state, ship, number), made.start)
        if not ship.as_ready:
            overdue += beyond(_built_at(state, state.piles[made.pile]), ship.start)
        if number > ship.passes:
            end = state.passes[number - 1].end
            overdue += beyond(made.start, end + ship.max_pause) + beyond(end, made.start)
    if ship.is_vessel:
        arrives = 0.0 if ship.berthed else ship.start
        if after_outage(state, state.berths[ship.berth], arrives, ship.sails) > arrives:
            overdue += ship.sails - arrives
    return overdue


@portable(inline=True)
def _clear(state: State, ship: Record) -> float:
    overdue = 0.0
    for use in (BERTH, SHIPLOADER, CHANNEL):
        if state.nodes[ship.nodes + use].line != NONE:
            overdue += clear_pool(state, ship.nodes + use)
    for number in range(ship.passes, ship.passes_end):
        made = state.passes[number]
        pile = state.piles[made.pile]
        overdue += clear_rail(state, number)
        if is_dedicated(pile):
            overdue += clear_level(state, made.pile)
        elif state.status[0].checks_ground and pile.is_booked:
            overdue += clear_ground(state, made.pile)
            if pile.draw and pile.is_booked:
                overdue += clear_pool(state, pile.nodes + 1) + clear_pool(state, pile.nodes + 3)
        following = state.passes[max(0, made.after)]
        if made.after != NONE and following.is_booked and beyond(made.end, following.start):
            if following.is_fixed or following.ship == made.ship:
                overdue += made.end - following.start
            else:
                lift_ship(state, following.ship)
    return overdue


@portable
def wake_behind(state: State, number: int) -> None:
    """Whatever waited for the accepted booking of a vessel that has since moved, or is lifted."""
    status, ship, old = (
        state.status[0],
        state.ships[number],
        state.ships[state.status[0].ships + number],
    )
    for index in range(ship.passes, ship.passes_end):
        made, was = state.passes[index], state.passes[status.passes + index]
        pile = state.piles[made.pile]
        if (
            not ship.is_booked
            or made.start != was.start
            or made.origin != was.origin
            or made.machine != was.machine
        ):
            wake_rail(state, was, made, not ship.is_booked)
            if made.after != NONE and made.end < was.end:
                wake_ship(state, state.passes[made.after].ship, was.end - made.end)
        if is_dedicated(pile):
            _wake_stock(state, pile, was, made.end if ship.is_booked else math.inf)
        elif status.checks_ground:
            wake_ground(state, state.piles[status.piles + made.pile], pile)
    if not ship.is_vessel:
        return
    stay, gone = (old.start, old.sails + status.turnaround), (math.inf, math.inf)
    is_there = ship.is_booked and ship.berth == old.berth
    now = (ship.start, ship.sails + status.turnaround) if is_there else gone
    wake_vacated(state, state.berths[old.berth].line, stay, now, status.crossing)
    now = (ship.start, ship.end) if ship.is_booked else gone
    wake_vacated(state, status.shiploaders, (old.start, old.end), now, status.crossing)
    if not ship.is_booked or ship.sails != old.sails:
        wake_line(state, status.channel, old.sails, old.sails + status.sailing_gap, 0.0)


@portable(inline=True)
def _wake_stock(state: State, pile: Record, was: Record, end: float) -> None:
    """The train and the parcel that came next on a dedicated stockpile."""
    status, nodes = state.status[0], state.nodes
    if end == was.end:
        return
    low, high = int(pile.deliveries), int(pile.deliveries_end)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if state.passes[middle].start < was.start else (low, middle)
    if low < pile.deliveries_end and state.passes[low].start <= was.end + status.crossing:
        wake_train(state, low, 0.0)
    node = nodes[pile.nodes].next
    while nodes[node].time < just_after(was.start):
        node = nodes[node].next
    if nodes[node].time < math.inf and state.passes[nodes[node].owner].ship != was.ship:
        wake_ship(
            state, state.passes[nodes[node].owner].ship, min(abs(end - was.end), was.duration)
        )
