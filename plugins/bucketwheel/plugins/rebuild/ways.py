"""Chooses the machine and the direction of a pass."""

import math

from bucketwheel.toolkit import NONE, below, chance, portable, uniform

from .feeds import fed_from
from .rails import clear_of_rail, duration_on, lay_out, may_take
from .stock import is_dedicated, room_from, stocked_from
from .tables import FORCED, KEEPS, RETHINKS, State
from .timelines import HAIR, locate

_TRAVEL = 0.05
"""The cost of a minute's journey that holds nobody up, so that a machine with time stays close."""


@portable
def choose_way(state: State, number: int, wanted: float) -> float:
    """Time the pass in its best way, and return the minutes lost to it and to others."""
    status, made, machines = state.status[0], state.passes[number], state.machines
    pile, made.wanted = state.piles[made.pile], wanted
    if made.is_fixed:
        return 0.0
    if made.way == RETHINKS and made.pin == NONE:  # the first that is good enough ends the look
        made.machine, made.rightward = below(state.dice, len(machines)), chance(state.dice, 0.5)
    old, old_way = made.machine, made.rightward
    is_kept = made.way != RETHINKS and may_take(machines[old], made, pile)
    least, best, rightward, start = math.inf, old, old_way, math.inf
    is_settled = is_kept and (made.way == FORCED or (made.way == KEEPS and not status.rethinks))
    for turn in range(1 if is_settled else len(machines)):
        taker = old + turn - len(machines) * (old + turn >= len(machines))
        if not may_take(machines[taker], made, pile) or (made.pin != NONE and made.pin != taker):
            continue
        slower = duration_on(machines[taker], made) - made.duration
        for is_turned in range(1 if is_settled or not status.pace else 2):
            if slower >= least - (0.0 if is_kept else status.noise / 2):
                break
            made.machine, made.rightward = taker, old_way != is_turned
            begin = _first_start(state, number, wanted)
            lost = slower + begin - wanted + status.pushed
            if not is_kept and lost < least:
                last = state.passes[locate(state.nodes, machines[taker].line, begin)]
                lost += _TRAVEL * abs(made.origin - last.target) * status.pace
                lost += status.noise * uniform(state.dice)
            if lost < least - HAIR:
                least, best, rightward, start = lost, taker, made.rightward, begin
    made.machine, made.rightward = best, rightward
    lay_out(machines[best], made, pile, start)
    return least


@portable(inline=True)
def _first_start(state: State, number: int, start: float) -> float:
    made = state.passes[number]
    pile, machine = state.piles[made.pile], state.machines[made.machine]
    lay_out(machine, made, pile, 0.0)
    while start < math.inf:
        later = start = clear_of_rail(state, number, start)
        if made.is_delivery:
            later = fed_from(state, pile.pad, later, made.end, machine.stack_rate, False)
            if is_dedicated(pile) and later < math.inf:
                later = room_from(state, number, later, made.end)
        elif is_dedicated(pile):
            later = stocked_from(state, number, later, made.end)
        if later <= start:
            break
        start = later
    return start
