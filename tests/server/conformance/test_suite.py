import json
import math
import re
import time
from dataclasses import replace

import pytest

from bucketwheel.core import Bound, Feature, Infeasible, Run, Schedule, Solver, variants
from bucketwheel.core.checker import check
from bucketwheel.server.conformance import examine
from bucketwheel.server.conformance.exhaustive import best_schedule
from examples.plugins import in_turn
from tests.support.instances import instance_from
from tests.support.sampling import optimum_of, solver_named

(IN_TURN,) = in_turn.bucketwheel_solvers()
EACH_VARIANT = [frozenset({variant}) for variant in sorted(variants())]


def solver_with(solve, **declared):
    declared = {"variants": variants(decides_positions=False), **declared}
    return Solver(name="trial", version="1", summary="On trial", solve=solve, **declared)


def boasting(solve):
    """Claims that whatever it found is optimal."""

    def boast(instance, run):
        yield from (each for each in solve(instance, run) if isinstance(each, Schedule))
        if run.best:
            yield Bound(run.best_objective)

    return boast


def first_found(instance, run):
    if len(instance.stockpiles) < 10:
        attempts = (best_schedule(instance, effort=2**power) for power in range(2, 9))
        if schedule := next(filter(None, attempts), None):
            yield schedule


def until_the_deadline(instance, run):
    yield from in_turn.solve(instance, run)
    while not run.should_stop():
        time.sleep(0.005)


def only_fault(solver, quick=True):
    (fault,) = examine(solver, quick=quick)
    return fault


@pytest.mark.parametrize("quick", [True, False])
def test_the_example_plugin_conforms(quick):
    assert examine(IN_TURN, quick=quick) == []


def test_a_search_that_uses_all_its_time_is_admitted_on_few_samples():
    calls = []

    def solve(instance, run):
        calls.append(run.time_left())
        return until_the_deadline(instance, run)

    assert examine(solver_with(solve), quick=True) == []
    assert sum(calls) < 1


@pytest.mark.parametrize("features", [frozenset(), frozenset(Feature)], ids=["plain", "all rules"])
@pytest.mark.parametrize("declared", [*EACH_VARIANT, variants()])
def test_a_mediocre_schedule_called_optimal_is_caught_in_any_variant(declared, features):
    solver = solver_with(boasting(first_found), variants=declared, features=features)
    assert "claimed a lower bound" in only_fault(solver)


def test_a_boast_at_the_deadline_is_caught():
    assert "claimed a lower bound" in only_fault(solver_with(boasting(until_the_deadline)))


def test_a_boast_that_needs_more_than_the_usual_time_is_caught():
    def slow(instance, run):
        if run.time_left() < 0.05:
            time.sleep(run.time_left())
        else:
            yield from in_turn.solve(instance, run)

    assert "claimed a lower bound" in only_fault(solver_with(boasting(slow)))


@pytest.mark.parametrize("name", ["split-approx", "unimodal"])
def test_even_a_good_heuristic_called_optimal_is_caught(name):
    honest = solver_named(name)
    assert "claimed a lower bound" in only_fault(replace(honest, solve=boasting(honest.solve)))


def test_an_optimum_that_ignores_preemption_is_caught():
    def solve(instance, run):
        if len(instance.stockpiles) < 10:
            yield best_schedule(replace(instance, preemptive=False))

    declared = {"variants": solver_named("preemptive").variants, "features": {Feature.PREEMPTIVE}}
    assert '"preemptive":true' in only_fault(solver_with(boasting(solve), **declared))


@pytest.mark.parametrize("declared", EACH_VARIANT)
def test_a_false_claim_of_infeasibility_is_caught_in_any_variant(declared):
    solver = solver_with(lambda *_: [Infeasible("No.")], variants=declared, features=set(Feature))
    assert "claimed that no schedule exists" in only_fault(solver)


def test_a_guarantee_that_is_not_kept_is_caught():
    assert "guarantee of 1.5 times" in only_fault(replace(IN_TURN, guarantee=1.5))
    assert "ended with nothing" in only_fault(solver_with(lambda *_: [], guarantee=1))


@pytest.mark.parametrize("feature", [Feature.PINS, Feature.READY_TIMES, Feature.SAFETY_GAP])
def test_a_rule_that_is_declared_but_ignored_is_caught(feature):
    assert "infeasible schedule" in only_fault(replace(IN_TURN, features={feature}))


def test_running_past_the_deadline_is_caught():
    def endless(instance, run):
        while True:
            time.sleep(0.01)
            yield Bound(0)

    assert "past a time limit" in only_fault(solver_with(endless))


def test_one_slow_call_is_forgiven():
    calls = []

    def slow_at_first(instance, run):
        time.sleep(0 if calls else 1.1)
        calls.append(instance)
        return in_turn.solve(instance, run)

    assert examine(solver_with(slow_at_first), quick=True) == []


@pytest.mark.parametrize(
    ("solver", "words"),
    [
        (solver_with(lambda *_: 1 / 0), "ZeroDivisionError.* of .*test_suite.py"),
        (solver_with(lambda *_: exit(3)), "SystemExit"),
        (solver_with(lambda *_: None), "TypeError"),
        (solver_with(lambda *_: ["done"]), "yielded a str"),
        (solver_with(lambda *_: [Bound(math.nan)]), "nan as a bound"),
        (solver_with(lambda *_: [Bound(math.inf)]), "inf as a bound"),
        (solver_with(lambda *_: [Schedule(())]), "infeasible schedule"),
        (replace(IN_TURN, prepare=lambda: 1 / 0), "prepare function raised ZeroDivisionError"),
        (replace(IN_TURN, declines=lambda _: 1 / 0), "ZeroDivisionError"),
    ],
)
def test_a_broken_solver_gets_a_sentence(solver, words):
    assert re.search(words, only_fault(solver))


def test_a_solver_is_not_run_on_what_it_declines():
    solver = solver_with(lambda *_: 1 / 0, declines=lambda _: "not today")
    assert examine(solver, quick=True) == []


def test_the_whole_suite_names_each_kind_of_fault_once():
    solver = solver_with(boasting(in_turn.solve), features={Feature.PINS})
    faults = examine(solver, quick=False)
    assert sorted(fault.split()[1] for fault in faults) == ["claimed", "gave"]


def test_a_fault_carries_an_instance_that_shows_it_again():
    fault = only_fault(solver_with(boasting(in_turn.solve)))
    instance = instance_from(json.loads(fault[fault.index("{") :]))
    (schedule,) = in_turn.solve(instance, Run(deadline=math.inf))
    objective = check(instance, schedule).objective
    assert f"bound of {objective:.9g}," in fault
    assert optimum_of(instance) < objective
