"""docs/plugins.md, followed as a reader would."""

import os
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import bucketwheel.core
import bucketwheel.toolkit
from benchmarks import terminals
from bucketwheel.core import Feature, Run, Solver
from bucketwheel.server.conformance import examine
from examples.plugins import wander
from tests.support.instances import instance_from
from tests.support.solving import solve_directly

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs/plugins.md").read_text()
BLOCKS = re.findall(r"(?:`([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```$", GUIDE, re.DOTALL | re.MULTILINE)


def test_the_guide_quotes_the_example_as_it_is():
    files = {name: code for name, _, code in BLOCKS}
    assert files["plugins/in_turn.py"] == (ROOT / "examples/plugins/in_turn.py").read_text()
    assert files["in-turn/pyproject.toml"] == (ROOT / "examples/plugins/pyproject.toml").read_text()
    assert len(files["plugins/in_turn.py"].splitlines()) < 30
    assert files["plugins/wander.py"] == (ROOT / "examples/plugins/wander.py").read_text()


def test_the_reference_names_the_whole_plugin_api():
    members = [field.name for kind in (Solver, Run) for field in fields(kind)]
    reference = GUIDE[GUIDE.index("## Reference") :]
    for name in [*bucketwheel.core.__all__, *members, *Feature.__members__]:
        assert re.search(rf"`@?{name}\b", reference), name


def test_the_toolkits_page_names_all_of_it():
    page = (ROOT / "docs/toolkit.md").read_text()
    assert [
        name for name in bucketwheel.toolkit.__all__ if not re.search(rf"`{name}\b", page)
    ] == []


def test_the_guides_search_takes_every_rule_and_betters_a_whole_cycle():
    (solver,) = wander.bucketwheel_solvers()
    assert solver.features == set(Feature) - {Feature.PREEMPTIVE}
    assert examine(solver, quick=True) == []
    instance = instance_from(terminals.cycle(12, 1, pad_length=900))
    first, last = (
        solve_directly(wander, instance, options={"iterations": n}) for n in ("0", "400")
    )
    assert last.objective < first.objective


def test_the_guide_leads_from_a_file_to_an_installed_solver(tmp_path):
    site = str(tmp_path / "site")
    environment = {k: v for k, v in os.environ.items() if not k.startswith("BUCKETWHEEL_")} | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": site,
        "PIP_TARGET": site,
        "PIP_NO_INDEX": "1",
        "PIP_NO_DEPS": "1",
        "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one backwards: 0 turns isolation off
    }
    outputs = []
    for name, language, code in BLOCKS:
        if language != "sh":
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(code)
            continue
        result = subprocess.run(
            ["sh", "-ec", code], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr
        outputs.append(result.stdout)
    from_folder, search, copy, installed = outputs
    assert "in-turn 1.0: passed" in from_folder
    assert "wander 1.0" in search
    assert "eager 1.1" in copy
    assert "in-turn 1.0 (bucketwheel-in-turn 1.0)" in installed
