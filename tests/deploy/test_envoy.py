import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace
from urllib.error import HTTPError
from urllib.request import Request

import pytest

from bucketwheel.client import AuthenticationError, Client
from bucketwheel.v1.job_service_pb2 import JOB_STATE_STOPPED
from bucketwheel.v1.solver_service_pb2 import STATUS_OPTIMAL
from tests.support.envoy import HTTP, running_envoy
from tests.support.instances import load_cases
from tests.support.servers import running_server, wait_until
from tests.support.stage import NO_SEARCHES

TOKEN = "for-this-test"
YARD = {
    "padLength": 12,
    "travel_speed": 5,
    "objective": "OBJECTIVE_MAKESPAN",
    "planStart": "2027-03-01T06:00:00Z",
    "berths": None,
    "stockpiles": [{"id": 'a "{b}": \\', "pad": "A", "start": 0, "length": 1e1}],
}
HELD_CALLS = 8
HELD_PLUGIN = """
import os, pathlib, time
import bucketwheel.core as bw

def solve(instance, run):
    if "gate" in run.options:
        gate = pathlib.Path(run.options["gate"])
        (gate / str(os.getpid())).write_text(str(run.deadline))
        while not (gate / "open").exists() and not run.should_stop():
            time.sleep(0.05)
    (machine,), now, passes = instance.reclaimers, 0.0, []
    for pile in instance.stockpiles:
        now += instance.pad_length / instance.travel_speed
        passes.append(bw.Pass.over(pile, machine.id, now))
        now += pile.duration
    yield bw.build_schedule(instance, passes)

@bw.hookimpl
def bucketwheel_solvers():
    variants = bw.variants(reclaimers=1, decides_positions=False)
    yield bw.Solver(
        name="held", version="1", summary="Waits", solve=solve, variants=variants,
        options={"gate": "A folder", "padding": "Unused"},
    )
"""
ONE_MACHINE = YARD | {"rails": [{"reclaimers": [{"id": "R0"}]}]}


@pytest.fixture(scope="module")
def topology(tmp_path_factory):
    """Two replicas that share a plugin folder and a job store, as in docker-compose.yml."""
    plugins = tmp_path_factory.mktemp("plugins")
    (plugins / "held.py").write_text(HELD_PLUGIN)
    flags = ("--plugin-dir", plugins, "--workers", HELD_CALLS)
    flags += ("--job-store", tmp_path_factory.mktemp("store") / "jobs.sqlite")
    flags += ("--disable", NO_SEARCHES)  # They would only take time to prepare.
    with ExitStack() as stack:
        servers = [
            stack.enter_context(running_server(*flags, env={"BUCKETWHEEL_TOKEN": TOKEN}))
            for _ in range(2)
        ]
        for server in servers:
            with Client(server.address, token=TOKEN) as client:
                wait_until(lambda: "held" in [s.name for s in client.list_solvers().solvers])
        envoy = stack.enter_context(running_envoy(tmp_path_factory.mktemp("envoy"), servers))
        yield SimpleNamespace(servers=servers, envoy=envoy, address=envoy.address)


def post(topology, method, body, token=TOKEN):
    """As `curl -d` does, with its default content type."""
    data = (body if isinstance(body, str) else json.dumps(body, indent=1)).encode()
    service = "JobService" if "Job" in method else "SolverService"
    url = f"http://{topology.address}/bucketwheel.v1.{service}/{method}"
    try:
        answer = HTTP.open(Request(url, data, {"Authorization": f"Bearer {token}"}))
    except HTTPError as refusal:
        answer = refusal
    with answer:
        return answer.status, answer.read().decode()


def test_json_calls_are_answered_in_json(topology):
    status, text = post(topology, "Solve", {"instance": ONE_MACHINE, "timeLimit": "60s"})
    answer = json.loads(text)
    assert (status, answer["status"], answer["objective"]) == (200, "STATUS_OPTIMAL", 12)
    _, verdict = post(topology, "Check", {"instance": ONE_MACHINE, "schedule": answer["schedule"]})
    assert json.loads(verdict)["feasible"]
    assert '"held"' in post(topology, "ListSolvers", "")[1]


def test_a_json_stream_is_a_line_for_each_response(topology):
    _, text = post(topology, "SolveStream", {"instance": ONE_MACHINE, "timeLimit": "60s"})
    assert [json.loads(line) for line in text.splitlines()][-1]["final"]


def test_a_plan_goes_back_as_it_came_to_be_replanned_by_json(topology):
    plan = json.loads(post(topology, "Solve", {"instance": ONE_MACHINE})[1])
    for method, time in (("Replan", "06:04"), ("ReplanStream", "06:06")):
        request = {"instance": ONE_MACHINE, "plan": plan, "time": f"2027-03-01T{time}:00Z"}
        status, text = post(topology, method, request)
        assert status == 200, text
        plan = json.loads(text if method == "Replan" else text.splitlines()[-1])
    assert plan["replanning"]["instance"]["stockpiles"][0]["length"] == pytest.approx(4)
    assert post(topology, "Replan", request | {"changeCosts": 5})[0] == 400


