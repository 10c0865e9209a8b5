"""The slots that a stacking and a vessel take, rounded outwards: each use is a pool and a range."""

import math

from bucketwheel.toolkit import NONE, portable

from ..quay import on_the_tide
from ..tables import Record
from ..timelines import HAIR
from .tables import Packing


@portable(inline=True)
def point_by(state: Packing, time: float) -> int:
    """The last point of the stacking grid by then, or else the first of all."""
    points, last = state.points, len(state.points) - 2
    point = int(max(0.0, min(last, (time + HAIR - points[0]) * state.terms[0].point_rate)))
    while point and points[point] > time + HAIR:  # a change of the clocks makes the grid uneven
        point -= 1
    while point < last and points[point + 1] <= time + HAIR:
        point += 1
    return point


@portable(inline=True)
def point_from(state: Packing, time: float) -> int:
    return point_by(state, time - 2 * HAIR) + 1


@portable(inline=True)
def feed_uses(state: Packing, box: Record) -> tuple[tuple[int, int, int], tuple[int, int, int]]:
    """Of the inbound rate, and of its pad's stream."""
    first = box.point
    end = point_from(state, box.since + box.stack_time) if box.stacks else first + box.drawn
    return (state.terms[0].inbound, first, end), (state.pads[box.pad].feed, first, end)


@portable(inline=True)
def quay_uses(state: Packing, ship: Record) -> tuple[tuple[int, int, int], tuple[int, int, int]]:
    """Of its berth, and of a shiploader."""
    terms = state.terms[0]
    first, loaded = int(ship.start * terms.slot_rate), math.ceil(ship.end * terms.slot_rate)
    gone = math.ceil(min(terms.horizon, ship.sails + state.status[0].turnaround) * terms.slot_rate)
    berth = state.berths[ship.berth].line if ship.is_vessel else NONE
    shiploaders = terms.shiploaders if ship.is_vessel else NONE
    return (
        (berth, 0 if ship.berthed else first, gone),
        (shiploaders, 0 if ship.holds_shiploader else first, loaded),
    )


@portable(inline=True)
def channel_use(state: Packing, sails: float) -> tuple[int, int, int]:
    terms = state.terms[0]
    clear = min(terms.horizon, sails + state.status[0].sailing_gap)
    return terms.channel, int(sails * terms.slot_rate + 1e-9), math.ceil(clear * terms.slot_rate)


@portable(inline=True)
def first_sailing(state: Packing, ship: Record) -> float:
    """Sailings never overlap: a vessel whose own is lifted waits for a gap."""
    terms, time = state.terms[0], on_the_tide(state.periods, ship, ship.end)
    while terms.channel != NONE and ship.is_vessel:
        _, first, end = channel_use(state, time)
        while end > first and not state.slots[state.pools[terms.channel].first + end - 1].load:
            end -= 1
        if end <= first:
            break
        time = on_the_tide(state.periods, ship, end / terms.slot_rate)
    return time
