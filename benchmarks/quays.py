"""Berthing along a quay, beside plain CP-SAT: whatever that proves, we should."""

import math
import os
import time
from pathlib import Path

from google.protobuf.json_format import ParseDict
from ortools.sat.python import cp_model

from benchmarks.any_terminal import quay
from benchmarks.cases import read_cases, verdict
from benchmarks.delay import FIRST_SEED
from benchmarks.generators import Document
from benchmarks.measuring import table, warm_server
from benchmarks.races import Standing, race_product
from bucketwheel.core import Instance
from bucketwheel.server.codec import decode_instance
from bucketwheel.v1 import instance_pb2

SHIPS = (15, 20, 25, 30, 35, 40)
WORKERS = max(8, len(os.sched_getaffinity(0)))
"""With fewer, CP-SAT leaves out the searches that prove most here."""
_TOLERANCE = 0.01
"""Minutes. The plain model leaves out the passes, which take a thousandth each."""


def solve_plain(instance: Instance, seconds: float, workers: int) -> Standing:
    """Each ship is a box, in steps of the two grids: `no_overlap_2d`, with a cumulative."""
    began, model, step = time.monotonic(), cp_model.CpModel(), instance.stack_step or 1.0
    cells, piles = round(instance.pad_length / instance.grid_step), instance.stockpiles
    stays = [math.ceil(((pile.stack_time or 0.0) + pile.duration) / step) for pile in piles]
    lengths = [math.ceil(pile.length / instance.grid_step) for pile in piles]
    waits, times, places = [], [], []
    for pile, stay, length in zip(piles, stays, lengths, strict=True):
        waits.append(model.new_int_var(0, sum(stays), ""))
        start = waits[-1] + math.ceil(pile.earliest_stack / step)
        times.append(model.new_fixed_size_interval_var(start, stay, ""))
        left = model.new_int_var(0, cells - length, "")
        places.append(model.new_fixed_size_interval_var(left, length, ""))
    model.add_no_overlap_2d(times, places)
    model.add_cumulative(times, lengths, cells)
    model.minimize(sum(waits))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    objective, minutes = solver.objective_value if is_found else math.inf, step / len(piles)
    return Standing(
        time.monotonic() - began, objective * minutes, solver.best_objective_bound * minutes
    )


def run(file: Path | None, time_limit: float, first_seed: int = FIRST_SEED) -> bool:
    """True if we proved all that it did, at the same value, and reached the file's references."""
    fresh = enumerate(sorted(2 * SHIPS), first_seed)
    cases: list[Document] = [
        {"name": f"{n} ships, seed {seed}", "instance": quay(n, seed)} for seed, n in fresh
    ]
    rows = []
    with warm_server() as (_, client):
        for case in read_cases(file) if file else cases:
            ours = race_product(client, case["instance"], time_limit)
            instance = decode_instance(ParseDict(case["instance"], instance_pb2.Instance()))
            plain = solve_plain(instance, time_limit, WORKERS)
            outcome = verdict(case, ours.end, _TOLERANCE)
            if (
                max(ours.end.bound, plain.bound)
                > min(ours.end.objective, plain.objective) + _TOLERANCE
            ):
                outcome = "CONTRADICTION"
            elif plain.gap < 1e-9 and not ours.proven:
                outcome = "not proven"
            rows.append([case["name"], *_figures(ours.end), *_figures(plain), outcome])
    figures = "delay", "bound", "seconds"
    print(table(["case", *figures, *(f"plain: {each}" for each in figures), ""], rows))
    return all(row[-1] in ("reached", "beaten") for row in rows)


def _figures(end: Standing) -> list[str]:
    return [f"{end.objective:.2f}", f"{end.bound:.2f}", f"{end.seconds:.1f}"]
