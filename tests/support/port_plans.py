"""A plan of a terminal with trains, dedicated stock and a tide, which can be followed by hand."""

from bucketwheel.core import Task
from bucketwheel.server.codec import decode_instance, encode_schedule
from bucketwheel.server.work_lists.judging import check_work_list
from tests.support.instances import message_from


def small_port(name=str, **changes):
    """Pad A lies between the reclaimer's rail and the stacker's. `name` rewrites every id.

    Two trains build `built` by minute 120. Cape loads it until 240 and sails on the tide at 400.
    A third train fills `grade` by 190. Brig waits for that, for the one shiploader until 240 and
    for the reclaimer until 250. It is loaded at 370 and sails 45 min after Cape.
    """
    wheel, stacker, a, built, grade = map(name, ["Wheel", "Stacker", "A", "built", "grade"])
    north, south, high, parcel = map(name, ["North", "South", "high", "P1"])
    trains = [{"id": name(f"T{number}"), "tonnes": 6000} for number in (1, 2, 3)]
    fields = {
        "name": name("Port"),
        "padLength": 300,
        "travelSpeed": 10,
        "reclaimRateTph": 6000,
        "openEnd": True,
        "objective": "OBJECTIVE_VESSEL_DELAY",
        "inboundRateTph": 8000,
        "rails": [
            {"pads": [a], "reclaimers": [{"id": wheel}]},
            {
                "pads": [a],
                "reclaimers": [{"id": stacker, "stackRateTph": 6000, "stacksOnly": True}],
            },
        ],
        "stockpiles": [
            {"id": built, "length": 100, "tonnes": 12000, "deliveries": trains[:2]},
            {"id": grade, "pad": a, "start": 100, "length": 100, "deliveries": trains[2:]}
            | {"dedicated": True, "stock": 9000, "capacity": 20000},
        ],
        "vessels": [
            {"id": name("Cape"), "stockpiles": [built], "tide": high, "fitsBerths": [south]},
            {
                "id": name("Brig"),
                "eta": 100,
                "parcels": [{"id": parcel, "stockpile": grade, "tonnes": 12000}],
            },
        ],
        "quay": [{"id": north, "outages": [{"startTime": 20, "endTime": 200}]}, {"id": south}],
        "shiploaders": 1,
        "sailingGap": 45,
        "tides": [
            {
                "id": high,
                "windows": [{"startTime": 30, "endTime": 90}, {"startTime": 400, "endTime": 460}],
            }
        ],
    }
    instance = message_from(fields | changes)
    tasks = [
        Task(built, stacker, 0, True, delivery=trains[0]["id"]),
        Task(built, stacker, 60, False, delivery=trains[1]["id"]),
        Task(grade, stacker, 130, True, delivery=trains[2]["id"]),
        Task(built, wheel, 120, True, a, 0, sail_time=400),
        Task(grade, wheel, 250, True, parcel=parcel, sail_time=445),
    ]
    return instance, encode_schedule(check_work_list(decode_instance(instance), tasks)[1])


def broken_port_schedules():
    """Schedules for `small_port` by name, each wrong in a way that is hard to draw."""
    names = ["no berths", "unknown ids", "no number", "no trains", "no ids", "no places"]
    schedules = {name: small_port()[1] for name in names}
    del schedules["no berths"].loadings[:]
    schedules["unknown ids"].loadings[0].berth = "nowhere"
    schedules["unknown ids"].routes[1].moves[0].delivery = "ghost"
    schedules["no number"].loadings[0].sail_time = float("nan")
    schedules["no number"].routes[1].moves[0].end_time = float("inf")
    del schedules["no trains"].routes[1].moves[:]
    for move in (move for route in schedules["no ids"].routes for move in route.moves):
        move.delivery = move.parcel = ""
    del schedules["no places"].placements[:]
    return schedules
