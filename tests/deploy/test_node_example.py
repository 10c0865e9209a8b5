import re
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "node"


def test_the_node_example_solves_and_streams_from_the_proto_files_alone(server, tmp_path):
    example = tmp_path / "examples" / "node"
    shutil.copytree(EXAMPLE, example, ignore=shutil.ignore_patterns("node_modules"))
    shutil.copytree(ROOT / "protos", tmp_path / "protos", ignore=shutil.ignore_patterns("*.py*"))
    install = ["npm", "ci", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"]
    subprocess.run(install, cwd=example, check=True)

    printed = subprocess.check_output(["node", "solve.js", server.address], cwd=example, text=True)

    proven = "STATUS_OPTIMAL, objective 14.40, bound 14.40"
    assert printed.startswith(f"Solve: {proven}\n")
    assert sorted(re.findall(r"reclaims (\d)", printed)) == ["1", "2", "3", "4"]
    assert printed.endswith(f"SolveStream (final): {proven}\n")


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (EXAMPLE / "package-lock.json").read_text()
