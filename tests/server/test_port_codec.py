"""Validation and encoding of the quay, trains, stackers and dedicated stock."""

import pickle

import pytest

from bucketwheel.core import (
    CYCLE_RULES,
    PLACEMENT_RULES,
    PORT_RULES,
    TERMINAL_RULES,
    Feature,
    FixedPass,
    Loading,
    Move,
    Pass,
    Placement,
    Route,
    Sailing,
    Schedule,
    Stacking,
    build_schedule,
    passes_of,
)
from bucketwheel.core.checker import check
from bucketwheel.core.features import features_of
from bucketwheel.core.schedule import label_of
from bucketwheel.server.codec import (
    decode_instance,
    decode_schedule,
    decode_work_list,
    encode_schedule,
)
from bucketwheel.server.errors import InvalidInput, LimitExceeded
from bucketwheel.server.limits import Limits
from bucketwheel.server.workers.packing import pack, unpack
from bucketwheel.toolkit import TIMED_RULES
from bucketwheel.v1 import schedule_pb2
from tests.support.instances import instance_from, message_from

A = {"id": "a", "pad": "A", "start": 2, "length": 4}
B = {"id": "b", "pad": "B", "start": 14, "length": 4}
UNPLACED = {"id": "a", "length": 4}
YARD = {"padLength": 20, "travelSpeed": 2, "reclaimRateTph": 600, "stockpiles": [A, B]}
STACKER = {"stackRateTph": 600}
ONLY_STACKS = STACKER | {"stacksOnly": True}
TRAIN = {"id": "d", "tonnes": 40}
QUAY = {"quay": [{"id": "1"}, {"id": "2"}]}
BERTHED = {"berthed": True, "fitsBerths": ["1"]}
HOLDER = {"berthed": True, "holdsShiploader": True}
DELIVERY, PARCEL = "stockpiles[0].deliveries[0]", "vessels[0].parcels[0]"


def machines(left=STACKER, right=None, *more_rails):
    pair = [{"id": "R0"} | left, {"id": "R1"} | (right or {})]
    return {"rails": [{"reclaimers": pair}, *more_rails]}


def rail(name, pad, **machine):
    return {"pads": [pad], "reclaimers": [{"id": name} | machine]}


def pile(base=A, **fields):
    return {"stockpiles": [base | fields, B]}


def train(base=A, **fields):
    return machines() | pile(base, deliveries=[TRAIN | fields])


def dedicated(**fields):
    return pile(dedicated=True, **fields)


def ships(*vessels):
    cargoes = ({"id": "v", "stockpiles": ["a"]}, {"id": "w", "stockpiles": ["b"]})
    return {"vessels": [cargo | each for cargo, each in zip(cargoes, vessels, strict=False)]}


def parcels(*listed):
    return {
        "vessels": [{"id": "v", "parcels": [{"id": "p", "stockpile": "a"} | p for p in listed]}]
    }


def drawn(**fields):
    return dedicated() | parcels({"tonnes": 40} | fields)


def windows(*spans):
    return [{"startTime": start, "endTime": end} for start, end in spans]


def tide(*spans):
    return {"tides": [{"id": "t", "windows": windows(*spans)}]}


def outages(*spans):
    return {"quay": [{"id": "1", "outages": windows(*spans)}]}


def rest(position, **fields):
    return train(reclaimer="R0", fixedPass={"startPosition": position} | fields)


