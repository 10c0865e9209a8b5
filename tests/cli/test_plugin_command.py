"""`bucketwheel plugin`, and plugins under the embedded server."""

import json
import subprocess

import pytest

from tests.support.servers import BUCKETWHEEL
from tests.support.stage import YARD, plugin_source


def bucketwheel(*arguments):
    command = [BUCKETWHEEL, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=200)


def playing(acts, folder):
    path = folder / "mine.py"
    path.write_text(plugin_source('"mine"').replace('name, "schedule"', f"name, {acts!r}"))
    return path


def test_a_sound_plugin_passes(tmp_path):
    result = bucketwheel("plugin", "test", playing("schedule", tmp_path))
    assert (result.returncode, result.stdout) == (0, "mine 1: passed\n")


@pytest.mark.parametrize(
    ("acts", "flags", "words"),
    [
        ("schedule,bound:1e9", (), "bound"),
        ("segfault", (), "process died"),
        ("freeze", ("--timeout", 2), "hangs"),
    ],
)
def test_a_faulty_plugin_fails_with_the_reason(tmp_path, acts, flags, words):
    result = bucketwheel("plugin", "test", playing(acts, tmp_path), *flags)
    assert result.returncode == 1
    assert "FAILED" in result.stdout
    assert words in result.stdout


def test_a_path_that_is_no_plugin_is_bad_input(tmp_path):
    assert bucketwheel("plugin", "test", tmp_path / "absent.py").returncode == 2
    assert bucketwheel("plugin", "test", tmp_path).returncode == 2


def test_prepare_readies_every_solver_that_needs_it():
    result = bucketwheel("plugin", "prepare")
    assert result.returncode == 0
    assert {"anneal: ready", "cp-sat: ready"} <= set(result.stdout.splitlines())


def test_what_a_plugin_prints_stays_off_standard_output(tmp_path):
    playing("print,schedule", tmp_path)
    (tmp_path / "yard.json").write_text(json.dumps(YARD))
    flags = ("--plugin-dir", tmp_path, "--solver", "mine", "--json")
    result = bucketwheel("solve", tmp_path / "yard.json", *flags)
    assert json.loads(result.stdout)["solver"] == "mine"
    assert "chatter" in result.stderr
