import math
import time
from dataclasses import replace
from random import Random

import pytest

from benchmarks.generators import terminal, yard
from benchmarks.plain_model import solve_plain, takes
from benchmarks.soundness import sample
from bucketwheel.core import (
    Bound,
    Feature,
    Infeasible,
    OptionError,
    Run,
    Schedule,
    Variant,
    variants,
)
from bucketwheel.core.bounds import find_obstacle, lower_bound
from bucketwheel.core.bounds.access import Access
from bucketwheel.core.checker import check
from bucketwheel.plugins import cp_sat, greedy
from bucketwheel.plugins.cp_sat.budget import Budget, BudgetedSession
from bucketwheel.plugins.cp_sat.clock import ModelClock
from bucketwheel.plugins.cp_sat.grid import Grid
from bucketwheel.plugins.cp_sat.model import Model
from bucketwheel.plugins.cp_sat.prices import Prices
from bucketwheel.plugins.cp_sat.search import Search
from bucketwheel.server.conformance.samples import random_instance
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import optimum_of
from tests.support.solving import solve_directly

SETTLED = [
    case
    for file in ("paper", "small", "terminals", "ports")
    for case in load_cases(file)
    if "best_known" not in case
    and not case["instance"].get("preemptive")
    and "-8-" not in case["name"]
]
ALONE = [{"reclaimers": [{"id": "R0"}]}]


def solve(document, **arguments):
    return solve_directly(cp_sat, instance_from(document), time_limit=200, **arguments)


def unplaced(*lengths, **fields):
    piles = [{"id": f"P{n}", "length": length} for n, length in enumerate(lengths, start=1)]
    return {"padLength": 10, "travelSpeed": 2, "stockpiles": piles} | fields


@pytest.mark.parametrize("case", SETTLED, ids=lambda case: case["name"])
def test_each_reference_case_is_proven(case):
    outcome = solve(case["instance"])
    if case.get("infeasible"):
        assert outcome.infeasible
    else:
        assert outcome.objective == pytest.approx(case["optimum"], rel=1e-6, abs=2e-4)
        assert outcome.bound == pytest.approx(outcome.objective, rel=1e-6)


def passes_before_a_downtime(minutes):
    piles = [
        {"id": f"P{n}", "pad": "A", "start": n, "length": 1, "reclaimTime": minutes}
        for n in range(7)
    ]
    stop = {"startTime": 60, "endTime": 100, "position": 7}
    rails = [{"reclaimers": [{"id": "R0", "downtimes": [stop]}]}]
    return {"padLength": 7, "travelSpeed": 1, "openEnd": True, "stockpiles": piles, "rails": rails}


def test_seven_passes_of_a_seventh_of_an_hour_fit_before_a_downtime_at_60():
    outcome = solve(passes_before_a_downtime(60 / 7))
    assert (outcome.objective, outcome.bound) == pytest.approx((60, 60))


def test_an_order_that_fits_only_by_rounding_is_set_aside_and_the_search_goes_on():
    instance = instance_from(passes_before_a_downtime(60 / 7 + 1e-3))
    search = Search(Access(instance), Grid(1), Budget(Run(deadline=math.inf)), 0.0)
    search.clock = replace(search.clock, rate=1, exact=False)
    assert any(isinstance(found, Schedule) for found in list(search.findings()))
    assert (search.best.objective, search.bound) == pytest.approx((100 + 60 / 7 + 1e-3,) * 2)


def test_an_explanation_names_only_the_rules_that_conflict():
    # Both neighbours in the loading order touch the left end of `middle`, but a pass has two.
    piles = [
        {"id": name, "pad": pad, "start": start, "length": 1, "reclaimer": "R0"}
        for name, pad, start in (
            ("in", "A", 1),
            ("middle", "A", 2),
            ("out", "B", 1),
            ("far", "A", 8),
        )
    ]
    vessel = {"id": "V", "stockpiles": ["in", "middle", "out"], "maxPause": 0}
    explanation = solve(unplaced(stockpiles=piles, vessels=[vessel])).infeasible
    assert "vessel 'V' pauses for at most 0 min" in explanation
    assert "vessel 'V' is loaded in order" in explanation
    assert "stockpile 'middle' is pinned to 'R0'" in explanation
    assert "'far'" not in explanation


def test_pads_that_no_packing_fits_are_explained_by_the_stockpiles_at_fault():
    explanation = solve(unplaced(7, 4, 4, 4, 0.5)).infeasible
    assert all(f"'P{n}' needs" in explanation for n in (1, 2, 3, 4))
    assert "'P5'" not in explanation


def test_a_schedule_off_the_default_grid_is_found_rather_than_denied():
    document = unplaced(3.3335, 3.3335, 3.333, rails=[{"pads": ["A"], **ALONE[0]}])
    assert solve(document).schedule


def test_a_pad_that_is_full_only_on_the_default_grid_is_not_called_infeasible():
    document = unplaced(*[10 / 3] * 3, rails=[{"pads": ["A"], **ALONE[0]}])
    assert solve(document).infeasible is None
    assert "steps of 0.001 m" in solve(document | {"positionStep": 0.001}).infeasible


def test_prices_never_rule_out_an_optimum_and_often_beat_the_quick_bound():
    rng, stronger = Random(5), 0
    rules = set(Feature) - {Feature.PREEMPTIVE}
    for number in range(60):
        instance = random_instance(rng, Variant(1 + number % 2, False, False), rules, 4)
        if instance.objective != "vessel_delay" or (optimum := optimum_of(instance)) == math.inf:
            continue
        access = Access(instance)
        prices = Prices(instance, bool)
        assert prices.bound <= optimum + 1e-6
        model = Model(access, ModelClock.suiting(instance, optimum), Grid(1), bool, optimum + 1e-6)
        model.minimise(0.0, prices)
        assert BudgetedSession(model.cp, Budget(Run(deadline=math.inf))).finish().name == "OPTIMAL"
        stronger += prices.bound > lower_bound(instance)
    assert stronger


