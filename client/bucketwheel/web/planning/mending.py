"""Mending a plan with clashes, so that few stockpiles move.

Only a replanning puts a price on a change. So the pins are given to it as edits of the yard, and
a plan that could be run is replanned from its minute 0.
"""

from collections.abc import Iterator

from bucketwheel.client import Client, InvalidInputError
from bucketwheel.client.cargo import stockpiles_of
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.job_service_pb2 import Job
from bucketwheel.v1.schedule_pb2 import RULE_OVERLAP
from bucketwheel.v1.solver_service_pb2 import STATUS_OPTIMAL, SolveResponse
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.planning.pins import pin, pinned
from bucketwheel.web.planning.tasks import tasks_of, work_of

_CHANGE_COST = 240.0
"""Minutes of total delay. It is far above a replanning's, since small gains are left to Improve."""
_MANY_PASSES, _PATCHING_SECONDS = 200, 5.0


def submit_mending(
    client: Client, plan: Judged, pins: frozenset[str], sound: SolveResponse | None, seconds: float
) -> Job | None:
    """`sound` is the plan before it clashed. None if there is nothing to replan from."""
    yard = plan.instance
    if yard.preemptive:
        return None
    if sound and sound.HasField("plan_start") and sound.plan_start != yard.plan_start:
        sound = None
    if (start := patched(client, plan, pins) or sound) is None:
        return None
    old = SolveResponse(schedule=start.schedule)
    if yard.HasField("plan_start"):
        old.plan_start.CopyFrom(yard.plan_start)
    instance = _without_facts(pinned(yard, plan.schedule, pins))
    try:
        return client.submit_replan(instance, old, 0, change_cost=_CHANGE_COST, time_limit=seconds)
    except InvalidInputError:  # the yard has changed too much
        return None


def has_its_answer(response: SolveResponse) -> bool:
    """A replanning would go on: to save one more change, or to plan without a pin that must go."""
    concessions = response.replanning.concessions
    return any(x.proven for x in concessions) if concessions else response.status == STATUS_OPTIMAL


def patched(client: Client, plan: Judged, pins: frozenset[str]) -> SolveResponse | None:
    """A first plan with the pins, in which only what clashes has moved, however far.

    The service parts two stockpiles on the same ground by pushing the plan back. A long plan seldom
    bears that, and the search would then start from nothing.
    """
    shares_ground = any(clash.rule == RULE_OVERLAP for clash in plan.verdict.violations)
    if not shares_ground or len(work_of(plan.instance)) < _MANY_PASSES:
        return None
    instance = pinned(plan.instance, plan.schedule, {*pins, *_clear_of_clashes(plan)})
    try:
        found = client.solve(instance, time_limit=_PATCHING_SECONDS, gap_limit=1)
    except InvalidInputError:  # such as a pinned pass before minute 0
        return None
    return found if found.HasField("schedule") else None


def _clear_of_clashes(plan: Judged) -> Iterator[str]:
    """Pins for every vessel that has no part in a clash, and for its coal."""
    named = {name for clash in plan.verdict.violations for name in clash.ids}
    tasks = tasks_of(plan.instance, plan.schedule)
    piles = {x.stockpile for x in tasks.values() if named & {x.stockpile, x.delivery, x.parcel}}
    loose = set(piles)
    for vessel in plan.instance.vessels:
        if vessel.id in named or piles.intersection(stockpiles_of(vessel)):
            loose.update(stockpiles_of(vessel))
        else:
            yield pin("berth", vessel.id)
    for name, task in tasks.items():
        if task.stockpile not in loose:
            yield from (pin("time", name), pin("stacking", task.stockpile))


def _without_facts(yard: Instance) -> Instance:
    """The checker reads none, so they must not shape the answer."""
    bare = Instance()
    bare.CopyFrom(yard)
    for pile in bare.stockpiles:
        pile.ClearField("stacked")
        pile.ClearField("reclaimed")
        for train in pile.deliveries:
            train.ClearField("stacked")
    for vessel in bare.vessels:
        vessel.ClearField("actual")
        for parcel in vessel.parcels:
            parcel.ClearField("reclaimed")
    for machine in (machine for rail in bare.rails for machine in rail.reclaimers):
        machine.ClearField("seen")
    return bare
