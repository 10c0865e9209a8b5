"""The level of a dedicated stockpile: when it has the coal for a parcel, or room for a train.

A parcel that is lifted stays on its stockpile's timeline, where it still makes room for trains.
When it is booked again, what then does not fit is lifted in turn.
"""

import math

from bucketwheel.toolkit import Table, beyond, portable

from .tables import Record, State
from .timelines import HAIR, yields

CRUMB = 5e-7
"""Tonnes that are only rounding."""


@portable(inline=True)
def _first_above(passes: Table, pile: Record, tonnes: float) -> int:
    """The first delivery with which more than so many have come in all."""
    low, high = int(pile.deliveries), int(pile.deliveries_end)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if passes[middle].tonnes > tonnes else (middle + 1, high)
    return low


@portable(inline=True)
def last_needed(passes: Table, pile: Record, drawn: float) -> int:
    """The delivery that so many tonnes have to wait for; one before the first if none."""
    drawn -= CRUMB + 5e-13 * drawn
    return int(pile.deliveries - 1 if drawn <= pile.stock else _first_above(passes, pile, drawn))


@portable(inline=True)
def first_overflowing(passes: Table, pile: Record, drawn: float) -> int:
    """The first delivery that has to wait until more than so many tonnes are gone."""
    return _first_above(passes, pile, pile.capacity + drawn + CRUMB + 5e-13 * drawn)


@portable(inline=True)
def _coal_at(passes: Table, pile: Record, drawn: float, guess: float) -> float:
    """Trains that are not booked are taken to come as fast as they can, from `guess` on."""
    last = first = last_needed(passes, pile, drawn)
    if last == pile.deliveries_end:
        return math.inf
    while first >= pile.deliveries and not passes[first].is_booked:
        first -= 1
    time = passes[first].end if first >= pile.deliveries else 0.0
    for train in range(first + 1, last + 1):
        time = max(time, guess, passes[train].release) + passes[train].duration
    return float(time)


@portable
def stocked_from(state: State, number: int, start: float, duration: float) -> float:
    """The first start from this one on at which a parcel has its stockpile and its coal."""
    status, passes, nodes = state.status[0], state.passes, state.nodes
    made = passes[number]
    pile, own, guess = state.piles[made.pile], made.tonnes, 0.0
    for earlier in range(state.ships[made.ship].passes, number):
        if passes[earlier].pile == made.pile:
            own, guess = own + passes[earlier].tonnes, passes[earlier].end
    start, drawn, ahead = max(start, _coal_at(passes, pile, own, guess)), own, own
    node = nodes[pile.nodes].next
    while nodes[node].time < math.inf:
        other = passes[nodes[node].owner]
        if other.is_booked:
            drawn += other.tonnes
            coal = _coal_at(passes, pile, drawn, guess)
            overlap = max(start + duration, coal) - other.start
            if overlap > HAIR and (
                other.is_fixed or not yields(status, nodes[node], start, overlap)
            ):
                start, ahead = max(start, other.end, coal), drawn
        node = nodes[node].next
    for train in range(last_needed(passes, pile, ahead) + 1, pile.deliveries_end):
        other = passes[train]
        if not beyond(start + duration, other.start):
            break
        gives_way = status.overtakes and not other.is_fixed and nodes[train].move != status.move
        if other.is_booked and not gives_way:
            start = max(start, other.end)
    return start


@portable
def room_from(state: State, number: int, start: float, duration: float) -> float:
    """Likewise for a delivery. Infinity if too few parcels have ever been booked."""
    passes, nodes = state.passes, state.nodes
    pile = state.piles[passes[number].pile]
    excess = passes[number].tonnes * (1 - 5e-13) - pile.capacity - CRUMB
    node, before = (
        nodes[pile.nodes].next,
        passes[number - 1].tonnes if number > pile.deliveries else pile.stock,
    )
    while nodes[node].time < math.inf and (
        excess > 0 or beyond(start + duration, nodes[node].time)
    ):
        other = passes[nodes[node].owner]
        before -= other.tonnes
        if excess > 0 or (other.is_booked and before >= -CRUMB):
            start = max(start, nodes[node].exact)
        excess, node = excess - other.tonnes, nodes[node].next
    return math.inf if excess > 0 else start


@portable(inline=True)
def is_dedicated(pile: Record) -> bool:
    return bool(pile.whole < 0)
