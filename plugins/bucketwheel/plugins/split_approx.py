"""Two reclaimers in free order: the preemptive schedule, rounded to whole stockpiles."""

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
    yield yard.schedule(yard.best_routing(yard.rounded_split()))
    yield Bound(yard.preemptive_optimum)


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="split-approx",
        version="1.0",
        summary="Two reclaimers in free order: the preemptive split, rounded to whole stockpiles",
        solve=solve,
        variants=variants(reclaimers=2, decides_positions=False, fixed_order=False),
        guarantee=2,
        quick=True,
    )
