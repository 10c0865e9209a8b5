"""How a call is stopped from outside."""

from bucketwheel.server.engine.answer import StopReason
from bucketwheel.server.errors import RequestError
from bucketwheel.server.workers.process import Bell


class ShuttingDown(RequestError):  # noqa: N818
    """Another replica should take the call."""

    def __str__(self) -> str:
        return "the server is shutting down"


class Interrupt:
    def __init__(self) -> None:
        self.reason: StopReason | None = None
        self.bell: Bell | None = None
        """What the call sleeps on, while it runs."""

    def cancel(self) -> None:
        self.stop(StopReason.CANCELLED)

    def stop(self, reason: StopReason) -> None:
        self.reason = self.reason or reason
        if bell := self.bell:
            bell.ring()
