import asyncio
import re
import socket
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
import trustme

from bucketwheel.client import (
    AsyncClient,
    AuthenticationError,
    Client,
    InvalidInputError,
    LimitExceededError,
    Tls,
    UnavailableError,
    UnknownSolverError,
    UnsuitableSolverError,
)
from bucketwheel.v1 import schedule_pb2
from bucketwheel.v1 import solver_service_pb2 as pb
from tests.support.instances import message_from
from tests.support.servers import running_server

ROOT = Path(__file__).parents[2]
PILE = {"id": "a", "pad": "A", "start": 2, "length": 4}
YARD = {
    "pad_length": 20,
    "travelSpeed": 2,
    "rails": [{"reclaimers": [{"id": "R0"}]}],
    "stockpiles": [PILE],
}
BAD_YARD = YARD | {"stockpiles": [PILE | {"length": -1}], "berths": 0}


@pytest.fixture
def client(server):
    with Client(server.address) as connected:
        yield connected


@pytest.mark.parametrize("yard", [YARD, message_from(YARD)], ids=["dict", "message"])
def test_a_solved_yard_passes_the_check(client, yard):
    response = client.solve(yard, time_limit=60)
    assert (response.status, response.objective) == (pb.STATUS_OPTIMAL, 8)
    assert client.check(yard, response.schedule).feasible


def test_an_empty_schedule_is_judged_and_not_taken_for_none(client):
    assert client.check(YARD).feasible
    assert client.check(YARD, {}).violations[0].rule == schedule_pb2.RULE_WELL_FORMED


def test_a_stream_ends_with_its_only_final_response(client):
    *earlier, last = client.solve_stream(YARD, time_limit=60)
    assert (last.final, last.objective) == (True, 8)
    assert not any(response.final for response in earlier)


def test_solvers_are_listed_for_an_instance(client):
    every, fitting = (
        {solver.name for solver in client.list_solvers(yard).solvers} for yard in (None, YARD)
    )
    assert "forward-backward" in fitting
    assert "chain-single" in every - fitting


def test_a_bad_instance_raises_with_every_field_violation(client):
    with pytest.raises(InvalidInputError, match="stockpile 'a'") as caught:
        list(client.solve_stream(BAD_YARD))
    fields = {violation.field for violation in caught.value.violations}
    assert fields == {"instance.berths", "instance.stockpiles[0].length"}


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ({"solver": "nonesuch"}, UnknownSolverError, "forward-backward"),
        ({"solver": "chain-single"}, UnsuitableSolverError, "chain-single"),
        ({"time_limit": 1e6}, LimitExceededError, "solve-seconds"),
        ({"time_limit": float("nan")}, InvalidInputError, "time_limit"),
        ({"time_limit": 0}, InvalidInputError, "time_limit"),
        ({"seed": 2**63}, InvalidInputError, "seed"),
        ({"options": {"nonesuch": 1}}, InvalidInputError, "nonesuch"),
        ({"instance": YARD | {"padLenght": 3}}, InvalidInputError, "padLenght"),
        ({"instance": "yard.json"}, InvalidInputError, "not str"),
        ({"warm_start": {"routes": 3}}, InvalidInputError, "warm_start"),
    ],
)
def test_each_fault_raises_its_own_exception(client, arguments, kind, words):
    with pytest.raises(kind, match=words):
        client.solve(**{"instance": YARD} | arguments)


def test_messages_past_grpcs_usual_four_megabytes_go_both_ways(client):
    piles = [PILE | {"id": f"{k:05000}", "start": k, "length": 1} for k in range(1000)]
    response = client.solve(YARD | {"pad_length": 1000, "stockpiles": piles}, time_limit=60)
    assert response.ByteSize() > 8 * 2**20


def test_the_asyncio_client_does_what_the_blocking_one_does(server):
    async def calls():
        async with AsyncClient(server.address) as client:
            response, listing = await asyncio.gather(
                client.solve(YARD, time_limit=60), client.list_solvers()
            )
            streamed = [each async for each in client.solve_stream(YARD, time_limit=60)]
            assert (response.objective, streamed[-1].objective) == (8, 8)
            assert listing.solvers
            assert (await client.check(YARD, response.schedule)).feasible
            with pytest.raises(InvalidInputError) as caught:
                await anext(client.solve_stream(BAD_YARD))
            assert len(caught.value.violations) == 2

    asyncio.run(calls())


def test_a_server_that_is_not_there_is_named():
    with socket.socket() as bound_but_deaf:
        bound_but_deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{bound_but_deaf.getsockname()[1]}"
        advice = f"{address}.*is `bucketwheel serve` running"
        with Client(address) as client, pytest.raises(UnavailableError, match=advice):
            client.list_solvers()


