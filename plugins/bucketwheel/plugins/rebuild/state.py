"""Everything that the compiled search remembers from one call to the next."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from bucketwheel.toolkit import Cursor, Dice, Draws, Job, Plan, Table

Record = Any
"""A row of a table."""

KEPT, RESTACK, REPLACE = 0, 1, 2
"""What is open about a stockpile: nothing, when it is stacked, or also where."""


@dataclass(slots=True)
class Choice(Job):
    """Unless it is open, its stacking is booked on the feeds at `booked`."""

    booked: float = -math.inf
    bias: float = 0.0
    """Minutes by which it gives way to others that want to start."""
    wanted: float = 0.0
    """When it would have started with a clear rail, for which it `waited`."""
    waited: float = 0.0
    starved: float = 0.0
    """How long its vessel waited for it to be stacked, which was until `awaited_at`."""
    awaited_at: float = 0.0
    cost: float = 0.0
    openness: int = KEPT
    rethinks: bool = False
    """Its machine and direction are chosen afresh in its turn."""
    placed_in: int = 0
    """The last move that placed it."""


@dataclass(slots=True)
class Obstacle:
    low: float = 0.0
    high: float = 0.0
    end: float = 0.0
    """When it is gone. One that comes later is not waited for, but at most driven out."""
    price: float = 0.0
    pad: int = 0
    pile: int = 0


@dataclass(slots=True)
class Spot:
    low: float = 0.0
    free: float = 0.0
    score: float = 0.0
    """In minutes of delay, as far as the ground alone shows."""
    pad: int = 0


@dataclass(slots=True)
class Status:
    # Of the instance. Costs are in minutes of an average vessel's delay.
    work: float = 0.0
    """The mean time of a pass."""
    longest_stacking: float = 0.0
    pull: float = 0.0
    """The cost of each minute at which any pass ends."""
    fine: float = 0.0
    """That of each minute overdue."""
    # Of the window: moves begin at ranks from `start` up to `seeds_end`, and timing stops at `end`.
    start: int = 0
    seeds_end: int = 0
    end: int = 0
    near: int = 0
    """How many stockpiles hold ground between `since` and `until`, to which stacking keeps."""
    since: float = 0.0
    until: float = 0.0
    temperature: float = 0.0
    fence: float = -math.inf
    """Another thread may be changing what lies before this minute."""
    settled_from: float = 0.0
    """A pass that ends after this may only get earlier, or it could hinder those that follow."""
    makespan: float = 0.0
    """Its part of the cost: 0 unless it is the objective and the window ends the list."""
    objective: float = math.inf
    """That of the best plan, which is kept only while the window is the whole list."""
    # Of the move: it has changed jobs of the ranks `first` to `last`.
    move: int = 0
    first: int = 0
    last: int = 0
    moved_up_to: int = 0
    """What `last` was before decoding added to it."""
    loading: int = 0
    """How many vessels are part way through their passes."""
    follows: bool = False
    """The list is kept as it is, and biases are set to match."""
    repairs: int = 0
    """How many more stockpiles may be given a new place because theirs no longer serves."""
    reassigns: bool = False
    lead: float = 0.0
    """How long before it must a stacking begins, at most."""
    noise: float = 0.0
    eviction: float = 0.0
    """The price of driving out a later stockpile."""
    snugness: float = 0.0
    """The worth of ground that has only just fallen free, beside a neighbour that stays."""


class State(NamedTuple):
    current: Plan
    trial: Plan
    """The same as `current`, except while a move is being judged."""
    status: Table
    """One record."""
    cursor: Cursor
    draws: Draws
    """Of the trial's stockpiles that are near the window."""
    near: Table
    loading: Table
    """The next stockpile of each vessel that is part way through."""
    obstacles: Table
    row: Table
    """Those of one pad."""
    spots: Table
    dice: Dice
