import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from benchmarks import generators, terminals
from benchmarks.any_terminal import KINDS, any_terminal
from bucketwheel.core import Feature, Run, variants
from bucketwheel.core.checker import check
from bucketwheel.plugins import greedy, rebuild
from bucketwheel.plugins.rebuild.bookings import unbook_pile
from bucketwheel.plugins.rebuild.chain import Chain
from bucketwheel.plugins.rebuild.plans import draft_of
from bucketwheel.plugins.rebuild.sliding import find_room, slide_apart, survey
from bucketwheel.plugins.rebuild.team import Team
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
    terminal = Terminal(instance)
    team = Team(Chain.starting(terminal, None, Random(0)), Random(0))
    gains = []
    with ThreadPoolExecutor(2) as pool:
        for _ in range(8):  # a backlog that runs across the cut spoils a round
            team.run(pool, 2, 0.002, 1500, math.inf)
            apart = min(chain.objective for chain in team.chains)
            team.unite()
            gains.append(apart - team.chains[0].objective)
    assert max(gains) > 0
    leader = team.chains[0]
    schedule = draft_of(terminal, leader.best, 0.0).schedule(instance)
    assert check(instance, schedule).objective == pytest.approx(leader.objective)


def test_it_finds_a_plan_that_keeps_tight_deadlines_on_crowded_ground():
    instance = instance_from(terminals.assembly(22, 5))
    ends = {each.vessel: each.end_time for each in search(instance, 20_000).schedule.loadings}
    hurried = tuple(replace(vessel, deadline=ends[vessel.id] + 360) for vessel in instance.vessels)
    instance = replace(instance, vessels=hurried)
    assert Chain.starting(Terminal(instance), None, Random(1)).objective == math.inf
    run = Run(deadline=math.inf, seed=1, options={"iterations": "200000"})
    first = next(rebuild.solve(instance, run))
    assert check(instance, first).feasible


def test_a_stockpile_makes_room_by_sliding_its_neighbours():
    piles = [
        {"id": name, "length": length, "reclaimTime": 10, "stackTime": 100}
        for name, length in (("P", 30), ("Q", 30), ("R", 40))
    ]
    vessels = [{"id": name, "eta": 100, "stockpiles": [name]} for name in "PQR"]
    rails = [{"pads": ["A"], "reclaimers": [{"id": "R0"}]}]
    yard = {
        "padLength": 100,
        "travelSpeed": 99,
        "rails": rails,
        "objective": "OBJECTIVE_VESSEL_DELAY",
    }
    instance = instance_from(yard | {"stockpiles": piles, "vessels": vessels})
    state = Chain.starting(Terminal(instance), None, Random(0)).state
    lows, status = [10.0, 55.0], state.status[0]
    for pile, low in zip(state.piles, lows, strict=False):
        pile["low"], pile["since"] = low, 0.0
    # Plain Python needs records whose fields are attributes.
    plain = state._make(table.view(np.recarray) if table.dtype.names else table for table in state)
    status["move"] += 1
    unbook_pile(plain, plain.piles[2])
    count = survey(plain, 0, 0.0, 1000.0)
    split, low = find_room(plain, count, 40.0, 0.0, 110.0)
    plain.piles[2].low, plain.piles[2].since = low, 0.0
    slide_apart(plain, count, split, plain.piles[2])
    assert [pile.low for pile in plain.piles[:3]] == [0, 70, 30]


def test_it_leaves_the_papers_variants_to_the_others():
    assert rebuild.declines(instance_from(generators.yard(5, 1)))
    assert rebuild.declines(instance_from(terminals.week(5, 1))) is None
