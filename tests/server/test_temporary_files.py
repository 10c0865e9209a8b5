"""The temporary folder may have any name, and may be cleaned at any time."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from bucketwheel.server.workers.private_copy import PrivateCopy
from tests.support.servers import BUCKETWHEEL, wait_until
from tests.support.stage import ACTORS_MAKESPAN, act, is_gone, plugin_source, staged

ZIGZAG = Path(__file__).parents[2] / "examples" / "zigzag.json"
IMPORTS_LATE = """
usual_play = play

def play(act, *arguments):
    __import__(f"{__name__}.parts.{act}")
    return usual_play(act, *arguments)
"""


def test_a_plugin_outlasts_the_cleaning_of_temporary_files(tmp_path):
    plugin, temporary = tmp_path / "plugins/late", tmp_path / "tmp"
    (plugin / "parts").mkdir(parents=True)
    temporary.mkdir()
    (plugin / "__init__.py").write_text(plugin_source("'late'") + IMPORTS_LATE)
    for part in ("__init__", "schedule", "print"):
        (plugin / f"parts/{part}.py").touch()
    with staged(plugin.parent, source=None, env={"TMPDIR": str(temporary)}) as (server, client):
        server.await_event("solver added", solver="late")
        act(client, "schedule", "late")

        temporary.rename(tmp_path / "cleaned")
        assert act(client, "print,schedule", "late").objective == pytest.approx(ACTORS_MAKESPAN)

        temporary.rename(tmp_path / "cleaned again")
        processes = server.descendants()
        for process in processes:
            process.kill()
        wait_until(lambda: all(map(is_gone, processes)))
        assert act(client, "print,schedule", "late").objective == pytest.approx(ACTORS_MAKESPAN)
    assert list(temporary.iterdir()) == []


def test_a_copy_is_restored_as_it_was_but_not_into_a_folder_of_another_user(tmp_path, monkeypatch):
    (tmp_path / "tool").write_text("old")
    (tmp_path / "tool").chmod(0o755)
    os.utime(tmp_path / "tool", (0, 0))
    copy = PrivateCopy(tmp_path)
    tool = copy.path / "tool"
    assert tool.stat().st_mtime > 0
    (tmp_path / "tool").write_text("new")
    tool.unlink()
    assert copy.restore()
    assert (tool.read_text(), tool.stat().st_mode & 0o777) == ("old", 0o755)

    shutil.rmtree(copy.path)
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    assert not copy.restore()
    assert not copy.path.exists()
    copy.remove()


def test_the_private_server_works_whatever_the_temporary_folder_is_called():
    # Short, since a folder that is too long for a socket would not be used at all.
    with tempfile.TemporaryDirectory(prefix="#?%41 é\udcff", dir="/tmp") as folder:
        command = [BUCKETWHEEL, "solve", ZIGZAG, "--solver", "greedy", "--json"]
        answer = subprocess.check_output(command, env=os.environ | {"TMPDIR": folder})
    assert json.loads(answer)["solver"] == "greedy"
