"""What the new plan carries of the past, so that the next replanning needs no other."""

from collections.abc import Iterator

from bucketwheel.server.replanning.activities import Activity
from bucketwheel.server.replanning.old_plan import sailing_of
from bucketwheel.server.replanning.remainder import Remainder
from bucketwheel.v1.replanning_pb2 import History, Work
from bucketwheel.v1.schedule_pb2 import Loading


def history_of(remainder: Remainder) -> History:
    work = [_work(each) for each in remainder.activities if each.is_begun]
    work += _unlisted_work(remainder)
    return History(
        work=sorted(work, key=lambda each: each.start_time),
        departures=sorted(_departures(remainder), key=sailing_of),
        unclaimed=sorted(remainder.unclaimed),
        notes=remainder.situation.memory.notes.values(),
    )


def _work(each: Activity) -> Work:
    work = Work(
        stockpile=each.pile.id,
        delivery=each.load.id if each.kind == "delivery" else "",
        parcel=each.load.id if each.kind == "parcel" else "",
        stacking=each.kind == "stacking",
        reclaimer=each.machine,
        vessel=each.vessel.id if each.vessel else "",
        start_time=each.start,
        end_time=each.last_worked,
        share_left=each.left,
        tonnes=each.load.tonnes * each.weight,
        leftward=each.leftward,
    )
    if each.place:
        work.pad, work.start = each.place
        work.rest_offset = each.rest[0] - work.start if each.machine and each.left else 0.0
    return work


def _unlisted_work(remainder: Remainder) -> Iterator[Work]:
    """Work whose row has been taken out of the yard, for as long as a stock or a delay needs it."""
    situation, activities = remainder.situation, remainder.activities
    loading = {vessel.id for vessel in remainder.instance.vessels}
    dedicated = {pile.id for pile in situation.yard.stockpiles if pile.dedicated}
    building = {pile.id for pile in remainder.instance.stockpiles if pile.deliveries} - dedicated
    for work in activities.unlisted:
        is_in_level = work.stockpile in dedicated and work.end_time > situation.clocks.yard_start
        is_in_stock = work.delivery and work.stockpile in building
        if is_in_level or is_in_stock or work.vessel in loading:
            yield work
    if situation.clocks.yard_is_remainder:  # the whole yard may yet be given again
        yield from (
            w for w in situation.history.work if activities.key_of(w) not in activities.by_key
        )


def _departures(remainder: Remainder) -> Iterator[Loading]:
    situation = remainder.situation
    for call in (call for call in remainder.calls if call.is_loaded):
        vessel = call.vessel
        work = vessel.loaded_time + sum(each.least_minutes * each.weight for each in call.cargo)
        yield Loading(
            vessel=vessel.id,
            start_time=call.start,
            end_time=call.end,
            delay=max(0.0, call.sail_time - min(vessel.eta, call.start) - work),
            berth=call.berth,
            sail_time=call.sail_time,
        )
    hold = max(situation.model.berth_turnaround, situation.model.sailing_gap)
    for loading in remainder.calls.unlisted:
        if sailing_of(loading) + hold > situation.clocks.plan_start:
            yield loading
