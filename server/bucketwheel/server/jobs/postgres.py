"""A store in a Postgres database."""

import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.conninfo import conninfo_to_dict

from bucketwheel.server.errors import StoreUnavailable

_GREETING_SECONDS = 5
"""For a connection or a ping. A call should fail clearly, and long before its deadline."""
_SILENCE_SECONDS = 15
"""In any other statement, which may be waiting for a lock."""

_CONNECTION_DEFAULTS: dict[str, Any] = {
    "application_name": "bucketwheel",
    "connect_timeout": _GREETING_SECONDS,
    # A machine that goes silent must be noticed, also in the middle of a statement.
    "keepalives_idle": _GREETING_SECONDS,
    "keepalives_interval": 1,
    "tcp_user_timeout": 2000 * _GREETING_SECONDS,
}
_SESSION = """
    -- A write that has waited for a row must go on with the row as it is then, and not fail.
    SET default_transaction_isolation = 'read committed';
    -- A job that was accepted must outlive a crash. Any other level does that.
    SELECT set_config('synchronous_commit', 'on', false)
        WHERE current_setting('synchronous_commit') = 'off';
    -- A frozen server must not keep the locks that its successor needs, and waits for.
    SET idle_in_transaction_session_timeout = '10s';
    SET lock_timeout = '12s';
    SET statement_timeout = '30s'
"""

Result = TypeVar("Result")


class _SilenceError(psycopg.OperationalError):
    pass


class _Connection(psycopg.Connection[Any]):
    """Gives up on a frozen database, which keeps no timeout, and whose kernel still answers."""

    silence_seconds = _SILENCE_SECONDS

    def wait(self, gen: PQGen[Result], *args: Any, **kwargs: Any) -> Result:
        return super().wait(self._until_silent(gen), *args, **kwargs)

    def _until_silent(self, exchange: PQGen[Result]) -> PQGen[Result]:
        """Psycopg resumes an exchange when the socket is ready, and ten times a second if not."""
        heard_at = time.monotonic()
        try:
            awaited = next(exchange)
            while True:
                if ready := (yield awaited):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self.silence_seconds:
                    self.pgconn.finish()
                    raise _SilenceError(f"no answer for {self.silence_seconds} s")
                awaited = exchange.send(ready)
        except StopIteration as end:
            result: Result = end.value
            return result


class PostgresDatabase:
    dialect = "postgresql+psycopg"
    now = "date_part('epoch', clock_timestamp())"
    set_up_lock = f"SELECT pg_advisory_xact_lock({int.from_bytes(b'bktwheel')})"

    def __init__(self, url: str) -> None:
        self._url = url

    def connect(self) -> _Connection:
        try:
            given = conninfo_to_dict(self._url)
        except psycopg.ProgrammingError:
            raise StoreUnavailable("its URL is malformed") from None  # the cause has the password
        # Left to a database in SQL_ASCII, psycopg would give bytes for text.
        options = _CONNECTION_DEFAULTS | given | {"client_encoding": "UTF8"}
        connection = _Connection.connect(**options)
        connection.execute(_SESSION)
        connection.commit()
        return connection

    @staticmethod
    def plain_cause(error: Any) -> str:
        """Hosts and user names are for the log, and not for callers."""
        if isinstance(error, _SilenceError | psycopg.errors.ConnectionTimeout):
            return "the database does not answer"
        return str(
            error.diag.message_primary or "the database cannot be reached or refuses this server"
        )


def ping(connection: _Connection) -> bool:
    """Like SQLAlchemy's own, but it gives up sooner than a statement would."""
    connection.silence_seconds = _GREETING_SECONDS
    try:
        was_autocommit, connection.autocommit = connection.autocommit, True
        connection.execute(";")
        connection.autocommit = was_autocommit
    finally:
        connection.silence_seconds = _SILENCE_SECONDS
    return True
