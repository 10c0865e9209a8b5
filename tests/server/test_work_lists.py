import math
from dataclasses import replace

import pytest

from benchmarks import terminals
from benchmarks.soundness import sample
from bucketwheel.core import Run, Task, passes_of
from bucketwheel.core.checker import Rule, check
from bucketwheel.plugins import delay_bound, rebuild
from bucketwheel.server.work_lists.baseline import restarts
from bucketwheel.server.work_lists.judging import check_work_list
from bucketwheel.server.work_lists.rounding import timed_tasks
from bucketwheel.server.work_lists.steadying import Steadier
from bucketwheel.toolkit import Draft, first_drafts
from tests.support.instances import instance_from
from tests.support.solving import solve_directly

PILES = [
    {"id": "P", "pad": "A", "start": 0, "length": 40},
    {"id": "Q", "pad": "A", "start": 60, "length": 40},
]
YARD = {"padLength": 100, "travelSpeed": 10, "openEnd": True, "stockpiles": PILES}


def work_list(instance, schedule, digits=12):
    """Machine by machine, as a planner gets it."""
    tasks = timed_tasks(instance, Draft.of(schedule, 0))
    tasks.sort(key=lambda task: (task.reclaimer, task.start_time))
    return [replace(task, start_time=round(task.start_time, digits)) for task in tasks]


def violations(*tasks, **fields):
    return check_work_list(instance_from(YARD | fields), tasks)[0].violations


@pytest.mark.parametrize("digits", [12, 4])
def test_an_unedited_list_is_feasible_even_when_its_times_are_rounded(digits):
    for seed in range(150):
        instance = sample(seed)
        for draft in list(first_drafts(instance, Run(deadline=math.inf)))[-1:]:
            schedule = check(instance, draft.schedule(instance)).schedule
            verdict, _ = check_work_list(instance, work_list(instance, schedule, digits))
            assert verdict.objective == pytest.approx(draft.objective, abs=0.01), seed
            assert verdict.violations == (), seed


@pytest.mark.parametrize("seed", range(4))
def test_the_orders_of_an_optimal_week_are_timed_to_about_its_optimum(seed):
    instance = instance_from(terminals.week(10, seed))
    best = solve_directly(delay_bound, instance, time_limit=200)
    tasks = [replace(task, start_time=None) for task in work_list(instance, best.schedule)]
    verdict, _ = check_work_list(instance, tasks)
    assert verdict.feasible
    assert verdict.objective == pytest.approx(best.objective, rel=0.02)


def test_a_machine_that_is_due_too_soon_is_told_by_how_much():
    (clash,) = violations(Task("P", "R0", 0, True), Task("Q", "R0", 41, True))
    assert (clash.rule, clash.ids) == (Rule.TRAVEL_SPEED, ("Q", "P", "R0"))
    assert "1 min too soon" in clash.message


def test_machines_that_would_have_to_pass_each_other_are_one_clash():
    (clash,) = violations(Task("Q", "R0", 20, True), Task("P", "R1", 30, True))
    assert clash.rule == Rule.SAFETY_GAP
    assert "would have to wait 40 min" in clash.message


def test_a_row_without_a_time_makes_room_for_one_with():
    instance = instance_from(YARD)
    verdict, _ = check_work_list(instance, [Task("Q", "R0"), Task("P", "R1", 30, True)])
    assert verdict.feasible
    assert verdict.objective > 70


@pytest.mark.parametrize(
    ("tasks", "fields", "rule"),
    [
        ([Task("P", "R0")], {}, Rule.RECLAIMED_ONCE),
        ([Task("P", "R0"), Task("Q", "R0"), Task("P", "R0")], {}, Rule.RECLAIMED_ONCE),
        (
            [Task("Q", "R0"), Task("P", "R0")],
            {"vessels": [{"id": "V", "stockpiles": ["P", "Q"]}]},
            Rule.LOADING_ORDER,
        ),
        (
            [Task("P", "R0"), Task("Q", "R0")],
            {"stockpiles": [PILES[0], PILES[1] | {"reclaimer": "R1"}]},
            Rule.RECLAIMER,
        ),
        ([Task("P", "R0"), Task("Q", "R0", pad="A", start=50)], {}, Rule.PLACEMENT),
    ],
)
def test_a_list_that_cannot_be_right_is_told_the_rule(tasks, fields, rule):
    assert violations(*tasks, **fields)[0].rule == rule


def test_an_old_plan_is_fitted_to_a_later_arrival_and_a_new_vessel():
    old = instance_from(terminals.cycle(12, 1))
    tasks = work_list(old, solve_directly(rebuild, old, options={"iterations": "3000"}).schedule)
    new = instance_from(terminals.cycle(12, 1))
    new = replace(
        new, vessels=(replace(new.vessels[0], eta=new.vessels[0].eta + 600), *new.vessels[1:])
    )
    known = [task for task in tasks if task.stockpile not in new.vessels[-1].stockpiles]
    *_, schedule = restarts(new, known)
    places = {each.stockpile: each[1:] for each in check(new, schedule).schedule.placements}
    assert all(places[task.stockpile] == (task.pad, task.start) for task in known)


def test_a_new_plan_that_gains_nothing_gives_way_to_the_old_one():
    instance = instance_from(terminals.cycle(10, 1, headway=900))
    options = {"iterations": "20000"}
    old, new = (solve_directly(rebuild, instance, seed=seed, options=options) for seed in (1, 2))
    assert old.objective == pytest.approx(new.objective)
    assert old.schedule.placements != new.schedule.placements
    steadier = Steadier(instance, work_list(instance, old.schedule), new.schedule, new.objective)
    assert (
        check(instance, steadier.steadied(math.inf)).schedule.placements == old.schedule.placements
    )


def test_changes_that_gain_nothing_are_undone_and_those_that_gain_are_kept():
    before = instance_from(terminals.week(12, 3))
    old = solve_directly(delay_bound, before, time_limit=200)
    late = replace(before.vessels[2], eta=before.vessels[2].eta + 1500)
    instance = replace(before, vessels=(*before.vessels[:2], late, *before.vessels[3:]))
    new = solve_directly(rebuild, instance, options={"iterations": "100000"})

    def unchanged(schedule):
        return len(
            {one[2:] for one in passes_of(schedule)} & {one[2:] for one in passes_of(old.schedule)}
        )

    steadier = Steadier(instance, work_list(before, old.schedule), new.schedule, new.objective)
    verdict = check(instance, steadier.steadied(math.inf))
    assert verdict.objective <= new.objective + 1e-6
    assert unchanged(new.schedule) < unchanged(verdict.schedule) < len(instance.stockpiles)