def test_a_seed_and_a_work_limit_give_the_same_answer_every_time():
    first, second = (solve(terminal(20, 1), seed=3, options={"work": "0.12"}) for _ in range(2))
    assert first.schedule
    assert first.schedule == second.schedule


@pytest.mark.parametrize("work", ["0", "-1", "nan", "much"])
def test_a_work_limit_must_be_positive(work):
    with pytest.raises(OptionError, match="above zero"):
        solve(unplaced(1), options={"work": work})


def test_an_optimal_schedule_from_elsewhere_is_only_proven():
    document = next(case for case in SETTLED if case["name"] == "zigzag")["instance"]
    known = solve(document)
    run = Run(deadline=math.inf, best=known.schedule, best_objective=known.objective)
    findings = list(cp_sat.solve(instance_from(document), run))
    assert all(isinstance(found, Bound) for found in findings)
    assert findings[-1].value == pytest.approx(14.4)


def test_a_search_that_is_called_off_ends():
    run = Run(deadline=math.inf, threads=2)
    for found in cp_sat.solve(instance_from(terminal(40, 1)), run):
        if isinstance(found, Bound) and found.value > run.lower_bound > 0:
            run.deadline = time.monotonic()
        run.lower_bound = getattr(found, "value", run.lower_bound)
    assert run.should_stop()


def test_it_declines_a_model_that_would_be_too_large():
    assert cp_sat.declines(instance_from(yard(40, 1))) is None
    assert "too large" in cp_sat.declines(instance_from(yard(400, 1)))


def test_the_baseline_of_the_benchmarks_agrees_with_known_optima():
    cases = [case for case in SETTLED if takes(instance_from(case["instance"]))][::4]
    assert len(cases) >= 8
    for case in cases:
        result = solve_plain(instance_from(case["instance"]), time_limit=200, workers=1)
        assert result.proven
        assert (result.objective, result.bound) == pytest.approx((case["optimum"],) * 2)


def test_a_clock_whose_ticks_pass_32_bits_proves_no_false_bound():
    lengths = [12.426712493, 6.469720974, 2.539537797, 11.103274379, 1.801928134, 5]
    lengths += [8.935376765, 9.202413513, 8.000047142, 2.710495652, 0.890957858, 5]
    fields = {"padLength": 43.223422588, "travelSpeed": 1.4, "reclaimSpeed": 0.7}
    outcome = solve(unplaced(*lengths, fixedOrder=True, **fields), options={"work": "0.15"})
    # Anneal finds a schedule in which one pass follows another without a break.
    assert outcome.bound == pytest.approx(sum(lengths) / 0.7)


def test_a_presolved_model_on_a_fine_clock_is_not_refuted():
    piles = [
        {"id": "a", "length": 50},
        {"id": "b", "pad": "A", "start": 54, "length": 50, "reclaimTime": 33.295},
    ]
    rail = {"pads": ["A"], "reclaimers": [{"id": "R0", "home": 194}, {"id": "R1"}]}
    document = {"padLength": 231, "travelSpeed": 2.75, "stockpiles": piles, "rails": [rail]}
    instance = instance_from(document)
    model = Model(Access(instance), ModelClock.suiting(instance, 1), Grid(instance.grid_step), bool)
    model.minimise(0.0, None)
    assert BudgetedSession(model.cp, Budget(Run(deadline=math.inf))).finish().name == "OPTIMAL"


@pytest.mark.parametrize("seed", [3241, 4357])
def test_two_that_share_a_feed_or_a_berth_are_put_in_order_with_little_work(seed):
    instance = sample(seed)
    found = list(cp_sat.solve(instance, Run(deadline=math.inf, options={"work": "0.02"})))
    last = [each for each in found if isinstance(each, Schedule)][-1]
    assert check(instance, last).objective == pytest.approx(optimum_of(instance))


@pytest.mark.parametrize("seed", [6954, 11310, 14046])
def test_a_fixed_stacking_keeps_its_stream_although_its_pad_is_decided(seed):
    instance = sample(seed)
    assert solve_directly(cp_sat, instance).objective == pytest.approx(optimum_of(instance))


@pytest.mark.parametrize("variant", sorted(variants()), ids=str)
def test_under_all_rules_at_once_it_settles_what_greedy_and_the_obstacles_leave_open(variant):
    rules = set(Feature) - {Feature.MAX_PAUSE, Feature.POSITION_STEP}
    for seed in range(12):
        instance = random_instance(Random(seed), variant, rules, 25)
        if not (solve_directly(greedy, instance).schedule or find_obstacle(instance)):
            findings = cp_sat.solve(instance, Run(deadline=math.inf, options={"work": "5"}))
            found = next(each for each in findings if not isinstance(each, Bound))
            assert isinstance(found, Infeasible) or check(instance, found).feasible, seed


def test_a_model_that_skips_presolve_is_solved_on_one_thread():
    instance = instance_from(unplaced(3, 4))
    model = Model(Access(instance), ModelClock.suiting(instance, 1), Grid(1), bool)
    session = BudgetedSession(model.cp, Budget(Run(deadline=math.inf, threads=8)))
    session.skip_presolve()
    assert session.finish().name == "OPTIMAL"
    assert session.parameters.num_workers == 1
