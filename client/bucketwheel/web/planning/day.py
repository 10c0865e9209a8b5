"""What happened and the news, as a request to replan. The workbook is never rewritten."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from bucketwheel.client import Client, InvalidInputError
from bucketwheel.client.changes import minutes_between
from bucketwheel.client.files.errors import quote
from bucketwheel.client.timetable import duration, figure, local_moment, work_list, zoned_clock
from bucketwheel.v1.instance_pb2 import Actual, Delivery, Instance, PortCall
from bucketwheel.v1.job_service_pb2 import Job
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from bucketwheel.web.planning.commands import Entry, Replan
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.planning.names import machine_named, named
from bucketwheel.web.planning.tasks import id_of, work_of
from bucketwheel.web.planning.typed import read_figure, read_minute, read_shift
from bucketwheel.web.store.history import Fact

_TIMES = {
    "arrived": ("arrival_time", "{} arrived"),
    "sailed": ("sail_time", "{} sailed"),
    "pass_began": ("start_time", "The pass of {} began"),
    "pass_ended": ("end_time", "The pass of {} ends"),
    "stacking_began": ("start_time", "The stacking of {} began"),
    "stacking_ended": ("end_time", "The stacking of {} ends"),
}
_OF_VESSELS = ("arrived", "berthed", "sailed")


class Day:
    """Its times are minutes of the old plan, and `_offset` makes the yard's of them."""

    def __init__(self, yard: Instance, old: Judged, known: Iterable[Fact], command: Replan) -> None:
        self._old, self._command, self._yard = old, command, Instance()
        self._yard.CopyFrom(yard)
        self._offset = minutes_between(yard, old.instance) or old.response.replanning.yard_minute
        self._at = read_minute(command.at, old.instance, 0.0)
        self._news: dict[str, dict[str, float | datetime | timedelta]] = {
            "down": {},
            "eta": {},
            "ready": {},
        }
        self.facts: list[Fact] = []
        """Those that the new plan's own history would forget, for the next day."""
        for fact in known:
            self._recall(fact)
        self.sentences = [f"It is {self._clock(self._at)}.", *map(self._enter, command.entries)]

    @property
    def title(self) -> str:
        """For a file's name."""
        when = local_moment(self._old.instance, self._at)
        return f"{when:%d %b %H%M}" if when else f"minute {self._at + self._offset:.0f}"

    def submit(self, client: Client, plan: SolveResponse) -> Job:
        return client.submit_replan(
            self._yard,
            plan,
            self._moment(self._at),
            down=self._news["down"],
            eta=self._news["eta"],
            ready=self._news["ready"],
            freeze=self._command.freeze,
            change_cost=self._command.change_cost,
            time_limit=self._command.seconds,
        )

    def _recall(self, fact: Fact) -> None:
        """The workbook's own cell comes first, and so does what is said of the same work today."""
        topics = {entry.topic for entry in self._command.entries if entry.subject == fact.subject}
        if fact.topic in topics or (topics and fact.topic not in _OF_VESSELS):
            return
        with suppress(InvalidInputError):  # the yard no longer lists it
            holder = self._holder(fact.topic, fact.subject)
            field = _TIMES[fact.topic][0] if fact.topic in _TIMES else "berth"
            if field not in {given.name for given, _ in holder.ListFields()}:
                self._state(fact.topic, fact.subject, fact.value)

    def _enter(self, entry: Entry) -> str:
        """Returns it as a sentence."""
        topic, subject = entry.topic, entry.subject
        name = subject.partition(":")[2] if topic.startswith("pass_") else subject
        if topic in self._news:
            return self._enter_news(entry)
        if topic in _TIMES:
            minute = read_minute(entry.first, self._old.instance, self._planned(topic, subject))
            self._state(topic, subject, minute)
            return f"{_TIMES[topic][1].format(name)} at {self._clock(minute)}."
        if topic == "berthed":
            self._state(topic, subject, entry.first.strip())
            return f"{name} took berth {entry.first.strip()}."
        if topic == "seen":
            seen = machine_named(self._yard, subject).seen
            seen.position, seen.as_of = read_figure(entry.first), self._at + self._offset
            return f"{name} stands at {figure(seen.position)} m."
        actual = self._actual(topic, subject)
        actual.as_of = self._at + self._offset
        if topic == "pass_left":
            actual.tonnes_left = read_figure(entry.first)
            return f"{name} has {figure(actual.tonnes_left)} t left."
        if topic in ("pass_not_begun", "stacking_not_begun"):
            actual.not_begun = True
            return f"The {topic.partition('_')[0]} of {name} has not begun."
        raise InvalidInputError(f"{quote(topic)} is no fact and no news")

    def _enter_news(self, entry: Entry) -> str:
        told, name = self._news[entry.topic], entry.subject
        if name in told:
            raise InvalidInputError(f"there are two pieces of the same news about {quote(name)}")
        if entry.topic == "down":
            until = read_minute(entry.first, self._old.instance, self._at, ends=True)
            told[name] = timedelta(minutes=until - self._at)
            return f"{name} is down until {self._clock(until)}."
        verb = "will arrive" if entry.topic == "eta" else "will be ready"
        if (shift := read_shift(entry.first)) is not None:
            told[name] = timedelta(minutes=shift)
            return f"{name} {verb} {duration(abs(shift))} {'later' if shift > 0 else 'earlier'}."
        minute = read_minute(entry.first, self._old.instance, None)
        told[name] = self._moment(minute)
        return f"{name} {verb} at {self._clock(minute)}."

    def _state(self, topic: str, subject: str, value: float | str) -> None:
        if isinstance(value, str):
            named(self._yard.vessels, subject, "vessel").actual.berth = value
            self.facts.append(Fact(topic=topic, subject=subject, value=value))
            return
        setattr(self._holder(topic, subject), _TIMES[topic][0], value + self._offset)
        if topic in _OF_VESSELS or value > self._at:
            self.facts.append(Fact(topic=topic, subject=subject, value=value - self._at))

    def _holder(self, topic: str, subject: str) -> Actual | PortCall:
        if topic in _OF_VESSELS:
            return named(self._yard.vessels, subject, "vessel").actual
        return self._actual(topic, subject)

    def _actual(self, topic: str, subject: str) -> Actual:
        if topic.startswith("stacking_"):
            return named(self._yard.stockpiles, subject, "stockpile").stacked
        if (work := work_of(self._yard).get(subject)) is None:
            raise InvalidInputError(f"the yard has no pass {quote(subject)}")
        return work.stacked if isinstance(work, Delivery) else work.reclaimed

    def _planned(self, topic: str, subject: str) -> float | None:
        """The time that the old plan had for it."""
        old, spans = self._old, dict[str, tuple[float, float] | None]()
        if topic in _OF_VESSELS:
            stays = (visit.stay for visit in old.scene.visits)
            spans.update((stay.vessel.id, (stay.vessel.eta, stay.sail_time)) for stay in stays)
        elif topic.startswith("stacking_"):
            spans.update((pile.id, pile.stacking) for pile in old.scene.piles)
        else:
            jobs = work_list(old.instance, old.schedule)
            spans.update((id_of(job.key), (job.start_time, job.end_time)) for job in jobs)
        span = spans.get(subject)
        return span[topic == "sailed" or topic.endswith("_ended")] if span else None

    def _moment(self, minute: float) -> float | datetime:
        if not self._old.instance.HasField("plan_start"):
            return minute
        return self._old.instance.plan_start.ToDatetime(UTC) + timedelta(minutes=minute)

    def _clock(self, minute: float) -> str:
        return zoned_clock(self._old.instance, minute)
