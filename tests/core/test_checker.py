import math
import random
import re
from dataclasses import replace

import pytest

from bucketwheel.core import Loading, Move, Placement, Route, Schedule, Stacking
from bucketwheel.core.checker import MAX_VIOLATIONS, Rule, check
from bucketwheel.server.codec import encode_violation
from bucketwheel.v1 import schedule_pb2
from tests.core.test_port_checker import BREACHES as PORT_BREACHES
from tests.support.instances import instance_from
from tests.support.sampling import BARE_MOMENT

# R0 takes a from minute 1 to 5, and R1 takes b from minute 1 to 5. Both are home at minute 8.
A = {"id": "a", "pad": "A", "start": 2, "length": 4}
B = {"id": "b", "pad": "B", "start": 14, "length": 4}
LEFT = [(0, 1, 0, 2), (1, 5, 2, 6, "a"), (5, 8, 6, 0)]
RIGHT = [(0, 1, 20, 18), (1, 5, 18, 14, "b"), (5, 8, 14, 20)]
LATE_RIGHT = [(0, 6, 20, 18), (6, 10, 18, 14, "b"), (10, 13, 14, 20)]
UNPLACED_A = [{"id": "a", "length": 4}, B]
LEAPS = [(0, 0, 0, 2), (0, 4, 2, 6, "a"), (4, 4, 6, 0)]
BUILT = {"stackTime": 1, "tonnes": 10, "reclaimTime": 4}
ONE_SHIP = [{"id": "v", "stockpiles": ["a", "b"]}]
TWO_SHIPS = [{"id": "v", "stockpiles": ["a"]}, {"id": "w", "stockpiles": ["b"]}]


def verdict(
    left=LEFT, right=RIGHT, placements=(), makespan=None, loadings=(), stackings=None, **fields
):
    instance = instance_from({"padLength": 20, "travelSpeed": 2, "stockpiles": [A, B]} | fields)
    routes = [
        Route(machine.id, tuple(Move(*move) for move in moves))
        for machine, moves in zip(instance.reclaimers, (left, right), strict=True)
    ]
    stacked = tuple(map(Stacking._make, (stackings or {}).items()))
    schedule = Schedule(tuple(routes), tuple(placements), makespan, tuple(loadings), stacked)
    return check(instance, schedule)


def rules(**changes):
    return {violation.rule for violation in verdict(**changes).violations}


def left_machine(**fields):
    return [{"reclaimers": [{"id": "R0", **fields}, {"id": "R1"}]}]


def down(start, end, **fields):
    return left_machine(downtimes=[{"startTime": start, "endTime": end, **fields}])


def in_pieces(*pieces):
    """R0 reclaims the stretches (from, to, minutes) of a, with time to travel in between."""
    moves, time, place = [], 0, 0
    for origin, target, minutes in pieces:
        moves += [
            (time, time + 5, place, origin),
            (time + 5, time + 5 + minutes, origin, target, "a"),
        ]
        time, place = time + 5 + minutes, target
    return [*moves, (time, time + 5, place, 0)]


def built(start=0, **fields):
    """Stockpile a takes a minute to build, at 600 t/h."""
    piles = [A | BUILT | fields, B]
    return {"stockpiles": piles, "stackings": {} if start is None else {"a": start}}


def both_built(start, **fields):
    piles = {"stockpiles": [A | BUILT, B | BUILT], "stackings": {"a": 0, "b": start}}
    return piles | {"right": LATE_RIGHT} | fields


def successor(start, place=2, a=None, c=None, **fields):
    """Stockpile c is built on pad A from minute `start`. R0 takes it after a, which ends at 5."""
    left = [*LEFT[:2], (5, 20, 6, place), (20, 24, place, place + 4, "c"), (24, 40, place + 4, 0)]
    piles = [A | (a or {}), B, {"id": "c", "length": 4} | BUILT | (c or {})]
    placed = {"placements": [Placement("c", "A", place)], "stackings": {"c": start}}
    return {"stockpiles": piles, "left": left} | placed | fields


