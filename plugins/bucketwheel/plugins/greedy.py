"""A schedule at once, for every variant and rule, with no compiled code."""

from collections.abc import Iterator

from bucketwheel.core import Feature, Instance, Run, Schedule, Solver, hookimpl, variants
from bucketwheel.toolkit import TIMETABLE_RULES, first_drafts


def solve(instance: Instance, run: Run) -> Iterator[Schedule]:
    for draft in first_drafts(instance, run):
        yield draft.schedule(instance)


@hookimpl
def bucketwheel_solvers() -> list[Solver]:
    return [
        Solver(
            name="greedy",
            version="1.1",
            summary="Packs the pads and sweeps the yard, booking each pass as early as it can be",
            solve=solve,
            variants=variants(),
            features=TIMETABLE_RULES | {Feature.PREEMPTIVE},
            quick=True,
        )
    ]
