"""Which boxes are on a pad or a rail at about some time.

Time is cut into spans. For each, four sets hold the boxes that have taken their ground, given it
up, begun their pass and ended it. A look is then a few operations on bits, and a small move changes
hardly any.
"""

from numba.cpython.unsafe.numbers import trailing_zeros

from bucketwheel.toolkit import NONE, portable

from ..tables import Record
from .tables import Packing

_TAKEN, _BEGUN = 0, 2
"""The set after each of these is for its end."""


@portable(inline=True)
def _span(terms: Record, time: float) -> int:
    return int(max(0.0, min(terms.spans - 1.0, time * terms.span_rate)))


@portable(inline=True)
def rail_of(state: Packing, box: Record) -> int:
    """Its row in `members`."""
    other = state.machines[box.machine].other
    return int(len(state.pads) + (box.machine if other == NONE else min(box.machine, other)))


@portable(inline=True)
def toggle(state: Packing, number: int, box: Record) -> None:
    """Enter it on its pad and its rail, or take it off."""
    word, bit, words = number >> 6, 1 << (number & 63), state.terms[0].words
    state.members[box.pad * words + word] ^= bit * box.has_ground
    state.members[rail_of(state, box) * words + word] ^= bit * box.has_pass


@portable
def file(state: Packing, number: int) -> None:
    """Enter it by its times too."""
    terms, box = state.terms[0], state.boxes[number]
    toggle(state, number, box)
    for which, time in enumerate((box.since, max(box.until, box.end), box.start, box.end)):
        old, new = state.filed[4 * number + which], _span(terms, time) + which % 2
        state.filed[4 * number + which] = new
        for span in range(min(old, new), max(old, new)):
            state.passed[(4 * span + which) * terms.words + (number >> 6)] ^= 1 << (number & 63)


@portable(inline=True)
def _gather(state: Packing, row: int, which: int, since: float, until: float) -> int:
    terms, count = state.terms[0], 0
    begun = (4 * _span(terms, until) + which) * terms.words
    ended = (4 * _span(terms, since) + which + 1) * terms.words
    for word in range(terms.words):
        bits = state.passed[begun + word] & ~state.passed[ended + word]
        bits &= state.members[row * terms.words + word]
        while bits:
            state.near[count], count = 64 * word + trailing_zeros(bits), count + 1
            bits &= bits - 1
    return count


@portable(inline=True)
def near_on_pad(state: Packing, pad: int, box: Record) -> int:
    """Fill in `near`, with what the move has put back too, and say how many."""
    count = _gather(state, pad, _TAKEN, box.since, box.end)
    for index in range(state.terms[0].changed):
        change = state.changes[index]
        state.near[count] = change.number
        count += change.is_put & (state.boxes[change.number].pad == pad)
    return count


@portable(inline=True)
def near_on_rail(state: Packing, box: Record) -> int:
    rail, crossing = rail_of(state, box), state.status[0].crossing
    count = _gather(state, rail, _BEGUN, box.start - crossing, box.end + crossing)
    for index in range(state.terms[0].changed):
        change = state.changes[index]
        state.near[count] = change.number
        count += change.is_put and rail_of(state, state.boxes[change.number]) == rail
    return count