def given(place, **fields):
    return {"pad": "A", "start": place} | fields


def closure(**fields):
    return [{"pad": "A", "start": 5, "length": 3} | fields]


def stream(*pads, rate=600):
    return {"id": "".join(pads), "pads": pads, "rateTph": rate}


def one_berth(first=None, second=None, **fields):
    """Vessel v loads from minute 1 to 5, and w from 6 to 10."""
    ships = [TWO_SHIPS[0] | (first or {}), TWO_SHIPS[1] | (second or {})]
    return {"vessels": ships, "berths": 1, "right": LATE_RIGHT} | fields


def slow_left(minutes):
    """Stockpile a takes R1 4 minutes and R0 8."""
    rails = left_machine(reclaimRateTph=300)
    fields = {"rails": rails, "reclaimRateTph": 600, "stockpiles": [A | {"tonnes": 40}, B]}
    return fields | {"left": in_pieces((2, 6, minutes))}


def fixed(**fields):
    return {"stockpiles": [A | {"reclaimer": "R0", "fixedPass": fields}, B]}


BREACHES = {
    "stacking of an unknown stockpile": (Rule.WELL_FORMED, {"stackings": {"ghost": 0}}),
    "NaN stacking": (Rule.WELL_FORMED, built(math.nan)),
    "no start of stacking": (Rule.STACK_START, built(None)),
    "stacking of what is there": (Rule.STACK_START, {"stackings": {"a": 0}}),
    "stacking before minute 0": (Rule.STACK_START, built(-0.0001, earliestStack=-9)),
    "early stacking": (Rule.STACK_START, built(0, earliestStack=0.0001)),
    "fixed stacking moved": (Rule.STACK_START, built(0, stackStart=-1)),
    "stacking off its step": (Rule.STACK_STEP, both_built(3, stackStep=2)),
    "stacking off its origin": (Rule.STACK_STEP, built() | {"stackStep": 2, "stackOrigin": 1}),
    "not yet built": (Rule.READY_TIME, built(0.0001)),
    "not yet built from a fixed start": (Rule.READY_TIME, built(None, stackStart=0.5)),
    "before all cargo is built": (Rule.VESSEL_START, both_built(2, vessels=ONE_SHIP)),
    "inbound rate": (Rule.INBOUND_RATE, both_built(0.9999, inboundRateTph=1199)),
    "inbound rate with stacking under way": (
        Rule.INBOUND_RATE,
        built(None, stackStart=-0.5) | {"inboundRateTph": 599},
    ),
    "shared stream": (Rule.STREAM_RATE, both_built(0.9999, stackerStreams=[stream("A", "B")])),
    "no stream": (Rule.STREAM_RATE, built() | {"stackerStreams": [stream("B")]}),
    "ground not yet clear": (Rule.OVERLAP, successor(4.9999)),
    "given ground not yet clear": (Rule.OVERLAP, successor(4.9999, c=given(2))),
    "on a footprint": (Rule.OVERLAP, successor(0, 7, a={"footprint": {"start": 2, "length": 6}})),
    "spacing": (Rule.SPACING, successor(0, 7, stockpileSpacing=1.0001)),
    "kept spacing": (
        Rule.SPACING,
        successor(0, 7, a={"keepsSpacing": True}, c=given(7), stockpileSpacing=2),
    ),
    "spacing from a footprint": (
        Rule.SPACING,
        successor(0, 8, a={"footprint": {"start": 2, "length": 5}}, stockpileSpacing=2),
    ),
    "closure begins too soon": (Rule.CLOSURE, {"closures": closure(startTime=4.9999)}),
    "closure ends too late": (
        Rule.CLOSURE,
        successor(9, closures=closure(startTime=5, endTime=10)),
    ),
    "footprint on a closure": (
        Rule.CLOSURE,
        {"stockpiles": [A | {"footprint": {"length": 8}}, B], "closures": closure(start=7)},
    ),
    "turnaround": (Rule.BERTHS, one_berth(berthTurnaround=1.0001)),
    "berth of a berthed vessel": (Rule.BERTHS, one_berth(second={"berthed": True})),
    "berth still turning round": (Rule.BERTHS, one_berth(berthsFreeAt=[1.0001])),
    "deadline": (Rule.DEADLINE, one_berth({"deadline": 4.9999})),
    "resumed late": (Rule.MAX_PAUSE, one_berth({"resumeBy": 0.9999})),
    "at the faster machine's rate": (Rule.RECLAIM_TIME, slow_left(4)),
    "fixed pass moved": (Rule.FIXED_PASS, fixed(startTime=1.0001)),
    "fixed pass turned round": (Rule.FIXED_PASS, fixed(startTime=1, leftward=True)),
    "leap without ignore_travel": (Rule.TRAVEL_SPEED, {"left": LEAPS}),
    "leap that is no move": (Rule.CONTINUITY, {"ignoreTravel": True, "left": LEAPS[1:]}),
    "no leap home": (Rule.RETURN_HOME, {"ignoreTravel": True, "left": LEAPS[:2]}),
    "leap within a downtime": (
        Rule.DOWNTIME,
        {
            "ignoreTravel": True,
            "rails": down(4, 9),
            "left": [*LEAPS, (4, 5, 0, 0), (5, 5, 0, 1), (5, 5, 1, 0)],
        },
    ),
    "unknown stockpile": (Rule.WELL_FORMED, {"left": [*LEFT, (8, 9, 0, 0, "ghost")]}),
    "NaN": (Rule.WELL_FORMED, {"left": [*LEFT, (8, math.nan, 0, 0)]}),
    "absurd time": (Rule.WELL_FORMED, {"left": [*LEFT, (8, 1e300, 0, 0)]}),
    "twin placements": (Rule.WELL_FORMED, {"placements": [Placement("a", "A", 2)] * 2}),
    "unknown vessel": (Rule.WELL_FORMED, {"loadings": [Loading("ghost", 0, 1, 0)]}),
    "NaN makespan": (Rule.WELL_FORMED, {"makespan": math.nan}),
    "given start moved": (Rule.PLACEMENT, {"placements": [Placement("a", "A", 3)]}),
    "given pad changed": (Rule.PLACEMENT, {"placements": [Placement("a", "B", 2)]}),
    "no placement": (Rule.PLACEMENT, {"stockpiles": UNPLACED_A}),
    "unknown pad": (
        Rule.PLACEMENT,
        {"stockpiles": UNPLACED_A, "placements": [Placement("a", "Z", 2)]},
    ),
    "off the pad": (
        Rule.PLACEMENT,
        {
            "stockpiles": UNPLACED_A,
            "railOverrun": 5,
            "placements": [Placement("a", "A", -1)],
            "left": [(0, 1, 0, -1), (1, 5, -1, 3, "a"), (5, 8, 3, 0)],
        },
    ),
    "overlap": (
        Rule.OVERLAP,
        {
            "stockpiles": UNPLACED_A,
            "placements": [Placement("a", "B", 11)],
            "left": [(0, 9, 0, 11), (9, 13, 11, 15, "a"), (13, 21, 15, 0)],
        },
    ),
    "off the grid": (
        Rule.POSITION_STEP,
        {"stockpiles": UNPLACED_A, "positionStep": 3, "placements": [Placement("a", "A", 2)]},
    ),
    "wrong start": (Rule.CONTINUITY, {"rails": left_machine(position=1)}),
    "late start": (Rule.CONTINUITY, {"right": [(1, 6, 20, 18), *LATE_RIGHT[1:]]}),
    "gap in time": (Rule.CONTINUITY, {"left": [*LEFT[:2], (6, 9, 6, 0)]}),
    "jump": (Rule.CONTINUITY, {"left": [*LEFT[:2], (5, 8, 5, 0)]}),
    "negative duration": (Rule.CONTINUITY, {"left": [*LEFT, (8, 7, 0, 0)]}),
    "off the rail": (Rule.RAIL_LIMITS, {"left": [*LEFT, (8, 9, 0, -1), (9, 10, -1, 0)]}),
    "too fast": (Rule.TRAVEL_SPEED, {"left": [*LEFT[:2], (5, 7.9999, 6, 0)]}),
    "not home": (Rule.RETURN_HOME, {"left": LEFT[:2]}),
    "passing": (
        Rule.SAFETY_GAP,
        {"left": [*LEFT[:2], (5, 10, 6, 16), (10, 18, 16, 0)], "right": LATE_RIGHT},
    ),
    "too close": (Rule.SAFETY_GAP, {"safetyGap": 8.0001}),
    "too close to a machine that has finished": (
        Rule.SAFETY_GAP,
        {"safetyGap": 8.0001, "openEnd": True, "left": LEFT[:2], "right": LATE_RIGHT},
    ),
    "never reclaimed": (Rule.RECLAIMED_ONCE, {"left": []}),
    "reclaimed twice": (Rule.RECLAIMED_ONCE, {"left": in_pieces((2, 6, 4), (6, 2, 4))}),
    "pieces without preemption": (Rule.RECLAIMED_ONCE, {"left": in_pieces((2, 4, 2), (4, 6, 2))}),
    "short pass": (Rule.RECLAIMED_ONCE, {"left": in_pieces((2, 5.9999, 4))}),
    "pieces leave a hole": (
        Rule.RECLAIMED_ONCE,
        {"preemptive": True, "left": in_pieces((2, 3, 1), (4, 6, 2))},
    ),
    "pieces overlap": (
        Rule.RECLAIMED_ONCE,
        {"preemptive": True, "left": in_pieces((2, 4, 2), (3, 6, 3))},
    ),
    "piece overshoots": (Rule.RECLAIMED_ONCE, {"preemptive": True, "left": in_pieces((2, 7, 5))}),
    "quick pass": (Rule.RECLAIM_TIME, {"left": in_pieces((2, 6, 3.9999))}),
    "slow pass": (Rule.RECLAIM_TIME, {"left": in_pieces((2, 6, 5))}),
    "uneven pieces": (
        Rule.RECLAIM_TIME,
        {"preemptive": True, "left": in_pieces((2, 4, 1), (4, 6, 3))},
    ),
    "pin ignored": (Rule.RECLAIMER, {"stockpiles": [A | {"reclaimer": "R1"}, B]}),
    "other rail": (
        Rule.RECLAIMER,
        {
            "rails": [
                {"pads": ["B"], "reclaimers": [{"id": "R0"}]},
                {"pads": ["A"], "reclaimers": [{"id": "R1", "home": 20}]},
            ]
        },
    ),
    "not ready": (Rule.READY_TIME, {"stockpiles": [A | {"readyTime": 1.0001}, B]}),
    "out of order": (Rule.FIXED_ORDER, {"fixedOrder": True}),
    "moving in a downtime": (Rule.DOWNTIME, {"rails": down(7, 9)}),
    "downtime missed after the last move": (Rule.DOWNTIME, {"rails": down(50, 60, position=3)}),
    "excursion within a downtime": (
        Rule.DOWNTIME,
        {"rails": down(8, 20), "left": [*LEFT, (8, 9, 0, 1), (9, 10, 1, 0)]},
    ),
    "slow pass runs into a downtime": (
        Rule.DOWNTIME,
        {
            "rails": down(100.9, 102, position=2.0001),
            "stockpiles": [A | {"length": 0.0001, "reclaimTime": 100}, B],
            "left": [
                LEFT[0],
                (1, 101, 2, 2.0001, "a"),
                (101, 102, 2.0001, 2.0001),
                (102, 104, 2.0001, 0),
            ],
        },
    ),
    "before arrival": (Rule.VESSEL_START, {"vessels": [TWO_SHIPS[0] | {"eta": 2}]}),
    "before all cargo is ready": (
        Rule.VESSEL_START,
        {"vessels": ONE_SHIP, "stockpiles": [A, B | {"readyTime": 3}], "right": LATE_RIGHT},
    ),
    "two at once into a vessel": (Rule.LOADING_ORDER, {"vessels": ONE_SHIP}),
    "wrong loading order": (
        Rule.LOADING_ORDER,
        {"vessels": [{"id": "v", "stockpiles": ["b", "a"]}], "right": LATE_RIGHT},
    ),
    "long pause": (
        Rule.MAX_PAUSE,
        {"vessels": [ONE_SHIP[0] | {"maxPause": 0}], "right": LATE_RIGHT},
    ),
    "no berth": (Rule.BERTHS, {"vessels": TWO_SHIPS, "berths": 1}),
    "wrong makespan": (Rule.STATED_FIGURES, {"makespan": 7}),
    "wrong delay": (
        Rule.STATED_FIGURES,
        {"vessels": TWO_SHIPS, "loadings": [Loading("v", 1, 5, 0)]},
    ),
}


