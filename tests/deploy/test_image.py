"""What can be shown of the image without building it. `make image` shows the rest."""

import os
import re
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from tests.support.certificates import issue
from tests.support.envoy import DEPLOY
from tests.support.servers import running_server
from tests.support.stage import NO_SEARCHES

ROOT = DEPLOY.parent
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_the_image_copies_only_what_its_build_context_holds():
    admitted = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    copies = re.findall(r"^COPY (?!--from)(.+) \S+$", DOCKERFILE, re.MULTILINE)
    assert sorted(" ".join(copies).split()) == sorted(admitted)
    assert all((ROOT / path).exists() for path in admitted)


def test_the_solvers_are_compiled_by_the_unprivileged_user_that_runs_them():
    (user,) = re.finditer(r"^USER [1-9]\d*$", DOCKERFILE, re.MULTILINE)
    assert user.end() < DOCKERFILE.index("RUN bucketwheel plugin prepare")


def is_healthy(port):
    env = os.environ | {"BUCKETWHEEL_HOST": "0.0.0.0", "BUCKETWHEEL_PORT": str(port)}
    command = [sys.executable, DEPLOY / "healthcheck.py"]
    ended = subprocess.run(command, env=env, capture_output=True, text=True)
    assert "Traceback" not in ended.stderr
    return ended.returncode == 0


def test_the_health_check_tells_a_server_from_none(server):
    with socket.socket() as unserved:
        unserved.bind(("127.0.0.1", 0))
        assert is_healthy(server.port)
        assert not is_healthy(unserved.getsockname()[1])


@pytest.mark.parametrize("mutual", [False, True])
def test_the_health_check_passes_a_server_whose_flags_turn_on_tls(tmp_path, mutual):
    certificate, key, authority = issue(tmp_path)
    flags = ["--tls-cert", certificate, "--tls-key", key, "--disable", NO_SEARCHES]
    with running_server(*flags, *["--tls-client-ca", authority] * mutual) as server:
        assert is_healthy(server.port)


def test_the_health_check_hears_not_serving_with_and_without_tls(tmp_path):
    certificate, key, _ = (path.read_bytes() for path in issue(tmp_path))
    server, servicer = grpc.server(ThreadPoolExecutor(1)), health.HealthServicer()
    servicer.set("", health_pb2.HealthCheckResponse.NOT_SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(servicer, server)
    secure = server.add_secure_port(
        "127.0.0.1:0", grpc.ssl_server_credentials([(key, certificate)])
    )
    plain = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        assert (is_healthy(plain), is_healthy(secure)) == (False, False)
    finally:
        server.stop(0)
