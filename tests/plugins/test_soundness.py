"""The seeded part of benchmarks/soundness.py."""

from dataclasses import replace
from itertools import islice

import pytest

from benchmarks.soundness import (
    built_in_solvers,
    faults_on,
    faults_on_fit,
    fitted_sample,
    sample,
    takes,
)
from bucketwheel.core import Bound, Infeasible
from tests.support.sampling import solver_named


@pytest.fixture(scope="module")
def solvers():
    return built_in_solvers()


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_no_schedule_is_refused_and_no_proof_is_contradicted(solvers, first):
    for seed in range(first, first + 50):
        instance = sample(seed)
        suitable = [solver for solver in solvers if takes(solver, instance)]
        assert list(faults_on(instance, suitable)) == [], seed


def test_no_proof_is_contradicted_by_a_plan_that_only_just_fits(solvers):
    fits = {seed: fit for seed in range(80) if (fit := fitted_sample(seed))}
    assert len(fits) > 30
    for seed, fit in fits.items():
        assert faults_on_fit(fit, solvers) == [], seed


@pytest.mark.parametrize("claim", [Bound(1e9), Infeasible("Too hard.")])
def test_a_false_claim_is_caught(claim):
    liar = replace(solver_named("greedy"), name="liar", solve=lambda instance, run: [claim])
    (fault,) = faults_on(sample(0), [liar])
    assert fault.startswith("liar")


@pytest.mark.parametrize("seed", [1_001_550, 1_002_864, 1_004_136])
def test_passes_that_begin_together_clash_even_at_minute_3e9(solvers, seed):
    instance = (fit := fitted_sample(seed)).instance
    assert instance.ignore_travel
    assert min(pile.ready_time for pile in instance.stockpiles) >= 3e9
    assert faults_on_fit(fit, solvers) == []


def test_shifts_by_the_wall_clock_are_solved_exactly(solvers):
    shifted = (each for each in map(sample, range(3000)) if each.shifts)
    instances = list(islice(shifted, 12))
    assert len(instances) == 12
    for instance in [*instances, sample(1_000_851), sample(1_001_350)]:
        assert faults_on(instance, [each for each in solvers if takes(each, instance)]) == []


def test_a_downtime_within_rounding_of_home_is_at_home(solvers):
    fit = fitted_sample(2_002_710)
    machine = fit.instance.reclaimers[1]
    assert 0 < abs(machine.downtimes[0].position - machine.home) < 1e-9
    assert faults_on_fit(fit, solvers) == []


def test_a_sailing_does_not_creep_down_to_its_tide(solvers):
    fit = fitted_sample(2_003_433)
    assert fit.instance.sailing_gap
    assert faults_on_fit(fit, solvers) == []
