"""A plan with stacking that can be followed by hand, for tests of delays, charts and reports."""

from bucketwheel.v1.solver_service_pb2 import STATUS_FEASIBLE, SolveResponse
from tests.support.instances import message_from
from tests.support.plans import checked, schedule_from


def small_cycle(name=str, **changes):
    """`old` lies on pad A at the start, `new` is built on its ground, and `far` on pad B.

    Skua waits 90 min for `far`, 40 min for Tern's berth and 20 min for East. Petrel waits 200 min
    for `new` and 100 min for West. `name` rewrites every id.
    """
    west, east, a, b, old, new, far = map(name, ["West", "East", "A", "B", "old", "new", "far"])
    fields = {
        "name": name("Quay"),
        "padLength": 400,
        "travelSpeed": 10,
        "reclaimRateTph": 6000,
        "openEnd": True,
        "objective": "OBJECTIVE_VESSEL_DELAY",
        "planStart": "2027-01-04T23:00:00Z",
        "rails": [{"pads": [a, b], "reclaimers": [{"id": west}, {"id": east}]}],
        "stackerStreams": [
            {"id": name("S1"), "pads": [a], "rateTph": 4000},
            {"id": name("S2"), "pads": [b], "rateTph": 4000},
        ],
        "inboundRateTph": 7000,
        "closures": [{"pad": b, "start": 0, "length": 100, "startTime": 100, "endTime": 300}],
        "stockpiles": [
            {"id": old, "pad": a, "start": 0, "length": 200, "tonnes": 12000},
            {"id": new, "length": 200, "tonnes": 10000, "stackTime": 200},
            {"id": far, "length": 100, "tonnes": 5000, "stackTime": 100},
        ],
        "vessels": [
            {"id": name("Tern"), "stockpiles": [old]},
            {"id": name("Skua"), "eta": 10, "stockpiles": [far]},
            {"id": name("Petrel"), "eta": 150, "stockpiles": [new]},
        ],
        "berths": 1,
        "berthTurnaround": 20,
    }
    schedule = schedule_from(
        {
            west: [(0, 120, 0, 200, old), (120, 450, 200, 200), (450, 550, 200, 0, new)],
            east: [(0, 160, 400, 400), (160, 210, 400, 300, far)],
        }
    )
    schedule.placements.add(stockpile=new, pad=a, start=0, stack_start=150)
    schedule.placements.add(stockpile=far, pad=b, start=300, stack_start=0)
    return message_from(fields | changes), schedule


def response_for(instance, schedule, lower_bound=0):
    """With the checker's own figures."""
    verdict = checked(instance, schedule)
    assert verdict.feasible, verdict.violations
    response = SolveResponse(
        status=STATUS_FEASIBLE,
        schedule=schedule,
        objective=verdict.objective,
        lower_bound=lower_bound,
        solver="a-solver",
    )
    response.schedule.makespan = verdict.makespan
    return response


def long_cycle(count):
    """One stockpile after another on the same ground, each for three days and a vessel."""
    life, numbers = 3 * 1440, range(count)
    pile = {"length": 100, "tonnes": 30000, "stackTime": 2880}
    instance = message_from(
        {
            "padLength": 400,
            "travelSpeed": 10,
            "reclaimRateTph": 6000,
            "openEnd": True,
            "rails": [{"pads": ["A"], "reclaimers": [{"id": "R0"}]}],
            "stockpiles": [pile | {"id": f"S{n}"} for n in numbers],
            "vessels": [{"id": f"V{n}", "eta": n * life, "stockpiles": [f"S{n}"]} for n in numbers],
        }
    )
    moves = []
    for number in numbers:
        end, here = (number + 1) * life, 100 * (number % 2)
        moves += [
            (end - life, end - 300, here, here),
            (end - 300, end, here, 100 - here, f"S{number}"),
        ]
    schedule = schedule_from({"R0": moves})
    for number in numbers:
        schedule.placements.add(stockpile=f"S{number}", pad="A", stack_start=number * life)
    return instance, schedule
