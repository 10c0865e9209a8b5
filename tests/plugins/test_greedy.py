import math
import subprocess
import sys
from random import Random

import pytest

from benchmarks import generators
from benchmarks.any_terminal import BOTTLENECKS, KINDS, any_terminal
from bucketwheel.core import CYCLE_RULES, PORT_RULES, Feature, variants
from bucketwheel.core.bounds import find_obstacle, lower_bound
from bucketwheel.plugins import greedy
from bucketwheel.server.conformance import examine
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.conformance.samples import random_instance
from tests.support.instances import instance_from, load_cases
from tests.support.solving import solve_directly

ONE_MACHINE = [{"reclaimers": [{"id": "R0"}]}]


def solve(**fields):
    return solve_directly(greedy, instance_from({"travelSpeed": 10} | fields))


def loose(*lengths, **fields):
    return [{"id": f"L{n}", "length": length} | fields for n, length in enumerate(lengths)]


def placed(name, pad, start, length, **fields):
    return {"id": name, "pad": pad, "start": start, "length": length} | fields


def starts(outcome):
    return {placement.stockpile: placement.start for placement in outcome.schedule.placements}


def test_it_passes_the_conformance_suite():
    assert examine(*greedy.bucketwheel_solvers(), quick=True) == []


def test_it_answers_without_loading_numba():
    script = (
        "import sys; from bucketwheel.plugins import anneal, greedy;"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("variant", sorted(variants()), ids=str)
def test_it_finds_a_schedule_exactly_when_there_is_one(variant):
    for seed in range(12):
        size = 1 + seed % (3 if variant.decides_positions else 4)
        instance = random_instance(Random(seed), variant, set(Feature) - PORT_RULES, size)
        found = solve_directly(greedy, instance).schedule
        assert (found is None) == (best_schedule(instance) is None), seed


@pytest.mark.parametrize("variant", sorted(variants()), ids=str)
def test_larger_mixes_of_rules_get_a_schedule_unless_there_is_an_obstacle(variant):
    # There are no cheap proofs for these.
    rules = set(Feature) - CYCLE_RULES - PORT_RULES - {Feature.MAX_PAUSE, Feature.POSITION_STEP}
    for seed in range(12):
        instance = random_instance(Random(seed), variant, rules, 25)
        assert solve_directly(greedy, instance).schedule or find_obstacle(instance), seed


@pytest.mark.parametrize("short", BOTTLENECKS)
@pytest.mark.parametrize("kind", KINDS)
def test_any_kind_of_terminal_gets_a_schedule(kind, short):
    instance = instance_from(any_terminal(15, 1, kind=kind, short=short, has_quay=True))
    assert solve_directly(greedy, instance).schedule


@pytest.mark.parametrize("name", ["paper", "small", "placing", "terminals", "chains", "yards"])
def test_every_reference_case_that_has_a_schedule_gets_one(name):
    for case in load_cases(name):
        outcome = solve_directly(greedy, instance_from(case["instance"]))
        assert (outcome.schedule is None) == ("infeasible" in case), case["name"]


@pytest.mark.parametrize("fixed_order", [False, True])
@pytest.mark.parametrize("size", [12, 40, 600])
def test_pads_are_packed_with_no_room_to_spare(size, fixed_order):
    document = generators.placing(size, seed=3, fill=1, fixed_order=fixed_order)
    assert solve_directly(greedy, instance_from(document)).schedule


def test_a_packing_is_found_where_longest_first_fails():
    assert solve(padLength=12, stockpiles=loose(5, 5, 4, 4, 3, 3)).schedule


@pytest.mark.parametrize("seed", range(10))
def test_free_stretches_between_given_stockpiles_are_filled_exactly(seed):
    rng, given, lengths, end = Random(seed), [], [], 0
    for number in range(5):
        trio = [rng.randint(20, 60) for _ in range(3)]
        given.append(placed(f"G{number}", "A", end + sum(trio), 10))
        lengths, end = lengths + trio, end + sum(trio) + 10
    rng.shuffle(lengths)
    rails = [{"pads": ["A"]}]
    assert solve(padLength=end, rails=rails, stockpiles=given + loose(*lengths)).schedule


def test_the_last_stockpile_of_a_pad_may_end_between_grid_points():
    outcome = solve(padLength=97, positionStep=5, stockpiles=loose(*[7] * 18, 10, 10))
    assert max(starts(outcome).values()) == 90


def test_stockpiles_are_placed_within_reach_of_their_machines():
    piles = [*loose(30, 30, reclaimer="R1", pad="A"), {"id": "X", "length": 40, "pad": "A"}]
    assert starts(solve(padLength=100, safetyGap=40, stockpiles=piles))["X"] == 0


def test_a_vessel_waits_until_it_can_load_without_pausing_for_a_downtime():
    outcome = solve(
        padLength=20,
        openEnd=True,
        rails=[{"reclaimers": [{"id": "R0", "downtimes": [{"startTime": 15, "endTime": 100}]}]}],
        stockpiles=[placed("P", "A", 0, 10), placed("Q", "A", 10, 10)],
        vessels=[{"id": "V", "stockpiles": ["P", "Q"], "maxPause": 0}],
    )
    assert outcome.objective == pytest.approx(120)


def test_a_pass_runs_backwards_if_only_that_keeps_the_pause():
    outcome = solve(
        padLength=20,
        rails=ONE_MACHINE,
        stockpiles=[placed("P", "A", 10, 10), placed("Q", "A", 0, 10)],
        vessels=[{"id": "V", "stockpiles": ["P", "Q"], "maxPause": 0}],
    )
    assert outcome.objective == pytest.approx(22)


@pytest.mark.parametrize(("berths", "has_schedule"), [(1, False), (2, True)])
def test_a_fixed_order_may_interleave_as_many_vessels_as_there_are_berths(berths, has_schedule):
    outcome = solve(
        padLength=40,
        fixedOrder=True,
        berths=berths,
        stockpiles=[placed(name, "A", 10 * rank, 10) for rank, name in enumerate("PQRS")],
        vessels=[
            {"id": "V", "stockpiles": ["P", "R"], "maxPause": 10},
            {"id": "W", "stockpiles": ["Q", "S"], "maxPause": 10},
        ],
    )
    assert (outcome.schedule is not None) == has_schedule


def test_a_pinned_pass_waits_for_a_parked_machine_to_leave():
    parked = {"id": "R1", "position": 5, "downtimes": [{"endTime": 50, "position": 5}]}
    outcome = solve(
        padLength=100,
        openEnd=True,
        rails=[{"reclaimers": [{"id": "R0"}, parked]}],
        stockpiles=[placed("P", "A", 10, 10, reclaimer="R0")],
    )
    assert outcome.objective == pytest.approx(60.5)


@pytest.mark.parametrize("generate", [generators.yard, generators.placing])
def test_large_yards_are_swept_to_within_a_percent_of_the_bound(generate):
    instance = instance_from(generate(1000, seed=1, travel_speed=5))
    assert solve_directly(greedy, instance).objective <= 1.01 * lower_bound(instance)


def test_a_large_terminal_gets_a_schedule():
    instance = instance_from(generators.terminal(500, seed=1))
    assert solve_directly(greedy, instance).objective < math.inf


def test_stockpiles_with_a_pad_of_their_own_are_laid_out_in_their_turn():
    piles = [{"id": f"P{n}", "length": 10, "pad": "AB"[n % 2]} for n in range(200)]
    rails = [{"reclaimers": [{"id": "R0"}]}]
    document = {"padLength": 1000, "travelSpeed": 5, "stockpiles": piles, "rails": rails}
    outcome = solve_directly(greedy, instance_from(document | {"fixedOrder": True}))
    # 2,000 minutes of work, and no journey between two passes longer than three stockpiles.
    assert outcome.objective <= 2000 + 200 * 30 / 5
