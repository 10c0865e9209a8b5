"""What one replanning notes for the next, since the yard's file is never rewritten."""

from collections.abc import Iterable
from typing import NamedTuple

from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.v1.replanning_pb2 import Note


class Reading(NamedTuple):
    value: float
    time: float
    is_new: bool
    """No earlier replanning has allowed for it."""


class Memory:
    def __init__(self, notes: Iterable[Note]) -> None:
        self._old = {(note.topic, note.id): note for note in notes}
        self.notes: dict[tuple[str, str], Note] = {}
        """For the new plan. What is not noted again is forgotten."""

    def recall(self, topic: str, name: str) -> Note | None:
        return self._old.get((topic, name))

    def note(self, topic: str, name: str, **figures: float) -> None:
        self.notes[topic, name] = Note(topic=topic, id=name, **figures)

    def reading(self, topic: str, name: str, value: float, as_of: float | None) -> Reading | None:
        """A figure with no time dates from when it was first given. None if it is yet to come."""
        old = self.recall(topic, name)
        if old and abs(old.value - value) <= SAME and (as_of is None or as_of - old.time <= SAME):
            reading = Reading(value, old.time, is_new=False)
        elif as_of is not None and as_of > SAME:
            return None
        else:
            reading = Reading(value, min(0.0, as_of or 0.0), is_new=True)
        self.note(topic, name, value=value, time=reading.time)
        return reading

    def is_edited(self, topic: str, name: str, time: float) -> bool:
        """Whether the yard's time differs from the one that it had last, if it had any."""
        old = self.recall(topic, name)
        self.note(topic, name, time=time)
        return old is None or abs(old.time - time) > SAME
