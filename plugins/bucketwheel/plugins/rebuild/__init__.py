"""A search for any terminal: lift a few vessels, stockpiles or trains, and book them again.

A plan is a set of bookings at fixed minutes, on a timeline for each machine, pad, feed and berth
(`timelines`). A move (`moves`) lifts some. Each is booked again as early as it can be (`vessels`,
`placing`, `trains`); what it then clashes with is driven out (`clashes`), and what waited for it is
woken (`waking`), until nothing is left to book. So a move touches only what it affects, whether
that is one stockpile or a whole queue. `kernel` accepts or undoes it as in simulated annealing.
Some `rounds` are given to `packing`, which comes at a plan from the other side.
"""

import math
import sys
from collections.abc import Iterator

from bucketwheel.core import (
    PORT_RULES,
    Feature,
    Instance,
    Objective,
    Rail,
    Reclaimer,
    Run,
    Schedule,
    Solver,
    Stockpile,
    Vessel,
    hookimpl,
    variants,
)
from bucketwheel.toolkit import (
    GROUND_RULES,
    TIMED_RULES,
    Draft,
    Exchange,
    features_of,
    find_obstacle,
    first_drafts,
    late_draft,
)

from .mending import mending_run

_FEW_PASSES = 30


def solve(instance: Instance, run: Run) -> Iterator[Schedule]:
    moves, start = Exchange(instance, run).moves(), None
    # greedy's plans need no compiled code, and on a few passes they take no time, unless it has
    # to try order after order to keep deadlines.
    is_prepared = f"{__name__}.search" in sys.modules
    is_slow = instance.pass_count > _FEW_PASSES or Feature.DEADLINES in features_of(instance)
    can_do_without = is_prepared and moves == math.inf and is_slow
    if not moves or not (run.best or can_do_without):
        for start in first_drafts(instance, run):
            yield start.schedule(instance)
    if not instance.pass_count or not moves or run.should_stop():
        return
    if not (start or run.best) and find_obstacle(instance):
        return  # the search takes for granted that what the instance fixes can be kept
    from .search import Search

    if run.change_cost and run.best:
        part, its_moves = mending_run(run, moves)
        mending, moves = Search(instance, part), moves - its_moves if moves < math.inf else moves
        mending.start_from(Draft.of(run.best, run.best_objective))
        yield from mending.schedules(its_moves)
        start = mending.draft() if mending.best else start
    search = Search(instance, run)
    if start:
        search.start_from(start)
    search.start_from(None)
    if not (search.team or run.best) and (late := late_draft(instance, run)):
        search.start_from(late)
    yield from search.schedules(moves)


def declines(instance: Instance) -> str | None:
    piles = instance.stockpiles
    has_ground_rules = instance.closures or instance.stockpile_spacing
    if has_ground_rules or any(pile.stack_time or pile.footprint for pile in piles):
        return None
    is_built = all(pile.start is not None for pile in piles)
    if is_built and instance.objective is Objective.VESSEL_DELAY and not instance.fixed_order:
        return None
    if features_of(instance) & PORT_RULES:
        return None
    return "it is for the cycle and the port, and for the vessels' delay in a built yard"


def prepare() -> None:
    """Every instance runs the same compiled code, so any one compiles it all."""
    rail = Rail(("A",), (Reclaimer("R0", 0.0, 0.0),))
    piles = (Stockpile("P", 1.0, 1.0, stack_time=1.0),)
    instance = Instance(
        pad_length=1.0,
        travel_speed=1.0,
        stockpiles=piles,
        rails=(rail,),
        vessels=(Vessel("V", 0.0, ("P",)),),
        objective=Objective.VESSEL_DELAY,
    )
    list(solve(instance, Run(deadline=math.inf, options={"iterations": "20"})))


@hookimpl
def bucketwheel_solvers() -> list[Solver]:
    return [
        Solver(
            name="rebuild",
            version="2.1",
            summary="Lifts a few vessels, stockpiles or trains, and books them again",
            solve=solve,
            variants=variants(),
            features=TIMED_RULES | PORT_RULES | {Feature.SHIFTS},
            meant_for=GROUND_RULES | PORT_RULES | {Feature.VESSEL_DELAY},
            priority=25,
            parallel=True,
            options={
                "iterations": "Stop after this many moves, on one thread, for a reproducible result"
            },
            declines=declines,
            prepare=prepare,
        )
    ]
