"""The checker on the quay, trains, stackers and dedicated stock."""

import math
import re

import pytest

from bucketwheel.core import Loading, Move, Placement, Route, Sailing, Schedule, Stacking
from bucketwheel.core.checker import Rule, check
from bucketwheel.core.schedule import label_of
from bucketwheel.server.codec import encode_violation
from bucketwheel.v1 import schedule_pb2
from tests.support.instances import instance_from
from tests.support.sampling import BARE_MOMENT

HAIR, MISS = 9e-7, 2e-6
"""Within the tolerance, and beyond it."""

# Every machine moves 10 t a minute, and the pads lie between two rails.
A = {"id": "a", "pad": "A", "start": 2, "length": 4, "tonnes": 40}
B = {"id": "b", "pad": "B", "start": 2, "length": 4, "tonnes": 40}
DEDICATED = {"id": "a", "pad": "A", "start": 2, "length": 4, "dedicated": True}
NORTH = {"id": "N", "stackRateTph": 600}
SOUTH = {"id": "S", "stackRateTph": 600}


def rails(north=NORTH, south=SOUTH, south_pads="AB"):
    return [
        {"pads": ["A", "B"], "reclaimers": [north]},
        {"pads": list(south_pads), "reclaimers": [south]},
    ]


def made(start, stockpile="a", minutes=4, span=(2, 6), delivery="", parcel=""):
    return Move(start, start + minutes, *span, label_of(stockpile, delivery, parcel))


def route(machine, passes):
    moves, time, place = [], 0, 0
    for move in passes:
        moves += [Move(time, move.start_time, place, move.start_position), move]
        time, place = move.end_time, move.end_position
    return Route(machine, tuple(moves))


def verdict(north=(), south=(), sailings=(), loadings=(), stackings=(), placements=(), **fields):
    yard = {"padLength": 20, "travelSpeed": 8, "reclaimRateTph": 600, "openEnd": True}
    schedule = Schedule(
        (route("N", north), route("S", south)),
        tuple(placements),
        loadings=tuple(loadings),
        stackings=tuple(stackings),
        sailings=tuple(Sailing(*each) for each in sailings),
    )
    return check(instance_from(yard | {"rails": rails()} | fields), schedule)


def windows(*spans):
    return [{"startTime": start, "endTime": end} for start, end in spans]


def ships(second=10, v=None, w=None, **fields):
    """Vessel v loads from minute 1 to 5, and w for 4 minutes from `second`."""
    vessels = [{"id": "v", "stockpiles": ["a"]} | (v or {})]
    vessels += [{"id": "w", "stockpiles": ["b"]} | (w or {})]
    plan = {"north": [made(1)], "south": [made(second, "b")]}
    return {"stockpiles": [A, B], "vessels": vessels} | plan | fields


def at_berths(berths="12", sails=None, one=None, **fields):
    """Where v and w lie, when v sails, and what else is true of berth 1."""
    sailings = [("v", berths[0], sails), ("w", berths[1])]
    return ships(quay=[{"id": "1"} | (one or {}), {"id": "2"}], sailings=sailings, **fields)


def out(*spans, **fields):
    return at_berths(one={"outages": windows(*spans)}, **fields)


def on_tide(sails, *spans, **fields):
    tides = [{"id": "t", "windows": windows(*spans)}]
    return ships(v={"tide": "t"}, tides=tides, sailings=[("v", "", sails)], **fields)


def trains(first=1, second=6, reclaimed=11, d=None, e=None, pile=None, **fields):
    """N stacks d, S stacks e, and N reclaims what they have built."""
    loads = [{"id": "d", "tonnes": 40} | (d or {}), {"id": "e", "tonnes": 40} | (e or {})]
    plan = {"north": sorted([made(first, delivery="d"), made(reclaimed)])}
    plan["south"] = [made(second, delivery="e")]
    return {"stockpiles": [A | {"deliveries": loads} | (pile or {})]} | plan | fields


def two_trains(second, **fields):
    """N stacks a from minute 1, and S stacks b."""
    piles = [pile | {"deliveries": [{"id": pile["id"], "tonnes": 40}]} for pile in (A, B)]
    north, south = [made(1, delivery="a"), made(20)], [made(second, "b", delivery="b")]
    return {"stockpiles": piles, "north": north, "south": [*south, made(20, "b")]} | fields


