"""cp-sat, delay-bound and their prices under the rules of the port."""

import math
from random import Random

import pytest

from bucketwheel.core import Bound, Objective, Run
from bucketwheel.core.bounds import find_obstacle, lower_bound
from bucketwheel.plugins import cp_sat, delay_bound
from bucketwheel.toolkit.proving import Pools, Tariff, horizon_of
from tests.support.instances import instance_from, load_cases
from tests.support.small_ports import BOTH, OPTIMA, draws, port, rail, ships, tide, trains, windows
from tests.support.solving import solve_directly

CASES = {case["name"]: case for case in load_cases("ports")}
TWO = [rail("A", BOTH, BOTH | {"id": "SQ"})]


def by_prices(instance):
    pools = Pools(instance)
    tariff = Tariff(pools, pools.calls)
    for slots, steps in ((30, 150), (120, 450)):
        list(tariff.improve(slots, steps))
    return tariff.bound / len(instance.vessels)


@pytest.mark.parametrize(("instance", "optimum"), OPTIMA.values(), ids=OPTIMA)
def test_cp_sat_keeps_each_rule(instance, optimum):
    outcome = solve_directly(cp_sat, instance, time_limit=200)
    assert (outcome.objective, outcome.bound) == pytest.approx((optimum, optimum))


BY_DELAY = {
    name: each for name, each in OPTIMA.items() if each[0].objective is Objective.VESSEL_DELAY
}


@pytest.mark.parametrize(("instance", "optimum"), BY_DELAY.values(), ids=BY_DELAY)
def test_prices_see_each_rule(instance, optimum):
    assert 0.9 * optimum <= by_prices(instance) <= optimum + 1e-6


@pytest.mark.parametrize(
    ("fields", "optimum"),
    [
        ({"rails": TWO}, 0),
        ({"rails": TWO, "inboundRateTph": 60}, 10),
        ({"rails": [rail("A", BOTH)]}, 15),
    ],
    ids=["ample", "one dump station", "one machine"],
)
def test_prices_see_what_trains_take(fields, optimum):
    piles = [
        {"tonnes": 10, "deliveries": [{"id": f"T{n}{k}", "tonnes": 10} for k in "ab"]}
        for n in (1, 2)
    ]
    instance = port(piles, ships(2, eta=20)[1], **fields)
    assert solve_directly(cp_sat, instance).objective == pytest.approx(optimum)
    assert 0.9 * optimum <= by_prices(instance) <= optimum + 1e-6


def test_prices_see_the_refilling_between_two_vessels():
    stock = {"dedicated": True, "stock": 20, "capacity": 20, "deliveries": trains(0, 0)}
    instance = port([stock], draws(20, 20))
    assert solve_directly(cp_sat, instance).objective == pytest.approx(20)
    assert 18 <= by_prices(instance) <= 20 + 1e-6


def test_no_price_rules_out_a_reference_schedule_and_most_beat_the_quick_bound():
    stronger = 0
    for name, case in CASES.items():
        instance = instance_from(case["instance"])
        bound = by_prices(instance)
        assert bound <= case.get("optimum", case.get("best_known")) + 1e-3, name
        stronger += bound > 1.05 * lower_bound(instance)
    assert stronger > len(CASES) / 2


def tidal_port(seed, count):
    """Three like berths, each with a machine, as in the literature on berth allocation."""
    rng = Random(seed)
    piles = [{"start": 5 * n, "tonnes": rng.randrange(400, 1200)} for n in range(count)]
    vessels = [
        vessel | {"eta": rng.randrange(350 * count), "weight": rng.choice((1, 2))}
        for vessel in ships(count, tide="high")[1]
    ]
    return port(
        piles,
        vessels,
        berths=3,
        berthTurnaround=30,
        tides=tide(*((745 * n, 745 * n + 240) for n in range(40))),
        rails=[rail("A", {"id": "R"}, {"id": "Q"}), rail("A", {"id": "S"})],
    )


@pytest.mark.parametrize("seed", range(4))
def test_on_the_tide_delay_bound_proves_what_cp_sat_proves(seed):
    instance = tidal_port(seed, 8)
    reference, ours = (solve_directly(each, instance, 200) for each in (cp_sat, delay_bound))
    assert reference.bound == pytest.approx(reference.objective, rel=1e-6)
    assert (ours.objective, ours.bound) == pytest.approx((reference.objective,) * 2, rel=1e-6)


def test_delay_bound_proves_eighteen_vessels_on_the_tide():
    outcome = solve_directly(delay_bound, tidal_port(1, 18), time_limit=200)
    assert outcome.bound == pytest.approx(outcome.objective, rel=1e-6)


@pytest.mark.parametrize("name", ["assembly-8-separate-2", "dedicated-8-separate-2"])
def test_cp_sat_takes_eight_vessels_with_their_trains(name):
    instance = instance_from(CASES[name]["instance"])
    assert cp_sat.declines(instance) is None
    findings = cp_sat.solve(instance, Run(deadline=math.inf, options={"work": "0.1"}))
    bound = max(each.value for each in findings if isinstance(each, Bound))
    assert lower_bound(instance) <= bound <= CASES[name]["optimum"] + 1e-3


CONFLICTS = {
    "a tide table": (
        port(*ships(2, tide="high"), tides=tide((0, 15)), shiploaders=1),
        ["before its table ends at minute 15", "only 1 of the vessels can have a shiploader"],
    ),
    "an outage": (
        port(*ships(2, deadline=25), quay=[{"id": "K", "outages": windows((15, 30))}]),
        ["berth 'K' is out of use from minute 15 to minute 30"],
    ),
    "the sailing gap": (
        port(*ships(2, tide="high"), tides=tide((10, 15)), sailingGap=6),
        ["vessels sail at least 6 min apart"],
    ),
    "a level that cannot be kept": (
        port([{"dedicated": True, "stock": 7, "capacity": 15, "deliveries": trains(0)}], draws(12)),
        ["stockpile 'P1' holds at most 15 t", "no parcel takes more than stockpile 'P1' holds"],
    ),
    "two trains for one dump station": (
        port(
            [
                {"dedicated": True, "deliveries": [{"id": name, "tonnes": 10, "deadline": 15}]}
                for name in "TU"
            ],
            rails=TWO,
            inboundRateTph=60,
        ),
        ["delivery 'T' ends by minute 15", "delivery 'U' ends", "the inbound rate of 60 t/h"],
    ),
}


@pytest.mark.parametrize(("instance", "rules"), CONFLICTS.values(), ids=CONFLICTS)
def test_cp_sat_names_the_rules_that_conflict(instance, rules):
    assert find_obstacle(instance) is None
    explanation = solve_directly(cp_sat, instance, time_limit=200).infeasible
    assert [rule for rule in rules if rule not in explanation] == [], explanation


def test_a_long_tide_table_does_not_stretch_the_horizon():
    years = tide(*((745 * n, 745 * n + 120) for n in range(2000)))
    assert 2 * 625 < horizon_of(port(*ships(2, tide="high"), tides=years)) < 1500
