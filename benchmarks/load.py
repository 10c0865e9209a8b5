"""Mixed calls from many clients, while a plugin is swapped and workers are killed."""

import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import psutil
from google.protobuf.json_format import ParseDict

from benchmarks import generators
from benchmarks.measuring import MEGABYTE, SLOW_TO_PREPARE, table
from bucketwheel.client import BucketwheelError, Client
from bucketwheel.core.checker import check
from bucketwheel.server.codec import decode_instance, decode_schedule
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from tests.support.servers import Server, running_server, wait_until

CALLS, CLIENTS, SWAPS, KILLS = 10_000, 16, 20, 20
PLUGIN = Path(__file__).parents[1] / "examples" / "plugins" / "in_turn.py"
QUICK_SECONDS, SEARCH_SECONDS = 10.0, 0.3
MIX = {"one reclaimer": 35, "fixed order": 15, "in-turn": 25, "stream": 3, "check": 17, "list": 5}


@dataclass
class Tally:
    """Clients only append to it, which needs no lock."""

    seconds: dict[str, list[float]] = field(default_factory=lambda: {kind: [] for kind in MIX})
    mishaps: list[str] = field(default_factory=list)

    @property
    def calls(self) -> int:
        return sum(map(len, self.seconds.values()))


class Caller:
    def __init__(self, client: Client, seed: int, tally: Tally) -> None:
        self._client, self._rng, self._tally = client, Random(seed), tally
        self._lone = ParseDict(generators.yard(20, seed, reclaimers=1), Instance())
        self._chain = ParseDict(generators.chain(40, seed), Instance())
        self._yard = ParseDict(generators.yard(12, seed), Instance())
        self._schedule = client.solve(self._lone).schedule

    def call(self) -> None:
        (kind,) = self._rng.choices(list(MIX), list(MIX.values()))
        began = time.perf_counter()
        try:
            instance, responses = self._send(kind)
        except BucketwheelError as error:
            instance, responses = self._lone, []
            killed = "its process died" in str(error)
            self._tally.mishaps.append("told of its worker's death" if killed else f"lost: {error}")
        seconds = time.perf_counter() - began
        self._tally.seconds[kind].append(seconds)
        if seconds > QUICK_SECONDS:
            self._tally.mishaps.append("hung")
        for response in responses:
            if not response.HasField("schedule"):
                self._tally.mishaps.append("no schedule in time")
            elif not check(decode_instance(instance), decode_schedule(response.schedule)).feasible:
                self._tally.mishaps.append("infeasible")

    def _send(self, kind: str) -> tuple[Instance, list[SolveResponse]]:
        client = self._client
        if kind == "stream":
            return self._yard, list(client.solve_stream(self._yard, time_limit=SEARCH_SECONDS))
        if kind == "in-turn":
            return self._yard, [client.solve(self._yard, solver=kind)]
        if kind == "check":
            if not client.check(self._lone, self._schedule).feasible:
                self._tally.mishaps.append("infeasible")
            return self._lone, []
        if kind == "list":
            client.list_solvers()
            return self._lone, []
        instance = self._lone if kind == "one reclaimer" else self._chain
        return instance, [client.solve(instance)]


def swap(server: Server, folder: Path, version: str) -> float:
    """Seconds until the new version serves."""
    began = time.perf_counter()
    source = PLUGIN.read_text().replace('version="1.0"', f'version="{version}"')
    (folder / PLUGIN.name).write_text(source)
    server.await_event("solver added", solver="in-turn", version=version)
    return time.perf_counter() - began


def kill_a_worker(server: Server, rng: Random) -> None:
    """A running one if there is any."""
    while True:
        with suppress(psutil.Error, IndexError):
            leaves = [p for p in server.descendants() if p.ppid() != server.process.pid]
            leaves = [p for p in leaves if not p.children()]
            running = [p for p in leaves if p.status() == psutil.STATUS_RUNNING]
            rng.choice(running or leaves).kill()
            return


def under_load(server: Server, calls: int, disturb: Callable[[Tally], None]) -> Tally:
    """The clients go on until they have made `calls` calls and `disturb` has returned."""
    tally = Tally()

    def keep_calling(seed: int) -> None:
        with Client(server.address) as client:
            caller = Caller(client, seed, tally)
            while tally.calls < calls or not disturbance.done():
                caller.call()

    with ThreadPoolExecutor(CLIENTS + 1) as pool:
        disturbance = pool.submit(disturb, tally)
        list(pool.map(keep_calling, range(CLIENTS)))
        disturbance.result()
    return tally


def run() -> None:
    swap_seconds: list[float] = []
    rng = Random(0)

    def disturb(tally: Tally) -> None:
        events = sorted(
            [((n + 0.3) / SWAPS, True) for n in range(SWAPS)]
            + [((n + 0.6) / KILLS, False) for n in range(KILLS)]
        )
        for share, is_swap in events:
            wait_until(lambda share=share: tally.calls >= share * CALLS)  # type: ignore[misc]
            if is_swap:
                swap_seconds.append(swap(server, folder, f"2.{len(swap_seconds)}"))
            else:
                kill_a_worker(server, rng)

    with tempfile.TemporaryDirectory() as name, running_server("--plugin-dir", name) as server:
        folder, process = Path(name), psutil.Process(server.process.pid)
        swap(server, folder, "1.0")
        server.await_prepared(*SLOW_TO_PREPARE)
        under_load(server, CALLS // 10, lambda _: None)
        before = process.memory_info().rss / MEGABYTE
        tally = under_load(server, CALLS, disturb)
        after = process.memory_info().rss / MEGABYTE
    report(tally, swap_seconds, before, after)


def report(tally: Tally, swap_seconds: list[float], before: float, after: float) -> None:
    latencies = [
        [kind, len(seconds), f"{1e3 * statistics.median(seconds):.0f}", f"{1e3 * max(seconds):.0f}"]
        for kind, seconds in tally.seconds.items()
    ]
    print(table(["call", "count", "median ms", "longest ms"], latencies))
    mishaps = Counter({"infeasible": 0, "hung": 0})
    mishaps.update(tally.mishaps)
    lost = sum(count for mishap, count in mishaps.items() if mishap.startswith("lost"))
    figures: list[list[object]] = [
        ["calls, clients, swaps, kills", f"{tally.calls}, {CLIENTS}, {SWAPS}, {KILLS}"],
        ["calls lost", lost],
        *([f"calls: {mishap}", count] for mishap, count in mishaps.items()),
        ["longest swap", f"{max(swap_seconds):.1f} s"],
        ["server memory", f"{before:.0f} MB to {after:.0f} MB ({after / before - 1:+.1%})"],
    ]
    print(table(["measure", "result"], figures))
    if lost or mishaps["infeasible"] or mishaps["hung"] or after > 1.1 * before:
        raise SystemExit("The server did not withstand the load.")
