import math
from dataclasses import replace

import pytest

from bucketwheel.core import (
    Closure,
    Downtime,
    FixedPass,
    Loading,
    Move,
    Placement,
    Route,
    Schedule,
    Stacking,
)
from bucketwheel.core.tasks import Task
from bucketwheel.server.codec import (
    decode_instance,
    decode_schedule,
    decode_work_list,
    encode_schedule,
    instance_warnings,
)
from bucketwheel.server.codec.faults import MAX_FAULTS
from bucketwheel.server.errors import InvalidInput, LimitExceeded
from bucketwheel.server.limits import Limits
from bucketwheel.v1 import schedule_pb2
from tests.support.instances import CASES, instance_from, load_cases, message_from

A = {"id": "a", "pad": "A", "start": 2, "length": 4}
B = {"id": "b", "pad": "B", "start": 14, "length": 4}
YARD = {"padLength": 20, "travelSpeed": 2, "stockpiles": [A, B]}
SECOND_RAIL = {"pads": ["C"], "reclaimers": [{"id": "R2"}]}
SHIP = {"id": "v", "stockpiles": ["a"]}
STREAM = {"id": "s", "pads": ["A"], "rateTph": 100}
UNPLACED = {"id": "u", "length": 1}
UNKNOWN_FIELD_99 = b"\x98\x06\x01"
SCHEDULE = Schedule(
    routes=(Route("R0", (Move(0, 1, 0, 2), Move(1, 5, 2, 6, "a"))), Route("R1", ())),
    placements=(Placement("a", "A", 2),),
    makespan=0.0,
    loadings=(Loading("v", 1, 5, 1),),
)


def pile(**fields):
    return {"stockpiles": [A, B | fields]}


def right(**fields):
    return {"rails": [{"reclaimers": [{"id": "R0"}, {"id": "R1", **fields}]}]}


def stops(*spans, **fields):
    return right(downtimes=[{"startTime": a, "endTime": b, **fields} for a, b in spans])


def closure(**fields):
    return {"closures": [{"pad": "A", "start": 10, "length": 2} | fields]}


def streams(*changes):
    return {"stackerStreams": [STREAM | each for each in changes]}


def ships(first, second=None):
    return {"vessels": [SHIP | first, {"id": "w", "stockpiles": ["b"]} | (second or first)]}


def faults_of(message):
    with pytest.raises(InvalidInput) as caught:
        decode_instance(message)
    return caught.value.faults


