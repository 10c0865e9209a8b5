"""Gives a lifted stockpile a place, and a time from which it is built."""

import math

from bucketwheel.toolkit import NONE, below, beyond, portable, uniform

from .bookings import book_pile, save
from .clashes import clear_pool
from .costs import cost_of_change
from .feeds import fed_from, on_grid, on_grid_by
from .sliding import find_room, slide_apart, survey
from .spots import NEVER, Tenure, find_spots
from .tables import IF_LATE, MOVES, PILE, RETHINKS, Record, State
from .timelines import HAIR
from .waking import wake_vacated
from .ways import choose_way

_LEAD_OF_TRAINS = 4.0
"""They wait for machines and for each other, so they take far longer than their passes do."""
_MOST_WEIGHED = 4
"""Spots for which the feeds and the rail are looked at too."""


@portable
def place(state: State, number: int, ready: float, begins: float) -> bool:
    """Aim to have it ready by then, for a pass at `begins`. False if it has nowhere to go."""
    status, pile = state.status[0], state.piles[number]
    is_delivered, duration = (
        pile.deliveries < pile.deliveries_end,
        state.passes[pile.whole].duration,
    )
    save(state, PILE, number, pile)
    since = latest = aim = max(0.0, pile.held_from)
    if pile.stacks:
        lead = status.lead * pile.stack_time * uniform(state.dice)
        lead *= _LEAD_OF_TRAINS if is_delivered else 1.0
        latest = min(pile.held_by, ready - pile.stack_time - (lead if is_delivered else 0.0))
        aim, since = (
            max(since, latest - lead),
            max(since, latest - max(lead, 1.5 * pile.stack_time)),
        )
        if not is_delivered:
            since = min(
                on_grid(status, since),
                pile.old_since if pile.old_since >= pile.held_from else math.inf,
            )
            latest, aim = on_grid_by(status, latest), max(since, on_grid_by(status, aim))
        begins += max(0.0, since - latest)
        ready, latest = max(ready, since + pile.stack_time), max(since, latest)
    ship, until = state.ships[pile.ship], max(begins, latest) + duration
    slack = state.passes[ship.passes_end - 1].deadline - until
    for later in range(pile.whole + 1, ship.passes_end):
        slack -= state.passes[later].duration
    tenure, lost = Tenure(since, latest, until, max(0.0, slack)), math.inf
    if pile.freedom != MOVES or pile.is_given:
        lost = _choose(state, number, tenure, aim, ready, begins, False)
    bearable = 0.1 * status.work if pile.freedom == IF_LATE else NEVER / 10
    if lost > bearable and not pile.is_given:
        lost = _choose(state, number, tenure, aim, ready, begins, True)
        if (
            status.slides
            and pile.stacks
            and not is_delivered
            and lost > status.snugness + status.noise
        ):
            lost = _squeeze(state, pile, tenure, lost)
    if lost >= NEVER / 10:
        return False
    pile.until, pile.latest = max(begins, pile.since + pile.stack_time) + duration, pile.since
    settle_pile(state, number)
    return True


@portable
def _choose(
    state: State, number: int, tenure: Tenure, aim: float, ready: float, begins: float, moves: bool
) -> float:
    """Set its place and its stacking, and return the minutes that they lose."""
    status, pile = state.status[0], state.piles[number]
    made, snugness = state.passes[pile.whole], status.snugness
    status.snugness *= moves
    count, status.snugness = find_spots(state, number, tenure, moves), snugness
    old_pad, old_low, way, machine, rightward = (
        pile.pad,
        pile.low,
        made.way,
        made.machine,
        made.rightward,
    )
    least, pad, low, start = math.inf, old_pad, old_low, math.inf
    for turn in range(count):
        spot = state.spots[_most_promising(state, count)]
        if spot.score >= least or (turn >= _MOST_WEIGHED and least < math.inf):
            break
        score, spot.score = spot.score - max(0.0, spot.free - tenure.latest), math.inf
        pile.pad, pile.low = spot.pad, spot.low
        stacked, price = _stacking(state, pile, spot.free, aim, tenure)
        late = max(0.0, stacked + pile.stack_time - ready) if pile.stacks else 0.0
        score += late + price
        if score < least and moves:
            made.way = way if pile.pad == old_pad and pile.low == old_low else RETHINKS
            made.machine, made.rightward = machine, rightward
            score += choose_way(state, pile.whole, begins + late)
        if score < least:
            least, pad, low, start = score, pile.pad, pile.low, stacked
    pile.pad, pile.low, pile.since, made.machine, made.rightward = (
        pad,
        low,
        start,
        machine,
        rightward,
    )
    made.way = way if pad == old_pad and low == old_low else RETHINKS
    return least


