"""Tries a solver on seeded samples of what it declares.

A claim is only ever refuted by a schedule that passed the checker, so a solver that is right is
never accused. The search for such a schedule is limited, so one that is rarely wrong can pass.
"""

import math
from collections.abc import Iterator
from itertools import cycle
from random import Random
from typing import NamedTuple

from bucketwheel.core import Feature, Instance, Solver
from bucketwheel.core.checker import check
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.conformance.instance_file import instance_file
from bucketwheel.server.conformance.samples import MOST_PASSES, random_instance, with_prerequisites
from bucketwheel.server.conformance.trial import (
    GRACE_SECONDS,
    BrokenPromiseError,
    Promise,
    Trial,
    raised,
    run_trial,
)

TOLERANCE = 1e-6
AMPLE_SECONDS = 5.0
"""For an exact method to finish a handful of stockpiles."""
EXTENSIONS = 3
"""How often a solver that found nothing in time gets longer, so that a slow one is examined too."""


class Form(NamedTuple):
    samples: int
    fewest_samples: int
    patience: float
    """Seconds in the solver after which the fewest samples will do."""
    time_limit: float
    effort: int
    """Steps of the search for a counterexample, for each sample."""
    large_size: int
    """Of the samples that keep a search busy until its deadline."""


QUICK = Form(
    samples=64, fewest_samples=16, patience=0.5, time_limit=0.04, effort=800, large_size=30
)
FULL = Form(samples=160, fewest_samples=24, patience=4, time_limit=0.2, effort=2500, large_size=100)


def examine(solver: Solver, *, quick: bool) -> list[str]:
    """The solver's faults, each with an instance that shows it. The quick form stops at the first.

    The solver runs in this process: guarding against a hang or a crash is up to the caller.
    """
    try:
        if solver.prepare:
            solver.prepare()
    except (Exception, SystemExit) as error:
        return [f"Its prepare function {raised(error)}."]
    form = QUICK if quick else FULL
    faults: dict[Promise, str] = {}
    spent, extensions = 0.0, EXTENSIONS
    for count, instance in enumerate(_samples(solver, form)):
        if count >= form.fewest_samples and spent > form.patience:
            break
        try:
            trial = _try(solver, instance, form)
            spent += trial.seconds
            if extensions and trial.silent and trial.seconds > form.time_limit / 2:
                extensions -= 1
                _try(solver, instance, form._replace(time_limit=10 * form.time_limit))
        except BrokenPromiseError as fault:
            sentence = f"{fault} The instance, solved with seed 0: {instance_file(instance)}"
            faults.setdefault(fault.promise, sentence)
            # After a fault of timing, each further sample could take seconds.
            if quick or fault.promise in (Promise.DEADLINE, Promise.GUARANTEE):
                break
            spent += form.time_limit
    return list(faults.values())


def _samples(solver: Solver, form: Form) -> Iterator[Instance]:
    """Each variant in turn, with no rule, a few or all; now and then a large or a bare yard."""
    rng = Random(0)
    variants = sorted(solver.variants, reverse=True)
    declared = [feature for feature in Feature if feature in solver.features]
    for count, variant in zip(range(form.samples), cycle(variants), strict=False):
        share = rng.choice((0, 0.15, 0.5, 1))
        chosen = [feature for feature in declared if rng.random() < share]
        features = with_prerequisites(chosen).intersection(declared)
        size = rng.choice((2, 3, 3, 4) if variant.decides_positions else (2, 3, 4, 4, 5, 5))
        yield random_instance(rng, variant, features, size)
        if count % 50 == 8:
            yield random_instance(rng, rng.choice(variants), features, form.large_size)
            yield random_instance(rng, variant, features, int(variant.decides_positions))


def _try(solver: Solver, instance: Instance, form: Form) -> Trial:
    trial = _timely_trial(solver, instance, form.time_limit)
    if trial is None:
        return Trial()
    is_small = instance.pass_count <= MOST_PASSES
    ended_by_itself = trial.seconds < form.time_limit / 2
    best = _best_known(solver, instance, trial, form.effort) if is_small else trial.objective
    _hold_to_proofs(trial, best)
    if ended_by_itself and _short_of_guarantee(solver, trial, best):
        # It may have given up on seeing how little time there was.
        again = run_trial(solver, instance, AMPLE_SECONDS)
        if again and again.seconds < AMPLE_SECONDS / 2:
            _hold_to_proofs(again, best)
            if sentence := _short_of_guarantee(solver, again, best):
                raise BrokenPromiseError(Promise.GUARANTEE, sentence)
        trial.seconds += again.seconds if again else 0.0
    return trial


def _timely_trial(solver: Solver, instance: Instance, time_limit: float) -> Trial | None:
    """A first call may be slow for its imports, and any call on a busy host: ask twice."""
    for _ in range(2):
        trial = run_trial(solver, instance, time_limit)
        if trial is None or trial.seconds <= time_limit + GRACE_SECONDS:
            return trial
    raise BrokenPromiseError(
        Promise.DEADLINE,
        f"It ran more than {GRACE_SECONDS:g} s past a time limit of {time_limit:g} s. "
        "Return once run.should_stop() is true.",
    )


def _best_known(solver: Solver, instance: Instance, trial: Trial, effort: int) -> float:
    """The least objective of a checked schedule, searching only for one that refutes a claim."""
    claimed = math.inf if trial.infeasible else trial.bound or 0.0
    if solver.guarantee:
        claimed = max(claimed, trial.objective / solver.guarantee)
    if claimed > 0:
        schedule = best_schedule(instance, below=claimed * (1 - TOLERANCE), effort=effort)
        if schedule and (verdict := check(instance, schedule)).feasible:
            assert verdict.objective is not None
            return min(trial.objective, verdict.objective)
    return trial.objective


def _hold_to_proofs(trial: Trial, best: float) -> None:
    best = min(best, trial.objective)
    if trial.infeasible and best < math.inf:
        sentence = f"It claimed that no schedule exists, but one has an objective of {best:.9g}."
        raise BrokenPromiseError(Promise.TRUE_INFEASIBILITY, sentence)
    if trial.bound is not None and _exceeds(trial.bound, best):
        raise BrokenPromiseError(
            Promise.TRUE_BOUNDS,
            f"It claimed a lower bound of {trial.bound:.9g}, "
            f"but a schedule has an objective of {best:.9g}.",
        )


def _short_of_guarantee(solver: Solver, trial: Trial, best: float) -> str | None:
    """A guarantee is about the schedules that a solver gives: a bound alone does not break it."""
    if solver.guarantee is None or not _exceeds(trial.objective, solver.guarantee * best):
        return None
    if trial.objective < math.inf:
        result = f"an objective of {trial.objective:.9g}"
    elif trial.bound is None:
        result = "nothing"
    else:
        return None
    return (
        f"It declares a guarantee of {solver.guarantee:g} times the optimum, "
        f"but ended with {result} where a schedule has {best:.9g}."
    )


def _exceeds(value: float, limit: float) -> bool:
    return value > limit + TOLERANCE * max(1.0, limit)
