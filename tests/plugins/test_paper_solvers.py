"""What the solvers from the paper have in common."""

import math
from dataclasses import replace

import pytest

from bucketwheel.core import Feature
from bucketwheel.core.features import features_of, variant_of
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import optimum_of, plugin_named, samples_for, solver_named
from tests.support.solving import solve_directly

GIVEN = ["forward-backward", "chain-single", "chain-grid", "chain-labels"]
PLACING = ["place-chain", "place-balance"]
EXACT = GIVEN + PLACING
ALL = [*EXACT, "preemptive", "split-approx", "unimodal"]
CASES = [case for file in ("paper", "small", "chains", "placing") for case in load_cases(file)]


def solve(name, instance):
    return solve_directly(plugin_named(name), instance, time_limit=120)


def takes(name, instance):
    solver = solver_named(name)
    declared = variant_of(instance) in solver.variants and features_of(instance) <= solver.features
    return declared and not (solver.declines and solver.declines(instance))


def yard_for(name, stockpiles, **settings):
    """A yard of the solver's own variant."""
    (variant,) = solver_named(name).variants
    if variant.decides_positions:
        stockpiles = [{"id": pile["id"], "length": pile["length"]} for pile in stockpiles]
    rails = [{"reclaimers": [{"id": "left"}, {"id": "right"}][: variant.reclaimers]}]
    fixed = {"rails": rails, "fixedOrder": variant.fixed_order, "preemptive": name == "preemptive"}
    return instance_from({"stockpiles": stockpiles, **fixed, **settings})


def pile(name, pad, start, length):
    return {"id": name, "pad": pad, "start": start, "length": length}


@pytest.mark.parametrize("name", EXACT)
def test_exact_solver_equals_exhaustive_search_and_proves_it(name):
    sizes = (1, 2, 3, 3) if name in PLACING else (1, 2, 3, 3, 4, 4, 5)
    for instance in samples_for(name, 40 if name in PLACING else 100, sizes):
        outcome, optimum = solve(name, instance), optimum_of(instance)
        assert outcome.objective == pytest.approx(optimum), instance
        assert (
            outcome.infeasible if optimum == math.inf else outcome.bound == pytest.approx(optimum)
        )


@pytest.mark.parametrize("name", [*EXACT, "preemptive"])
def test_exact_solver_proves_every_reference_case_that_it_takes(name):
    cases = [(case, instance_from(case["instance"])) for case in CASES if "optimum" in case]
    cases = [(case, instance) for case, instance in cases if takes(name, instance)]
    cases = [each for each in cases if name != "preemptive" or each[1].preemptive]
    assert len(cases) >= 4
    for case, instance in cases:
        outcome = solve(name, instance)
        assert (outcome.objective, outcome.bound) == pytest.approx((case["optimum"],) * 2), case[
            "name"
        ]


@pytest.mark.parametrize("case", [c for c in CASES if "by_solver" in c], ids=lambda c: c["name"])
def test_named_solver_meets_its_reference_value(case):
    for name, value in case["by_solver"].items():
        assert solve(name, instance_from(case["instance"])).objective == pytest.approx(value)


def mirrored(instance):
    length, (rail,) = instance.pad_length, instance.rails
    other = {
        one.id: two.id for one, two in zip(rail.reclaimers, rail.reclaimers[::-1], strict=True)
    }
    piles = [
        replace(pile, start=max(0, length - pile.span[1]), reclaimer=other.get(pile.reclaimer))
        for pile in instance.stockpiles
    ]
    return replace(instance, stockpiles=tuple(piles))


def with_pads_swapped(instance):
    (rail,) = instance.rails
    return replace(instance, rails=(replace(rail, pads=rail.pads[::-1]),))


def in_other_units(instance, metre, minute):
    piles = [
        replace(
            pile,
            start=pile.start and pile.start * metre,
            length=pile.length * metre,
            duration=pile.duration * minute,
        )
        for pile in instance.stockpiles
    ]
    (rail,) = instance.rails
    machines = [replace(m, home=m.home * metre, position=m.home * metre) for m in rail.reclaimers]
    return replace(
        instance,
        pad_length=instance.pad_length * metre,
        travel_speed=instance.travel_speed * metre / minute,
        reclaim_speed=instance.reclaim_speed * metre / minute,
        stockpiles=tuple(piles),
        rails=(replace(rail, reclaimers=tuple(machines)),),
    )


