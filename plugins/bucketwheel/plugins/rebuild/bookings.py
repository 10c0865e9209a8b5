"""Enters vessels, stockpiles and trains on the timelines, takes them off, and undoes a move."""

from bucketwheel.toolkit import NONE, Table, portable

from .stock import is_dedicated
from .tables import PILE, SHIP, TRAIN, Record, State
from .timelines import link, release, take, unlink

BERTH, SHIPLOADER, CHANNEL = 0, 2, 4
"""A vessel's uses, from its first node."""
BEFORE_ALL = -1.0
"""The start of a use that is under way."""


@portable(inline=True)
def save(state: State, kind: int, index: int, record: Record) -> None:
    """Call this before a change. A vessel's passes are saved with it."""
    status = state.status[0]
    if record.saved != status.move:
        record.saved, state.changes[status.changed] = status.move, 3 * index + kind
        status.changed += 1


@portable(inline=True)
def _book_use(state: State, pool: int, use: int, start: float, end: float, amount: float) -> None:
    take(state.nodes, pool, use, start, end, amount)
    state.nodes[use].move = state.status[0].move


@portable(inline=True)
def _book_pass(state: State, number: int) -> None:
    made, nodes, move = state.passes[number], state.nodes, state.status[0].move
    made.is_booked = True
    if not made.is_fixed:  # that is a stop, and never leaves
        link(nodes, state.machines[made.machine].line, number, made.start)
        nodes[number].move = move


@portable(inline=True)
def list_parcel(state: State, made: Record) -> None:
    """On its stockpile's timeline, if that is dedicated."""
    nodes, pile = state.nodes, state.piles[made.pile]
    if is_dedicated(pile):
        unlink(nodes, made.nodes)
        link(nodes, pile.nodes, made.nodes, made.start)
        nodes[made.nodes].exact, nodes[made.nodes].move = made.end, state.status[0].move


@portable
def book_ship(state: State, number: int) -> None:
    status, ship = state.status[0], state.ships[number]
    for index in range(ship.passes, ship.passes_end):
        _book_pass(state, index)
        list_parcel(state, state.passes[index])
    ship.is_booked = True
    if ship.is_vessel:
        arrives, leaves = BEFORE_ALL if ship.berthed else ship.start, ship.sails + status.turnaround
        _book_use(state, state.berths[ship.berth].line, ship.nodes + BERTH, arrives, leaves, 1.0)
        begins = BEFORE_ALL if ship.holds_shiploader else ship.start
        _book_use(state, status.shiploaders, ship.nodes + SHIPLOADER, begins, ship.end, 1.0)
        clear = ship.sails + status.sailing_gap
        _book_use(state, status.channel, ship.nodes + CHANNEL, ship.sails, clear, 1.0)


@portable
def unbook_ship(state: State, number: int) -> None:
    ship = state.ships[number]
    for index in range(ship.passes, ship.passes_end):
        state.passes[index].is_booked = False
        if not state.passes[index].is_fixed:
            unlink(state.nodes, index)
    for use in (BERTH, SHIPLOADER, CHANNEL):
        if state.nodes[ship.nodes + use].line != NONE:
            release(state.nodes, ship.nodes + use)
    ship.is_booked = False


@portable(inline=True)
def hold_ground(state: State, pile: Record) -> None:
    pad, nodes = state.pads[pile.pad], state.nodes
    if state.status[0].checks_ground:
        unlink(nodes, pile.nodes)
        link(nodes, pad.line, pile.nodes, pile.until)
        pad.longest = max(pad.longest, pile.until - max(0.0, pile.since))


@portable(inline=True)
def _feed(state: State, use: int, pad: int, start: float, end: float, rate: float) -> None:
    if rate:
        _book_use(state, state.status[0].inbound, use, start, end, rate)
        _book_use(state, state.pads[pad].feed, use + 2, start, end, rate)


@portable(inline=True)
def _unfeed(nodes: Table, use: int) -> None:
    release(nodes, use)
    release(nodes, use + 2)


@portable
def book_pile(state: State, pile: Record) -> None:
    pile.is_booked, state.nodes[pile.nodes].move = True, state.status[0].move
    hold_ground(state, pile)
    built = pile.since + pile.stack_time
    _feed(state, pile.nodes + 1, pile.pad, max(0.0, pile.since), built, pile.draw)


@portable(inline=True)
def unbook_pile(state: State, pile: Record) -> None:
    pile.is_booked = False
    unlink(state.nodes, pile.nodes)
    _unfeed(state.nodes, pile.nodes + 1)


@portable
def book_train(state: State, number: int) -> None:
    made = state.passes[number]
    _book_pass(state, number)
    if not made.is_fixed:
        rate = state.machines[made.machine].stack_rate
        _feed(state, made.nodes, state.piles[made.pile].pad, made.start, made.end, rate)


@portable(inline=True)
def unbook_train(state: State, number: int) -> None:
    made = state.passes[number]
    made.is_booked = False
    if not made.is_fixed:
        unlink(state.nodes, number)
        _unfeed(state.nodes, made.nodes)


@portable
def undo(state: State) -> None:
    """Back to the accepted plan. Timelines may hold clashes, so the order does not matter."""
    status, passes = state.status[0], state.passes
    for change in range(status.changed):
        index, kind = divmod(state.changes[change], 3)
        if kind == SHIP:
            unbook_ship(state, index)
            ship = state.ships[index] = state.ships[status.ships + index]
            for number in range(ship.passes, ship.passes_end):
                passes[number] = passes[status.passes + number]
            book_ship(state, index)
        elif kind == PILE:
            pile, kept = state.piles[index], state.piles[status.piles + index]
            is_fed_alike = pile.is_booked and pile.pad == kept.pad and pile.since == kept.since
            state.piles[index] = kept
            if is_fed_alike:
                hold_ground(state, pile)
            else:
                unbook_pile(state, pile)
                book_pile(state, pile)
        else:
            unbook_train(state, index)
            passes[index] = passes[status.passes + index]
            book_train(state, index)


@portable
def accept(state: State) -> None:
    status, passes = state.status[0], state.passes
    for change in range(status.changed):
        index, kind = divmod(state.changes[change], 3)
        if kind == SHIP:
            ship, kept = state.ships[index], state.ships[status.ships + index]
            status.delay += ship.weight * (ship.sails - kept.sails) + ship.changes - kept.changes
            status.overdue += (ship.overdue > 0) - (kept.overdue > 0)
            state.ships[status.ships + index] = ship
            for number in range(ship.passes, ship.passes_end):
                passes[status.passes + number] = passes[number]
        elif kind == TRAIN:
            status.overdue += (passes[index].overdue > 0) - (
                passes[status.passes + index].overdue > 0
            )
            passes[status.passes + index] = passes[index]
        else:
            state.piles[status.piles + index] = state.piles[index]
