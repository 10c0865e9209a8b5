"""Two reclaimers that may cut stockpiles: each takes its side of the yard's middle."""

from collections.abc import Iterator
from dataclasses import replace

from bucketwheel.core import (
    Bound,
    Feature,
    Finding,
    Instance,
    Run,
    Solver,
    Stockpile,
    build_schedule,
    hookimpl,
    variants,
)
from bucketwheel.toolkit import paper


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    yard = paper.Splits(instance)
    if instance.preemptive or not any(row.across(yard.middle) for row in yard.rows):
        first, second = (_halves(row, yard.middle) for row in yard.rows)
        tours = [
            paper.drive(instance, machine, paper.out_and_back(first[side], second[side], side))
            for side, machine in enumerate(instance.reclaimers)
        ]
        yield build_schedule(instance, tours[0].passes + tours[1].passes)
    yield Bound(yard.preemptive_optimum)


def _halves(row: paper.Row, place: float) -> tuple[list[Stockpile], list[Stockpile]]:
    count = row.count_before(place)
    left, right = row.piles[:count], row.piles[count:]
    if pile := row.across(place):
        left.append(_piece(pile, pile.span[0], place))
        right[0] = _piece(pile, place, pile.span[1])
    return left, right


def _piece(pile: Stockpile, start: float, end: float) -> Stockpile:
    length = end - start
    return replace(pile, start=start, length=length, duration=pile.duration * length / pile.length)


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="preemptive",
        version="1.0",
        summary="Two reclaimers that may cut stockpiles; where they may not, often only a bound",
        solve=solve,
        variants=variants(reclaimers=2, decides_positions=False, fixed_order=False),
        features=frozenset({Feature.PREEMPTIVE}),
        guarantee=1,
        quick=True,
    )
