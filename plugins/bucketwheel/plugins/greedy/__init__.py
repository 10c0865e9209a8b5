"""A schedule at once, for every variant and rule, with no compiled code.

Stockpiles without a position get one first (`layouts`). The work is then put in a few sensible
orders (`sweeps`, `dispatch`), each pass is booked as early as the rules allow (`loading`,
`timetable`), and the best outcome is kept (`construct`).
"""

from bucketwheel.core import PLACEMENT_RULES, TERMINAL_RULES, Feature, Solver, hookimpl, variants
from bucketwheel.plugins.greedy.construct import construct

FEATURES = PLACEMENT_RULES | TERMINAL_RULES | {Feature.PINS, Feature.PREEMPTIVE}


@hookimpl
def bucketwheel_solvers() -> list[Solver]:
    return [
        Solver(
            name="greedy",
            version="1.0",
            summary="Packs the pads and sweeps the yard, booking each pass as early as it can be",
            solve=construct,
            variants=variants(),
            features=FEATURES,
            quick=True,
        )
    ]
