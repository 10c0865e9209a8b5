"""One reclaimer in a fixed order: only the direction of each pass is left to choose."""

from collections.abc import Iterator

from bucketwheel.core import (
    Bound,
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
    steps = zip(instance.stockpiles, _directions(instance), strict=True)
    tour = paper.drive(instance, instance.reclaimers[0], steps)
    yield build_schedule(instance, tour.passes)
    # The recursion has weighed every choice of directions.
    yield Bound(tour.end_time)


def _directions(instance: Instance) -> list[bool]:
    """Whether each pass runs rightward, from the earliest time to finish at either of its ends."""
    machine, speed = instance.reclaimers[0], instance.travel_speed
    left = right = machine.position
    done_at_left = done_at_right = 0.0

    def arrival(place: float) -> tuple[float, bool]:
        """The earliest time at a place, and whether the last pass then ran rightward."""
        from_left = done_at_left + abs(place - left) / speed
        from_right = done_at_right + abs(place - right) / speed
        return min(from_left, from_right), from_right <= from_left

    earlier = []
    for pile in instance.stockpiles:
        (at_left, before_rightward), (at_right, before_leftward) = map(arrival, pile.span)
        earlier.append((before_leftward, before_rightward))
        left, right = pile.span
        done_at_right = max(at_left, pile.ready_time) + pile.duration
        done_at_left = max(at_right, pile.ready_time) + pile.duration

    rightward = done_at_right <= done_at_left if instance.open_end else arrival(machine.home)[1]
    directions = []
    for before in reversed(earlier):
        directions.append(rightward)
        rightward = before[rightward]
    return directions[::-1]


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="chain-single",
        version="1.0",
        summary="One reclaimer in a fixed order: the best direction for every pass",
        solve=solve,
        variants=variants(reclaimers=1, decides_positions=False, fixed_order=True),
        features=paper.EARLIER_IS_BETTER,
        guarantee=1,
        quick=True,
    )
