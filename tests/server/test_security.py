"""Each wrong or missing credential is refused."""

import grpc
import pytest
import trustme
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from bucketwheel.client import Client, Tls, errors
from bucketwheel.server.service.security import refuse_open_door
from bucketwheel.server.settings import Security, SettingError
from tests.support.servers import running_server
from tests.support.stage import ACTOR, LONE_YARD, NO_SEARCHES, act

TOKEN = "correct-horse-battery"


@pytest.fixture(scope="module")
def pem(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pem")
    ours, theirs = trustme.CA(), trustme.CA()
    ours.cert_pem.write_to_path(folder / "ca")
    theirs.cert_pem.write_to_path(folder / "other-ca")
    for name, authority in (("server", ours), ("client", ours), ("stranger", theirs)):
        issued = authority.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(folder / name)
        issued.private_key_pem.write_to_path(folder / f"{name}-key")
    return folder


@pytest.fixture(scope="module")
def guarded(pem):
    """TLS and a token."""
    (pem / "actor.py").write_text(ACTOR)
    flags = ("--tls-cert", pem / "server", "--tls-key", pem / "server-key", "--plugin-dir", pem)
    with running_server(
        *flags, "--disable", NO_SEARCHES, env={"BUCKETWHEEL_TOKEN": TOKEN}
    ) as server:
        yield server


@pytest.fixture(scope="module")
def mutual(pem):
    flags = ("--tls-cert", pem / "server", "--tls-key", pem / "server-key")
    with running_server(*flags, "--tls-client-ca", pem / "ca", "--disable", NO_SEARCHES) as server:
        yield server


CALLS = {
    "Solve": lambda client: client.solve(LONE_YARD),
    "SolveStream": lambda client: list(client.solve_stream(LONE_YARD)),
    "Check": lambda client: client.check(LONE_YARD),
    "ListSolvers": lambda client: client.list_solvers(),
}


@pytest.mark.parametrize("call", CALLS)
def test_every_method_needs_exactly_the_token(guarded, pem, call):
    tls = Tls(ca=pem / "ca")
    for token in (None, "wrong", TOKEN[:-1], TOKEN + "x", TOKEN.upper()):
        with Client(guarded.address, token=token, tls=tls) as client:  # noqa: SIM117
            with pytest.raises(errors.AuthenticationError):
                CALLS[call](client)
    with Client(guarded.address, token=TOKEN, tls=tls) as client:
        assert CALLS[call](client)


def test_health_needs_no_token_but_reflection_does(guarded, pem):
    credentials = grpc.ssl_channel_credentials((pem / "ca").read_bytes())
    with grpc.secure_channel(guarded.address, credentials) as channel:
        reply = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
        assert reply.status == reply.SERVING
        with pytest.raises(grpc.RpcError, match="UNAUTHENTICATED"):
            ProtoReflectionDescriptorDatabase(channel).get_services()


def test_the_token_reaches_neither_the_log_nor_a_plugin(guarded, pem, tmp_path):
    guarded.await_event("solver added", solver="actor")
    with Client(guarded.address, token=TOKEN + "-typo", tls=Tls(ca=pem / "ca")) as client:  # noqa: SIM117
        with pytest.raises(errors.AuthenticationError):
            client.list_solvers()
    with Client(guarded.address, token=TOKEN, tls=Tls(ca=pem / "ca")) as client:
        act(client, f"note:{tmp_path}/note")
    guarded.await_event("call", solver="actor")
    assert guarded.events("call", code="UNAUTHENTICATED")
    assert TOKEN not in guarded.log
    assert "PATH" in (tmp_path / "note").read_text()
    assert TOKEN not in (tmp_path / "note").read_text()


@pytest.mark.parametrize("authority", [None, "other-ca"])
def test_tls_refuses_plain_text_and_is_refused_under_another_authority(guarded, pem, authority):
    tls = authority and Tls(ca=pem / authority)
    with Client(guarded.address, token=TOKEN, tls=tls) as client:  # noqa: SIM117
        with pytest.raises(errors.UnavailableError):
            client.list_solvers()


def test_mutual_tls_admits_only_a_certificate_from_its_authority(mutual, pem):
    def holder_of(name):
        own = {"certificate": pem / name, "key": pem / f"{name}-key"} if name else {}
        return Client(mutual.address, tls=Tls(ca=pem / "ca", **own))

    for name in (None, "stranger"):
        with holder_of(name) as client, pytest.raises(errors.UnavailableError):
            client.list_solvers()
    with holder_of("client") as client:
        assert client.list_solvers().solvers


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1"])
def test_beyond_loopback_needs_a_token_client_certificates_or_the_flag(host, pem):
    for security in (Security(), Security(tls_cert=pem / "server", tls_key=pem / "server-key")):
        with pytest.raises(SettingError, match="--allow-unauthenticated"):
            refuse_open_door(host, security)
    for guard in ({"token": TOKEN}, {"tls_client_ca": pem / "ca"}, {"allow_unauthenticated": True}):
        refuse_open_door(host, Security(**guard))
