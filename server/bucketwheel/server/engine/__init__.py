"""Turns a request into checked answers. There is no other way to a response."""

from bucketwheel.server.engine.answer import Answer, Request, Status, StopReason
from bucketwheel.server.engine.engine import Engine
from bucketwheel.server.engine.interrupt import Interrupt, ShuttingDown

__all__ = ["Answer", "Engine", "Interrupt", "Request", "ShuttingDown", "Status", "StopReason"]
