"""Each vessel's stay, and what it waits for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from bucketwheel.client.cargo import PassKey, cargo_of, loading_times
from bucketwheel.client.levels import levels_of
from bucketwheel.client.quay import PortCall, Quay
from bucketwheel.client.spans import is_sane
from bucketwheel.client.timetable import Job, Sailing, sailings_of, work_list
from bucketwheel.v1.instance_pb2 import Instance, Vessel
from bucketwheel.v1.schedule_pb2 import Schedule

CAUSES = {
    "earlier": "before the plan",
    "coal": "for coal",
    "berth": "for a berth",
    "reclaimer": "for a reclaimer",
    "shiploader": "for a shiploader",
    "tide": "for the tide",
    "channel": "for the channel",
}
"""The fields of `Waits`, as they read after "waiting"."""


class Waits(NamedTuple):
    """Minutes that add up to a vessel's delay. Each counts under one cause."""

    earlier: float
    """Before minute 0, where the plan cannot tell the cause."""
    coal: float
    """A stockpile that it needs is not ready, or holds too little for its parcel."""
    berth: float
    """Every berth that it fits is taken, or out of use before it could sail."""
    reclaimer: float
    """The rest: machines are busy, down, on their way, or slower than the fastest."""
    shiploader: float = 0.0
    """There is a berth, but every shiploader is at work."""
    tide: float = 0.0
    """It is loaded, and needs a tide. That includes its turn among those that sail on one."""
    channel: float = 0.0
    """It is loaded and needs no tide, but has not sailed: as a rule, for the sailing gap."""

    def rounded(self) -> "Waits":
        """As finely as `duration` words their sum, so that they still add up when read."""
        unit = 1.0 if sum(self) >= 60 else 1 / 60
        marks = [0, *(round(total / unit) for total in accumulate(self))]
        return Waits._make((end - start) * unit for start, end in pairwise(marks))


class Stay(NamedTuple):
    vessel: Vessel
    start_time: float
    """Of its first pass."""
    end_time: float
    delay: float
    waits: Waits

    @property
    def sail_time(self) -> float:
        return self.end_time + self.waits.tide + self.waits.channel


def weight_of(vessel: Vessel) -> float:
    return vessel.weight if vessel.HasField("weight") else 1.0


def stack_starts(instance: Instance, schedule: Schedule) -> dict[str, float]:
    """When stacking begins, for each stockpile that is built and whose start is known."""
    starts = {
        pile.id: pile.stack_start for pile in instance.stockpiles if pile.HasField("stack_start")
    }
    starts.update(
        (place.stockpile, place.stack_start)
        for place in schedule.placements
        if place.HasField("stack_start")
    )
    built = {pile.id for pile in instance.stockpiles if pile.HasField("stack_time")}
    return {pile: start for pile, start in starts.items() if pile in built and is_sane(start)}


def ready_times(instance: Instance, schedule: Schedule) -> dict[str, float]:
    """When each stockpile may be reclaimed. A dedicated one may still hold too little then."""
    starts = stack_starts(instance, schedule)
    ready = {
        pile.id: max(pile.ready_time, starts.get(pile.id, -math.inf) + pile.stack_time)
        for pile in instance.stockpiles
    }
    built = {pile.id for pile in instance.stockpiles if pile.deliveries and not pile.dedicated}
    for move in (move for route in schedule.routes for move in route.moves if built):
        if move.delivery and move.stockpile in built and is_sane(move.end_time):
            ready[move.stockpile] = max(ready[move.stockpile], move.end_time)
    return ready