@pytest.mark.parametrize("breach", BREACHES)
def test_a_schedule_that_breaks_one_rule_is_refused_for_that_rule_alone(breach):
    rule, changes = BREACHES[breach]
    result = verdict(**changes)
    assert {violation.rule for violation in result.violations} == {rule}
    assert not result.feasible
    assert result.schedule is None
    for violation in result.violations:
        assert violation.message[0].isupper()
        assert violation.message.endswith(".")
        assert not re.search(BARE_MOMENT, violation.message)
        assert schedule_pb2.Rule.Name(encode_violation(violation).rule) == f"RULE_{rule.name}"


def test_every_rule_of_the_contract_has_a_breach():
    covered = {f"RULE_{rule.name}" for rule, _ in [*BREACHES.values(), *PORT_BREACHES.values()]}
    assert covered == set(schedule_pb2.Rule.keys()) - {"RULE_UNSPECIFIED"}


@pytest.mark.parametrize(
    "changes",
    [
        built(0, earliestStack=0),
        built(None, stackStart=-9, earliestStack=5) | {"stackStep": 7},
        built(None, stackStart=-1) | {"inboundRateTph": 1, "stackerStreams": [stream("B")]},
        both_built(4, stackStep=2, stackOrigin=-6),
        both_built(1, inboundRateTph=600, stackerStreams=[stream("A", "B")]),
        both_built(0, inboundRateTph=1200, stackerStreams=[stream("A"), stream("B")]),
        both_built(5, vessels=[ONE_SHIP[0] | {"loadAsReady": True}]),
        successor(5 - 4e-7, stockpileSpacing=3),
        successor(0, 7, stockpileSpacing=1),
        successor(0, 6, c=given(6), stockpileSpacing=3),
        successor(9, closures=closure(startTime=5, endTime=9)),
        successor(5, closures=closure(start=6), stockpileSpacing=3),
        {"closures": closure(startTime=-9, endTime=0)},
        one_berth({"berthed": True, "deadline": 5, "resumeBy": 1}, berthTurnaround=1),
        one_berth(berthsFreeAt=[1]),
        slow_left(8),
        fixed(startTime=1),
        {"ignoreTravel": True, "safetyGap": 19, "left": LEAPS, "rails": down(4, 9)},
        {"safetyGap": 8},
        {"stockpiles": [A | {"readyTime": 1}, B]},
        {"rails": down(8, 9)},
        {"vessels": [ONE_SHIP[0] | {"maxPause": 1, "eta": 1}], "right": LATE_RIGHT},
        {
            "vessels": TWO_SHIPS,
            "berths": 1,
            "right": [(0, 5, 20, 18), (5, 9, 18, 14, "b"), (9, 12, 14, 20)],
        },
        {"preemptive": True, "left": in_pieces((6, 5, 1), (2, 5, 3))},
        {"stockpiles": UNPLACED_A, "positionStep": 0.1, "placements": [Placement("a", "B", 2)]},
        {"left": [(0, 1 - 4e-7, 0, 2), (1, 5 + 4e-7, 2 + 4e-7, 6, "a"), (5, 8, 6, 4e-7)]},
    ],
)
def test_a_schedule_at_the_very_edge_of_a_rule_passes(changes):
    assert rules(**changes) == set()


