"""Makes room for a stockpile by sliding its neighbours along the pad, each at its own time.

Ground is often free in pieces, none long enough. Stockpiles that are on a pad together keep their
order, so each can go as far as the chain of those beyond it allows.
"""

import math

import numpy as np

from bucketwheel.toolkit import NONE, SLACK, Table, portable

from .bookings import save
from .costs import is_as_before
from .lifting import lift_ship
from .tables import PILE, Record, State
from .timelines import locate

MOST_NEIGHBOURS = 48


@portable(inline=True)
def on_step(status: Record, place: float, to_right: bool) -> float:
    if to_right:
        return float(np.ceil((place - SLACK) / status.step) * status.step)
    return float(np.floor((place + SLACK) / status.step) * status.step)


@portable(inline=True)
def _meet(one: Record, since: float, until: float) -> bool:
    return bool((one.since < until - 9e-7) & (since < one.until - 9e-7))


@portable
def survey(state: State, pad: int, since: float, until: float) -> int:
    """List the pad's stockpiles of that time from left to right, with how far each can slide.

    Every width has the spacing in it. Returns how many there are, or none if that is too many.
    """
    status, nodes, row, ground, count = state.status[0], state.nodes, state.row, state.pads[pad], 0
    node = nodes[locate(nodes, ground.line, since)].next
    while nodes[node].time < until + ground.longest:
        other = state.piles[nodes[node].owner]
        if other.since < until and count < MOST_NEIGHBOURS:
            is_free = not (other.is_given or other.deliveries_end or is_as_before(other))
            is_seen = max(0.0, other.since) >= since and other.until <= until
            width = other.behind + other.length + other.ahead + status.spacing
            _insert(
                row,
                count,
                other.low - other.behind,
                width,
                other.since,
                other.until,
                nodes[node].owner if is_free and is_seen else NONE,
            )
            count += 1
        node = nodes[node].next
    for index in range(ground.closures, ground.closures_end):
        closure = state.periods[index]
        if closure.start < until and closure.end > since and count < MOST_NEIGHBOURS:
            loose = status.spacing - closure.spacing
            _insert(
                row,
                count,
                closure.low + loose,
                closure.high - closure.low + status.spacing - 2 * loose,
                closure.start,
                closure.end,
                NONE,
            )
            count += 1
    if count == MOST_NEIGHBOURS:
        return NONE
    for index in range(count):
        one, least = row[index], 0.0
        for left in range(index if one.pile != NONE else 0):
            least = max(
                least,
                row[left].least + row[left].width
                if _meet(row[left], one.since, one.until)
                else 0.0,
            )
        one.least = min(one.low, on_step(status, least, True)) if one.pile != NONE else one.low
    for index in range(count - 1, -1, -1):
        one, most = row[index], status.pad_length + status.spacing
        for right in range(index + 1, count if one.pile != NONE else 0):
            most = min(most, row[right].most if _meet(row[right], one.since, one.until) else most)
        one.most = (
            max(one.low, on_step(status, most - one.width, False)) if one.pile != NONE else one.low
        )
    return count


@portable(inline=True)
def _insert(
    row: Table, count: int, low: float, width: float, since: float, until: float, pile: int
) -> None:
    while count and row[count - 1].low > low:
        row[count] = row[count - 1]
        count -= 1
    one = row[count]
    one.low, one.width, one.since, one.until, one.pile = low, width, since, until, pile


@portable
def find_room(
    state: State, count: int, length: float, since: float, until: float
) -> tuple[int, float]:
    """Where in the surveyed row it fits with the least sliding: the index and the place."""
    status, row, width = state.status[0], state.row, length + state.status[0].spacing
    best, place, least = NONE, 0.0, math.inf
    lowest = left_edge = 0.0
    for index in range(count + 1):
        if index < count and not _meet(row[index], since, until):
            continue
        highest = right_edge = status.pad_length + status.spacing
        for right in range(index, count):
            if _meet(row[right], since, until):
                highest, right_edge = min(highest, row[right].most), min(right_edge, row[right].low)
        first, last = on_step(status, lowest, True), on_step(status, highest - width, False)
        if first <= last + SLACK and left_edge + width - right_edge < least:
            best, least = index, left_edge + width - right_edge
            place = max(first, min(last, on_step(status, left_edge, True)))
        if index < count:
            lowest = max(lowest, row[index].least + row[index].width)
            left_edge = max(left_edge, row[index].low + row[index].width)
    return best, place


@portable
def slide_apart(state: State, count: int, split: int, pile: Record) -> None:
    """Those before the split go left of the stockpile, as it is set, and the others right."""
    status, row = state.status[0], state.row
    for index in range(split - 1, -1, -1):
        one = row[index]
        edge = pile.low if _meet(one, pile.since, pile.until) else math.inf
        for right in range(index + 1, split):
            edge = min(edge, row[right].low if _meet(row[right], one.since, one.until) else edge)
        if one.pile != NONE and one.low + one.width > edge + SLACK:
            _slide(state, one, max(one.least, on_step(status, edge - one.width, False)), pile.ship)
    for index in range(split, count):
        one = row[index]
        edge = (
            pile.low + pile.length + status.spacing if _meet(one, pile.since, pile.until) else 0.0
        )
        for left in range(split, index):
            edge = max(
                edge,
                row[left].low + row[left].width if _meet(row[left], one.since, one.until) else 0.0,
            )
        if one.pile != NONE and one.low < edge - SLACK:
            _slide(state, one, min(one.most, on_step(status, edge, True)), pile.ship)


@portable(inline=True)
def _slide(state: State, one: Record, low: float, own_ship: int) -> None:
    pile = state.piles[one.pile]
    if pile.ship != own_ship:
        lift_ship(state, pile.ship)
    save(state, PILE, one.pile, pile)
    pile.low = one.low = low
