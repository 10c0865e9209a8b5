"""What a new plan could not keep."""

from typing import Literal, NamedTuple

Kind = Literal["pause", "deadline", "pass", "stacking", "closure", "downtime"]


class Concession(NamedTuple):
    kind: Kind
    subject: str
    """The id of the vessel, stockpile, pad or machine."""
    minutes: float | None
    """How far a pause, a deadline or the start of a closure is overrun."""
    proven: bool
    """No plan keeps it together with what was kept before it. If false, none was found in time."""
    sentence: str