BAD_INPUT = [
    (pile(stackTime=0), "stockpiles[1].stack_time", "above 0"),
    (pile(earliestStack=5), "stockpiles[1].earliest_stack", "needs a stack_time"),
    (pile(stackStart=0), "stockpiles[1].stack_start", "needs a stack_time"),
    (pile(stackTime=1, stackStart="NaN"), "stockpiles[1].stack_start", "finite"),
    (pile(stackTime=1, earliestStack="NaN"), "stockpiles[1].earliest_stack", "finite"),
    (pile(stackTime=1) | {"inboundRateTph": 9}, "stockpiles[1].tonnes", "needs tonnes"),
    (pile(stackTime=1) | streams({}), "stockpiles[1].tonnes", "needs tonnes"),
    (pile(pad="A", start=3, stackTime=9, stackStart=-1), "stockpiles[1].start", "overlaps 'a'"),
    (pile(fixedPass={}), "stockpiles[1].fixed_pass", "needs a reclaimer"),
    (
        pile(reclaimer="R1", fixedPass={"startTime": -1}),
        "stockpiles[1].fixed_pass.start_time",
        "at least 0",
    ),
    ({"stockpiles": [UNPLACED | {"fixedPass": {}}]}, "stockpiles[0].fixed_pass", "needs a start"),
    ({"stockpiles": [UNPLACED | {"footprint": {}}]}, "stockpiles[0].footprint", "needs a start"),
    (
        {"stockpiles": [UNPLACED | {"keepsSpacing": True}]},
        "stockpiles[0].keeps_spacing",
        "needs a start",
    ),
    (pile(footprint={"start": 15, "length": 5}), "stockpiles[1].footprint", "outside"),
    (pile(footprint={"start": 14, "length": 7}), "stockpiles[1].footprint.length", "past"),
    (pile(pad="A", footprint={"start": 5, "length": 13}), "stockpiles[1].footprint", "overlaps"),
    ({"stackStep": 0}, "stack_step", "above 0"),
    ({"stackOrigin": "NaN"}, "stack_origin", "finite"),
    ({"inboundRateTph": 0}, "inbound_rate_tph", "above 0"),
    ({"stockpileSpacing": -1}, "stockpile_spacing", "at least 0"),
    ({"berthTurnaround": -1}, "berth_turnaround", "at least 0"),
    ({"timeZone": "Australia/Atlantis"}, "time_zone", "unknown time zone"),
    ({"timeZone": "Australia"}, "time_zone", "unknown time zone"),
    (streams({"id": ""}), "stacker_streams[0].id", "needs an id"),
    (streams({}, {"pads": ["B"]}), "stacker_streams[1].id", "more than once"),
    (streams({"pads": []}), "stacker_streams[0].pads", "at least one"),
    (streams({"pads": ["A", "Z"]}), "stacker_streams[0].pads[1]", "unknown pad 'Z'"),
    (streams({}, {"id": "t"}), "stacker_streams[1].pads[0]", "already listed for stream 's'"),
    (streams({"rateTph": 0}), "stacker_streams[0].rate_tph", "above 0"),
    (closure(pad=""), "closures[0].pad", "needs a pad"),
    (closure(pad="Z"), "closures[0].pad", "unknown pad 'Z'"),
    (closure(start=-1), "closures[0].start", "at least 0"),
    (closure(start=20), "closures[0].start", "ends at 22 m"),
    (closure(length=11), "closures[0].length", "ends at 21 m"),
    (closure(length=0), "closures[0].length", "above 0"),
    (closure(startTime=5, endTime=5), "closures[0].end_time", "must end after"),
    (
        right(reclaimRateTph=0) | {"reclaimRateTph": 9},
        "rails[0].reclaimers[1].reclaim_rate_tph",
        "above 0",
    ),
    (right(reclaimRateTph=9), "rails[0].reclaimers[0].reclaim_rate_tph", "'R0' needs"),
    (
        right(position=9, downtimes=[{"startTime": -1, "endTime": 1, "position": 8}]),
        "rails[0].reclaimers[1].position",
        "has been down at 8 m",
    ),
    (ships({"weight": 0}), "vessels[0].weight", "every vessel"),
    (ships({"weight": 0}, {"weight": -1}), "vessels[1].weight", "at least 0, but"),
    ({"vessels": [SHIP | {"deadline": "NaN"}]}, "vessels[0].deadline", "finite"),
    ({"vessels": [SHIP | {"resumeBy": "Infinity"}]}, "vessels[0].resume_by", "finite"),
    ({"vessels": [SHIP | {"loadedTime": -1}]}, "vessels[0].loaded_time", "at least 0"),
    ({"vessels": [SHIP | {"eta": -3, "loadedTime": 4}]}, "vessels[0].loaded_time", "cannot have"),
    (ships({"berthed": True}) | {"berths": 1}, "vessels[1].berthed", "only 1"),
    (ships({"berthed": True}) | {"berths": 2, "berthsFreeAt": [5]}, "berths_free_at", "3 berths"),
    ({"berthsFreeAt": ["NaN"]}, "berths_free_at[0]", "finite"),
    ({"padLength": 0}, "pad_length", "above 0"),
    ({"padLength": "NaN"}, "pad_length", "finite"),
    ({"padLength": 1e300}, "pad_length", "at most"),
    ({"travelSpeed": "Infinity"}, "travel_speed", "finite"),
    ({"travelSpeed": -1}, "travel_speed", "above 0"),
    ({"travelSpeed": 1e-300}, "travel_speed", "at least"),
    ({"travelSpeed": 0.5}, "travel_speed", "faster than"),
    ({"reclaimSpeed": 3}, "reclaim_speed", "faster than"),
    ({"reclaimSpeed": 0}, "reclaim_speed", "above 0"),
    ({"padLength": 1e8, "travelSpeed": 1e-5, "reclaimSpeed": 1e-5}, "travel_speed", "units"),
    ({"positionStep": 0}, "position_step", "above 0"),
    ({"reclaimRateTph": 0}, "reclaim_rate_tph", "above 0"),
    ({"safetyGap": -1}, "safety_gap", "at least 0"),
    ({"railOverrun": -1}, "rail_overrun", "at least 0"),
    ({"berths": 0}, "berths", "at least 1"),
    ({"objective": 7}, "objective", "unknown"),
    ({"objective": "OBJECTIVE_VESSEL_DELAY"}, "objective", "no vessels"),
    (pile(id=""), "stockpiles[1].id", "needs an id"),
    (pile(id="a"), "stockpiles[1].id", "'a' is listed more than once"),
    (pile(length=-4), "stockpiles[1].length", "'b'"),
    (pile(length="NaN"), "stockpiles[1].length", "'b'"),
    (pile(length=1e-9), "stockpiles[1].length", "at least"),
    (pile(start=-1), "stockpiles[1].start", "'b'"),
    (pile(start=17), "stockpiles[1].start", "'b' ends at 21 m"),
    (pile(pad="A", start=5.999), "stockpiles[1].start", "overlaps 'a'"),
    (pile(pad="Z"), "stockpiles[1].pad", "unknown pad 'Z'"),
    (pile(pad=""), "stockpiles[1].pad", "needs a pad"),
    (pile(reclaimer="R9"), "stockpiles[1].reclaimer", "unknown reclaimer 'R9'"),
    (pile(reclaimer="R2") | {"rails": [{}, SECOND_RAIL]}, "stockpiles[1].reclaimer", "no pad"),
    (pile(tonnes=100), "stockpiles[1].tonnes", "reclaim_rate_tph"),
    (pile(tonnes=-1, reclaimTime=9), "stockpiles[1].tonnes", "above 0"),
    (pile(tonnes=1) | {"reclaimRateTph": 6000}, "stockpiles[1].tonnes", "faster"),
    (pile(reclaimTime=1.9), "stockpiles[1].reclaim_time", "faster"),
    (pile(reclaimTime=0), "stockpiles[1].reclaim_time", "above 0"),
    (pile(readyTime="NaN"), "stockpiles[1].ready_time", "'b'"),
    (pile(readyTime=1e18), "stockpiles[1].ready_time", "at most"),
    ({"rails": [{"pads": ["A", "B", "C"]}]}, "rails[0].pads", "one or two"),
    ({"rails": [{"reclaimers": [{"id": x} for x in "xyz"]}]}, "rails[0].reclaimers", "not 3"),
    ({"rails": [{}, {"pads": ["C"]}]}, "rails[1].reclaimers", "must name"),
    ({"rails": [{}, SECOND_RAIL | {"pads": []}]}, "rails[1].pads", "must name"),
    ({"rails": [{}, SECOND_RAIL | {"pads": ["C", "C"]}]}, "rails[1].pads[1]", "more than one"),
    (right(id="R0"), "rails[0].reclaimers[1].id", "more than one"),
    (right(id=""), "rails[0].reclaimers[1].id", "needs a name"),
    (right(home=21), "rails[0].reclaimers[1].home", "rail spans"),
    (right(position="NaN"), "rails[0].reclaimers[1].position", "finite"),
    (right(position=3) | {"safetyGap": 5}, "rails[0].reclaimers[1].position", "safety_gap"),
    (right(home=3, position=9) | {"safetyGap": 5}, "rails[0].reclaimers[1].home", "safety_gap"),
    (right(home=-1) | {"railOverrun": 5}, "rails[0].reclaimers[1].position", "left to right"),
    (stops((5, 5)), "rails[0].reclaimers[1].downtimes[0].end_time", "must end after"),
    (stops((-1e11, 5)), "rails[0].reclaimers[1].downtimes[0].start_time", "at least"),
    (stops((4, 9), (1, 5)), "rails[0].reclaimers[1].downtimes[0]", "overlap"),
    (stops((1, 2), position=30), "rails[0].reclaimers[1].downtimes[0].position", "rail spans"),
    ({"vessels": [{"id": "v"}]}, "vessels[0].stockpiles", "at least one"),
    ({"vessels": [SHIP | {"id": ""}]}, "vessels[0].id", "needs an id"),
    ({"vessels": [SHIP, SHIP | {"stockpiles": ["b"]}]}, "vessels[1].id", "more than once"),
    ({"vessels": [SHIP | {"stockpiles": ["z"]}]}, "vessels[0].stockpiles[0]", "does not exist"),
    ({"vessels": [SHIP | {"stockpiles": ["a", "a"]}]}, "vessels[0].stockpiles[1]", "already"),
    ({"vessels": [SHIP, SHIP | {"id": "w"}]}, "vessels[1].stockpiles[0]", "for vessel 'v'"),
    ({"vessels": [SHIP | {"eta": "-Infinity"}]}, "vessels[0].eta", "finite"),
    ({"vessels": [SHIP | {"maxPause": -1}]}, "vessels[0].max_pause", "at least 0"),
]


