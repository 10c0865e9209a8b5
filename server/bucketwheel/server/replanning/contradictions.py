"""Facts that cannot all be true. A fact that only breaks a rule of the yard is none of these."""

import math
from collections.abc import Iterator
from itertools import pairwise

from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import Faults
from bucketwheel.server.replanning.activities import Activities, Activity
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Vessel


def refuse_contradictions(situation: Situation, activities: Activities) -> None:
    """Names them all at once."""
    faults = Faults("")
    for each in activities:
        for field, fault in (*_own(situation, each), *_with_its_stacking(situation, each)):
            faults.add(f"{each.path}.{field}", fault)
    for number, vessel in enumerate(situation.yard.vessels):
        for field, fault in _of_call(situation, vessel, activities.cargoes[vessel.id]):
            faults.add(f"instance.vessels[{number}].actual.{field}", fault)
    for each, fault in _of_machines(situation, activities):
        faults.add(f"{each.path}.reclaimer", fault)
    faults.raise_any()


def _stated(each: Activity) -> list[tuple[str, float]]:
    """What it is said to have done, and when."""
    facts = each.facts
    said = [("began", facts.start_time)] if facts.HasField("start_time") else []
    said += [("ended", facts.end_time)] if facts.HasField("end_time") else []
    return [(verb, time) for verb, time in said if time <= SAME]


def _own(situation: Situation, each: Activity) -> Iterator[tuple[str, str]]:
    facts, name, at, reading = each.facts, each.name, situation.at, each.reading
    has_end = facts.HasField("end_time")
    if has_end and facts.HasField("start_time") and facts.end_time < facts.start_time:
        yield (
            "end_time",
            f"{name} ended at {at(facts.end_time)}, before it began at {at(facts.start_time)}",
        )
    for verb, time in _stated(each)[:1]:
        if facts.not_begun and time < facts.as_of + SAME:
            yield "not_begun", f"{name} has not begun, but {verb} at {at(time)}"
        if each.place is None:
            fault = "but neither the yard nor the plan says where that stockpile lies"
            yield "start_time", f"{name} {verb} at {at(time)}, {fault}"
    is_dated = facts.HasField("as_of")
    if has_end and is_dated and reading and reading.value and facts.end_time < reading.time:
        fault = f"but had {figure(facts.tonnes_left)} t left at {at(reading.time)}"
        yield "tonnes_left", f"{name} ended at {at(facts.end_time)}, {fault}"
    elif (
        has_end
        and facts.end_time <= 0
        and not is_dated
        and reading
        and reading.value
        and reading.is_new
    ):
        fault = f"but has {figure(facts.tonnes_left)} t left"
        yield "tonnes_left", f"{name} ended at {at(facts.end_time)}, {fault}"


def _with_its_stacking(situation: Situation, each: Activity) -> Iterator[tuple[str, str]]:
    for verb, time in _stated(each)[:1]:
        said = f"{each.name} {verb} at {situation.at(time)}"
        for stacking in (need for need in each.needs if need.kind == "stacking"):
            facts = stacking.facts
            if facts.not_begun and time < facts.as_of + SAME:
                yield "start_time", f"{said}, but its stacking has not begun"
            elif facts.HasField("start_time") and facts.start_time > time + SAME:
                began = situation.at(facts.start_time)
                yield "start_time", f"{said}, before its stacking began at {began}"


def _of_call(
    situation: Situation, vessel: Vessel, cargo: list[Activity]
) -> Iterator[tuple[str, str]]:
    facts, name, at = vessel.actual, f"vessel {quoted(vessel.id)}", situation.at
    arrival = facts.arrival_time if facts.HasField("arrival_time") else -math.inf
    sailing = facts.sail_time if facts.HasField("sail_time") else math.inf
    if sailing < arrival:
        yield "sail_time", f"{name} sailed at {at(sailing)}, before it arrived at {at(arrival)}"
    for each in cargo:
        for verb, time in _stated(each)[:1]:
            if time < arrival - SAME:
                yield (
                    "arrival_time",
                    f"{name} arrived at {at(arrival)}, but {each.name} {verb} at {at(time)}",
                )
        if sailing > 0:
            continue
        late = [(verb, time) for verb, time in _stated(each) if time > sailing + SAME]
        if late:
            yield (
                "sail_time",
                f"{name} sailed at {at(sailing)}, but {each.name} {late[0][0]} at {at(late[0][1])}",
            )
        elif each.facts.not_begun and each.facts.as_of > sailing:
            yield "sail_time", f"{name} sailed at {at(sailing)}, but {each.name} has not begun"


def _of_machines(situation: Situation, activities: Activities) -> Iterator[tuple[Activity, str]]:
    """Only where the facts name the machine, and give both ends of the earlier pass."""
    named = [each for each in activities if each.facts.reclaimer and each.stated_start is not None]
    for machine in situation.machines:
        own = sorted(
            (each for each in named if each.facts.reclaimer == machine),
            key=lambda each: each.facts.start_time,
        )
        for one, other in pairwise(own):
            # A pass that was stopped and resumed may have others wholly within it.
            ends = [each.facts.end_time for each in (one, other) if each.facts.HasField("end_time")]
            if len(ends) == 2 and other.facts.start_time + SAME < ends[0] <= ends[1]:
                when = situation.at(other.facts.start_time)
                yield other, f"{quoted(machine)} was on both {one.name} and {other.name} at {when}"
