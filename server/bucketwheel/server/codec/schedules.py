"""Schedules and violations. What a schedule says is for the checker to judge, even nonsense."""

from bucketwheel.core.checker import Violation
from bucketwheel.core.schedule import (
    Label,
    Loading,
    Move,
    Placement,
    Route,
    Sailing,
    Schedule,
    Stacking,
    label_of,
)
from bucketwheel.server.codec.faults import Faults
from bucketwheel.server.limits import Limits
from bucketwheel.v1 import schedule_pb2 as pb


def decode_schedule(
    message: pb.Schedule,
    limits: Limits = Limits(),  # noqa: B008
    field: str = "schedule",
) -> Schedule:
    """Raises `LimitExceeded`, or `InvalidInput` for unknown fields."""
    limits.enforce("rails", (len(message.routes) + 1) // 2, f"{field}.routes, at two a rail")
    limits.enforce("moves", sum(len(route.moves) for route in message.routes), f"{field}.routes")
    limits.enforce("stockpiles", len(message.placements), f"{field}.placements")
    limits.enforce("stockpiles", len(message.loadings), f"{field}.loadings")
    faults = Faults(field)
    faults.refuse_unknown_fields(message)
    faults.raise_any()
    return Schedule(
        routes=tuple(_decode_route(route) for route in message.routes),
        placements=tuple(
            Placement(each.stockpile, each.pad, each.start)
            for each in message.placements
            # For a stockpile whose place is given, the start of its stacking may stand alone.
            if each.pad or each.start or not each.HasField("stack_start")
        ),
        stackings=tuple(
            Stacking(each.stockpile, each.stack_start)
            for each in message.placements
            if each.HasField("stack_start")
        ),
        makespan=message.makespan if message.HasField("makespan") else None,
        loadings=tuple(
            Loading(each.vessel, each.start_time, each.end_time, each.delay)
            for each in message.loadings
            if each.end_time
        ),
        sailings=tuple(
            Sailing(each.vessel, each.berth, each.sail_time if each.HasField("sail_time") else None)
            for each in message.loadings
            if each.berth or each.HasField("sail_time") or not each.end_time
        ),
    )


def _decode_route(message: pb.Route) -> Route:
    moves = [
        Move(
            move.start_time,
            move.end_time,
            move.start_position,
            move.end_position,
            label_of(move.stockpile, move.delivery, move.parcel),
        )
        for move in message.moves
    ]
    return Route(message.reclaimer, tuple(moves))


def encode_schedule(schedule: Schedule) -> pb.Schedule:
    message = pb.Schedule(makespan=schedule.makespan)
    add_placement = message.placements.add
    stack_starts = dict(schedule.stackings)
    for stockpile, pad, start in schedule.placements:
        placement = add_placement()  # setting fields is quicker than passing them by keyword
        placement.stockpile, placement.pad, placement.start = stockpile, pad, start
        if stockpile in stack_starts:
            placement.stack_start = stack_starts.pop(stockpile)
    for stockpile, stack_start in stack_starts.items():
        add_placement(stockpile=stockpile, stack_start=stack_start)
    for route in schedule.routes:
        add_move = message.routes.add(reclaimer=route.reclaimer).moves.add
        for start, end, origin, target, stockpile in route.moves:
            move = add_move()
            move.start_time, move.end_time = start, end
            move.start_position, move.end_position = origin, target
            if stockpile:
                move.stockpile = stockpile
            if isinstance(stockpile, Label):
                move.delivery, move.parcel = stockpile.delivery, stockpile.parcel
    loadings = {
        vessel: message.loadings.add(vessel=vessel, start_time=start, end_time=end, delay=delay)
        for vessel, start, end, delay in schedule.loadings
    }
    for vessel, berth, sail_time in schedule.sailings:
        loading = loadings[vessel] if vessel in loadings else message.loadings.add(vessel=vessel)
        loading.MergeFrom(pb.Loading(berth=berth, sail_time=sail_time))
    return message


def encode_violation(violation: Violation) -> pb.Violation:
    return pb.Violation(
        rule=pb.Rule.Value(f"RULE_{violation.rule.name}"),
        message=violation.message,
        ids=violation.ids,
        time=violation.time,
        position=violation.position,
    )