@pytest.mark.parametrize(("changes", "field", "words"), BAD_INPUT)
def test_one_mistake_gives_one_fault_at_its_field(changes, field, words):
    (fault,) = faults_of(message_from(YARD | changes))
    assert fault.field == f"instance.{field}"
    assert words in fault.description


@pytest.mark.parametrize(
    "changes",
    [
        pile(stackTime=1),
        pile(footprint={"start": 13, "length": 5}),
        closure(),
        streams({}),
        right(reclaimRateTph=9) | {"reclaimRateTph": 9},
        {"stackStep": 1},
        {"inboundRateTph": 1},
        {"stockpileSpacing": 1},
        {"berthTurnaround": 1},
        {"ignoreTravel": True},
        {"fixedOrder": True},
        {"stockpiles": [{"id": "a", "length": 1}]},
        pile(reclaimer="R1"),
        pile(reclaimTime=9),
        pile(readyTime=1),
        right(position=19),
        stops((1, 2)),
        {"safetyGap": 1},
        {"openEnd": True},
        {"berths": 1},
        {"vessels": [SHIP]},
        {"rails": [{}, SECOND_RAIL]},
    ],
)
def test_preemption_is_refused_with_what_it_cannot_be_combined_with(changes):
    (fault,) = faults_of(message_from(YARD | changes | {"preemptive": True}))
    assert fault.field == "instance.preemptive"


