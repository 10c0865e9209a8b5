import math
from dataclasses import replace
from random import Random

import pytest

from benchmarks import terminals
from benchmarks.soundness import sample
from bucketwheel.core import Pass, Run, Sailing, Task, passes_of
from bucketwheel.core.checker import check
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.toolkit import Timetable, first_drafts, tasks_of
from bucketwheel.toolkit.timing.draws import book_stacking, cancel_stacking
from bucketwheel.toolkit.timing.state import cursor_of
from bucketwheel.toolkit.timing.yard import yard_of
from tests.support.instances import instance_from

ALONE = [{"pads": ["A"], "reclaimers": [{"id": "R0"}]}]


def pad(*stockpiles, **fields):
    yard = {"padLength": 100, "travelSpeed": 10, "openEnd": True, "rails": ALONE}
    return instance_from(yard | {"stockpiles": list(stockpiles)} | fields)


def stacked(name, **fields):
    return {"id": name, "length": 100, "stackTime": 50} | fields


def any_task(rng, instance, one):
    able = [machine for machine in instance.reclaimers if one.suits(machine)]
    ids = {kind: load.id for kind in ("delivery", "parcel") if (load := getattr(one, kind))}
    return Task(one.pile.id, rng.choice(able or instance.reclaimers).id, **ids)


def test_retiming_an_optimal_schedule_loses_nothing_and_breaks_no_rule():
    retimed = 0
    for seed in range(400):
        instance = sample(seed)
        if instance.preemptive or not (best := best_schedule(instance)):
            continue
        verdict, timetable = check(instance, best), Timetable(instance)
        objective = timetable.retime(
            passes_of(verdict.schedule), verdict.schedule.stackings, verdict.schedule.sailings
        )
        assert objective == pytest.approx(verdict.objective, abs=1e-6), seed
        assert check(instance, timetable.draft().schedule(instance)).feasible, seed
        retimed += 1
    assert retimed > 250


def test_whatever_list_gets_an_objective_is_a_schedule_with_that_objective():
    feasible = 0
    for seed in range(400):
        instance, rng = sample(seed), Random(seed)
        timetable = Timetable(instance)
        for _ in range(6):
            operations = rng.sample(list(instance.operations), instance.pass_count)
            if rng.random() < 0.7:  # or few lists with trains would be in a possible order
                operations.sort(key=lambda one: one.number if one.delivery else math.inf)
            tasks = [any_task(rng, instance, one) for one in operations]
            if (objective := timetable.time(tasks)) < math.inf:
                verdict = check(instance, timetable.draft().schedule(instance))
                assert verdict.violations == (), seed
                assert verdict.objective == pytest.approx(objective, abs=1e-6), seed
                again = timetable.time(timetable.tasks())
                # With its berth named, a vessel is not first put off for the outage of another.
                assert again == pytest.approx(objective) or (instance.quay and again < objective), (
                    seed
                )
                feasible += 1
    assert feasible > 400


def test_ground_is_stacked_again_the_minute_that_it_is_cleared():
    timetable = Timetable(pad(stacked("P"), stacked("Q")))
    assert timetable.time([Task("P", "R0"), Task("Q", "R0")]) == pytest.approx(300)
    assert [task.stack_start for task in timetable.tasks()] == [0, 150]


def test_stacking_waits_for_a_closure_that_it_would_run_into():
    closure = {"pad": "A", "length": 10, "startTime": 120, "endTime": 200}
    timetable = Timetable(pad(stacked("P", pad="A", start=0), closures=[closure], stackStep=60))
    assert timetable.time([Task("P", "R0")]) == pytest.approx(240 + 50 + 100)


def test_a_list_that_misses_a_deadline_is_complete_but_has_no_objective():
    vessel = {"id": "V", "stockpiles": ["P"], "deadline": 149}
    timetable = Timetable(pad(stacked("P"), vessels=[vessel]))
    assert timetable.time([Task("P", "R0")]) == math.inf
    assert timetable.is_complete


def test_free_ground_says_where_and_from_when():
    timetable = Timetable(
        pad({"id": "P", "pad": "A", "start": 0, "length": 60}, stacked("Q", length=50))
    )
    assert timetable.free_ground("Q") == []
    timetable.time([Task("P", "R0")])
    assert [(place.start, since) for place, since in timetable.free_ground("Q")] == [
        (0, 60),
        (50, 60),
    ]


def test_tasks_put_a_pass_after_the_one_that_it_waits_for():
    instance = instance_from(terminals.week(12, 1))
    *_, draft = first_drafts(instance, Run(deadline=math.inf))
    starts = {made.stockpile: made.start_time for made in draft.passes}
    tasks = [replace(t, start_time=starts[t.stockpile]) for t in tasks_of(instance, draft.passes)]
    assert Timetable(instance).time(tasks) == pytest.approx(draft.objective)


def test_retiming_keeps_the_order_of_sailings_but_not_their_idle_waits():
    instance = pad(
        {"id": "P", "pad": "A", "start": 0, "length": 10},
        {"id": "Q", "pad": "A", "start": 10, "length": 10},
        vessels=[
            {"id": "light", "stockpiles": ["P"]},
            {"id": "heavy", "stockpiles": ["Q"], "weight": 9},
        ],
        sailingGap=60,
        objective="OBJECTIVE_VESSEL_DELAY",
    )
    passes = [Pass.over(pile, "R0", pile.start) for pile in instance.stockpiles]
    timetable = Timetable(instance)
    timetable.retime(passes, (), [Sailing("light", "", 900), Sailing("heavy", "", 500)])
    assert timetable.draft().sailings == [Sailing("light", "", 80), Sailing("heavy", "", 20)]


def test_booking_and_cancelling_draws_in_any_order_leaves_no_trace():
    instance, rng = instance_from(terminals.cycle(20, 1)), Random(0)
    yard = yard_of(instance)
    draws = cursor_of(instance, yard).draws
    booked = [
        (number, rng.randrange(4), 1440.0 * rng.randrange(6)) for number in range(len(yard.piles))
    ]
    for booking in booked:
        book_stacking(yard, draws, *booking)
    assert max(draws.loads[0]) > 0
    for booking in rng.sample(booked, len(booked) - 1):
        cancel_stacking(yard, draws, *booking)
        booked.remove(booking)
    assert draws.loads[0][: draws.sizes[0]] == [0, yard.piles[booked[0][0]].draw, 0]
