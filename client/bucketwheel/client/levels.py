"""How many tonnes each dedicated stockpile holds through a plan."""

from collections.abc import Iterable
from typing import NamedTuple

from bucketwheel.client.cargo import PassKey, tonnages
from bucketwheel.client.spans import is_sane
from bucketwheel.client.timetable import Job
from bucketwheel.v1.instance_pb2 import Instance, Stockpile

_ROUNDING = 1e-3
"""Tonnes."""


class Level(NamedTuple):
    stockpile: Stockpile
    passes: list[tuple[Job, float]]
    """In order of time, each with the tonnes that it adds; a parcel's are negative."""

    @property
    def corners(self) -> list[tuple[float, float]]:
        """Minutes and tonnes, between which the level changes evenly."""
        corners = [(0.0, self.stockpile.stock)]
        for job, tonnes in self.passes:
            since, level = corners[-1]
            start = max(since, job.start_time)
            corners += [(start, level), (max(start, job.end_time), level + tonnes)]
        return corners

    def supplied_at(self) -> dict[PassKey, float]:
        """For each parcel, the minute from which its tonnes have lain there without a break."""
        history, supplied = [(0.0, self.stockpile.stock)], {}
        for job, tonnes in self.passes:
            if tonnes < 0:
                supplied[job.key] = job.start_time
                for since, level in reversed(history):
                    if level + tonnes < -_ROUNDING:
                        break
                    supplied[job.key] = since
            history.append((job.end_time, history[-1][1] + tonnes))
        return supplied


def levels_of(instance: Instance, jobs: Iterable[Job]) -> list[Level]:
    levels = {pile.id: Level(pile, []) for pile in instance.stockpiles if pile.dedicated}
    tonnes = tonnages(instance) if levels else {}
    own = (job for job in jobs if job.stockpile in levels and is_sane(job.start_time, job.end_time))
    for job in sorted(own, key=lambda job: job.start_time):
        sign = 1 if job.delivery else -1
        levels[job.stockpile].passes.append((job, sign * tonnes.get(job.key, 0.0)))
    return list(levels.values())
