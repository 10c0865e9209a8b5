"""`solve`, `check` and `solvers`, as real processes."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.servers import BUCKETWHEEL, running_server, wait_until

EXAMPLES = Path(__file__).parents[2] / "examples"
STORED = Path(__file__).parents[1] / "client" / "stored"
PILE = {"id": "a", "pad": "A", "start": 2, "length": 4}
YARD = {
    "padLength": 20,
    "travelSpeed": 2,
    "rails": [{"reclaimers": [{"id": "R0"}]}],
    "stockpiles": [PILE],
}
LINGERING_PLUGIN = """
import time
from bucketwheel.core import Pass, Solver, build_schedule, hookimpl, variants

def solve(instance, run):
    passes, now = [], 0.0
    for pile in instance.stockpiles:
        now += instance.pad_length / instance.travel_speed
        passes.append(Pass.over(pile, instance.reclaimers[0].id, now))
        now += pile.duration
    yield build_schedule(instance, passes)
    while run.options and not run.should_stop():
        time.sleep(0.01)

@hookimpl
def bucketwheel_solvers():
    takes = variants(reclaimers=1, decides_positions=False)
    return [Solver(name="linger", version="1", summary="Waits", solve=solve, variants=takes,
                   options={"wait": "Wait for the deadline"})]
"""
LINGER = ["--solver", "linger", "--option", "wait=yes", "--time-limit", "200"]


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_yard(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_yard()
    Path("plugins").mkdir()
    Path("plugins/linger.py").write_text(LINGERING_PLUGIN)


def write_yard(**changes):
    Path("yard.json").write_text(json.dumps(YARD | changes))


def run(*arguments, **more):
    done = subprocess.run(
        [BUCKETWHEEL, *map(str, arguments)], capture_output=True, text=True, **more
    )
    assert "Traceback" not in done.stderr
    return done


@pytest.fixture
def call(server):
    return lambda *arguments, **more: run(*arguments, "--server", server.address, **more)


def test_solve_needs_no_server_and_piped_output_is_only_the_plan():
    done = run("solve", "yard.json", "--time-limit", 60)
    assert (done.returncode, done.stderr) == (0, "Read: 1 stockpile, 0 vessels\n")
    lines = [line.split() for line in done.stdout.splitlines()]
    assert ["Reclaimer", "R0"] in lines
    assert ["a", "A", "2", "6", "1", "5"] in lines or ["a", "A", "6", "2", "3", "7"] in lines
    for expected in ("Status: optimal", "Makespan: 8 min", "Lower bound: 8 min", "Gap: 0.00%"):
        assert expected.split() in lines


def test_a_plan_with_a_start_shows_clock_times_vessels_and_downtimes(call):
    arguments = ["--warm-start", STORED / "response.json", "--gap-limit", 1]
    plan = call("solve", STORED / "instance.json", *arguments).stdout
    for expected in ("Mon 01 Mar 06:01", "Vessels", "Mean delay:  3 min", "Down from Mon 01 Mar"):
        assert expected in plan


def test_json_has_every_field_and_check_takes_it_or_its_bare_schedule(call):
    done = call("solve", "yard.json", "--json", "--out", "plan.csv", "--report", "plan.html")
    response = json.loads(done.stdout)
    assert (response["gap"], response["warnings"], response["final"]) == (0, [], True)
    assert response["schedule"]["routes"][0]["moves"][0]["startTime"] == 0
    assert "R0" in Path("plan.csv").read_text()
    assert "<svg" in Path("plan.html").read_text()
    for content in (response, response["schedule"]):
        Path("plan.json").write_text(json.dumps(content))
        checked = call("check", "yard.json", "plan.json")
        assert checked.returncode == 0
        assert "Makespan: 8 min" in checked.stdout


def test_check_prints_each_violation_and_exits_with_one(call):
    Path("plan.json").write_text('{"routes": [{"reclaimer": "R0"}]}')
    done = call("check", "yard.json", "plan.json", "--report", "faults.html")
    assert done.returncode == 1
    assert "Stockpile 'a' is never reclaimed." in done.stdout
    assert "is never reclaimed" in Path("faults.html").read_text()
    assert json.loads(call("check", "yard.json", "plan.json", "--json").stdout)["feasible"] is False
    assert call("check", "yard.json").stdout == "The instance is valid.\n"


def test_an_infeasible_yard_exits_with_one_and_its_reason(call):
    write_yard(stockpiles=[{"id": "long", "length": 21}])
    done = call("solve", "yard.json", "--out", "plan.json", "--out", "plan.svg")
    assert done.returncode == 1
    assert "infeasible" in done.stdout
    assert "21 m" in done.stdout
    assert json.loads(Path("plan.json").read_text())["status"] == "STATUS_INFEASIBLE"
    assert not Path("plan.svg").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.json"], "missing.json"),
        (["yard.json", "--pad-length", "3"], "stockpile 'a' ends at 6 m"),
        (["yard.json", "--solver", "nonesuch"], "forward-backward"),
        (["yard.json", "--solver", "chain-single"], "chain-single"),
        (["yard.json", "--time-limit", "nan"], "time_limit"),
        (["yard.json", "--time-limit", "1e6"], "limit"),
        (["yard.json", "--option", "bare"], "NAME=VALUE"),
        (["yard.json", "--out", "nowhere/plan.json"], "no folder"),
        (["yard.json", "--out", "yard.json"], "being read"),
        (["yard.json", "--report", "plan.txt"], ".html"),
        (["yard.json", "--out", "plan.html"], "--report"),
        (["yard.json", "--plugin-dir", "plugins"], "--server"),
    ],
)
def test_bad_input_exits_with_two_and_leaves_standard_output_empty(call, arguments, words):
    done = call("solve", *arguments, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_a_server_that_is_not_there_exits_with_three(tmp_path):
    done = run("solve", "yard.json", "--server", "unix:no-such-socket")
    assert done.returncode == 3
    assert [line.split()[0] for line in done.stderr.splitlines()] == ["Read:", "Error:"]


def test_solve_says_why_a_plugin_in_its_folder_is_missing():
    Path("plugins/linger.py").write_text("def (")
    done = run("solve", "yard.json", "--plugin-dir", "plugins", "--solver", "linger")
    assert done.returncode == 2
    assert "Rejected linger.py" in done.stderr
    assert "SyntaxError" in done.stderr


def test_a_gap_limit_that_looks_like_a_percentage_gets_a_warning(call):
    done = call("solve", "yard.json", "--gap-limit", 5)
    assert done.returncode == 0
    assert "0.05 is 5%" in done.stderr


def test_ids_stay_text_on_any_terminal(call):
    write_yard(name="\x1b]0;title\x07", stockpiles=[PILE | {"id": "[red]煤\x1b[2J"}])
    done = call("solve", "yard.json", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert "\x1b" not in done.stdout
    assert r"[red]\u7164\x1b[2J" in done.stdout


def test_a_reader_that_has_left_costs_neither_the_files_nor_the_exit_code(server):
    reading, writing = os.pipe()
    os.close(reading)
    command = [BUCKETWHEEL, "solve", "yard.json", "--server", server.address, "--out", "plan.json"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"Read: 1 stockpile, 0 vessels\n")
    assert Path("plan.json").exists()


def test_solvers_lists_those_for_a_yard_with_plugins_and_rejects():
    Path("plugins/broken.py").write_text("import nonesuch")
    listing = run("solvers", "yard.json", "--plugin-dir", "plugins").stdout
    assert "forward-backward 1.0 (built-in): exact" in listing
    assert "Takes 1 reclaimer a rail, given positions, fixed or free order." in listing
    assert "chain-single" not in listing
    assert "Rejected broken" in listing


def heed_signals():
    """The tests themselves may run in the background, or under nohup."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def test_a_closed_terminal_does_not_cost_the_plan():
    screen, terminal = pty.openpty()
    command = [BUCKETWHEEL, "solve", "yard.json", *LINGER, "--plugin-dir", "plugins"]
    with subprocess.Popen(
        [*command, "--out", "plan.json"],
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: (heed_signals(), os.login_tty(terminal)),
        pass_fds=[terminal],
    ) as process:
        os.close(terminal)
        shown = b""
        while b"best 17 min" not in shown:
            shown += os.read(screen, 65536)
        os.close(screen)
    assert process.returncode == 0
    assert json.loads(Path("plan.json").read_text())["objective"] == 17


