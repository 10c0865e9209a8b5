"""Work lists and baselines with trains, parcels, berths and sailings."""

import math
from dataclasses import replace
from random import Random

import pytest

from benchmarks.soundness import sample
from bucketwheel.core import Task, passes_of
from bucketwheel.core.checker import Rule, check
from bucketwheel.core.features import has_port_rules
from bucketwheel.server.codec import decode_work_list
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.errors import InvalidInput
from bucketwheel.server.limits import Limits
from bucketwheel.server.work_lists.baseline import restarts
from bucketwheel.server.work_lists.judging import check_work_list
from bucketwheel.server.work_lists.rounding import timed_tasks
from bucketwheel.server.work_lists.steadying import Steadier
from bucketwheel.server.work_lists.trials import timed
from bucketwheel.toolkit import Draft, yard_of
from bucketwheel.v1 import schedule_pb2
from tests.support.instances import instance_from
from tests.support.random_ports import planned_ports

TRAINS = [{"id": name, "tonnes": 6000} for name in ("T1", "T2", "T3")]
PORT = {
    "padLength": 300,
    "travelSpeed": 10,
    "reclaimRateTph": 6000,
    "openEnd": True,
    "objective": "OBJECTIVE_VESSEL_DELAY",
    "rails": [
        {"pads": ["A"], "reclaimers": [{"id": "R"}]},
        {"pads": ["A"], "reclaimers": [{"id": "S", "stackRateTph": 6000, "stacksOnly": True}]},
    ],
    "stockpiles": [
        {
            "id": "P",
            "pad": "A",
            "start": 0,
            "length": 100,
            "tonnes": 12000,
            "deliveries": TRAINS[:2],
        },
        {
            "id": "G",
            "pad": "A",
            "start": 100,
            "length": 100,
            "dedicated": True,
            "deliveries": TRAINS[2:],
        },
    ],
    "vessels": [
        {"id": "Deep", "stockpiles": ["P"], "tide": "high", "fitsBerths": ["K2"]},
        {"id": "Small", "parcels": [{"id": "X", "stockpile": "G", "tonnes": 6000}]},
    ],
    "quay": [{"id": "K1"}, {"id": "K2"}],
    "tides": [{"id": "high", "windows": [{"startTime": 400, "endTime": 460}]}],
}
ROWS = {
    "T1": Task("P", "S", delivery="T1"),
    "T2": Task("P", "S", delivery="T2"),
    "T3": Task("G", "S", delivery="T3"),
    "P": Task("P", "R"),
    "X": Task("G", "R", parcel="X"),
}


def judged(order="T1 T2 T3 P X", fields={}, **changes):  # noqa: B006
    tasks = [replace(ROWS[name], **changes.get(name, {})) for name in order.split()]
    return check_work_list(instance_from(PORT | fields), tasks)[0]


@pytest.fixture(scope="module")
def plans():
    """First plans of small terminals, and the best ones of tiny ones with every rule."""
    found = list(planned_ports(12))
    for seed in range(200):
        if has_port_rules(instance := sample(seed)) and (
            best := best_schedule(instance, effort=300)
        ):
            found.append((seed, instance, check(instance, best)))
    assert len(found) > 60
    return found


def work_list(instance, schedule, *cleared):
    """Machine by machine, and with the times that a spreadsheet keeps."""
    tasks = timed_tasks(instance, Draft.of(schedule, 0))

    def rounded(task):
        times = {name: getattr(task, name) for name in ("start_time", "stack_start", "sail_time")}
        times = {name: time and round(time, 4) for name, time in times.items()}
        return replace(task, **(times | dict.fromkeys(cleared)))

    return [rounded(task) for task in sorted(tasks, key=lambda t: (t.reclaimer, t.start_time))]


def choices(schedule):
    passes = {(*one[2:], one.delivery, one.parcel, round(one[0], 2)) for one in passes_of(schedule)}
    return passes, {sailing[:2] for sailing in schedule.sailings}


def test_a_rounded_list_is_the_plan_that_it_was_made_of(plans):
    for seed, instance, plan in plans:
        verdict, schedule = check_work_list(instance, work_list(instance, plan.schedule))
        assert verdict.violations == (), seed
        assert verdict.objective == pytest.approx(plan.objective, abs=0.01), seed
        assert {s[:2] for s in schedule.sailings} == {s[:2] for s in plan.schedule.sailings}, seed


def test_open_berths_and_sailings_are_no_worse_than_the_plans(plans):
    for seed, instance, plan in plans:
        tasks = work_list(instance, plan.schedule, "berth", "sail_time")
        verdict, _ = check_work_list(instance, tasks)
        assert verdict.violations == (), seed
        assert verdict.objective <= plan.objective + 0.01, seed


