import json
from dataclasses import astuple
from random import Random

import pytest

from bucketwheel.core import Feature, variants
from bucketwheel.core.features import features_of, variant_of
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.conformance.instance_file import instance_file
from bucketwheel.server.conformance.samples import MOST_PASSES, random_instance
from tests.support.instances import instance_from


def draws(count, sizes):
    rng = Random(0)
    for _ in range(count):
        variant, share, size = rng.choice(sorted(variants())), rng.random(), rng.choice(sizes)
        features = {feature for feature in Feature if rng.random() < share}
        yield variant, features, size, random_instance(rng, variant, features, size)


def figures(value):
    return (
        [leaf for item in value for leaf in figures(item)] if isinstance(value, tuple) else [value]
    )


def test_a_sample_is_what_was_asked_for_and_every_feature_turns_up():
    seen = set()
    for variant, features, size, instance in draws(2000, range(1, 9)):
        assert variant_of(instance) == variant
        if features & {Feature.DELIVERIES, Feature.DEDICATED}:
            assert instance.pass_count <= (MOST_PASSES if size == 5 else size + 2)
        else:
            assert len(instance.stockpiles) == size
        assert features_of(instance) <= features
        seen |= features_of(instance)
    assert seen == set(Feature)


def test_a_sample_is_valid_and_its_file_reads_back_the_same():
    for *_, instance in draws(600, range(9)):
        read = instance_from(json.loads(instance_file(instance)))
        assert figures(astuple(read)) == pytest.approx(figures(astuple(instance)))


def test_samples_are_mostly_feasible_but_not_all():
    feasible = [best_schedule(each, effort=500) is not None for *_, each in draws(200, [3])]
    assert 0.7 < sum(feasible) / len(feasible) < 1
