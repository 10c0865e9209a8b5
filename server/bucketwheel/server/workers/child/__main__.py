"""A template: imports plugins once, then forks a child for each request of the server.

It has one thread, which makes forking safe. A child becomes a worker, or prepares a solver and so
becomes a warmer template.
"""

import contextlib
import ctypes
import faulthandler
import gc
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable

from bucketwheel.core import Solver
from bucketwheel.server.workers.child.link import Link, die
from bucketwheel.server.workers.child.loading import describe, load
from bucketwheel.server.workers.child.worker import work
from bucketwheel.server.workers.messages import Done, Ending, Work
from bucketwheel.toolkit.compilation.marks import UNSAVED

_PR_SET_CHILD_SUBREAPER = 36


def main() -> None:
    link = Link(int(sys.argv[1]), int(sys.argv[2]))
    faulthandler.enable()
    gc.set_threshold(50_000)  # schedules are many small tuples with no cycles
    if sys.platform == "linux":
        # Adopt the children of replaced templates, so that they stay below the server.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    solvers, loaded = load(link.receive().plugins)
    link.send(loaded)
    while True:
        link = _fork_on_request(link)
        role = link.receive()
        if isinstance(role, Work):
            work(link, solvers, role)
        link.send(_prepare(solvers[role.solver], role.niceness))
        # A fork maps only the library pages that it uses, so it holds far less than this process.
        if os.fork():
            os._exit(0)


def _fork_on_request(link: Link) -> Link:  # noqa: RET503 (die never returns)
    """Returns only in a child, with the child's own link."""
    gc.freeze()  # or a child's collector would copy every page that it shares
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while descriptors := _next_request(link):
        with contextlib.suppress(OSError):  # if the fork fails, the server sees the socket close
            if os.fork() == 0:
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                link.close()
                return Link(*descriptors)
        for descriptor in descriptors:
            os.close(descriptor)
    with contextlib.suppress(ChildProcessError):
        os.wait()  # with SIGCHLD ignored, this lasts until every child has gone
    die()


def _next_request(link: Link) -> list[int]:
    try:
        return socket.recv_fds(link.socket, 1, 2)[1]
    except OSError:
        return []


def _prepare(solver: Solver, niceness: int) -> Done:
    """If it finishes with a reason, that is why its compiled code was not saved."""
    outcome = Done(Ending.FINISHED)

    def prepare() -> None:
        nonlocal outcome
        try:
            if solver.prepare:
                solver.prepare()
            outcome = Done(Ending.FINISHED, UNSAVED[0] if UNSAVED else "")
            UNSAVED.clear()
        except BaseException as error:
            outcome = Done(Ending.FAILED, describe(error))

    _run_nicely(prepare, niceness)
    return outcome


def _run_nicely(task: Callable[[], None], niceness: int) -> None:
    """Linux gives each thread its own niceness; a process could never take its own back."""

    def run() -> None:
        if sys.platform == "linux":
            os.nice(niceness)
        task()

    thread = threading.Thread(target=run)
    thread.start()
    thread.join()


if __name__ == "__main__":
    main()
