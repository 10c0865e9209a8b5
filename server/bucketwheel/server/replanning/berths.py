"""Who lies where at minute 0, and which berths are still turning round."""

import heapq
from collections.abc import Collection
from itertools import count

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import listed, quoted
from bucketwheel.server.replanning.calls import Call, Calls
from bucketwheel.server.replanning.clocks import SAME, refusal
from bucketwheel.server.replanning.old_plan import sailing_of
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Instance


def settle_berths(situation: Situation, calls: Calls) -> None:
    """Where the facts put more vessels at a berth than it holds, what the plan says gives way."""
    model = situation.model
    if model.berths is None:
        return
    capacity = 1 if model.quay else model.berths
    for berth in [each.id for each in model.quay] or [""]:
        while len(crowd := _lying_at(berth, calls)) > capacity:
            _make_room(situation, calls, crowd)
    for call in calls:
        is_there = call.vessel.actual.berth and call.vessel.eta <= 0 and not call.has_come
        if is_there and len(_lying_at(call.berth, calls)) < capacity:
            call.lies_idle = True


def _lying_at(berth: str, calls: Calls) -> list[Call]:
    return [c for c in calls if c.berth == berth and c.has_come and calls.sailing(c) > 0]


def _make_room(situation: Situation, calls: Calls, crowd: list[Call]) -> None:
    crowd.sort(key=lambda call: call.start)
    for call in crowd:
        if call.is_loaded and not call.vessel.actual.HasField("sail_time"):
            call.sail_time = max(call.end, min(0.0, crowd[-1].start))
            return
    free = [berth.id for berth in situation.model.quay if not _lying_at(berth.id, calls)]
    for call in (call for call in reversed(crowd) if not call.vessel.actual.berth):
        if fitting := [name for name in free if name in (call.vessel.fits_berths or free)]:
            call.berth = fitting[0]
            return
    for call in crowd[:-1]:
        left = [each for each in call.cargo if not each.is_done]
        if len(left) == 1 and left[0].is_running and not left[0].is_unfinished_in_fact:
            left[0].finish(0.0)
            call.sail_time = 0.0
            situation.warnings.append(
                f"Vessel {quoted(call.vessel.id)} was taken to have sailed, as "
                f"{quoted(crowd[-1].vessel.id)} has her berth."
            )
            return
    number = [call.vessel.id for call in calls].index(crowd[-1].vessel.id)
    names = listed([quoted(call.vessel.id) for call in crowd])
    where = f"at berth {quoted(crowd[0].berth)}" if crowd[0].berth else "at too few berths"
    fault = f"vessels {names} would lie {where} now; say when one sailed, or that it has not begun"
    raise refusal(f"instance.vessels[{number}].actual.berth", fault)


def carry_quay(situation: Situation, calls: Calls, new: Instance) -> None:
    """`new` has its vessels. One that is loaded has left it, even if she waits for her tide."""
    gone = [(call.berth, call.sail_time) for call in calls if call.is_loaded]
    known = situation.history.departures if situation.clocks.yard_is_remainder else ()
    allowed_for = {each.vessel for each in known}
    gone += [
        (each.berth, sailing_of(each)) for each in calls.unlisted if each.vessel not in allowed_for
    ]
    sailings = sorted({*new.other_sailings, *(time for _, time in gone)})
    new.other_sailings[:] = [
        time for time in sailings if time + new.sailing_gap > 0 < new.sailing_gap
    ]
    berthed = [vessel for vessel in new.vessels if vessel.berthed]
    for berth in new.quay:
        frees = [time + new.berth_turnaround for name, time in gone if name == berth.id]
        is_taken = any(berth.id in vessel.fits_berths for vessel in berthed)
        berth.free_at = 0.0 if is_taken else max(0.0, berth.free_at, *frees)
    frees = [*new.berths_free_at, *(time + new.berth_turnaround for _, time in gone)]
    room = max(0, new.berths - len(berthed)) if not new.quay else 0
    new.berths_free_at[:] = sorted((at for at in frees if at > TOLERANCE), reverse=True)[:room]
    if not new.quay:
        _number(situation, new)


def _number(situation: Situation, new: Instance) -> None:
    """So that a vessel stays on her row of the chart from one day to the next."""
    berthed, dealt = [each for each in new.vessels if each.berthed], _dealt(situation)
    stated = {v.id: int(v.actual.berth) for v in situation.yard.vessels if v.actual.berth}
    taken: set[int] = set()
    for vessel in sorted(berthed, key=lambda vessel: vessel.id not in stated):
        number = stated.get(vessel.id) or dealt.get(vessel.id, 0)
        vessel.berth_number = 0 if number in taken or number > (new.berths or number) else number
        taken.add(number)


def _dealt(situation: Situation) -> dict[str, int]:
    """As the charts of the old plan have it: each takes the berth that has been free longest."""
    plan, start = situation.plan, situation.clocks.plan_start
    old = situation.earlier if situation.earlier.pad_length else situation.yard
    lead = start if old is situation.earlier else 0.0
    berthed = {vessel.id: vessel.berth_number for vessel in old.vessels if vessel.berthed}
    unused = (number for number in count(1) if number not in berthed.values())
    free_from = sorted((time + lead, next(unused)) for time in old.berths_free_at)
    dealt = {}
    for time, name in _berthings(situation, berthed):
        is_free = free_from and free_from[0][0] <= time + SAME / 10
        dealt[name] = berthed.get(name) or (
            heapq.heappop(free_from)[1] if is_free else next(unused)
        )
        sails = sailing_of(plan.loadings[name])
        heapq.heappush(free_from, (sails + old.berth_turnaround, dealt[name]))
    return dealt


def _berthings(situation: Situation, berthed: Collection[str]) -> list[tuple[float, str]]:
    plan, start = situation.plan, situation.clocks.plan_start
    loadings = (each for name, each in plan.loadings.items() if name in plan.timed)
    in_turn = sorted(loadings, key=lambda each: each.start_time)
    times = [
        (start if each.vessel in berthed else each.start_time, each.vessel) for each in in_turn
    ]
    return sorted(times, key=lambda entry: entry[0])
