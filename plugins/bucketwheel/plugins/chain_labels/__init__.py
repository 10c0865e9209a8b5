"""Two reclaimers in a fixed order, on any data: only each machine's last pass matters."""

from collections.abc import Iterator

from bucketwheel.core import (
    Bound,
    Feature,
    Finding,
    Infeasible,
    Instance,
    Run,
    Solver,
    Stockpile,
    hookimpl,
    variants,
)
from bucketwheel.core.wording import quoted
from bucketwheel.plugins.chain_labels.labels import LEFT_MAY
from bucketwheel.plugins.chain_labels.search import compiled_steps, search, stages_of, steps_for
from bucketwheel.plugins.shared.chains import EARLIER_IS_BETTER, chain_schedule

FIRST_WIDTH = 128
"""Labels a stage. Nearly always enough; where it is not, there is a schedule before a wider try."""


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    stages = stages_of(instance)
    unreachable = ~stages[:, LEFT_MAY:].any(axis=1)
    if unreachable.any():
        yield Infeasible(_out_of_reach(instance.stockpiles[int(unreachable.argmax())]))
        return
    steps, width = steps_for(instance), FIRST_WIDTH
    while outcome := search(instance, stages, steps, width, run):
        yield chain_schedule(instance, outcome.choices)
        if outcome.exact:
            # Every label that was dropped was beaten by one that was kept.
            yield Bound(outcome.makespan)
            return
        width *= 8


def _out_of_reach(pile: Stockpile) -> str:
    who = f"its reclaimer {quoted(pile.reclaimer)} cannot" if pile.reclaimer else "no reclaimer can"
    return (
        f"Stockpile {quoted(pile.id)} lies where {who} run along all of it "
        "and leave the other its safety gap on the rail."
    )


def prepare() -> None:
    compiled_steps()


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="chain-labels",
        version="1.0",
        summary="Two reclaimers in a fixed order, on any data: unbeaten labels stage by stage",
        solve=solve,
        variants=variants(reclaimers=2, decides_positions=False, fixed_order=True),
        features=EARLIER_IS_BETTER | {Feature.PINS},
        guarantee=1,
        quick=True,
        prepare=prepare,
    )
