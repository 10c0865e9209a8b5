"""Says which passes of a work list are in each other's way.

The checker sees only routes, and those of clashing passes are of our own making: a planner would
learn little from hearing that a machine drives too fast.
"""

import math
from collections.abc import Iterator, Sequence

from bucketwheel.core import Instance, Pass, Rail
from bucketwheel.core.checker import TOLERANCE, Rule, Violation
from bucketwheel.core.geometry import clearing_lag
from bucketwheel.core.wording import figure, quoted
from bucketwheel.toolkit import stops_of

OF_ROUTES = frozenset(
    {Rule.CONTINUITY, Rule.TRAVEL_SPEED, Rule.SAFETY_GAP, Rule.DOWNTIME, Rule.RAIL_LIMITS}
)
"""The rules that clashes stand in for."""


def clashes(
    instance: Instance, passes: Sequence[Pass], leeway: float = TOLERANCE
) -> Iterator[Violation]:
    """Those of more than `leeway` minutes."""
    speed = math.inf if instance.ignore_travel else instance.travel_speed
    crossing = (instance.pad_length + 2 * instance.rail_overrun + instance.safety_gap) / speed
    for rail in instance.rails:
        recent: list[Pass] = []
        for later in _commitments(rail, passes):
            recent = [one for one in recent if one.end_time + crossing >= later.start_time]
            own = [one for one in recent if one.reclaimer == later.reclaimer]
            if own:
                last = max(own, key=lambda one: one.end_time)
                yield from _on_one_machine(last, later, speed, leeway)
            for earlier in () if instance.ignore_travel else recent:
                if earlier.reclaimer != later.reclaimer:
                    yield from _on_one_rail(instance, rail, earlier, later, leeway)
            recent.append(later)


def _commitments(rail: Rail, passes: Sequence[Pass]) -> list[Pass]:
    machines = {machine.id for machine in rail.reclaimers}
    stops = [
        Pass(start, end, position, position, "", machine.id, "")
        for machine in rail.reclaimers
        for start, end, position in stops_of(machine)
    ]
    return sorted([*stops, *(made for made in passes if made.reclaimer in machines)])


def _on_one_machine(first: Pass, second: Pass, speed: float, leeway: float) -> Iterator[Violation]:
    travel = abs(second.start_position - first.end_position) / speed
    if (short := first.end_time + travel - second.start_time) <= leeway:
        return
    rule = Rule.CONTINUITY if second.start_time < first.end_time else Rule.TRAVEL_SPEED
    is_down = any(not one.stockpile and one.end_time for one in (first, second))
    journey = f", and needs {figure(travel)} min to get there" if travel else ""
    yield Violation(
        Rule.DOWNTIME if is_down else rule,
        f"Reclaimer {quoted(first.reclaimer)} is due for {_name(second)} at minute "
        f"{figure(second.start_time)}, which is {figure(short)} min too soon: it is done with "
        f"{_name(first)} at minute {figure(first.end_time)}{journey}.",
        _ids(second, first),
        second.start_time,
        second.start_position,
    )


def _on_one_rail(
    instance: Instance, rail: Rail, one: Pass, other: Pass, leeway: float
) -> Iterator[Violation]:
    def shortfall(first: Pass, second: Pass) -> float:
        sign, gap = 1 if first.reclaimer == rail.reclaimers[0].id else -1, instance.safety_gap
        lag = clearing_lag(
            sign * first.start_position + gap,
            sign * first.end_position + gap,
            first.end_time - first.start_time,
            sign * second.start_position,
            sign * second.end_position,
            second.end_time - second.start_time,
            instance.travel_speed,
        )
        return first.start_time + lag - second.start_time

    if min(wait := shortfall(one, other), shortfall(other, one)) > leeway:
        yield Violation(
            Rule.SAFETY_GAP,
            f"Reclaimer {quoted(other.reclaimer)} is due for {_name(other)} at minute "
            f"{figure(other.start_time)}, but {quoted(one.reclaimer)} is in its way with "
            f"{_name(one)}: it would have to wait {figure(wait)} min.",
            _ids(other, one),
            other.start_time,
            other.start_position,
        )


def _ids(*passes: Pass) -> tuple[str, ...]:
    loads = [one.delivery or one.parcel for one in passes]
    piles = dict.fromkeys(str(one.stockpile) for one in passes)
    return tuple(filter(None, (*loads, *piles, *dict.fromkeys(one.reclaimer for one in passes))))


def _name(one: Pass) -> str:
    if one.delivery:
        return f"delivery {quoted(one.delivery)} to stockpile {quoted(one.stockpile)}"
    if one.parcel:
        return f"parcel {quoted(one.parcel)} from stockpile {quoted(one.stockpile)}"
    if one.stockpile:
        return f"stockpile {quoted(one.stockpile)}"
    return f"its {'downtime' if one.end_time else 'start'} at {figure(one.start_position)} m"
