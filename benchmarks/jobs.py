"""Jobs on Postgres and three servers, through kills, a server left dead and a database restart."""

import math
import statistics
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import datetime
from typing import TypeVar

import psycopg
from google.protobuf.json_format import ParseDict

from benchmarks import generators
from benchmarks.measuring import table
from bucketwheel.client import Client, UnavailableError
from bucketwheel.core.checker import check
from bucketwheel.server.codec import decode_instance, decode_schedule
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.job_service_pb2 import JOB_STATE_DONE, Job
from scripts.tools import TOOLS
from tests.support.postgres import Postgres, running_postgres
from tests.support.servers import Server, running_server, wait_until

SERVERS, JOB_SECONDS, MOST_SECONDS, RESUME_SECONDS = 3, 2.0, 290.0, 60.0
SLOW_TO_START = "chain-labels,cp-sat,delay-bound,rebuild,split-search"
COUNT_ENDINGS = """
    CREATE TABLE endings (job text);
    CREATE FUNCTION note_ending() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NEW; END';
    CREATE TRIGGER ending AFTER UPDATE ON bucketwheel_jobs
        FOR EACH ROW WHEN (NEW.ended_at IS NOT NULL) EXECUTE FUNCTION note_ending();
"""
"""The database itself counts each write to a job that ends it or comes after its end."""

Result = TypeVar("Result")


class Cluster:
    def __init__(self, postgres: Postgres, stack: ExitStack) -> None:
        self.living: list[Server] = []
        """The oldest first."""
        self.killed_at: dict[Server, float] = {}
        self._flags = ("--job-store", postgres.url, "--workers", 1, "--disable", SLOW_TO_START)
        self._stack = stack
        self._give_up = time.monotonic() + MOST_SECONDS
        for _ in range(SERVERS):
            self.add_server()

    def add_server(self) -> None:
        server = self._stack.enter_context(running_server(*self._flags))
        self.until(lambda: server.events("job store open"))
        self.living.append(server)

    def kill_a_busy_server(self) -> None:
        victim = self.until(lambda: next(filter(unfinished, self.living), None))
        victim.process.kill()
        self.killed_at[victim] = time.time()
        self.living.remove(victim)

    def call(self, action: Callable[[Client], Result]) -> Result:
        """Again and again, while the store is away."""

        def attempt() -> list[Result]:
            try:
                with Client(self.living[0].address) as client:
                    return [action(client)]
            except UnavailableError:
                time.sleep(0.5)
                return []

        return self.until(attempt)[0]

    def until(self, condition: Callable[[], Result | None]) -> Result:
        if (left := self._give_up - time.monotonic()) < 0:
            raise TimeoutError(f"the benchmark is bounded at {MOST_SECONDS:g} s")
        return wait_until(condition, left)

    def resumptions(self) -> Iterator[float]:
        """For each attempt that a kill cut short, the seconds until the next one began."""
        starts = {
            (line["job"], line["attempt"]): datetime.fromisoformat(line["timestamp"]).timestamp()
            for server in [*self.killed_at, *self.living]
            for line in server.events("job started")
        }
        for server, killed_at in self.killed_at.items():
            for job, attempt in unfinished(server):
                # A job that ended just before the kill may lack its line in the log.
                if later := [at for (j, a), at in starts.items() if j == job and a > attempt]:
                    yield min(later) - killed_at


def unfinished(server: Server) -> list[tuple[str, int]]:
    over = {line["job"] for event in ("job ended", "job let go") for line in server.events(event)}
    starts = server.events("job started")
    return [(line["job"], line["attempt"]) for line in starts if line["job"] not in over]


def run(jobs: int = 200, kills: int = 20) -> bool:
    if not isinstance(program := TOOLS["postgres"].find(), str):
        raise SystemExit("This benchmark needs the Postgres server: apt-get install postgresql")
    began = time.monotonic()
    with running_postgres(program) as postgres, ExitStack() as stack:
        cluster = Cluster(postgres, stack)
        with psycopg.connect(postgres.url) as database:
            database.execute(COUNT_ENDINGS)
        ids, best_seen = _disturb(cluster, postgres, jobs, kills)
        ended = [_await_end(cluster, job_id) for job_id in ids]
        with psycopg.connect(postgres.url) as database:
            endings = Counter(job for (job,) in database.execute("SELECT job FROM endings"))
        waits = list(cluster.resumptions())
    counts = {
        "ended exactly once": sum(endings[job.id] == 1 for job in ended),
        "done, with a checked schedule": sum(map(_is_sound, ended)),
        "no worse than before a kill": sum(
            job.response.objective <= best_seen.get(job.id, math.inf) + 1e-9 for job in ended
        ),
    }
    rows = [
        *((name, f"{count} of {jobs}") for name, count in counts.items()),
        ("servers killed", f"{len(cluster.killed_at)}, of which 1 stayed dead"),
        ("attempts resumed", len(waits)),
        ("median wait to resume", f"{statistics.median(waits or [math.nan]):.1f} s"),
        ("longest wait to resume", f"{max(waits, default=math.nan):.1f} s"),
        ("whole run", f"{time.monotonic() - began:.0f} s"),
    ]
    print(table(["jobs", "result"], rows))
    return set(counts.values()) == {jobs} and max(waits, default=math.inf) < RESUME_SECONDS


def _disturb(
    cluster: Cluster, postgres: Postgres, jobs: int, kills: int
) -> tuple[list[str], dict[str, float]]:
    """A batch of jobs comes before each kill, so that every kill hits a search."""
    ids: list[str] = []
    best_seen: dict[str, float] = {}
    for kill in range(kills):
        ids += [_submit(cluster, seed) for seed in range(len(ids), jobs * (kill + 1) // kills)]
        for job in cluster.call(lambda client: list(client.list_jobs())):
            if job.response.HasField("objective"):
                best_seen[job.id] = min(job.response.objective, best_seen.get(job.id, math.inf))
        cluster.kill_a_busy_server()
        if kill == kills // 2:
            postgres.crash()
            time.sleep(3)
            postgres.start()
        if kill != 3 * kills // 4:
            cluster.add_server()
    return ids, best_seen


def _submit(cluster: Cluster, seed: int) -> str:
    yard = ParseDict(generators.terminal(20, seed), Instance())
    return cluster.call(lambda c: c.submit_job(yard, key=str(seed), time_limit=JOB_SECONDS)).id


def _await_end(cluster: Cluster, job_id: str) -> Job:
    cluster.until(lambda: cluster.call(lambda c: c.wait_job(job_id, timeout=1)).response.final)
    return cluster.call(lambda client: client.get_job(job_id, include_request=True))


def _is_sound(job: Job) -> bool:
    if job.state != JOB_STATE_DONE or not job.response.HasField("schedule"):
        return False
    verdict = check(decode_instance(job.request.instance), decode_schedule(job.response.schedule))
    return verdict.feasible and math.isclose(verdict.objective or 0, job.response.objective)