BAD_INPUT = [
    ({"quay": [{}]}, "quay[0].id", "needs an id"),
    ({"quay": [{"id": "1"}] * 2}, "quay[1].id", "more than once"),
    ({"quay": [{"id": "1", "freeAt": "NaN"}]}, "quay[0].free_at", "finite"),
    (outages((5, 5)), "quay[0].outages[0].end_time", "0 min"),
    (outages((1, 2), (5, 4)), "quay[0].outages[1].end_time", "must end after"),
    (outages(("NaN", 4)), "quay[0].outages[0].start_time", "finite"),
    (QUAY | {"berths": 3}, "berths", "the quay has 2"),
    (QUAY | {"berthsFreeAt": [5]}, "berths_free_at", "free_at instead"),
    (ships({"fitsBerths": ["1"]}), "vessels[0].fits_berths", "no quay"),
    (QUAY | ships({"fitsBerths": ["1", "9"]}), "vessels[0].fits_berths[1]", "unknown berth '9'"),
    (QUAY | ships({"berthed": True}), "vessels[0].fits_berths", "exactly one"),
    (QUAY | ships(BERTHED | {"fitsBerths": ["1", "2"]}), "vessels[0].fits_berths", "exactly one"),
    (QUAY | ships(BERTHED, BERTHED), "vessels[1].fits_berths", "vessel 'v' holds"),
    ({"quay": [{"id": "1", "freeAt": 5}]} | ships(BERTHED), "vessels[0].fits_berths", "is taken"),
    ({"shiploaders": 0}, "shiploaders", "at least 1"),
    (ships({"holdsShiploader": True}), "vessels[0].holds_shiploader", "not berthed"),
    (ships(HOLDER, HOLDER) | {"shiploaders": 1}, "vessels[1].holds_shiploader", "2 vessels"),
    ({"tides": [{}]}, "tides[0].id", "needs an id"),
    ({"tides": [{"id": "t"}] * 2}, "tides[1].id", "more than once"),
    (tide((5, 0)), "tides[0].windows[0].end_time", "must end after"),
    (tide((5, "Infinity")), "tides[0].windows[0].end_time", "finite"),
    (tide() | ships({"tide": "spring"}), "vessels[0].tide", "unknown tide 'spring'"),
    ({"sailingGap": -1}, "sailing_gap", "at least 0"),
    ({"otherSailings": [1, "NaN"]}, "other_sailings[1]", "finite"),
    (machines({}, {}, rail("R2", "A"), rail("R3", "A")), "rails[2].pads[0]", "more than two"),
    (machines({"stackRateTph": 0}), "rails[0].reclaimers[0].stack_rate_tph", "above 0"),
    (machines({"stacksOnly": True}), "rails[0].reclaimers[0].stack_rate_tph", "needs a"),
    (machines(ONLY_STACKS, ONLY_STACKS), "rails", "one must reclaim"),
    (machines(ONLY_STACKS) | pile(reclaimer="R0"), "stockpiles[0].reclaimer", "only stacks"),
    (train(id=""), f"{DELIVERY}.id", "needs an id"),
    (
        {"stockpiles": [each | {"deliveries": [TRAIN]} for each in (A, B)]},
        "stockpiles[1].deliveries[0].id",
        "more than once",
    ),
    (train(tonnes=0), f"{DELIVERY}.tonnes", "above 0"),
    (train(tonnes=19.9), f"{DELIVERY}.tonnes", "travel_speed"),
    (train(UNPLACED, tonnes=19.9), f"{DELIVERY}.tonnes", "travel_speed"),
    (train(readyTime="NaN"), f"{DELIVERY}.ready_time", "finite"),
    (train(deadline=1e11), f"{DELIVERY}.deadline", "at most"),
    (train(reclaimer="R9"), f"{DELIVERY}.reclaimer", "does not exist"),
    (train(reclaimer="R1"), f"{DELIVERY}.reclaimer", "no stack_rate_tph"),
    (
        train(reclaimer="R2") | machines({}, {}, rail("R2", "C", **STACKER)),
        f"{DELIVERY}.reclaimer",
        "no pad 'A'",
    ),
    (train(fixedPass={}), f"{DELIVERY}.fixed_pass", "needs a reclaimer"),
    (train(UNPLACED, reclaimer="R0", fixedPass={}), f"{DELIVERY}.fixed_pass", "needs a start"),
    (rest(3, startTime=-1), f"{DELIVERY}.fixed_pass.start_time", "at least 0"),
    (rest(6), f"{DELIVERY}.fixed_pass.start_position", "ahead"),
    (rest(1), f"{DELIVERY}.fixed_pass.start_position", "ahead"),
    (rest(2, leftward=True), f"{DELIVERY}.fixed_pass.start_position", "ahead"),
    (rest("NaN"), f"{DELIVERY}.fixed_pass.start_position", "ahead"),
    (
        pile(reclaimer="R0", fixedPass={"startPosition": 3}),
        "stockpiles[0].fixed_pass.start_position",
        "reclaimed whole",
    ),
    (train(A | {"stackTime": 5}), "stockpiles[0].deliveries", "one of the two"),
    (train(A | {"earliestStack": 5}), "stockpiles[0].earliest_stack", "needs a stack_time"),
    (train(UNPLACED | {"stock": 5}), "stockpiles[0].stock", "needs a pad and a start"),
    (train(B | {"id": "a", "stock": 5}), "stockpiles[1].start", "overlaps"),
    (pile(stock=5), "stockpiles[0].stock", "needs deliveries"),
    (pile(capacity=5), "stockpiles[0].capacity", "must be dedicated"),
    (dedicated(stock=-1), "stockpiles[0].stock", "at least 0"),
    (dedicated(capacity="NaN"), "stockpiles[0].capacity", "finite"),
    (dedicated(stock=6, capacity=5), "stockpiles[0].stock", "above its capacity"),
    (dedicated(base=UNPLACED), "stockpiles[0].start", "needs a pad and a start"),
    (dedicated(pad="B", start=14, deliveries=[TRAIN]), "stockpiles[1].start", "overlaps"),
    (dedicated(stackTime=5), "stockpiles[0].stack_time", "is dedicated"),
    (dedicated(reclaimTime=5), "stockpiles[0].reclaim_time", "is dedicated"),
    (dedicated(reclaimer="R0", fixedPass={}), "stockpiles[0].fixed_pass", "is dedicated"),
    (dedicated() | ships({}), "vessels[0].stockpiles[0]", "is dedicated"),
    (drawn(id=""), f"{PARCEL}.id", "needs an id"),
    (parcels({}, {"stockpile": "b"}), "vessels[0].parcels[1].id", "more than once"),
    (parcels({"stockpile": "z"}), f"{PARCEL}.stockpile", "does not exist"),
    (parcels({}, {"id": "q"}), "vessels[0].parcels[1].stockpile", "already listed"),
    (parcels({"tonnes": 40}), f"{PARCEL}.tonnes", "not dedicated"),
    (parcels({"reclaimer": "R0"}), f"{PARCEL}.reclaimer", "not dedicated"),
    (dedicated() | parcels({}), f"{PARCEL}.tonnes", "needs tonnes"),
    (drawn(tonnes=0), f"{PARCEL}.tonnes", "above 0"),
    (drawn(tonnes=19.9), f"{PARCEL}.tonnes", "travel_speed"),
    (drawn() | {"reclaimRateTph": None}, f"{PARCEL}.tonnes", "reclaim_rate_tph"),
    (drawn(reclaimer="R0") | machines(ONLY_STACKS), f"{PARCEL}.reclaimer", "only stacks"),
    (drawn(reclaimer="R0") | dedicated(reclaimer="R1"), f"{PARCEL}.reclaimer", "its stockpile"),
    (drawn(fixedPass={}), f"{PARCEL}.fixed_pass", "needs a reclaimer"),
    (ships({"parcels": [{"id": "p", "stockpile": "b"}]}), "vessels[0].parcels", "one of the two"),
    (train() | {"fixedOrder": True}, "fixed_order", "deliveries"),
    (parcels({}) | {"fixedOrder": True}, "fixed_order", "parcels"),
    (train(tonnes=1e12) | machines({"stackRateTph": 1}), "stockpiles", "units"),
]

