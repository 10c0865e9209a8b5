from random import Random

import pytest

from bucketwheel.core import Feature, variants
from bucketwheel.core.checker import check
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.conformance.samples import random_instance
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import optimum_of


def is_small(instance):
    placed = all(pile.start is not None for pile in instance.stockpiles)
    return not instance.preemptive and len(instance.stockpiles) <= (5 if placed else 3)


def test_it_finds_the_reference_optimum_of_every_small_case():
    cases = [(c, instance_from(c["instance"])) for c in load_cases("paper") + load_cases("small")]
    cases = [(case, instance) for case, instance in cases if is_small(instance)]
    assert len(cases) >= 10
    for case, instance in cases:
        assert optimum_of(instance) == pytest.approx(case.get("optimum", float("inf"))), case[
            "name"
        ]


def test_its_schedules_pass_the_checker_under_any_mix_of_rules():
    rng, found = Random(0), 0
    for _ in range(400):
        rules = {rule for rule in Feature if rng.random() < 0.8}
        instance = random_instance(rng, rng.choice(sorted(variants())), rules, 4)
        if schedule := best_schedule(instance, effort=200):
            assert check(instance, schedule).violations == (), instance
            found += 1
    assert found > 200


def two_vessels(**settings):
    piles = [
        {"id": "west", "pad": "A", "start": 0, "length": 4},
        {"id": "east", "pad": "A", "start": 14, "length": 6},
    ]
    vessels = [{"id": "1", "stockpiles": ["west"]}, {"id": "2", "stockpiles": ["east"]}]
    yard = {"padLength": 20, "travelSpeed": 2, "stockpiles": piles, "vessels": vessels}
    return instance_from(yard | settings)


@pytest.mark.parametrize(
    ("settings", "optimum"),
    [
        ({}, 9),
        ({"ignoreTravel": True}, 6),
        ({"ignoreTravel": True, "berths": 1, "berthTurnaround": 3, "berthsFreeAt": [2]}, 15),
        ({"openEnd": True}, 6),
        ({"berths": 1}, 10),
        ({"berths": 1, "objective": "OBJECTIVE_VESSEL_DELAY"}, 2),
        ({"vessels": [{"id": "1", "eta": 5, "stockpiles": ["east", "west"], "maxPause": 0}]}, 15),
    ],
)
def test_it_finds_optima_worked_out_by_hand(settings, optimum):
    assert optimum_of(two_vessels(**settings)) == pytest.approx(optimum)


def test_it_looks_only_below_the_given_objective():
    assert best_schedule(two_vessels(), below=9) is None
    assert best_schedule(two_vessels(), below=9.01) is not None
