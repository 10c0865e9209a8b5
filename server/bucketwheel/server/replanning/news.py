"""The request's news, and that which the old plan carries, written into the yard."""

import math
from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches

from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import MOMENT
from bucketwheel.server.replanning.clocks import SAME, minutes_into, refusal
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Stockpile
from bucketwheel.v1.replanning_pb2 import News
from bucketwheel.v1.solver_service_pb2 import ReplanRequest


def take_news(situation: Situation, request: ReplanRequest) -> None:
    _arrivals(situation, request.eta)
    _ready_times(situation, request.ready)
    _breakdowns(situation, request.down)


def _arrivals(situation: Situation, news: Sequence[News]) -> None:
    vessels = {vessel.id: vessel for vessel in situation.yard.vessels}
    told = dict(_by_id(news, vessels, "eta", "vessel"))
    for name, vessel in vessels.items():
        eta = _remembered(situation, "eta", name, vessel.eta)
        if name in told and vessel.actual.HasField("arrival_time"):
            arrival = situation.at(vessel.actual.arrival_time)
            raise refusal("eta", f"the yard says that vessel {quoted(name)} arrived at {arrival}")
        if name in told:
            eta = _time(situation, told[name], "eta", eta)
        if eta != vessel.eta:
            situation.memory.note("eta", name, time=eta, yard_time=vessel.eta)
        vessel.eta = vessel.actual.arrival_time if vessel.actual.HasField("arrival_time") else eta


def _ready_times(situation: Situation, news: Sequence[News]) -> None:
    piles = {pile.id: pile for pile in situation.yard.stockpiles}
    told = dict(_by_id(news, piles, "ready", "stockpile"))
    for name, pile in piles.items():
        ready = _remembered(situation, "ready", name, pile.ready_time)
        if name in told:
            built = _built_at(situation, pile)
            ready = _time(situation, told[name], "ready", max(ready, built))
            _warn_if_idle(situation, name, ready, built)
        if ready != pile.ready_time:
            situation.memory.note("ready", name, time=ready, yard_time=pile.ready_time)
        pile.ready_time = ready


def _built_at(situation: Situation, pile: Stockpile) -> float:
    """When its stacking ends by the facts, and else by the plans."""
    plan, facts = situation.plan, pile.stacked
    if pile.dedicated:
        return -math.inf
    if facts.HasField("end_time"):
        return facts.end_time
    if facts.HasField("start_time"):
        return facts.start_time + pile.stack_time
    ends = [-math.inf]
    for work in situation.history.work:
        if work.stockpile == pile.id and (work.stacking or work.delivery):
            ends.append(work.end_time + work.share_left * pile.stack_time)
    if (place := plan.places.get(pile.id)) and place.HasField("stack_start") and len(ends) == 1:
        ends.append(place.stack_start + pile.stack_time)
    trains = (plan.passes.get(("delivery", each.id)) for each in pile.deliveries)
    return max(ends + [train.move.end_time for train in trains if train])


def _warn_if_idle(situation: Situation, name: str, ready: float, built: float) -> None:
    told = f"Stockpile {quoted(name)} is now ready at minute {figure(ready)}"
    if ready < built - SAME:
        situation.warnings.append(
            f"{told}, but still has to wait for its stacking, which was to end at minute "
            f"{figure(built)}."
        )
    elif ready < 0:
        situation.warnings.append(f"{told}, which is already past.")


def _breakdowns(situation: Situation, news: Sequence[News]) -> None:
    """Each is a downtime with no position. News of a machine ends the one before it."""
    told = dict(_by_id(news, situation.machines, "down", "reclaimer"))
    for name, machine in situation.machines.items():
        if old := situation.memory.recall("down", name):
            end = min(old.time, 0.0) if name in told else old.time
            machine.downtimes.add(start_time=situation.clocks.plan_start, end_time=end)
        else:
            end = 0.0
        if name in told:
            if (end := _time(situation, told[name], "down", 0.0)) <= 0:
                fault = f"{quoted(name)} must be down until after the time of the new plan"
                raise refusal("down", fault)
            machine.downtimes.add(start_time=0.0, end_time=end)
        if end > 0:
            situation.memory.note("down", name, time=end)


def _remembered(situation: Situation, topic: str, name: str, own: float) -> float:
    """Earlier news holds until the yard's own time is edited."""
    note = situation.memory.recall(topic, name)
    is_blank = situation.floor(own) == -math.inf
    if note and (abs(note.yard_time - own) <= SAME or (is_blank and note.yard_time < own)):
        return note.time
    return own


def _time(situation: Situation, news: News, field: str, before: float) -> float:
    match news.WhichOneof("when"):
        case "time":
            time = minutes_into(situation.yard, news.time, field) + situation.clocks.yard_start
        case "minute":
            time = news.minute + situation.clocks.plan_start
        case "later_by":
            time = before + news.later_by
        case _:
            raise refusal(field, f"the news of {quoted(news.id)} needs a time")
    if not abs(time) <= MOMENT.high:
        raise refusal(field, f"must be a time within {MOMENT.high:g} min, not {figure(time)}")
    return time


def _by_id(
    news: Sequence[News], known: Collection[str], field: str, kind: str
) -> Iterator[tuple[str, News]]:
    seen = set()
    for each in news:
        if each.id not in known:
            close = get_close_matches(each.id[:100], known, n=1)
            hint = f"; did you mean {quoted(close[0])}?" if close else ""
            raise refusal(field, f"the yard has no {kind} {quoted(each.id)}{hint}")
        if each.id in seen:
            raise refusal(field, f"names {quoted(each.id)} twice")
        seen.add(each.id)
        yield each.id, each
