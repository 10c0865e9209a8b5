import math
from itertools import combinations
from random import Random

import pytest

from benchmarks.soundness import faults_on, sample
from bucketwheel.core.bounds import find_obstacle, lower_bound
from bucketwheel.core.bounds.subset_sums import SubsetSums, nearest_sums
from tests.support.instances import instance_from, load_cases

ALONE = [{"reclaimers": [{"id": "R0"}]}]
BY_DELAY = {"objective": "OBJECTIVE_VESSEL_DELAY"}


def yard(*piles, **fields):
    stockpiles = [{"id": f"P{number}"} | pile for number, pile in enumerate(piles, start=1)]
    return instance_from({"padLength": 10, "travelSpeed": 2, "stockpiles": stockpiles} | fields)


def at(start, length, pad="A", **fields):
    return {"pad": pad, "start": start, "length": length} | fields


def unplaced(*lengths):
    return [{"length": length} for length in lengths]


def machines(left, right):
    return [{"reclaimers": [{"id": "R0"} | left, {"id": "R1"} | right]}]


def down(start, end, position):
    return {"downtimes": [{"startTime": start, "endTime": end, "position": position}]}


def vessels(*cargoes, **fields):
    return [{"id": f"V{n}", "stockpiles": cargo} | fields for n, cargo in enumerate(cargoes, 1)]


def test_exhaustive_search_refutes_no_bound_and_no_obstacle():
    for seed in range(250):
        assert list(faults_on(sample(seed), [])) == [], seed


@pytest.mark.parametrize("file", ["paper", "small", "chains", "yards", "placing", "terminals"])
def test_no_reference_schedule_is_ruled_out(file):
    for case in load_cases(file):
        if not case.get("infeasible"):
            instance = instance_from(case["instance"])
            reference = case.get("optimum", case.get("best_known"))
            assert find_obstacle(instance) is None, case["name"]
            assert lower_bound(instance) <= reference * (1 + 1e-6), case["name"]


def test_the_bound_for_deciding_positions_is_within_a_thousandth():
    for case in load_cases("placing"):
        reference = case.get("optimum", case.get("best_known"))
        assert lower_bound(instance_from(case["instance"])) >= 0.999 * reference, case["name"]


ROW = [at(0, 2), at(2, 2), at(4, 2)]
TIGHT = {
    "an empty yard": (yard(), 0),
    "the way home": (yard(rails=machines({"position": 4}, {})), 2),
    "a late downtime away from home": (yard(at(0, 1), rails=machines(down(50, 60, 4), {})), 62),
    "a ready time": (yard(at(2, 2, readyTime=30)), 33),
    "a pin": (yard(at(0, 2, reclaimer="R1"), at(2, 2, reclaimer="R1")), 12),
    "an open end": (yard(at(8, 2), rails=ALONE, openEnd=True), 6),
    "a pass that misses a downtime": (
        yard(at(0, 4, reclaimer="R0"), rails=machines(down(3, 5, 0), {}), openEnd=True),
        9,
    ),
    "an odd total": (yard(*unplaced(2, 2, 1, 1, 1), travelSpeed=1), 4),
    "a stretch narrower than the gap": (
        yard(at(0, 1), at(1, 1), safetyGap=3, railOverrun=3, openEnd=True),
        2,
    ),
    "one berth": (
        yard(*ROW, vessels=vessels(["P1"], ["P2"], ["P3"], eta=20), berths=1, **BY_DELAY),
        2,
    ),
    "two machines for three vessels": (
        yard(*ROW, vessels=vessels(["P1"], ["P2"], ["P3"], eta=20), **BY_DELAY),
        2 / 3,
    ),
}


@pytest.mark.parametrize("name", TIGHT)
def test_the_bound_is_the_optimum_where_one_cause_decides(name):
    instance, optimum = TIGHT[name]
    assert lower_bound(instance) == pytest.approx(optimum, abs=1e-5)


OBSTACLES = {
    "No reclaimer can reach all of stockpile 'P1'": yard(at(1, 8), safetyGap=2),
    "'P1' (0 to 2 m) is pinned to reclaimer 'R1', but the other machine blocks it": yard(
        at(0, 2, reclaimer="R1"), safetyGap=1
    ),
    "'P2' (7 m) does not fit: the longest free stretch that it may use is 4 m": yard(
        at(4, 2), {"length": 7, "pad": "A"}
    ),
    "'P1' (9 m) does not fit anywhere that a reclaimer can reach": yard(*unplaced(9), safetyGap=2),
    "need 21 m, and only 20 m are free": yard(*unplaced(5, 5, 5, 5, 1)),
    "room for only 2 of them": yard(*unplaced(6, 6, 6)),
    "with positions in steps of 4 m": yard(*unplaced(*[1] * 8), positionStep=4),
    "'R0' cannot get from its start at 0 m to its downtime at 8 m": yard(
        rails=machines(down(1, 2, 8), {})
    ),
    "'R0' cannot keep its downtime at 8 m (minute 10 to 20) if 'R1' keeps": yard(
        rails=machines(down(10, 20, 8), down(21, 30, 2))
    ),
    "loads stockpile 'P2' before 'P1', but the fixed order": yard(
        *ROW, fixedOrder=True, vessels=vessels(["P2", "P1"])
    ),
    "the fixed order puts 2 min of other work between": yard(
        *ROW, fixedOrder=True, vessels=vessels(["P1", "P3"], maxPause=1)
    ),
    "vessels 'V1' and 'V2' are all loading": yard(
        *ROW, fixedOrder=True, vessels=vessels(["P1", "P3"], ["P2"]), berths=1
    ),
    "it needs 1 min between them": yard(
        *ROW, rails=ALONE, vessels=vessels(["P1", "P3"], maxPause=0.5)
    ),
}


@pytest.mark.parametrize("words", OBSTACLES)
def test_an_obstacle_is_named_in_a_planners_terms(words):
    assert words in find_obstacle(OBSTACLES[words])
    assert math.isfinite(lower_bound(OBSTACLES[words]))


def test_pads_that_are_exactly_full_off_the_grid_are_no_obstacle():
    assert find_obstacle(yard(*unplaced(*[10 / 3] * 6))) is None


def test_no_subset_sum_lies_in_a_reported_hole():
    rng, holes = Random(1), 0
    for _ in range(300):
        values = [round(rng.uniform(1, 9), rng.choice((0, 1, 7))) for _ in range(5)]
        sums = [sum(some) for count in range(6) for some in combinations(values, count)]
        below, above = SubsetSums(values).around(rng.choice(sums) + rng.choice((-1e-3, 1e-3, 0.4)))
        assert not any(below + 1e-9 < total < above - 1e-9 for total in sums)
        holes += below < above
    assert holes > 100


def test_the_nearest_sums_are_the_set_bits_on_either_side_of_the_target():
    for sums in range(1, 256, 2):
        totals = [total for total in range(8) if sums >> total & 1]
        for target in range(10):
            below = max(total for total in totals if total <= target)
            above = min((total for total in totals if total > target), default=None)
            assert nearest_sums(sums, target) == (below, above)
