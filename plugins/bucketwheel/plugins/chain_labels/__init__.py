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
from bucketwheel.toolkit import paper, quoted

from .labels import LEFT_MAY
from .search import carry, compiled_steps, stages_of, steps_at_hand

FIRST_WIDTH = 128
"""Labels a stage. Nearly always enough; where it is not, there is a schedule before a wider try."""


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    stages = stages_of(instance)
    unreachable = ~stages[:, LEFT_MAY:].any(axis=1)
    if unreachable.any():
        yield Infeasible(_out_of_reach(instance.stockpiles[int(unreachable.argmax())]))
        return
    steps, width = steps_at_hand(instance), FIRST_WIDTH
    if steps is None:
        yield paper.chain_schedule(instance, _by_halves(instance))
        steps = compiled_steps()
    while outcome := carry(instance, stages, steps, width, run):
        yield paper.chain_schedule(instance, outcome.choices)
        if outcome.exact:
            # Every label that was dropped was beaten by one that was kept.
            yield Bound(outcome.makespan)
            return
        width *= 64


def _by_halves(instance: Instance) -> Iterator[int]:
    """A stopgap while numba compiles: each machine takes what it can of its half of the yard."""
    for pile in instance.stockpiles:
        side = int(sum(pile.span) > instance.pad_length)
        yield paper.CHOICES.index(
            (side if paper.may_take(instance, side, pile) else 1 - side, True)
        )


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
        features=paper.EARLIER_IS_BETTER | {Feature.PINS},
        guarantee=1,
        quick=True,
        prepare=prepare,
    )
