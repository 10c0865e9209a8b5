"""How far one stacking or pass has come by minute 0, once it is known when it was taken up."""

import math
from collections.abc import Sequence

from bucketwheel.server.codec.faults import LENGTH
from bucketwheel.server.replanning.activities import Activity
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.old_plan import SHORTEST_PASS

Span = tuple[float, float]


def work_from(each: Activity, since: float, stops: Sequence[Span], ended_by: float) -> None:
    """`each.left` is what it had left then. `stops` are its machine's, in order of time."""
    each.start, share, facts = min(each.start, since), each.left, each.facts
    weigh(each)
    minutes = each.minutes * each.weight
    if (reading := each.reading) and reading.is_new and reading.time >= each.start:
        since, share = max(since, reading.time), reading.value / each.weight
    rest = share * minutes
    if abs(since - each.planned_start) <= SAME and abs(since + rest - each.planned_end) <= SAME:
        since, rest = each.planned_start, each.planned_end - each.planned_start
    each.last_worked = 0.0
    for start, end in stops:
        if start < 0 and since + SAME < end and start + SAME < since + rest:
            rest -= max(0.0, start - since)
            each.last_worked, since = max(start, since) if end > 0 else 0.0, end
    each.end = since + rest
    is_read_now = reading and reading.is_new and reading.time == 0
    if facts.HasField("end_time") and not (is_read_now and facts.end_time > 0):
        each.end = facts.end_time
        rest = each.end - max(0.0, since) if since < each.end else rest
    each.left = min(rest, each.end) / minutes
    if each.machine:
        each.left = min(1.0, each.left)
    if min(each.end, ended_by) <= 0 or _is_all_but_done(each):
        each.finish(min(each.end, ended_by, 0.0))


def weigh(each: Activity) -> None:
    """Tonnes that were left before it began are its weight; as are more than a pass was to have."""
    if not (reading := each.reading) or not reading.value:
        return
    if reading.time < each.start or (each.machine and reading.value > 1):
        each.weight = max(reading.value, each.least_weight)


def ended_by_its_facts(each: Activity) -> float:
    ends = [each.reading.time] if each.reading and not each.reading.value else []
    if each.facts.HasField("end_time") and each.facts.end_time <= SAME:
        ends = [min(0.0, each.facts.end_time)]
    return min(ends, default=math.inf)


def _is_all_but_done(each: Activity) -> bool:
    if not each.machine:
        return each.end <= 1e-6
    low, high = each.rest
    return high - low < LENGTH.low or each.left * each.minutes < SHORTEST_PASS
