"""Facts that were typed into the page.

The workbook is never rewritten, so the plan's own file carries those that still matter, among the
notes of its history.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from bucketwheel.client import InvalidInputError
from bucketwheel.client.changes import minutes_between
from bucketwheel.client.files.errors import quote
from bucketwheel.v1.instance_pb2 import Actual, Delivery, Instance, PortCall
from bucketwheel.v1.replanning_pb2 import Note
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.planning.names import named
from bucketwheel.web.planning.tasks import work_of

OF_VESSELS = ("arrived", "berthed", "sailed")
_FIELDS = {
    "arrived": "arrival_time",
    "berthed": "berth",
    "sailed": "sail_time",
    "pass_began": "start_time",
    "pass_ended": "end_time",
    "stacking_began": "start_time",
    "stacking_ended": "end_time",
}
_TYPED = "typed "


class Fact(NamedTuple):
    topic: str
    subject: str
    minute: float = 0.0
    """Of the old plan."""
    berth: str = ""


def facts_in(plan: Judged) -> Iterator[Fact]:
    for note in plan.response.replanning.history.notes:
        topic, _, berth = note.topic.removeprefix(_TYPED).partition(" ")
        if note.topic.startswith(_TYPED) and topic in _FIELDS:
            yield Fact(topic, note.id, note.time, berth)


class StatedYard:
    """A copy of the yard, into which facts are written as if its workbook had them."""

    def __init__(self, yard: Instance, plan: Judged) -> None:
        self.instance = Instance()
        self.instance.CopyFrom(yard)
        is_dated = yard.HasField("plan_start") and plan.instance.HasField("plan_start")
        self.lead = (
            minutes_between(yard, plan.instance)
            if is_dated
            else plan.response.replanning.yard_minute
        )
        """The yard's minute at which the plan starts."""
        self._facts: dict[tuple[str, str], Fact] = {}

    def state(self, fact: Fact) -> None:
        value = fact.berth if fact.topic == "berthed" else fact.minute + self.lead
        setattr(self._holder(fact), _FIELDS[fact.topic], value)
        self._facts[fact.topic, fact.subject] = fact

    def recall(self, facts: Iterable[Fact]) -> None:
        """The workbook's own cell comes first."""
        for fact in facts:
            with suppress(InvalidInputError):  # the yard no longer lists it
                given = {field.name for field, _ in self._holder(fact).ListFields()}
                if _FIELDS[fact.topic] not in given:
                    self.state(fact)

    def actual(self, topic: str, subject: str) -> Actual:
        if topic.startswith("stacking_"):
            return named(self.instance.stockpiles, subject, "stockpile").stacked
        if (work := work_of(self.instance).get(subject)) is None:
            raise InvalidInputError(f"the yard has no pass {quote(subject)}")
        return work.stacked if isinstance(work, Delivery) else work.reclaimed

    def notes(self, start: float) -> Iterator[Note]:
        """For a new plan that starts at that minute. Its history has all work that is past."""
        for topic, subject, minute, berth in self._facts.values():
            if topic in OF_VESSELS or minute > start:
                yield Note(
                    topic=f"{_TYPED}{topic} {berth}".strip(), id=subject, time=minute - start
                )
            if topic == "arrived":  # as the service notes news of an arrival, so it holds for all
                eta = named(self.instance.vessels, subject, "vessel").eta - self.lead
                yield Note(topic="eta", id=subject, time=minute - start, yard_time=eta - start)

    def _holder(self, fact: Fact) -> Actual | PortCall:
        if fact.topic in OF_VESSELS:
            return named(self.instance.vessels, fact.subject, "vessel").actual
        return self.actual(fact.topic, fact.subject)
