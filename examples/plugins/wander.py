"""A local search that takes every rule, since the toolkit does all its timing."""

import math
from collections.abc import Iterator
from dataclasses import replace
from random import Random

import bucketwheel.core as bw
from bucketwheel.toolkit import TIMETABLE_RULES, Timetable, first_drafts, tasks_of


def solve(instance: bw.Instance, run: bw.Run) -> Iterator[bw.Finding]:
    if not (draft := next(first_drafts(instance, run), None)):
        return
    yield draft.schedule(instance)
    rng, timetable, best = Random(run.seed), Timetable(instance), draft.objective
    tasks, current = tasks_of(instance, draft.passes, draft.stackings, draft.sailings), math.inf
    for _ in range(run.option("iterations", int, 100_000) if tasks else 0):
        if run.should_stop():
            return
        trial = list(tasks)
        task = trial.pop(index := rng.randrange(len(trial)))
        if rng.random() < 0.5:  # another machine; its place and direction are left to the timetable
            machine = rng.choice(instance.reclaimers).id
            task = bw.Task(task.stockpile, machine, delivery=task.delivery, parcel=task.parcel)
        elif rng.random() < 0.5:
            task = replace(task, rightward=not task.rightward, stack_start=None)
        trial.insert(max(0, index + rng.randint(-3, 3)), task)
        if (objective := timetable.time(trial)) <= current and objective < math.inf:
            tasks, current = timetable.tasks(), objective
            if objective < best - 1e-6:
                best = objective
                yield timetable.draft().schedule(instance)


@bw.hookimpl
def bucketwheel_solvers() -> Iterator[bw.Solver]:
    yield bw.Solver(
        name="wander",
        version="1.0",
        summary="Moves one pass at a time, and keeps what is no worse",
        solve=solve,
        variants=bw.variants(),
        features=TIMETABLE_RULES,
        options={"iterations": "How many moves to try. Default: 100000."},
    )