@pytest.mark.parametrize("command", [[], ["solve"], ["plugin", "test"]])
def test_help_shows_switches_without_a_value(command):
    shown = run(*command, "--help").stdout
    assert "--help" in shown
    assert "bool" not in shown.lower()


@contextmanager
def solving_on_a_terminal(*arguments):
    """A lingering solve, once its live bar shows a plan."""
    screen, terminal = pty.openpty()
    command = [BUCKETWHEEL, "solve", "yard.json", *LINGER, "--json", "--out", "plan.json"]
    process = subprocess.Popen(
        [*command, *arguments],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        start_new_session=True,
        preexec_fn=heed_signals,
    )
    shown = bytearray()

    def read_screen():
        while select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 65536))
        return shown

    def finish():
        wait_until(lambda: read_screen() and process.poll() is not None)
        assert b"Traceback" not in read_screen()
        return json.load(process.stdout)

    with process:
        try:
            wait_until(lambda: b"best 17 min  bound" in read_screen() or process.poll() is not None)
            assert b"  gap " in shown, shown
            yield process, finish
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_ctrl_c_and_its_kin_keep_the_best_plan_and_still_write_it(stop):
    with solving_on_a_terminal("--plugin-dir", "plugins") as (process, finish):
        os.killpg(process.pid, stop)  # a terminal signals the whole group
        response = finish()
    assert process.returncode == 0
    assert (response["objective"], response["stopReason"]) == (17, "STOP_REASON_CANCELLED")
    assert json.loads(Path("plan.json").read_text())["objective"] == 17


def test_a_lost_server_exits_with_three_but_keeps_the_plan_that_had_arrived():
    with running_server("--plugin-dir", "plugins") as server:
        with solving_on_a_terminal("--server", server.address) as (process, finish):
            server.process.kill()
            response = finish()
        assert (process.returncode, response["objective"], response["final"]) == (3, 17, False)
    assert Path("plan.json").exists()


def test_the_example_of_make_run_prints_a_plan_for_the_terminal():
    plan = subprocess.check_output([sys.executable, EXAMPLES / "run.py"], text=True)
    assert "Reclaimer R4" in plan
    assert "Mean delay:" in plan
