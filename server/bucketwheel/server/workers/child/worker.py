"""A worker: takes one job after another, and reports what the solver finds."""

import contextlib
import math
import os
import pickle
import resource
import sys
import threading
import time
from pathlib import Path
from typing import NoReturn

from bucketwheel.core import (
    Bound,
    Infeasible,
    Instance,
    Move,
    Objective,
    OptionError,
    Run,
    Schedule,
    Solver,
)
from bucketwheel.server.workers.child.link import Link
from bucketwheel.server.workers.child.loading import describe, plain
from bucketwheel.server.workers.messages import (
    Done,
    Ending,
    Examine,
    Found,
    News,
    Screen,
    Solve,
    Started,
    Work,
)
from bucketwheel.server.workers.packing import pack, unpack

_MOST_GROWTH_BYTES = 128 << 20
"""A worker that has grown by more is replaced: Python seldom gives memory back."""


def work(link: Link, solvers: dict[str, Solver], terms: Work) -> NoReturn:
    _submit_to(terms)
    size_at_birth = _peak_resident_bytes()
    while True:
        job = link.receive()
        solver = solvers[job.solver]
        link.send(Started(os.getpid(), plain(solver.version)))
        listener = None
        try:
            if isinstance(job, Solve):
                run = _run_for(job)
                listener = None if solver.quick else _listen(link, run)
                done = _solve(link, solver, job, run)
            else:
                done = _screen(solver, job) if isinstance(job, Screen) else _examine(solver, job)
        except OptionError as error:
            done = Done(Ending.BAD_OPTION, plain(error.reason), plain(error.option))
        except BaseException as error:  # a plugin may call sys.exit
            done = Done(Ending.FAILED, describe(error))
        size = _peak_resident_bytes()
        sound = done.ending is not Ending.FAILED and size - size_at_birth < _MOST_GROWTH_BYTES
        link.send(done._replace(resident_bytes=size, reusable=sound))
        if listener:
            listener.join()


def _submit_to(terms: Work) -> None:
    os.nice(terms.niceness)
    with contextlib.suppress(OSError, ValueError):  # a lower limit is in force already
        resource.setrlimit(resource.RLIMIT_DATA, (terms.memory_bytes, terms.memory_bytes))
    with contextlib.suppress(OSError):  # short of memory, the kernel takes a worker, not the server
        Path("/proc/self/oom_score_adj").write_text("1000")


def _peak_resident_bytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def _run_for(job: Solve) -> Run:
    run = Run(deadline=job.deadline, seed=job.seed, options=job.options, threads=job.threads)
    run.baseline, run.change_cost = job.baseline, job.change_cost
    _take_in(job.news, run)
    return run


def _take_in(news: News, run: Run) -> None:
    if news.best is not None:
        run.best = unpack(news.best)
    run.best_objective, run.lower_bound = news.best_objective, news.lower_bound
    run.threads = news.threads


def _listen(link: Link, run: Run) -> threading.Thread:
    def listen() -> None:
        while isinstance(message := link.receive(), News):
            _take_in(message, run)
        run.deadline = time.monotonic()

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    return listener


def _solve(link: Link, solver: Solver, job: Solve, run: Run) -> Done:
    instance = pickle.loads(job.pickled_instance)
    if solver.declines and (reason := solver.declines(instance)):
        return Done(Ending.DECLINED, plain(reason))
    for finding in solver.solve(instance, run):
        if isinstance(finding, Schedule):
            packed = pack(finding)
            if packed.rows - len(packed.placements) > job.max_moves:
                return Done(Ending.FAILED, f"its schedule has over {job.max_moves:,} moves")
            link.send(Found(packed, _rank(instance, finding)))
        elif isinstance(finding, Bound):
            link.send(Bound(float(finding.value), bottleneck=plain(finding.bottleneck or "")))
        elif isinstance(finding, Infeasible):
            link.send(Infeasible(plain(finding.explanation)))
        else:
            kind = type(finding).__name__
            return Done(Ending.FAILED, f"it yielded a {kind}, not a Schedule, Bound or Infeasible")
    return Done(Ending.FINISHED)


def _rank(instance: Instance, schedule: Schedule) -> float:
    """Orders feasible schedules as their objective does."""
    moves = [move for route in schedule.routes for move in route.moves]
    if instance.objective is Objective.VESSEL_DELAY:
        sailed = {vessel: time for vessel, _, time in schedule.sailings}
        passes = (Move(*move) for move in moves if move[-1])
        loaded = {(m.stockpile, m.parcel): m.end_time for m in passes if not m.delivery}
        rank = 0.0
        for vessel in instance.vessels:
            last = vessel.stockpiles[-1], vessel.parcels[-1].id if vessel.parcels else ""
            rank += vessel.weight * (sailed.get(vessel.id) or loaded.get(last, math.inf))
    else:
        closed = not instance.open_end
        ends = (end for _, end, here, there, pile in moves if pile or (closed and here != there))
        rank = max(ends, default=0.0)
    return float(rank) if math.isfinite(rank) else math.inf


def _screen(solver: Solver, job: Screen) -> Done:
    reason = solver.declines and solver.declines(pickle.loads(job.pickled_instance))
    return Done(Ending.DECLINED, plain(reason)) if reason else Done(Ending.FINISHED)


def _examine(solver: Solver, job: Examine) -> Done:
    from bucketwheel.server.conformance import examine  # too large for every template to hold

    faults = examine(solver, quick=job.quick)
    return Done(Ending.FAILED if faults else Ending.FINISHED, "\n".join(map(plain, faults)))
