"""`bucketwheel serve`: its settings, and how it refuses wrong ones."""

import socket
import subprocess
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from bucketwheel.cli.app import app
from bucketwheel.client import Client, errors
from bucketwheel.server import daemon
from tests.support.servers import BUCKETWHEEL, running_server
from tests.support.stage import LONE_YARD, NO_SEARCHES


def refusal(*flags):
    command = [BUCKETWHEEL, "serve", "--port", "0", *map(str, flags)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=100)
    assert "Traceback" not in result.stderr
    return result.returncode, result.stderr


def test_every_flag_has_a_variable_and_a_place_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "operations.md").read_text()
    for option in typer.main.get_command(app).commands["serve"].params:
        flag = option.opts[0]
        assert option.envvar == "BUCKETWHEEL_" + flag[2:].upper().replace("-", "_")
        assert f"`{flag}`" in manual


def test_limits_come_from_flags_and_variables():
    env = {"BUCKETWHEEL_MAX_STOCKPILES": "3", "BUCKETWHEEL_DISABLE": NO_SEARCHES}
    flags = ("--max-message-bytes", 2000, "--max-solve-seconds", 5)
    with running_server(*flags, env=env) as server, Client(server.address) as client:
        assert "cp-sat" not in {solver.name for solver in client.list_solvers().solvers}
        with pytest.raises(errors.LimitExceededError, match="--max-stockpiles"):
            client.solve(LONE_YARD)
        with pytest.raises(errors.LimitExceededError, match="2000"):
            client.check(LONE_YARD | {"name": "x" * 2000})
        # The default time limit gives way to a lower maximum.
        assert client.solve(LONE_YARD | {"stockpiles": []}).final


@pytest.mark.parametrize(
    ("value", "ports"), [("tcp://127.0.0.1:443", (50051, None)), ("7001", (7001, 7001))]
)
def test_the_urls_that_kubernetes_puts_in_the_port_variables_are_ignored(monkeypatch, value, ports):
    served = []
    monkeypatch.setattr(daemon, "run", served.append)  # the default port may be in use here
    env = {"BUCKETWHEEL_PORT": value, "BUCKETWHEEL_METRICS_PORT": value}
    assert CliRunner().invoke(app, ["serve"], env=env).exit_code == 0
    assert (served[0].port, served[0].metrics_port) == ports


@pytest.mark.parametrize("flag", ["--port", "--metrics-port"])
def test_a_port_in_use_is_a_clear_error(flag):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as taken:
        port = taken.getsockname()[1]
        code, message = refusal(flag, port)
    assert code == 3
    assert f"cannot listen on 127.0.0.1:{port}: address already in use" in message


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--host", "0.0.0.0"), "--allow-unauthenticated"),
        (("--plugin-dir", "no-such-folder"), "not a folder"),
        (("--token", ""), "not empty"),
        (("--token-file", "no-such-file"), "cannot read"),
        (("--tls-client-ca", __file__), "needs both"),
        (("--tls-cert", __file__, "--tls-key", __file__), "not a PEM certificate"),
        (("--max-solve-seconds", "nan"), "above 0"),
        (("--port", "tcp://127.0.0.1:50051"), "not a port"),
        (("--metrics-port", "65536"), "not a port"),
        (("--job-lease-seconds", "nan"), "from 1"),
        (("--job-retention-days", "0"), "above 0"),
    ],
)
def test_a_wrong_setting_is_a_clear_error(flags, words):
    code, message = refusal(*flags)
    assert code == 2
    assert words in message
