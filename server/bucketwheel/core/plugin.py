"""How a plugin declares its solvers, and what a solver may report."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import pluggy

from bucketwheel.core.features import Feature, Variant
from bucketwheel.core.model import Instance
from bucketwheel.core.run import Run
from bucketwheel.core.schedule import Schedule

PROJECT = "bucketwheel"
"""The name of the pluggy project, and of its entry point group."""

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@dataclass(frozen=True)
class Bound:
    """A proof that no schedule at all has an objective below `value`."""

    value: float
    bottleneck: str = field(default="", kw_only=True)
    """The resource whose shortage the proof rests on, such as "the berths", if one stands out."""


@dataclass(frozen=True)
class Infeasible:
    """A proof that the instance has no schedule."""

    explanation: str
    """The cause, in a planner's terms."""


Finding = Schedule | Bound | Infeasible


@dataclass(frozen=True, kw_only=True)
class Solver:
    name: str
    version: str
    summary: str
    solve: Callable[[Instance, Run], Iterable[Finding]]
    """Yields findings as they come. Only a `Bound` makes a schedule optimal."""
    variants: frozenset[Variant]
    features: frozenset[Feature] = frozenset()
    meant_for: frozenset[Feature] = frozenset()
    """If any are given, `auto` runs it only on an instance that uses one of them."""
    guarantee: float | None = None
    """Run to its end, its objective is at most this many times the optimum: 1 means exact."""
    quick: bool = False
    """It ends by itself in near-linear time, so it need not queue behind searches."""
    priority: int = 0
    """`auto` starts solvers of higher priority first."""
    parallel: bool = False
    """It can use more than one core: see `Run.threads`."""
    options: Mapping[str, str] = field(default_factory=dict)
    """The options that it reads, each with a line of help. Others are refused."""
    declines: Callable[[Instance], str | None] | None = None
    """Says, quickly, why it cannot take an instance that its variants and features admit."""
    prepare: Callable[[], None] | None = None
    """Slow imports and compilation, run in the background so that no call pays for them."""


@hookspec
def bucketwheel_solvers() -> Iterable[Solver]:
    """Return the solvers that this plugin offers."""
    raise NotImplementedError
