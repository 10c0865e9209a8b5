"""Checks a work list."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from bucketwheel.core import Instance, Sailing, Schedule, Task
from bucketwheel.core.checker import MAX_VIOLATIONS, Rule, Verdict, check
from bucketwheel.core.tolerance import overrun
from bucketwheel.server.work_lists.clashes import OF_ROUTES, clashes
from bucketwheel.server.work_lists.completion import complete, place_of
from bucketwheel.server.work_lists.relaxing import ROUNDING
from bucketwheel.server.work_lists.rounding import unrounded
from bucketwheel.server.work_lists.sailings import sailings_for, stated_sailings
from bucketwheel.toolkit import Draft

_BEYOND_ROUNDING = 1000 * ROUNDING


def check_work_list(instance: Instance, tasks: Sequence[Task]) -> tuple[Verdict, Schedule]:
    """The checker alone says whether it is feasible. The schedule is the one that it judged."""
    draft, refused = complete(instance, tasks), []
    for plan in _with_sailings(instance, draft, stated_sailings(instance, tasks)):
        refused.append(_judged(instance, plan))
        drafts = _unrounded(instance, plan, refused[-1][0])
        mended = (_judged(instance, each)[0] for each in drafts)
        for attempt in chain([refused[-1][0]], mended):
            if attempt.schedule:
                return attempt, attempt.schedule
    verdict, schedule = min(refused, key=lambda each: len(each[0].violations))
    if found := list(islice(clashes(instance, draft.passes), MAX_VIOLATIONS)):
        found += [violation for violation in verdict.violations if violation.rule not in OF_ROUTES]
        verdict = replace(verdict, violations=tuple(found[:MAX_VIOLATIONS]))
    return verdict, schedule


def _unrounded(instance: Instance, plan: Draft, verdict: Verdict) -> Iterator[Draft]:
    """It is most of the work, and is spared where no rounding could explain a clash."""
    crowded = (each.ids for each in verdict.violations if each.rule in (Rule.OVERLAP, Rule.SPACING))
    if any(_minutes_together(instance, plan, pair) > _BEYOND_ROUNDING for pair in crowded):
        return
    if not any(clashes(instance, plan.passes, _BEYOND_ROUNDING)):
        yield from unrounded(instance, plan)


def _minutes_together(instance: Instance, plan: Draft, stockpiles: Sequence[str]) -> float:
    """For how long, at least, they are all on the ground."""
    stackings, starts, ends = dict(plan.stackings), [], []
    for name in stockpiles:
        passes = [made for made in plan.passes if made.stockpile == name]
        if not passes or name not in instance.stockpile_by_id:
            return 0.0
        first = min(made.start_time for made in passes)
        pile = instance.stockpile_by_id[name]
        is_there = pile.stack_time is None and not pile.deliveries
        starts.append(0.0 if is_there else min(first, stackings.get(name, first)))
        ends.append(max(made.end_time for made in passes))
    return min(ends) - max(starts)


def _with_sailings(instance: Instance, draft: Draft, stated: dict[str, Sailing]) -> Iterator[Draft]:
    """First as if the times were rounded, lest a vessel miss its tide by a rounding."""
    rounded = sailings_for(instance, draft.passes, stated, 2 * ROUNDING)
    yield draft._replace(sailings=rounded)
    if (exact := sailings_for(instance, draft.passes, stated, overrun(0.0))) != rounded:
        yield draft._replace(sailings=exact)
    timed = [_as_stated(each, stated.get(each.vessel, each)) for each in draft.sailings]
    if timed and set(timed) != set(exact):
        yield draft._replace(sailings=timed)


def _as_stated(timed: Sailing, stated: Sailing) -> Sailing:
    time = timed.sail_time if stated.sail_time is None else stated.sail_time
    return Sailing(timed.vessel, stated.berth or timed.berth, time)


def _judged(instance: Instance, plan: Draft) -> tuple[Verdict, Schedule]:
    places = {made.stockpile: place_of(instance.operations.of(made), made) for made in plan.passes}
    schedule = replace(plan.schedule(instance), placements=(*places.values(),))
    return check(instance, schedule), schedule
