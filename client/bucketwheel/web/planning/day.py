"""What happened and the news, as a request to replan. The workbook is never rewritten."""

from datetime import UTC, datetime, timedelta
from typing import Any

from bucketwheel.client import Client, InvalidInputError
from bucketwheel.client.files.errors import quote
from bucketwheel.client.timetable import duration, figure, local_moment, work_list, zoned_clock
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.job_service_pb2 import Job
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from bucketwheel.web.planning.commands import Entry, Replan
from bucketwheel.web.planning.facts import OF_VESSELS, Fact, StatedYard, facts_in
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.planning.names import machine_named
from bucketwheel.web.planning.tasks import id_of
from bucketwheel.web.planning.typed import naming, read_figure, read_minute, read_shift

_TIMES = {
    "arrived": "{} arrived",
    "sailed": "{} sailed",
    "pass_began": "The pass of {} began",
    "pass_ended": "The pass of {} ends",
    "stacking_began": "The stacking of {} began",
    "stacking_ended": "The stacking of {} ends",
}


class Day:
    """Its times are minutes of the old plan."""

    def __init__(self, yard: Instance, old: Judged, command: Replan) -> None:
        self._old, self._command, self._yard = old, command, StatedYard(yard, old)
        with naming("From"):
            self._at = read_minute(command.at, old.instance, 0.0)
        self._news: dict[str, dict[str, float | datetime | timedelta]] = {
            "down": {},
            "eta": {},
            "ready": {},
        }
        self._yard.recall(fact for fact in facts_in(old) if not self._is_overruled(fact))
        self.sentences = [f"It is {self._clock(self._at)}."]
        for entry in command.entries:
            with naming(_name_in(entry)):
                self.sentences.append(self._enter(entry))

    @property
    def notes(self) -> list[dict[str, Any]]:
        """Of the facts that the service's own history of the new plan would forget."""
        notes = self._yard.notes(self._at)
        return [{field.name: value for field, value in note.ListFields()} for note in notes]

    @property
    def title(self) -> str:
        """For a file's name."""
        when = local_moment(self._old.instance, self._at)
        return f"{when:%d %b %H%M}" if when else f"minute {self._at + self._yard.lead:.0f}"

    def submit(self, client: Client, plan: SolveResponse) -> Job:
        return client.submit_replan(
            self._yard.instance,
            plan,
            self._moment(self._at),
            down=self._news["down"],
            eta=self._news["eta"],
            ready=self._news["ready"],
            freeze=self._command.freeze,
            change_cost=self._command.change_cost,
            time_limit=self._command.seconds,
        )

    def _is_overruled(self, fact: Fact) -> bool:
        """By what is said today of the same vessel or work."""
        topics = {entry.topic for entry in self._command.entries if entry.subject == fact.subject}
        if fact.topic == "arrived":
            return not topics.isdisjoint({"arrived", "eta"})
        return fact.topic in topics if fact.topic in OF_VESSELS else bool(topics)

    def _enter(self, entry: Entry) -> str:
        """Returns it as a sentence."""
        topic, subject, name = entry.topic, entry.subject, _name_in(entry)
        if topic in self._news:
            return self._enter_news(entry)
        if topic in _TIMES:
            minute = read_minute(entry.first, self._old.instance, self._planned(topic, subject))
            self._yard.state(Fact(topic, subject, minute))
            return f"{_TIMES[topic].format(name)} at {self._clock(minute)}."
        if topic == "berthed":
            self._yard.state(Fact(topic, subject, berth=entry.first.strip()))
            return f"{name} took berth {entry.first.strip()}."
        if topic == "seen":
            seen = machine_named(self._yard.instance, subject).seen
            seen.position, seen.as_of = read_figure(entry.first), self._at + self._yard.lead
            return f"{name} stands at {figure(seen.position)} m."
        actual = self._yard.actual(topic, subject)
        actual.as_of = self._at + self._yard.lead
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
            raise InvalidInputError("there are two pieces of the same news")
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

    def _planned(self, topic: str, subject: str) -> float | None:
        """The time that the old plan had for it."""
        old, spans = self._old, dict[str, tuple[float, float] | None]()
        if topic in OF_VESSELS:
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


def _name_in(entry: Entry) -> str:
    return entry.subject.partition(":")[2] if entry.topic.startswith("pass_") else entry.subject