def test_a_feasible_schedule_comes_back_with_every_field_filled_in():
    result = verdict(vessels=TWO_SHIPS, right=LATE_RIGHT, objective="OBJECTIVE_VESSEL_DELAY")
    assert (result.makespan, result.objective) == (13, 3.5)
    assert result.schedule.makespan == 13
    assert result.schedule.placements == (("a", "A", 2), ("b", "B", 14))
    assert result.schedule.loadings == (("v", 1, 5, 1), ("w", 6, 10, 6))


def test_a_completed_schedule_has_the_fixed_stackings_too():
    changes = both_built(2) | {"stackings": {"b": 2}}
    changes["stockpiles"][0] |= {"stackStart": -3}
    assert verdict(**changes).schedule.stackings == (("a", -3), ("b", 2))


def test_delays_are_weighted_and_counted_from_the_fastest_machine():
    ships = [TWO_SHIPS[0] | {"weight": 3}, TWO_SHIPS[1] | {"eta": -9, "loadedTime": 2}]
    result = verdict(**slow_left(8), vessels=ships, objective="OBJECTIVE_VESSEL_DELAY")
    assert [loading.delay for loading in result.schedule.loadings] == [13 - 4, 5 + 9 - 2 - 4]
    assert result.objective == (3 * 9 + 8) / 4


