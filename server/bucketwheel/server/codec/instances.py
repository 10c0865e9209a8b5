"""Decodes an instance: the only way from a message to the model, so every instance is valid."""

import math
from functools import cache
from zoneinfo import available_timezones

from bucketwheel.core.features import CYCLE_RULES, PORT_RULES, TERMINAL_RULES, features_of
from bucketwheel.core.model import Instance, Objective
from bucketwheel.core.tolerance import is_home
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.facts import check_facts
from bucketwheel.server.codec.faults import (
    DISTANCE,
    DURATION,
    LENGTH,
    LONGEST_PLAN,
    MOMENT,
    RATE,
    SPEED,
    STEP,
    TIME,
    Faults,
)
from bucketwheel.server.codec.loads import LoadDecoder
from bucketwheel.server.codec.pads import decode_closures, decode_streams
from bucketwheel.server.codec.quay import with_quay
from bucketwheel.server.codec.rails import RailDecoder
from bucketwheel.server.codec.shifts import with_wall_clock
from bucketwheel.server.codec.stockpiles import Detailed, StockpileDecoder, with_details
from bucketwheel.server.codec.vessels import decode_vessels
from bucketwheel.server.limits import Limits
from bucketwheel.v1 import instance_pb2 as pb

_OBJECTIVES = {
    pb.OBJECTIVE_UNSPECIFIED: Objective.MAKESPAN,
    pb.OBJECTIVE_MAKESPAN: Objective.MAKESPAN,
    pb.OBJECTIVE_VESSEL_DELAY: Objective.VESSEL_DELAY,
}
_MAX_WARNINGS = 10
_NOT_PREEMPTIVE = (
    "berths",
    "stack_step",
    "inbound_rate_tph",
    "stacker_streams",
    "stockpile_spacing",
    "berth_turnaround",
    "berths_free_at",
    "quay",
    "shiploaders",
    "tides",
    "sailing_gap",
    "other_sailings",
)
"""Rules that are refused with `preemptive` even where they bind nothing."""


def decode_instance(message: pb.Instance, limits: Limits = Limits()) -> Instance:  # noqa: B008
    """Raises `LimitExceeded`, or `InvalidInput` with every fault. Valid is not yet feasible."""
    limits.enforce("stockpiles", len(message.stockpiles), "instance.stockpiles")
    piles = message.stockpiles[:]  # each walk through the field would wrap them all anew
    detailed = with_details(piles)
    _enforce_counts(message, detailed, limits)
    faults = Faults("instance")
    faults.refuse_unknown_fields(message)
    yard, rate = _empty_yard(faults, message)
    loads = LoadDecoder(faults, yard, rate)
    stockpiles = StockpileDecoder(loads, message.HasField("reclaim_speed")).decode(piles, detailed)
    loads.know(stockpiles if message.vessels else ())
    vessels = decode_vessels(faults, message.vessels, loads)
    instance = with_quay(faults, message, yard, stockpiles, vessels)
    if instance.fixed_order:
        _check_fixed_order(faults, instance)
    check_facts(faults, message, detailed, instance)
    _check_plan_start(faults, message)
    _check_time_zone(faults, message.time_zone)
    if instance.preemptive:
        _check_preemptive(faults, instance, message)
    _check_horizon(faults, instance)
    faults.raise_any()
    if message.stack_by_clock:
        instance = with_wall_clock(faults, message, instance)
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
        # One that is under way, such as a breakdown, surprises nobody.
        later = (stop for stop in machine.downtimes if stop.start_time > 0)
        if away := [stop for stop in later if not is_home(stop.position, machine.home)]:
            way = 0.0 if instance.ignore_travel else abs(away[-1].position - machine.home)
            back = away[-1].end_time + way / instance.travel_speed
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


def _enforce_counts(message: pb.Instance, detailed: Detailed, limits: Limits) -> None:
    limits.enforce("rails", len(message.rails), "instance.rails")
    machines = (machine for rail in message.rails for machine in rail.reclaimers[:2])
    limits.enforce("downtimes", sum(len(each.downtimes) for each in machines), "instance.rails")
    limits.enforce("streams", len(message.stacker_streams), "instance.stacker_streams")
    limits.enforce("closures", len(message.closures), "instance.closures")
    limits.enforce("stockpiles", len(message.vessels), "instance.vessels")
    limits.enforce("stockpiles", len(message.berths_free_at), "instance.berths_free_at")
    limits.enforce("berths", len(message.quay), "instance.quay")
    fits = parcels = 0
    for vessel in message.vessels:
        fits, parcels = max(fits, len(vessel.fits_berths)), parcels + len(vessel.parcels)
    limits.enforce("berths", fits, "instance.vessels.fits_berths")
    limits.enforce("tides", len(message.tides), "instance.tides")
    windows = sum(len(tide.windows) for tide in message.tides)
    limits.enforce("windows", windows, "instance.tides")
    windows += sum(len(berth.outages) for berth in message.quay)
    limits.enforce("windows", windows, "instance.quay.outages, with the tides' windows")
    limits.enforce("windows", len(message.other_sailings), "instance.other_sailings")
    deliveries = sum(len(pile.deliveries) for pile in detailed.values())
    limits.enforce("deliveries", deliveries, "instance.stockpiles.deliveries")
    limits.enforce("parcels", parcels, "instance.vessels.parcels")


