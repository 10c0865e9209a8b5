"""The ticks of the time axis: round minutes, or with a plan_start round clock times."""

import math

from matplotlib.ticker import MaxNLocator

from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.timetable import moment

_DAY = 1440
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, _DAY, 2 * _DAY, 7 * _DAY)
_MOST_TICKS = 9


def time_axis(scene: Scene) -> tuple[str, dict[float, str]]:
    """The title of the axis, and the label of each tick by its minute."""
    first, last = scene.times
    start = moment(scene.instance, 0)
    if not (start and moment(scene.instance, first) and moment(scene.instance, last)):
        ticks = MaxNLocator(_MOST_TICKS, steps=[1, 2, 5, 10]).tick_values(first, last)
        return "Time (min)", {tick: f"{tick:z,.10g}" for tick in ticks if first <= tick <= last}
    least = (last - first) / _MOST_TICKS
    step = next((step for step in _CLOCK_STEPS if step >= least), math.ceil(least / _DAY) * _DAY)
    past_midnight = start.hour * 60 + start.minute + start.second / 60
    labels: dict[float, str] = {}
    day = None
    minute = math.ceil((first + past_midnight) / step) * step - past_midnight
    while minute <= last and (when := moment(scene.instance, minute)):
        lines = [f"{when:%H:%M}"] * (step < _DAY) + [f"{when:%a %d %b}"] * (when.date() != day)
        labels[minute] = "\n".join(lines)
        minute, day = minute + step, when.date()
    return "Time (UTC)", labels