def test_a_row_whose_time_is_cleared_fits_in_again(plans):
    for seed, instance, plan in plans:
        tasks = work_list(instance, plan.schedule)
        row = seed % len(tasks)
        tasks[row] = replace(tasks[row], start_time=None)
        assert check_work_list(instance, tasks)[0].violations == (), seed


def test_the_machines_orders_alone_are_timed(plans):
    for seed, instance, plan in plans[:12]:
        tasks = work_list(
            instance, plan.schedule, "start_time", "stack_start", "sail_time", "berth"
        )
        assert check_work_list(instance, tasks)[0].violations == (), seed


def test_a_spoilt_list_is_judged_and_restarted_without_a_false_word(plans):
    for seed, instance, plan in plans[8:]:
        rng = Random(seed)
        for cleared in ((), ("start_time",), ("start_time", "rightward", "pad", "start")):
            tasks = work_list(instance, plan.schedule, *cleared)
            tasks = rng.choices(tasks, k=len(tasks)) if rng.random() < 0.5 else tasks[::-1]
            tasks[0] = replace(tasks[0], reclaimer=rng.choice(instance.reclaimers).id)
            verdict, schedule = check_work_list(instance, tasks)
            assert verdict.feasible == check(instance, schedule).feasible, seed
            assert all(check(instance, each).feasible for each in restarts(instance, tasks)), seed


def test_an_open_list_waits_for_its_trains_its_stock_and_its_tide():
    schedule = judged().schedule
    starts = {one.delivery or one.parcel or one.stockpile: one[0] for one in passes_of(schedule)}
    assert starts == {"T1": 0, "T2": 60, "T3": 130, "P": 120, "X": 240}
    assert schedule.sailings == (("Deep", "K2", 400), ("Small", "K1", 300))


def test_a_stated_sailing_holds_the_berth_even_where_there_is_no_tide():
    piles = [
        {"id": name, "pad": "A", "start": 100 * n, "length": 100} for n, name in enumerate("PQ")
    ]
    ships = [{"id": f"V{name}", "stockpiles": [name]} for name in "PQ"]
    yard = {"padLength": 300, "travelSpeed": 10, "berths": 1, "stockpiles": piles, "vessels": ships}
    tasks = [Task("P", "R0", 0, sail_time=500), Task("Q", "R0")]
    verdict, _ = check_work_list(instance_from(yard), tasks)
    assert [loading.start_time for loading in verdict.schedule.loadings] == [0, 500]


def test_an_open_sailing_gives_way_to_one_that_needs_the_tide():
    tide = {"id": "high", "windows": [{"startTime": 310, "endTime": 320}]}
    verdict = judged(fields={"tides": [tide], "sailingGap": 45})
    assert verdict.schedule.sailings == (("Deep", "K2", 310), ("Small", "K1", 355))


@pytest.mark.parametrize(
    ("order", "changes", "rule", "name"),
    [
        ("T1 T2 P X", {}, Rule.DELIVERED_ONCE, "T3"),
        ("T2 T1 T3 P X", {}, Rule.DELIVERY_TIME, "T2"),
        ("T1 T2 T3 P", {}, Rule.RECLAIMED_ONCE, "X"),
        ("T1 T2 T3 P X", {"T3": {"reclaimer": "R"}}, Rule.DELIVERED_ONCE, "T3"),
        ("T1 T2 T3 P X", {"X": {"reclaimer": "S"}}, Rule.RECLAIMER, "X"),
        ("T1 T2 T3 X P", {"X": {"start_time": 10}}, Rule.LEVEL, "X"),
        ("T1 T2 T3 P X", {"P": {"berth": "K1"}}, Rule.BERTH_FIT, "Deep"),
        ("T1 T2 T3 P X", {"P": {"sail_time": 470}}, Rule.TIDE, "Deep"),
        ("T1 T2 T3 P X", {"X": {"sail_time": 250}}, Rule.SAIL_TIME, "Small"),
        ("T1 T2 T3 P X", {"X": {"berth": "K2", "start_time": 250}}, Rule.BERTHS, "Small"),
    ],
)
def test_a_list_that_cannot_be_right_is_told_the_rule(order, changes, rule, name):
    first = judged(order, **changes).violations[0]
    assert (first.rule, first.ids[0]) == (rule, name)


def test_a_clash_names_the_deliveries():
    first = judged(T2={"start_time": 60}, T3={"start_time": 100}).violations[0]
    assert first.ids == ("T3", "T2", "G", "P", "S")
    assert "due for delivery 'T3' to stockpile 'G' at minute 100" in first.message