@pytest.mark.parametrize(
    "changes",
    [
        pile(pad="A", start=2, stackTime=5),
        pile(pad="A", start=2, stackTime=5, stackStart=0),
        pile(stackTime=1, tonnes=900, reclaimTime=4) | streams({}),
        closure(start=2),
        ships({"weight": 0}, {"deadline": -5}),
        ships({"berthed": True}) | {"berths": 2, "berthsFreeAt": [0, -4]},
        {"timeZone": "Australia/Sydney", "preemptive": True},
        {"stockpiles": []},
        {"travelSpeed": 1},
        {"stockpiles": [A | {"start": 0.1, "length": 0.2}, A | {"id": "b", "start": 0.3}]},
        {"padLength": 0.3, "stockpiles": [A | {"start": 0.1, "length": 0.2}]},
        pile(start=0.3 - 0.1 - 0.2),
        {"stockpiles": [{"id": "longer than the pad", "length": 21}]},
        {"travelSpeed": 0.5, "stockpiles": [A | {"reclaimTime": 8}]},
        pile(reclaimer="R0") | {"safetyGap": 20},
        stops((0, 2), position=0),
        {"vessels": [SHIP | {"eta": -50}]},
    ],
)
def test_edge_cases_and_infeasible_yards_are_valid(changes):
    yard = YARD | changes
    decoded = [stockpile.id for stockpile in instance_from(yard).stockpiles]
    assert decoded == [stockpile["id"] for stockpile in yard["stockpiles"]]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.jsonl")), ids=lambda path: path.stem)
def test_every_reference_case_is_valid(path):
    assert all(instance_from(case["instance"]).rails for case in load_cases(path.stem))


