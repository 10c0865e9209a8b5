"""Bounds that see what is short: whole stockpiles and draws, quays, trains; and its name."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement
from random import Random

import pytest

from benchmarks.any_terminal import any_terminal, quay
from benchmarks.quays import solve_plain
from bucketwheel.core import Bound, Run, Schedule
from bucketwheel.core.checker import check
from bucketwheel.plugins import delay_bound
from bucketwheel.plugins.delay_bound.bottleneck import bottleneck
from bucketwheel.plugins.delay_bound.pooled import berthing
from bucketwheel.plugins.delay_bound.standing import Standing
from bucketwheel.toolkit.proving import Pool, Pools, Tariff
from bucketwheel.toolkit.proving.capacity import counts
from bucketwheel.toolkit.proving.prices import demands
from tests.support.instances import instance_from
from tests.support.sampling import optimum_of


def priced(document, rounds=((30, 150), (120, 300))):
    pools = Pools(instance_from(document))
    tariff = Tariff(pools, pools.calls)
    for slots, steps in rounds:
        list(tariff.improve(slots, steps))
    return tariff


def three_at_once(eta=600, earliest=0, **yard):
    """Each stockpile is 100 m long, draws 1,000 t/h for 600 minutes, and is passed in 60."""
    pile = {"length": 100, "tonnes": 10_000, "stackTime": 600, "reclaimTime": 60}
    return {
        "padLength": 300,
        "positionStep": 50,
        "travelSpeed": 100,
        "ignoreTravel": True,
        "openEnd": True,
        "stackStep": 60,
        "objective": "OBJECTIVE_VESSEL_DELAY",
        "rails": [{"pads": [pad], "reclaimers": [{"id": pad}, {"id": 2 * pad}]} for pad in "AB"],
        "stockpiles": [{"id": name, "earliestStack": earliest, **pile} for name in "PQR"],
        "vessels": [{"id": name, "eta": eta, "stockpiles": [name]} for name in "PQR"],
        **yard,
    }


STREAMS = [{"id": pad, "pads": [pad], "rateTph": 1900} for pad in "AB"]


@pytest.mark.parametrize(
    ("yard", "wait", "name"),
    [
        ({}, 0, ""),
        ({"inboundRateTph": 3000}, 0, ""),
        ({"inboundRateTph": 2999}, 600, "the inbound rate"),
        ({"stackerStreams": STREAMS}, 600, "the stacker streams"),
        ({"padLength": 200}, 0, ""),
        ({"padLength": 199}, 660, "the ground on the pads"),
        ({"berths": 2}, 60, "the berths"),
        ({"shiploaders": 2}, 60, "the shiploaders"),
    ],
)
def test_three_that_nearly_fit_are_two_and_what_is_short_is_named(yard, wait, name):
    tariff = priced(three_at_once(**yard))
    assert 0.9 * wait <= tariff.bound <= wait + 1e-6
    assert bottleneck(tariff, 30) == name


def test_a_wait_for_the_vessels_own_coal_names_no_bottleneck():
    tariff = priced(three_at_once(earliest=3000, berths=2))
    assert tariff.bound > 9000
    assert bottleneck(tariff, 30) == ""


def test_the_solver_names_it_with_a_bound():
    instance = instance_from(three_at_once(inboundRateTph=2999))
    found = delay_bound.solve(instance, Run(deadline=math.inf))
    assert {each.bottleneck for each in found if isinstance(each, Bound)} - {""} == {
        "the inbound rate"
    }


@pytest.mark.parametrize("seed", range(20))
def test_whatever_fits_the_parts_keeps_their_counts(seed):
    rng = Random(seed)
    parts, sizes = [rng.randint(8, 12) for _ in range(2)], [rng.randint(3, 7) for _ in range(2)]
    for count in counts(Pool(sum(parts)), parts, [(size, 1.0) for size in sizes]):
        fillings = list(combinations_with_replacement(range(13), 4))
        most = (
            max(sum(map(count.taken_by, each)) for each in fillings if sum(each) <= part)
            for part in parts
        )
        assert sum(most) <= count.capacity


@pytest.mark.parametrize("seed", range(25))
def test_prices_at_the_points_of_the_grid_pass_no_exact_optimum(seed):
    rng = Random(seed)
    document = three_at_once(
        padLength=rng.choice((150, 200, 250)),
        inboundRateTph=rng.choice((1999, 2000, 2999)),
        stackStep=rng.choice((70, 240, 480)),
        stockpileSpacing=rng.choice((0, 50)),
        rails=[{"pads": ["A", "B"][: rng.randint(1, 2)]}],
    )
    for pile, vessel in zip(document["stockpiles"], document["vessels"], strict=True):
        pile["earliestStack"], vessel["eta"] = rng.randint(0, 400), rng.randint(300, 1200)
    assert 0 < priced(document).bound <= 3 * optimum_of(instance_from(document)) + 1e-6


def test_the_slots_begin_near_the_work_however_late_that_is():
    tariff = priced(three_at_once(eta=1e8, berths=2))
    assert tariff.slots.origin > 1e8 - 5000
    assert 54 <= tariff.bound <= 60 + 1e-6


def test_a_tide_that_stays_open_for_years_does_not_stretch_the_slots():
    document = three_at_once(berths=2)
    document["tides"] = [{"id": "T", "windows": [{"startTime": 0, "endTime": 1e7}]}]
    for vessel in document["vessels"]:
        vessel["tide"] = "T"
    tariff = priced(document)
    assert len(tariff.prices(tariff.pools.berths)) < 20_000
    assert 54 <= tariff.bound <= 60 + 1e-6


def test_trains_that_are_alike_cost_together_what_they_do_one_by_one(monkeypatch):
    document = any_terminal(8, 3, kind="dedicated", short="machines")
    together = priced(document, [(60, 200)])
    monkeypatch.setattr(demands, "_LEAST_ALIKE", math.inf)
    apart = priced(document, [(60, 1)])
    assert len(together._demands) < len(apart._demands) / 3
    assert (together.slots, together._prices.shape) == (apart.slots, apart._prices.shape)
    apart._prices[:] = together._prices
    assert apart.surcharges()[0] == pytest.approx(together.surcharges()[0])
    assert together.bound > sum(map(together.pools.floor, together.calls))


@pytest.mark.parametrize("seed", range(1, 9))
def test_on_a_quay_the_boxes_find_and_prove_what_the_plain_model_does(seed):
    instance = instance_from(quay(10, seed))
    plain = solve_plain(instance, 100, 1)
    assert plain.bound == plain.objective
    pools, standing = Pools(instance), Standing(instance, Run(deadline=math.inf))
    assert berthing.takes(pools)
    *_, plan = (each for each in berthing.findings(pools, standing) if isinstance(each, Schedule))
    assert check(instance, plan).objective == pytest.approx(plain.objective, abs=1e-3)
    assert standing.bound / 10 == pytest.approx(plain.objective, rel=1e-6, abs=1e-6)


def test_a_vessel_that_comes_after_its_stockpile_could_be_built_is_no_box():
    instance = instance_from(quay(4, 1))
    first, *others = instance.vessels
    late = replace(first, eta=first.eta + 30)
    assert not berthing.takes(Pools(replace(instance, vessels=(late, *others))))
