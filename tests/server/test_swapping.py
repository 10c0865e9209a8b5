"""Plugins come, change and go on a running server."""

import signal

import psutil
import pytest

from bucketwheel.client import errors
from bucketwheel.v1 import solver_service_pb2 as pb
from tests.support.servers import wait_until
from tests.support.stage import (
    LONE_YARD,
    LONG,
    YARD,
    act,
    is_gone,
    plugin_source,
    staged,
    worker_in,
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return tmp_path_factory.mktemp("site-packages")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("plugins")


@pytest.fixture(scope="module")
def watching(folder, site):
    with staged(folder, source=None, env={"PYTHONPATH": str(site)}) as server_and_client:
        yield server_and_client


@pytest.fixture
def client(watching):
    return watching[1]


def versions(client):
    return {solver.name: solver.version for solver in client.list_solvers().solvers}


def rejection(client, name, containing=""):
    def look():
        rejected = client.list_solvers().rejected
        return [each for each in rejected if each.name == name and containing in each.reason]

    return wait_until(look)[0]


def install(client, path, name, version="1"):
    path.write_text(plugin_source(repr(name), version=version))
    wait_until(lambda: versions(client).get(name) == version)


def test_a_call_finishes_on_the_version_that_it_began_with(client, folder, tmp_path):
    install(client, folder / "swapped.py", "swapped")
    acts = f"pid:{tmp_path}/pid,schedule:1,await-file:{tmp_path}/go,schedule"
    under_way = client.solve_stream(
        YARD, solver="swapped", options={"swapped": acts}, time_limit=LONG
    )
    next(under_way)
    old_worker = worker_in(tmp_path / "pid")

    install(client, folder / "swapped.py", "swapped", version="2")
    assert act(client, "schedule", "swapped").solver_version == "2"
    (folder / "swapped.py").unlink()
    wait_until(lambda: "swapped" not in versions(client))
    with pytest.raises(errors.UnknownSolverError):
        act(client, "schedule", "swapped")

    (tmp_path / "go").touch()
    final = list(under_way)[-1]
    assert (final.solver_version, final.stop_reason) == ("1", pb.STOP_REASON_FINISHED)
    wait_until(lambda: is_gone(old_worker))


def test_a_package_is_reloaded_when_one_of_its_modules_changes(client, folder):
    (folder / "boxed").mkdir()
    (folder / "boxed" / "__init__.py").write_text("from .inner import bucketwheel_solvers\n")
    install(client, folder / "boxed" / "inner.py", "boxed")
    install(client, folder / "boxed" / "inner.py", "boxed", version="2")
    assert act(client, "schedule", "boxed").solver_version == "2"


BROKEN = {
    "half_written": (plugin_source('"half"')[:-30], "SyntaxError"),
    "empty": ("", "offers no solver"),
    "needy": ("import no_such_library", "ModuleNotFoundError"),
    "quitter": ("import sys; sys.exit(3)", "SystemExit"),
    "crasher": ("import os; os._exit(3)", "process ended"),
    "sleeper": ("import time; time.sleep(1000)", "hang"),
    "impostor": (plugin_source('"greedy"'), "'greedy' is taken (built-in)"),
    "usurper": (plugin_source('"auto"'), "reserved"),
    "twins": (plugin_source('"twin"', '"twin"'), "two solvers are named"),
    "cheat": (plugin_source('"cheat"').replace('name, "schedule"', 'name, "idle"'), "admission"),
    "boaster": (
        plugin_source('"boaster"').replace('name, "schedule"', 'name, "schedule,bound:1e9"'),
        "admission",
    ),
}


@pytest.fixture(scope="module")
def _all_broken(folder, watching):
    for name, (source, _) in BROKEN.items():
        (folder / f"{name}.py").write_text(source)


@pytest.mark.usefixtures("_all_broken")
@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_plugin_is_listed_with_the_reason_while_the_others_serve(client, folder, name):
    assert rejection(client, f"{name}.py", BROKEN[name][1]).origin == str(folder / f"{name}.py")
    assert client.solve(LONE_YARD, solver="greedy", time_limit=LONG).solver_version == "1.1"


def test_the_last_good_version_serves_on_even_if_its_processes_are_killed(client, folder, tmp_path):
    install(client, folder / "sturdy.py", "sturdy")
    (folder / "sturdy.py").write_text("def broken(:")
    assert "last good version" in rejection(client, "sturdy.py", "SyntaxError").reason

    act(client, f"pid:{tmp_path}/pid", "sturdy")
    worker = worker_in(tmp_path / "pid")
    for process in (worker.parent(), worker):
        process.kill()
    assert act(client, "schedule", "sturdy").solver_version == "1"

    install(client, folder / "sturdy.py", "sturdy", version="2")
    assert "sturdy.py" not in {each.name for each in client.list_solvers().rejected}


def test_a_plugin_whose_trial_is_killed_gets_another(client, folder, tmp_path):
    once = f"if not Path('{tmp_path}/killed').exists():\n    Path('{tmp_path}/killed').touch()"
    (folder / "unlucky.py").write_text(
        f"{plugin_source(repr('unlucky'))}{once}; os.kill(os.getpid(), 9)\n"
    )
    wait_until(lambda: "unlucky" in versions(client))
    assert (tmp_path / "killed").exists()


def test_a_name_stays_with_its_holder_and_passes_on_when_that_goes(client, folder):
    install(client, folder / "z_holder.py", "coveted")
    (folder / "a_rival.py").write_text(plugin_source('"coveted"', version="2"))
    rejection(client, "a_rival.py", "z_holder.py")
    assert versions(client)["coveted"] == "1"
    (folder / "z_holder.py").unlink()
    wait_until(lambda: versions(client)["coveted"] == "2")


def test_a_solver_is_disabled_by_a_flag_or_by_a_file(client, folder):
    assert "disabled" in rejection(client, "cp-sat").reason
    (folder / "split-approx.disabled").touch()
    assert "disabled" in rejection(client, "split-approx").reason
    with pytest.raises(errors.UnknownSolverError, match="disabled by the operator"):
        client.solve(YARD, solver="split-approx")
    (folder / "split-approx.disabled").unlink()
    wait_until(lambda: "split-approx" in versions(client))


def test_sighup_picks_up_an_installed_plugin_and_leaves_the_built_ins_alone(watching, site):
    server, client = watching
    oldest = min(server.descendants(), key=psutil.Process.create_time)
    (site / "wheeled.py").write_text(plugin_source('"wheeled"'))
    record = site / "wheeled-3.1.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: wheeled\nVersion: 3.1\n")
    (record / "entry_points.txt").write_text("[bucketwheel]\nwheeled = wheeled\n")
    server.process.send_signal(signal.SIGHUP)
    assert server.await_event("solver added", solver="wheeled")["origin"] == "wheeled 3.1"
    assert act(client, "schedule", "wheeled").status == pb.STATUS_FEASIBLE
    assert not is_gone(oldest)
    assert not server.events("solver added", solver="greedy")


def test_a_plugin_that_hangs_is_given_up_on_and_its_process_ended(tmp_path):
    with staged(tmp_path, "--admission-seconds", 0.5, source=None) as (server, client):
        before = set(server.descendants())
        (tmp_path / "stuck.py").write_text("while True: pass")
        rejection(client, "stuck.py", "took over 0.5 s")
        wait_until(lambda: set(server.descendants()) <= before)
        assert "greedy" in versions(client)
