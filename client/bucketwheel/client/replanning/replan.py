"""A new plan from an old one, a time and the news."""

import math
import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from bucketwheel.client.blocking import Client
from bucketwheel.client.changes import Change, changes_between
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.replanning.commitments import Commitment, Outline
from bucketwheel.client.replanning.concessions import Concession
from bucketwheel.client.replanning.cut import past_last_instants
from bucketwheel.client.replanning.easing import Easing, needed_allowances, was_cut_short
from bucketwheel.client.replanning.news import News, When, minutes_in, old_minute
from bucketwheel.client.replanning.old_plan import checked_until
from bucketwheel.client.replanning.remainder import Remainder
from bucketwheel.client.replanning.scope import refuse_port_rules
from bucketwheel.client.replanning.search import Follow, Search, last_response
from bucketwheel.client.replanning.terms import Terms
from bucketwheel.client.requests import InstanceLike, Options, ScheduleLike, as_message
from bucketwheel.client.timetable import zoned_clock
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule

_UNPROVEN = " No plan that avoids this was found in the time, though there may be one."


@dataclass(frozen=True)
class Replan:
    minute: float
    """The minute of the old plan that is minute 0 of the new."""
    instance: Instance
    """What is left of the yard, with the news and the concessions in it."""
    response: pb.SolveResponse
    """The new plan, for that instance. Its warnings include the concessions' sentences."""
    concessions: list[Concession]
    changes: list[Change]


def replan(
    client: Client,
    instance: InstanceLike,
    schedule: ScheduleLike,
    at: float | datetime,
    *,
    down: Mapping[str, When] | None = None,
    eta: Mapping[str, When] | None = None,
    ready: Mapping[str, When] | None = None,
    freeze: float | timedelta = 0.0,
    solver: str = "auto",
    time_limit: float = 10.0,
    gap_limit: float = 0.0,
    seed: int = 0,
    options: Options | None = None,
    follow: Follow = last_response,
) -> Replan:
    """Plan again from `at`, a minute or a clock time, taking the schedule as done until then.

    `down` stops machines where they stand: for so many minutes, for a timedelta, or until a clock
    time. `eta` and `ready` give vessels and stockpiles a new minute of the old plan, a new clock
    time, or a timedelta to add. What the old plan starts within `freeze` of `at` is kept.
    """
    yard, plan = (
        as_message(instance, Instance, "instance"),
        as_message(schedule, Schedule, "schedule"),
    )
    refuse_port_rules(yard)
    minute, frozen_minutes = _start(yard, at), minutes_in(freeze, "freeze")
    if frozen_minutes < 0:
        raise InvalidInputError.at("freeze", "must not be negative")
    done = checked_until(client, yard, plan, minute)
    minute = past_last_instants(done, minute)
    remainder = Remainder(yard, done, minute)
    news = News(yard, minute, remainder)
    news.arrive(eta or {})
    news.make_ready(ready or {})
    news.break_down(down or {})
    terms = Terms(remainder, news, frozen_minutes)
    keywords = {"solver": solver, "gap_limit": gap_limit, "seed": seed, "options": options}
    search = Search(client, remainder.schedule, time_limit, keywords, follow)
    response, proven = _solve(search, terms)
    if not response.HasField("schedule"):
        return Replan(minute, terms.instance({}), response, [], [])
    outline = Outline(terms.facts, response.schedule)
    # No looser than the instance that was solved, so the response's bound holds for it too.
    new = terms.instance(needed_allowances(terms, outline))
    concessions = [*news.concessions, *_concessions(terms, outline, proven)]
    response.warnings.extend(concession.sentence for concession in concessions)
    if yard.preemptive:  # its pieces have become stockpiles
        changes = changes_between((new, remainder.schedule), (new, response.schedule), 0)
    else:
        changes = changes_between((yard, plan), (new, response.schedule), minute)
    return Replan(minute, new, response, concessions, changes)


def _start(yard: Instance, at: float | datetime) -> float:
    if (minute := old_minute(yard, at, "at")) < 0:
        fault = f"{zoned_clock(yard, minute)} is before the plan starts, at {zoned_clock(yard, 0)}"
        raise InvalidInputError.at("at", fault)
    return minute


def _solve(search: Search, terms: Terms) -> tuple[pb.SolveResponse, Collection[Commitment]]:
    """The response, and the commitments that are proven impossible to keep."""
    began = time.monotonic()
    response = search.best(terms.instance({}), search.old_plan)
    if response.HasField("schedule") or was_cut_short(response) or not any(terms.ranks):
        return response, ()
    easing = Easing(terms, search.first, search.time_limit)
    easing.run()
    response = easing.response
    if response.HasField("schedule") and easing.cut_short:
        response.stop_reason = pb.STOP_REASON_CANCELLED
    elif response.HasField("schedule"):
        better = search.best(terms.instance(easing.allowances), response.schedule)
        if better.solver == "warm-start":  # The caller gave none: it is the trial's.
            better.solver, better.solver_version = response.solver, response.solver_version
        response = better if better.HasField("schedule") else response
    response.elapsed.FromTimedelta(timedelta(seconds=time.monotonic() - began))
    return response, easing.proven


def _concessions(
    terms: Terms, plan: Outline, proven: Collection[Commitment]
) -> Iterator[Concession]:
    for lost, reason in terms.ruled_out.items():
        yield Concession(lost.kind, lost.subject, None, True, f"{lost.loss(plan, reason)}.")
    for each in needed_allowances(terms, plan):
        minutes = over if (over := each.overrun(plan)) < math.inf else None
        sentence = f"{each.loss(plan)}.{'' if each in proven else _UNPROVEN}"
        yield Concession(each.kind, each.subject, minutes, each in proven, sentence)
