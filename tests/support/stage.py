"""Servers that host the actor plugin, and a yard for it to play in."""

from contextlib import contextmanager
from pathlib import Path

import psutil

from bucketwheel.client import Client
from tests.support.servers import running_server, wait_until

ACTOR = Path(__file__).with_name("actor.py").read_text()
NO_SEARCHES = "anneal,chain-grid,chain-labels,cp-sat,delay-bound,rebuild,split-search,unimodal"
"""Disabled, they cost no time to prepare, and leave `auto` to the plugins under test."""
LONG = 200
"""A time limit that no test waits for."""

# Its optimum is 14.4, which the server's own bound does not prove.
YARD = {
    "padLength": 12,
    "travelSpeed": 5,
    "stockpiles": [
        {"id": "1", "pad": "A", "start": 0, "length": 2},
        {"id": "2", "pad": "A", "start": 2, "length": 10},
        {"id": "3", "pad": "B", "start": 0, "length": 10},
        {"id": "4", "pad": "B", "start": 10, "length": 2},
    ],
}
OPTIMUM = 14.4
ACTORS_MAKESPAN = 28.8
LONE_YARD = YARD | {"rails": [{"reclaimers": [{"id": "R0"}]}]}


def plugin_source(*solvers, version="1"):
    """The actor under other names: each of `solvers` is the arguments of one `solver(...)`."""
    offer = ", ".join(f"solver({arguments})" for arguments in solvers)
    source = ACTOR.replace('VERSION = "1"', f"VERSION = {version!r}")
    return source.replace('solver("actor"), solver("sprinter", quick=True)', offer)


@contextmanager
def staged(folder, *flags, source=ACTOR, env=None):
    """A server that watches `folder`, and a client of it."""
    if source:
        (folder / "actor.py").write_text(source)
    flags = ("--plugin-dir", folder, "--disable", NO_SEARCHES, "--metrics-port", 0, *flags)
    with (
        running_server("--workers", 2, *flags, env=env) as server,
        Client(server.address) as client,
    ):
        if source:
            server.await_event("solver added")
        yield server, client


def act(client, acts, solver="actor", instance=YARD, time_limit=LONG, **more):
    return client.solve(
        instance, solver=solver, options={solver: acts}, time_limit=time_limit, **more
    )


def worker_in(pid_file):
    """The process that played `pid:FILE`."""
    wait_until(lambda: pid_file.exists() and pid_file.read_text().endswith("\n"))
    return psutil.Process(int(pid_file.read_text()))


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
