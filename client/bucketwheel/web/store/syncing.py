"""Keeps the history and the plans' files in step, whichever of the two has changed."""

import threading
import time
from contextlib import suppress

from bucketwheel.client import BucketwheelError, Client, FileError, UnavailableError, read_work_list
from bucketwheel.client.files.json_files import to_json
from bucketwheel.client.files.schema.work_lists import stacking_path
from bucketwheel.client.files.writing.atomic import write_atomically
from bucketwheel.v1.schedule_pb2 import Task
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from bucketwheel.web.store.contents import WorkList, Yard, contents_of
from bucketwheel.web.store.folder import Folder
from bucketwheel.web.store.history import History, Record, Step

_VERDICT_SECONDS = 0.2
_SAVING_SECONDS = 2.0
"""Excel removes a workbook for a moment as it saves. A backup must not take its plans then."""


class Sync:
    def __init__(self, folder: Folder, history: History, client: Client) -> None:
        self._folder, self._history, self._client = folder, history, client
        self._lock = threading.Lock()
        self._is_closed = False
        self._missed_at: dict[str, float] = {}
        self.unwritten: dict[str, str] = {}
        """By plan, why its file cannot be written. The history has it all the same."""

    def run(self) -> list[Yard]:
        """Reading comes first, so that no file is replaced whose content the history lacks."""
        with self._lock:
            yards, plans = self._changed_files()
            for name, (stamp, plan) in plans.items():
                with suppress(UnavailableError):  # the next run tries again
                    self._read(name, stamp, plan, yards)
            self._find_renamed_yards(yards)
            self._write_all()
            return yards

    def run_soon(self) -> None:
        """So files are written with no tab open, but not while a verdict is on its way."""
        timer = threading.Timer(_VERDICT_SECONDS, self._run_unless_closed)
        timer.daemon = True
        timer.start()

    def close(self) -> None:
        self._is_closed = True
        self.run()

    def _run_unless_closed(self) -> None:
        with suppress(BucketwheelError, OSError):  # the next listing tries again, and tells
            if not self._is_closed:
                self.run()

    def _changed_files(self) -> tuple[list[Yard], dict[str, tuple[str, SolveResponse | WorkList]]]:
        """Every yard, and the plans that are new or changed."""
        yards, plans = [], {}
        for name, stamp in self._folder.stamps().items():
            record = self._history.records.get(name)
            if (record and record.stamp == stamp) or name.lower().endswith(".stacking.csv"):
                continue
            with suppress(FileError):  # it has gone since the listing
                if isinstance(contents := contents_of(self._folder, name), Yard):
                    yards.append(contents)
                else:
                    plans[name] = stamp, contents
        return yards, plans

    def _read(
        self, name: str, stamp: str, plan: SolveResponse | WorkList, yards: list[Yard]
    ) -> None:
        record, trouble = self._history.records.get(name), ""
        own = [yard for yard in yards if record and yard.name == record.yard]
        if isinstance(plan, WorkList):
            yard, response, trouble = self._read_work_list(name, own or yards)
        else:
            yard, response = _likeliest(plan, own) or _likeliest(plan, yards), plan
        if not (yard or record):
            return
        with self._history.transaction():
            if record := self._history.records.get(name):
                step = Step(parent=record.step, label="Read the changed file", response=response)
            else:
                step = Step(label="Read the file", response=response)
                self._history.save(Record(name=name, yard="", step=step.id, tip=step.id))
            self._history.add(step)
            place = {"step": step.id, "tip": step.id, "written": step.id, "stamp": stamp}
            owner = {"yard": yard.name} if yard else {}
            anew = {"standing": "kept", "trouble": trouble, "progress": [], "yard_digest": ""}
            self._history.update(name, **anew, **place, **owner)

    def _read_work_list(
        self, name: str, yards: list[Yard]
    ) -> tuple[Yard | None, SolveResponse, str]:
        """With the first yard that it fits, or else the faults that it has in the first of all."""
        failures = []
        for yard in (yard for yard in yards if yard.read):
            try:
                verdict = self._client.check(yard.instance, work_list=self._tasks(name, yard))
            except UnavailableError:
                raise
            except BucketwheelError as error:
                failures.append((yard, str(error).replace(str(self._folder.path(name)), name)))
            else:
                return yard, SolveResponse(schedule=verdict.schedule), ""
        failed, trouble = failures[0] if failures else (None, "")
        return failed, SolveResponse(), trouble

    def _tasks(self, name: str, yard: Yard) -> list[Task]:
        path = self._folder.path(name)
        self._folder.path(stacking_path(path).name)  # refuses a link, as this file is read too
        return read_work_list(path, yard.instance)

    def _find_renamed_yards(self, yards: list[Yard]) -> None:
        """By content. If one plan of a missing yard shows where it went, all of them follow."""
        now, records = time.monotonic(), self._history.records.values()
        missing = {record.yard for record in records} - {yard.name for yard in yards}
        self._missed_at = {name: self._missed_at.get(name, now) for name in missing}
        for name in (name for name in missing if now - self._missed_at[name] > _SAVING_SECONDS):
            own = [record for record in records if record.yard == name]
            digests = {x.yard_digest or self._history.step(x.step).digest for x in own}
            if yard := next((yard for yard in yards if yard.digest in digests), None):
                for record in own:
                    self._history.update(record.name, yard=yard.name)

    def _write_all(self) -> None:
        unwritten = {}
        for record in self._history.records.values():
            if record.standing == "kept" and record.written != record.step and not record.search:
                try:
                    self._write(record)
                except FileError as error:
                    unwritten[record.name] = str(error)
        self.unwritten = unwritten

    def _write(self, record: Record) -> None:
        data = to_json(self._history.step(record.step).response)
        if self._folder.stamp(record.name) not in ("", record.stamp):
            raise FileError(f"{record.name} now holds something else; use Copy to save this plan")
        write_atomically(self._folder.path(record.name), data)
        self._history.update(
            record.name, written=record.step, stamp=self._folder.stamp(record.name)
        )


def _likeliest(plan: SolveResponse, yards: list[Yard]) -> Yard | None:
    """A plan's file does not name its yard. It is the one with the most stockpiles in common."""
    moves = (move for route in plan.schedule.routes for move in route.moves)
    piles = {move.stockpile for move in moves if move.stockpile}

    def likeness(yard: Yard) -> float:
        return len(piles & yard.stockpiles) / len(piles | yard.stockpiles)

    return max((yard for yard in yards if piles & yard.stockpiles), key=likeness, default=None)
