"""Everything that the compiled search remembers from one call to the next."""

from copy import deepcopy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import Cursor, Dice, Table, Yard, array_of

from .plans import Plan


@dataclass(slots=True)
class Status:
    # Of the stage. All but the first two are described in `rounds.Style`.
    temperature: float = 0.0
    cooling: float = 1.0
    fine: float = 0.0
    spread: float = 0.0
    by_time: float = 0.0
    reassigning: float = 0.0
    resorts: bool = False
    window_start: int = 0
    window_size: int = 0
    # Of the current plan. Its charges are the delays and fines in its cost.
    cost: float = 0.0
    charges: float = 0.0
    best_objective: float = 0.0
    # Of the move: the ranks that it changed, and whether it moves stockpiles or changes machines.
    first: int = 0
    last: int = 0
    shifted: bool = False
    reassigns: bool = False


class State(NamedTuple):
    current: Plan
    trial: Plan
    """The same as `current`, except while a move is being judged."""
    status: Table
    """One record."""
    cursor: Cursor
    loose: Table
    """The stockpiles whose position is to be decided."""
    scratch: Table
    dice: Dice


def state_of(yard: Yard, plan: Plan, head: Cursor, dice: Dice) -> State:
    return State(
        current=plan.clone(),
        trial=plan.clone(),
        status=array_of(Status, [Status()]),
        cursor=deepcopy(head),
        loose=np.flatnonzero(~yard.piles["is_given"]).astype(np.int32),
        scratch=np.zeros(len(yard.piles), np.int32),
        dice=dice,
    )
