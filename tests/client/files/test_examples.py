"""The example of each kind of terminal."""

from pathlib import Path

import openpyxl
import pytest

from bucketwheel.client import Client, read_instance, write_instance
from bucketwheel.client.files.examples import KINDS, example
from tests.support.sheets import read_with_warnings

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.parametrize("kind", KINDS)
def test_its_workbook_reads_with_no_warning_once_a_planner_has_saved_it(tmp_path, kind):
    write_instance(example(kind), path := tmp_path / "yard.xlsx")
    openpyxl.load_workbook(path).save(path)
    assert read_with_warnings(path, {}) == (example(kind), "")


@pytest.mark.parametrize("kind", ["tide", "trains", "dedicated"])
def test_it_is_among_the_examples_and_has_a_plan(server, kind):
    yard = read_instance(EXAMPLES / f"{kind}.json")
    assert yard == example(kind)
    with Client(server.address) as client:
        plan = client.solve(yard, solver="greedy", gap_limit=1).schedule
        assert client.check(yard, plan).feasible