def test_a_job_runs_by_json_calls_whichever_replica_answers(topology):
    def call(method, **body):
        status, text = post(topology, method, body)
        assert status == 200, text
        return json.loads(text.splitlines()[-1])

    request = {"instance": ONE_MACHINE, "timeLimit": "60s"}
    (job_id,) = {call("SubmitJob", request=request, key="k")["id"] for _ in range(4)}
    job = call("WaitJob", id=job_id, timeout="60s")
    assert (job["state"], job["response"]["objective"]) == ("JOB_STATE_DONE", 12)
    assert call("WatchJob", id=job_id) == call("StopJob", id=job_id) == job
    assert [each["id"] for each in call("ListJobs", state="JOB_STATE_DONE")["jobs"]] == [job_id]
    call("DeleteJob", id=job_id)
    assert post(topology, "GetJob", {"id": job_id})[0] == 404
    status, text = post(topology, "SubmitJob", {"request": {"timeLimt": "1s"}})
    assert (status, json.loads(text)["message"]) == (400, "request: unknown key 'timeLimt'")


def test_every_reference_terminal_passes_the_filter_for_unknown_keys(topology):
    for case in load_cases("terminals"):
        assert post(topology, "Check", {"instance": case["instance"]})[0] == 200


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"instance": YARD | {"safetyGapp": 3}}, "instance: unknown key 'safetyGapp'"),
        ({"instance": {"stockpiles": [{}, {"redy": 1}]}}, "stockpiles[1]: unknown key 'redy'"),
        ({"instance": YARD | {"objective": "DELAY"}}, "objective: unknown value 'DELAY'"),
        ({"instance": YARD | {"pad_length": 9}}, "instance.pad_length: given twice"),
        (YARD, "unknown key 'padLength'"),
        ("{instance: {'safetyGapp': 3}}", "not valid JSON at byte 2"),
        ('{"instance": {"name": "', "not valid JSON"),
        ("[" * 10_000, "nested too deeply"),
        ({"instance": YARD | {"padLength": -1}}, "pad_length"),
    ],
    ids=range(9),
)
def test_bad_json_is_refused_rather_than_trimmed(topology, body, message):
    status, text = post(topology, "Solve", body)
    assert (status, json.loads(text)["code"]) == (400, 3)
    assert message in json.loads(text)["message"]


def test_an_unknown_method_is_not_found(topology):
    assert post(topology, "Slove", {})[0] == 404


def test_the_token_is_required_through_envoy(topology):
    assert post(topology, "ListSolvers", {}, token="wrong")[0] == 401
    with Client(topology.address) as client, pytest.raises(AuthenticationError):
        client.list_solvers()


def test_a_large_json_request_gets_through(topology):
    assert post(topology, "Check", json.dumps({"instance": YARD}) + " " * 30 * 2**20)[0] == 200


def test_no_solve_or_watch_is_lost_when_a_replica_is_killed(topology, tmp_path, tmp_path_factory):
    def waiting():
        return {int(file.name) for file in tmp_path.iterdir()}

    def held_call(index):
        options = {"gate": str(tmp_path), "padding": "x" * (20 * 2**20 if index < 5 else 1)}
        if index % 4 == 3:
            request = {"instance": ONE_MACHINE, "solver": "held", "timeLimit": "200s"}
            return json.loads(post(topology, "Solve", request | {"options": options})[1])["solver"]
        return client.solve(ONE_MACHINE, solver="held", time_limit=200, options=options).solver

    def quick_calls():
        while not done.wait(0.02):
            quick.append(client.solve(ONE_MACHINE, solver="forward-backward", time_limit=60).status)

    def watch(changes):
        return list(changes)[-1].state

    done, quick, held = threading.Event(), [], []
    with Client(topology.address, token=TOKEN) as client, ThreadPoolExecutor(24) as pool:
        options = {"gate": str(tmp_path_factory.mktemp("shut"))}
        job = client.submit_job(ONE_MACHINE, solver="held", time_limit=200, options=options)
        streams = [client.watch_job(job.id) for _ in range(8)]
        watchers = [pool.submit(watch, changes) for changes in streams if next(changes)]
        try:
            for index in range(HELD_CALLS):
                held.append(pool.submit(held_call, index))
                wait_until(lambda: len(waiting()) == len(held))
            shares = {s: waiting() & {p.pid for p in s.descendants()} for s in topology.servers}
            victim = max(shares, key=lambda server: len(shares[server]))
            load = [pool.submit(quick_calls) for _ in range(3)]
            wait_until(lambda: len(quick) >= 10)
            victim.process.kill()
            retried = HELD_CALLS + len(shares[victim])
            wait_until(lambda: len(waiting()) == retried or any(call.done() for call in held))
            topology.envoy.await_healthy(1)
        finally:
            (tmp_path / "open").touch()
            done.set()
            client.stop_job(job.id)
        assert {each.result() for each in watchers} == {JOB_STATE_STOPPED}
        assert all(shares.values()), "both replicas should have had work"
        assert [call.result() for call in held] == ["held"] * HELD_CALLS
        assert [each.exception() for each in load] == [None] * len(load)
    assert set(quick) == {STATUS_OPTIMAL}
