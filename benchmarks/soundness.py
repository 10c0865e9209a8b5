"""No bound exceeds an exact optimum: every solver, on small random yards under random rules.

The optimum comes from an exhaustive search that shares nothing with the solvers but the routes.
"""

import math
import multiprocessing
import os
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from importlib.metadata import entry_points
from random import Random

from benchmarks.exact_fits import ExactFit, exact_fit
from bucketwheel.core import (
    CYCLE_RULES,
    PORT_RULES,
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
from bucketwheel.server.conformance.instance_file import instance_file
from bucketwheel.server.conformance.samples import random_instance, with_prerequisites
from bucketwheel.server.conformance.trial import raised

SECONDS = 60.0
"""Never reached: exact solvers end with a proof, and the others after so many iterations."""
ITERATIONS = "2000"
TOLERANCE = 1e-6
ORACLE = "exhaustive search"
_FITTED = 3
"""Every so many samples are also tried with a limit that their best plan only just keeps."""
_FIT_SECONDS = 3.0


def run(
    count: int = 20_000,
    first: int = 0,
    solvers: str = "all",
    seconds: float = SECONDS,
    processes: int = len(os.sched_getaffinity(0)),
) -> None:
    """Print each fault with its seed and instance, and exit with an error if there is one.

    The seeds are `count` from `first` on. `solvers` is "all", "none", or names between commas.
    """
    _chosen(solvers)  # prepared once, before the fork
    began, faults = time.monotonic(), 0
    tally: Counter[str] = Counter()
    seeds = range(first, first + count)
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
        results = pool.map(partial(_examine, solvers, seconds), seeds, chunksize=20)
        for seed, (found, counted) in zip(seeds, results, strict=True):
            tally.update(counted)
            faults += len(found)
            if found:
                lines = [f"seed {seed}: {fault}" for fault in found]
                print(*lines, f"  {instance_file(sample(seed))}", sep="\n", flush=True)
    print(f"{count} instances, {faults} faults, {time.monotonic() - began:.0f} s")
    print(", ".join(f"{name} {times}" for name, times in sorted(tally.items())))
    if faults:
        raise SystemExit(1)


def _examine(names: str, seconds: float, seed: int) -> tuple[list[str], list[str]]:
    """The faults on one sample, and what it counts towards."""
    instance = sample(seed)
    suitable = [solver for solver in _chosen(names) if takes(solver, instance)]
    optimum, faults = _judge(instance, suitable, seconds)
    counted = [solver.name for solver in suitable]
    counted += ["(rules of the cycle)"] * bool(features_of(instance) & CYCLE_RULES)
    counted += ["(rules of the port)"] * bool(features_of(instance) & PORT_RULES)
    counted += ["(infeasible)"] * (optimum == math.inf)
    if seed % _FITTED == 0 and (fit := fitted_sample(seed)):
        counted.append("(exact fits)")
        found = faults_on_fit(fit, _chosen(names))
        faults += [f"{fault}, in {instance_file(fit.instance)}" for fault in found]
    return faults, counted


@cache
def _chosen(names: str) -> list[Solver]:
    if names == "all":
        return built_in_solvers()
    return [] if names == "none" else built_in_solvers(names.split(","))


def built_in_solvers(names: Sequence[str] | None = None) -> list[Solver]:
    """All or the named ones, prepared."""
    plugins = (entry.load() for entry in entry_points(group=PROJECT))
    known = {solver.name: solver for plugin in plugins for solver in plugin.bucketwheel_solvers()}
    if unknown := sorted(set(names or ()) - known.keys()):
        raise SystemExit(f"Unknown solver {unknown[0]!r}; there are {', '.join(sorted(known))}.")
    solvers = [known[name] for name in names or known]
    for solver in solvers:
        if solver.prepare:
            solver.prepare()
    return solvers


def sample(seed: int) -> Instance:
    """The variants in turn, with anything from no rule to all of them. Half are at a port."""
    rng = Random(seed)
    variant = sorted(variants())[seed % len(variants())]
    share, of_cycle = rng.choice((0.0, 0.15, 0.5, 0.5, 0.9)), rng.choice((0.0, 0.15, 0.3, 0.6))
    rules = [
        rule
        for rule in Feature
        if rule not in PORT_RULES and rng.random() < (of_cycle if rule in CYCLE_RULES else share)
    ]
    size = rng.choice((1, 2, 3, 3, 3) if variant.decides_positions else (2, 3, 4, 4, 5, 5))
    if seed // len(variants()) % 2:
        rules = [rule for rule in rules if rule is not Feature.PREEMPTIVE] + _port_rules(rng)
    return random_instance(rng, variant, with_prerequisites(rules), size)


def _port_rules(rng: Random) -> list[Feature]:
    """Trains and dedicated stock come more often, as they fit only some variants."""
    rules = rng.sample(sorted(PORT_RULES), rng.choice((2, 3, 5, 9)))
    rules += [rule for rule in (Feature.DELIVERIES, Feature.DEDICATED) if rng.random() < 0.4]
    return rules + [Feature.VESSELS, Feature.VESSEL_DELAY] * (rng.random() < 0.4)


def fitted_sample(seed: int) -> ExactFit | None:
    instance = sample(seed)
    plan = None if instance.preemptive else best_schedule(instance, effort=2000)
    checked = plan and check(instance, plan).schedule
    return exact_fit(Random(seed), instance, checked) if checked else None


def faults_on_fit(fit: ExactFit, solvers: Sequence[Solver]) -> list[str]:
    """The exhaustive search uses no tolerance, so here the witness stands in for it."""
    instance, suitable = fit.instance, [each for each in solvers if takes(each, fit.instance)]
    said, reached, faults = _hear(instance, suitable, _FIT_SECONDS)
    faults += _check_schedules(instance, ORACLE, [fit.witness], reached)
    reached[ORACLE] += fit.gain
    return [*faults, *_false_claims(instance, suitable if fit.is_attainable else (), said, reached)]


def takes(solver: Solver, instance: Instance) -> bool:
    declared = variant_of(instance) in solver.variants and features_of(instance) <= solver.features
    return declared and not (solver.declines and solver.declines(instance))


def faults_on(instance: Instance, solvers: Sequence[Solver]) -> list[str]:
    """Everything that core or a solver says about the instance and a checked schedule refutes."""
    return _judge(instance, solvers, SECONDS)[1]


def _judge(
    instance: Instance, solvers: Sequence[Solver], seconds: float
) -> tuple[float, list[str]]:
    """The optimum, which is infinite if there is no schedule, and the faults."""
    said, reached, faults = _hear(instance, solvers, seconds)
    faults += _search(instance, reached)
    faults += _false_claims(instance, solvers, said, reached)
    return min(reached.values()), faults


def _hear(
    instance: Instance, solvers: Sequence[Solver], seconds: float
) -> tuple[dict[str, list[Finding]], dict[str, float], list[str]]:
    """By claimant, its findings and its best checked objective; and the faults so far."""
    said: dict[str, list[Finding]] = {
        "the quick bound": [Bound(lower_bound(instance))],
        "the work bound": [Bound(work_bound(instance))],
        "the obstacles": [Infeasible(why)] if (why := find_obstacle(instance)) else [],
    }
    faults = []
    for solver in solvers:
        try:
            said[solver.name] = list(_findings(solver, instance, seconds))
        except Exception as error:
            faults.append(f"{solver.name} {raised(error)}")
    reached = dict.fromkeys([*said, ORACLE], math.inf)
    for name, findings in said.items():
        faults += _check_schedules(instance, name, findings, reached)
    return said, reached, faults


def _false_claims(
    instance: Instance,
    guarantors: Sequence[Solver],
    said: dict[str, list[Finding]],
    reached: dict[str, float],
) -> Iterator[str]:
    optimum = min(reached.values())
    for name, findings in said.items():
        yield from _false_proofs(name, findings, optimum)
    for solver in guarantors:
        # On whole passes, a preemptive solver only gives a bound.
        only_bounds = Feature.PREEMPTIVE in solver.features and not instance.preemptive
        ended = reached.get(solver.name, optimum)
        if solver.guarantee and not only_bounds and ended > _loosened(solver.guarantee * optimum):
            yield f"{solver.name} ended at {ended}, with an optimum of {optimum}"


def _search(instance: Instance, reached: dict[str, float]) -> Iterator[str]:
    """Looks only for what matches or beats the solvers, which spares most of the search."""
    best = min(reached.values())
    if found := best_schedule(instance, below=_loosened(best)):
        yield from _check_schedules(instance, ORACLE, [found], reached)
    elif best < math.inf and not instance.preemptive:
        yield f"{ORACLE} missed a schedule of {best}"


def _false_proofs(name: str, findings: Sequence[Finding], optimum: float) -> Iterator[str]:
    bound = max((found.value for found in findings if isinstance(found, Bound)), default=0.0)
    if not bound <= _loosened(optimum):
        yield f"{name} gave a bound of {bound}, above a schedule of {optimum}"
    for found in findings:
        if isinstance(found, Infeasible) and optimum < math.inf:
            yield f"{name} ruled out a schedule of {optimum}: {found.explanation}"


def _loosened(objective: float) -> float:
    return objective + TOLERANCE * max(1.0, objective)


def _findings(solver: Solver, instance: Instance, seconds: float) -> Iterable[Finding]:
    options = {"iterations": ITERATIONS} if "iterations" in solver.options else {}
    return solver.solve(instance, Run(deadline=time.monotonic() + seconds, options=options))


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