def on_used_ground(start, **pile):
    """A train builds b where a lies until minute 5."""
    built = B | {"pad": "A", "deliveries": [{"id": "d", "tonnes": 40}]} | pile
    south = [made(start, "b", delivery="d"), made(20, "b")]
    return {"stockpiles": [A, built], "north": [made(1)], "south": south}


def stock(delivered=1, drawn=6, pile=None, p=None, **fields):
    """N delivers 40 t to a dedicated stockpile, and S draws 40 t for v."""
    dedicated = DEDICATED | {"deliveries": [{"id": "d", "tonnes": 40}]} | (pile or {})
    vessel = {"id": "v", "parcels": [{"id": "p", "stockpile": "a", "tonnes": 40} | (p or {})]}
    plan = {"north": [made(delivered, delivery="d")], "south": [made(drawn, parcel="p")]}
    return {"stockpiles": [dedicated], "vessels": [vessel]} | plan | fields


def blend(whole=1, drawn=10, pile=None, v=None, **fields):
    """Vessel v loads the whole of b, and then what is delivered to a from minute 5."""
    changes = stock(5, drawn, pile)
    changes["stockpiles"].append(B)
    changes["vessels"][0]["parcels"].insert(0, {"id": "q", "stockpile": "b"})
    changes["vessels"][0] |= v or {}
    changes["south"] = sorted([*changes["south"], made(whole, "b", parcel="q")])
    return changes | fields


def rest_of_train(span, start=1):
    fixed = {"reclaimer": "N", "fixedPass": {"startTime": 1, "startPosition": 3}}
    return trains(d=fixed, north=[made(start, span=span, delivery="d"), made(11)])


def stream(pads, rate=600):
    return {"id": pads, "pads": list(pads), "rateTph": rate}


def closed(**period):
    return [{"pad": "A", "start": 5, "length": 3} | period]


ONLY_STACKS = rails(south=SOUTH | {"stacksOnly": True})
HOLDER = {"berthed": True, "holdsShiploader": True}

