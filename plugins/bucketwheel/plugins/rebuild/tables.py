"""The records of the search. Things refer to each other by index, and costs are in minutes of an
average vessel's delay."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from bucketwheel.toolkit import NONE, Dice, Table

Record = Any
"""A row of a table."""

SHIP, PILE, TRAIN = 0, 1, 2
"""What is booked and lifted as one: a vessel's loading, a place with its stacking, a delivery."""

KEEPS, RETHINKS, FORCED = 0, 1, 2
"""How a pass gets its machine and direction: as before if that is as good, afresh, or as set."""

STAYS, IF_LATE, MOVES = 0, 1, 2
"""Whether a lifted stockpile seeks another place, and not only another time."""


@dataclass(slots=True)
class Node:
    """An event on a timeline. The first nodes are the passes', under the same numbers."""

    time: float = 0.0
    exact: float = 0.0
    """The end of a use is listed a hair early, so that rounding never makes two overlap."""
    load: float = 0.0
    """Of a pool, from here to the next event."""
    amount: float = 0.0
    """Negative at the end of a use. At the head of a pool, its capacity."""
    previous: int = NONE
    next: int = NONE
    line: int = NONE
    """The head of its timeline, or none while it is on none."""
    kind: int = SHIP
    owner: int = NONE
    """None if it cannot give way. At the head of a timeline, the event last looked at."""
    move: int = 0
    """That in which it was booked."""


@dataclass(slots=True)
class Pass:
    """Those of a vessel are consecutive, and so are a stockpile's deliveries. Stops follow."""

    machine: int = 0
    rightward: bool = True
    start: float = math.inf
    end: float = math.inf
    origin: float = 0.0
    target: float = 0.0
    wanted: float = 0.0
    """When it would have started on a clear rail."""
    floor: float = 0.0
    way: int = RETHINKS
    is_booked: bool = False
    cost: float = 0.0
    """Like `overdue`, only of a delivery: a vessel answers for its passes."""
    overdue: float = 0.0
    severity: float = 1.0
    saved: int = 0
    """The last move that changed it."""

    pile: int = NONE
    ship: int = NONE
    duration: float = 0.0
    by_rate: bool = False
    is_delivery: bool = False
    is_fixed: bool = False
    pin: int = NONE
    release: float = 0.0
    latest_start: float = math.inf
    deadline: float = math.inf
    tonnes: float = 0.0
    """Of a parcel. Of a delivery, the stock and all deliveries up to and with it."""
    before: int = NONE
    """Like `after`, in a fixed order."""
    after: int = NONE
    nodes: int = NONE
    """A delivery's uses of its two feeds, or a parcel's event on its stockpile."""


@dataclass(slots=True)
class Pile:
    pad: int = 0
    low: float = 0.0
    since: float = -math.inf
    until: float = 0.0
    is_booked: bool = False
    freedom: int = MOVES
    latest: float = -math.inf
    """It could take its ground as late as this, and not hold its vessel up."""
    is_late: bool = False
    """Its vessel waits for it."""
    saved: int = 0

    ship: int = NONE
    whole: int = NONE
    """The pass that takes it away; none if it is dedicated."""
    length: float = 0.0
    behind: float = 0.0
    ahead: float = 0.0
    given_pad: int = NONE
    is_given: bool = False
    is_spaced: bool = False
    needs_stream: bool = False
    stacks: bool = False
    """When it takes its ground is to be decided."""
    held_from: float = -math.inf
    held_by: float = math.inf
    """Any later, and a delivery would miss its deadline."""
    stack_time: float = 0.0
    draw: float = 0.0
    deliveries: int = 0
    deliveries_end: int = 0
    stock: float = 0.0
    capacity: float = math.inf
    old_pad: int = NONE
    """Like the next two, what an earlier plan decided for it, if anything."""
    old_low: float = 0.0
    old_since: float = math.nan
    nodes: int = NONE
    """Its event on its pad and its uses of two feeds or, if it is dedicated, its parcels' line."""


