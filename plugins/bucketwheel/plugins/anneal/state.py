"""Everything that the compiled search remembers from one call to the next."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bucketwheel.plugins.anneal.plans import Plan
from bucketwheel.plugins.anneal.yard import Table, Yard, record_type

# Of the stage: its `temperature`, the factor `cooling`, and the fields of `rounds.Style`.
# Of the current plan: its `cost`, and the `charges` (delays and fines) in that.
# Of the move: the ranks `first` to `last` that it changed, whether it `shifted` stockpiles and
# `reassigns` machines, and the `frontier` up to which the trial has been timed.
# Of timing: the `cursor`, a rank; and how many jobs before it are `held` back for one after it.
STATUS = record_type(
    "temperature cooling fine spread by_time reassigning cost charges best_objective",
    "resorts window_start window_size first last frontier shifted reassigns cursor held",
)


class State(NamedTuple):
    current: Plan
    trial: Plan
    """The same as `current`, except while a move is being judged."""
    status: Table
    """One record."""
    latest: NDArray[np.int32]
    """Each machine's last job before the cursor."""
    berths: NDArray[np.float64]
    """When each is free, as of the cursor: infinity while a vessel lies there."""
    scratch: NDArray[np.int32]
    dice: NDArray[np.uint64]


def state_of(yard: Yard, plan: Plan, dice: NDArray[np.uint64]) -> State:
    size = len(yard.piles)
    return State(
        current=plan.clone(),
        trial=plan.clone(),
        status=np.zeros(1, STATUS),
        latest=np.arange(size, size + len(yard.machines), dtype=np.int32),
        berths=np.zeros(yard.berths),
        scratch=np.zeros(size, np.int32),
        dice=dice,
    )
