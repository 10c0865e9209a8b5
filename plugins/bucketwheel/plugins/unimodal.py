"""The best schedule in which two reclaimers split each pad and each turn only once."""

from collections.abc import Iterator

from bucketwheel.core import (
    Bound,
    Finding,
    Instance,
    Run,
    Solver,
    hookimpl,
    variants,
)
from bucketwheel.toolkit import paper


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    yard = paper.Splits(instance)
    rounded = yard.best_routing(yard.rounded_split())
    yield yard.schedule(rounded)
    # The best of a class of schedules bounds nothing, so this is all that it can claim.
    yield Bound(yard.preemptive_optimum)
    if (best := _improve(yard, rounded, run)) is not rounded:
        yield yard.schedule(best)


def _improve(yard: paper.Splits, best: paper.Routing, run: Run) -> paper.Routing:
    """Try the splits in which neither tour is too long even with no waiting.

    The left tour grows with both counts and the right one shrinks, so those form a narrow band.
    """
    most = len(yard.rows[1].piles)
    for first in range(len(yard.rows[0].piles) + 1):
        while most >= 0 and yard.tour_times((first, most))[0] >= best.makespan:
            most -= 1
        for second in range(most, -1, -1):
            if run.should_stop():
                return best
            if yard.tour_times((first, second))[1] >= best.makespan:
                break
            routing = yard.best_routing((first, second))
            if routing.makespan < best.makespan:
                best = routing
    return best


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="unimodal",
        version="1.0",
        summary="Two reclaimers in free order: the best split of the pads with one turn each",
        solve=solve,
        variants=variants(reclaimers=2, decides_positions=False, fixed_order=False),
        guarantee=2,
        priority=-10,
    )
