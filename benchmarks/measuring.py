"""What the benchmarks share: a warm server, clocks, memory gauges and tables."""

import statistics
import threading
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import psutil

from bucketwheel.client import Client
from tests.support.servers import Server, running_server

MEGABYTE = 1e6
SLOW_TO_PREPARE = ("anneal", "chain-labels", "cp-sat", "delay-bound", "rebuild", "split-search")


@contextmanager
def warm_server() -> Iterator[tuple[Server, Client]]:
    with running_server() as server, Client(server.address) as client:
        server.await_prepared(*SLOW_TO_PREPARE)
        yield server, client


def median_seconds(action: Callable[[], object], repeats: int = 5) -> float:
    """After one call that is not counted."""
    action()
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds)


def allocated_megabytes(action: Callable[[], object]) -> float:
    """The peak that Python and NumPy allocate for it, which leaves out the interpreter's own."""
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1] / MEGABYTE
    finally:
        tracemalloc.stop()


@dataclass
class Peak:
    megabytes: float = 0.0


@contextmanager
def resident_peak(server: Server) -> Iterator[Peak]:
    """Samples the summed resident memory of all its processes, so shared pages count twice."""
    peak, done = Peak(), threading.Event()

    def sample() -> None:
        while True:
            with suppress(psutil.Error):
                processes = [psutil.Process(server.process.pid), *server.descendants()]
                resident = sum(process.memory_info().rss for process in processes)
                peak.megabytes = max(peak.megabytes, resident / MEGABYTE)
            if done.wait(0.05):
                return

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield peak
    finally:
        done.set()
        sampler.join()


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """In Markdown, which reads well enough on a terminal too."""
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
