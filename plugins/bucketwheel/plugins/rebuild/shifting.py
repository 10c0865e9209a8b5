"""Moves many stackings in time, each on its own ground and holding nobody up.

A vessel that waits for a feed gains only once all the stackings before it have moved up, and one
that waits for ground once those around it have moved back. Singly, those steps gain nothing.
"""

from bucketwheel.toolkit import portable

from .bookings import book_pile, save, unbook_pile
from .clashes import closed, is_within, kept_clear
from .feeds import fed_from, on_grid
from .tables import PILE, Record, State
from .timelines import HAIR
from .waking import wake_ship


@portable
def shift_stackings(state: State, first: int, end: int, sooner: bool) -> None:
    """Of these vessels: each as early as it can be, or as late."""
    status = state.status[0]
    status.push = -1.0
    low, high = state.ships[first].passes, state.ships[end - 1].passes_end
    for index in range(high - low):
        number = state.passes[low + index if sooner else high - 1 - index].pile
        pile = state.piles[number]
        if not pile.stacks or pile.deliveries < pile.deliveries_end or pile.since == pile.old_since:
            continue
        aim = on_grid(status, _free_from(state, pile)) if sooner else pile.latest
        if aim < pile.since - HAIR if sooner else aim > pile.since + HAIR:
            save(state, PILE, number, pile)
            unbook_pile(state, pile)
            start = fed_from(state, pile.pad, aim, pile.stack_time, pile.draw, True)
            if start < pile.since - HAIR and pile.is_late:
                wake_ship(state, pile.ship, pile.since - start)
            pile.since = min(start, pile.since) if sooner else aim if start == aim else pile.since
            book_pile(state, pile)
            state.nodes[pile.nodes].move = state.nodes[pile.nodes + 1].move = (
                0  # it may yet give way
            )
            state.nodes[pile.nodes + 3].move = 0
            status.bookings += 1


@portable(inline=True)
def _free_from(state: State, pile: Record) -> float:
    status, nodes, pad, free = state.status[0], state.nodes, state.pads[pile.pad], pile.held_from
    for index in range(pad.closures, pad.closures_end):
        closure = state.periods[index]
        low, high = closed(pile, closure)
        if closure.start < pile.since and is_within(pile.low, low, high):
            free = max(free, closure.end)
    node = nodes[pile.nodes].previous
    while nodes[node].time > free:
        low, high = kept_clear(status, pile, state.piles[nodes[node].owner])
        if is_within(pile.low, low, high):
            return float(nodes[node].time)
        node = nodes[node].previous
    return float(free)