@pytest.mark.parametrize(
    ("changes", "minutes"),
    [
        ({}, 4),
        ({"reclaimSpeed": 0.5}, 8),
        (pile(tonnes=900) | {"reclaimSpeed": 0.5}, 8),
        (pile(tonnes=900) | {"reclaimSpeed": 0.5, "reclaimRateTph": 6000}, 9),
        (pile(tonnes=900, reclaimTime=7) | {"reclaimRateTph": 6000}, 7),
        (pile(reclaimTime=1.333333) | {"travelSpeed": 3}, 4 / 3),
    ],
)
def test_a_pass_takes_its_own_time_else_the_rate_else_the_speed(changes, minutes):
    assert instance_from(YARD | changes).stockpiles[1].duration == minutes


def test_defaults_are_filled_in_and_downtimes_sorted():
    left, other = instance_from(YARD | stops((5, 6), (1, 5))).reclaimers
    assert (left.home, left.position, other.home, other.position) == (0, 0, 20, 20)
    assert other.downtimes == (Downtime(1, 5, 20), Downtime(5, 6, 20))


def test_what_lies_before_minute_0_is_cut_off():
    changes = pile(readyTime=-5, stackTime=2, earliestStack=-9) | stops((-9, -5), (-5, 3))
    closures = closure(startTime=-5, endTime=4)["closures"] + closure(endTime=-1)["closures"]
    instance = instance_from(YARD | changes | {"closures": closures})
    assert (instance.stockpiles[1].ready_time, instance.stockpiles[1].earliest_stack) == (0, 0)
    assert instance.reclaimers[1].downtimes == (Downtime(0, 3, 20),)
    assert instance.closures == (Closure("A", 10, 2, 0, 4),)


@pytest.mark.parametrize(
    ("machine", "downtime", "places"),
    [
        ({"position": 9}, {"startTime": -1}, (9, 9)),
        ({}, {"startTime": -1, "position": 8}, (8, 8)),
        ({"position": 9}, {"startTime": 0}, (9, 20)),
    ],
)
def test_a_machine_that_is_already_down_stands_where_it_is_down(machine, downtime, places):
    decoded = instance_from(YARD | right(downtimes=[downtime | {"endTime": 5}], **machine))
    assert (decoded.reclaimers[1].position, decoded.reclaimers[1].downtimes[0].position) == places


def test_times_are_those_of_the_fastest_machine_and_paces_give_the_others():
    piles = [
        A | {"tonnes": 90, "reclaimTime": 7},
        B | {"tonnes": 90, "reclaimer": "R0", "stackTime": 30},
    ]
    instance = instance_from(
        YARD | right(reclaimRateTph=900) | {"reclaimRateTph": 600, "stockpiles": piles}
    )
    a, b = instance.stockpiles
    assert [a.duration_on(machine) for machine in instance.reclaimers] == [7, 7]
    assert [b.duration_on(machine) for machine in instance.reclaimers] == [9, 6]
    assert (b.duration, b.stack_rate) == (6, 180)


def test_the_remains_of_an_earlier_plan_are_decoded():
    changes = pile(
        reclaimer="R1", fixedPass={"leftward": True}, footprint={"start": 14, "length": 6}
    )
    instance = instance_from(YARD | changes | {"vessels": [SHIP | {"eta": -9, "loadedTime": 4}]})
    assert instance.stockpiles[1].fixed_pass == FixedPass(0, rightward=False)
    assert instance.stockpiles[1].footprint == (14, 20)
    assert instance.vessels[0].eta == -5
    assert (
        not instance_from(YARD | pile(footprint={"start": 14, "length": 4})).stockpiles[1].footprint
    )


def test_all_faults_come_at_once_up_to_a_cap_that_fits_a_header():
    several = faults_of(message_from(YARD | pile(length=-1, pad="Z") | {"berths": 0}))
    assert len(several) == 3
    many = faults_of(message_from(YARD | {"stockpiles": [A | {"id": "\n" + "x" * 9999}] * 500}))
    assert len(many) == MAX_FAULTS
    assert len(str(many)) < 4000
    assert "\n" not in many[0].description


def test_an_unknown_field_on_the_wire_is_refused_where_it_is():
    message = message_from(YARD)
    message.stockpiles[1].MergeFromString(UNKNOWN_FIELD_99)
    (fault,) = faults_of(message)
    assert fault.field == "instance.stockpiles[1]"
    assert "99" in fault.description

    schedule = encode_schedule(SCHEDULE)
    schedule.routes[0].moves[1].MergeFromString(UNKNOWN_FIELD_99)
    with pytest.raises(InvalidInput, match=r"warm_start.routes\[0\].moves\[1\]"):
        decode_schedule(schedule, field="warm_start")