@pytest.mark.parametrize("tls", [Tls(), True])
def test_tls_to_a_plain_server_says_so(server, tls):
    with (
        Client(server.address, tls=tls) as client,
        pytest.raises(UnavailableError, match="does not use TLS"),
    ):
        client.list_solvers()


@pytest.mark.parametrize("kind", [Client, AsyncClient])
@pytest.mark.parametrize("address", ["", " ", "50051", ":50051", "http://127.0.0.1:50051"])
def test_a_bare_port_or_a_url_is_bad_input(kind, address):
    with pytest.raises(InvalidInputError, match="expected HOST:PORT"):
        kind(address)


@pytest.fixture
def pem(tmp_path):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    for name in ("server", "client"):
        issued = authority.issue_cert(f"{name}.test")
        issued.cert_chain_pems[0].write_to_path(tmp_path / f"{name}.pem")
        issued.private_key_pem.write_to_path(tmp_path / f"{name}.key")
    return tmp_path


def test_mutual_tls_and_a_token_work_from_both_clients_and_the_command_line(pem, monkeypatch):
    trust = {"ca": pem / "ca.pem", "server_name": "server.test"}
    tls = Tls(**trust, certificate=pem / "client.pem", key=pem / "client.key")
    (pem / "token").write_text("a-long-enough-secret\n")
    serving = ["--tls-cert", pem / "server.pem", "--tls-key", pem / "server.key"]
    token = ["--token-file", pem / "token"]
    with running_server(*serving, "--tls-client-ca", pem / "ca.pem", *token) as server:

        def call(**credentials):
            with Client(server.address, **credentials) as client:
                return client.check(YARD)

        async def call_async():
            async with AsyncClient(server.address, token="a-long-enough-secret", tls=tls) as client:
                return await client.check(YARD)

        assert call(token="a-long-enough-secret", tls=tls).feasible
        assert asyncio.run(call_async()).feasible
        with pytest.raises(AuthenticationError):
            call(token="wrong", tls=tls)
        with pytest.raises(UnavailableError):
            call(token="a-long-enough-secret", tls=Tls(**trust))
        trustme.CA().issue_cert("a.test").private_key_and_cert_chain_pem.write_to_path(pem / "odd")
        with pytest.raises(UnavailableError, match="refused the client certificate"):
            call(tls=Tls(**trust, certificate=pem / "odd", key=pem / "odd"))
        command = [sys.executable, "-m", "bucketwheel.cli", "solvers", "--server", server.address]
        command += ["--tls-ca", tls.ca, "--tls-cert", tls.certificate, "--tls-key", tls.key]
        command += ["--tls-server-name", "server.test"]
        assert subprocess.run([*command, *token], capture_output=True).returncode == 0
        assert subprocess.run(command, capture_output=True).returncode == 3
        monkeypatch.setenv("BUCKETWHEEL_TOKEN", "a-long-enough-secret")
        assert call(tls=tls).feasible
        with pytest.raises(AuthenticationError):
            call(token="", tls=tls)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"ca": "missing.pem"}, "cannot read"),
        ({"ca": "client.key"}, "not a PEM certificate"),
        ({"certificate": "client.pem"}, "needs both"),
        ({"certificate": "client.pem", "key": "server.key"}, "its unencrypted key"),
    ],
)
def test_bad_tls_files_are_named_before_any_call(pem, files, words):
    with pytest.raises(InvalidInputError, match=words):
        Client(tls=Tls(**{key: pem / name for key, name in files.items()}))


def test_a_token_that_cannot_be_a_header_is_refused_without_being_shown():
    with pytest.raises(InvalidInputError) as caught:
        Client(token="secret\nx-other: 1")
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("module", ["bucketwheel.client", "bucketwheel.cli.app"])
def test_importing_loads_no_heavy_library(module):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "openpyxl", "numba", "numpy", "ortools"} & set(loaded)


def test_the_code_in_the_manual_runs(server, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", Path("docs/client.md").read_text(), re.DOTALL)
    assert len(blocks) == 3
    for block in blocks:
        # Long limits for a loaded machine, and an end at the first schedule.
        patient = re.sub(r"time_limit=\d+", "time_limit=60, gap_limit=1", block)
        exec(patient.replace("127.0.0.1:50051", server.address), {})
        assert float(capsys.readouterr().out.split()[0]) > 0


def test_a_time_limit_may_be_a_timedelta(client):
    assert client.solve(YARD, time_limit=timedelta(minutes=1)).objective == 8
    with pytest.raises(LimitExceededError, match="86,400"):
        client.solve(YARD, time_limit=timedelta(days=1))


def test_a_request_id_marks_the_servers_log(client, server):
    client.check(YARD, request_id="order 12/3")
    assert server.await_event("call", request_id="order 12/3")["method"] == "Check"
    for bad in ("", "two\nlines", "x" * 65):
        with pytest.raises(InvalidInputError, match="request_id"):
            client.check(YARD, request_id=bad)
