"""Vessel delay: fresh terminals with three seeds each, and beside plain CP-SAT."""

import os
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from google.protobuf.json_format import ParseDict

from benchmarks import terminals
from benchmarks.cases import read_cases
from benchmarks.generators import Document
from benchmarks.measuring import table, warm_server
from benchmarks.plain_cycle import solve_assembly, solve_in_windows
from benchmarks.races import race_product
from bucketwheel.client import Client
from bucketwheel.core import build_schedule
from bucketwheel.core.checker import check
from bucketwheel.server.codec import decode_instance
from bucketwheel.v1.instance_pb2 import Instance

FIRST_SEED = 700_000
SHAPES = {
    "built, 12 vessels, one rail": (partial(terminals.week, 12, rails=1), 10),
    "built, 12 vessels": (partial(terminals.week, 12), 10),
    "built, 18 vessels": (partial(terminals.week, 18), 4),
    "built, 24 vessels": (partial(terminals.week, 24), 4),
    "built, 30 vessels": (partial(terminals.week, 30), 4),
    "built, 100 vessels": (partial(terminals.week, 100), 1),
    "cycle, 15 vessels, one rail": (
        partial(terminals.cycle, 15, pad_length=1200, rails=1, headway=1870),
        2,
    ),
    "cycle, 20 vessels": (partial(terminals.cycle, 20), 2),
    "cycle, 20 vessels, pads of 1,100 m": (partial(terminals.cycle, 20, pad_length=1100), 2),
    "cycle, 80 vessels": (partial(terminals.cycle, 80, headway=595), 2),
    "cycle, 80 vessels, pads of 1,300 m": (
        partial(terminals.cycle, 80, pad_length=1300, headway=595),
        2,
    ),
    "assembly, 15 vessels": (partial(terminals.assembly, 15), 5),
    "assembly, 22 vessels": (partial(terminals.assembly, 22), 5),
}


def fresh(time_limit: float = 10) -> None:
    """Terminals that no reference file holds."""
    rows = []
    with warm_server() as (_, client):
        for shape, (generate, count) in SHAPES.items():
            races = [
                race_product(client, generate(FIRST_SEED + n), time_limit) for n in range(count)
            ]
            gaps, seconds = [race.end.gap for race in races], [race.end.seconds for race in races]
            proven = f"{sum(race.proven for race in races)} of {count}"
            figures = (
                f"{statistics.median(seconds):.2f}",
                f"{statistics.mean(gaps):.1%}",
                f"{max(gaps):.1%}",
            )
            rows.append([shape, proven, *figures])
    print(table(["terminal", "proven", "median s", "mean gap", "largest gap"], rows))


def versus(files: list[Path], time_limit: float = 10, seeds: int = 3) -> None:
    """The cases of 15 to 80 vessels in these files, each beside the plain model that suits it."""
    cases = [case for path in files for case in read_cases(path)]
    with warm_server() as (_, client):
        sizable = (case for case in cases if 15 <= len(case["instance"]["vessels"]) <= 80)
        rows = [
            [case["name"], *_race(client, case["instance"], time_limit, seeds)] for case in sizable
        ]
    header = [
        "case",
        "delay",
        "gap",
        "seconds",
        "seeds apart",
        "plain: delay",
        "plain: gap",
        "plain: seconds",
    ]
    print(table(header, rows))


def _race(client: Client, document: Document, time_limit: float, seeds: int) -> Iterator[str]:
    first = race_product(client, document, time_limit)
    others = [
        client.solve(document, time_limit=time_limit, seed=n).objective for n in range(1, seeds)
    ]
    objectives = [first.end.objective, *others]
    spread = max(objectives) / max(1e-9, min(objectives)) - 1
    yield from (f"{first.end.objective:.1f}", "proven" if first.proven else f"{first.end.gap:.0%}")
    yield f"{first.end.seconds:.1f}"
    yield f"{max(0.0, spread):.1%}"
    instance = decode_instance(ParseDict(document, Instance()))
    solve = solve_assembly if instance.ignore_travel else solve_in_windows
    plain = solve(instance, time_limit, len(os.sched_getaffinity(0)))
    if plain.passes and (
        broken := check(
            instance, build_schedule(instance, plain.passes, plain.stackings)
        ).violations
    ):
        raise RuntimeError(f"the plain model's plan is refused: {broken[0].message}")
    gap = 1 - plain.bound / plain.objective if plain.objective else 0.0
    yield from (
        f"{plain.objective:.1f}",
        "proven" if gap < 1e-6 else f"{gap:.0%}",
        f"{plain.seconds:.1f}",
    )
