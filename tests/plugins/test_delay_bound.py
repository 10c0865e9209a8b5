import math
from dataclasses import replace
from functools import cache
from random import Random

import pytest

from benchmarks import terminals
from benchmarks.soundness import sample
from bucketwheel.core import Objective, Run
from bucketwheel.core.bounds import find_obstacle, lower_bound
from bucketwheel.plugins import cp_sat, delay_bound, rebuild
from bucketwheel.plugins.delay_bound.orders import strategy as orders
from bucketwheel.plugins.delay_bound.orders.problem import rails_of
from bucketwheel.plugins.delay_bound.orders.stretch import Stretch
from bucketwheel.plugins.delay_bound.pooled.clock import clock_of
from bucketwheel.plugins.delay_bound.pooled.model import Model
from bucketwheel.plugins.delay_bound.pooled.parts import Parts
from bucketwheel.plugins.delay_bound.pooled.solving import solve
from bucketwheel.plugins.delay_bound.standing import Standing
from bucketwheel.toolkit.proving import Pools, Tariff
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import optimum_of
from tests.support.solving import solve_directly


@cache
def solved():
    """Small mixes of every rule, each with the sum of its delays at the exhaustive optimum."""
    instances = (sample(seed) for seed in range(5000, 5700))
    by_delay = (each for each in instances if each.objective is Objective.VESSEL_DELAY)
    optima = ((each, optimum_of(each)) for each in by_delay if not find_obstacle(each))
    return [(each, optimum * len(each.vessels)) for each, optimum in optima if optimum < math.inf]


def by_prices(instance):
    pools = Pools(instance)
    tariff = Tariff(pools, pools.calls)
    for slots in (7, 30):
        list(tariff.improve(slots, 100))
    return tariff.bound


def by_pooling(instance):
    pools = Pools(instance)
    model = Model(pools, clock_of(pools), pools.calls, math.inf)
    return solve(model, Standing(instance, Run(deadline=math.inf)), 100).bound


def by_orders(instance, width):
    pools = Pools(instance)
    if not orders.takes(pools):
        return 0.0
    stretch = Stretch(pools, rails_of(pools), pools.calls)
    stretch.solve_suffixes(width, bool)
    stretch.solve(0, width, math.inf, bool)
    return stretch.suffixes[0]


@pytest.mark.parametrize(
    "method",
    [by_prices, by_pooling, lambda each: by_orders(each, 1), lambda each: by_orders(each, 500)],
    ids=["prices", "pooled", "narrow orders", "wide orders"],
)
def test_no_bound_passes_an_exact_optimum_and_each_can_beat_the_quick_one(method):
    stronger = 0
    for instance, optimum in solved():
        bound = method(instance)
        assert bound <= optimum + 1e-6, instance
        stronger += bound > lower_bound(instance) * len(instance.vessels) + 1e-6
    assert stronger >= 3


@pytest.mark.parametrize("seed", range(12))
def test_it_proves_what_cp_sat_proves_however_short_the_pauses(seed):
    rng, instance = Random(seed), instance_from(terminals.week(5, seed, rails=1 + seed % 2))
    vessels = tuple(
        replace(
            vessel, eta=vessel.eta / 3, max_pause=rng.choice((40, 120)), weight=rng.choice((1, 2.5))
        )
        for vessel in instance.vessels
    )
    instance = replace(instance, vessels=vessels, berth_turnaround=45.0)
    reference, ours = (
        solve_directly(each, instance, time_limit=200) for each in (cp_sat, delay_bound)
    )
    assert reference.bound == pytest.approx(reference.objective, rel=1e-6)
    assert (ours.objective, ours.bound) == pytest.approx((reference.objective,) * 2, rel=1e-6)


@pytest.mark.parametrize("case", load_cases("weeks")[:6], ids=lambda case: case["name"])
def test_it_proves_the_reference_weeks_of_up_to_18_vessels(case):
    outcome = solve_directly(delay_bound, instance_from(case["instance"]), time_limit=200)
    assert outcome.objective <= case["best_known"] + 0.01
    assert outcome.bound == pytest.approx(outcome.objective, rel=1e-6)


def test_the_stretches_of_a_long_yard_bound_it_and_join_into_a_schedule(monkeypatch):
    instance = instance_from(load_cases("weeks")[4]["instance"])
    optimum = solve_directly(delay_bound, instance, time_limit=200).objective
    monkeypatch.setattr(orders, "MOST_PASSES", 12)
    pools = Pools(instance)
    tariff, standing = Tariff(pools, pools.calls), Standing(instance, Run(deadline=math.inf))
    list(tariff.improve(30, 100))
    search = orders.Orders(pools, standing, tariff)
    list(search.round())
    assert len(search.stretches) > 2
    assert (
        tariff.bound < standing.bound <= 18 * optimum + 1e-6 <= standing.ceiling + 0.01 < math.inf
    )


def test_runs_of_vessels_add_up_to_a_bound():
    instance = instance_from(terminals.cycle(12, 2, headway=400))
    standing = Standing(instance, Run(deadline=math.inf))
    pools = Pools(instance)
    list((parts := Parts(pools, standing)).round(100))
    assert 12 * lower_bound(instance) < standing.bound <= (optimum := by_pooling(instance)) + 1e-6
    model = Model(pools, clock_of(pools), pools.calls, math.inf)
    model.add_parts(*parts.around_cuts(0, 12))
    assert solve(model, standing, 100).bound == pytest.approx(optimum, rel=1e-3)


def test_without_travel_it_finds_places_for_its_own_optimum():
    instance = instance_from(terminals.assembly(16, 1))
    outcome = solve_directly(delay_bound, instance, time_limit=200)
    assert outcome.bound == pytest.approx(outcome.objective, rel=1e-6)
    found = solve_directly(rebuild, instance, options={"iterations": "20000"}, time_limit=200)
    assert 0 < outcome.bound <= found.objective + 1e-6


def test_prices_know_about_ground_and_feeds():
    roomy = terminals.cycle(30, 1)
    bounds = [by_prices(instance_from(roomy | change)) for change in ({}, {"inboundRateTph": 4000})]
    bounds.append(by_prices(instance_from(terminals.cycle(30, 1, pad_length=600))))
    assert 2 * bounds[0] < min(bounds[1:])