def test_the_makespan_ignores_a_final_wait_and_with_an_open_end_the_return():
    assert verdict(left=[*LEFT, (8, 99, 0, 0)]).makespan == 8
    assert verdict(openEnd=True).makespan == 5


def test_a_vessel_holds_its_berth_while_it_pauses():
    piles = [A, B, {"id": "c", "pad": "B", "start": 2, "length": 4}]
    left = [*LEFT[:2], (5, 10, 6, 6), (10, 14, 6, 2, "c"), (14, 15, 2, 0)]
    ships = [{"id": "v", "stockpiles": ["a", "c"]}, TWO_SHIPS[1]]
    changes = {"stockpiles": piles, "left": left, "right": LATE_RIGHT, "vessels": ships}
    assert rules(**changes, berths=1) == {Rule.BERTHS}
    assert rules(**changes, berths=2) == set()


def test_a_violation_says_who_when_and_where():
    (violation,) = verdict(safetyGap=9).violations
    assert (violation.ids, violation.time, violation.position) == (("R0", "R1"), 5, 10)
    assert violation.message == (
        "Reclaimers 'R0' and 'R1' are closer than the safety gap of 9 m: "
        "at minute 5 they are at 6 and 14 m."
    )


def test_a_missing_or_unknown_route_is_named():
    instance = instance_from({"padLength": 20, "travelSpeed": 2})
    result = check(instance, Schedule((Route("R0", ()), Route("R9", ()))))
    assert [violation.ids for violation in result.violations] == [("R9",), ("R1",)]


