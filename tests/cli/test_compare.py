"""`compare`, as a real process."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from tests.support.servers import BUCKETWHEEL

PILES = [
    {"id": "near", "pad": "A", "start": 0, "length": 60},
    {"id": "far", "pad": "A", "start": 60, "length": 30},
]
VESSELS = [{"id": "Tern", "stockpiles": ["near"]}, {"id": "Skua", "stockpiles": ["far"]}]


def write_yard(name, machines):
    yard = {
        "padLength": 90,
        "travelSpeed": 10,
        "openEnd": True,
        "objective": "OBJECTIVE_VESSEL_DELAY",
        "planStart": "2027-01-04T06:00:00Z",
        "rails": [{"reclaimers": machines}],
        "stockpiles": PILES,
        "vessels": VESSELS,
    }
    Path(name).write_text(json.dumps(yard))


@pytest.fixture
def call(server, tmp_path, monkeypatch):
    """In a folder with a yard, the same with R1 down for a day, and a plan that suits both."""
    monkeypatch.chdir(tmp_path)
    write_yard("yard.json", [{"id": "R0"}, {"id": "R1"}])
    write_yard("outage.json", [{"id": "R0"}, {"id": "R1", "downtimes": [{"endTime": 1440}]}])
    moves = [
        {"endTime": 60, "endPosition": 60, "stockpile": "near"},
        {
            "startTime": 60,
            "endTime": 90,
            "startPosition": 60,
            "endPosition": 90,
            "stockpile": "far",
        },
    ]
    schedule = {"routes": [{"reclaimer": "R0", "moves": moves}, {"reclaimer": "R1"}]}
    Path("plan.json").write_text(json.dumps({"schedule": schedule, "lowerBound": 18}))

    def call(*arguments, command="compare"):
        line = [BUCKETWHEEL, command, *arguments, "--server", server.address]
        return subprocess.run(line, capture_output=True, text=True, check=False)

    return call


def test_yards_alone_are_solved_and_the_bounds_rank_them(call):
    done = call("yard.json", "outage.json", "--report", "both.html")
    assert done.returncode == 0, done.stderr
    assert re.search(r"far +Skua +by R0, not R1", done.stdout)
    assert re.search(r"Tern +0 min +36 min +\+36 min|Skua +0 min +\d+ min +\+\d+ min", done.stdout)
    assert done.stdout.splitlines()[-1].startswith("yard.json is proven better than outage.json")
    assert "is proven better" in Path("both.html").read_text()


def test_a_saved_bound_counts_only_on_request_since_it_may_be_another_yards(call):
    files = "yard.json", "plan.json", "outage.json", "plan.json"
    doubting, trusting = call(*files), call(*files, "--trust-bounds")
    assert (
        "From plan.json in yard.json to plan.json in outage.json: Nothing moved." in doubting.stdout
    )
    assert re.search(r"Lower bound +0 min ", doubting.stdout)
    assert re.search(r"Lower bound +18 min +18 min", trusting.stdout)


def test_a_work_list_is_a_plan(call):
    assert call("yard.json", "--out", "list.csv", command="solve").returncode == 0
    done = call("yard.json", "plan.json", "list.csv")
    assert "list.csv is 30 min ahead of plan.json. They are plans for the same yard." in done.stdout


def test_a_plan_that_cannot_be_run_in_its_yard_is_not_compared(call):
    call("yard.json", "--out", "best.json", command="solve")
    done = call("yard.json", "best.json", "outage.json", "best.json")
    assert (done.returncode, done.stdout) == (1, "")
    assert "best.json cannot be run in outage.json" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("plan.json yard.json", "give its yard before it"),
        ("yard.json plan.json", "there is only one plan"),
        ("yard.json absent.json", "absent.json"),
        ("yard.json outage.json --report both.txt", "must end in .html"),
    ],
)
def test_bad_arguments_exit_with_two(call, arguments, words):
    done = call(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
