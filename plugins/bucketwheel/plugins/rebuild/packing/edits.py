"""Lifts boxes and puts them back, adding up what that costs; and keeps or undoes a move."""

from bucketwheel.toolkit import NONE, portable

from ..costs import cost_at
from ..quay import past_the_table
from ..rails import duration_on
from ..tables import Record
from .fines import add_load, ground_fine, move_load, rail_fine, suspect
from .nearby import file, toggle
from .tables import FEEDS, GROUND, RAIL, Packing
from .uses import channel_use, feed_uses, first_sailing, point_from, quay_uses


@portable
def lift(state: Packing, number: int, touches: int) -> None:
    terms, box = state.terms[0], state.boxes[number]
    change, state.old_boxes[terms.changed] = state.changes[terms.changed], box
    change.number, change.touches, change.is_put = number, touches, False
    terms.changed += 1
    toggle(state, number, box)
    if box.is_suspect:
        terms.extra -= ground_fine(state, number, False) if touches & GROUND else 0.0
        terms.extra -= rail_fine(state, number, False) if touches & RAIL else 0.0
    # What it may save in its feeds is counted until it is put back, so as not to give up too soon.
    terms.extra -= box.relief if touches & FEEDS else 0.0


@portable(inline=True)
def is_affordable(state: Packing) -> bool:
    return bool(state.terms[0].extra <= state.terms[0].allowance)


@portable(inline=True)
def set_times(state: Packing, box: Record, start: float) -> None:
    if not box.is_fixed:
        box.start, box.end = start, start + duration_on(state.machines[box.machine], box)
    box.until = state.points[point_from(state, box.end)]


@portable(inline=True)
def set_ends(box: Record) -> None:
    high = box.low + box.length
    box.origin, box.target = (box.low, high) if box.rightward else (high, box.low)


@portable
def put_on_ground(state: Packing, index: int) -> bool:
    """The first half of putting back that change's box. False once the move is too costly."""
    terms, change = state.terms[0], state.changes[index]
    box = state.boxes[change.number]
    fine = ground_fine(state, change.number, False) if change.touches & GROUND else 0.0
    change.clashes = fine > 0
    terms.extra += fine
    if is_affordable(state) and change.touches & FEEDS:
        terms.extra += box.relief
        if box.draw:
            old, new = feed_uses(state, state.old_boxes[index]), feed_uses(state, box)
            move_load(state, old[0], new[0], box.draw)
            move_load(state, old[1], new[1], box.draw)
    return is_affordable(state)


@portable(inline=True)
def put_on_rail(state: Packing, index: int, fine: float) -> bool:
    change = state.changes[index]
    change.is_put, change.clashes = True, change.clashes or fine > 0
    state.terms[0].extra += fine
    return is_affordable(state)


@portable
def put_all(state: Packing) -> bool:
    """Each box as it is set."""
    for index in range(state.terms[0].changed):
        change = state.changes[index]
        set_ends(state.boxes[change.number])
        if not put_on_ground(state, index):
            return False
        fine = rail_fine(state, change.number, False) if change.touches & RAIL else 0.0
        if not put_on_rail(state, index, fine):
            return False
    return True


@portable(inline=True)
def take_channel(state: Packing, ship: Record, amount: float) -> None:
    if state.terms[0].channel != NONE and ship.is_vessel:
        pool, first, end = channel_use(state, ship.sails)
        add_load(state, pool, first, end, amount)


@portable(inline=True)
def cost_of(state: Packing, ship: Record) -> float:
    """A wait for the channel can outlast the table of its tide."""
    status, overdue = state.status[0], past_the_table(state.periods, ship)
    fine = status.fine * (status.work + overdue) if overdue else 0.0
    return float(cost_at(status, ship, ship.end, ship.sails) + fine)


@portable
def settle_ship(state: Packing, number: int, berth: int) -> None:
    """At that berth, for the time of its passes."""
    terms, ship = state.terms[0], state.ships[number]
    state.shifted[terms.shifted], state.old_ships[terms.shifted] = number, ship
    terms.shifted += 1
    old = quay_uses(state, ship)
    ship.start, ship.end = state.boxes[ship.passes].start, state.boxes[ship.passes_end - 1].end
    take_channel(state, ship, -1.0)
    ship.berth, ship.sails = berth, first_sailing(state, ship)
    take_channel(state, ship, 1.0)
    cost, new = cost_of(state, ship), quay_uses(state, ship)
    terms.extra, ship.cost = terms.extra + cost - ship.cost, cost
    move_load(state, old[0], new[0], 1.0)
    if terms.shiploaders != NONE:
        move_load(state, old[1], new[1], 1.0)


@portable(inline=True)
def accept(state: Packing) -> None:
    terms = state.terms[0]
    changed, terms.changed, terms.shifted, terms.used = terms.changed, 0, 0, 0
    for index in range(changed):
        file(state, state.changes[index].number)
    for index in range(changed):
        change = state.changes[index]
        if change.clashes:
            suspect(state, change.number)
            ground_fine(state, change.number, True)
            rail_fine(state, change.number, True)


@portable(inline=True)
def undo(state: Packing) -> None:
    terms = state.terms[0]
    for index in range(terms.changed):
        number = state.changes[index].number
        state.boxes[number] = state.old_boxes[index]
        toggle(state, number, state.boxes[number])
    for index in range(terms.shifted - 1, -1, -1):
        state.ships[state.shifted[index]] = state.old_ships[index]
    for index in range(terms.used):
        use = state.uses[index]
        first = state.pools[use.pool].first
        for slot in range(first + use.first, first + use.end):
            state.slots[slot].load -= use.amount
    terms.changed, terms.shifted, terms.used = 0, 0, 0
