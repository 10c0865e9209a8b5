"""One reclaimer in a fixed order, deciding positions (Algorithm 2, mended).

It takes every yard whose stockpiles fill at most three quarters of the two pads, and each fuller
one for which the same layout paper.fits.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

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


def declines(instance: Instance) -> str | None:
    if reason := paper.off_the_step(instance):
        return reason
    if _steps(instance) is None:
        return "the pads are too full for its layout, which is sure to fit up to 1.5 pad lengths"
    return None


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    if (steps := _steps(instance)) is not None:
        yield build_schedule(instance, paper.drive(instance, instance.reclaimers[0], steps).passes)
    # The paper's lemma: some stockpiles come before the farthest point and the rest after it, and
    # the machine travels idle for at least the difference of their lengths.
    lengths = list(accumulate((pile.length for pile in instance.stockpiles), initial=0.0))
    idle = min(abs(lengths[-1] - 2 * before) for before in lengths)
    yield Bound(sum(pile.duration for pile in instance.stockpiles) + idle / instance.travel_speed)


def _steps(instance: Instance) -> list[paper.Step] | None:
    piles = instance.stockpiles
    if not piles:
        return []
    ends = list(accumulate((paper.cells_of(instance, pile) for pile in piles), initial=0))
    middle = bisect_right(ends, ends[-1] // 2) - 1
    before, after = ends[middle], ends[-1] - ends[middle + 1]
    if before <= after:
        return _turn_after(instance, piles, middle, before, after)
    # The layout needs the shorter part first, so lay out the reversed order and run it backwards.
    steps = _turn_after(instance, piles[::-1], len(piles) - 1 - middle, after, before)
    return steps and [(pile, not rightward) for pile, rightward in reversed(steps)]


def _turn_after(
    instance: Instance, piles: Sequence[Stockpile], middle: int, before: int, after: int
) -> list[paper.Step] | None:
    """Turn after the `middle` stockpile, given the cells that those before and after it take."""
    first, second = instance.rails[0].pads
    out, rest = paper.pack(instance, piles[: middle + 1], first), piles[:middle:-1]
    if paper.fits(instance, out[-1:]):
        back = paper.pack(instance, rest, second)
    else:
        # The middle one gets a pad to itself. The travel is the same if it ends where the rest do.
        cells = paper.cells_of(instance, piles[middle])
        if cells < after:
            return None
        out[-1:] = paper.pack(instance, [piles[middle]], second, max(0, before + after - cells))
        back = paper.pack(instance, rest, first, before)
    return paper.out_and_back(out, back) if paper.fits(instance, out[-2:] + back[-1:]) else None


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="place-chain",
        version="1.0",
        summary="One reclaimer in a fixed order: places stockpiles for one run out and back",
        solve=solve,
        variants=variants(reclaimers=1, decides_positions=True, fixed_order=True),
        features=paper.HARMLESS_ALONE | {Feature.POSITION_STEP},
        guarantee=1,
        quick=True,
        declines=declines,
    )
