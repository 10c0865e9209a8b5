import math
import re
from itertools import combinations
from random import Random

import pytest

from benchmarks.soundness import faults_on, sample
from bucketwheel.core.bounds import find_obstacle, lower_bound
from bucketwheel.core.bounds.subset_sums import SubsetSums, nearest_sums
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import BARE_MOMENT, optimum_of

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
    for seed in range(600):
        assert list(faults_on(sample(seed), [])) == [], seed


@pytest.mark.parametrize(
    "file", ["paper", "small", "chains", "yards", "placing", "terminals", "cycles", "weeks"]
)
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


def built(pile, minutes=10, **fields):
    """It draws 60 t/h."""
    return pile | {"stackTime": minutes, "tonnes": minutes, "reclaimTime": 2} | fields


def fixed(pile, reclaimer, start, **fields):
    return pile | {"reclaimer": reclaimer, "fixedPass": {"startTime": start} | fields}


def stream(*pads, rate=60):
    return [{"id": "S", "pads": pads, "rateTph": rate}]


def closed(start, length, pad="A", **fields):
    return {"closures": [at(start, length, pad, **fields)]}


NO_TRAVEL = {"ignoreTravel": True}
ONE_PAD = [{"pads": ["A"]}]
ROW = [at(0, 2), at(2, 2), at(4, 2)]
EACH = vessels(["P1"], ["P2"], ["P3"])
TIGHT = {
    "no travel": (yard(at(8, 2, reclaimer="R0"), safetyGap=9, **NO_TRAVEL), 2),
    "stacking on its step": (yard(built(at(0, 2), earliestStack=1), stackStep=8, **NO_TRAVEL), 20),
    "ground that stock must clear": (yard(at(0, 3), built(at(2, 2)), **NO_TRAVEL), 15),
    "a closure to wait for": (yard(built(at(0, 2)), **closed(1, 5, endTime=7), **NO_TRAVEL), 19),
    "ground used twice": (
        yard(*[built({"length": 2}, 0.01)] * 3, rails=[ALONE[0] | ONE_PAD[0]], openEnd=True),
        6.01,
    ),
    "the inbound rate": (yard(*map(built, ROW), inboundRateTph=60, **NO_TRAVEL), 32),
    "one stream": (
        yard(*map(built, ROW), stackerStreams=stream("A"), vessels=EACH, **BY_DELAY, **NO_TRAVEL),
        20,
    ),
    "room for one at a time": (
        yard(
            *[built({"length": 10}, reclaimTime=5)] * 3,
            rails=ONE_PAD,
            vessels=EACH,
            **BY_DELAY,
            **NO_TRAVEL,
        ),
        25,
    ),
    "a slow machine": (
        yard(
            *[pile | {"tonnes": 2} for pile in ROW],
            rails=machines({"reclaimRateTph": 30}, {}),
            reclaimRateTph=60,
            **NO_TRAVEL,
        ),
        4,
    ),
    "a fixed pass": (yard(fixed(at(0, 2), "R0", 9), openEnd=True), 11),
    "a turnaround": (yard(*ROW, vessels=EACH, berths=1, berthTurnaround=5, **NO_TRAVEL), 16),
    "a berth that is turning round": (
        yard(
            *ROW,
            vessels=EACH,
            berths=1,
            berthTurnaround=5,
            berthsFreeAt=[3],
            **BY_DELAY,
            **NO_TRAVEL,
        ),
        10,
    ),
    "a berthed vessel that waits for coal": (
        yard(
            built(ROW[0]),
            *ROW[1:],
            vessels=[EACH[0] | {"berthed": True}, *EACH[1:]],
            berths=1,
            **BY_DELAY,
            **NO_TRAVEL,
        ),
        12,
    ),
    "weights": (
        yard(
            *ROW,
            vessels=[v | {"weight": w} for v, w in zip(EACH, (0, 1, 3), strict=True)],
            berths=1,
            **BY_DELAY,
            **NO_TRAVEL,
        ),
        0.5,
    ),
    "loading as ready": (
        yard(ROW[0], built(ROW[1]), vessels=vessels(["P1", "P2"], loadAsReady=True), **BY_DELAY),
        8,
    ),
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
    assert optimum_of(instance) == pytest.approx(optimum, abs=1e-5)


OBSTACLES = {
    "'P1' alone draws 60 t/h while it is stacked, but the rate of stream 'S' is 40 t/h": yard(
        built(at(0, 2)), stackerStreams=stream("A", rate=40)
    ),
    "the inbound rate is 40 t/h. At that rate its stack_time would be 15 min": yard(
        built({"length": 2}), inboundRateTph=40
    ),
    "no stream feeds its pad 'A'": yard(built(at(0, 2)), stackerStreams=stream("B")),
    "stockpiles 'P1' and 'P2' draws 120 t/h at minute 5": yard(
        built(ROW[0], stackStart=-4), built(ROW[1], stackStart=5), inboundRateTph=100
    ),
    "minute 14, but cannot be loaded before minute 15: stacking 'P1' takes 10 min": yard(
        built(ROW[0], earliestStack=3), vessels=vessels(["P1"], deadline=14)
    ),
    "the vessel arrives at minute 9 and loading takes 2 min": yard(
        ROW[0], vessels=vessels(["P1"], eta=9, deadline=10)
    ),
    "no berth is free before minute 7": yard(
        ROW[0], vessels=vessels(["P1"], deadline=8), berths=1, berthsFreeAt=[7]
    ),
    "resume loading by minute 5, but cannot before minute 9: 'R0' is down until minute 9": yard(
        at(0, 2, reclaimer="R0"),
        rails=machines(down(-1, 9, 0), {}),
        vessels=vessels(["P1"], resumeBy=5),
    ),
    "so stockpile 'P2' must start by minute 3, but it cannot before minute 10": yard(
        ROW[0],
        built(ROW[1]),
        vessels=vessels(["P1", "P2"], resumeBy=0, maxPause=1, loadAsReady=True),
    ),
    "is fixed at minute 4, but cannot start before minute 6: 'P1' is not ready": yard(
        fixed(at(0, 2, readyTime=6), "R0", 4)
    ),
    "(from minute 1 to minute 3): they overlap in time": yard(
        fixed(ROW[0], "R0", 0), fixed(ROW[1], "R0", 1), **NO_TRAVEL
    ),
    "(from minute 2.5 to minute 4.5): the journey takes 1 min": yard(
        fixed(ROW[0], "R0", 0), fixed(ROW[2], "R0", 2.5)
    ),
    "if 'R1' keeps the fixed pass of stockpile 'P2'": yard(
        fixed(at(4, 2), "R0", 9), fixed(at(4, 2, "B"), "R1", 9, leftward=True)
    ),
    "reclaimed before minute 2, but 1 to 6 m is closed from minute 1 until minute 9": yard(
        ROW[0], **closed(1, 5, startTime=1, endTime=9)
    ),
    "is closed from minute 11 for good": yard(built(ROW[0]), **closed(1, 5, startTime=11)),
    "the longest stretch of open ground that it may use is 5 m": yard(
        built({"length": 6, "pad": "A"}, reclaimTime=6), **closed(4, 1)
    ),
    "'P2' needs its ground from minute 1, but 'P1' cannot be reclaimed before minute 2": yard(
        ROW[0], built(ROW[0], stackStart=1)
    ),
    "closer than the spacing of 1 m on pad 'A', and both are there at minute 0": yard(
        ROW[0], ROW[1] | {"keepsSpacing": True}, stockpileSpacing=1
    ),
    "The ground of stockpile 'P2' is never free": yard(
        ROW[0], built(ROW[0]), vessels=vessels(["P2", "P1"], loadAsReady=True)
    ),
    "share ground on pad 'A', but vessel 'V1' starts loading only once": yard(
        ROW[0], built(ROW[0]), vessels=vessels(["P1", "P2"])
    ),
    "need 12 m at once": yard(
        *[built({"length": 4})] * 3, rails=ONE_PAD, vessels=vessels(["P1", "P2", "P3"])
    ),
    "need 11 m at a spacing of 1 m": yard(*unplaced(5, 5), rails=ONE_PAD, stockpileSpacing=1),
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
    "'R0' cannot keep its downtime at 8 m (from minute 10 to minute 20) if 'R1' keeps": yard(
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
    assert not re.search(BARE_MOMENT, find_obstacle(OBSTACLES[words]))
    assert math.isfinite(lower_bound(OBSTACLES[words]))


def test_pads_that_hold_all_only_in_turn_are_no_obstacle():
    assert find_obstacle(yard(*[built({"length": 9}, reclaimTime=9)] * 5, at(0, 10))) is None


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