RULES = [
    (QUAY | ships({}), {Feature.QUAY}),
    ({"shiploaders": 1} | ships({}), {Feature.SHIPLOADERS}),
    (tide() | ships({"tide": "t"}), {Feature.TIDES}),
    ({"sailingGap": 1} | ships({}), {Feature.SAILING_GAP}),
    (machines({}, {}, rail("R2", "A")), {Feature.SHARED_PADS}),
    (machines(ONLY_STACKS), {Feature.STACKS_ONLY}),
    (train(), {Feature.DELIVERIES}),
    (dedicated(), {Feature.DEDICATED}),
    (parcels({}), {Feature.PARCELS}),
    (QUAY, set()),
    ({"shiploaders": 1}, set()),
    (tide(), set()),
    ({"sailingGap": 1}, set()),
    ({"otherSailings": [1]}, set()),
    (machines(), set()),
]


def faults_of(changes):
    with pytest.raises(InvalidInput) as caught:
        instance_from(YARD | changes)
    return caught.value.faults


@pytest.mark.parametrize(("changes", "field", "words"), BAD_INPUT)
def test_one_mistake_gives_one_fault_at_its_field(changes, field, words):
    (fault,) = faults_of(changes)
    assert fault.field == f"instance.{field}"
    assert words in fault.description