def stays_of(instance: Instance, schedule: Schedule) -> list[Stay]:
    """The vessels whose cargo is all reclaimed, in the order in which they start loading."""
    jobs = [job for job in work_list(instance, schedule) if is_sane(job.start_time, job.end_time)]
    loaded = list(_calls(instance, {job.key: job for job in jobs}, sailings_of(schedule)))
    quay = Quay(instance, [call for call, _ in loaded])
    ready, fastest = ready_times(instance, schedule), loading_times(instance)
    stocked = {
        key: at for each in levels_of(instance, jobs) for key, at in each.supplied_at().items()
    }
    stays = []
    for call, own in loaded:
        vessel, start, end, sails, _ = call
        arrived = vessel.eta + vessel.loaded_time
        delay = sails - arrived - sum(fastest.get(job.key, 0.0) for job in own)
        earlier = max(0.0, -arrived)
        present = arrived + earlier
        piles_ready = [ready.get(job.stockpile, 0.0) for job in own]
        coal_ready = [
            max(at, stocked.get(j.key, at)) for j, at in zip(own, piles_ready, strict=True)
        ]
        allowed = max(
            _start_for_pauses(vessel, own, coal_ready),
            *piles_ready[: 1 if vessel.load_as_ready else None],
        )
        supplied = max(present, min(start, allowed))
        coal = supplied - present + _pauses_for_coal(own, coal_ready)
        berth, shiploader = quay.waits(call, supplied)
        tide, channel = (sails - end, 0.0) if vessel.tide else (0.0, sails - end)
        rest = delay - earlier - coal - berth - shiploader - tide - channel
        waits = Waits(earlier, coal, berth, rest, shiploader, tide, channel)
        stays.append(Stay(vessel, start, end, delay, waits))
    return sorted(stays, key=lambda stay: stay.start_time)


def causes_in(instance: Instance, stays: Sequence[Stay]) -> list[str]:
    """The fields of `Waits` that are worth showing: those that the yard has, and any that count."""
    has = {
        "earlier": False,
        "shiploader": bool(instance.shiploaders),
        "tide": any(vessel.tide for vessel in instance.vessels),
        "channel": False,
    }
    return [
        cause
        for cause in CAUSES
        if has.get(cause, True) or any(getattr(stay.waits, cause) > 1e-6 for stay in stays)
    ]


def mean_waits(stays: Sequence[Stay]) -> Waits:
    """By the vessels' weights, so that they add up to the objective."""
    weights = [weight_of(stay.vessel) for stay in stays]
    whole = sum(weights) or 1.0
    return Waits._make(
        sum(weight * stay.waits[cause] for weight, stay in zip(weights, stays, strict=True)) / whole
        for cause in range(len(Waits._fields))
    )


def mean_delay_name(instance: Instance) -> str:
    is_weighted = len({weight_of(vessel) for vessel in instance.vessels}) > 1
    return "Weighted mean delay" if is_weighted else "Mean vessel delay"


def _calls(
    instance: Instance, passes: Mapping[PassKey, Job], sailings: Mapping[str, Sailing]
) -> Iterator[tuple[PortCall, list[Job]]]:
    for vessel in instance.vessels:
        if (cargo := cargo_of(vessel)) and all(key in passes for key in cargo):
            own = [passes[key] for key in cargo]
            start, end = min(job.start_time for job in own), max(job.end_time for job in own)
            berth, stated = sailings.get(vessel.id, ("", None))
            sails = max(end, stated) if stated is not None and is_sane(stated) else end
            yield PortCall(vessel, start, end, sails, berth), own


def _start_for_pauses(vessel: Vessel, passes: list[Job], ready: list[float]) -> float:
    """It may not start so early that it would pause too long for later coal."""
    pause = vessel.max_pause if vessel.HasField("max_pause") else math.inf
    earliest, lead = -math.inf, 0.0
    for job, minute in zip(passes, ready, strict=True):
        earliest = max(earliest, minute - lead)
        lead += job.end_time - job.start_time + pause
    return earliest


def _pauses_for_coal(passes: list[Job], ready: list[float]) -> float:
    return sum(
        max(0.0, min(minute, following.start_time) - job.end_time)
        for (job, following), minute in zip(pairwise(passes), ready[1:], strict=True)
    )