@pytest.mark.parametrize(
    ("step", "rule"),
    [
        (lambda x, y: (5, 5, x, y), Rule.TRAVEL_SPEED),
        (lambda x, y: (5, 5, y, y), Rule.TRAVEL_SPEED),
        (lambda x, y: (5, 5 + 9e-7, x, y), Rule.CONTINUITY),
    ],
    ids=["instant moves", "jumps", "moves that share their time"],
)
def test_many_steps_within_the_tolerance_do_not_add_up_to_a_free_ride(step, rule):
    places = [6 - number * 9e-7 for number in range(1001)]
    home = (5, 9, places[-1], 0)
    assert rules(left=[*LEFT[:2], *map(step, places, places[1:]), home]) == {rule}


def test_many_tiny_pieces_do_not_reclaim_at_travel_speed():
    pieces = [
        (1 + k * 5e-7, 1 + (k + 1) * 5e-7, 2 + k * 1e-6, 2 + (k + 1) * 1e-6, "a")
        for k in range(1000)
    ]
    left = [LEFT[0], *pieces, (1.0005, 4.9995, 2.001, 6, "a"), (4.9995, 8, 6, 0)]
    assert rules(left=left, preemptive=True) == {Rule.RECLAIM_TIME}


def test_creeping_home_by_tiny_jumps_counts_towards_the_makespan():
    creep = [(8 + k, 9 + k, place, place) for k in range(100) for place in [(99 - k) * 9e-7]]
    result = verdict(left=[*LEFT[:2], (5, 8, 6, 9e-5), *creep])
    assert result.feasible
    assert result.makespan > 100


