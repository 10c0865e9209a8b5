"""A new plan from the server, with what changed in words."""

from collections import deque
from collections.abc import Callable, Generator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple, Self, cast

from bucketwheel.client.blocking import Client
from bucketwheel.client.changes import Change, changes_of
from bucketwheel.client.replan_requests import PlanLike, When
from bucketwheel.client.requests import InstanceLike, Options
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.solver_service_pb2 import SolveResponse

Kind = Literal[
    "pause", "deadline", "pass", "stacking", "closure", "outage", "downtime", "cargo", "delivery"
]
Stream = Generator[SolveResponse, None, None]
Follow = Callable[[Stream, float], SolveResponse]
"""Takes the responses and the time limit, and returns the last."""


class Concession(NamedTuple):
    """What a new plan could not keep."""

    kind: Kind
    subject: str
    """The id of the vessel, stockpile, delivery, parcel, pad, berth or machine."""
    minutes: float | None
    """How far a pause, a deadline or the start of a closure or outage is overrun."""
    proven: bool
    """No plan keeps it together with what was kept before it. If false, none was found in time."""
    sentence: str


@dataclass(frozen=True)
class Replan:
    minute: float
    """The minute of the old plan that is minute 0 of the new."""
    instance: Instance
    """What is left of the yard, with the facts, the news and the concessions in it."""
    response: SolveResponse
    """The new plan, for that instance. Its warnings include the concessions' sentences."""
    concessions: list[Concession]
    changes: list[Change]

    @classmethod
    def of(cls, response: SolveResponse) -> Self:
        """For a response of `Client.replan`, of its stream or of its job; or a saved one."""
        response = deepcopy(response)
        instance = response.replanning.instance
        response.warnings[:] = [in_clock_time(instance, each) for each in response.warnings]
        concessions = [
            Concession(
                cast("Kind", each.kind),
                each.subject,
                each.minutes if each.HasField("minutes") else None,
                each.proven,
                in_clock_time(instance, each.sentence),
            )
            for each in response.replanning.concessions
        ]
        return cls(
            response.replanning.minute, instance, response, concessions, changes_of(response)
        )


def _last_response(stream: Stream, _time_limit: float) -> SolveResponse:
    return deque(stream, maxlen=1).pop()


def replan(
    client: Client,
    instance: InstanceLike,
    schedule: PlanLike,
    at: float | datetime,
    *,
    down: Mapping[str, When] | None = None,
    eta: Mapping[str, When] | None = None,
    ready: Mapping[str, When] | None = None,
    freeze: float | timedelta = 0.0,
    change_cost: float | timedelta | None = None,
    solver: str = "auto",
    time_limit: float = 10.0,
    gap_limit: float = 0.0,
    seed: int = 0,
    options: Options | None = None,
    follow: Follow = _last_response,
) -> Replan:
    """Plan again from `at`, a minute of the old plan or a clock time.

    `schedule` is best the whole response, which knows its clock and what was done before it.
    `down` stops machines where they stand: for so many minutes, for a timedelta, or until a clock
    time. `eta` and `ready` give vessels and stockpiles a new minute of the old plan, a new clock
    time, or a timedelta to add. What the old plan starts within `freeze` of `at` is kept.
    """
    stream = client.replan_stream(
        instance,
        schedule,
        at,
        down=down,
        eta=eta,
        ready=ready,
        freeze=freeze,
        change_cost=change_cost,
        solver=solver,
        time_limit=time_limit,
        gap_limit=gap_limit,
        seed=seed,
        options=options,
    )
    return Replan.of(follow(stream, time_limit))
