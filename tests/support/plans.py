"""Instances with real schedules and verdicts, as messages, for tests of charts and reports."""

import math
import random
from itertools import starmap

from bucketwheel.core.checker import check
from bucketwheel.core.schedule import Move, Route, Schedule
from bucketwheel.plugins import greedy
from bucketwheel.server.codec import (
    decode_instance,
    decode_schedule,
    encode_schedule,
    encode_violation,
)
from bucketwheel.v1.solver_service_pb2 import STATUS_FEASIBLE, CheckResponse, SolveResponse
from tests.support.instances import message_from
from tests.support.solving import solve_directly


def yard(count):
    """Stockpiles in a row on pads A and B."""
    rng = random.Random(count)
    ends = {"A": 0, "B": 0}
    stockpiles = []
    for number in range(count):
        pad = "AB"[number % 2]
        start, length = ends[pad] + rng.randint(0, 40), rng.randint(40, 260)
        stockpiles.append({"id": f"S{number + 1}", "pad": pad, "start": start, "length": length})
        ends[pad] = start + length
    return message_from(
        {"padLength": max(100, *ends.values()), "travelSpeed": 5, "stockpiles": stockpiles}
    )


def solved(instance, plugin=greedy):
    outcome = solve_directly(plugin, decode_instance(instance))
    return SolveResponse(
        status=STATUS_FEASIBLE,
        schedule=encode_schedule(outcome.schedule),
        objective=outcome.objective,
        lower_bound=outcome.bound,
        gap=1 - outcome.bound / outcome.objective if outcome.objective else 0,
        solver=next(iter(plugin.bucketwheel_solvers())).name,
    )


def checked(instance, schedule):
    verdict = check(decode_instance(instance), decode_schedule(schedule))
    return CheckResponse(
        feasible=verdict.feasible,
        violations=[encode_violation(violation) for violation in verdict.violations],
        makespan=verdict.makespan,
        objective=verdict.objective,
    )


def schedule_from(routes):
    """From each machine's moves: start and end time, start and end position, and stockpile."""
    return encode_schedule(
        Schedule(tuple(Route(name, tuple(starmap(Move, moves))) for name, moves in routes.items()))
    )


def small_terminal(name=str):
    """A feasible plan of 220 minutes that can be followed by hand. `name` rewrites every id."""
    instance = message_from(
        {
            "name": name("Quay"),
            "padLength": 400,
            "travelSpeed": 10,
            "reclaimSpeed": 2,
            "planStart": "2027-01-04T23:00:00Z",
            "rails": [
                {
                    "pads": [name("A"), name("B")],
                    "reclaimers": [
                        {"id": name("West")},
                        {"id": name("East"), "downtimes": [{"startTime": 0, "endTime": 60}]},
                    ],
                }
            ],
            "stockpiles": [
                {"id": name("low"), "pad": name("A"), "start": 0, "length": 200, "tonnes": 9000},
                {"id": name("high"), "pad": name("B"), "start": 300, "length": 100},
            ],
            "vessels": [
                {"id": name("Tern"), "stockpiles": [name("low")]},
                {"id": name("Skua"), "eta": 30, "stockpiles": [name("high")]},
            ],
            "berths": 1,
        }
    )
    west = [(0, 100, 0, 200, name("low")), (100, 120, 200, 0)]
    east = [(0, 160, 400, 400), (160, 210, 400, 300, name("high")), (210, 220, 300, 400)]
    return instance, schedule_from({name("West"): west, name("East"): east})


def broken_schedules():
    """Schedules for `small_terminal` by name, each wrong in a way that is hard to draw."""
    misplaced = small_terminal()[1]
    misplaced.placements.add(stockpile="low", pad="nowhere")
    misplaced.placements.add(stockpile="high", pad="B", start=math.nan)
    misplaced.placements.add(stockpile="ghost", pad="A")
    twin_routes = small_terminal()[1]
    twin_routes.MergeFrom(small_terminal()[1])
    routes = {
        "no routes": {},
        "unknown ids": {"Ghost": [(0, 9, 0, 9, "low")], "West": [(0, 9, 0, 9, "ghost")]},
        "not numbers": {"West": [(0, math.nan, 0, 9, "low"), (0, 9, math.inf, -math.inf)]},
        "overflowing": {"West": [(-1e308, 1e308, -1e308, 1e308, "low")]},
        "far away": {"West": [(0, 1e11, 0, 1e11, "low"), (1e11, 2e11, 1e11, -1e11)]},
        "backwards": {"West": [(50, -20, 0, 200, "low")], "East": [(0, 0, 400, 300, "high")]},
        "an instant": {"West": [(0, 1e-300, 0, 200, "low")]},
    }
    schedules = {name: schedule_from(moves) for name, moves in routes.items()}
    return schedules | {"misplaced": misplaced, "twin routes": twin_routes}
