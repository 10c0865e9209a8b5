"""One reclaimer in free order, deciding positions: make the longer row as short as possible."""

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
    build_schedule,
    hookimpl,
    variants,
)
from bucketwheel.toolkit import figure, paper, quoted

from .partition import partition


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    rows, least_cells = _share(instance, run)
    spares = [paper.spare_of(instance, pile) for pile in instance.stockpiles]
    longer_row = least_cells * instance.grid_step
    # Off the grid, every stockpile could give up its spare.
    if (needed := longer_row - sum(spares)) > instance.pad_length + 1e-6:
        longest = max(instance.stockpiles, key=lambda pile: pile.length)
        cause = (
            f"Stockpile {quoted(longest.id)} needs {figure(longest.length)} m"
            if longest.length > instance.pad_length
            else "The pads are too full: however the stockpiles are shared out, one pad needs at "
            f"least {figure(needed)} m"
        )
        yield Infeasible(f"{cause}, and a pad is {figure(instance.pad_length)} m long.")
        return
    pads = instance.rails[0].pads
    out, back = (
        paper.pack(instance, sorted(row, key=lambda pile: paper.spare_of(instance, pile)), pad)
        for row, pad in zip(rows, (pads[0], pads[-1]), strict=True)
    )
    if paper.fits(instance, out[-1:] + back[-1:]):
        tour = paper.drive(instance, instance.reclaimers[0], paper.out_and_back(out, back))
        yield build_schedule(instance, tour.passes)
    # The machine goes to the end of the longer row and back, and travels wherever it does not
    # reclaim. On the grid only the last stockpile of a row gives up its spare.
    distance = 2 * (longer_row - max(spares, default=0.0))
    idle = distance - sum(pile.length for pile in instance.stockpiles)
    yield Bound(sum(pile.duration for pile in instance.stockpiles) + idle / instance.travel_speed)


def _share(instance: Instance, run: Run) -> tuple[list[list[Stockpile]], int]:
    """The stockpiles for each pad, and the fewest cells that the longer row can have."""
    pads = instance.rails[0].pads
    rows: list[list[Stockpile]] = [[], []]
    free = []
    for pile in instance.stockpiles:
        if pile.pad is None and len(pads) == 2:
            free.append(pile)
        else:
            rows[pads.index(pile.pad or pads[0])].append(pile)
    first, second = (sum(paper.cells_of(instance, pile) for pile in row) for row in rows)
    share = partition(
        [paper.cells_of(instance, pile) for pile in free], (first, second), run.should_stop
    )
    for index, pile in enumerate(free):
        rows[index not in share.first].append(pile)
    return rows, share.least


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="place-balance",
        version="1.0",
        summary="One reclaimer in free order: shares the stockpiles evenly between the pads",
        solve=solve,
        variants=variants(reclaimers=1, decides_positions=True, fixed_order=False),
        features=paper.HARMLESS_ALONE
        | {Feature.POSITION_STEP, Feature.PAD_WITHOUT_START, Feature.SINGLE_PAD},
        guarantee=1,
        quick=True,
        declines=paper.off_the_step,
    )
