"""The old plan's part in the new one: a schedule to start from, and one to compare with."""

from bucketwheel.server.replanning.activities import Activity
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.old_plan import position_at, sailing_of
from bucketwheel.server.replanning.remainder import Remainder
from bucketwheel.v1.schedule_pb2 import Loading, Move, Schedule, Task


def rest_of_plan(remainder: Remainder) -> Schedule:
    """It is feasible only if all went to plan, and no news stands in its way."""
    plan, new, rest = remainder.situation.plan, remainder.instance, Schedule()
    for machine in (machine for rail in new.rails for machine in rail.reclaimers):
        moves = rest.routes.add(reclaimer=machine.id).moves
        moves.extend(move for move in plan.routes.get(machine.id, ()) if move.end_time > 0)
        if moves and moves[0].start_time < 0:
            moves[0].start_position, moves[0].start_time = position_at(moves[0], 0.0), 0.0
        here = remainder.machines.positions[machine.id]
        if new.ignore_travel and here != machine.position:
            moves.insert(0, Move(start_position=machine.position, end_position=here))
    for pile in new.stockpiles:
        is_decided = pile.HasField("stack_time") and not pile.HasField("stack_start")
        if (is_decided or not pile.HasField("start")) and (place := plan.places.get(pile.id)):
            rest.placements.append(place)
            if not is_decided:
                rest.placements[-1].ClearField("stack_start")
    for vessel in new.vessels:
        if (old := plan.loadings.get(vessel.id)) and (old.berth or old.HasField("sail_time")):
            sail_time = old.sail_time if old.HasField("sail_time") else None
            rest.loadings.add(vessel=vessel.id, berth=old.berth, sail_time=sail_time)
    return rest


def baseline_of(remainder: Remainder) -> list[Task]:
    """The old plan's choices for the passes that are left, in order of time."""
    left = (each for each in remainder.activities if each.machine and not each.is_done)
    known = (each for each in left if each.is_begun or each.key in remainder.situation.plan.passes)
    passes = remainder.situation.plan.passes

    def turn(each: Activity) -> tuple[bool, float]:
        return not each.is_running, passes[each.key].move.start_time if each.key in passes else 0.0

    return [_task(remainder, each) for each in sorted(known, key=turn)]


def _task(remainder: Remainder, each: Activity) -> Task:
    plan = remainder.situation.plan
    task = Task(stockpile=each.pile.id, reclaimer=each.machine, leftward=each.leftward)
    planned = plan.passes.get(each.key)
    task.start_time = max(0.0, planned.move.start_time) if planned and not each.is_running else 0.0
    task.delivery = each.load.id if each.kind == "delivery" else ""
    task.parcel = each.load.id if each.kind == "parcel" else ""
    if (place := plan.places.get(each.pile.id)) and place.pad:
        task.pad, task.start = place.pad, place.start
    if place and place.HasField("stack_start") and each.kind == "stockpile":
        task.stack_start = place.stack_start
    if each.vessel and (loading := plan.loadings.get(each.vessel.id)):
        task.berth = loading.berth
        if loading.HasField("sail_time") and each is remainder.calls[each.vessel.id].cargo[-1]:
            task.sail_time = loading.sail_time
    return task


def previous_of(remainder: Remainder) -> Schedule:
    plan, by_key = remainder.situation.plan, remainder.activities.by_key
    previous, names = Schedule(), set()
    for machine, moves in plan.routes.items():
        passes = previous.routes.add(reclaimer=machine).moves
        for move in (move for move in moves if move.stockpile):
            each = by_key.get(plan.key_of(move))
            if not each.is_done if each else move.end_time > SAME:
                passes.append(move)
                names.add(move.stockpile)
    previous.placements.extend(place for name, place in plan.places.items() if name in names)
    for call in (call for call in remainder.calls if not call.is_loaded):
        planned = [plan.passes[each.key].move for each in call.cargo if each.key in plan.passes]
        if call.vessel.id in plan.timed:
            previous.loadings.append(plan.loadings[call.vessel.id])
        elif len(planned) == len(call.cargo):
            loading = previous.loadings.add(vessel=call.vessel.id)
            loading.MergeFrom(plan.loadings.get(call.vessel.id, Loading()))
            loading.start_time = min(move.start_time for move in planned)
            loading.end_time = max(move.end_time for move in planned)
            arrival = remainder.situation.due[call.vessel.id]
            work = sum(each.least_minutes for each in call.cargo)
            loading.delay = max(0.0, sailing_of(loading) - arrival - work)
    return previous
