"""Berths and sailings for passes whose times are settled, where a work list leaves them open.

A beam search goes through the sailings in order of time. Each takes a berth that was free for the
vessel's whole stay, and is as early as the tide and the sailing before it allow.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bucketwheel.core import Berth, Instance, Pass, Sailing, Task, Vessel

_WIDTH, _LOOKAHEAD = 24, 8
"""How many partial answers are kept, and among how many vessels each chooses the next to sail."""


class _Stay(NamedTuple):
    vessel: Vessel
    start: float
    loaded: float
    berths: list[int]
    sail_time: float | None
    """As stated."""


class _State(NamedTuple):
    broken: int
    cost: float
    coming: tuple[int, ...]
    """The next few stays that have not sailed."""
    free: tuple[float, ...]
    """When each berth is."""
    latest: float
    """The last sailing that was open."""
    sailing: Sailing | None = None
    before: "_State | None" = None


def stated_sailings(instance: Instance, tasks: Iterable[Task]) -> dict[str, Sailing]:
    operations, stated = instance.operations, dict[str, Sailing]()
    vessels = {one: vessel.id for vessel in instance.vessels for one in operations.cargo(vessel)}
    for task in tasks:
        name = vessels.get(operations.of(task))
        if name and (task.berth or task.sail_time is not None):
            _, berth, time = stated.get(name, Sailing(name))
            time = task.sail_time if time is None else time
            stated[name] = Sailing(name, berth or task.berth or "", time)
    return stated


def sailings_for(
    instance: Instance, passes: Iterable[Pass], stated: dict[str, Sailing], leeway: float
) -> list[Sailing]:
    """What is stated stands. The rest breaks the fewest rules, by more than the leeway."""
    if not instance.has_sailings:
        return list(stated.values())
    return _Search(instance, list(_stays(instance, passes, stated)), leeway).best()


def _stays(
    instance: Instance, passes: Iterable[Pass], stated: dict[str, Sailing]
) -> Iterator[_Stay]:
    made = {instance.operations.of(one): one for one in passes}
    numbers = {berth.id: number for number, berth in enumerate(instance.quay)}
    for vessel in instance.vessels:
        cargo = instance.operations.cargo(vessel)
        if all(one in made for one in cargo):
            _, berth, time = stated.get(vessel.id, Sailing(vessel.id))
            names = [berth] if berth else [each.id for each in instance.berths_for(vessel)]
            start = -math.inf if vessel.berthed else min(made[one].start_time for one in cargo)
            loaded = max(made[one].end_time for one in cargo)
            yield _Stay(vessel, start, loaded, [numbers[name] for name in names], time)


class _Search:
    def __init__(self, instance: Instance, stays: list[_Stay], leeway: float) -> None:
        self.instance, self.leeway = instance, leeway
        given = [stay.sail_time for stay in stays if stay.sail_time is not None]
        self.fixed = sorted([*instance.other_sailings, *given])
        self.stays = sorted(stays, key=lambda stay: self._sail_time(stay, -math.inf))
        self.starts = sorted(stay.start + leeway for stay in stays)

    def best(self) -> list[Sailing]:
        size = len(self.stays)
        beam = [_State(0, 0.0, tuple(range(min(size, _LOOKAHEAD))), self._free(), -math.inf)]
        for level in range(size):
            joining = (level + _LOOKAHEAD,) if level + _LOOKAHEAD < size else ()
            children = (child for state in beam for child in self._children(state, joining))
            unlike: dict[object, _State] = {}
            for child in sorted(children, key=self._merit):
                unlike.setdefault(self._outlook(child), child)
            beam = list(unlike.values())[:_WIDTH]
        sailings, state = [], beam[0]
        while state.sailing and state.before:
            sailings.append(state.sailing)
            state = state.before
        return sailings

    def _free(self) -> tuple[float, ...]:
        instance = self.instance
        if instance.quay:
            return tuple(berth.free_at or -math.inf for berth in instance.quay)
        spare = min((instance.berths or 0) - len(instance.berths_free_at), len(self.stays))
        return (*instance.berths_free_at, *[-math.inf] * spare)

    def _children(self, state: _State, joining: tuple[int, ...]) -> Iterator[_State]:
        instance = self.instance
        times = {
            number: self._sail_time(self.stays[number], state.latest) for number in state.coming
        }
        soonest = min(times.values())
        for number, time in times.items():
            stay, broken = self.stays[number], state.broken
            if time == soonest == math.inf:  # its tide's table has ended
                time, broken = stay.loaded, broken + 1
            elif time > soonest and time >= soonest + instance.sailing_gap:
                continue
            cost = state.cost + stay.vessel.weight * (time - stay.loaded)
            coming = (*(other for other in state.coming if other != number), *joining)
            latest = max(state.latest, time) if stay.sail_time is None else state.latest
            for berth, fits in self._berths(stay, time, state.free):
                left = max(time, stay.loaded) + instance.berth_turnaround
                free = tuple(max(at, left) if n == berth else at for n, at in enumerate(state.free))
                name = instance.quay[berth].id if instance.quay else ""
                sailing = Sailing(stay.vessel.id, name, time)
                yield _State(broken + (not fits), cost, coming, free, latest, sailing, state)
            if not instance.sailing_gap:
                return

    def _sail_time(self, stay: _Stay, latest: float) -> float:
        if stay.sail_time is not None:
            return stay.sail_time
        gap, tide = self.instance.sailing_gap, self.instance.tide_of(stay.vessel)
        time = max(stay.loaded, latest + gap) if gap else stay.loaded
        while time < math.inf:
            time = tide.first_sailing(time, self.leeway) if tide else time
            index = bisect_left(self.fixed, time - gap + self.leeway)
            if index == len(self.fixed) or time + gap - self.leeway <= self.fixed[index]:
                break
            time = self.fixed[index] + gap
        return time

    def _berths(self, stay: _Stay, time: float, free: Sequence[float]) -> list[tuple[int, bool]]:
        """Those worth trying, and whether each serves. Of berths with no names, that is one."""
        quay, options = self.instance.quay, stay.berths or range(len(free))
        able = [
            berth
            for berth in options
            if free[berth] <= stay.start + self.leeway
            and not (quay and self._meets_outage(quay[berth], stay, time))
        ]
        if not able:
            return [(min(options, key=free.__getitem__, default=-1), not free)]
        return [(berth, True) for berth in (able if quay else [max(able, key=free.__getitem__)])]

    def _meets_outage(self, berth: Berth, stay: _Stay, time: float) -> bool:
        start = max(0.0, stay.start)
        return berth.first_stay(start, time - start, self.leeway) > start + self.leeway

    def _merit(self, state: _State) -> tuple[int, float]:
        """With what the vessels that come next are already bound to break and to cost."""
        broken, cost = state.broken, state.cost
        for stay in (self.stays[number] for number in state.coming):
            time = self._sail_time(stay, state.latest)
            is_served = time < math.inf and self._berths(stay, time, state.free)[0][1]
            broken += not is_served
            cost += stay.vessel.weight * (time - stay.loaded) if time < math.inf else 0.0
        return broken, cost

    def _outlook(self, state: _State) -> object:
        """What the rest depends on. A berth's time counts only by whom it is too late for."""
        first = min((self.stays[number].start for number in state.coming), default=math.inf)
        return (
            state.coming,
            state.latest,
            *(bisect_left(self.starts, max(at, first)) for at in state.free),
        )
