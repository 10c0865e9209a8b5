"""Lends a client's channel to its calls, and replaces it once it has failed.

A gRPC channel that fails to connect waits ever longer between tries, up to two minutes, and refuses
calls meanwhile. A new one tries as soon as it is used, and looks the host's name up again.
"""

import threading
from collections import Counter
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from bucketwheel.client import connection
from bucketwheel.client.connection import Tls
from bucketwheel.client.errors import UnavailableError
from bucketwheel.client.requests import QUICK_CALL_SECONDS

Channel = TypeVar("Channel")


class Channels(Generic[Channel]):
    """It closes none itself, because an asyncio channel's closing must be awaited."""

    def __init__(
        self,
        address: str,
        token: str | None,
        tls: Tls | bool | None,
        max_message_bytes: int,
        plain: Callable[..., Channel],
        secure: Callable[..., Channel],
    ) -> None:
        connection.check_address(address)
        self.address = address
        self._token = connection.token_metadata(token)
        tls = Tls() if tls is True else tls or None
        self._shows_certificate = bool(tls and tls.certificate)
        options = connection.channel_options(address, tls, max_message_bytes)
        credentials = tls and connection.credentials(tls)
        self._open: Callable[[], Channel] = lambda: (
            secure(address, credentials, options) if credentials else plain(address, options)
        )
        self._lock = threading.RLock()  # a dropped stream gives its channel back from the collector
        self._current = self._open()
        self._calls: Counter[Channel] = Counter()
        self._closed = False

    def terms(
        self, request_id: str | None, timeout: float | None = QUICK_CALL_SECONDS
    ) -> dict[str, Any]:
        """A call's keywords."""
        metadata = self._token + connection.request_metadata(request_id)
        return {"timeout": timeout, "metadata": metadata}

    def add_advice(self, error: UnavailableError) -> None:
        """A server that refuses a client's certificate hangs up without saying why."""
        if self._shows_certificate and "failed to connect" in str(error):
            advice = (
                "the server may have refused the client certificate, which must be from its"
                " authority and have an RSA, P-256 or P-384 key"
            )
            error.args = (f"{error}; {advice}",)

    def borrow(self) -> Channel:
        with self._lock:
            self._calls[self._current] += 1
            return self._current

    def give_back(self, channel: Channel, *, failed: bool) -> bool:
        """True if it is to be closed now: it has been replaced, and this was its last call."""
        with self._lock:
            if failed and channel is self._current and not self._closed:
                self._current = self._open()
            self._calls[channel] -= 1
            if self._calls[channel]:
                return False
            del self._calls[channel]
            return channel is not self._current

    def retire(self) -> set[Channel]:
        """All that are to be closed with the client."""
        with self._lock:
            self._closed = True
            return {self._current, *self._calls}
