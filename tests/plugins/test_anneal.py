import math
from dataclasses import replace
from itertools import islice
from random import Random

import pytest

from benchmarks import generators
from bucketwheel.core import PORT_RULES, Feature, OptionError, Run, variants
from bucketwheel.core.checker import check
from bucketwheel.plugins import anneal, greedy
from bucketwheel.plugins.anneal.search import Search
from bucketwheel.server.conformance import examine
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.conformance.samples import random_instance
from bucketwheel.toolkit import GROUND_RULES, late_draft
from tests.support.instances import instance_from, load_cases
from tests.support.solving import solve_directly

RULES = set(Feature) - GROUND_RULES - PORT_RULES
WHOLE_PASSES = RULES - {Feature.PREEMPTIVE}


def search(instance, iterations, seed=0):
    options = {"iterations": str(iterations)}
    return solve_directly(anneal, instance, time_limit=200, seed=seed, options=options)


def last_objective(instance, schedules):
    verdict = check(instance, list(schedules)[-1])
    assert verdict.feasible
    return verdict.objective


def test_it_passes_the_conformance_suite():
    assert examine(*anneal.bucketwheel_solvers(), quick=True) == []


@pytest.mark.parametrize("variant", sorted(variants()), ids=str)
def test_it_reaches_the_optimum_of_small_mixes_of_rules(variant):
    for seed in range(100, 112):
        size = 2 + seed % (2 if variant.decides_positions else 3)
        instance = random_instance(Random(seed), variant, WHOLE_PASSES, size)
        best = best_schedule(instance)
        optimum = check(instance, best).objective if best else math.inf
        assert search(instance, 20_000).objective == pytest.approx(optimum), seed


@pytest.mark.parametrize("variant", sorted(variants()), ids=str)
def test_on_larger_mixes_it_is_feasible_and_no_worse_than_greedy(variant):
    for seed in range(10):
        instance = random_instance(Random(seed), variant, RULES, 20)
        assert search(instance, 10_000).objective <= solve_directly(greedy, instance).objective


@pytest.mark.parametrize(("name", "tolerance"), [("placing", 1e-4), ("terminals", 0.01)])
def test_it_reaches_the_reference_values(name, tolerance):
    for case in load_cases(name):
        instance = instance_from(case["instance"])
        goal = case.get("optimum", case.get("best_known")) + tolerance
        run = Run(deadline=math.inf, lower_bound=goal, options={"iterations": "5000000"})
        assert last_objective(instance, anneal.solve(instance, run)) <= goal + 1e-6, case["name"]


@pytest.mark.parametrize("seed", range(10))
def test_stockpiles_that_end_between_grid_points_never_push_others_off_a_pad(seed):
    document = generators.placing(9, seed, travel_speed=2, fixed_order=True, fill=0.8)
    instance = instance_from(document | {"positionStep": 25, "railOverrun": 100})
    assert search(instance, 20_000).schedule


def test_a_seed_and_an_iteration_limit_decide_the_schedule(monkeypatch):
    instance = instance_from(generators.terminal(40, seed=1))
    first = search(instance, 20_000, seed=7)
    monkeypatch.setattr("bucketwheel.plugins.anneal.search.CHUNK", 1e-5)
    assert search(instance, 20_000, seed=7).schedule == first.schedule
    assert search(instance, 20_000, seed=8).schedule != first.schedule


def test_it_improves_on_a_warm_start_that_it_could_not_have_matched_alone():
    instance = instance_from(generators.terminal(60, seed=2))
    warm = search(instance, 20_000)
    assert search(instance, 3000, seed=1).objective > warm.objective
    run = Run(deadline=math.inf, seed=1, options={"iterations": "3000"})
    run.best, run.best_objective = warm.schedule, warm.objective
    assert last_objective(instance, anneal.solve(instance, run)) < warm.objective


def test_it_adopts_a_better_schedule_that_arrives_during_the_search():
    instance = instance_from(generators.terminal(60, seed=2))
    shared, run = search(instance, 20_000), Run(deadline=math.inf, seed=1)
    schedules = Search(instance, run, None).schedules(3000)
    assert check(instance, next(schedules)).objective > shared.objective
    run.best, run.best_objective = shared.schedule, shared.objective
    assert last_objective(instance, schedules) < shared.objective


def test_it_mends_pauses_when_it_has_no_feasible_start():
    terminal = instance_from(generators.terminal(20, seed=4))
    hurried = tuple(replace(vessel, max_pause=3) for vessel in terminal.vessels)
    instance = replace(terminal, vessels=hurried)
    run = Run(deadline=math.inf)
    assert not check(instance, late_draft(instance, run).schedule(instance)).feasible
    schedules = Search(instance, run, None).schedules(50_000)
    assert last_objective(instance, schedules) < math.inf


def test_no_round_ends_the_search_while_pauses_are_being_fined():
    terminal = instance_from(generators.terminal(20, seed=5))
    hurried = tuple(replace(vessel, max_pause=0) for vessel in terminal.vessels)
    instance = replace(terminal, vessels=hurried)
    chunks = Search(instance, Run(deadline=math.inf), None)._chunks(math.inf)
    assert len(list(islice(chunks, 100))) == 100


def test_it_stops_by_itself_at_the_lower_bound():
    case = next(case for case in load_cases("paper") if case["name"] == "zigzag")
    instance = instance_from(case["instance"])
    run = Run(deadline=math.inf, lower_bound=case["optimum"])
    assert last_objective(instance, anneal.solve(instance, run)) == pytest.approx(case["optimum"])


@pytest.mark.parametrize("text", ["-1", "many", "1.5", ""])
def test_an_iteration_limit_must_be_a_whole_number(text):
    with pytest.raises(OptionError, match="whole number"):
        search(instance_from(generators.yard(3, seed=1)), text)
