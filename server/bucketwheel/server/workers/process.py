"""The server's end of a child process. Nothing here blocks, whatever the child does."""

import contextlib
import os
import pickle
import re
import select
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from typing import Any

from bucketwheel.server.workers.messages import HEADER, frame

_READ_BYTES = 1 << 18
_LONGEST_POLL_SECONDS = 3600.0
_SERVERS_OWN = re.compile(r"(BUCKETWHEEL|DBOS|POSTGRES)_.*|PG[A-Z]+")
"""The variables of the server and its job store, which hold secrets. The last are libpq's."""


class Process:
    """Made first, and then given life by `launch` or by a template's `fork`."""

    def __init__(self) -> None:
        self._socket, far_socket = socket.socketpair()
        self._socket.setblocking(False)
        far_lifeline, lifeline = os.pipe()
        self._lifeline = os.fdopen(lifeline, "wb", buffering=0)
        self._far_ends = [far_socket.detach(), far_lifeline]
        self._unsent = bytearray()
        self._unread = bytearray()
        self._launched: subprocess.Popen[bytes] | None = None
        self.alive = True

    def fileno(self) -> int:
        return self._socket.fileno()

    @property
    def backed_up(self) -> bool:
        """True while the child has yet to take in what was sent."""
        return bool(self._unsent)

    def launch(self) -> None:
        """Start a template afresh: a fork of the server would inherit gRPC's threads and locks."""
        environment = {k: v for k, v in os.environ.items() if not _SERVERS_OWN.fullmatch(k)}
        environment["OPENBLAS_NUM_THREADS"] = "1"  # its threads would not survive a fork
        module = "bucketwheel.server.workers.child"
        try:
            self._launched = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", module, *map(str, self._far_ends)],
                stdin=subprocess.DEVNULL,
                stdout=2,  # standard output may be carrying a command's JSON
                pass_fds=self._far_ends,
                env=environment,
                process_group=0,
            )
        finally:
            self._close_far_ends()

    def fork(self, child: "Process") -> bool:
        """Ask this template for a child. False if the template is gone or stuck."""
        try:
            socket.send_fds(self._socket, [b"f"], child._far_ends)
        except OSError:
            return False
        child._close_far_ends()
        return True

    def send(self, message: object) -> None:
        self._unsent += frame(message)
        self._flush()

    def receive(self) -> list[Any]:
        """The messages that have come. Afterwards, `alive` says whether more can."""
        self._flush()
        try:
            data = self._socket.recv(_READ_BYTES)
            self._unread += data
            self.alive = bool(data)
            return self._whole_messages()
        except BlockingIOError:
            return []
        except Exception:  # the socket broke, or a plugin wrote rubbish to it
            self.alive = False
            return []

    def kill(self) -> None:
        """Cut the lifeline, at which the kernel kills the child's process group."""
        self.alive = False
        self._close_far_ends()
        self._socket.close()
        if self._launched:  # give it a moment to reap its children
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._launched.wait(0.2)
            self._launched.kill()
            self._launched.wait()
        self._lifeline.close()

    def _flush(self) -> None:
        try:
            while self._unsent:
                del self._unsent[: self._socket.send(self._unsent)]
        except BlockingIOError:
            pass
        except OSError:
            self._unsent.clear()  # `receive` will find that the child has gone

    def _whole_messages(self) -> list[Any]:
        messages = []
        while len(self._unread) >= HEADER.size:
            end = HEADER.size + HEADER.unpack_from(self._unread)[0]
            if len(self._unread) < end:
                break
            messages.append(pickle.loads(self._unread[HEADER.size : end]))
            del self._unread[:end]
        return messages

    def _close_far_ends(self) -> None:
        while self._far_ends:
            os.close(self._far_ends.pop())


class Bell:
    """Lets any thread wake the one that is in `wait`."""

    def __init__(self) -> None:
        self._ear, self._clapper = socket.socketpair()
        self._clapper.setblocking(False)
        self._lock = threading.Lock()

    def fileno(self) -> int:
        return self._ear.fileno()

    def ring(self) -> None:
        with self._lock, contextlib.suppress(OSError):  # closed, or ringing already
            self._clapper.send(b"!")

    def silence(self) -> None:
        self._ear.recv(4096)

    def close(self) -> None:
        with self._lock:
            self._ear.close()
            self._clapper.close()


def wait(processes: Iterable[Process], until: float, bell: Bell | None = None) -> None:
    """Sleep until a child needs attention, the bell rings or the monotonic clock says `until`."""
    poll = select.poll()
    for process in processes:
        if (descriptor := process.fileno()) < 0:
            return  # another thread has killed it
        poll.register(descriptor, select.POLLIN | (select.POLLOUT if process.backed_up else 0))
    if bell:
        poll.register(bell, select.POLLIN)
    ready = poll.poll(1000 * min(max(0.0, until - time.monotonic()), _LONGEST_POLL_SECONDS))
    if bell and bell.fileno() in dict(ready):
        bell.silence()
