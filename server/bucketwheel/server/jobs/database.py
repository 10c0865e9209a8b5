"""The connection to the store, on SQLite or Postgres, and what its faults mean to a caller."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import sqlalchemy as sa
from dbos import error as dbos_errors

from bucketwheel.server.errors import StoreUnavailable
from bucketwheel.server.jobs import tables

if TYPE_CHECKING:
    from bucketwheel.server.jobs.postgres import PostgresDatabase
    from bucketwheel.server.jobs.sqlite import SqliteFile

_MOST_CONNECTIONS = 8
"""DBOS's included. Twelve servers fit the 97 that Postgres allows by default."""
_POOL_SECONDS = 5


class Database:
    """DBOS shares its engine, and after a fault that it knows would pause for up to 90 s.

    So the engine raises StoreUnavailable for those, and DBOS tries again at its next poll.
    """

    def __init__(self, place: Path | str) -> None:
        """`place` is a file or a Postgres URL. Nothing is touched until `set_up`."""
        self._driver: SqliteFile | PostgresDatabase
        self._file: SqliteFile | None = None
        if isinstance(place, Path):  # each driver's library may be missing, if the other is used
            from bucketwheel.server.jobs import sqlite

            self._driver = self._file = file = sqlite.SqliteFile(place)
            self.engine = self._new_engine()
            sa.event.listen(self.engine, "checkout", lambda *_: file.check_in_place())
        else:
            from bucketwheel.server.jobs import postgres

            self._driver = postgres.PostgresDatabase(place)
            self.engine = self._new_engine()
            self.engine.dialect.do_ping = postgres.ping  # type: ignore[method-assign, assignment]
        self.now = sa.literal_column(self._driver.now, sa.Double)
        """The store's clock, so that the servers' need not agree."""

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.faults():
            with self.engine.begin() as connection:
                yield connection
            if self._file:  # after the commit, so that nothing is confirmed that went astray
                self._file.check_in_place()

    def set_up(self) -> None:
        """Create the tables of a new store, and refuse one of another format."""
        self.engine.dispose()  # a file that was refused may have been replaced since
        with self.transaction() as connection:
            connection.exec_driver_sql(self._driver.set_up_lock)
            if not sa.inspect(connection).has_table(tables.formats.name):
                tables.metadata.create_all(connection)
                connection.execute(tables.formats.insert().values(version=tables.FORMAT_VERSION))
            lock_format(connection)
            if self._file:
                self._file.hold()

    def close(self) -> None:
        self.engine.dispose()
        if self._file:
            self._file.close()

    @contextmanager
    def faults(self) -> Iterator[None]:
        """Whatever goes wrong with the store leaves this as StoreUnavailable."""
        try:
            yield
        except sa.exc.DBAPIError as error:
            raise StoreUnavailable(self._driver.plain_cause(error.orig)) from error.orig
        except OSError as error:
            raise StoreUnavailable(f"its file cannot be written: {error.strerror}") from error
        except dbos_errors.DBOSException as error:
            raise StoreUnavailable("its queue failed") from error

    def _new_engine(self) -> sa.Engine:
        engine = sa.create_engine(
            f"{self._driver.dialect}://",
            creator=self._driver.connect,
            poolclass=_Pool,
            pool_size=_MOST_CONNECTIONS,
            max_overflow=0,
            pool_timeout=_POOL_SECONDS,
            pool_pre_ping=True,
            hide_parameters=True,  # the log holds no instance
        )
        sa.event.listen(engine, "handle_error", self._raise_outage)
        return engine

    def _raise_outage(self, fault: sa.engine.ExceptionContext) -> None:
        error = fault.sqlalchemy_exception
        if fault.is_pre_ping or not isinstance(error, sa.exc.DBAPIError):
            return  # after a ping, the pool tries a new connection
        if fault.is_disconnect or isinstance(error, sa.exc.OperationalError):
            raise StoreUnavailable(self._driver.plain_cause(error.orig))


class _Pool(sa.QueuePool):
    def connect(self) -> sa.PoolProxiedConnection:
        try:
            return super().connect()
        except sa.exc.TimeoutError as error:
            raise StoreUnavailable("it is too busy to answer") from error


def lock_format(connection: sa.Connection) -> None:
    """Check the format's version. Others who do so wait until this transaction has ended."""
    column = tables.formats.c.version
    version = connection.scalar(tables.formats.update().values(version=column).returning(column))
    if version != tables.FORMAT_VERSION:
        raise StoreUnavailable(
            f"it has format {version}, and this server knows only format {tables.FORMAT_VERSION}"
        )
