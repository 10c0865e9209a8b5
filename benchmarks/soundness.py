"""No bound exceeds an exact optimum: every solver, on small random yards under random rules.

The optimum comes from an exhaustive search that shares nothing with the solvers but the routes.
"""

import math
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import entry_points
from random import Random

from bucketwheel.core import (
    Bound,
    Feature,
    Finding,
    Infeasible,
    Instance,
    Run,
    Solver,
    variants,
)
from bucketwheel.core.bounds import find_obstacle, lower_bound, work_bound
from bucketwheel.core.checker import check
from bucketwheel.core.features import features_of, variant_of
from bucketwheel.core.plugin import PROJECT
from bucketwheel.server.conformance.exhaustive import best_schedule
from bucketwheel.server.conformance.samples import random_instance

SECONDS = 60.0
"""Never reached: exact solvers end with a proof, and the others after so many iterations."""
ITERATIONS = "2000"
TOLERANCE = 1e-6


def run(count: int = 2000) -> None:
    """Print each fault with its seed, and exit with an error if there is one."""
    solvers = built_in_solvers()
    tried: Counter[str] = Counter()
    faults = 0
    for seed in range(count):
        instance = sample(seed)
        suitable = [solver for solver in solvers if takes(solver, instance)]
        tried.update(solver.name for solver in suitable)
        for fault in faults_on(instance, suitable):
            print(f"seed {seed}: {fault}")
            faults += 1
    print(f"{count} instances, {faults} faults")
    print(", ".join(f"{name} {times}" for name, times in sorted(tried.items())))
    if faults:
        raise SystemExit(1)


def built_in_solvers() -> list[Solver]:
    plugins = (entry.load() for entry in entry_points(group=PROJECT))
    solvers = [solver for plugin in plugins for solver in plugin.bucketwheel_solvers()]
    for solver in solvers:
        if solver.prepare:
            solver.prepare()
    return solvers


def sample(seed: int) -> Instance:
    """The variants in turn, with anything from no rule to all of them."""
    rng = Random(seed)
    variant = sorted(variants())[seed % len(variants())]
    share = rng.choice((0.0, 0.15, 0.5, 0.5, 0.9))
    rules = [rule for rule in Feature if rng.random() < share]
    size = rng.choice((1, 2, 3, 3, 3) if variant.decides_positions else (2, 3, 4, 4, 5, 5))
    return random_instance(rng, variant, rules, size)


def takes(solver: Solver, instance: Instance) -> bool:
    declared = variant_of(instance) in solver.variants and features_of(instance) <= solver.features
    return declared and not (solver.declines and solver.declines(instance))


def faults_on(instance: Instance, solvers: Sequence[Solver]) -> Iterator[str]:
    """Everything that core or a solver says about the instance and a checked schedule refutes."""
    obstacle = find_obstacle(instance)
    said: dict[str, list[Finding]] = {
        "core": [Infeasible(obstacle) if obstacle else Bound(lower_bound(instance))],
        "the work bound": [Bound(work_bound(instance))],
        **{solver.name: list(_findings(solver, instance)) for solver in solvers},
    }
    reached = dict.fromkeys([*said, "exhaustive search"], math.inf)
    for name, findings in said.items():
        yield from _check_schedules(instance, name, findings, reached)
    # Only what would beat the solvers is of interest, which spares most of the search.
    if better := best_schedule(instance, below=min(reached.values())):
        yield from _check_schedules(instance, "exhaustive search", [better], reached)
    optimum = min(reached.values())
    slack = TOLERANCE * max(1.0, optimum)
    for name, findings in said.items():
        bound = max((found.value for found in findings if isinstance(found, Bound)), default=0.0)
        if bound > optimum + slack:
            yield f"{name} gave a bound of {bound}, above a schedule of {optimum}"
        if optimum < math.inf and any(isinstance(found, Infeasible) for found in findings):
            yield f"{name} found no schedule possible, but there is one of {optimum}"
    for solver in solvers:
        # On whole passes, a preemptive solver only gives a bound.
        if Feature.PREEMPTIVE in solver.features and not instance.preemptive:
            continue
        if solver.guarantee and reached[solver.name] > solver.guarantee * optimum + slack:
            yield f"{solver.name} ended at {reached[solver.name]}, with an optimum of {optimum}"


def _findings(solver: Solver, instance: Instance) -> Iterable[Finding]:
    options = {"iterations": ITERATIONS} if "iterations" in solver.options else {}
    return solver.solve(instance, Run(deadline=time.monotonic() + SECONDS, options=options))


def _check_schedules(
    instance: Instance, name: str, findings: Iterable[Finding], reached: dict[str, float]
) -> Iterator[str]:
    for found in findings:
        if not isinstance(found, Bound | Infeasible):
            verdict = check(instance, found)
            if verdict.feasible and verdict.objective is not None:
                reached[name] = min(reached[name], verdict.objective)
            else:
                yield f"{name} gave a schedule that is refused: {verdict.violations[0].message}"
