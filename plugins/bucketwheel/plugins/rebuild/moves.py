"""Draws a move and makes it on the trial. The odds were tuned on generated instances."""

import math

from bucketwheel.toolkit import NONE, Yard, below, chance, may_take, portable, uniform

from .claiming import claim
from .opening import awaited_by, first_of_vessel, open_up, touch
from .state import REPLACE, RESTACK, State

_REORDERS, _CLAIMS, _RUINS, _CLEARINGS = 0.17, 0.5, 0.2, 0.015
"""Shares of the moves; the rest vary one pass. In a built yard, half reorder and half vary."""


@portable
def propose(yard: Yard, state: State) -> None:
    status, dice = state.status[0], state.dice
    status.move = status.move % (1 << 30) + 1
    status.first, status.last = status.end, NONE
    # No one way of placing suits every yard, so each move draws its own.
    status.repairs, status.reassigns = below(dice, 4), chance(dice, 0.6)
    status.lead = status.longest_stacking * uniform(dice) * chance(dice, 0.6)
    status.noise = status.work * _between(state, 0.002, 0.2)
    status.eviction = status.work * _between(state, 0.2, 10.0)
    status.snugness = status.work * _between(state, 0.03, 1.0)
    number = state.trial.order[status.start + below(dice, status.seeds_end - status.start)]
    again = True
    while again:
        _change(yard, state, number)
        # Two changes close together often pay where neither does alone.
        number, again = _close_in_list(state, number, 6), chance(dice, 0.12)
    for rank in range(status.first, status.last + 1):
        state.trial.jobs[state.trial.order[rank]].not_before = 0.0


@portable(inline=True)
def _change(yard: Yard, state: State, number: int) -> None:
    kind = uniform(state.dice) if yard.checks_ground else 1 if chance(state.dice, 0.55) else 0
    touch(state, number)
    if kind < _REORDERS and not yard.fixed_order:
        _reorder(yard, state, number)
    elif kind < _REORDERS + _CLAIMS and yard.checks_ground:
        claim(yard, state, number)
    elif kind < _REORDERS + _CLAIMS + _RUINS and yard.checks_ground:
        _ruin(yard, state, number)
    elif kind < _REORDERS + _CLAIMS + _RUINS + _CLEARINGS and yard.checks_ground:
        _clear_stretch(yard, state, number)
    else:
        _vary(yard, state, number)


@portable(inline=True)
def _between(state: State, low: float, high: float) -> float:
    return float(low * math.exp(uniform(state.dice) * math.log(high / low)))


@portable(inline=True)
def _close_in_list(state: State, number: int, reach: int) -> int:
    status, rank = state.status[0], state.trial.jobs[number].rank
    low, high = max(status.start, rank - reach), min(status.end, rank + reach + 1)
    return int(state.trial.order[low + below(state.dice, high - low)])


@portable
def _reorder(yard: Yard, state: State, number: int) -> None:
    """One vessel begins before or after another, or the two trade turns."""
    status, jobs, order, dice = state.status[0], state.trial.jobs, state.trial.order, state.dice
    reach = 40 if chance(dice, 0.1) else 3 << below(dice, 3)
    one, other = (
        first_of_vessel(yard, number),
        first_of_vessel(yard, _close_in_list(state, number, reach)),
    )
    rank, goal = jobs[one].rank, jobs[other].rank
    if min(rank, goal) < status.start or rank == goal:
        return _vary(yard, state, number)
    trades = chance(dice, 0.4)
    if trades:
        order[rank], jobs[other].rank = other, rank
    else:
        way = 1 if goal > rank else -1
        for vacant in range(rank, goal, way):
            order[vacant] = order[vacant + way]
            jobs[order[vacant]].rank = vacant
    order[goal], jobs[one].rank = one, goal
    touch(state, order[rank])
    _refresh(yard, state, one)
    if trades or chance(dice, 0.3):
        _refresh(yard, state, other)
    return None


@portable
def _refresh(yard: Yard, state: State, number: int) -> None:
    """Forget what suited a vessel's passes at their old times."""
    jobs, openness = state.trial.jobs, REPLACE * chance(state.dice, 0.7)
    rethinks = chance(state.dice, 0.8)
    while number != NONE and jobs[number].rank < state.status[0].end:
        jobs[number].bias, jobs[number].rethinks = 0.0, rethinks
        touch(state, number)
        if openness and yard.checks_ground:
            open_up(yard, state, number, openness)
        number = yard.piles[number].next


@portable
def _ruin(yard: Yard, state: State, number: int) -> None:
    """Lift a few stockpiles that compete: for a rail, for ground or for a feed."""
    jobs, dice = state.trial.jobs, state.dice
    seed, kind, left = jobs[number], uniform(dice), below(dice, 6)
    open_up(yard, state, number, REPLACE)
    width = yard.piles[number].length * (1 + 2 * uniform(dice))
    for _ in range(12 * left):
        other = _close_in_list(state, number, 5 if kind < 0.3 else 30)
        job, pile = jobs[other], yard.piles[other]
        if kind < 0.3:
            is_related = True
        elif kind < 0.7:
            is_related = job.pad == seed.pad and abs(job.low - seed.low) < width + pile.length / 2
        else:
            is_related = abs(job.booked - seed.booked) < yard.piles[number].stack_time / 2
        if is_related and left:
            open_up(yard, state, other, RESTACK if kind > 0.9 else REPLACE)
            left -= 1


@portable
def _clear_stretch(yard: Yard, state: State, number: int) -> None:
    """Lift a whole run of the list, with a change of order in it, for pads that are tight."""
    status, first = state.status[0], state.trial.jobs[number].rank
    end = min(status.end, first + 2 + below(state.dice, 12))
    for rank in range(first, end):
        open_up(yard, state, state.trial.order[rank], REPLACE)
    if not yard.fixed_order and chance(state.dice, 0.7):
        _reorder(yard, state, state.trial.order[first + below(state.dice, end - first)])


@portable
def _vary(yard: Yard, state: State, number: int) -> None:
    """Turn a pass round, hand it to the other machine, let it give way, or shift it a little."""
    status, job, pile, dice = (
        state.status[0],
        state.trial.jobs[number],
        yard.piles[number],
        state.dice,
    )
    kind, partner = uniform(dice), yard.machines[job.machine].partner
    if kind < 0.3 and partner != NONE and may_take(yard, number, partner, job.pad, job.low):
        job.machine, job.rightward = partner, chance(dice, 0.5)
    elif kind < 0.55 and yard.speed < math.inf:
        job.rightward = not job.rightward
    elif kind < 0.75 and not pile.is_given:
        cells = int(_between(state, 1.0, 2 + pile.length / yard.step))
        low = (round(job.low / yard.step) + (cells if chance(dice, 0.5) else -cells)) * yard.step
        first = awaited_by(yard, number)
        is_free = state.trial.jobs[first].rank >= status.start and job.booked >= status.fence
        if is_free and 0 <= low <= yard.pad_length - pile.length + 1e-8:
            job.low, job.rethinks = low, not may_take(yard, number, job.machine, job.pad, low)
            touch(state, first)
    else:
        job.bias = (
            0.0 if job.bias and chance(dice, 0.7) else status.work * (3 * uniform(dice) - 1.5)
        )
