"""Exact search for two reclaimers in free order, with given positions.

Ignoring collisions, each way to split the stockpiles between the machines has a simple value, and
the least of these is a bound (`walk`). Collisions happen only in the stretch that both machines
visit, so a split is settled exactly by listing each machine's few affordable tours through that
stretch (`tours`), summing up the rest of its day in a Pareto front (`legs`), and trying the tours
against each other (`meetings`). `search` does so for every split below a rising target.
"""

from collections.abc import Iterator

from bucketwheel.core import (
    Feature,
    Finding,
    Instance,
    Rail,
    Reclaimer,
    Run,
    Solver,
    Stockpile,
    hookimpl,
    variants,
)


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    from .search import Search

    return Search(instance, run).findings()


def prepare() -> None:
    """Compile by solving a yard in which the machines meet."""
    piles = tuple(Stockpile(pad, 1.0, 1.0, pad, 0.0) for pad in "AB")
    rail = Rail(("A", "B"), (Reclaimer("R0", 0.0, 0.0), Reclaimer("R1", 1.0, 1.0)))
    instance = Instance(pad_length=1.0, travel_speed=9.0, stockpiles=piles, rails=(rail,))
    list(solve(instance, Run(deadline=float("inf"))))


@hookimpl
def bucketwheel_solvers() -> list[Solver]:
    return [
        Solver(
            name="split-search",
            version="1.0",
            summary="Walks the splits between the machines by their bound, settling each exactly",
            solve=solve,
            variants=variants(reclaimers=2, decides_positions=False, fixed_order=False),
            features=frozenset({Feature.PINS}),
            guarantee=1.0,
            priority=30,
            prepare=prepare,
        )
    ]
