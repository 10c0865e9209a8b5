"""What an answer says beyond its figures: the bottleneck, and vessels that are made to wait."""

from collections.abc import Iterable
from heapq import nlargest

from bucketwheel.core import Bound, Instance, Objective, Schedule
from bucketwheel.core.bounds.access import Access
from bucketwheel.core.bounds.earliest import Earliest
from bucketwheel.core.wording import listed, quoted

_LEAST_SHARE = 0.5
"""Of the answer's bound. A proof that is weaker than this does not explain it."""
_LONG_MINUTES, _TIMES_THE_OTHERS = 1440.0, 4.0
_LEAST_OVERTAKERS = 3
_MOST_LOOKED_AT = 50
"""Each costs a look at every vessel."""
_REMEDY = "Only the mean delay counts: to prevent this, set a deadline or a higher weight."


def bottleneck_of(naming: Iterable[Bound], lower_bound: float) -> str:
    best = max(naming, key=lambda proof: proof.value, default=Bound(0.0))
    return best.bottleneck if best.value >= _LEAST_SHARE * lower_bound > 0 else ""


def long_waits(instance: Instance, schedule: Schedule) -> str | None:
    """Of vessels that wait far longer than the rest, while later ones are served."""
    if instance.objective is not Objective.VESSEL_DELAY or len(schedule.loadings) < 2:
        return None
    delays = {each.vessel: each.delay for each in schedule.loadings}
    total, others = sum(delays.values()), len(delays) - 1
    long = {
        vessel: delay
        for vessel, delay in delays.items()
        if delay >= max(_LONG_MINUTES, _TIMES_THE_OTHERS * (total - delay) / others)
    }
    parked = sorted(_overtaken(instance, schedule, long), key=long.__getitem__, reverse=True)
    if not parked:
        return None
    waits = listed([f"{quoted(vessel)} waits {long[vessel] / 60:.0f} h" for vessel in parked])
    return f"Vessel {waits}, far longer than the others, while later vessels go first. {_REMEDY}"


def is_about_long_waits(warning: str) -> bool:
    return warning.endswith(_REMEDY)


def _overtaken(instance: Instance, schedule: Schedule, delays: dict[str, float]) -> list[str]:
    """Those that could have begun for half their wait, and were passed by several meanwhile.

    A vessel whose own coal is late is not the plan's doing.
    """
    if not delays:
        return []
    earliest, cargo = Earliest(Access(instance)), instance.operations.cargo
    ready = {vessel.id: earliest.start(cargo(vessel)[0]) for vessel in instance.vessels}
    starts = {each.vessel: each.start_time for each in schedule.loadings}
    longest = nlargest(_MOST_LOOKED_AT, delays, key=delays.__getitem__)
    return [
        vessel
        for vessel in longest
        if starts[vessel] - ready[vessel] >= delays[vessel] / 2
        and sum(ready[x] > ready[vessel] and starts[x] < starts[vessel] for x in starts)
        >= _LEAST_OVERTAKERS
    ]