@dataclass(slots=True)
class Ship:
    """A vessel, or a stockpile that has none."""

    berth: int = 0
    start: float = math.inf
    end: float = math.inf
    sails: float = math.inf
    cost: float = 0.0
    changes: float = 0.0
    """The part of its cost that is for its stockpiles' changes."""
    overdue: float = 0.0
    severity: float = 1.0
    """Its fine is so many times the usual. It rises for as long as the vessel is overdue."""
    is_booked: bool = False
    saved: int = 0

    passes: int = 0
    passes_end: int = 0
    is_vessel: bool = False
    as_ready: bool = True
    berthed: bool = False
    holds_shiploader: bool = False
    weight: float = 0.0
    release: float = 0.0
    work: float = 0.0
    due: float = 0.0
    least_cost: float = 0.0
    attention: float = 1.0
    """How long the focus stays with it."""
    max_pause: float = math.inf
    has_tide: bool = False
    windows: int = 0
    windows_end: int = 0
    fits: int = 0
    """Like `fits_end`, an index into `State.fits`."""
    fits_end: int = 0
    nodes: int = NONE
    """Its uses of a berth, a shiploader and the channel."""


@dataclass(slots=True)
class Machine:
    line: int
    other: int
    """The machine that can be in its way."""
    sign: float
    home: float
    low: float
    high: float
    first_pad: int
    last_pad: int
    pace: float
    stack_pace: float
    stack_rate: float
    reclaims: bool
    idle_finish: float


@dataclass(slots=True)
class Pad:
    line: int
    """Its stockpiles, by when they are gone."""
    feed: int
    is_fed: bool
    closures: int
    closures_end: int
    longest: float = 0.0
    """No stockpile stays longer."""


@dataclass(slots=True)
class Berth:
    """Berths with no names are one, of their number."""

    line: int
    outages: int
    outages_end: int


@dataclass(slots=True)
class Period:
    """A window of a tide, an outage of a berth, or ground that is closed or dedicated."""

    start: float
    end: float
    low: float = 0.0
    high: float = 0.0
    spacing: float = 0.0


@dataclass(slots=True)
class Obstacle:
    low: float = 0.0
    high: float = 0.0
    since: float = 0.0
    until: float = 0.0
    price: float = 0.0
    """Of driving it out."""
    latest: float = 0.0


@dataclass(slots=True)
class Neighbour:
    low: float = 0.0
    width: float = 0.0
    since: float = 0.0
    until: float = 0.0
    least: float = 0.0
    """Like `most`, how far its left end can slide."""
    most: float = 0.0
    pile: int = NONE
    """None if it cannot."""


@dataclass(slots=True)
class Spot:
    low: float = 0.0
    free: float = 0.0
    score: float = 0.0
    pad: int = 0


@dataclass(slots=True)
class Entry:
    """A vessel or a train that is to be booked again, and on what terms."""

    kind: int = SHIP
    index: int = 0
    turn: float = 0.0
    hope: float = 0.0
    """What it may gain."""
    floor: float = 0.0
    push: float = 0.0
    """By how many minutes it may put off what begins after it,"""
    yields_from: float = 0.0
    """if that begins no sooner than this."""


