"""A sample as an instance file, so that a plugin's author can run it again."""

import json
import math
from dataclasses import asdict
from typing import Any

from bucketwheel.core import Instance, Stockpile

_ZERO_DIFFERS_FROM_ABSENT = (
    *("start", "home", "position", "stack_start", "fixed_pass"),
    *("max_pause", "weight", "deadline", "resume_by"),
)


def instance_file(instance: Instance) -> str:
    """One line of JSON. Most of the model's field names are the contract's."""
    fields = asdict(instance) | {"objective": f"OBJECTIVE_{instance.objective.name}"}
    rate = _fastest_rate(instance)
    fields["stockpiles"] = tuple(_stockpile(instance, pile, rate) for pile in instance.stockpiles)
    for rail in fields["rails"]:
        for machine in rail["reclaimers"]:
            pace = machine.pop("pace")
            machine["reclaim_rate_tph"] = rate and rate / pace
    for vessel in fields["vessels"]:
        if vessel["weight"] == 1:
            del vessel["weight"]
    for closure in fields["closures"]:
        if closure["end_time"] == math.inf:
            del closure["end_time"]
    return json.dumps(_without_defaults(fields), separators=(",", ":"))


def _fastest_rate(instance: Instance) -> float | None:
    """The model keeps no tonnes: any rate will do, unless a stockpile's stacking tells it."""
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
    elif pile.stack_rate or not plain:
        fields["tonnes"] = pile.stack_rate * (pile.stack_time or 0.0) / 60
        fields["reclaim_time"] = pile.duration
    if fixed := pile.fixed_pass:
        fields["fixed_pass"] = {"start_time": fixed.start_time, "leftward": not fixed.rightward}
    if pile.footprint:
        left, right = pile.footprint
        fields["footprint"] = {"start": left, "length": right - left}
    return fields


def _without_defaults(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_without_defaults(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: _without_defaults(item)
        for key, item in value.items()
        if item or (item is not None and key in _ZERO_DIFFERS_FROM_ABSENT)
    }
