"""How the pictures word a plan's minutes: as local time if it has a start, else as time gone by."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.wording import shortened
from bucketwheel.client.spans import is_sane
from bucketwheel.client.timetable import clock, duration, figure, local_moment, zone_label
from bucketwheel.v1.instance_pb2 import Instance

DAY = 1440
_MOST_SAMPLES = 4000


class ZoneSpell(NamedTuple):
    """A time in which the zone's clocks are not reset."""

    start_time: float
    offset: float
    """Minutes ahead of UTC."""
    name: str
    """Such as "AEDT"."""


def is_dated(scene: Scene) -> bool:
    return all(local_moment(scene.instance, minute) for minute in scene.times)


def counts_days(scene: Scene) -> bool:
    """Whether an undated plan is too long to be read in minutes."""
    return not is_dated(scene) and scene.finish > 2 * DAY


def axis_title(scene: Scene) -> str:
    if is_dated(scene):
        return f"Time ({shortened(zone_label(scene.instance), 60)})"
    return "Time from the start" if counts_days(scene) else "Time (min)"


def when(scene: Scene, minute: float) -> str:
    """Such as "Mon 04 Jan 06:30", with the zone if the clocks show that time twice."""
    if local := local_moment(scene.instance, minute + 0.5):
        is_repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        return clock(scene.instance, minute) + (f" {local:%Z}" if is_repeated else "")
    return duration(minute) if scene.finish > 2 * DAY else f"{figure(minute)} min"


def on_or_after(scene: Scene, minute: float) -> str:
    """For a sentence: "on Mon 04 Jan 06:30", or "after 3 h 40 min"."""
    is_clock_time = local_moment(scene.instance, minute + 0.5)
    return f"on {when(scene, minute)}" if is_clock_time else f"after {duration(minute)}"


def zone_spells(scene: Scene, also: Iterable[float] = ()) -> list[ZoneSpell]:
    """The zone's offsets throughout the scene, and at the further minutes given."""
    first, last = scene.times
    count = min(int((last - first) / DAY) + 1, _MOST_SAMPLES)
    minutes = {first + (last - first) * index / count for index in range(count + 1)}
    minutes.update(minute for minute in also if is_sane(minute) and not first < minute < last)
    samples = [spell for minute in sorted(minutes) if (spell := _spell_at(scene.instance, minute))]
    return samples[:1] + [
        _start_of(scene.instance, after, before)
        for before, after in pairwise(samples)
        if before[1:] != after[1:]
    ]


def clock_changes(scene: Scene) -> list[str]:
    """A sentence for each time that the clocks are reset within the plan."""
    sentences = []
    for before, after in pairwise(zone_spells(scene)):
        shift = after.offset - before.offset
        wall = wall_clock(scene.instance, after.start_time, before.offset)
        sentences += [
            f"The clocks go {'forward' if shift > 0 else 'back'} {duration(abs(shift))} on "
            f"{wall:%a %d %b} at {wall:%H:%M}, from {before.name} to {after.name}."
        ] * bool(shift)
    return sentences


def wall_clock(instance: Instance, minute: float, offset: float) -> datetime:
    """What a clock that is `offset` minutes ahead of UTC shows, to the second."""
    return instance.plan_start.ToDatetime() + timedelta(seconds=round((minute + offset) * 60))


def _spell_at(instance: Instance, minute: float) -> ZoneSpell | None:
    local = local_moment(instance, minute)
    if local is None:
        return None
    offset = (local.utcoffset() or timedelta()) / timedelta(minutes=1)
    return ZoneSpell(minute, offset, f"{local:%Z}")


def _start_of(instance: Instance, spell: ZoneSpell, before: ZoneSpell) -> ZoneSpell:
    """By bisection over whole seconds: zoneinfo does not list a zone's changes."""
    early, late = round(before.start_time * 60), round(spell.start_time * 60)
    while late - early > 1:
        middle = (early + late) // 2
        found = _spell_at(instance, middle / 60)
        early, late = (early, middle) if found and found[1:] == spell[1:] else (middle, late)
    return spell._replace(start_time=late / 60)
