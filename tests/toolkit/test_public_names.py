import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import generators
from bucketwheel.client import Client
from scripts.public_names import faults_in
from tests.support.servers import running_server
from tests.support.stage import LONG, NO_SEARCHES

PLUGINS = Path(__file__).parents[2] / "plugins/bucketwheel/plugins"


def test_the_built_in_plugins_import_only_public_names():
    assert list(faults_in(PLUGINS)) == []


@pytest.mark.parametrize(
    "line",
    [
        "from bucketwheel.core.geometry import reach",
        "from bucketwheel.toolkit import timing",
        "import bucketwheel.server",
        "from bucketwheel.plugins.greedy import solve",
        "from ..greedy import solve",
        "from bucketwheel.toolkit import paper; paper.splits",
    ],
)
def test_a_private_import_is_caught(tmp_path, line):
    (tmp_path / "nosy").mkdir()
    (tmp_path / "nosy/__init__.py").write_text(f"from . import parts\n{line}\n")
    (fault,) = faults_in(tmp_path)
    assert "__init__.py:2" in fault


def test_the_toolkit_loads_no_solver_library():
    script = (
        "import sys, bucketwheel.toolkit; sys.exit(bool({'numba', 'ortools'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_renamed_and_changed_copy_of_anneal_serves_from_the_plugin_folder(tmp_path):
    copy = shutil.copytree(
        PLUGINS / "anneal", tmp_path / "mine", ignore=shutil.ignore_patterns("__pycache__")
    )
    source = (copy / "__init__.py").read_text().replace('name="anneal"', 'name="my-anneal"')
    (copy / "__init__.py").write_text(source.replace('version="1.1"', 'version="2.0"'))
    # The copy is compiled during its admission, which other tests can slow past the usual limit.
    flags = ("--plugin-dir", tmp_path, "--disable", NO_SEARCHES, "--admission-seconds", "190")
    with running_server(*flags) as server, Client(server.address) as client:
        server.await_event("solver added", solver="my-anneal")
        yard, options = generators.terminal(20, 1), {"iterations": "20000"}
        response = client.solve(yard, solver="my-anneal", options=options, time_limit=LONG)
        assert (response.solver, response.solver_version) == ("my-anneal", "2.0")
        assert response.objective < client.solve(yard, solver="greedy").objective
