"""A sample as an instance file, so that a plugin's author can run it again."""

import json
import math
from dataclasses import asdict
from typing import Any

from bucketwheel.core import Instance


def instance_file(instance: Instance) -> str:
    """One line of JSON. The model's field names are the contract's, but for two."""
    fields = asdict(instance) | {"objective": f"OBJECTIVE_{instance.objective.name}"}
    for pile in fields["stockpiles"]:
        duration = pile.pop("duration")
        if not math.isclose(duration, pile["length"] / instance.reclaim_speed, rel_tol=1e-14):
            pile["reclaim_time"] = duration
    return json.dumps(_without_defaults(fields), separators=(",", ":"))


def _without_defaults(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_without_defaults(item) for item in value]
    if not isinstance(value, dict):
        return value
    zero_differs_from_absent = ("start", "home", "position", "max_pause")
    return {
        key: _without_defaults(item)
        for key, item in value.items()
        if item or (item is not None and key in zero_differs_from_absent)
    }