@portable
def _squeeze(state: State, pile: Record, tenure: Tenure, lost: float) -> float:
    """Give it a place that is made by sliding others, if that loses less than the one it has."""
    status, stay, first = (
        state.status[0],
        tenure.until - tenure.latest,
        below(state.dice, len(state.pads)),
    )
    push, status.push = status.push, -1.0
    for turn in range(len(state.pads)):
        pad = (first + turn) % len(state.pads)
        if pile.given_pad not in (NONE, pad) or not state.pads[pad].is_fed:
            continue
        start = fed_from(state, pad, tenure.latest, pile.stack_time, pile.draw, True)
        if start > tenure.latest:
            start = fed_from(state, pad, tenure.since, pile.stack_time, pile.draw, True)
        limit = tenure.latest + min(stay, lost - status.snugness)
        count = (
            survey(state, pad, min(start, tenure.latest) - 2 * stay, tenure.until + 2 * stay)
            if start < limit
            else NONE
        )
        while start < limit and count != NONE:
            until = max(start, tenure.latest) + stay
            split, low = find_room(state, count, pile.length, start, until)
            if split != NONE:
                made = state.passes[pile.whole]
                pile.pad, pile.low, pile.since, pile.until, made.way = (
                    pad,
                    low,
                    start,
                    until,
                    RETHINKS,
                )
                slide_apart(state, count, split, pile)
                status.push = push
                return float(max(0.0, start - tenure.latest))
            free = math.inf
            for index in range(count):
                if beyond(state.row[index].until, start):
                    free = min(free, state.row[index].until)
            start = fed_from(state, pad, on_grid(status, free), pile.stack_time, pile.draw, True)
    status.push = push
    return lost


@portable
def settle_pile(state: State, number: int) -> None:
    """Book it as it is set. Its ground is cleared once its vessel says for how long."""
    status, pile = state.status[0], state.piles[number]
    book_pile(state, pile)
    if not pile.draw:
        return
    clear_pool(state, pile.nodes + 1)
    clear_pool(state, pile.nodes + 3)
    old = state.piles[status.piles + number]
    if old.is_booked and old.stacks:
        was, now = (
            (old.since, old.since + old.stack_time),
            (pile.since, pile.since + pile.stack_time),
        )
        wake_vacated(state, status.inbound, was, now, status.stack_step)
        now = now if state.pads[old.pad].feed == state.pads[pile.pad].feed else (was[1], was[1])
        wake_vacated(state, state.pads[old.pad].feed, was, now, status.stack_step)


@portable(inline=True)
def _stacking(
    state: State, pile: Record, free: float, aim: float, tenure: Tenure
) -> tuple[float, float]:
    """When it would be stacked on its pad, and the price of whatever has to give way."""
    status, latest = state.status[0], tenure.latest
    if pile.deliveries < pile.deliveries_end:
        return max(free, aim) if pile.stacks else pile.held_from, 0.0
    push, status.push = status.push, -1.0
    if not pile.stacks:
        minutes = pile.held_from + pile.stack_time - latest
        is_fed = fed_from(state, pile.pad, latest, minutes, pile.draw, False) <= latest
        status.push = push
        return pile.held_from, 0.0 if is_fed else status.eviction
    free, old = on_grid(status, free), pile.old_since
    is_worth_keeping = free <= old <= max(free, latest) + status.change_cost
    if is_worth_keeping and not cost_of_change(status, pile, old):  # noqa: SIM102
        if fed_from(state, pile.pad, old, pile.stack_time, pile.draw, True) == old:
            status.push = push
            return old, 0.0
    start = fed_from(state, pile.pad, max(aim, free), pile.stack_time, pile.draw, True)
    if beyond(start, latest) and aim > free:
        start = fed_from(state, pile.pad, free, pile.stack_time, pile.draw, True)
    price, wanted = 0.0, max(free, latest)
    bearable = min(status.eviction, max(0.0, latest + tenure.slack - wanted))
    if start > wanted + bearable + HAIR and status.eviction < NEVER:
        yields_from, status.yields_from, status.push = status.yields_from, -math.inf, math.inf
        forced = fed_from(state, pile.pad, wanted, pile.stack_time, pile.draw, True)
        start, price = (forced, status.eviction) if forced + bearable < start else (start, 0.0)
        status.yields_from = yields_from
    status.push = push
    # A change of place is in the spot's score, and one change pays for both.
    return start, price + cost_of_change(status, pile, start) - cost_of_change(status, pile, old)


@portable(inline=True)
def _most_promising(state: State, count: int) -> int:
    best = 0
    for index in range(1, count):
        if state.spots[index].score < state.spots[best].score:
            best = index
    return best
