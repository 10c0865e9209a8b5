"""Every variant and every rule as one constraint model, solved by OR-Tools CP-SAT.

The model counts time in whole ticks and rounds every constraint outward (`clock`), so each real
schedule has an image in it: its bounds and its infeasibility are true. Its solutions only suggest
machines, directions, positions and an order, for which the toolkit works out exact start times.
"""

from collections.abc import Iterator
from importlib import import_module

from bucketwheel.core import (
    CYCLE_RULES,
    PLACEMENT_RULES,
    PORT_RULES,
    TERMINAL_RULES,
    Feature,
    Finding,
    Instance,
    Run,
    Solver,
    hookimpl,
    variants,
)

from .size import declines


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    from .strategy import findings

    return findings(instance, run)


def prepare() -> None:
    import_module(".strategy", __name__)


@hookimpl
def bucketwheel_solvers() -> list[Solver]:
    return [
        Solver(
            name="cp-sat",
            version="1.2",
            summary="A constraint model of every rule, which also explains infeasibility",
            solve=solve,
            variants=variants(),
            features=PLACEMENT_RULES
            | TERMINAL_RULES
            | CYCLE_RULES
            | PORT_RULES
            | {Feature.PINS, Feature.SHIFTS},
            guarantee=1.0,
            priority=10,
            parallel=True,
            options={
                "work": "Stop after this many of CP-SAT's deterministic seconds, on one thread, "
                "so that a seed gives the same answer every time. Default: no limit."
            },
            declines=declines,
            prepare=prepare,
        )
    ]
