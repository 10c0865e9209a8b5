"""The plans of the folder, each at one step of its history."""

import re
from pathlib import PurePath

from bucketwheel.client import FileError
from bucketwheel.client.files.errors import quote
from bucketwheel.web.store.folder import Folder
from bucketwheel.web.store.history import History, Record, Step


class Plans:
    def __init__(self, folder: Folder, history: History) -> None:
        self._folder, self._history = folder, history

    def listed(self) -> list[Record]:
        return [record for record in self._history.records.values() if self._is_there(record)]

    def named(self, name: str) -> Record:
        record = self._history.records.get(name)
        if record is None or not self._is_there(record):
            raise FileError(f"{quote(name)} is not in the folder")
        return record

    def create(self, stem: str, yard: str, step: Step, **more: object) -> Record:
        """Under the first free name."""
        with self._history.transaction():
            name = self._folder.free_name(stem, ".json", [each.name for each in self.listed()])
            self._history.add(step)
            record = Record(name=name, yard=yard, step=step.id, tip=step.id)
            return self._history.save(record.model_copy(update=more))

    def copy(self, record: Record, step: str, stem: str = "") -> Record:
        stem = stem or f"{family_of(record.name)} copy"
        return self.create(
            stem, record.yard, self._history.step(step), yard_digest=record.yard_digest
        )

    def at(self, name: str, base: str) -> Record:
        """The plan to change, for a planner who was looking at that step.

        It is a copy if the plan has moved on or away since, so that neither version is lost.
        It is also one for a work list, which is the planner's own file.
        """
        if (record := self._history.records.get(name)) is None:
            raise FileError(f"{quote(name)} is not in the folder")
        is_free = record.step == base and not record.search and self._is_there(record)
        return record if is_free and is_json_name(name) else self.copy(record, base)

    def advance(self, name: str, step: Step) -> Record:
        with self._history.transaction():
            self._history.add(step)
            return self._history.update(name, step=step.id, tip=step.id, trouble="")

    def _is_there(self, record: Record) -> bool:
        """One whose file was deleted is gone, unless it has work that no file holds yet."""
        if record.standing == "rejected":
            return False
        is_unsaved = record.search or record.written != record.step
        try:
            return bool(is_unsaved or self._folder.stamp(record.name))
        except FileError:
            return False


def is_json_name(name: str) -> bool:
    return name.lower().endswith(".json")


def family_of(name: str) -> str:
    """Without the suffix, and what copying or replanning added to it."""
    return re.sub(r"( copy| from .*)( \d+)?$", "", PurePath(name).stem) or "plan"
