"""The connection to the store, on SQLite or Postgres, and what its faults mean to a caller."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from dbos import error as dbos_errors

from bucketwheel.server.errors import StoreUnavailable
from bucketwheel.server.jobs import tables

_PATIENCE_SECONDS = 5
"""For a connection or a lock. A call should fail clearly, and long before its deadline."""
_POOL = {"pool_size": 8, "max_overflow": 8, "pool_timeout": _PATIENCE_SECONDS}
_SET_UP_LOCK = int.from_bytes(b"bktwheel")


class Database:
    def __init__(self, place: Path | str) -> None:
        """`place` is a file or a Postgres URL. Nothing is touched until `set_up`."""
        self._place = place
        is_file = isinstance(place, Path)
        self.engine = sa.create_engine(
            "sqlite://" if is_file else "postgresql+psycopg://",
            creator=lambda: _sqlite(place) if isinstance(place, Path) else _postgres(place),
            poolclass=sa.QueuePool,
            pool_pre_ping=True,
            hide_parameters=True,  # the log holds no instance
            **_POOL,
        )
        self.now = sa.literal_column(
            "((julianday('now') - 2440587.5) * 86400)"
            if is_file
            else "date_part('epoch', clock_timestamp())",
            sa.Double,
        )
        """The store's clock, so that the servers' need not agree."""

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with store_faults(), self.engine.begin() as connection:
            yield connection

    def set_up(self) -> None:
        """Create the tables of a new store, and refuse one of another format."""
        with self.transaction() as connection:
            if isinstance(self._place, Path):
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_SET_UP_LOCK)))
            if not sa.inspect(connection).has_table(tables.formats.name):
                tables.metadata.create_all(connection)
                connection.execute(tables.formats.insert().values(version=tables.FORMAT_VERSION))
            lock_format(connection)


def lock_format(connection: sa.Connection) -> None:
    """Check the format's version. Others who do so wait until this transaction has ended."""
    column = tables.formats.c.version
    version = connection.scalar(tables.formats.update().values(version=column).returning(column))
    if version != tables.FORMAT_VERSION:
        raise StoreUnavailable(
            f"it has format {version}, and this server knows only format {tables.FORMAT_VERSION}"
        )


@contextmanager
def store_faults() -> Iterator[None]:
    try:
        yield
    except sa.exc.DBAPIError as error:
        raise StoreUnavailable(_plain_cause(error.orig)) from error.orig
    except sa.exc.TimeoutError as error:
        raise StoreUnavailable("it is too busy to answer") from error
    except OSError as error:
        raise StoreUnavailable(f"its file cannot be written: {error.strerror}") from error
    except dbos_errors.DBOSException as error:
        raise StoreUnavailable("its queue failed") from error


def _plain_cause(error: Any) -> str:
    """Hosts and user names are for the log, and not for callers."""
    if isinstance(error, sqlite3.Error):
        return str(error)
    return str(
        error.diag.message_primary or "the database cannot be reached or refuses this server"
    )


def _sqlite(path: Path) -> sqlite3.Connection:
    # Closing a file that is in use would drop this process's locks on it, so only a new one is
    # opened here, to keep it from other users.
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    connection = sqlite3.connect(
        path, _PATIENCE_SECONDS, isolation_level="IMMEDIATE", check_same_thread=False
    )
    for setting in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {setting}")
    return connection


def _postgres(url: str) -> Any:
    import psycopg
    from psycopg.conninfo import conninfo_to_dict

    try:
        given = conninfo_to_dict(url)
    except psycopg.ProgrammingError:
        raise StoreUnavailable("its URL is malformed") from None  # the cause quotes the password
    # A database that goes silent must be noticed, also in the middle of a statement.
    defaults: dict[str, Any] = {
        "application_name": "bucketwheel",
        "connect_timeout": _PATIENCE_SECONDS,
        "keepalives_idle": _PATIENCE_SECONDS,
        "keepalives_interval": 1,
        "tcp_user_timeout": 2000 * _PATIENCE_SECONDS,
    }
    connection = psycopg.connect(**defaults | given)
    # A frozen server must not keep the locks that its successor needs.
    connection.execute("SET idle_in_transaction_session_timeout = '10s'")
    connection.execute("SET statement_timeout = '30s'")
    connection.commit()
    return connection
