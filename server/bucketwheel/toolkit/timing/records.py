"""What timing knows about each stockpile, machine and pad. Things refer to each other by index."""

import math
from dataclasses import dataclass

from bucketwheel.toolkit.timing.tables import NONE


@dataclass(slots=True)
class Pile:
    """One of `Instance.operations`: in a plain yard, a stockpile and the pass over it."""

    length: float
    duration: float
    """On the fastest machine; on another it is scaled by the pace, if it goes `by_rate`."""
    by_rate: bool
    pin: int
    pad: int
    is_given: bool
    low: float
    """Its left end, if that is given."""
    release: float
    """The earliest start of its pass, by all that the instance fixes."""

    vessel: int = NONE
    previous: int = NONE
    """Like `next`, in its vessel's loading order."""
    next: int = NONE
    max_pause: float = math.inf
    latest_start: float = math.inf
    deadline: float = math.inf
    due: float = 0.0
    """When its vessel would leave with no delay."""
    weight: float = 0.0
    """What a minute past `due` adds to the objective. Only a vessel's last stockpile has any."""
    as_ready: bool = True
    """Its vessel does not wait for it before its own pass."""
    berth: int = NONE
    """The one that its vessel holds from minute 0."""

    is_fixed: bool = False
    """Its pass is: it begins at `fixed_start`, and is among its machine's stops."""
    fixed_start: float = 0.0
    rightward: bool = True

    stacks: bool = False
    """The start of its stacking is to be decided."""
    held_from: float = -math.inf
    """When it takes its ground or, if it `stacks`, the earliest that it may."""
    stack_time: float = 0.0
    draw: float = 0.0
    needs_stream: bool = False
    behind: float = 0.0
    """Like `ahead`: the metres by which its footprint is longer, on the left and the right."""
    ahead: float = 0.0
    is_spaced: bool = False
    is_standing: bool = False
    """It lies at a given place at minute 0, and is listed in `Yard.standing`."""

    is_delivery: bool = False
    holds_ground: bool = True
    """Deliveries and parcels run over ground that their stockpile holds."""
    is_delivered: bool = False
    """It `stacks` by deliveries, which are passes of their own and take at least `stack_time`."""


@dataclass(slots=True)
class Machine:
    sign: float
    """`sign * position` grows towards the other machine."""
    partner: int
    """The other machine of its rail."""
    other: int
    """Its partner, unless travel is ignored and so none can be in its way."""
    home: float
    position: float
    low: float
    """Like `high`, an end of its reach."""
    high: float
    pace: float
    first_pad: int
    """Like `last_pad`, one of the pads beside its rail. They are the same if there is only one."""
    last_pad: int
    stops: int
    """Like `stops_end`, an index into `Yard.stops`."""
    stops_end: int
    idle_finish: float
    """When it is done if it has no pass to make but the fixed ones."""
    reclaims: bool = True
    stack_rate: float = 0.0
    stack_pace: float = math.inf


@dataclass(slots=True)
class Stop:
    """Where a machine has to be for a time, whatever is decided: a downtime or a fixed pass."""

    start: float
    end: float
    origin: float
    target: float


@dataclass(slots=True)
class Pad:
    feed: int
    """Its stream, as an index into `Yard.feeds`."""
    is_fed: bool
    """Stockpiles may be stacked on it."""
    standing: int
    """Like `standing_end`, an index into `Yard.standing`."""
    standing_end: int
    claims: int
    """Like `claims_end`, an index into `Yard.claims`."""
    claims_end: int


@dataclass(slots=True)
class Claim:
    """Ground that is spoken for from some minute on: by a closure, or by a stockpile."""

    low: float
    high: float
    start: float
    end: float
    pile: int
    """None for a closure, or for a dedicated stockpile."""
    spacing: float = 0.0
    """What a stockpile that `is_spaced` keeps from it, unless it has a `pile`."""


@dataclass(slots=True)
class Job:
    """A pass. A solver chooses the first group of fields."""

    machine: int = 0
    rightward: bool = True
    pad: int = 0
    low: float = 0.0
    not_before: float = 0.0
    stack_floor: float = 0.0
    """Its stacking starts no sooner. Timing raises this to wait for the end of a closure."""
    wished_berth: int = NONE
    rank: int = 1 << 30
    """Its place in the list."""

    origin: float = 0.0
    target: float = 0.0
    start: float = 0.0
    end: float = 0.0
    stack_start: float = -math.inf
    delay: float = 0.0
    """Its share of the mean delay."""
    overdue: float = 0.0
    """By how many minutes it misses a pause, a deadline, a fixed start or a claim on its ground."""

    floor: float = 0.0
    """How far it has been put off, to shorten the next pause."""
    pushes: int = 0
    """How often it has put off others."""
    prior: int = NONE
    """The job before it on its machine, whose `turn` is one less."""
    turn: int = 0
    berth: int = 0
    berth_free: float = 0.0
    """When that berth was free, before this job."""
    below: int = NONE
    """The job before it on its pad. None of those from here back ends after `pad_end`."""
    pad_end: float = 0.0