@pytest.mark.parametrize(("changes", "rules"), RULES)
def test_each_rule_is_a_feature_where_it_binds_and_never_goes_with_preemption(changes, rules):
    assert features_of(instance_from(YARD | changes)) & PORT_RULES == rules
    (fault,) = faults_of(changes | {"preemptive": True})
    assert fault.field == "instance.preemptive"


@pytest.mark.parametrize(
    "changes",
    [
        QUAY | {"berths": 2},
        tide() | ships({"tide": "t"}),
        outages((0, 1e10)) | ships(BERTHED),
        drawn(tonnes=1e6),
        drawn(tonnes=20, fixedPass={}) | dedicated(reclaimer="R1"),
        dedicated(stock=5, capacity=5, deliveries=[TRAIN]),
        dedicated() | parcels({"tonnes": 40}, {"id": "q", "tonnes": 40}),
        pile(deliveries=[TRAIN]),
        train(readyTime=9, deadline=-1),
        train(B | {"id": "a"}),
        train(UNPLACED) | {"stackerStreams": [{"id": "s", "pads": ["B"], "rateTph": 1}]},
        train(tonnes=10, reclaimer="R0", fixedPass={"startPosition": 4}),
        machines(ONLY_STACKS, {"reclaimRateTph": 600}) | {"reclaimRateTph": None},
    ],
)
def test_edge_cases_and_infeasible_terminals_are_valid(changes):
    assert [each.id for each in instance_from(YARD | changes).stockpiles] == ["a", "b"]


def test_windows_are_sorted_and_joined_and_outages_cut_off_at_minute_0():
    spans = (8, 9), (-9, -5), (-1, 3), (1, 2), (3, 4)
    instance = instance_from(YARD | tide(*spans) | outages(*spans))
    assert instance.tides[0].windows == ((-9, -5), (-1, 4), (8, 9))
    assert instance.quay[0].outages == ((0, 4), (8, 9))


def test_the_remains_of_an_earlier_plan_are_decoded():
    quay = {"quay": [{"id": "1", "freeAt": 7}, {"id": "2", "freeAt": -3}]}
    changes = rest(5, leftward=True) | quay | {"otherSailings": [9, -2]}
    instance = instance_from(YARD | changes)
    assert (instance.berths, instance.berths_free_at, instance.other_sailings) == (2, (7,), (-2, 9))
    (delivery,) = instance.operations.deliveries(instance.stockpiles[0])
    assert (delivery.fixed_pass, delivery.stretch(2)) == (FixedPass(0, False, 5), (2, 5))


@pytest.mark.parametrize(
    ("changes", "limit", "count"),
    [
        (QUAY, "berths", 2),
        (QUAY | ships({"fitsBerths": ["1", "2", "1"]}), "berths", 3),
        (tide(), "tides", 1),
        (tide((1, 2), (3, 4)), "windows", 2),
        (tide((1, 2)) | outages((1, 2), (3, 4)), "windows", 3),
        ({"otherSailings": [1, 2]}, "windows", 2),
        (train(), "deliveries", 1),
        (drawn(), "parcels", 1),
    ],
)
def test_each_list_may_reach_its_limit_and_no_further(changes, limit, count):
    message = message_from(YARD | changes)
    decode_instance(message, Limits(**{limit: count}))
    with pytest.raises(LimitExceeded, match=f"--max-{limit}"):
        decode_instance(message, Limits(**{limit: count - 1}))


def named_moves(schedule):
    """Moves that differ only in their delivery or parcel are equal as tuples."""
    return [(*move, move.delivery, move.parcel) for each in schedule.routes for move in each.moves]


@pytest.mark.parametrize(
    "carry",
    [
        lambda each: decode_schedule(
            schedule_pb2.Schedule.FromString(encode_schedule(each).SerializeToString())
        ),
        lambda each: unpack(pickle.loads(pickle.dumps(pack(each)))),
        lambda each: pickle.loads(pickle.dumps(each)),
    ],
    ids=["as a message", "from a worker", "pickled"],
)
def test_loads_berths_and_sailings_survive_the_journey(carry):
    labels = ["", "a", label_of("a", "d", ""), label_of("a", "", "p")]
    schedule = Schedule(
        (Route("R0", tuple(Move(0, 1, 2, 6, label) for label in labels)),),
        loadings=(Loading("v", 1, 5, 3),),
        sailings=(Sailing("v", "1", 7), Sailing("w", "2"), Sailing("x", "", 0.0), Sailing("y")),
    )
    assert carry(schedule) == schedule
    assert named_moves(carry(schedule)) == named_moves(schedule)