BREACHES = {
    "unknown berth": (Rule.WELL_FORMED, at_berths("19")),
    "berth with no quay": (Rule.WELL_FORMED, ships(sailings=[("v", "1")])),
    "unknown vessel sails": (Rule.WELL_FORMED, ships(sailings=[("ghost", "", 9)])),
    "twin sailings": (Rule.WELL_FORMED, ships(sailings=[("v", "", 9)] * 2)),
    "NaN sailing": (Rule.WELL_FORMED, ships(sailings=[("v", "", math.nan)])),
    "unknown delivery": (Rule.WELL_FORMED, trains(south=[made(6, delivery="ghost")])),
    "delivery with no stockpile": (Rule.WELL_FORMED, trains(south=[made(6, "", delivery="e")])),
    "delivery to another stockpile": (
        Rule.WELL_FORMED,
        two_trains(6, north=[made(1, delivery="b")]),
    ),
    "delivery and parcel": (Rule.WELL_FORMED, stock(south=[made(6, delivery="d", parcel="p")])),
    "dedicated stockpile reclaimed whole": (Rule.WELL_FORMED, stock(south=[made(6)])),
    "parcel not named": (Rule.WELL_FORMED, blend(south=[made(1, "b"), made(10, parcel="p")])),
    "no berth named": (Rule.BERTH_FIT, at_berths(["1", ""])),
    "berth too small": (Rule.BERTH_FIT, at_berths(v={"fitsBerths": ["2"]})),
    "berthed vessel moved": (Rule.BERTH_FIT, at_berths(v={"fitsBerths": ["2"], "berthed": True})),
    "one berth shared while another is free": (Rule.BERTHS, at_berths("11", second=5 - MISS)),
    "berth held until the sailing": (Rule.BERTHS, at_berths("11", 10 + MISS)),
    "turnaround after the sailing": (Rule.BERTHS, at_berths("11", 8, berthTurnaround=2 + MISS)),
    "named berth turning round": (Rule.BERTHS, at_berths(one={"freeAt": 1 + MISS})),
    "berth of a berthed vessel": (
        Rule.BERTHS,
        at_berths("11", w={"berthed": True, "fitsBerths": ["1"]}),
    ),
    "unnamed berth held for the tide": (Rule.BERTHS, on_tide(11, (11, 12), berths=1)),
    "outage ends too late": (Rule.BERTH_OUTAGE, out((0, 1 + MISS))),
    "outage begins too soon": (Rule.BERTH_OUTAGE, out((0, 1), (5 - MISS, 9))),
    "outage within a stay": (Rule.BERTH_OUTAGE, out((2, 3))),
    "outage before the sailing": (Rule.BERTH_OUTAGE, out((6, 7), sails=8)),
    "outage under a berthed vessel": (
        Rule.BERTH_OUTAGE,
        out((0, 1), v={"berthed": True, "fitsBerths": ["1"]}),
    ),
    "no shiploader": (Rule.SHIPLOADERS, ships(5 - MISS, shiploaders=1)),
    "shiploader held": (Rule.SHIPLOADERS, ships(w=HOLDER, shiploaders=1)),
    "sails while loading": (Rule.SAIL_TIME, ships(sailings=[("v", "", 5 - MISS)])),
    "sails at minute 0": (Rule.SAIL_TIME, ships(sailings=[("v", "", 0.0)])),
    "before the tide": (Rule.TIDE, on_tide(7 - MISS, (7, 8))),
    "between tides": (Rule.TIDE, on_tide(8 + MISS, (7, 8), (20, 21))),
    "after the table": (Rule.TIDE, on_tide(8 + MISS, (7, 8))),
    "empty table": (Rule.TIDE, on_tide(8)),
    "no sailing stated, off the tide": (Rule.TIDE, on_tide(None, (7, 8))),
    "sailings too close": (Rule.SAILING_GAP, ships(sailingGap=9 + MISS)),
    "sailings together": (Rule.SAILING_GAP, ships(sailingGap=1, sailings=[("v", "", 14)])),
    "after another sailing": (Rule.SAILING_GAP, ships(sailingGap=6, otherSailings=[-1 + MISS])),
    "before another sailing": (Rule.SAILING_GAP, ships(sailingGap=6, otherSailings=[20 - MISS])),
    "delay stated to the last pass": (
        Rule.STATED_FIGURES,
        on_tide(7, (7, 8), loadings=[Loading("v", 1, 5, 1)]),
    ),
    "pad beside one rail only": (Rule.RECLAIMER, ships(rails=rails(south_pads="A"))),
    "stacker reclaims": (Rule.RECLAIMER, ships(rails=ONLY_STACKS)),
    "stacker takes a parcel": (Rule.RECLAIMER, stock(rails=ONLY_STACKS)),
    "parcel against its stockpile's pin": (Rule.RECLAIMER, stock(pile={"reclaimer": "N"})),
    "parcel against its own pin": (Rule.RECLAIMER, stock(p={"reclaimer": "N"})),
    "delivery not made": (Rule.DELIVERED_ONCE, trains(south=[])),
    "needless delivery not made": (Rule.DELIVERED_ONCE, stock(pile={"stock": 40}, north=[])),
    "delivery made twice": (
        Rule.DELIVERED_ONCE,
        trains(reclaimed=20, south=[made(6, delivery="e"), made(11, delivery="e")]),
    ),
    "short delivery": (Rule.DELIVERED_ONCE, trains(south=[made(6, span=(2, 5), delivery="e")])),
    "delivery at another's rate": (
        Rule.DELIVERED_ONCE,
        trains(rails=rails(south=SOUTH | {"stackRateTph": 500})),
    ),
    "reclaimer stacks": (Rule.DELIVERED_ONCE, trains(rails=rails(south={"id": "S"}))),
    "delivery from a far rail": (Rule.DELIVERED_ONCE, trains(rails=rails(south_pads="B"))),
    "delivery against its pin": (Rule.DELIVERED_ONCE, trains(e={"reclaimer": "N"})),
    "rest of a delivery made whole": (Rule.DELIVERED_ONCE, rest_of_train((2, 6))),
    "fixed delivery moved": (Rule.FIXED_PASS, rest_of_train((3, 6), 1 + MISS)),
    "fixed delivery turned round": (Rule.FIXED_PASS, rest_of_train((6, 3))),
    "fixed parcel moved": (Rule.FIXED_PASS, stock(p={"reclaimer": "S", "fixedPass": {}})),
    "train not there": (Rule.DELIVERY_TIME, trains(d={"readyTime": 1 + MISS})),
    "train held too long": (Rule.DELIVERY_TIME, trains(e={"deadline": 10 - MISS})),
    "trains swapped": (Rule.DELIVERY_TIME, trains(6, 1)),
    "trains together": (Rule.DELIVERY_TIME, trains(1, 5 - MISS)),
    "last train not in": (Rule.READY_TIME, trains(reclaimed=10 - MISS)),
    "dedicated stockpile not ready": (Rule.READY_TIME, stock(pile={"readyTime": 6 + MISS})),
    "later cargo not delivered": (
        Rule.VESSEL_START,
        two_trains(6, vessels=[{"id": "v", "stockpiles": ["a", "b"]}])
        | {"north": [made(1, delivery="a"), made(10 - MISS)]},
    ),
    "later parcel not ready": (Rule.VESSEL_START, blend(pile={"readyTime": 2})),
    "parcels swapped": (Rule.LOADING_ORDER, blend(whole=15)),
    "pause between parcels": (Rule.MAX_PAUSE, blend(v={"maxPause": 5 - MISS})),
    "start of stacking stated": (Rule.STACK_START, trains(stackings=[Stacking("a", 1)])),
    "one dump station": (Rule.INBOUND_RATE, two_trains(5 - MISS, inboundRateTph=1199)),
    "train beside a stacking": (
        Rule.INBOUND_RATE,
        two_trains(1, inboundRateTph=1199, south=[made(20, "b")], stackings=[Stacking("b", 0)])
        | {"stockpiles": [two_trains(1)["stockpiles"][0], B | {"stackTime": 4}]},
    ),
    "one conveyor": (Rule.STREAM_RATE, two_trains(5 - MISS, stackerStreams=[stream("AB")])),
    "train to a pad with no stream": (Rule.STREAM_RATE, trains(stackerStreams=[stream("B")])),
    "train on ground in use": (Rule.OVERLAP, on_used_ground(5 - MISS)),
    "on an empty dedicated stockpile": (
        Rule.OVERLAP,
        on_used_ground(9)
        | {"north": [], "stockpiles": [DEDICATED, on_used_ground(9)["stockpiles"][1]]},
    ),
    "train on a closure": (Rule.CLOSURE, trains(closures=closed(endTime=1 + MISS))),
    "stock on a closure": (Rule.CLOSURE, trains(pile={"stock": 1}, closures=closed(endTime=1))),
    "dedicated ground closed later": (Rule.CLOSURE, stock(closures=closed(startTime=999))),
    "train in a downtime": (
        Rule.DOWNTIME,
        trains(rails=rails(south=SOUTH | {"downtimes": [windows((9, 12))[0] | {"position": 6}]})),
    ),
    "parcel not taken": (Rule.RECLAIMED_ONCE, stock(south=[])),
    "quick parcel": (Rule.RECLAIM_TIME, stock(south=[made(6, minutes=3, parcel="p")])),
    "parcel during a delivery": (Rule.STOCKPILE_IN_USE, stock(1, 5 - MISS)),
    "delivery during a parcel": (Rule.STOCKPILE_IN_USE, stock(5 - MISS, 1, {"stock": 40})),
    "parcel before its coal": (Rule.LEVEL, stock(6, 1, {"stock": 40 - MISS})),
    "overflow": (Rule.LEVEL, stock(pile={"stock": 40, "capacity": 80 - MISS})),
}

