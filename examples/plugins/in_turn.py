"""The reclaimers take the stockpiles in turn, one at a time and as listed."""

from collections.abc import Iterator
from itertools import cycle

import bucketwheel.core as bw


def solve(instance: bw.Instance, run: bw.Run) -> Iterator[bw.Finding]:
    places = {machine.id: machine.position for machine in instance.reclaimers}
    now, passes = 0.0, []
    for pile, machine in zip(instance.stockpiles, cycle(places)):
        left, right = pile.span
        # Time enough for one machine to get there, and for the other to get out of its way.
        now += max(abs(left - place) for place in places.values()) / instance.travel_speed
        passes.append(bw.Pass.over(pile, machine, now))
        now, places[machine] = now + pile.duration, right
    yield bw.build_schedule(instance, passes)


@bw.hookimpl
def bucketwheel_solvers() -> Iterator[bw.Solver]:
    summary, given = "The reclaimers take turns", bw.variants(decides_positions=False)
    yield bw.Solver(name="in-turn", version="1.0", summary=summary, solve=solve, variants=given)
