"""A loopback TCP relay that, like a firewall, silently forgets flows that have been idle."""

import select
import socket
import threading
from contextlib import contextmanager, suppress


class Relay:
    def __init__(self, port, idle_seconds):
        self._port, self._idle_seconds = port, idle_seconds
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.is_cut = False
        self._sockets = [self._listener]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                far = socket.create_connection(("127.0.0.1", self._port))
                self._sockets += [near, far]
                threading.Thread(target=self._carry, args=(near, far), daemon=True).start()

    def _carry(self, near, far):
        with suppress(OSError, ValueError):
            while ready := select.select([near, far], [], [], self._idle_seconds)[0]:
                if self.is_cut or not (data := ready[0].recv(2**16)):
                    return
                (far if ready[0] is near else near).sendall(data)


@contextmanager
def forgetful_relay(address, idle_seconds):
    relay = Relay(int(address.rpartition(":")[2]), idle_seconds)
    try:
        yield relay
    finally:
        relay.close()
