"""How time and memory grow with the yard."""

import csv
import math
import tempfile
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from timeit import timeit

from google.protobuf.json_format import ParseDict

from benchmarks import generators
from benchmarks.any_terminal import KINDS, any_terminal
from benchmarks.delay import FIRST_SEED
from benchmarks.generators import Document
from benchmarks.measuring import (
    allocated_megabytes,
    median_seconds,
    resident_peak,
    table,
    warm_server,
)
from benchmarks.rolling import with_only
from benchmarks.soundness import built_in_solvers
from benchmarks.terminals import cycle
from bucketwheel.client import Client, FileWarning, read_instance, render_report, write_instance
from bucketwheel.core import Run, Schedule, Solver
from bucketwheel.core.checker import check
from bucketwheel.server.codec import decode_instance, encode_schedule
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.solver_service_pb2 import STATUS_OPTIMAL

Action = Callable[[], object]
EXACT: list[tuple[str, str, Callable[[int], Document]]] = [
    (
        "one reclaimer, free order",
        "forward-backward",
        partial(generators.yard, seed=1, reclaimers=1),
    ),
    ("one reclaimer, fixed order", "chain-single", partial(generators.chain, seed=1, reclaimers=1)),
    ("two reclaimers, fixed order", "chain-labels", partial(generators.chain, seed=1)),
]
_GROWTH_COLUMNS = ["job", "small s", "large s", "time ratio", "large MB", "memory ratio"]


def run() -> None:
    warnings.simplefilter("ignore", FileWarning)  # no terminal has pads as long as these
    solvers = {solver.name: solver for solver in built_in_solvers()}
    with warm_server() as (server, client), tempfile.TemporaryDirectory() as folder:
        growth, limits = [], []
        for name, solver, generate in EXACT:
            small, large, largest = (_message(generate(n)) for n in (1_000, 10_000, 20_000))
            calls = [partial(_prove, client, each) for each in (small, large)]
            paths = [partial(_whole_path, solvers[solver], each) for each in (small, large)]
            growth.append(_growth(f"{name}, 1,000 to 10,000", calls, paths))
            with resident_peak(server) as peak:
                seconds = median_seconds(partial(_prove, client, largest), repeats=1)
            limits.append([name, f"{seconds:.2f}", f"{peak.megabytes:.0f}"])
        terminals = [_message(generators.terminal(size, 1)) for size in (50, 500)]
        builds = [partial(_whole_path, solvers["greedy"], each) for each in terminals]
        growth.append(_growth("greedy and checker, terminal, 50 to 500", builds, builds))
        cycles = [_message(cycle(size, 1, headway=595)) for size in (85, 850)]
        firsts = [partial(_whole_path, solvers["greedy"], each, last=False) for each in cycles]
        growth.append(
            _growth("first schedule and checker, cycle, 85 to 850 vessels", firsts, firsts)
        )
        with resident_peak(server) as peak:
            year = client.solve(cycles[1], time_limit=60)
        print(f"A year in 60 s: gap {year.gap:.1%}, {peak.megabytes:.0f} MB in all processes\n")
        for suffix in ("csv", "xlsx"):
            files = [_reporting(client, Path(folder, f"{n}.{suffix}"), n) for n in (1_000, 10_000)]
            growth.append(_growth(f"read {suffix} and report, 1,000 to 10,000", files, files))
    print(table(_GROWTH_COLUMNS, growth))
    print(table(["20,000 stockpiles proven", "seconds", "peak MB, all processes"], limits))


def ports() -> None:
    """How the first plan grows from a month on the tide to ten, and what a month's solve takes."""
    greedy, growth, months = built_in_solvers(["greedy"])[0], [], []
    with warm_server() as (server, client):
        for kind in KINDS:
            month, ten = (
                _message(any_terminal(size, FIRST_SEED, kind=kind, short="berths", has_quay=True))
                for size in (80, 800)
            )
            # The month is another terminal, with its own number of pads, so it would not compare.
            tenth = with_only(ten, {vessel.id for vessel in ten.vessels[:80]})
            firsts = [partial(_whole_path, greedy, each, last=False) for each in (tenth, ten)]
            growth.append(_growth(f"{kind}, 80 to 800 vessels", firsts, firsts, turns=3))
            with resident_peak(server) as peak:
                gap = client.solve(month).gap
            months.append([kind, f"{gap:.0%}", f"{peak.megabytes:.0f}"])
    print(table(_GROWTH_COLUMNS, growth))
    print(table(["a month in 10 s", "gap", "peak MB, all processes"], months))


def _growth(
    name: str, timed: Sequence[Action], traced: Sequence[Action], turns: int = 7
) -> list[str]:
    # In turns, and the least of each, since a shared machine's speed drifts within seconds.
    times = [[timeit(action, "gc.enable()", number=1) for action in timed] for _ in range(turns)]
    small, large = map(min, zip(*times, strict=True))
    traced[0]()  # imports and compiled code are no part of the growth
    less, more = map(allocated_megabytes, traced)
    ratios = [f"{large / small:.1f}", f"{more:.1f}", f"{more / less:.1f}"]
    return [name, f"{small:.3f}", f"{large:.3f}", *ratios]


def _message(document: Document) -> Instance:
    return ParseDict(document, Instance())


def _prove(client: Client, instance: Instance) -> None:
    if client.solve(instance).status != STATUS_OPTIMAL:
        raise RuntimeError(f"{len(instance.stockpiles)} stockpiles were not proven optimal")


def _whole_path(solver: Solver, message: Instance, *, last: bool = True) -> None:
    """Decode, solve, check and encode, in this process."""
    instance = decode_instance(message)
    findings = solver.solve(instance, Run(deadline=math.inf))
    schedules = (finding for finding in findings if isinstance(finding, Schedule))
    schedule = list(schedules)[-1] if last else next(schedules)
    checked = check(instance, schedule).schedule
    if checked is None:
        raise RuntimeError(f"the checker refused {solver.name}")
    encode_schedule(checked).SerializeToString()


def _reporting(client: Client, path: Path, size: int) -> Action:
    document = generators.yard(size, 1)
    response = client.solve(document, solver="split-approx")
    settings = {"pad_length": document["padLength"], "travel_speed": document["travelSpeed"]}
    if path.suffix == ".xlsx":
        write_instance(_message(document), path)
    else:
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, ["id", "pad", "start", "length"])
            writer.writeheader()
            writer.writerows(document["stockpiles"])
    return lambda: render_report(read_instance(path, settings=settings), response)
