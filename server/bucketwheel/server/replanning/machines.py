"""Where each machine stands at minute 0, and what is left of its downtimes."""

import math
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.replanning.activities import Activities, Activity
from bucketwheel.server.replanning.clocks import SAME, refusal
from bucketwheel.server.replanning.memory import Reading
from bucketwheel.server.replanning.old_plan import PlannedPass, position_at
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1.instance_pb2 import Downtime, Rail, Reclaimer
from bucketwheel.v1.replanning_pb2 import Concession


class _Grounds(IntEnum):
    """For a position. Of two machines that cannot both be right, the weaker is moved."""

    PLAN = 0
    WORK = 1
    DOWNTIME = 2
    SIGHTING = 3


class _Stand(NamedTuple):
    position: float
    grounds: _Grounds


class Machines:
    def __init__(self, situation: Situation, activities: Activities) -> None:
        self._situation, self._model = situation, situation.model
        self._speed = math.inf if self._model.ignore_travel else self._model.travel_speed
        self._passes: dict[str, list[Activity]] = {name: [] for name in situation.machines}
        for each in (each for each in activities if each.machine):
            self._passes[each.machine].append(each)
        self.positions: dict[str, float] = {}
        self._down: dict[str, Downtime] = {}
        self.rails = [self._rail(n, rail) for n, rail in enumerate(situation.yard.rails)]

    def runs_on(self, each: Activity) -> bool:
        """Whether its machine is at work on it now."""
        is_there = abs(self.positions[each.machine] - each.machine_position) <= SAME
        return each.is_running and is_there and each.machine not in self._down

    def obstacle(self, planned: PlannedPass) -> str | None:
        """Why a pass certainly cannot run as it is, if a machine that is down is why."""
        move, gap = planned.move, self._model.safety_gap
        rail = next(r for r in self.rails if planned.reclaimer in (m.id for m in r.reclaimers))
        for side, machine in enumerate(rail.reclaimers):
            if (down := self._down.get(machine.id)) is None or move.start_time >= down.end_time:
                continue
            if machine.id == planned.reclaimer:
                return f"{quoted(machine.id)} is down"
            ends = move.start_position, position_at(move, down.end_time)
            intrusion = max(gap - (1 - 2 * side) * (end - down.position) for end in ends)
            if intrusion > 2 * TOLERANCE and not self._model.ignore_travel:
                return f"{quoted(machine.id)} is down in its way, at {figure(down.position)} m"
        return None

    def _rail(self, number: int, old: Rail) -> Rail:
        stands = [self._stand(machine) for machine in old.reclaimers]
        positions = self._apart(number, old, stands)
        rail = Rail(pads=old.pads, reclaimers=old.reclaimers)
        for machine, position, stand in zip(rail.reclaimers, positions, stands, strict=True):
            here = stand.position if self._model.ignore_travel else position
            self.positions[machine.id], machine.position = here, position
            machine.ClearField("seen")
            self._situation.concessions += self._carry_downtimes(machine, here)
        for side, machine in enumerate(rail.reclaimers if len(stands) == 2 else ()):
            if machine.id in self._down and not self._model.ignore_travel:
                neighbour, down = rail.reclaimers[1 - side], self._down[machine.id]
                self._situation.concessions += self._keep_clear(neighbour, down, 1 - 2 * side)
        return rail

    def _stand(self, machine: Reclaimer) -> _Stand:
        passes, plan_start = self._passes[machine.id], self._situation.clocks.plan_start
        worked = [each for each in passes if each.is_begun and each.last_worked > plan_start]
        worked += [each for each in passes if each.is_running]
        last = max(
            worked, key=lambda each: (each.last_worked, each.is_running, each.start), default=None
        )
        stops = [stop for stop in machine.downtimes if stop.start_time <= 0 < stop.end_time]
        seen = self._sighting(machine)
        if seen and seen.time >= (last.last_worked if last else plan_start) - SAME:
            return _Stand(seen.value, _Grounds.SIGHTING)
        if stated := [stop.position for stop in stops if stop.HasField("position")]:
            return _Stand(stated[0], _Grounds.DOWNTIME)
        grounds = _Grounds.DOWNTIME if stops else _Grounds.PLAN
        if last and not last.is_done and (last.is_running or stops):
            return _Stand(last.machine_position, max(grounds, _Grounds.WORK))
        since = max(plan_start, min((stop.start_time for stop in stops), default=0.0))
        if last and not self._is_on_plan(passes, last):
            return _Stand(last.machine_position, grounds)
        if not last and not self._is_on_plan(passes, None):
            since = plan_start
        planned = self._situation.plan.position(machine.id, since)
        return _Stand(self._at_outset(machine) if planned is None else planned, grounds)

    def _is_on_plan(self, passes: list[Activity], last: Activity | None) -> bool:
        """It has done what it was to by now, and no more."""
        if last and abs(last.end - last.planned_end) > SAME:
            return False
        return not any(each.planned_start < 0 and not each.is_done for each in passes)

    def _at_outset(self, machine: Reclaimer) -> float:
        rails = self._situation.earlier.rails
        earlier = (each for rail in rails for each in rail.reclaimers if each.id == machine.id)
        return next(earlier, self._model.reclaimer_by_id[machine.id]).position

    def _sighting(self, machine: Reclaimer) -> Reading | None:
        """The yard's own position counts if the yard starts no sooner than the old plan."""
        situation = self._situation
        if machine.HasField("seen"):
            as_of = machine.seen.as_of if machine.seen.HasField("as_of") else None
            seen = situation.memory.reading("position", machine.id, machine.seen.position, as_of)
            if seen and seen.is_new:
                return seen
        outset = situation.clocks.yard_start
        planned = situation.plan.position(machine.id, outset)
        is_edited = planned is None or abs(planned - machine.position) > SAME
        if machine.HasField("position") and is_edited and not self._model.ignore_travel:
            return Reading(machine.position, min(0.0, outset), is_new=True)
        return None

    def _apart(self, number: int, rail: Rail, stands: list[_Stand]) -> list[float]:
        model = self._model
        low, high, gap = (
            -model.rail_overrun,
            model.pad_length + model.rail_overrun,
            model.safety_gap,
        )
        positions = [max(low, min(stand.position, high)) for stand in stands]
        if len(positions) == 1 or positions[1] - positions[0] >= gap - 1e-10:
            return positions
        if model.ignore_travel:  # they may be anywhere, but an instance has them in order
            return [machine.position for machine in model.rails[number].reclaimers]
        if (
            min(stand.grounds for stand in stands) is _Grounds.SIGHTING
            and positions[0] > positions[1]
        ):
            left, right = (quoted(machine.id) for machine in rail.reclaimers)
            raise refusal(
                f"instance.rails[{number}].reclaimers[1].seen.position",
                f"{right} was seen at {figure(positions[1])} m and {left} at "
                f"{figure(positions[0])} m, but they cannot pass each other",
            )
        first = positions[0] if stands[0].grounds >= stands[1].grounds else positions[1] - gap
        first = max(low, min(first, high - gap))
        return [first, first + gap]

    def _carry_downtimes(self, machine: Reclaimer, here: float) -> Iterator[Concession]:
        """One that it cannot get to in time is spent where it stands."""
        stops = [Downtime(position=here)]
        for stop in sorted(machine.downtimes, key=lambda stop: stop.start_time):
            if stop.end_time <= TOLERANCE:
                continue
            last = stops[-1]
            if not stop.HasField("position"):
                stop.position = machine.home if stop.start_time > 0 else here
            journey = max(0.0, abs(stop.position - last.position) - 2 * TOLERANCE) / self._speed
            if stop.start_time <= 0:
                stop.start_time, stop.position = 0.0, here
            elif stop.start_time < last.end_time + journey - 2 * TOLERANCE:
                yield from self._move(machine, stop, last.position)
            if stop.start_time < last.end_time or stop.start_time == 0:
                last.end_time = max(last.end_time, stop.end_time)
            else:
                stops.append(stop)
        if stops[0].end_time:
            self._down[machine.id] = stops[0]
        del machine.downtimes[:]
        machine.downtimes.extend(stop for stop in stops if stop.end_time)

    def _keep_clear(self, neighbour: Reclaimer, down: Downtime, side: int) -> Iterator[Concession]:
        """A downtime beyond a machine that is down is spent as near as can be."""
        for stop in neighbour.downtimes:
            intrusion = self._model.safety_gap - side * (stop.position - down.position)
            clear_at = down.end_time + intrusion / self._speed
            if intrusion > 2 * TOLERANCE and stop.start_time < clear_at - 2 * TOLERANCE:
                yield from self._move(neighbour, stop, stop.position + side * intrusion)

    def _move(self, machine: Reclaimer, stop: Downtime, position: float) -> Iterator[Concession]:
        if abs(position - stop.position) > SAME:
            sentence = (
                f"Reclaimer {quoted(machine.id)} cannot get to {figure(stop.position)} m for its "
                f"downtime of minute {figure(stop.start_time)}, and spends it at "
                f"{figure(round(position, 2))} m."
            )
            yield Concession(kind="downtime", subject=machine.id, proven=True, sentence=sentence)
        stop.position = position


def read_sightings(situation: Situation, activities: Activities) -> None:
    """A machine that is seen on the pass that it is making shows how far that has come."""
    for each in (each for each in activities if each.machine and each.is_running):
        machine, (first, last) = situation.machines[each.machine], each.whole_stretch
        is_read = each.reading and each.reading.is_new
        if is_read or not machine.HasField("seen") or not first < machine.seen.position < last:
            continue
        as_of = machine.seen.as_of if machine.seen.HasField("as_of") else None
        seen = situation.memory.reading("position", machine.id, machine.seen.position, as_of)
        if seen and seen.is_new and seen.time == 0:
            ahead = seen.value - each.stretch[0] if each.leftward else each.stretch[1] - seen.value
            if ahead > SAME:
                each.left = ahead / (last - first)
                each.end = each.left * each.minutes * each.weight
