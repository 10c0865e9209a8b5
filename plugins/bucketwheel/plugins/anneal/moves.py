"""Draws a move and makes it on the trial plan. The odds were tuned on generated instances."""

from bucketwheel.toolkit import Dice, Yard, below, chance, fused, subroutine, uniform

from .edits import adjacent, put_beside, restore_loading_order
from .placing import relocate, slide, trade_places
from .plans import Plan, Record
from .sequencing import (
    contemporary,
    counterpart,
    end_of_vessel,
    join,
    move_run,
    move_vessel,
    neighbour,
    reverse,
    swap,
    vary,
)
from .state import State


@fused
def propose(yard: Yard, state: State) -> bool:
    """False if the move came to nothing. It may have changed the trial all the same."""
    plan, status, dice = state.trial, state.status[0], state.dice
    size = len(plan.order)
    status.first, status.last = size, -1
    status.shifted = chance(dice, 0.75 * min(1.0, 2 * len(state.loose) / size))
    if status.shifted:
        kind = uniform(dice)
        if kind < 0.35:
            made = trade_places(yard, plan, status, dice, state.loose)
        elif kind < 0.85:
            made = relocate(yard, plan, status, dice, state.loose, state.scratch)
        else:
            made = slide(yard, plan, status, dice, state.loose)
        if not made:
            return False
    number = plan.order[status.window_start + below(dice, status.window_size)]
    again = not status.shifted
    while again:
        if yard.fixed_order:
            vary(yard, plan, status, dice, number)
        elif chance(dice, status.by_time):
            _move_in_time(yard, plan, status, dice, number)
        else:
            _move_in_space(yard, plan, status, dice, number)
        # Two changes close together often pay where neither does alone.
        number, again = contemporary(plan, dice, number), chance(dice, 0.2)
    window_end = status.window_start + status.window_size
    if not status.window_start <= status.first <= status.last < window_end:
        return False
    if yard.vessels and not yard.fixed_order:
        restore_loading_order(yard, plan, status, state.scratch)
    status.reassigns = status.last - status.first < 24 and chance(dice, status.reassigning)
    if status.reassigns:
        status.last = min(window_end - 1, status.last + below(dice, 6))
    return True


@subroutine
def _move_in_space(yard: Yard, plan: Plan, status: Record, dice: Dice, number: int) -> None:
    """Moves between stockpiles that lie close together, which shorten and balance tours."""
    kind = uniform(dice)
    if kind < 0.1:
        vary(yard, plan, status, dice, number)
    elif kind < 0.6:
        hands_over = chance(dice, 0.5)
        for _ in range(1 if kind < 0.3 else 2 if kind < 0.5 else 3):
            if hands_over:
                anchor = counterpart(yard, plan, dice, number)
            else:
                anchor = neighbour(yard, plan, dice, number)
            join(plan, status, dice, number, anchor)
            number = neighbour(yard, plan, dice, anchor)
    elif kind < 0.7:
        move_run(yard, plan, status, dice, number)
    elif kind < 0.85:
        swap(yard, plan, status, dice, number, neighbour(yard, plan, dice, number))
    elif kind < 0.93:
        reverse(plan, status, number, contemporary(plan, dice, number))
    else:  # stop short of the neighbour, so that the two become consecutive
        partner = neighbour(yard, plan, dice, number)
        inner = adjacent(plan, number, plan.jobs[partner].rank > plan.jobs[number].rank)
        reverse(plan, status, number if inner < 0 else inner, partner)


@subroutine
def _move_in_time(yard: Yard, plan: Plan, status: Record, dice: Dice, number: int) -> None:
    """Moves between passes that are close in the list, which decide who waits for whom."""
    kind, partner = uniform(dice), contemporary(plan, dice, number)
    after = plan.jobs[partner].rank > plan.jobs[number].rank
    if kind < 0.25:
        vary(yard, plan, status, dice, number)
    elif kind < 0.45:
        put_beside(plan, status, number, partner, after)
        if chance(dice, 0.3):
            vary(yard, plan, status, dice, number)
    elif kind < 0.5:
        swap(yard, plan, status, dice, number, partner)
    else:
        partner = end_of_vessel(yard, partner, after)
        vacated = plan.jobs[end_of_vessel(yard, number, not after)].rank
        move_vessel(yard, plan, status, dice, number, partner, after)
        if kind < 0.7:  # the two vessels trade turns
            move_vessel(yard, plan, status, dice, partner, plan.order[vacated], not after)
