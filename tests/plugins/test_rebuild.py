import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import pytest

from benchmarks import generators, terminals
from benchmarks.any_terminal import KINDS, any_terminal
from bucketwheel.core import Feature, Run, variants
from bucketwheel.core.checker import check
from bucketwheel.plugins import greedy, rebuild
from bucketwheel.plugins.rebuild.chain import Chain
from bucketwheel.plugins.rebuild.plans import draft_of
from bucketwheel.plugins.rebuild.rounds import Round
from bucketwheel.plugins.rebuild.search import Search
from bucketwheel.plugins.rebuild.terminal import Terminal
from bucketwheel.server.conformance.samples import random_instance, with_prerequisites
from bucketwheel.toolkit import first_drafts
from tests.support.instances import instance_from, load_cases
from tests.support.solving import solve_directly

CYCLES = {case["name"]: case for case in load_cases("cycles")}


def search(instance, iterations, seed=0):
    options = {"iterations": str(iterations)}
    return solve_directly(rebuild, instance, time_limit=200, seed=seed, options=options)


def first_draft(instance):
    return next(first_drafts(instance, Run(deadline=math.inf)))


@pytest.mark.parametrize("name", [name for name in CYCLES if "optimum" in CYCLES[name]])
def test_it_reaches_each_known_optimum(name):
    instance, goal = instance_from(CYCLES[name]["instance"]), CYCLES[name]["optimum"] + 1e-3
    run = Run(deadline=math.inf, lower_bound=goal, options={"iterations": "2000000"})
    *_, schedule = rebuild.solve(instance, run)
    assert check(instance, schedule).objective <= goal


@pytest.mark.parametrize("name", ["half-15-0", "month-80-0", "tight-80-0", "year-850-0"])
def test_a_few_moves_beat_the_reference_search(name):
    assert (
        search(instance_from(CYCLES[name]["instance"]), 8000).objective
        < 0.85 * CYCLES[name]["best_known"]
    )


@pytest.mark.parametrize("variant", sorted(variants()), ids=str)
def test_on_larger_mixes_of_rules_it_is_feasible_and_no_worse_than_greedy(variant):
    for seed in range(8):
        rng = Random(seed)
        rules = {rule for rule in Feature if rng.random() < 0.6} - {Feature.PREEMPTIVE}
        instance = random_instance(rng, variant, with_prerequisites(rules | {Feature.STACKING}), 14)
        assert search(instance, 3000).objective <= solve_directly(greedy, instance).objective, seed


def test_a_seed_and_an_iteration_limit_decide_the_schedule():
    instance = instance_from(terminals.cycle(15, 1, pad_length=900))
    first = search(instance, 3000, seed=7)
    assert search(instance, 3000, seed=7).schedule == first.schedule
    assert search(instance, 3000, seed=8).schedule != first.schedule


@pytest.mark.parametrize("kind", KINDS)
def test_it_takes_over_any_plan_exactly_as_it_is(kind):
    instance = instance_from(any_terminal(40, 2, kind=kind, has_quay=True))
    draft, terminal = first_draft(instance), Terminal(instance)
    chain = Chain.starting(terminal, draft, Random(0))
    assert chain.objective == pytest.approx(draft.objective)
    assert sorted(draft_of(terminal, chain.plan, 0.0).passes) == sorted(draft.passes)


@pytest.mark.parametrize("kind", KINDS)
def test_each_plan_that_it_passes_through_keeps_the_rules_and_costs_what_it_thinks(kind):
    instance = instance_from(any_terminal(25, 3, kind=kind, has_quay=True))
    terminal, judged = Terminal(instance), 0
    chain = Chain.starting(terminal, None, Random(0))
    for _ in range(20):
        chain.run(200, 2.0, (0, 25))
        if not chain.status["overdue"]:
            verdict = check(instance, draft_of(terminal, chain.plan, 0.0).schedule(instance))
            assert verdict.violations == ()
            assert verdict.objective == pytest.approx(chain.status["delay"] / 25)
            judged += 1
    assert judged > 10


def test_it_improves_on_a_warm_start():
    instance = instance_from(terminals.cycle(40, 2, pad_length=1200))
    warm = search(instance, 1500)
    run = Run(deadline=math.inf, seed=1, options={"iterations": "15000"})
    run.best, run.best_objective = warm.schedule, warm.objective
    *_, better = rebuild.solve(instance, run)
    assert check(instance, better).objective < warm.objective


def test_it_mends_deadlines_that_greedy_misses():
    instance = instance_from(terminals.cycle(25, 3, pad_length=1100))
    ends = {each.vessel: each.end_time for each in search(instance, 20_000).schedule.loadings}
    hurried = tuple(replace(vessel, deadline=ends[vessel.id] + 1200) for vessel in instance.vessels)
    instance = replace(instance, vessels=hurried)
    assert solve_directly(greedy, instance).schedule is None
    assert search(instance, 15_000, seed=1).schedule


@pytest.mark.parametrize("kind", KINDS)
def test_threads_better_a_stretch_each_and_their_gains_add_up(kind):
    instance = instance_from(any_terminal(240, 1, kind=kind, short="berths"))
    state = Search(instance, Run(deadline=math.inf))
    state.start_from(None)
    stage = Round(math.inf, 0.02, math.inf)
    with ThreadPoolExecutor(2) as pool:
        for _ in range(10):
            state._turn(pool, stage, 2)
    apart = min(chain.objective for chain in state.chains)
    state._unite()
    assert state.objective < apart
    schedule = draft_of(state.terminal, state.best, 0.0).schedule(instance)
    assert check(instance, schedule).objective == pytest.approx(state.objective)


def test_it_leaves_the_papers_variants_to_the_others():
    assert rebuild.declines(instance_from(generators.yard(5, 1)))
    assert rebuild.declines(instance_from(terminals.week(5, 1))) is None