EDGES = {
    "berth handed over": at_berths("11", second=5 - HAIR),
    "berth handed over after a wait": at_berths("11", 8, berthTurnaround=2 + HAIR),
    "two berths at once": at_berths(second=1, v={"fitsBerths": ["2", "1"]}),
    "berth just free": at_berths(one={"freeAt": 1 + HAIR}),
    "stay between outages": out((-5, 1 + HAIR), (5 - HAIR, 9)),
    "turnaround in an outage": out((6, 9), sails=6, berthTurnaround=2),
    "outage that is over": out((-5, 0), v={"berthed": True, "fitsBerths": ["1"]}),
    "shiploader handed over": ships(5 - HAIR, shiploaders=1),
    "shiploader free before the sailing": on_tide(20, (20, 21), shiploaders=1),
    "berthed with no shiploader": ships(w={"berthed": True}, shiploaders=1),
    "shiploader held by the first": ships(v=HOLDER, shiploaders=1),
    "sails as loading ends": ships(sailings=[("v", "", 5 - HAIR)]),
    "tide opens": on_tide(7 - HAIR, (7, 8)),
    "tide closes": on_tide(8 + HAIR, (20, 21), (7, 8)),
    "tide of an instant": on_tide(None, (5, 5)),
    "window within another": on_tide(9, (0, 10), (2, 3)),
    "deadline before the sailing": on_tide(7, (7, 8))
    | {"vessels": [{"id": "v", "stockpiles": ["a"], "tide": "t", "deadline": 5}]},
    "sailings just apart": ships(sailingGap=9 + HAIR, otherSailings=[-4, 23]),
    "other sailings close to each other": ships(sailingGap=2, otherSailings=[8, 9]),
    "sailings in the other order": ships(sailingGap=2, sailings=[("v", "", 16)]),
    "two rails side by side": ships(1, safetyGap=5),
    "trains back to back": trains(1, 5 - HAIR, 9 - 2 * HAIR),
    "train just in time": trains(d={"readyTime": 1 + HAIR}, e={"deadline": 10 - HAIR}),
    "train leftward": trains(south=[made(6, span=(6, 2), delivery="e")]),
    "trains free of pin, ready time and step": trains(
        pile={"reclaimer": "N", "readyTime": 11}, stackStep=7
    ),
    "train by a stacker": trains(rails=ONLY_STACKS),
    "train at its machine's rate": trains(
        rails=rails(south=SOUTH | {"stackRateTph": 1200}), south=[made(6, minutes=2, delivery="e")]
    ),
    "trains of a stockpile that is placed": trains(
        stockpiles=[
            {"id": "a", "length": 4, "tonnes": 40, "deliveries": [{"id": "d", "tonnes": 40}]}
        ],
        placements=[Placement("a", "B", 2)],
        south=[],
    ),
    "rest of a delivery": rest_of_train((3, 6)),
    "dump station handed over": two_trains(5 - HAIR / 2, inboundRateTph=600),
    "two conveyors": two_trains(1, inboundRateTph=1200, stackerStreams=[stream("A"), stream("B")]),
    "ground handed over": on_used_ground(5 - HAIR / 2),
    "closure just over": trains(closures=closed(endTime=1)),
    "emptied and filled to the brim": stock(1, 5 - HAIR, {"capacity": 40 - HAIR}),
    "drawn before it is filled": stock(5, 1, {"stock": 40, "capacity": 40}),
    "vessel starts before the level is there": blend(v={"maxPause": 5}),
    "dedicated stockpile with no pass": {"stockpiles": [DEDICATED], "fixedOrder": True},
}


