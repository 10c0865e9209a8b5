"""From schedules to lists of jobs, and back."""

import heapq
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bucketwheel.core import Instance, Pass, Schedule, Stacking, Task, build_schedule, passes_of
from bucketwheel.toolkit.timing.pass_list import PassList
from bucketwheel.toolkit.timing.tables import NONE, SLACK, Table
from bucketwheel.toolkit.timing.yard import pad_names

_FIELDS = ["start", "end", "origin", "target", "machine", "pad", "stack_start"]


class Draft(NamedTuple):
    """What a solver has decided, without the moves that follow from it."""

    objective: float
    passes: list[Pass]
    stackings: list[Stacking]

    @classmethod
    def of(cls, schedule: Schedule, objective: float) -> "Draft":
        """For a checked schedule, such as `Run.best`."""
        return cls(objective, passes_of(schedule), list(schedule.stackings))

    def schedule(self, instance: Instance) -> Schedule:
        return build_schedule(instance, self.passes, self.stackings)


def draft_of(passes: PassList) -> Draft:
    return Draft(passes.objective(), *passes_in(passes.instance, passes.jobs))


def schedule_of(instance: Instance, jobs: Table) -> Schedule:
    """For jobs that are all timed."""
    return build_schedule(instance, *passes_in(instance, jobs))


def passes_in(instance: Instance, jobs: Table) -> tuple[list[Pass], list[Stacking]]:
    pads, machines = pad_names(instance), [machine.id for machine in instance.reclaimers]
    if isinstance(jobs, list):
        rows = [(j.start, j.end, j.origin, j.target, j.machine, j.pad, j.stack_start) for j in jobs]
    else:
        rows = jobs[_FIELDS].tolist()
    passes, stackings = [], []
    for pile, row in zip(instance.stockpiles, rows, strict=False):
        start, end, origin, target, machine, pad, stack_start = row
        passes.append(Pass(start, end, origin, target, pile.id, machines[machine], pads[pad]))
        if pile.stack_time is not None and pile.stack_start is None:
            stackings.append(Stacking(pile.id, stack_start))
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
    instance: Instance, passes: Iterable[Pass], stackings: Iterable[Stacking] = ()
) -> list[Task]:
    """Whole passes as a list in which each comes after those that it waits for, with no times.

    That is the order of their turning times: see `core.geometry`. The passes may overlap by the
    rounding of a model, as long as that is small beside their durations.
    """
    by_middle = sorted(passes, key=lambda one: one.start_time + one.end_time)
    berths, stack_starts = berths_of(instance, by_middle), dict(stackings)
    vessels = {name: n for n, vessel in enumerate(instance.vessels) for name in vessel.stockpiles}
    rights = {rail.reclaimers[1].id for rail in instance.rails if len(rail.reclaimers) == 2}
    latest: dict[object, float] = {}
    keyed = []
    for start, end, origin, target, name, machine, pad in by_middle:
        advances = (machine in rights) == (target < origin) and not instance.ignore_travel
        chains: list[object] = [None if instance.fixed_order else machine]
        if (vessel := vessels.get(name)) is not None:
            chains.append((berths[vessel],) if berths[vessel] != NONE else vessel)
        turn = max(end if advances else start, *(latest.get(chain, 0.0) for chain in chains))
        latest.update(dict.fromkeys(chains, turn))
        task = Task(
            name, machine, None, target > origin, pad, min(origin, target), stack_starts.get(name)
        )
        keyed.append((turn, task))
    return [task for _, task in sorted(keyed, key=lambda entry: entry[0])]


def berths_of(instance: Instance, passes: Sequence[Pass]) -> list[int]:
    """By vessel. In order of their starts, each takes the berth that is free first."""
    count, vessels = instance.berths, instance.vessels
    if count is None or count >= len(vessels) + len(instance.berths_free_at):
        return [NONE] * len(vessels)
    made = {one.stockpile: one for one in passes}
    stays = [(made[v.stockpiles[0]].start_time, made[v.stockpiles[-1]].end_time) for v in vessels]
    berths, free = [NONE] * len(vessels), list(instance.berths_free_at)
    for number, vessel in enumerate(vessels):
        if vessel.berthed:
            berths[number] = len(free)
            free.append(stays[number][1] + instance.berth_turnaround)
    leaving = sorted((time, berth) for berth, time in enumerate((free + [0.0] * count)[:count]))
    for number in sorted(range(len(vessels)), key=stays.__getitem__):
        if berths[number] == NONE:
            berths[number] = berth = leaving[0][1]
            heapq.heapreplace(leaving, (stays[number][1] + instance.berth_turnaround, berth))
    return berths
