"""A store in an SQLite file."""

import os
import sqlite3
import threading
from contextlib import suppress
from pathlib import Path

from bucketwheel.server.errors import StoreUnavailable

_LOCK_SECONDS = 5

_Inodes = tuple[tuple[int, int] | None, ...]


class SqliteFile:
    """SQLite goes on writing to a file that has lost its name, so this watches the names."""

    dialect = "sqlite"
    now = "((julianday('now') - 2440587.5) * 86400)"
    set_up_lock = "BEGIN IMMEDIATE"

    def __init__(self, path: Path) -> None:
        self._path = path
        self._holder: sqlite3.Connection | None = None
        """It keeps the files open, so that they stay, and no others get their inodes."""
        self._held: _Inodes = ()
        self._is_lost = False
        self._lock = threading.Lock()

    def connect(self) -> sqlite3.Connection:
        self.check_in_place()
        # Closing a file that is in use would drop this process's locks on it, so only a new one is
        # opened here, to keep it from other users.
        if not self._path.exists():
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            os.close(os.open(self._path, os.O_CREAT | os.O_WRONLY, 0o600))
        connection = sqlite3.connect(
            self._path, _LOCK_SECONDS, isolation_level="IMMEDIATE", check_same_thread=False
        )
        for setting in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {setting}")
        return connection

    def hold(self) -> None:
        """From now on, only the files that are there now will do."""
        if self._holder is None:
            holder = self.connect()
            self._held = self._inodes()
            self._holder = holder

    def check_in_place(self) -> None:
        """A new file is not begun: other servers may be using the old one's log, of that name."""
        with self._lock:
            if self._holder is None:
                return
            found = self._inodes()
            was_lost, self._is_lost = self._is_lost, found != self._held or self._is_empty()
            if not self._is_lost:
                return
            if not was_lost and found != self._held:
                # The log goes into the file that it belongs to, wherever that is now. Left as it
                # is, it would be missing from a moved file, and corrupt one put in its place.
                with suppress(sqlite3.Error):
                    self._holder.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        raise StoreUnavailable(
            "its file was removed or replaced while in use: put it back, or restart the server"
        )

    def close(self) -> None:
        with self._lock:
            if self._holder:
                self._holder.close()

    @staticmethod
    def plain_cause(error: BaseException | None) -> str:
        return str(error)

    def _inodes(self) -> _Inodes:
        file = os.path.realpath(self._path)  # the log and its index lie beside a link's target
        return tuple(_inode(Path(file + suffix)) for suffix in ("", "-wal", "-shm"))

    def _is_empty(self) -> bool:
        return not self._path.stat().st_size


def _inode(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return status.st_dev, status.st_ino
