import json
import random
from datetime import datetime

import pytest

from bucketwheel.client import InvalidInputError, remaining_instance, remaining_schedule
from bucketwheel.core import Downtime, Feature, variants
from bucketwheel.core.checker import check
from bucketwheel.core.features import PORT_RULES
from bucketwheel.plugins import greedy, preemptive
from bucketwheel.server.codec import decode_instance, decode_schedule, encode_schedule
from bucketwheel.server.conformance.instance_file import instance_file
from bucketwheel.server.conformance.samples import random_instance
from bucketwheel.v1.instance_pb2 import OBJECTIVE_MAKESPAN
from tests.support.instances import message_from
from tests.support.port_plans import small_port
from tests.support.solving import solve_directly

YARD = {
    "padLength": 20,
    "travelSpeed": 2,
    "reclaimRateTph": 60,
    "planStart": "2027-03-01T06:00:00Z",
    "objective": "OBJECTIVE_VESSEL_DELAY",
    "rails": [{"reclaimers": [{"id": "R0", "downtimes": [{"startTime": 30, "endTime": 40}]}]}],
    "stockpiles": [
        {"id": "a", "pad": "A", "start": 2, "length": 4, "tonnes": 8},
        {"id": "b", "length": 4, "tonnes": 4, "readyTime": 1},
    ],
    "vessels": [{"id": "v", "stockpiles": ["a", "b"], "maxPause": 0}],
}
FIELDS = ("startTime", "endTime", "startPosition", "endPosition", "stockpile")
MOVES = [(0, 1, 0, 2, ""), (1, 9, 2, 6, "a"), (9, 13, 6, 2, "b"), (13, 14, 2, 0, "")]
PLAN = {
    "placements": [{"stockpile": "b", "pad": "B", "start": 2}],
    "routes": [{"reclaimer": "R0", "moves": [dict(zip(FIELDS, m, strict=True)) for m in MOVES]}],
}


def test_a_pass_under_way_shrinks_and_stays_with_its_machine():
    rest = remaining_instance(YARD, PLAN, 3)
    a, b = rest.stockpiles
    assert (a.start, a.length, a.tonnes, a.reclaimer) == (3, 3, 6, "R0")
    assert (b.pad, b.start, b.ready_time, b.reclaimer) == ("B", 2, 0, "")
    assert rest.rails[0].reclaimers[0].position == 3
    assert rest.plan_start.ToDatetime() == datetime(2027, 3, 1, 6, 3)


def test_a_vessel_under_way_keeps_its_remaining_cargo_and_its_delay():
    (vessel,) = remaining_instance(YARD, PLAN, 9).vessels
    assert (list(vessel.stockpiles), vessel.eta, vessel.HasField("max_pause")) == (["b"], -1, True)


def test_after_the_last_pass_only_the_rest_of_a_downtime_is_left():
    rest = remaining_instance(YARD, PLAN, 35)
    assert (len(rest.stockpiles), len(rest.vessels), rest.objective) == (0, 0, OBJECTIVE_MAKESPAN)
    assert decode_instance(rest).reclaimers[0].downtimes == (Downtime(0, 5, 0),)


def test_the_callers_instance_is_left_as_it_was():
    message = message_from(YARD)
    remaining_instance(message, PLAN, 3)
    assert message == message_from(YARD)


@pytest.mark.parametrize(
    ("plan", "minute", "field"),
    [
        (PLAN, -1, "minute"),
        (PLAN, float("nan"), "minute"),
        ({}, 3, "schedule"),
        (PLAN | {"placements": []}, 3, "schedule"),
        (PLAN | {"routes": [{"reclaimer": "R0"}]}, 3, "schedule"),
    ],
)
def test_a_bad_minute_or_a_partial_schedule_is_refused(plan, minute, field):
    with pytest.raises(InvalidInputError) as caught:
        remaining_instance(YARD, plan, minute)
    assert caught.value.violations[0].field == field


def test_what_remains_is_valid_and_the_rest_of_the_plan_solves_it_with_the_same_delays():
    rng, cuts = random.Random(5), 0
    for number in range(300):
        variant = rng.choice(sorted(variants()))
        rules = (
            set(Feature) - PORT_RULES - {Feature.PREEMPTIVE, Feature.SHIFTS}
            if number % 6
            else {Feature.PREEMPTIVE}
        )
        instance = random_instance(rng, variant, rules, rng.randint(1, 7))
        in_pieces = instance.preemptive and variant.reclaimers == 2
        if instance.preemptive and not in_pieces:
            continue
        plan = solve_directly(preemptive if in_pieces else greedy, instance, 0.05).schedule
        if plan is None:
            continue
        corners = [move.end_time for route in plan.routes for move in route.moves]
        corner = rng.choice(corners)
        message, schedule = message_from(json.loads(instance_file(instance))), encode_schedule(plan)
        for minute in (0, corner, corner * (1 - 1e-9), rng.uniform(0, 1.1 * plan.makespan)):
            rest = decode_instance(remaining_instance(message, schedule, minute))
            verdict = check(rest, decode_schedule(remaining_schedule(message, schedule, minute)))
            assert verdict.violations == ()
            undone = sum(
                max(0, move.end_time - max(minute, move.start_time))
                for route in plan.routes
                for move in route.moves
                if move.stockpile
            )
            left = sum(
                rest.stockpile_by_id[move.stockpile].duration_on(
                    rest.reclaimer_by_id[route.reclaimer]
                )
                for route in verdict.schedule.routes
                for move in route.moves
                if move.stockpile
            )
            assert left == pytest.approx(undone, abs=1e-2)
            delays = {loading.vessel: loading.delay for loading in plan.loadings}
            for loading in verdict.schedule.loadings:
                assert loading.delay == pytest.approx(delays[loading.vessel], abs=1e-2)
            cuts += 1
    assert cuts > 400


def test_a_terminal_with_the_rules_of_a_port_is_refused_by_them():
    with pytest.raises(InvalidInputError, match=r"has named berths, .*tides.*use replan"):
        remaining_instance(*small_port(), 100)