@pytest.mark.parametrize(("seconds", "nanos"), [(2**62, 0), (0, -1)])
def test_a_plan_start_beyond_the_calendar_is_refused(seconds, nanos):
    message = message_from(YARD)
    message.plan_start.seconds, message.plan_start.nanos = seconds, nanos
    assert [fault.field for fault in faults_of(message)] == ["instance.plan_start"]


@pytest.mark.parametrize(
    ("changes", "limits", "named"),
    [
        ({}, Limits(stockpiles=1), "stockpiles"),
        (streams({}), Limits(streams=0), "streams"),
        (closure(), Limits(closures=0), "closures"),
        ({"rails": [{}, SECOND_RAIL]}, Limits(rails=1), "rails"),
        (stops((1, 2), (3, 4)), Limits(downtimes=1), "downtimes"),
        ({"stockpiles": [{"id": "a", "length": 1}], "positionStep": 1e-320}, Limits(), "grid"),
    ],
)
def test_an_instance_past_a_limit_is_refused_with_its_name(changes, limits, named):
    with pytest.raises(LimitExceeded, match=f"--max-{named}"):
        decode_instance(message_from(YARD | changes), limits)


def test_a_schedule_with_too_many_moves_is_refused():
    with pytest.raises(LimitExceeded, match="--max-moves"):
        decode_schedule(encode_schedule(SCHEDULE), Limits(moves=1))


def test_a_schedule_survives_encoding():
    assert decode_schedule(encode_schedule(SCHEDULE)) == SCHEDULE
    assert decode_schedule(encode_schedule(Schedule(()))).makespan is None


def test_stackings_survive_encoding_with_or_without_a_placement():
    schedule = replace(SCHEDULE, stackings=(Stacking("a", 0), Stacking("b", -4)))
    assert decode_schedule(encode_schedule(schedule)) == schedule


def work_list(*rows, lenient=False, limits=Limits()):  # noqa: B008
    tasks = [schedule_pb2.Task(**{"stockpile": "a", "reclaimer": "R0"} | row) for row in rows]
    return decode_work_list(tasks, instance_from(YARD), limits, "work_list", lenient=lenient)


def test_a_work_list_keeps_what_is_left_open_and_what_is_repeated():
    full = {"start_time": 0, "leftward": False, "pad": "B", "start": 0, "stack_start": -2}
    assert work_list({}, full) == (Task("a", "R0"), Task("a", "R0", 0, True, "B", 0, -2))


@pytest.mark.parametrize("row", [{"stockpile": "z"}, {"reclaimer": ""}, {"pad": "Z"}])
def test_a_task_with_an_unknown_id_is_refused_or_in_a_baseline_dropped(row):
    with pytest.raises(InvalidInput) as caught:
        work_list({}, row)
    assert [fault.field for fault in caught.value.faults] == [f"work_list[1].{next(iter(row))}"]
    assert work_list({}, row, lenient=True) == (Task("a", "R0"),)


@pytest.mark.parametrize("field", ["start_time", "start", "stack_start"])
def test_a_task_with_a_figure_that_is_not_finite_is_refused(field):
    with pytest.raises(InvalidInput, match=rf"^work_list\[0\].{field}: .* finite"):
        work_list({field: math.inf}, lenient=True)


def test_a_work_list_past_the_limit_is_refused():
    with pytest.raises(LimitExceeded, match="--max-stockpiles"):
        work_list({}, {}, limits=Limits(stockpiles=1))


def test_only_a_downtime_that_can_set_the_makespan_is_warned_of():
    away = YARD | stops((900, 1000), position=10)
    (warning,) = instance_warnings(instance_from(away))
    assert "'R1'" in warning
    assert "1005" in warning
    assert not instance_warnings(instance_from(away | {"openEnd": True}))
    assert not instance_warnings(instance_from(YARD | stops((900, 1000))))
    assert not instance_warnings(instance_from(YARD | stops((1, 1.5), position=19)))
    assert not instance_warnings(instance_from(YARD | stops((-5, 1000), position=10)))
