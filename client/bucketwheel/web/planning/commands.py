"""What the page may ask for. browser/page/server/commands.ts has the same shapes."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter

from bucketwheel.client.files.examples import TerminalKind

Text = Annotated[str, Field(max_length=1000)]
Time = Annotated[float, Field(ge=-1e9, le=1e9)] | Text
"""A minute of the plan, or what was typed."""
Seconds = Annotated[float, Field(gt=0)]


class Strict(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    pass


class PileEdit(Strict, frozen=True):
    """What is left out stays as it is."""

    kind: Literal["pile"]
    id: str
    pad: str | None = None
    start: float | None = None
    stacking: Time | None = None


class PassEdit(Strict, frozen=True):
    kind: Literal["pass"]
    id: str
    machine: str | None = None
    start: Time | None = None
    leftward: bool | None = None


class VesselEdit(Strict, frozen=True):
    kind: Literal["vessel"]
    id: str
    berth: str | None = None
    start: Time | None = None
    """Of its first pass. The others move by as much."""
    sails: Time | None = None


class Entry(Strict, frozen=True):
    """A fact, a piece of news or a supposition, as it was typed."""

    topic: Text
    subject: str = ""
    values: Annotated[list[Text], Field(max_length=2)] = []

    @property
    def first(self) -> str:
        return self.values[0] if self.values else ""

    @property
    def last(self) -> str:
        return self.values[-1] if self.values else ""


Entries = Annotated[list[Entry], Field(max_length=1000)]


class Request(Strict, frozen=True):
    id: Annotated[str, Field(pattern=r"^[0-9a-z]{8,40}$")]
    """Chosen by the page. A command that comes twice is carried out once."""


class OpenExample(Request, frozen=True):
    kind: Literal["example"]
    terminal: TerminalKind


class Solve(Request, frozen=True):
    kind: Literal["solve"]
    yard: Text
    seconds: Seconds


class OnPlan(Request, frozen=True):
    plan: Text
    base: Text
    """The step that the planner was looking at."""


class Edit(OnPlan, frozen=True):
    kind: Literal["edit"]
    edit: Annotated[PileEdit | PassEdit | VesselEdit, Field(discriminator="kind")]


class Pin(OnPlan, frozen=True):
    kind: Literal["pin", "unpin"]
    pins: list[str]


class Retrace(OnPlan, frozen=True):
    kind: Literal["undo", "redo"]


class Mend(OnPlan, frozen=True):
    kind: Literal["mend"]
    seconds: Seconds


class Stop(OnPlan, frozen=True):
    kind: Literal["stop"]


class Copy(OnPlan, frozen=True):
    kind: Literal["copy"]
    name: Text


class Replan(OnPlan, frozen=True):
    kind: Literal["replan"]
    at: Text
    entries: Entries
    freeze: Annotated[float, Field(ge=0)]
    change_cost: Annotated[float, Field(ge=0)]
    seconds: Seconds


class WhatIf(OnPlan, frozen=True):
    kind: Literal["what-if"]
    name: Text
    entries: Entries
    seconds: Seconds


class Decide(OnPlan, frozen=True):
    kind: Literal["accept", "reject"]


Command = OpenExample | Solve | WhatIf | Edit | Pin | Retrace | Mend | Stop | Copy | Replan | Decide
COMMAND: TypeAdapter[Command] = TypeAdapter(Annotated[Command, Field(discriminator="kind")])