def test_rounding_at_huge_times_is_forgiven_but_a_real_error_is_not():
    late = 1e10 / 3

    def route(duration):
        start = late + 2 / 3
        end = start + duration
        return [(0, late, 0, 0), (late, start, 0, 2), (start, end, 2, 6, "a"), (end, end + 2, 6, 0)]

    assert rules(left=route(4), travelSpeed=3) == set()
    assert rules(left=route(3.9999), travelSpeed=3) == {Rule.RECLAIM_TIME}


def test_violations_are_capped():
    piles = [{"id": f"p{k}", "pad": "A", "start": k / 50, "length": 0.01} for k in range(500)]
    assert len(verdict(stockpiles=piles, left=[], right=[]).violations) == MAX_VIOLATIONS


def test_a_schedule_with_any_one_figure_spoilt_is_refused_without_a_crash():
    rng = random.Random(1)
    garbage = [math.nan, math.inf, -math.inf, 1e308, -1e12, -3.5, 7.25, 1e9]
    yard = {"padLength": 20, "travelSpeed": 2, "stockpiles": [A, B], "vessels": TWO_SHIPS}
    instance = instance_from(yard | {"berths": 2, "rails": down(9, 10), "safetyGap": 1})
    good = verdict(vessels=TWO_SHIPS).schedule
    assert check(instance, good).feasible
    for _ in range(500):
        moves = list(good.routes[0].moves)
        index, field = rng.randrange(len(moves)), rng.choice(Move._fields[:4])
        moves[index] = moves[index]._replace(**{field: rng.choice(garbage)})
        spoilt = replace(good, routes=(Route("R0", tuple(moves)), good.routes[1]))
        assert not check(instance, spoilt).feasible


def test_the_gap_check_agrees_with_looking_at_every_minute():
    """Corners fall on whole minutes, so the closest approach does too."""
    rng, outcomes = random.Random(2), set()

    def wander(place):
        moves, places = [], [place]
        for _ in range(rng.randrange(6)):
            minutes, speed, now = rng.randint(1, 4), rng.randint(-2, 2), len(places) - 1
            places += [places[-1] + speed * step for step in range(1, minutes + 1)]
            moves.append((now, now + minutes, places[now], places[-1]))
        return moves, places + places[-1:] * (30 - len(places))

    for _ in range(500):
        (left, here), (right, there), gap = wander(0), wander(20), rng.randint(0, 20)
        too_close = any(b - a < gap for a, b in zip(here, there, strict=True))
        yard = {"stockpiles": [], "openEnd": True, "railOverrun": 99, "safetyGap": gap}
        assert rules(left=left, right=right, **yard) == ({Rule.SAFETY_GAP} if too_close else set())
        outcomes.add(too_close)
    assert outcomes == {True, False}
