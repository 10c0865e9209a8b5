"""preemptive, split-approx and unimodal."""

import math
import time
from dataclasses import replace
from itertools import product

import pytest

from bucketwheel.core import Run, Schedule
from bucketwheel.core.checker import check
from bucketwheel.core.geometry import clearing_lag
from bucketwheel.plugins import preemptive, split_approx, unimodal
from bucketwheel.toolkit.paper import Splits, drive, out_and_back, rows_of
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import optimum_of, samples_for
from tests.support.solving import solve_directly


def preemptive_optimum(instance):
    return solve_directly(preemptive, replace(instance, preemptive=True)).objective


def test_the_preemptive_schedule_meets_its_bound():
    for instance in samples_for("preemptive", 200, range(1, 15)):
        outcome = solve_directly(preemptive, replace(instance, preemptive=True))
        assert outcome.objective == pytest.approx(outcome.bound), instance


def test_preemptive_bounds_whole_stockpiles_and_schedules_them_only_if_none_is_cut():
    scheduled = 0
    for instance in samples_for("preemptive", 150, (1, 2, 3, 4), features=()):
        outcome, optimum = solve_directly(preemptive, instance), optimum_of(instance)
        assert outcome.bound <= optimum + 1e-9
        if outcome.schedule:
            assert outcome.objective == pytest.approx(optimum)
            scheduled += 1
    assert 0 < scheduled < 150


@pytest.mark.parametrize("offset", [0, 1e-9, 1e-7, 3e-7, 1e-6, 3e-6, 1e-5])
def test_a_cut_next_to_the_end_of_a_stockpile_is_feasible(offset):
    piles = [
        {"id": "a", "pad": "A", "start": 0, "length": 5 + offset},
        {"id": "b", "pad": "A", "start": 5 + offset, "length": 5 - offset},
    ]
    yard = {"padLength": 10, "travelSpeed": 2, "preemptive": True, "stockpiles": piles}
    assert solve_directly(preemptive, instance_from(yard)).objective == pytest.approx(7.5)


def test_split_approx_is_within_twice_the_preemptive_optimum():
    for instance in samples_for("split-approx", 500, (1, 2, 2, 3, 3, 4, 6, 12)):
        outcome = solve_directly(split_approx, instance)
        assert outcome.bound == pytest.approx(preemptive_optimum(instance))
        assert outcome.bound - 1e-9 <= outcome.objective <= 2 * outcome.bound + 1e-9, instance


def makespan_with_waiting(instance, first, second, sign):
    """The second tour is put off until each of its passes clears each of the first's."""
    wait = 0.0
    for one, two in product(first.passes, second.passes):
        ahead = (sign * one.start_position, sign * one.end_position, one.end_time - one.start_time)
        behind = (sign * two.start_position, sign * two.end_position, two.end_time - two.start_time)
        lag = clearing_lag(*ahead, *behind, instance.travel_speed)
        wait = max(wait, one.start_time + lag - two.start_time)
    return max(first.end_time, second.end_time + wait)


def best_of_all_unimodal_schedules(instance):
    (one, two), (left, right), best = rows_of(instance), instance.reclaimers, math.inf
    for i, j, p, q in product(range(len(one) + 1), range(len(two) + 1), (1, -1), (1, -1)):
        lefts = drive(instance, left, out_and_back(*[one[:i], two[:j]][::p]))
        rights = drive(instance, right, out_and_back(*[one[i:], two[j:]][::q], side=1))
        best = min(
            best,
            makespan_with_waiting(instance, lefts, rights, 1),
            makespan_with_waiting(instance, rights, lefts, -1),
        )
    return best


def test_unimodal_is_the_best_of_every_split_routing_and_order():
    for instance in samples_for("unimodal", 200, range(1, 10)):
        outcome = solve_directly(unimodal, instance)
        assert outcome.objective == pytest.approx(best_of_all_unimodal_schedules(instance)), (
            instance
        )
        assert outcome.bound == pytest.approx(preemptive_optimum(instance))


def test_unimodal_out_of_time_stops_at_its_first_schedule():
    (case,) = [case for case in load_cases("paper") if case["name"] == "factor-two"]
    instance = instance_from(case["instance"])

    def schedules(seconds):
        findings = unimodal.solve(instance, Run(deadline=time.monotonic() + seconds))
        return sum(isinstance(finding, Schedule) for finding in findings)

    assert (schedules(0), schedules(100)) == (1, 2)


@pytest.mark.parametrize("overlap", [0, 4e-7])
def test_any_split_is_routed_without_collision_even_if_neighbours_overlap_by_rounding(overlap):
    piles = [
        {"id": f"{pad}{i}", "pad": pad, "start": i * (length - overlap), "length": length}
        for pad, length in (("A", 2), ("B", 3))
        for i in range(60 // length)
    ]
    instance = instance_from({"padLength": 60, "travelSpeed": 1.3, "stockpiles": piles})
    yard = Splits(instance)
    for split in product(range(0, 31, 5), range(0, 21, 4)):
        routing = yard.best_routing(split)
        verdict = check(instance, yard.schedule(routing))
        assert verdict.violations == (), split
        assert verdict.objective == pytest.approx(routing.makespan)
