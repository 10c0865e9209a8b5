"""Checks a work list."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, islice

from bucketwheel.core import Instance, Pass, Placement, Schedule, Stacking, Task, build_schedule
from bucketwheel.core.checker import MAX_VIOLATIONS, Verdict, check
from bucketwheel.server.work_lists.clashes import OF_ROUTES, clashes
from bucketwheel.server.work_lists.completion import complete, unrounded


def check_work_list(instance: Instance, tasks: Sequence[Task]) -> tuple[Verdict, Schedule]:
    """The checker alone says whether it is feasible. The schedule is the one that it judged."""
    passes, stackings = complete(instance, tasks)
    verdict, schedule = _judged(instance, passes, stackings)
    mended = (_judged(instance, *each[1:])[0] for each in unrounded(instance, passes, stackings))
    for attempt in chain([verdict], mended):
        if attempt.schedule:
            return attempt, attempt.schedule
    if found := list(islice(clashes(instance, passes), MAX_VIOLATIONS)):
        found += [violation for violation in verdict.violations if violation.rule not in OF_ROUTES]
        verdict = replace(verdict, violations=tuple(found[:MAX_VIOLATIONS]))
    return verdict, schedule


def _judged(
    instance: Instance, passes: list[Pass], stackings: list[Stacking]
) -> tuple[Verdict, Schedule]:
    places = {one.stockpile: Placement(one.stockpile, one.pad, min(one[2:4])) for one in passes}
    schedule = replace(build_schedule(instance, passes, stackings), placements=(*places.values(),))
    return check(instance, schedule), schedule
