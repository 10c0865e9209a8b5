"""Simulated annealing for every variant, placement included, on ground that is used once.

A plan is one list of all the passes, each with a machine, a direction and a place (`plans`). Moves
change the list (`sequencing`) or the pads (`placing`), `timing` starts each pass as early as those
listed before it allow, and `kernel` accepts or undoes the change. `search` runs this in rounds of
cooling (`rounds`), starting from the best schedule known.
"""

import math
from collections.abc import Iterator

from bucketwheel.core import (
    Feature,
    Instance,
    Rail,
    Reclaimer,
    Run,
    Schedule,
    Solver,
    Stockpile,
    hookimpl,
    variants,
)
from bucketwheel.toolkit import GROUND_RULES, TIMED_RULES, Exchange, first_drafts


def solve(instance: Instance, run: Run) -> Iterator[Schedule]:
    iterations = Exchange(instance, run).moves()
    start = None
    for start in first_drafts(instance, run):
        yield start.schedule(instance)
    if not instance.stockpiles or not iterations or run.should_stop():
        return
    from .search import Search

    yield from Search(instance, run, start).schedules(iterations)


def prepare() -> None:
    """Every instance runs the same compiled code, so any one compiles it all."""
    rail = Rail(("A",), (Reclaimer("R0", 0.0, 0.0),))
    piles = (Stockpile("P", 1.0, 1.0),)
    instance = Instance(pad_length=1.0, travel_speed=1.0, stockpiles=piles, rails=(rail,))
    list(solve(instance, Run(deadline=math.inf, options={"iterations": "1"})))


@hookimpl
def bucketwheel_solvers() -> list[Solver]:
    return [
        Solver(
            name="anneal",
            version="1.1",
            summary="Simulated annealing over the order, machine, direction and place of each pass",
            solve=solve,
            variants=variants(),
            features=TIMED_RULES - GROUND_RULES | {Feature.PREEMPTIVE},
            priority=20,
            options={"iterations": "Stop after this many moves, for a reproducible result"},
            prepare=prepare,
        )
    ]
