"""The annealing loop."""

import math

from bucketwheel.toolkit import allocation_free, portable, uniform

from .bookings import accept, undo
from .costs import cost_at, cost_of_ship, cost_of_train
from .lifting import excess, lift_ship, take_off_train
from .moves import propose
from .quay import on_the_tide
from .rails import makespan
from .references import by_reference
from .tables import SHIP, TRAIN, State
from .trains import deliver
from .vessels import load

IMPROVEMENT = 1e-7
"""Minutes. Anything less is rounding."""
_MOST_BOOKINGS = 400
_MOST_SEVERE = 1e4


@allocation_free
def anneal(state: State, moves: int) -> None:
    _anneal(by_reference(state), moves)


@portable
def _anneal(state: State, moves: int) -> None:
    status = state.status[0]
    for _ in range(moves):
        luck, kind, before = uniform(state.dice), 0, status.bookings
        while state.odds[kind].share < luck:
            kind += 1
        begin(state, 2)
        propose(state, kind)
        # Drawing the allowance first lets most of the bad moves stop early.
        allowance = -status.temperature * math.log(1 - uniform(state.dice))
        if _conclude(state, allowance if allowance else -IMPROVEMENT):
            state.odds[kind].gain += max(0.0, -status.extra)
        state.odds[kind].effort += 1 + status.bookings - before


@portable(inline=True)
def begin(state: State, patience: int) -> None:
    status = state.status[0]
    status.move = status.move % (1 << 30) + 1
    status.queued, status.changed, status.extra, status.patience = 0, 0, 0.0, patience


@portable
def _conclude(state: State, allowance: float) -> bool:
    """Make the trial the accepted plan if it costs less than the allowance more, or undo it."""
    status = state.status[0]
    if work_off(state, allowance, _MOST_BOOKINGS) and not status.lifted:
        latest = makespan(state)
        status.extra += latest - status.makespan
        if status.extra < allowance:
            status.makespan = latest
            accept(state)
            keep_if_best(state)
            return True
    undo(state)
    status.lifted = 0
    return False


@portable
def work_off(state: State, allowance: float, most: int) -> bool:
    """Book what is queued, in turn. False once that is plainly too costly, or cannot be done."""
    status, queue = state.status[0], state.queue
    for _ in range(most):
        if not status.queued:
            return True
        first, hope = 0, status.work * status.by_makespan
        for position in range(status.queued):
            hope += queue[position].hope
            first = position if queue[position].turn < queue[first].turn else first
        if status.extra - hope > allowance:
            return False
        kind, index, floor = queue[first].kind, queue[first].index, queue[first].floor
        status.push, status.yields_from = queue[first].push, queue[first].yields_from
        if kind == SHIP:
            lift_ship(state, index)
        status.queued -= 1
        queue[first] = queue[status.queued]
        if kind == SHIP and not load(state, index, floor):
            return False
        if kind == TRAIN and state.piles[state.passes[index].pile].is_booked:
            take_off_train(state, index)
            if not deliver(state, index) and not status.is_constructing:
                return False
    return not status.queued


@portable(inline=True)
def keep_if_best(state: State) -> None:
    status = state.status[0]
    objective = status.makespan + status.delay
    if not status.overdue and objective < status.objective - IMPROVEMENT:
        status.objective = objective
        for index in range(status.passes):
            state.passes[2 * status.passes + index] = state.passes[index]
        for index in range(status.piles):
            state.piles[2 * status.piles + index] = state.piles[index]
        for index in range(status.ships):
            state.ships[2 * status.ships + index] = state.ships[index]


@allocation_free
def reprice(state: State, rise: float, fall: float) -> float:
    """Change the fines of what is overdue, and of what is not. Returns the accepted plan's cost."""
    status, total = state.status[0], state.status[0].makespan
    for index in range(status.ships):
        ship = state.ships[index]
        ship.severity = min(
            _MOST_SEVERE, max(1.0, ship.severity * (rise if ship.overdue else fall))
        )
        ship.cost, soonest = cost_of_ship(status, ship), ship.release + ship.work
        ship.least_cost = cost_at(status, ship, soonest, on_the_tide(state.periods, ship, soonest))
        state.ships[status.ships + index] = ship
        total += ship.cost
    for index in range(status.passes):
        made = state.passes[index]
        if made.is_delivery:
            made.severity = min(
                _MOST_SEVERE, max(1.0, made.severity * (rise if made.overdue else fall))
            )
            made.cost = cost_of_train(status, made)
            state.passes[status.passes + index] = made
            total += made.cost
    _share_attention(state)
    for index in range(len(state.pads)):
        state.pads[index].longest = 0.0
    for index in range(status.piles):
        pile = state.piles[index]
        pad = state.pads[pile.pad]
        pad.longest = max(pad.longest, pile.until - max(0.0, pile.since))
    return float(total)


@portable(inline=True)
def _share_attention(state: State) -> None:
    """By what a vessel and its neighbours have to gain. Those before it count for more."""
    status, ships, total = state.status[0], state.ships, 1e-9
    for index in range(status.ships):
        near = 0.0
        for other in range(max(0, index - 2), min(status.ships, index + 7)):
            near += min(excess(ships[other]), 3 * status.work)
        ships[index].attention, total = near, total + near
    for index in range(status.ships):
        share = ships[index].attention * status.ships / total
        ships[index].attention = ships[status.ships + index].attention = (
            1 + state.style[0].attention * share
        ) / (1 + state.style[0].attention)
