"""A search for the whole cycle: lift a few stockpiles or reorder a few vessels, and rebuild.

A plan is a list of passes, and a place and a stacking booked for each stockpile. A move (`moves`)
leaves some of that open, and `decoding` goes through the list from there, making the open choices
with an eye on what is booked for later (`listing`, `placing`, `ways`). `kernel` accepts or undoes
the result as in simulated annealing. A long list is worked on in windows (`chain`), so a move costs
the same whatever the length of the plan, and threads take a stretch each (`search`).
"""

import math
from collections.abc import Iterator

from bucketwheel.core import (
    Feature,
    Instance,
    Objective,
    Rail,
    Reclaimer,
    Run,
    Schedule,
    Solver,
    Stockpile,
    hookimpl,
    variants,
)
from bucketwheel.toolkit import GROUND_RULES, TIMED_RULES, first_drafts, late_draft


def solve(instance: Instance, run: Run) -> Iterator[Schedule]:
    moves, start = run.option("iterations", _count, math.inf), None
    if not run.best or not moves:
        for start in first_drafts(instance, run):
            yield start.schedule(instance)
    if not instance.stockpiles or not moves or run.should_stop():
        return
    from .search import Search

    yield from Search(
        instance, run, start or (None if run.best else late_draft(instance, run))
    ).schedules(moves)


def declines(instance: Instance) -> str | None:
    piles = instance.stockpiles
    has_ground_rules = instance.closures or instance.stockpile_spacing
    if has_ground_rules or any(pile.stack_time or pile.footprint for pile in piles):
        return None
    is_built = all(pile.start is not None for pile in piles)
    if is_built and instance.objective is Objective.VESSEL_DELAY and not instance.fixed_order:
        return None
    return "it is for stacking, closures and spacing, and for the vessels' delay in a built yard"


def _count(text: str) -> int:
    if not text.strip().isdecimal():
        raise ValueError("must be a whole number, 0 or more")
    return int(text)


def prepare() -> None:
    """Every instance runs the same compiled code, so any one compiles it all."""
    rail = Rail(("A",), (Reclaimer("R0", 0.0, 0.0),))
    piles = (Stockpile("P", 1.0, 1.0, stack_time=1.0),)
    instance = Instance(pad_length=1.0, travel_speed=1.0, stockpiles=piles, rails=(rail,))
    list(solve(instance, Run(deadline=math.inf, options={"iterations": "1"})))


@hookimpl
def bucketwheel_solvers() -> list[Solver]:
    return [
        Solver(
            name="rebuild",
            version="1.0",
            summary="Lifts a few stockpiles or reorders a few vessels, and rebuilds the plan there",
            solve=solve,
            variants=variants(),
            features=TIMED_RULES,
            meant_for=GROUND_RULES | {Feature.VESSEL_DELAY},
            priority=25,
            parallel=True,
            options={
                "iterations": "Stop after this many moves, on one thread, for a reproducible result"
            },
            declines=declines,
            prepare=prepare,
        )
    ]
