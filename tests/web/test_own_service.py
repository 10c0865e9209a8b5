"""Without --server, the command brings a service whose jobs lie in the folder."""

import json

import psutil

from benchmarks.any_terminal import any_terminal
from bucketwheel.client import read_schedule
from tests.support.planning_page import running_site
from tests.support.servers import wait_until


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_solve_outlives_a_killed_server_and_no_process_does(tmp_path):
    (tmp_path / "month.json").write_text(json.dumps(any_terminal(40, 1)))
    with running_site(tmp_path) as site:
        name = site.command("solve", yard="month.json", seconds=3600)["plan"]
        before = wait_until(lambda: site.view("plan", name)["objective"])
        children = psutil.Process(site.process.pid).children(recursive=True)
        site.process.kill()
        wait_until(lambda: all(map(has_ended, children)))
    with running_site(tmp_path) as site:
        assert wait_until(lambda: site.view("plan", name)["objective"]) <= before
        plan = site.view("plan", name)
        assert plan["isSolving"]
        site.act(plan, "stop")
        assert site.finished(name)["objective"] <= before
    assert site.process.returncode == 0
    assert read_schedule(tmp_path / name).routes
    assert {path.name for path in tmp_path.iterdir()} == {".bucketwheel", "month.json", name}