def test_the_tasks_of_a_stockpile_must_agree_on_its_place():
    rows = [{"delivery": "T1", "start": 0}, {"start": 50}]
    messages = [schedule_pb2.Task(stockpile="P", reclaimer="R", **row) for row in rows]
    with pytest.raises(InvalidInput, match="tasks of stockpile 'P' differ in their start"):
        decode_work_list(messages, instance_from(PORT), Limits(), "work_list", lenient=False)


def test_a_baseline_that_still_holds_is_restarted_no_worse(plans):
    for seed, instance, plan in plans:
        schedules = restarts(instance, work_list(instance, plan.schedule))
        assert (
            min(check(instance, each).objective for each in schedules) <= plan.objective + 0.01
        ), seed


def test_a_baseline_is_fitted_to_a_late_vessel_and_a_new_one_with_its_trains(plans):
    for seed, old, plan in plans[:12]:
        late = replace(old.vessels[1], eta=old.vessels[1].eta + 600)
        new = replace(old, vessels=(old.vessels[0], late, *old.vessels[2:]))
        unknown = tuple(f"{kind}V3-" for kind in "TP")
        known = [
            task
            for task in work_list(old, plan.schedule)
            if not (task.delivery or task.parcel).startswith(unknown)
        ]
        *_, schedule = restarts(new, known)
        made = {new.operations.of(one): one for one in passes_of(check(new, schedule).schedule)}
        for task in known:
            one = made[new.operations.of(task)]
            assert (one.reclaimer, one.pad, min(one[2:4])) == (
                task.reclaimer,
                task.pad,
                task.start,
            ), seed


def test_a_restart_takes_out_a_train_that_has_slipped_in_between_a_vessels_passes():
    train = {"id": "T", "tonnes": 6000}
    instance = instance_from(
        {
            "padLength": 300,
            "travelSpeed": 100,
            "openEnd": True,
            "rails": [{"pads": ["A"], "reclaimers": [{"id": "R", "stackRateTph": 6000}]}],
            "stockpiles": [
                {"id": "a", "pad": "A", "start": 0, "length": 100},
                {"id": "b", "pad": "A", "start": 100, "length": 100},
                {"id": "c", "pad": "A", "start": 200, "length": 100, "deliveries": [train]},
            ],
            "vessels": [{"id": "V", "stockpiles": ["a", "b"], "maxPause": 30}],
        }
    )
    old = [
        Task("a", "R", 0, True),
        Task("c", "R", 101, True, delivery="T"),
        Task("b", "R", 125, True),
        Task("c", "R", 225, True),
    ]
    assert check(instance, next(restarts(instance, old))).feasible
    assert list(restarts(instance, old, until=0)) == []
    unbroken = [old[0], old[2], old[1], old[3]]
    timings = [(old, math.inf), (unbroken, 0), (unbroken, math.inf)]
    outcomes = [timed(instance, yard_of(instance), *each) is not None for each in timings]
    assert outcomes == [False, False, True]


def test_a_berth_and_a_direction_that_gain_nothing_go_back_and_the_rest_stays():
    fields = {"quay": [{"id": name} for name in ("K1", "K2", "K3")]}
    instance = instance_from(PORT | fields)
    old = judged(fields=fields, X={"berth": "K3", "start_time": 900}, T3={"rightward": False})
    new = judged(fields=fields, X={"berth": "K1"}, T3={"rightward": True})
    baseline = work_list(instance, old.schedule)
    steadied = check(
        instance, Steadier(instance, baseline, new.schedule, new.objective).steadied(math.inf)
    )
    assert steadied.objective == pytest.approx(new.objective)
    assert new.objective < old.objective
    assert steadied.schedule.sailings[1].berth == "K3"
    (train,) = (one for one in passes_of(steadied.schedule) if one.delivery == "T3")
    assert train.end_position < train.start_position


def test_a_new_plan_that_is_no_better_gives_way_to_the_old_one(plans):
    steadied = 0
    for seed, instance, plan in plans[:6]:
        exact = timed_tasks(instance, Draft.of(plan.schedule, 0))
        other, _ = check_work_list(
            instance, [replace(t, start_time=None, sail_time=None, rightward=True) for t in exact]
        )
        if other.feasible and other.objective >= plan.objective:
            schedule = Steadier(instance, exact, other.schedule, other.objective).steadied(math.inf)
            assert choices(check(instance, schedule).schedule) == choices(plan.schedule), seed
            steadied += 1
    assert steadied
