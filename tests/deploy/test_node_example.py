import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import trustme

from tests.support.servers import running_server
from tests.support.stage import NO_SEARCHES
from tests.support.tools import require

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "node"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    root = tmp_path_factory.mktemp("node")
    example = root / "examples" / "node"
    shutil.copytree(EXAMPLE, example, ignore=shutil.ignore_patterns("node_modules"))
    shutil.copytree(ROOT / "protos", root / "protos", ignore=shutil.ignore_patterns("*.py*"))
    flags = ["--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"]
    subprocess.run([require("npm"), "ci", *flags], cwd=example, check=True)
    return example


def run(example, *arguments, **variables):
    env = os.environ | {"no_grpc_proxy": "127.0.0.1,localhost"} | variables
    command = ["node", "solve.js", *arguments]
    return subprocess.run(command, cwd=example, env=env, capture_output=True, text=True)


def test_the_node_example_makes_each_kind_of_call_from_the_proto_files_alone(server, example):
    result = run(example, server.address)
    proven = "STATUS_OPTIMAL, objective 14.40, bound 14.40"
    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith(f"Solve: {proven}\n")
    assert sorted(re.findall(r"reclaims (\d)", result.stdout)) == ["1", "2", "3", "4"]
    assert f"SolveStream (final): {proven}\n" in result.stdout
    assert re.search(r"^Replan: STATUS_OPTIMAL, .*, [234] left$", result.stdout, re.MULTILINE)
    assert result.stdout.endswith(f"JOB_STATE_DONE: {proven}\n")


def test_the_node_example_uses_mutual_tls_and_a_token(example, tmp_path):
    authority, ca, pem = trustme.CA(), tmp_path / "ca.pem", tmp_path / "own.pem"
    authority.cert_pem.write_to_path(ca)
    authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(pem)
    own, token = ("--tls-cert", pem, "--tls-key", pem), {"BUCKETWHEEL_TOKEN": "secret"}
    with running_server(*own, "--tls-client-ca", ca, "--disable", NO_SEARCHES, env=token) as server:
        address = f"localhost:{server.port}"
        assert "JOB_STATE_DONE" in run(example, address, "--tls-ca", ca, *own, **token).stdout
        assert run(example, address, *own, **token).returncode == 1


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (EXAMPLE / "package-lock.json").read_text()
