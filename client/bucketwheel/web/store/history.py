"""Every state that a plan has had, and what a plan's own file has no place for."""

import json
import secrets
import sqlite3
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from bucketwheel.client import FileError, InvalidInputError
from bucketwheel.v1.solver_service_pb2 import SolveResponse

_VERSION = 1
_TABLES = f"""
    CREATE TABLE IF NOT EXISTS steps (
        id TEXT PRIMARY KEY, parent TEXT, label TEXT, pins TEXT, digest TEXT, response BLOB
    );
    CREATE TABLE IF NOT EXISTS plans (name TEXT PRIMARY KEY, record TEXT);
    CREATE TABLE IF NOT EXISTS receipts (command TEXT PRIMARY KEY, receipt TEXT);
    CREATE TABLE IF NOT EXISTS folder (id TEXT);
    INSERT INTO folder SELECT hex(randomblob(8)) WHERE NOT EXISTS (SELECT * FROM folder);
    PRAGMA user_version = {_VERSION};
"""


@dataclass(frozen=True, kw_only=True)
class Step:
    """One state of a plan. It is never changed and never deleted."""

    id: str = field(default_factory=lambda: secrets.token_hex(12))
    parent: str = ""
    label: str
    """What led to it, such as "Move S4"."""
    response: SolveResponse
    pins: frozenset[str] = frozenset()
    digest: str = ""
    """Of the instance for which the response's status and bound hold. Empty if none is known."""


class Search(BaseModel, frozen=True):
    """A job whose answer will be a plan's next step."""

    job: str
    label: str
    digest: str
    """Of the yard that it was given. Empty for a replanning, which brings its own."""
    is_pinned: bool = False
    weighs_changes: bool = False
    """It mends the plan by replanning it from minute 0."""
    notes: list[dict[str, Any]] = []
    """The fields of each `Note` of a typed fact, which a replanning's answer is to carry."""

    @property
    def proves_nothing(self) -> bool:
        """Its status and its bound are for another instance than the plan's."""
        return self.is_pinned or self.weighs_changes


class Record(BaseModel, frozen=True):
    name: str
    yard: str
    step: str
    tip: str
    """The step that redoing leads to."""
    standing: Literal["kept", "proposed", "rejected"] = "kept"
    """Only a plan that is kept has a file."""
    written: str = ""
    """The step that its file holds."""
    stamp: str = ""
    """Of the file, when it was last read or written."""
    search: Search | None = None
    progress: list[tuple[float, float | None, float | None]] = []
    """Seconds, objective and bound, through the latest search."""
    trouble: str = ""
    """Why the latest search, or reading its file, gave no plan."""
    replanned_from: tuple[str, str] | None = None
    """The old plan's name and step."""
    news: list[str] = []
    """What the replanning was told, in sentences."""
    yard_digest: str = ""
    """Of the yard that was replanned, since its steps are for what was left of that."""


class Receipt(BaseModel, frozen=True):
    """What came of a command."""

    yard: str
    plan: str = ""
    step: str = ""
    notice: str = ""


class History:
    def __init__(self, path: Path) -> None:
        self._lock = threading.RLock()
        self.step = lru_cache(maxsize=256)(self._step)
        try:
            self._database = _open(path)
            self.folder_id: str = self._database.execute("SELECT id FROM folder").fetchone()[0]
            rows = self._database.execute("SELECT name, record FROM plans ORDER BY rowid")
            self._records = {name: Record.model_validate_json(text) for name, text in rows}
        except sqlite3.Error as error:
            if error.sqlite_errorname == "SQLITE_BUSY":
                raise FileError("another `bucketwheel web` has this folder open") from None
            raise FileError(f"{path}: {error}") from None

    def close(self) -> None:
        with self._lock:
            self._database.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All that is saved in it is saved together, and nobody else saves meanwhile."""
        with self._lock:
            if self._database.in_transaction:
                yield
                return
            before = self._records
            try:
                with self._database:
                    self._database.execute("BEGIN")
                    yield
            except BaseException as error:
                self._records = before
                if isinstance(error, sqlite3.Error):
                    raise OSError(f"the history cannot be saved: {error}") from error
                raise

    @property
    def records(self) -> dict[str, Record]:
        """By name, the oldest first. Saving replaces it, so it is safe to loop over."""
        return self._records

    def save(self, record: Record) -> Record:
        with self.transaction():
            self._database.execute(
                "INSERT INTO plans VALUES (?, ?) "
                "ON CONFLICT (name) DO UPDATE SET record = excluded.record",
                (record.name, record.model_dump_json()),
            )
            self._records = self._records | {record.name: record}
        return record

    def update(self, name: str, **changes: object) -> Record:
        with self.transaction():
            return self.save(self._records[name].model_copy(update=changes))

    def add(self, step: Step) -> None:
        response = zlib.compress(step.response.SerializeToString(), level=1)
        row = step.id, step.parent, step.label, json.dumps(sorted(step.pins)), step.digest, response
        with self.transaction():
            self._database.execute("INSERT OR IGNORE INTO steps VALUES (?, ?, ?, ?, ?, ?)", row)

    def next_step(self, record: Record) -> Step | None:
        """The one that redoing gives."""
        later = record.tip
        with self._lock:
            while later and later != record.step:
                query = self._database.execute("SELECT parent FROM steps WHERE id = ?", (later,))
                if (parent := query.fetchone()[0]) == record.step:
                    return self.step(later)
                later = parent
        return None

    def receipt(self, command: str) -> Receipt | None:
        with self._lock:
            query = "SELECT receipt FROM receipts WHERE command = ?"
            row = self._database.execute(query, (command,)).fetchone()
        return Receipt.model_validate_json(row[0]) if row else None

    def keep_receipt(self, command: str, receipt: Receipt) -> None:
        with self.transaction():
            row = command, receipt.model_dump_json()
            self._database.execute("INSERT INTO receipts VALUES (?, ?)", row)

    def _step(self, step: str) -> Step:
        with self._lock:
            row = self._database.execute("SELECT * FROM steps WHERE id = ?", (step,)).fetchone()
        if row is None:
            raise InvalidInputError("this folder has no such state of a plan; reload the page")
        _, parent, label, pins, digest, packed = row
        return Step(
            id=step,
            parent=parent,
            label=label,
            response=SolveResponse.FromString(zlib.decompress(packed)),
            pins=frozenset(json.loads(pins)),
            digest=digest,
        )


def _open(path: Path) -> sqlite3.Connection:
    """The lock is held until it closes, which keeps a second server out of the folder."""
    database = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
    try:
        database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
        if database.execute("PRAGMA user_version").fetchone()[0] > _VERSION:
            raise FileError(f"{path}: a newer Bucketwheel wrote it; upgrade to open this folder")
        database.execute("PRAGMA journal_mode = WAL")  # a change waits for the disk only once
        database.executescript(_TABLES)
    except BaseException:
        database.close()
        raise
    return database
