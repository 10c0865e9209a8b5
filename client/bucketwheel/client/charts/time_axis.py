"""The ticks of the time axis: round local times, or without a plan_start round days or minutes."""

import math

from matplotlib.ticker import MaxNLocator

from bucketwheel.client.charts.clocks import DAY, counts_days, is_dated, wall_clock, zone_spells
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.timetable import duration

_WEEK = 7 * DAY
_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DAY, 2 * DAY, 4 * DAY, _WEEK)
_MOST_TICKS = 11
_EPOCH_TO_MONDAY = 4 * DAY


def time_ticks(scene: Scene) -> dict[float, str]:
    """The label of each tick by its minute."""
    first, last = scene.times
    least = (last - first) / _MOST_TICKS
    step = next((step for step in _STEPS if step >= least), math.ceil(least / _WEEK) * _WEEK)
    if is_dated(scene):
        return _clock_ticks(scene, step)
    if counts_days(scene):
        return {tick: duration(tick) if tick else "0" for tick in _multiples(step, first, last, 0)}
    ticks = MaxNLocator(_MOST_TICKS, steps=[1, 2, 5, 10]).tick_values(first, last)
    return {tick: f"{tick:z,.10g}" for tick in ticks if first <= tick <= last}


def _clock_ticks(scene: Scene, step: int) -> dict[float, str]:
    """Each spell of the zone has its own ticks, so they are round on both sides of a change."""
    spells = zone_spells(scene)
    ends = [*(spell.start_time - 1e-3 for spell in spells[1:]), scene.times[1]]
    start = scene.instance.plan_start.ToSeconds() / 60 - _EPOCH_TO_MONDAY
    labels: dict[float, str] = {}
    day, zone = None, spells[0].name
    for spell, end in zip(spells, ends, strict=True):
        for minute in _multiples(step, spell.start_time, end, start + spell.offset):
            wall = wall_clock(scene.instance, minute, spell.offset)
            lines = [f"{wall:%H:%M}"] * (step < DAY) + [f"{wall:%a %d %b}"] * (wall.date() != day)
            lines += [spell.name] * (step < DAY and spell.name != zone)
            labels[minute] = "\n".join(lines[:2])
            day, zone = wall.date(), spell.name
    return labels


def _multiples(step: int, first: float, last: float, offset: float) -> list[float]:
    low, high = math.ceil((first + offset) / step - 1e-9), math.floor((last + offset) / step)
    return [count * step - offset for count in range(low, high + 1)]
