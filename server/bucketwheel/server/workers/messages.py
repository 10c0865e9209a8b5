"""What the server and its child processes say to each other.

Messages hold only built-in and core types, so that reading one never imports a plugin.
"""

import pickle
import struct
from collections.abc import Sequence
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from bucketwheel.core import Feature, Task, Variant
from bucketwheel.server.workers.packing import PackedSchedule

HEADER = struct.Struct("!Q")
"""The length of the pickle that follows."""


def frame(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return HEADER.pack(len(body)) + body


class Declaration(NamedTuple):
    """A `Solver` without its code."""

    name: str
    version: str
    summary: str
    variants: frozenset[Variant]
    features: frozenset[Feature]
    meant_for: frozenset[Feature]
    guarantee: float | None
    quick: bool
    priority: int
    parallel: bool
    options: dict[str, str]
    may_decline: bool
    needs_preparing: bool


class Load(NamedTuple):
    """To a new template: the plugins to import, by name, each a path or an entry point's value."""

    plugins: dict[str, Path | str]


class Loaded(NamedTuple):
    solvers: list[Declaration]
    faults: dict[str, str]
    """Why each plugin that failed did so."""


class Prepare(NamedTuple):
    """To a new fork: prepare this solver, answer `Done`, then serve as a template."""

    solver: str
    niceness: int


class Work(NamedTuple):
    """To a new fork: take jobs, and end each with `Done`."""

    niceness: int
    memory_bytes: int


class News(NamedTuple):
    """The state of a call, for a solver's `Run`."""

    lower_bound: float
    best_objective: float
    best: PackedSchedule | None
    """None if the worker has it already, or if there is none."""
    threads: int


class Solve(NamedTuple):
    """A job. Unless the solver is quick, `News` may follow and exactly one `CallOff` must."""

    solver: str
    pickled_instance: bytes
    deadline: float
    seed: int
    options: dict[str, str]
    threads: int
    max_moves: int
    news: News
    baseline: Sequence[Task] = ()
    change_cost: float = 0.0


class CallOff(NamedTuple):
    pass


class Screen(NamedTuple):
    """A job: ask a solver only whether it declines the instance."""

    solver: str
    pickled_instance: bytes


class Examine(NamedTuple):
    """A job: put a solver through the conformance suite."""

    solver: str
    quick: bool


class Started(NamedTuple):
    """The worker has the job. One that dies before it says so was not killed by the job."""

    pid: int
    version: str


class Found(NamedTuple):
    schedule: PackedSchedule
    rank: float
    """Lower for a schedule that looks better. It only decides what is checked first."""


class Ending(Enum):
    FINISHED = auto()
    DECLINED = auto()
    BAD_OPTION = auto()
    FAILED = auto()
    DIED = auto()


class Done(NamedTuple):
    ending: Ending
    reason: str = ""
    option: str = ""
    resident_bytes: int = 0
    """The most memory that the worker has held."""
    reusable: bool = False


DIED = Done(Ending.DIED, "its process died (killed, out of memory, or a fault in native code)")
