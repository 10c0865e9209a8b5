"""A sample as an instance file, so that a plugin's author can run it again."""

import json
import math
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from typing import Any

from bucketwheel.core import FixedPass, Instance, Stockpile, Vessel, Window

_CLOCKS_GO_BACK = datetime(2024, 4, 6, 16, tzinfo=UTC)
_ZERO_DIFFERS_FROM_ABSENT = (
    *("start", "home", "position", "stack_start", "fixed_pass"),
    *("max_pause", "weight", "deadline", "resume_by"),
    *("capacity", "start_position"),
)


def instance_file(instance: Instance) -> str:
    """One line of JSON. Most of the model's field names are the contract's."""
    fields = asdict(instance) | {"objective": f"OBJECTIVE_{instance.objective.name}"}
    rate = _fastest_rate(instance)
    fields["stockpiles"] = tuple(_stockpile(instance, pile, rate) for pile in instance.stockpiles)
    for rail in fields["rails"]:
        for machine in rail["reclaimers"]:
            pace = machine.pop("pace")
            machine["reclaim_rate_tph"] = (
                rate / pace if rate and not machine["stacks_only"] else None
            )
    fields["vessels"] = tuple(map(_vessel, instance.vessels))
    del fields["shifts"]
    if shifts := instance.shifts:
        start = _CLOCKS_GO_BACK - timedelta(minutes=shifts.since)
        fields |= {"stack_step": shifts.step, "stack_by_clock": True}
        fields |= {"time_zone": "Australia/Sydney", "plan_start": f"{start:%Y-%m-%dT%H:%M:%SZ}"}
    if instance.quay:
        del fields["berths_free_at"]
    for closure in fields["closures"]:
        if closure["end_time"] == math.inf:
            del closure["end_time"]
    return json.dumps(_without_defaults(fields), separators=(",", ":"))


def _fastest_rate(instance: Instance) -> float | None:
    """The model keeps no tonnes: any rate will do, unless a parcel or some stacking tells it."""
    for parcel in (parcel for vessel in instance.vessels for parcel in vessel.parcels):
        if parcel.tonnes:
            return 60 * parcel.tonnes / parcel.duration
    for pile in instance.stockpiles:
        if pile.by_rate and pile.stack_time:
            return pile.stack_rate * pile.stack_time / pile.duration
    paced = any(machine.pace != 1 for machine in instance.reclaimers)
    return 600.0 if paced or any(pile.by_rate for pile in instance.stockpiles) else None


def _stockpile(instance: Instance, pile: Stockpile, rate: float | None) -> dict[str, Any]:
    fields = asdict(pile)
    del fields["duration"], fields["stack_rate"], fields["by_rate"]
    plain = math.isclose(pile.duration, pile.length / instance.reclaim_speed, rel_tol=1e-14)
    if pile.by_rate and rate:
        fields["tonnes"] = pile.duration * rate / 60
    elif pile.stack_rate or not (plain or pile.dedicated):
        fields["tonnes"] = pile.stack_rate * (pile.stack_time or 0.0) / 60
        fields["reclaim_time"] = pile.duration
    fields["fixed_pass"] = _fixed_pass(pile.fixed_pass)
    for row, delivery in zip(fields["deliveries"], pile.deliveries, strict=True):
        row["fixed_pass"] = _fixed_pass(delivery.fixed_pass)
    if pile.capacity == math.inf:
        del fields["capacity"]
    if pile.footprint:
        left, right = pile.footprint
        fields["footprint"] = {"start": left, "length": right - left}
    return fields


def _vessel(vessel: Vessel) -> dict[str, Any]:
    fields = asdict(vessel)
    if vessel.weight == 1:
        del fields["weight"]
    if vessel.parcels:
        del fields["stockpiles"]
    for row, parcel in zip(fields["parcels"], vessel.parcels, strict=True):
        row.update(duration=None, fixed_pass=_fixed_pass(parcel.fixed_pass))
    return fields


def _fixed_pass(fixed: FixedPass | None) -> dict[str, Any] | None:
    if fixed is None:
        return None
    return asdict(fixed) | {"rightward": None, "leftward": not fixed.rightward}


def _without_defaults(value: Any) -> Any:
    if isinstance(value, Window):
        value = value._asdict()
    if isinstance(value, tuple):
        return [_without_defaults(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: _without_defaults(item)
        for key, item in value.items()
        if item or (item is not None and key in _ZERO_DIFFERS_FROM_ABSENT)
    }
