"""A child's ties to the server: a socket to talk on, and a lifeline that it cannot outlive."""

import fcntl
import os
import pickle
import select
import signal
import socket
from typing import Any, NoReturn

from bucketwheel.server.workers.messages import HEADER, frame


class Link:
    def __init__(self, socket_fd: int, lifeline_fd: int) -> None:
        self.socket = socket.socket(fileno=socket_fd)
        self._lifeline = lifeline_fd
        os.set_inheritable(socket_fd, False)
        # A group of its own keeps a terminal's Ctrl-C away, and takes in what a plugin spawns.
        os.setpgid(0, 0)
        self._arm_lifeline()

    def send(self, message: object) -> None:
        try:
            self.socket.sendall(frame(message))
        except OSError:
            die()

    def receive(self) -> Any:
        (length,) = HEADER.unpack(self._read(HEADER.size))
        return pickle.loads(self._read(length))

    def close(self) -> None:
        """For a fork, which must not keep its template's link open."""
        self.socket.close()
        os.close(self._lifeline)

    def _read(self, length: int) -> bytes:
        data = b""
        while len(data) < length:
            try:
                more = self.socket.recv(length - len(data), socket.MSG_WAITALL)
            except OSError:
                die()
            data += more or die()
        return data

    def _arm_lifeline(self) -> None:
        """Have the kernel kill this group when the server closes the pipe, by choice or by dying.

        That needs no Python to run here, so it ends a plugin that is stuck in native code too.
        """
        if hasattr(fcntl, "F_SETSIG"):
            fcntl.fcntl(self._lifeline, fcntl.F_SETOWN, -os.getpid())
            fcntl.fcntl(self._lifeline, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(self._lifeline, fcntl.F_SETFL, os.O_ASYNC)
        already_cut = select.poll()
        already_cut.register(self._lifeline, select.POLLIN)
        if already_cut.poll(0):
            die()


def die() -> NoReturn:
    os.killpg(0, signal.SIGKILL)
    os._exit(1)
