"""Takes the idle waits out of a solution's sailings, which CP-SAT would shed a tick at a time."""

import math

from bucketwheel.core import Instance, Pass, Sailing


def closed_up(instance: Instance, passes: list[Pass], sailings: list[Sailing]) -> list[Sailing]:
    """Each as early as its loading, its tide and their order allow, and never later than it was."""
    gap, leeway = instance.sailing_gap, instance.leeway
    if not gap:  # then timing needs no times to keep their order
        return sailings
    ends = {instance.operations.of(made): made.end_time for made in passes}
    vessels, times, clear = {vessel.id: vessel for vessel in instance.vessels}, {}, -math.inf
    for latest, name in sorted((time, name) for name, _, time in sailings if time is not None):
        tide = instance.tide_of(vessels[name])
        time = max(clear, ends[instance.operations.cargo(vessels[name])[-1]])
        for other in (*instance.other_sailings, math.inf):
            time = tide.first_sailing(time, leeway) if tide and time < math.inf else time
            if abs(time - other) < gap - leeway:
                time = other + gap
        times[name] = min(time, latest)
        clear = times[name] + gap
    return [each._replace(sail_time=times.get(each.vessel)) for each in sailings]
