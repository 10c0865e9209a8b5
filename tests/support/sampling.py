"""Seeded samples of what a solver declares, and their true optima."""

import math
from importlib.metadata import entry_points
from itertools import cycle, islice
from random import Random

from bucketwheel.core.checker import check
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.conformance.samples import random_instance

BARE_MOMENT = r"(until|ends at|before|by|minute [-\d.]+ to) -?[\d.]*\d(?![\d.]* m)(?!\.?\d)"
"""A moment in a sentence that lacks the word "minute", by which the client knows it."""


def plugin_named(name):
    return entry_points(group="bucketwheel")[name].load()


def solver_named(name):
    (solver,) = plugin_named(name).bucketwheel_solvers()
    return solver


def samples_for(name, count, sizes, features=None, seed=1):
    """Instances that the solver takes: every other one plain, the rest with `features`."""
    solver, rng = solver_named(name), Random(seed)
    features = solver.features if features is None else features
    drawn = (
        random_instance(rng, rng.choice(sorted(solver.variants)), rules, rng.choice(sizes))
        for rules in islice(cycle([(), features]), 20 * count)
    )
    taken = (each for each in drawn if not (solver.declines and solver.declines(each)))
    samples = list(islice(taken, count))
    assert len(samples) == count
    return samples


def optimum_of(instance):
    """By exhaustive search; infinity if there is no schedule."""
    schedule = best_schedule(instance)
    if schedule is None:
        return math.inf
    verdict = check(instance, schedule)
    assert verdict.feasible, verdict.violations
    return verdict.objective
