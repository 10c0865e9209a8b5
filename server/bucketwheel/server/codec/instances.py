"""Decodes an instance: the only way from a message to the model, so every instance is valid."""

from dataclasses import replace

from bucketwheel.core.features import TERMINAL_RULES, features_of
from bucketwheel.core.model import Instance, Objective
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import (
    DISTANCE,
    LENGTH,
    LONGEST_PLAN,
    RATE,
    SPEED,
    STEP,
    Faults,
    Range,
)
from bucketwheel.server.codec.rails import RailDecoder
from bucketwheel.server.codec.stockpiles import StockpileDecoder
from bucketwheel.server.codec.vessels import decode_vessels
from bucketwheel.server.limits import Limits
from bucketwheel.v1 import instance_pb2 as pb

_OBJECTIVES = {
    pb.OBJECTIVE_UNSPECIFIED: Objective.MAKESPAN,
    pb.OBJECTIVE_MAKESPAN: Objective.MAKESPAN,
    pb.OBJECTIVE_VESSEL_DELAY: Objective.VESSEL_DELAY,
}
_MAX_WARNINGS = 10


def decode_instance(message: pb.Instance, limits: Limits = Limits()) -> Instance:  # noqa: B008
    """Raises `LimitExceeded`, or `InvalidInput` with every fault. Valid is not yet feasible."""
    _enforce_counts(message, limits)
    faults = Faults("instance")
    faults.refuse_unknown_fields(message)
    yard = _empty_yard(faults, message)
    rate = _optional(faults, message, "reclaim_rate_tph", RATE)
    decoder = StockpileDecoder(faults, yard, rate, message.HasField("reclaim_speed"))
    stockpiles = decoder.decode(message.stockpiles)
    vessels = decode_vessels(faults, message.vessels, decoder.seen)
    instance = replace(yard, stockpiles=stockpiles, vessels=vessels)
    _check_plan_start(faults, message)
    if instance.preemptive:
        _check_preemptive(faults, instance)
    _check_horizon(faults, instance)
    faults.raise_any()
    if instance.position_step is not None and any(pile.start is None for pile in stockpiles):
        points = instance.pad_length / instance.position_step
        limits.enforce("grid_points", points, "instance.pad_length / instance.position_step")
    return instance


def instance_warnings(instance: Instance) -> list[str]:
    """What is valid but may surprise: a late downtime away from home sets the makespan."""
    if instance.open_end or not any(machine.downtimes for machine in instance.reclaimers):
        return []
    warnings, work_ends = [], _earliest_end_of_work(instance)
    for machine in instance.reclaimers:
        if away := [stop for stop in machine.downtimes if stop.position != machine.home]:
            back = away[-1].end_time + abs(away[-1].position - machine.home) / instance.travel_speed
            if back > work_ends:
                warnings.append(
                    f"Reclaimer {quoted(machine.id)} has a downtime away from home until minute "
                    f"{figure(away[-1].end_time)}, so the makespan is at least {figure(back)} min "
                    "however early the work ends. Set open_end if the return should not count."
                )
    return warnings[:_MAX_WARNINGS]


def _earliest_end_of_work(instance: Instance) -> float:
    piles = instance.stockpiles
    shared_out = sum(pile.duration for pile in piles) / len(instance.reclaimers)
    return max([shared_out, *(pile.ready_time + pile.duration for pile in piles)])


def _enforce_counts(message: pb.Instance, limits: Limits) -> None:
    limits.enforce("stockpiles", len(message.stockpiles), "instance.stockpiles")
    limits.enforce("rails", len(message.rails), "instance.rails")
    machines = (machine for rail in message.rails for machine in rail.reclaimers[:2])
    limits.enforce("downtimes", sum(len(each.downtimes) for each in machines), "instance.rails")
    # Each vessel needs a stockpile of its own.
    limits.enforce("stockpiles", len(message.vessels), "instance.vessels")


def _empty_yard(faults: Faults, message: pb.Instance) -> Instance:
    pad_length = faults.number("pad_length", message.pad_length, LENGTH)
    gap = faults.number("safety_gap", message.safety_gap, DISTANCE)
    overrun = faults.number("rail_overrun", message.rail_overrun, DISTANCE)
    return Instance(
        pad_length=pad_length,
        travel_speed=faults.number("travel_speed", message.travel_speed, SPEED),
        reclaim_speed=_optional(faults, message, "reclaim_speed", SPEED) or 1.0,
        stockpiles=(),
        rails=RailDecoder(faults, pad_length, overrun, gap, message.open_end).decode(message.rails),
        fixed_order=message.fixed_order,
        preemptive=message.preemptive,
        position_step=_optional(faults, message, "position_step", STEP),
        safety_gap=gap,
        rail_overrun=overrun,
        berths=_berths(faults, message),
        open_end=message.open_end,
        objective=_objective(faults, message),
    )


def _optional(faults: Faults, message: pb.Instance, field: str, allowed: Range) -> float | None:
    if not message.HasField(field):  # type: ignore[arg-type]
        return None
    return faults.number(field, getattr(message, field), allowed)


def _berths(faults: Faults, message: pb.Instance) -> int | None:
    if not message.HasField("berths"):
        return None
    if message.berths < 1:
        faults.add("berths", f"berths must be at least 1 or left out, but is {message.berths}")
    return message.berths


def _objective(faults: Faults, message: pb.Instance) -> Objective:
    if message.objective not in _OBJECTIVES:
        faults.add("objective", f"unknown objective number {message.objective}")
    objective = _OBJECTIVES.get(message.objective, Objective.MAKESPAN)
    if objective is Objective.VESSEL_DELAY and not message.vessels:
        faults.add("objective", "the objective is vessel delay, but there are no vessels")
    return objective


def _check_plan_start(faults: Faults, message: pb.Instance) -> None:
    if message.HasField("plan_start"):
        try:
            message.plan_start.ToDatetime()
        except (ValueError, OverflowError):
            faults.add("plan_start", "plan_start must be a valid time in the years 1 to 9999")


def _check_preemptive(faults: Faults, instance: Instance) -> None:
    piles = instance.stockpiles
    clashes = [f"unplaced stockpile {quoted(each.id)}" for each in piles if each.start is None][:1]
    clashes += [f"the pin of stockpile {quoted(each.id)}" for each in piles if each.reclaimer][:1]
    if instance.fixed_order:
        clashes.append("fixed_order")
    if not faults.found:  # a refused figure would pass for a terminal rule
        rules = {str(rule) for rule in features_of(instance) & TERMINAL_RULES}
        clashes += sorted(rules | ({"berths"} if instance.berths else set()))
    if clashes:
        faults.add("preemptive", f"preemptive cannot be combined with {', '.join(clashes)}")


def _check_horizon(faults: Faults, instance: Instance) -> None:
    """Figures that are each in range can still add up to times too large to check."""
    crossing = (instance.pad_length + 2 * instance.rail_overrun) / instance.travel_speed
    travel = (len(instance.stockpiles) + 1) * crossing
    work = sum(pile.duration for pile in instance.stockpiles)
    if travel + work > LONGEST_PLAN:
        faults.add(
            "travel_speed" if travel > work else "stockpiles",
            f"the plan could last {travel + work:.3g} min, and times past {LONGEST_PLAN:g} min "
            "cannot be checked; are the units metres, minutes and tonnes?",
        )
