"""The samples, the exhaustive search and the suite under the rules of the port."""

import math
from dataclasses import replace
from random import Random

import pytest

from bucketwheel.core import PORT_RULES, Feature, Solver, Variant, variants
from bucketwheel.core.features import features_of
from bucketwheel.server.conformance import examine
from bucketwheel.server.conformance.samples import random_instance, with_prerequisites
from tests.support.instances import instance_from
from tests.support.sampling import optimum_of

# Machines need no time to travel, and move 10 t a minute.
A = {"id": "a", "pad": "A", "start": 0, "length": 4, "tonnes": 40}
B = {"id": "b", "pad": "B", "start": 0, "length": 4, "tonnes": 60}
STACKERS = [{"id": "R0", "stackRateTph": 600}, {"id": "R1", "stackRateTph": 600}]
YARD = {"padLength": 20, "travelSpeed": 2, "reclaimRateTph": 600, "ignoreTravel": True}
YARD |= {"stockpiles": [A, B], "rails": [{"reclaimers": STACKERS}]}


def windows(*spans):
    return [{"startTime": start, "endTime": end} for start, end in spans]


def ships(v=None, w=None, **fields):
    """They take 4 and 6 minutes."""
    vessels = [{"id": "v", "stockpiles": ["a"]} | (v or {})]
    vessels += [{"id": "w", "stockpiles": ["b"]} | (w or {})]
    return {"vessels": vessels, "objective": "OBJECTIVE_VESSEL_DELAY"} | fields


def on_tide(*spans, **fields):
    return ships({"tide": "t"}, tides=[{"id": "t", "windows": windows(*spans)}], **fields)


def trains(d=None, b=None, **fields):
    """Each stockpile has a train of 3 minutes."""
    first = A | {"deliveries": [{"id": "d", "tonnes": 30} | (d or {})]}
    return {
        "stockpiles": [first, B | {"deliveries": [{"id": "e", "tonnes": 30}]} | (b or {})]
    } | fields


def stock(ready=0, eta=0, **pile):
    """A train brings 30 t, and a vessel takes 40 t."""
    pile |= {"dedicated": True, "deliveries": [{"id": "d", "tonnes": 30, "readyTime": ready}]}
    vessel = {"id": "v", "eta": eta, "parcels": [{"id": "p", "stockpile": "a", "tonnes": 40}]}
    return {"stockpiles": [A | pile], "vessels": [vessel]}


def lone(name, pads, **machine):
    return {"pads": list(pads), "reclaimers": [{"id": name} | machine]}


@pytest.mark.parametrize(
    ("changes", "optimum"),
    [
        (ships(quay=[{"id": "1"}, {"id": "2"}]), 0),
        (ships({"fitsBerths": ["1"]}, {"fitsBerths": ["1"]}, quay=[{"id": "1"}, {"id": "2"}]), 2),
        (ships(quay=[{"id": "1", "freeAt": 1}, {"id": "2", "freeAt": 3}]), 2),
        (ships(quay=[{"id": "1", "outages": windows((4, 7))}], berthTurnaround=2), 3.5),
        (ships(shiploaders=1), 2),
        (ships({}, {"berthed": True, "holdsShiploader": True}, shiploaders=1), 3),
        (on_tide((0, 3), (9, 9)), 2.5),
        (on_tide((0, 3), (9, 11), berths=1), 3),
        (on_tide((0, 3)), math.inf),
        (on_tide(), math.inf),
        (ships(sailingGap=5), 1.5),
        (ships(sailingGap=2, otherSailings=[3]), 1),
        ({"rails": [lone("R0", "AB"), lone("R1", "C")]}, 10),
        ({"rails": [lone("R0", "AB"), lone("R1", "BC")]}, 6),
        ({"rails": [{"reclaimers": [STACKERS[0] | {"stacksOnly": True}, STACKERS[1]]}]}, 10),
        (trains(), 9),
        (trains(inboundRateTph=600), 10),
        (trains(stackerStreams=[{"id": "s", "pads": ["A"], "rateTph": 600}]), math.inf),
        (trains({"deadline": 3}, inboundRateTph=600), 12),
        (trains({"deadline": 2}), math.inf),
        (trains(b={"pad": "A"}), 16),
        (trains({"reclaimer": "R0", "fixedPass": {"startTime": 5, "startPosition": 1}}), 12),
        (stock(stock=40), 7),
        (stock(stock=40, ready=9), 12),
        (stock(stock=39, ready=9), 16),
        (stock(stock=40, eta=9), 13),
        (stock(stock=40, eta=9, capacity=69), 16),
        (stock(stock=39, capacity=68), math.inf),
        (stock(stock=9), math.inf),
    ],
)
def test_the_search_finds_optima_worked_out_by_hand(changes, optimum):
    assert optimum_of(instance_from(YARD | changes)) == pytest.approx(optimum)


def each_pile(instance, change):
    return replace(instance, stockpiles=tuple(map(change, instance.stockpiles)))


def each_vessel(instance, **fields):
    return replace(instance, vessels=tuple(replace(v, **fields) for v in instance.vessels))


def with_trains_unbound(pile):
    unbound = (replace(each, ready_time=0.0, deadline=None) for each in pile.deliveries)
    return replace(pile, deliveries=tuple(unbound))


RELAXATIONS = {
    Feature.QUAY: lambda each: each_vessel(replace(each, quay=()), fits_berths=()),
    Feature.SHIPLOADERS: lambda each: replace(each, shiploaders=None),
    Feature.TIDES: lambda each: each_vessel(each, tide=None),
    Feature.SAILING_GAP: lambda each: replace(each, sailing_gap=0.0),
    Feature.DELIVERIES: lambda each: each_pile(each, with_trains_unbound),
    Feature.DEDICATED: lambda each: each_pile(
        each, lambda pile: replace(pile, stock=1e6 * pile.dedicated, capacity=math.inf)
    ),
}


@pytest.mark.parametrize("rule", RELAXATIONS)
def test_a_rule_often_changes_the_optimum_of_its_samples(rule):
    rng, rules = Random(0), with_prerequisites([rule, Feature.VESSELS, Feature.VESSEL_DELAY])
    rules |= {Feature.DELIVERIES} if rule is Feature.DEDICATED else set()
    samples = [random_instance(rng, Variant(2, False, False), rules, 3) for _ in range(60)]
    samples = [each for each in samples if rule in features_of(each)]
    losses = [optimum_of(each) - optimum_of(RELAXATIONS[rule](each)) for each in samples]
    assert not any(loss < -1e-6 for loss in losses)
    assert sum(loss > 1e-6 for loss in losses) > 0.15 * len(samples) > 0


@pytest.mark.parametrize("rule", sorted(PORT_RULES))
def test_a_plugin_that_declares_a_rule_is_tried_on_it_and_on_no_other(rule):
    declared, seen = with_prerequisites([rule]) - PORT_RULES | {rule}, set()

    def solve(instance, run):
        seen.update(features_of(instance))
        return []

    about = {"name": "idle", "version": "1", "summary": "Finds nothing"}
    solver = Solver(**about, solve=solve, variants=variants(), features=frozenset(declared))
    assert examine(solver, quick=True) == []
    assert rule in seen <= declared