@dataclass(slots=True)
class Status:
    # Of the terminal.
    passes: int = 0
    piles: int = 0
    ships: int = 0
    pad_length: float = 0.0
    pace: float = 0.0
    """Minutes of travel for a metre."""
    crossing: float = 0.0
    gap: float = 0.0
    step: float = 1.0
    spacing: float = 0.0
    stack_step: float = 0.0
    stack_origin: float = 0.0
    clocks_change: float = math.inf
    clocks_return: float = math.inf
    shifts_later_by: float = 0.0
    turnaround: float = 0.0
    sailing_gap: float = 0.0
    inbound: int = NONE
    """Like the next two, the head of a pool."""
    shiploaders: int = NONE
    channel: int = NONE
    checks_ground: bool = False
    has_stock: bool = False
    """Some stockpile is dedicated."""
    by_makespan: bool = False
    open_end: bool = False
    work: float = 0.0
    """The scale of delays: mostly, the mean time of a pass that reclaims."""
    # Of the cost.
    pull: float = 0.0
    """For each minute at which a loading or a delivery ends."""
    slope: float = 0.0
    """The share of a vessel's weight that goes by the end of its loading, not by its tide."""
    care: float = 1.0
    """What the delay counts for: little, while no plan has kept the deadlines."""
    change_cost: float = 0.0
    fine: float = 0.0
    temperature: float = 0.0
    # Of the plan as last accepted.
    delay: float = 0.0
    """With the cost of its changes."""
    makespan: float = 0.0
    overdue: int = 0
    """How many vessels and trains are."""
    objective: float = math.inf
    """That of the best plan."""
    focus: float = 0.0
    """The vessel near which moves begin, among those from `first_seed` up to `seeds_end`."""
    first_seed: int = 0
    seeds_end: int = 0
    bookings: int = 0
    """So far, as a measure of effort."""
    # Of the move.
    move: int = 0
    queued: int = 0
    changed: int = 0
    lifted: int = 0
    patience: int = 0
    """How many more things may be driven out although this move has booked them."""
    extra: float = 0.0
    """By how much what has been booked again costs more than it did."""
    is_constructing: bool = False
    rethinks: bool = False
    repairs: bool = False
    """A stockpile that holds its vessel up may get another place."""
    slides: bool = False
    hurries: bool = False
    """Trains that hold a vessel up are booked again."""
    overtakes: bool = False
    """Trains give way to reclaiming."""
    trains_push: bool = False
    """A train that is driven out puts others off, and does not seek a gap."""
    trains_follow: bool = False
    """Trains to dedicated stockpiles move up when they can."""
    lead: float = 0.0
    """At most how many times its own duration a stacking begins before it must."""
    noise: float = 0.0
    eviction: float = 0.0
    snugness: float = 0.0
    nudge: float = 0.0
    # Of what is being booked: see `Entry`.
    push: float = 0.0
    yields_from: float = 0.0
    pushed: float = 0.0
    """What the last way that was tried would cost others."""


@dataclass(slots=True)
class Style:
    """What moves draw their manner from: see `Status`. Minutes are in times of a pass."""

    rethinks: float = 0.5
    repairs: float = 0.5
    hurries: float = 0.6
    overtakes: float = 0.65
    trains_push: float = 0.85
    trains_follow: float = 0.07
    most_lead: float = 2.0
    leads: float = 0.8
    least_noise: float = 0.002
    most_noise: float = 0.2
    least_eviction: float = 0.3
    most_eviction: float = 15.0
    least_snugness: float = 0.03
    most_snugness: float = 1.0
    greed: float = 0.3
    """How much a vessel that has much to gain is preferred."""
    reopens: float = 0.95
    most_vessels: float = 4.0
    most_piles: float = 5.0
    shuffle: float = 1.0
    dallies: float = 0.8
    """While deadlines are all that counts, how often a cargo is built only just in time for one."""
    slides: float = 0.35
    attention: float = 2.0
    """How much longer the focus stays where vessels have much to gain."""
    stretch: float = 20.0
    """How many vessels have their stackings moved together."""
    pads: float = 0.7
    """The chance that another pad is looked at."""
    nudge: float = 0.03
    """The price of a stockpile's being stacked later, if that holds nobody up."""


@dataclass(slots=True)
class Odds:
    """Of a kind of move."""

    share: float = 0.0
    """With the kinds before it."""
    effort: float = 0.0
    gain: float = 0.0


class State(NamedTuple):
    """`passes`, `piles` and `ships` hold three plans in a row: trial, accepted and best."""

    status: Table
    """One record, like `style`."""
    style: Table
    odds: Table
    nodes: Table
    passes: Table
    piles: Table
    ships: Table
    machines: Table
    pads: Table
    berths: Table
    periods: Table
    fits: Table
    obstacles: Table
    spots: Table
    row: Table
    queue: Table
    changes: Table
    """What the move has changed, each as three times its index plus its kind."""
    dice: Dice
