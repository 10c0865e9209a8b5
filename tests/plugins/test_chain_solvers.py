"""chain-grid and chain-labels."""

import math
import subprocess
import sys
import time
from dataclasses import replace
from random import Random

import pytest

from bucketwheel.core import Feature, Run
from bucketwheel.plugins import chain_grid, chain_labels
from bucketwheel.plugins.chain_labels import labels, search
from tests.support.instances import instance_from
from tests.support.sampling import samples_for
from tests.support.solving import solve_directly


def swept_from_left_to_right(count, travel_speed):
    """Labels pile up here: any stage may be the one at which the left machine sets off home."""
    rng, ends, piles = Random(0), {"A": 0, "B": 0}, []
    for number in range(count):
        pad = min(ends, key=ends.get)
        start, length = ends[pad] + rng.randint(0, 2), rng.randint(2, 9)
        piles.append({"id": str(number), "pad": pad, "start": start, "length": length})
        ends[pad] = start + length
    yard = {"padLength": max(ends.values()), "travelSpeed": travel_speed, "fixedOrder": True}
    return instance_from({**yard, "stockpiles": piles})


def test_labels_and_grid_agree_on_longer_chains():
    samples = samples_for("chain-grid", 40, range(8, 30), {Feature.PINS, Feature.OWN_TIMES})
    for instance in [*samples, swept_from_left_to_right(150, 1), swept_from_left_to_right(150, 2)]:
        by_labels, by_grid = (solve_directly(p, instance, 120) for p in (chain_labels, chain_grid))
        assert (by_labels.objective, by_labels.bound) == pytest.approx(
            (by_grid.objective, by_grid.bound)
        )


def test_a_search_that_dropped_labels_claims_nothing_until_a_wider_one_has_run(monkeypatch):
    instance = swept_from_left_to_right(150, 1)
    optimum = solve_directly(chain_grid, instance, 120).objective
    stages, run = search.stages_of(instance), Run(deadline=math.inf)
    narrow = search.carry(instance, stages, search.compiled_steps(), 4, run)
    assert not narrow.exact
    assert narrow.makespan > optimum
    monkeypatch.setattr(chain_labels, "FIRST_WIDTH", 4)
    outcome = solve_directly(chain_labels, instance, 120)
    assert (outcome.objective, outcome.bound) == pytest.approx((optimum, optimum))


def test_interpreted_and_compiled_steps_choose_alike():
    interpreted, run = search.Steps(labels.extend, labels.unbeaten), Run(deadline=math.inf)
    for instance in samples_for("chain-labels", 20, [12], {Feature.HOMES, Feature.READY_TIMES}):
        stages = search.stages_of(instance)
        compiled = search.carry(instance, stages, search.compiled_steps(), 99, run)
        assert search.carry(instance, stages, interpreted, 99, run) == compiled


@pytest.mark.parametrize(("size", "expected"), [(40, ["Schedule", "Bound"]), (400, ["Schedule"])])
def test_before_numba_is_loaded_a_short_chain_is_proven_and_a_long_one_scheduled(size, expected):
    script = f"""
import itertools, math, random, sys
from bucketwheel.core import Feature, Run, Schedule, Variant
from bucketwheel.core.checker import check
from bucketwheel.plugins import chain_labels
from bucketwheel.server.conformance.samples import random_instance
instance = random_instance(random.Random(1), Variant(2, False, True), [Feature.PINS], {size})
findings = chain_labels.solve(instance, Run(deadline=math.inf))
for finding in itertools.islice(findings, {len(expected)}):
    assert "numba" not in sys.modules
    assert not isinstance(finding, Schedule) or check(instance, finding).feasible
    print(type(finding).__name__)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == expected


def test_out_of_time_neither_claims_anything():
    for plugin in (chain_grid, chain_labels):
        run = Run(deadline=time.monotonic())
        assert list(plugin.solve(swept_from_left_to_right(5, 2), run)) == []


def test_a_stockpile_that_the_gap_puts_out_of_reach_is_named():
    piles = [{"id": "whole pad", "pad": "A", "start": 0, "length": 10}]
    yard = {"padLength": 10, "travelSpeed": 2, "safetyGap": 1, "fixedOrder": True}
    outcome = solve_directly(chain_labels, instance_from({**yard, "stockpiles": piles}))
    assert "'whole pad'" in outcome.infeasible
    assert "safety gap" in outcome.infeasible


def test_the_grid_declines_irrational_speeds_and_too_many_cells():
    small = swept_from_left_to_right(5, 2)
    assert chain_grid.declines(small) is None
    assert "chain-labels" in chain_grid.declines(replace(small, travel_speed=math.pi))
    assert "chain-labels" in chain_grid.declines(swept_from_left_to_right(2000, 2))
