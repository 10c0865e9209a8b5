"""Which berth and which shiploader each vessel of a plan has, where the plan does not say."""

import heapq
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bucketwheel.core import Instance, Pass, Sailing


class Lanes(NamedTuple):
    """Each is by vessel, or empty if they cannot run short."""

    berths: Sequence[int] = ()
    shiploaders: Sequence[int] = ()


def lanes_of(instance: Instance, passes: Iterable[Pass], sailings: Iterable[Sailing] = ()) -> Lanes:
    vessels, operations = instance.vessels, instance.operations
    if not vessels or (instance.berths is None and instance.shiploaders is None):
        return Lanes()
    made = {operations.of(one): one for one in passes}
    cargoes = map(operations.cargo, vessels)
    loadings = [(made[cargo[0]].start_time, made[cargo[-1]].end_time) for cargo in cargoes]
    said = {sailing.vessel: sailing for sailing in sailings}
    stated = [said.get(vessel.id, Sailing(vessel.id)) for vessel in vessels]
    stays = [
        (start, max(end, sailing.sail_time or 0.0) + instance.berth_turnaround)
        for (start, end), sailing in zip(loadings, stated, strict=True)
    ]
    berthed, holders = [v.berthed for v in vessels], [v.holds_shiploader for v in vessels]
    if instance.quay:
        numbers = {berth.id: number for number, berth in enumerate(instance.quay)}
        berths = [numbers.get(sailing.berth, -1) for sailing in stated]
    else:
        berths = _dealt(instance.berths, stays, berthed, instance.berths_free_at)
    return Lanes(berths, _dealt(instance.shiploaders, loadings, holders, ()))


def _dealt(
    count: int | None,
    uses: Sequence[tuple[float, float]],
    has_one: Sequence[bool],
    free_at: Sequence[float],
) -> list[int]:
    """In order of their starts, each takes the one that is free first."""
    if count is None or count >= len(uses) + len(free_at):
        return []
    lanes, free = [-1] * len(uses), list(free_at)
    for number in (number for number, has in enumerate(has_one) if has):
        lanes[number] = len(free)
        free.append(uses[number][1])
    leaving = sorted((time, lane) for lane, time in enumerate((free + [0.0] * count)[:count]))
    for number in sorted(range(len(uses)), key=uses.__getitem__):
        if not has_one[number]:
            lanes[number] = lane = leaving[0][1]
            heapq.heapreplace(leaving, (uses[number][1], lane))
    return lanes
