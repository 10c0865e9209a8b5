import json
import re
import subprocess
from pathlib import Path

import pytest

from tests.support.jobs import await_job, has_schedule, job_server, submit
from tests.support.servers import BUCKETWHEEL
from tests.support.stage import ACTORS_MAKESPAN, LONE_YARD, YARD

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jobs")
    with job_server(folder / "plugins", folder / "jobs.sqlite") as server_and_client:
        yield server_and_client


@pytest.fixture
def run(running):
    def command(*arguments, code=0):
        words = [BUCKETWHEEL, *map(str, arguments), "--server", running[0].address]
        result = subprocess.run(words, capture_output=True, text=True)
        assert result.returncode == code, result.stderr
        return result

    return command


def test_a_job_prints_and_writes_what_solve_does(run, tmp_path):
    yard = tmp_path / "yard.json"
    clock = {"planStart": "2027-03-01T06:00:00Z", "timeZone": "Australia/Sydney", "name": "Week 9"}
    yard.write_text(json.dumps(LONE_YARD | clock))
    printed = run("job", "submit", yard, "--time-limit", 60, "--key", "week 9").stdout
    assert re.fullmatch(r"\w+\n", printed)
    job_id = printed.strip()
    waited = run("job", "wait", job_id, "--out", tmp_path / "job.csv").stdout
    solved = run("solve", yard, "--time-limit", 60, "--out", tmp_path / "solve.csv").stdout
    assert re.sub(r"[\d.]+ m?s\b", "", waited) == re.sub(r"[\d.]+ m?s\b", "", solved)
    assert (tmp_path / "job.csv").read_text() == (tmp_path / "solve.csv").read_text()
    assert re.search(f"{job_id} +done .* optimal .* Week 9 +week 9", run("job", "list").stdout)
    assert run("job", "delete", job_id).stdout == ""
    assert "no job has the id" in run("job", "get", job_id, code=2).stderr


def test_a_running_job_shows_its_best_and_keeps_it_when_stopped(run, running):
    job_id = submit(running[1], "schedule,await-stop")
    await_job(running[1], job_id, has_schedule)
    so_far = run("job", "get", job_id, "--json")
    response = json.loads(so_far.stdout)
    assert (response["objective"], response["final"]) == (pytest.approx(ACTORS_MAKESPAN), False)
    assert "still running" in so_far.stderr
    assert "stopped" in run("job", "stop", job_id).stdout
    (job,) = json.loads(run("job", "list", "--state", "stopped", "--json").stdout)["jobs"]
    assert (job["id"], job["response"]["objective"]) == (job_id, response["objective"])


@pytest.mark.parametrize(
    ("acts", "yard", "code", "words"),
    [
        ("raise", YARD, 3, "the job failed: .*ZeroDivisionError"),
        ("schedule", YARD | {"padLength": 13.13}, 2, "the job failed: .*unlucky"),
        ("infeasible", YARD, 1, "cannot be done"),
    ],
)
def test_a_job_without_a_plan_exits_as_solve_would(run, running, acts, yard, code, words):
    result = run("job", "wait", submit(running[1], acts, yard), code=code)
    assert re.search(words, result.stdout + result.stderr)


def test_the_code_in_the_manual_runs(running, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (block,) = re.findall(r"```python\n(.*?)```", Path("docs/jobs.md").read_text(), re.DOTALL)
    exec(block.replace("127.0.0.1:50051", running[0].address), {})
    assert float(capsys.readouterr().out.split()[0]) > 0
