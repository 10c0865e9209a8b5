"""The stockpiles that have lost their vessel. A yard may also have some that never had one."""

from bucketwheel.server.replanning.activities import Activities
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.situation import Situation


def unclaimed_stockpiles(situation: Situation, activities: Activities) -> set[str]:
    free = {each.pile.id for each in activities if each.kind == "stockpile" and not each.vessel}
    if not free:
        return free
    had_vessels = set(situation.history.unclaimed)
    for vessel in situation.earlier.vessels:
        had_vessels.update(vessel.stockpiles, (parcel.stockpile for parcel in vessel.parcels))
    if not situation.earlier.pad_length:
        had_vessels |= _by_the_loadings(situation, activities)
    return free & had_vessels


def _by_the_loadings(situation: Situation, activities: Activities) -> set[str]:
    """A schedule does not say whose a pass is, but a changed cargo no longer fits its loading."""
    plan, found = situation.plan, set[str]()
    for name in plan.timed:
        loading, cargo = plan.loadings[name], activities.cargoes.get(name, [])
        start, end = loading.start_time, loading.end_time
        own = sorted((each.planned_start, each.planned_end) for each in cargo)
        if own and abs(own[0][0] - start) <= SAME and abs(own[-1][1] - end) <= SAME:
            continue
        found.update(
            each.move.stockpile
            for each in plan.works_within(start, end)
            if not each.move.delivery
            and all(
                each.move.end_time <= a + SAME or b <= each.move.start_time + SAME for a, b in own
            )
        )
    return found