def _empty_yard(faults: Faults, message: pb.Instance) -> tuple[Instance, float | None]:
    """All but the stockpiles and vessels, and the tonnes an hour of the fastest machine."""
    pad_length = faults.number("pad_length", message.pad_length, LENGTH)
    gap = faults.number("safety_gap", message.safety_gap, DISTANCE)
    overrun = faults.number("rail_overrun", message.rail_overrun, DISTANCE)
    rails, rate = RailDecoder(faults, pad_length, overrun, gap, message.open_end).decode(
        message.rails, faults.optional(message, "reclaim_rate_tph", RATE)
    )
    pads = {pad for rail in rails for pad in rail.pads}
    yard = Instance(
        pad_length=pad_length,
        travel_speed=faults.number("travel_speed", message.travel_speed, SPEED),
        reclaim_speed=faults.optional(message, "reclaim_speed", SPEED) or 1.0,
        stockpiles=(),
        rails=rails,
        fixed_order=message.fixed_order,
        preemptive=message.preemptive,
        position_step=faults.optional(message, "position_step", STEP),
        safety_gap=gap,
        rail_overrun=overrun,
        open_end=message.open_end,
        objective=_objective(faults, message),
        stack_step=faults.optional(message, "stack_step", DURATION),
        stack_origin=faults.number("stack_origin", message.stack_origin, MOMENT),
        inbound_rate_tph=faults.optional(message, "inbound_rate_tph", RATE),
        stacker_streams=decode_streams(faults, message.stacker_streams, pads),
        stockpile_spacing=faults.number("stockpile_spacing", message.stockpile_spacing, DISTANCE),
        closures=decode_closures(faults, message.closures, pads, pad_length),
        berth_turnaround=faults.number("berth_turnaround", message.berth_turnaround, TIME),
        ignore_travel=message.ignore_travel,
    )
    return yard, rate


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


def _check_time_zone(faults: Faults, name: str) -> None:
    if name and name not in _time_zones():
        faults.add(
            "time_zone",
            f"unknown time zone {quoted(name)}: give an IANA name such as 'Australia/Sydney'",
        )


@cache
def _time_zones() -> set[str]:
    """Looking a name up here, unlike loading its zone, never takes a caller's text for a path."""
    return available_timezones() - {"localtime"}


def _check_fixed_order(faults: Faults, instance: Instance) -> None:
    """An order of stockpiles says nothing of passes that share one."""
    if any(pile.deliveries for pile in instance.stockpiles):
        faults.add("fixed_order", "fixed_order cannot be combined with deliveries")
    elif any(vessel.parcels for vessel in instance.vessels):
        faults.add("fixed_order", "fixed_order cannot be combined with parcels")


def _check_preemptive(faults: Faults, instance: Instance, message: pb.Instance) -> None:
    piles = instance.stockpiles
    clashes = [f"unplaced stockpile {quoted(each.id)}" for each in piles if each.start is None][:1]
    clashes += [f"the pin of stockpile {quoted(each.id)}" for each in piles if each.reclaimer][:1]
    if instance.fixed_order:
        clashes.append("fixed_order")
    if not faults.found:  # a refused figure would pass for a terminal rule
        rules = {
            str(rule)
            for rule in features_of(instance) & (TERMINAL_RULES | CYCLE_RULES | PORT_RULES)
        }
        rules.update(field for field in _NOT_PREEMPTIVE if getattr(instance, field))
        if any(each.reclaim_rate_tph for rail in message.rails for each in rail.reclaimers):
            rules.add("reclaimer_rates")
        if any(machine.stack_rate_tph for machine in instance.reclaimers):
            rules.add("stack_rate_tph")
        clashes += sorted(rules)
    if clashes:
        faults.add("preemptive", f"preemptive cannot be combined with {', '.join(clashes)}")


def _check_horizon(faults: Faults, instance: Instance) -> None:
    """Figures that are each in range can still add up to times too large to check."""
    crossing = (instance.pad_length + 2 * instance.rail_overrun) / instance.travel_speed
    travel = (instance.pass_count + 1) * crossing
    slowest = max(instance.reclaimers, key=lambda machine: machine.pace)
    work = len(instance.vessels) * (instance.berth_turnaround + instance.sailing_gap)
    work += slowest.pace * sum(each.duration for v in instance.vessels for each in v.parcels)
    stack_rate = min(machine.stack_rate_tph or math.inf for machine in instance.reclaimers)
    for pile in instance.stockpiles:
        work += pile.duration_on(slowest)
        if pile.deliveries:
            work += 60 * sum(each.tonnes for each in pile.deliveries) / stack_rate
        if pile.stack_time is not None:
            work += pile.stack_time + (instance.stack_step or 0.0)
    if travel + work > LONGEST_PLAN:
        faults.add(
            "travel_speed" if travel > work else "stockpiles",
            f"the plan could last {travel + work:.3g} min, and times past {LONGEST_PLAN:g} min "
            "cannot be checked; are the units metres, minutes and tonnes?",
        )
