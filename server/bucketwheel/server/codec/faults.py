"""Collects everything that is wrong with a message, so that the caller hears it all at once."""

import math
from typing import NamedTuple

from google.protobuf.message import Message
from google.protobuf.unknown_fields import UnknownFieldSet

from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.errors import Fault, InvalidInput

MAX_FAULTS = 20
"""More would not fit the 8 kB of headers that gRPC clients accept by default."""


class Range(NamedTuple):
    low: float
    high: float
    unit: str


# Outside these ranges, rounding or the checker's tolerance would swallow real distances and times.
LENGTH = Range(1e-4, 1e8, "m")
DISTANCE = Range(0, 1e8, "m")
POSITION = Range(-1e9, 1e9, "m")
STEP = Range(math.ulp(0), 1e8, "m")  # a tiny step meets the limit on grid points instead
SPEED = Range(1e-6, 1e6, "m/min")
DURATION = Range(1e-6, 1e10, "min")
TIME = Range(0, 1e10, "min")
MOMENT = Range(-1e10, 1e10, "min")
MASS = Range(1e-6, 1e12, "t")
STOCK = Range(0, 1e12, "t")
RATE = Range(1e-6, 1e12, "t/h")
WEIGHT = Range(0, 1e12, "")
LONGEST_PLAN = 1e12


def rounding(size: float) -> float:
    """By how much decimal figures of this size can miss each other in binary."""
    return 1e-9 + 1e-15 * abs(size)


class Faults:
    def __init__(self, root: str) -> None:
        self.root = root
        self.found: list[Fault] = []

    def add(self, field: str, description: str) -> None:
        """Gives up at the cap, so that a huge bad message costs little."""
        self.found.append(Fault(".".join(filter(None, (self.root, field))), description))
        if len(self.found) >= MAX_FAULTS:
            self.raise_any()

    def raise_any(self) -> None:
        if self.found:
            raise InvalidInput(self.found)

    def number(self, field: str, value: float, allowed: Range, owner: str = "") -> float:
        """The value, or NaN if it is refused: no later comparison then reports it again."""
        if allowed.low <= value <= allowed.high:
            return value
        low, high, unit = allowed
        if not math.isfinite(value):
            demand = "a finite number"
        elif value > high:
            demand = f"at most {figure(high)} {unit}"
        elif value <= 0 < low:
            demand = "given and above 0" if value == 0 else "above 0"
        else:
            demand = f"at least {figure(low)} {unit}"
        subject = field.rpartition(".")[2] + (f" of {owner}" if owner else "")
        self.add(field, f"{subject} must be {demand.rstrip()}, but is {figure(value)}")
        return math.nan

    def optional(
        self, message: Message, field: str, allowed: Range, owner: str = ""
    ) -> float | None:
        """Like `number`, for a field that may be absent. The last part of `field` is its name."""
        name = field.rpartition(".")[2]
        if not message.HasField(name):
            return None
        return self.number(field, getattr(message, name), allowed, owner)

    def unique_id(self, path: str, kind: str, name: str, seen: set[str]) -> str:
        """Adds the id to those `seen`, and returns how a fault should name its owner."""
        owner = f"{kind} {quoted(name)}"
        if not name:
            self.add(f"{path}.id", f"a {kind} needs an id")
        elif name in seen:
            self.add(f"{path}.id", f"{owner} is listed more than once")
        seen.add(name)
        return owner

    def refuse_unknown_fields(self, message: Message, path: str = "") -> None:
        """An older server must not certify a plan that ignores a newer rule."""
        if _has_unknown_fields(message):
            self._locate_unknown_fields(message, path)

    def _locate_unknown_fields(self, message: Message, path: str) -> None:
        unknown = UnknownFieldSet(message)
        for number in sorted({unknown[index].field_number for index in range(len(unknown))}):
            self.add(
                path,
                f"unknown field number {number} in {message.DESCRIPTOR.name}: "
                "the sender may be newer than this server",
            )
        for field, value in message.ListFields():
            name = f"{path}.{field.name}" if path else field.name
            if isinstance(value, Message):
                self._locate_unknown_fields(value, name)
            elif field.message_type is not None:
                for index, item in enumerate(value):
                    if _has_unknown_fields(item):
                        self._locate_unknown_fields(item, f"{name}[{index}]")


def _has_unknown_fields(message: Message) -> bool:
    known = type(message)()
    known.CopyFrom(message)
    known.DiscardUnknownFields()
    return known.ByteSize() != message.ByteSize()
