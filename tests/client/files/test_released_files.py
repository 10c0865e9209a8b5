"""Workbooks and work lists that the releases wrote. Never write these again.

Those in a folder are from the release of that commit, and the others from the first.
"""

from pathlib import Path

import pytest

from bucketwheel.client import read_instance, read_schedule, read_work_list
from tests.support.sheets import read

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize(
    "name",
    [
        *("template", "lookalikes", "undated", "693001e/yard"),
        *("8f4347c/template", "8f4347c/lookalikes", "8f4347c/undated", "8f4347c/yard"),
    ],
)
def test_a_workbook_reads_as_its_json(name):
    """Some hold figures that look like dates and totals, and names like placeholders and errors."""
    assert read(RELEASED / f"{name}.xlsx", {}) == read(RELEASED / f"{name}.json", {})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("release", ["693001e", "8f4347c"])
def test_a_work_list_reads_as_the_plan_that_it_was_written_from(release, suffix):
    folder = RELEASED / release
    tasks = read_work_list(folder / f"work.{suffix}", read_instance(folder / "yard.json"))
    plan = read_schedule(folder / "plan.json")
    assert [(t.reclaimer, t.stockpile, t.start_time, t.leftward) for t in tasks] == [
        (route.reclaimer, move.stockpile, move.start_time, move.end_position < move.start_position)
        for route in plan.routes
        for move in route.moves
    ]
    placed = [(t.stockpile, t.pad, t.start, t.stack_start) for t in tasks if t.HasField("start")]
    assert placed == [(p.stockpile, p.pad, p.start, p.stack_start) for p in plan.placements]
