"""A certificate that passes the start-up check is one that our client can connect to."""

import datetime
import subprocess
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
import trustme

from bucketwheel.client import Client, Tls
from bucketwheel.server.service.security import server_credentials
from bucketwheel.server.settings import Security, SettingError
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1 import solver_service_pb2_grpc as rpc
from tests.support.certificates import issue
from tests.support.servers import BUCKETWHEEL


class OneSolver(rpc.SolverServiceServicer):
    def ListSolvers(self, request, context):  # noqa: N802
        return pb.ListSolversResponse(solvers=[{"name": "one"}])


@pytest.mark.parametrize(
    "kinds", [("RSA", "RSA"), ("P-256", "Ed25519"), ("P-384", "P-521")], ids=" signed by ".join
)
def test_the_kinds_of_key_that_are_admitted_connect(tmp_path, kinds):
    certificate, key, authority = issue(tmp_path, *kinds)
    server = grpc.server(ThreadPoolExecutor(1))
    rpc.add_SolverServiceServicer_to_server(OneSolver(), server)
    credentials = server_credentials(Security(tls_cert=certificate, tls_key=key))
    port = server.add_secure_port("127.0.0.1:0", credentials)
    server.start()
    try:
        with Client(f"127.0.0.1:{port}", tls=Tls(ca=authority)) as client:
            assert client.list_solvers().solvers[0].name == "one"
    finally:
        server.stop(0)


@pytest.mark.parametrize("kind", ["Ed25519", "Ed448", "P-521", "secp256k1"])
def test_the_other_kinds_are_refused(tmp_path, kind):
    certificate, key, _ = issue(tmp_path, kind)
    with pytest.raises(SettingError, match="must be RSA, or ECDSA on P-256 or P-384"):
        server_credentials(Security(tls_cert=certificate, tls_key=key))


def test_serve_does_not_start_with_an_expired_certificate(tmp_path):
    issued = trustme.CA().issue_cert("127.0.0.1", not_after=datetime.datetime(2020, 2, 3))
    issued.private_key_and_cert_chain_pem.write_to_path(pem := tmp_path / "both.pem")
    command = [BUCKETWHEEL, "serve", "--port", "0", "--tls-cert", pem, "--tls-key", pem]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 2
    assert "both.pem: it expired on 2020-02-03" in ended.stderr
