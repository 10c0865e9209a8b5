"""Vessel delay on fresh terminals of every kind, with each resource in turn as the bottleneck."""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import terminals
from benchmarks.any_terminal import any_terminal
from benchmarks.cases import read_cases
from benchmarks.delay import FIRST_SEED
from benchmarks.generators import Document
from benchmarks.measuring import table, warm_server
from bucketwheel.client import Client

TERMINALS = (
    *(
        ("stacked", short, False, size)
        for short in ("feeds", "ground", "berths", "machines", "all")
        for size in (30, 80)
    ),
    ("stacked", "shiploaders", True, 80),
    ("trains", "ground", True, 80),
    ("trains", "machines", False, 30),
    ("dedicated", "feeds", True, 80),
    ("dedicated", "berths", False, 30),
)
_SPARE_MINUTES = 360


def fresh(time_limit: float = 10, seeds: int = 3) -> None:
    """Fresh terminals in which every figure varies."""
    cases = [
        {
            "name": f"{kind}{', on the tide' * has_quay}, short of {short}",
            "instance": any_terminal(size, FIRST_SEED, kind=kind, short=short, has_quay=has_quay),
        }
        for kind, short, has_quay, size in TERMINALS
    ]
    _compare(cases, time_limit, seeds)


def given(files: list[Path], time_limit: float = 10, seeds: int = 3) -> None:
    """The same for the cases in these files, beside their reference values."""
    _compare([case for path in files for case in read_cases(path)], time_limit, seeds)


def _compare(cases: list[Document], time_limit: float, seeds: int) -> None:
    rows, gaps, spreads, ratios = [], [], [], []
    with warm_server() as (_, client):
        for case in cases:
            runs = [
                client.solve(case["instance"], time_limit=time_limit, seed=n) for n in range(seeds)
            ]
            if not all(run.HasField("objective") for run in runs):
                raise SystemExit(f"{case['name']} got no schedule with some seed.")
            delays = [run.objective for run in runs]
            gaps.append(statistics.mean(run.gap for run in runs))
            spreads.append(max(delays) / min(delays) - 1 if min(delays) else 0.0)
            row = [case["name"], len(case["instance"]["vessels"]), f"{statistics.mean(delays):.1f}"]
            row += [f"{statistics.mean(run.lower_bound for run in runs):.1f}", f"{gaps[-1]:.0%}"]
            row += [f"{spreads[-1]:.1%}", ""]
            if reference := case.get("optimum", case.get("best_known")):
                ratios.append(statistics.mean(delays) / reference)
                row[-1] = f"{ratios[-1]:.3f}"
            rows.append(row)
    means = (f"{statistics.mean(gaps):.0%}", f"{statistics.mean(spreads):.1%}")
    rows.append(["mean", "", "", "", *means, f"{statistics.mean(ratios):.3f}" if ratios else ""])
    print(
        table(["terminal", "vessels", "delay", "bound", "gap", "seeds apart", "of reference"], rows)
    )


def deadlines(files: list[Path] | None = None, seeds: int = 5) -> None:
    """The time to a first schedule, under deadlines that a known plan keeps by six hours."""
    rows = []
    with warm_server() as (_, client):
        cases = [case for path in files for case in read_cases(path)] if files else _hurried(client)
        for case in cases:
            seconds = [_first_schedule(client, case["instance"], seed) for seed in range(seeds)]
            rows.append([case["name"], f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}"])
    print(table(["terminal", "median s", "slowest s"], rows))


def _hurried(client: Client) -> Iterator[Document]:
    documents = {
        "assembly, 22 vessels": terminals.assembly(22, FIRST_SEED),
        "assembly, 25 vessels": terminals.assembly(25, FIRST_SEED + 1),
        "cycle, 15 vessels on short pads": terminals.cycle(15, FIRST_SEED, pad_length=800),
        "cycle, 25 vessels": terminals.cycle(25, FIRST_SEED, pad_length=1100),
        "short of ground, 25 vessels": any_terminal(25, FIRST_SEED, short="ground"),
        "short of all, 25 vessels": any_terminal(25, FIRST_SEED),
        "trains, 20 vessels": any_terminal(20, FIRST_SEED, kind="trains", has_quay=True),
    }
    for name, document in documents.items():
        loadings = client.solve(document, time_limit=2).schedule.loadings
        ends = {loading.vessel: loading.end_time for loading in loadings}
        vessels = [
            v | {"deadline": round(ends[v["id"]]) + _SPARE_MINUTES} for v in document["vessels"]
        ]
        yield {"name": name, "instance": document | {"vessels": vessels}}


def _first_schedule(client: Client, instance: Document, seed: int) -> float:
    """In seconds; infinity if ten bring none."""
    began = time.perf_counter()
    response = client.solve(instance, seed=seed, gap_limit=1.0)
    return time.perf_counter() - began if response.HasField("objective") else float("inf")
