"""The records of the packing. The terminal's own, and its vessels, are those of the bookings."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from bucketwheel.toolkit import NONE, Dice, Table

GROUND, RAIL, FEEDS, EVERYTHING = 1, 2, 4, 7
"""What a change to a box touches."""
MOST_PUSHED, MOST_SHIFTED = 8, 2
"""In a move: stockpiles along a pad, and vessels in time."""


@dataclass(slots=True)
class Box:
    """A stockpile with its pass, under the number of that. A stop or a closure is half of one."""

    pad: int = 0
    low: float = 0.0
    point: int = 0
    """Of the stacking grid: that from which it draws on its feeds."""
    since: float = -math.inf
    until: float = 0.0
    """Its ground is of no use to others until this point of the grid."""
    machine: int = 0
    rightward: bool = True
    start: float = 0.0
    end: float = 0.0
    origin: float = 0.0
    target: float = 0.0

    ground_severity: float = 1.0
    """Like the next, how many times the usual fine it pays. That rises while it overlaps."""
    rail_severity: float = 1.0
    is_suspect: bool = False
    """If not, it is sure to overlap no other box."""
    relief: float = 0.0
    """The fines of the feeds that it helped to overload, when the fines last changed."""
    overloads: bool = False
    """It did so then, or its vessel did at the quay."""

    ship: int = NONE
    has_ground: bool = False
    has_pass: bool = False
    length: float = 0.0
    behind: float = 0.0
    ahead: float = 0.0
    is_spaced: bool = False
    is_given: bool = True
    given_pad: int = NONE
    needs_stream: bool = False
    stacks: bool = False
    first_point: int = 0
    stack_time: float = 0.0
    draw: float = 0.0
    drawn: int = 0
    """For how many points, if its stacking is fixed."""
    duration: float = 0.0
    by_rate: bool = False
    is_delivery: bool = False
    is_fixed: bool = False
    pin: int = NONE
    release: float = 0.0
    latest_start: float = math.inf
    deadline: float = math.inf


@dataclass(slots=True)
class Pool:
    """A feed, a berth, the shiploaders or the channel, in slots of time."""

    first: int
    capacity: float
    unit: float
    """A usual use."""
    worth: float
    """A slot that is a unit over is fined as so many minutes of overlap on the ground."""


@dataclass(slots=True)
class Slot:
    load: float = 0.0
    severity: float = 1.0


@dataclass(slots=True)
class Use:
    pool: int = NONE
    first: int = 0
    end: int = 0
    amount: float = 0.0


@dataclass(slots=True)
class Change:
    number: int = 0
    touches: int = EVERYTHING
    is_put: bool = False
    clashes: bool = False


@dataclass(slots=True)
class Terms:
    # Of the terminal.
    boxes: int = 0
    piles: int = 0
    """The boxes that are stockpiles come first."""
    words: int = 0
    """In a set of boxes."""
    spans: int = 0
    span_rate: float = 0.0
    """Like the next two: to a minute."""
    point_rate: float = 0.0
    slot_rate: float = 0.0
    horizon: float = 0.0
    length: float = 0.0
    """Of an average stockpile."""
    inbound: int = NONE
    """Like the next two, a pool."""
    shiploaders: int = NONE
    channel: int = NONE
    # Of the sweep.
    temperature: float = 0.0
    fine: float = 0.0
    """For a minute in which two stockpiles lie on each other."""
    harshness: float = 0.0
    """From 0 to 1: how much the greater of two boxes' severities counts."""
    suspects: int = 0
    cost: float = 0.0
    """At its end, without the fines."""
    # Of the move.
    extra: float = 0.0
    """By how much it costs more, so far."""
    allowance: float = 0.0
    changed: int = 0
    shifted: int = 0
    used: int = 0


@dataclass(slots=True)
class Style:
    """Minutes are in times of a pass."""

    any_ground: float = 0.6
    """Like the next three: what even the least overlap counts for."""
    any_time: float = 0.12
    any_load: float = 0.6
    any_clash: float = 0.02
    rail: float = 2.2
    """How much more a minute's clash on a rail is fined than one on the ground."""
    suspects: float = 0.4
    """The share of the moves that begin at an overlap."""
    timing_heat: float = 0.5
    """At the full temperature, small shifts in time would only open gaps."""
    noise: float = 2.0
    snaps: float = 0.15
    lead: float = 0.8


class Packing(NamedTuple):
    status: Table
    """One record, like `terms` and `style`."""
    terms: Table
    style: Table
    odds: Table
    boxes: Table
    ships: Table
    machines: Table
    pads: Table
    """In each, `feed` is one of these pools; and so is the `line` of a berth."""
    berths: Table
    periods: Table
    fits: Table
    points: Table
    """The minutes at which a stacking may begin."""
    pools: Table
    slots: Table
    members: Table
    """For each pad and then each rail, the set of its boxes that the move has not lifted."""
    passed: Table
    """Sets of boxes: see `nearby`."""
    filed: Table
    near: Table
    obstacles: Table
    suspects: Table
    seeds: Table
    """Vessels, each as often as moves should begin at it."""
    changes: Table
    old_boxes: Table
    shifted: Table
    old_ships: Table
    uses: Table
    """What the move has added to pools."""
    dice: Dice
