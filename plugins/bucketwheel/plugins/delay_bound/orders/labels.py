"""The labels of one level, and their children."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bucketwheel.toolkit import Table, array_of

from .problem import WAYS, Problem

Record = Any

LABEL = np.dtype(
    [
        ("cost", "f8"),
        ("low", "i8"),
        ("high", "i8"),
        ("at", "i8"),
        ("length", "i4"),
        ("end", "i4"),
        ("rival", "i4"),
    ],
    align=True,
)
"""`low` and `high` are the set of passes made. Its figures begin `at` that place in the level's:
the berths and the heads of the remaining passes before `end`, which are `length` in all, and
then when each machine is free. Later
passes have their earliest starts as heads. `rival` is the label before it with the same hash."""


@dataclass(slots=True)
class Child:
    """A label's next pass."""

    estimate: float = 0.0
    start: float = 0.0
    parent: int = 0
    way: int = 0
    berth: int = 0


@dataclass(slots=True)
class Tally:
    labels: int = 0
    figures: int = 0
    children: int = 0
    cutoff: float = math.inf
    """No child is wanted whose estimate is this much."""


class Level(NamedTuple):
    labels: Table
    figures: Table
    buckets: Table
    origins: Table
    """The child that each label was made from."""
    tally: Table


class Bench(NamedTuple):
    """Where one label is unpacked, and one child of it is worked out."""

    heads: Table
    berths: Table
    free: Table
    next_legs: Table
    """By vessel; its `end` once it has left."""
    new_berths: Table


def level_of(problem: Problem, machines: int, width: int) -> Level:
    """Memory that is never written is never taken."""
    each = len(problem.berths) + machines + len(problem.earliest)
    return Level(
        labels=np.empty(width, LABEL),
        figures=np.empty(width * each),
        buckets=np.zeros(1 << (width.bit_length() + 1), np.int32),
        origins=np.empty(width, array_of(Child, []).dtype),
        tally=array_of(Tally, [Tally()]),
    )


def bench_of(problem: Problem, machines: int) -> Bench:
    old = np.zeros(WAYS * len(problem.legs)), np.zeros(len(problem.berths)), np.zeros(machines)
    return Bench(*old, np.zeros(len(problem.ships), np.int32), old[1].copy())