@pytest.mark.parametrize("breach", BREACHES)
def test_a_schedule_that_breaks_one_rule_is_refused_for_that_rule_alone(breach):
    rule, changes = BREACHES[breach]
    result = verdict(**changes)
    assert {violation.rule for violation in result.violations} == {rule}
    for violation in result.violations:
        assert violation.message[0].isupper()
        assert violation.message.endswith(".")
        assert not re.search(BARE_MOMENT, violation.message)
        assert schedule_pb2.Rule.Name(encode_violation(violation).rule) == f"RULE_{rule.name}"


@pytest.mark.parametrize("edge", EDGES)
def test_a_schedule_at_the_very_edge_of_a_rule_passes(edge):
    assert verdict(**EDGES[edge]).violations == ()


def test_delay_runs_to_the_sailing_and_the_makespan_to_the_last_pass():
    result = verdict(**on_tide(30, (30, 31), objective="OBJECTIVE_VESSEL_DELAY"))
    assert result.schedule.loadings == (("v", 1, 5, 26), ("w", 10, 14, 10))
    assert result.schedule.sailings == (("v", "", 30), ("w", "", 14))
    assert (result.objective, result.makespan) == (18, 14)


def test_the_makespan_counts_a_last_delivery():
    assert verdict(**stock(20, 1, {"stock": 40})).makespan == 24


def test_a_parcel_counts_in_the_delay_with_the_fastest_machine_that_reclaims():
    def delay(north):
        changes = stock(rails=rails(NORTH | {"reclaimRateTph": 2400} | north))
        return verdict(**changes).schedule.loadings[0].delay

    assert (delay({}), delay({"stacksOnly": True})) == (10 - 1, 10 - 4)


def test_a_stockpile_that_trains_build_has_no_stacking():
    assert verdict(**trains()).schedule.stackings == ()


def test_a_violation_names_the_load_and_the_level():
    (violation,) = verdict(**stock(6, 1, {"stock": 15})).violations
    assert (violation.ids, violation.time, violation.position) == (("p", "a", "S"), 1, 2)
    assert violation.message == (
        "Parcel 'p' of stockpile 'a' takes 40 t, but only 15 t are there at minute 1."
    )


@pytest.mark.parametrize(
    ("sailing", "kept"), [(("v",), False), (("v", "", 5 + HAIR), False), (("v", "", 9), True)]
)
def test_without_the_fields_of_the_quay_only_a_late_sailing_is_kept(sailing, kept):
    assert bool(verdict(**ships(sailings=[sailing])).schedule.sailings) == kept