def test_a_loading_with_no_end_states_only_the_berth_and_the_sailing():
    message = schedule_pb2.Schedule(loadings=[{"vessel": "v", "berth": "1", "sail_time": 9}])
    schedule = decode_schedule(message)
    assert (schedule.loadings, schedule.sailings) == ((), (("v", "1", 9),))


def one_after_another(instance, sailings=()):
    machine = instance.reclaimers[0]
    operations = list(instance.operations)[::-1]
    passes = [Pass.making(each, machine, 20 * (1 + n)) for n, each in enumerate(operations)]
    verdict = check(instance, build_schedule(instance, passes, sailings=sailings))
    assert verdict.violations == ()
    return verdict.schedule


@pytest.mark.parametrize(
    ("changes", "is_stated"),
    [({"berths": 1}, False), (train(), False), ({"shiploaders": 1}, True), (tide(), True)],
)
@pytest.mark.parametrize("sailings", [(), [Sailing("v")]])
def test_a_sail_time_is_sent_only_for_an_instance_with_a_field_of_the_quay(
    changes, is_stated, sailings
):
    schedule = one_after_another(instance_from(YARD | ships({}) | changes), sailings)
    (loading,) = encode_schedule(schedule).loadings
    assert (loading.HasField("sail_time"), loading.berth) == (is_stated, "")


def test_released_tuples_keep_their_lengths_and_released_sets_their_rules():
    lengths = [len(each._fields) for each in (Move, Pass, Placement, Stacking, Loading)]
    assert lengths == [5, 7, 3, 2, 4]
    assert not PORT_RULES & (PLACEMENT_RULES | TERMINAL_RULES | CYCLE_RULES | TIMED_RULES)


def test_passes_keep_the_names_of_their_loads():
    changes = machines() | dedicated(deliveries=[TRAIN])
    changes |= parcels({"tonnes": 40}, {"id": "q", "stockpile": "b"})
    passes = passes_of(one_after_another(instance_from(YARD | changes)))
    named = [(each.stockpile, each.delivery, each.parcel) for each in passes]
    assert named == [("a", "d", ""), ("a", "", "p"), ("b", "", "q")]


def work_list(*rows, **limits):
    changes = machines() | dedicated(deliveries=[TRAIN]) | QUAY
    instance = instance_from(
        YARD | changes | parcels({"tonnes": 40}, {"id": "q", "stockpile": "b"})
    )
    tasks = [schedule_pb2.Task(**{"stockpile": "a", "reclaimer": "R0"} | row) for row in rows]
    return decode_work_list(tasks, instance, Limits(**limits), "work_list", lenient=False)


def test_a_work_list_has_loads_berths_and_sailings():
    tasks = work_list({"delivery": "d"}, {"parcel": "p", "berth": "2", "sail_time": 0})
    said = [(task.delivery, task.parcel, task.berth, task.sail_time) for task in tasks]
    assert said == [("d", "", None, None), ("", "p", "2", 0)]


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({}, "parcel"),
        ({"delivery": "z"}, "delivery"),
        ({"parcel": "q"}, "parcel"),
        ({"delivery": "d", "parcel": "p"}, "parcel"),
        ({"parcel": "p", "berth": "9"}, "berth"),
        ({"parcel": "p", "berth": "2"}, "berth"),
        ({"delivery": "d", "sail_time": 5}, "sail_time"),
    ],
)
def test_a_task_that_contradicts_the_instance_or_another_is_refused(row, field):
    with pytest.raises(InvalidInput) as caught:
        work_list({"stockpile": "b", "berth": "1"}, row)
    assert [fault.field for fault in caught.value.faults] == [f"work_list[1].{field}"]


@pytest.mark.parametrize(
    ("row", "limit"), [({"delivery": "d"}, "deliveries"), ({"parcel": "p"}, "parcels")]
)
def test_the_loads_of_a_work_list_have_their_own_limits(row, limit):
    with pytest.raises(LimitExceeded, match=f"--max-{limit}"):
        work_list(row, row, stockpiles=0, **{limit: 1})
