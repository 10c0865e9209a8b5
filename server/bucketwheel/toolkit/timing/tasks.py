"""From schedules to lists of jobs, and back."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

from bucketwheel.core import (
    Instance,
    Pass,
    Sailing,
    Schedule,
    Stacking,
    Task,
    build_schedule,
    passes_of,
)
from bucketwheel.toolkit.timing.lanes import Lanes, lanes_of
from bucketwheel.toolkit.timing.pass_list import PassList
from bucketwheel.toolkit.timing.tables import NONE, SLACK, Table

_FIELDS = ["start", "end", "origin", "target", "machine", "pad", "stack_start"]


class _Decisions(NamedTuple):
    objective: float
    passes: list[Pass]
    stackings: list[Stacking]


class Draft(_Decisions):
    """What a solver has decided, without the moves that follow from it.

    Plugins unpack it into three, so `sailings` is only an attribute.
    """

    sailings: Sequence[Sailing] = ()

    def __new__(
        cls,
        objective: float,
        passes: list[Pass],
        stackings: list[Stacking],
        sailings: Sequence[Sailing] = (),
    ) -> Self:
        draft = super().__new__(cls, objective, passes, stackings)
        draft.sailings = sailings
        return draft

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**(self._asdict() | {"sailings": self.sailings} | changes))

    @classmethod
    def of(cls, schedule: Schedule, objective: float) -> "Draft":
        """For a checked schedule, such as `Run.best`."""
        return cls(objective, passes_of(schedule), list(schedule.stackings), schedule.sailings)

    def schedule(self, instance: Instance) -> Schedule:
        return build_schedule(instance, self.passes, self.stackings, self.sailings)


def draft_of(passes: PassList) -> Draft:
    sailings = passes.port.quay.sailings() if passes.port else ()
    return Draft(passes.objective(), *passes_in(passes.instance, passes.jobs), sailings)


def schedule_of(instance: Instance, jobs: Table) -> Schedule:
    """For jobs that are all timed."""
    return build_schedule(instance, *passes_in(instance, jobs))


def passes_in(instance: Instance, jobs: Table) -> tuple[list[Pass], list[Stacking]]:
    pads, machines = instance.pads, [machine.id for machine in instance.reclaimers]
    if isinstance(jobs, list):
        rows = [(j.start, j.end, j.origin, j.target, j.machine, j.pad, j.stack_start) for j in jobs]
    else:
        rows = jobs[_FIELDS].tolist()
    passes, stackings = [], []
    for one, row in zip(instance.operations, rows, strict=False):
        start, end, origin, target, machine, pad, stack_start = row
        label = one.label if one.delivery or one.parcel else one.pile.id
        passes.append(Pass(start, end, origin, target, label, machines[machine], pads[pad]))
        if one.pile.stack_time is not None and one.pile.stack_start is None:
            stackings.append(Stacking(one.pile.id, stack_start))
    return passes, stackings


def is_on_grid(instance: Instance, passes: Iterable[Pass]) -> bool:
    """Whether all decided places are on `Instance.grid_step`. Only then does a proof on it hold."""
    piles = instance.stockpile_by_id
    return all(
        abs(math.remainder(min(one.start_position, one.end_position), instance.grid_step)) <= SLACK
        for one in passes
        if piles[one.stockpile].start is None
    )


def tasks_of(
    instance: Instance,
    passes: Iterable[Pass],
    stackings: Iterable[Stacking] = (),
    sailings: Sequence[Sailing] = (),
) -> list[Task]:
    """Whole passes as a list in which each comes after those that it waits for, with no times.

    That is the order of their turning times: see `core.geometry`. The passes may overlap by the
    rounding of a model, as long as that is small beside their durations.
    """
    by_middle = sorted(passes, key=lambda one: one.start_time + one.end_time)
    lanes, stack_starts = lanes_of(instance, by_middle, sailings), dict(stackings)
    operations, vessels = instance.operations, instance.vessels
    carriers = {one: n for n, vessel in enumerate(vessels) for one in operations.cargo(vessel)}
    berths = {vessel: berth for vessel, berth, _ in sailings if berth}
    rights = {rail.reclaimers[1].id for rail in instance.rails if len(rail.reclaimers) == 2}
    latest: dict[object, float] = {}
    keyed = []
    for made in by_middle:
        start, end, origin, target, name, machine, pad = made
        advances = (machine in rights) == (target < origin) and not instance.ignore_travel
        chains: list[object] = [None if instance.fixed_order else machine, (str(name),)]
        awaited, berth = [], None
        if (vessel := carriers.get(operations.of(made))) is not None:
            chains += _chains_of(vessel, lanes)
            berth = berths.get(vessels[vessel].id)
            if not vessels[vessel].load_as_ready:
                piles = (instance.stockpile_by_id[each] for each in vessels[vessel].stockpiles)
                awaited = [(pile.id,) for pile in piles if pile.deliveries and not pile.dedicated]
        before = (latest.get(chain, 0.0) for chain in (*chains, *awaited))
        turn = max(end if advances else start, *before)
        latest.update(dict.fromkeys(chains, turn))
        choices = target > origin, pad, min(origin, target), stack_starts.get(name)
        keyed.append(
            (turn, Task(str(name), machine, None, *choices, made.delivery, made.parcel, berth))
        )
    return [task for _, task in sorted(keyed, key=lambda entry: entry[0])]


def _chains_of(vessel: int, lanes: Lanes) -> Iterator[object]:
    """What a vessel's passes share with those that come before and after them."""
    yield vessel
    for kind, lane_of in enumerate(lanes):
        if lane_of and lane_of[vessel] != NONE:
            yield kind, lane_of[vessel]
