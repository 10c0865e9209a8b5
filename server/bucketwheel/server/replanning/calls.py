"""Each vessel's call up to minute 0: her berth, her loading and her sailing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from bucketwheel.core.wording import quoted
from bucketwheel.server.replanning.activities import Activities, Activity
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Vessel
from bucketwheel.v1.schedule_pb2 import Loading


@dataclass(eq=False)
class Call:
    vessel: Vessel
    cargo: list[Activity]
    planned: Loading | None
    berth: str
    """Empty without a quay."""
    sail_time: float = math.inf
    """Known once the end of her loading is, and that is past."""
    lies_idle: bool = False
    """She is at her berth by the facts, with nothing loaded yet."""

    @property
    def is_begun(self) -> bool:
        return any(each.is_begun for each in self.cargo)

    @property
    def is_loaded(self) -> bool:
        return all(each.is_done for each in self.cargo)

    @property
    def has_come(self) -> bool:
        is_berthed = self.vessel.berthed and self.vessel.eta <= 0
        return self.is_begun or is_berthed or self.lies_idle

    @property
    def start(self) -> float:
        return min(each.start for each in self.cargo)

    @property
    def end(self) -> float:
        return max(each.end for each in self.cargo)


class Calls:
    def __init__(self, situation: Situation, activities: Activities) -> None:
        self._situation, self._model = situation, situation.model
        self._tides = {tide.id: tide for tide in self._model.tides}
        loadings = {each.vessel: each for each in situation.history.departures}
        timed = loadings.keys() | situation.plan.timed
        loadings |= situation.plan.loadings
        self._calls = {
            vessel.id: Call(
                vessel,
                activities.cargoes[vessel.id],
                loadings.get(vessel.id),
                self._berth(vessel, loadings.get(vessel.id)),
            )
            for vessel in situation.yard.vessels
        }
        self.unlisted = [
            each
            for name, each in loadings.items()
            if name not in self._calls and name in timed and each.end_time <= 0
        ]
        """Vessels that were loaded, and have since been taken out of the yard's list."""
        self._in_port = list(self._calls.values())

    def __getitem__(self, vessel: str) -> Call:
        return self._calls[vessel]

    def __iter__(self) -> Iterator[Call]:
        return iter(self._calls.values())

    def hold_ups(self, call: Call, time: float) -> Iterator[float | Activity]:
        """For a berth and a shiploader."""
        model = self._model
        if model.berths is None and model.shiploaders is None:
            return
        turnaround = model.berth_turnaround
        self._in_port = [each for each in self._in_port if self.sailing(each) + turnaround > time]
        others = [each for each in self._in_port if each is not call]
        lying = [each for each in others if each.start <= time or each.vessel.berthed]
        lying = [each for each in lying if each.berth == call.berth]
        if model.berths is not None and not call.vessel.berthed:
            frees = [(self.sailing(each) + turnaround, each) for each in lying]
            yield from _wait_for_one(frees, 1 if model.quay else model.berths, time)
        if model.shiploaders is not None:
            ends = [(each.end, each) for each in others if each.start <= time]
            yield from _wait_for_one(ends, model.shiploaders, time)

    def sailing(self, call: Call) -> float:
        """As stated; else as planned, if her loading was; else as soon as she may."""
        if call.sail_time == math.inf and call.is_loaded:
            call.sail_time = self._sailing(call)
        return call.sail_time

    def _sailing(self, call: Call) -> float:
        end, planned, gap = call.end, call.planned, self._model.sailing_gap
        if call.vessel.actual.HasField("sail_time"):
            return max(end, call.vessel.actual.sail_time)
        if planned and planned.HasField("sail_time") and planned.sail_time >= end - SAME:
            is_as_planned = abs(planned.end_time - end) <= SAME
            is_bare = planned.end_time == self._situation.clocks.plan_start
            may_sail = self._on_tide(call, planned.sail_time) <= planned.sail_time + SAME
            if (is_as_planned or is_bare) and may_sail:
                return planned.sail_time
        others = [each.sail_time for each in self] + list(self._situation.yard.other_sailings)
        time = self._on_tide(call, end)
        for other in sorted(others) if gap else ():
            if abs(time - other) < gap - SAME:
                time = self._on_tide(call, other + gap)
        return time

    def _on_tide(self, call: Call, time: float) -> float:
        if (tide := self._tides.get(call.vessel.tide)) is None:
            return time
        outset = self._situation.clocks.yard_start
        if (first := tide.first_sailing(time - outset, SAME) + outset) < math.inf:
            return max(time, first)
        warning = (
            f"The table of tide {quoted(tide.id)} ends before vessel {quoted(call.vessel.id)} is "
            "loaded, so she was taken to sail at once."
        )
        self._situation.warnings += [warning] * (warning not in self._situation.warnings)
        return time

    def _berth(self, vessel: Vessel, planned: Loading | None) -> str:
        berths = [berth.id for berth in self._model.quay]
        wanted = [vessel.actual.berth, *vessel.fits_berths[: len(vessel.fits_berths) == 1]]
        wanted += [planned.berth if planned else "", *vessel.fits_berths, *berths]
        return next((name for name in wanted if name in berths), "")


def _wait_for_one(
    frees: list[tuple[float, Call]], capacity: int, time: float
) -> Iterator[float | Activity]:
    taken = sorted((each for each in frees if each[0] > time + SAME), key=lambda each: each[0])
    if len(taken) < capacity:
        return
    free, _ = taken[len(taken) - capacity]
    if free < math.inf:
        yield free
        return
    # Whichever of them moves on first, it is then looked at again.
    unknown = [each for _, call in taken for each in call.cargo if each.end == math.inf]
    yield from unknown
    if not unknown:
        yield free