@pytest.mark.parametrize("name", ["chain-grid", "chain-labels", "preemptive", "unimodal"])
def test_mirroring_a_yard_of_two_reclaimers_keeps_the_result(name):
    features = solver_named(name).features & {Feature.PINS, Feature.PREEMPTIVE}
    for instance in samples_for(name, 30, range(1, 12), features):
        before, after = solve(name, instance), solve(name, mirrored(instance))
        assert (after.objective, after.bound) == pytest.approx((before.objective, before.bound)), (
            instance
        )


@pytest.mark.parametrize("name", ALL)
def test_swapping_the_pads_keeps_the_result(name):
    for instance in samples_for(name, 20, range(1, 12)):
        before, after = solve(name, instance), solve(name, with_pads_swapped(instance))
        assert (after.objective, after.bound) == pytest.approx((before.objective, before.bound)), (
            instance
        )


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize(("metre", "minute"), [(1000, 60), (0.1, 1 / 60)])
def test_changing_units_scales_the_result(name, metre, minute):
    for instance in samples_for(name, 15, range(1, 12), features=()):
        before, after = solve(name, instance), solve(name, in_other_units(instance, metre, minute))
        expected = (before.objective * minute, before.bound * minute)
        assert (after.objective, after.bound) == pytest.approx(expected), instance


@pytest.mark.parametrize("name", ALL)
def test_an_empty_yard_takes_no_time_and_no_move(name):
    outcome = solve(name, yard_for(name, [], padLength=10, travelSpeed=2))
    assert (outcome.objective, outcome.bound) == (0, 0)
    assert not any(route.moves for route in outcome.schedule.routes)


@pytest.mark.parametrize("name", [*GIVEN, "preemptive", "split-approx", "unimodal"])
@pytest.mark.parametrize("pad", ["A", "B"])
def test_either_pad_may_be_empty(name, pad):
    piles = [pile("near", pad, 0, 2), pile("next", pad, 2, 2)]
    outcome = solve(name, yard_for(name, piles, padLength=100, travelSpeed=2))
    assert (outcome.objective, outcome.bound) == pytest.approx((6, 6))


@pytest.mark.parametrize("name", ALL)
def test_a_tenth_and_two_tenths_touch_three_tenths(name):
    piles = [pile("a", "A", 0, 0.1), pile("b", "A", 0.1, 0.2), pile("c", "A", 0.3, 0.3)]
    tenths = yard_for(name, piles, padLength=0.6, travelSpeed=3)
    piles = [pile("a", "A", 0, 1), pile("b", "A", 1, 2), pile("c", "A", 3, 3)]
    whole = solve(name, yard_for(name, piles, padLength=6, travelSpeed=3))
    outcome = solve(name, tenths)
    assert (outcome.objective, outcome.bound) == pytest.approx(
        (whole.objective / 10, whole.bound / 10)
    )


@pytest.mark.parametrize("name", [*EXACT, "unimodal"])
def test_travel_may_be_as_slow_as_reclaiming(name):
    piles = [pile("a", "A", 0, 3), pile("b", "B", 0, 2), pile("c", "B", 3, 1)]
    instance = yard_for(name, piles, padLength=4, travelSpeed=0.7, reclaimSpeed=0.7)
    assert solve(name, instance).objective == pytest.approx(optimum_of(instance))


@pytest.mark.parametrize("name", ["chain-grid", "chain-labels"])
@pytest.mark.parametrize("pins", [("left",) * 3, ("right",) * 3, ("right", "left", "right")])
def test_everything_may_be_pinned(name, pins):
    piles = [pile("a", "A", 0, 3), pile("b", "B", 5, 4), pile("c", "A", 3, 1)]
    piles = [{**each, "reclaimer": pin} for each, pin in zip(piles, pins, strict=True)]
    instance = yard_for(name, piles, padLength=9, travelSpeed=2)
    outcome = solve(name, instance)
    assert (outcome.objective, outcome.bound) == pytest.approx((optimum_of(instance),) * 2)
