"""One reclaimer in free order: out along one pad, back along the other (Algorithm 1)."""

from collections.abc import Iterator

from bucketwheel.core import (
    Bound,
    Feature,
    Finding,
    Instance,
    Run,
    Solver,
    build_schedule,
    hookimpl,
    variants,
)
from bucketwheel.toolkit import paper


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    tour = paper.drive(
        instance, instance.reclaimers[0], paper.out_and_back(*paper.rows_of(instance))
    )
    yield build_schedule(instance, tour.passes)
    # Every schedule, in pieces or not, goes to the farthest end and back. This one does no more.
    yield Bound(tour.end_time)


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="forward-backward",
        version="1.0",
        summary="One reclaimer in free order: out along one pad and back along the other",
        solve=solve,
        variants=variants(reclaimers=1, decides_positions=False, fixed_order=False),
        features=paper.HARMLESS_ALONE | {Feature.PREEMPTIVE},
        guarantee=1,
        quick=True,
    )
