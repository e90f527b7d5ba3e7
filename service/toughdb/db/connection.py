"""Finding the server and connecting to it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from toughdb.errors import ToughdbError, UnavailableError
from toughdb.settings import Settings

Connection = psycopg.Connection[tuple[Any, ...]]

OLDEST_SERVER = 15
_CONNECT_TIMEOUT_S = 10

# A server's own defaults must not change how numbers and dates travel. Compiling a query costs more
# than any of ours takes to run, and ours read little enough that an index is nearly always right.
# At a stricter isolation level, a lone statement that had waited for a restore would find its tables empty.
_SESSION = """
    SELECT set_config('jit', 'off', false), set_config('extra_float_digits', '3', false),
           set_config('datestyle', 'ISO', false), set_config('random_page_cost', '1.1', false),
           set_config('default_transaction_isolation', 'read committed', false),
           set_config('toughdb.user', %s, false)
"""


@contextmanager
def server_url(settings: Settings) -> Iterator[str]:
    """The database's URL. The embedded server runs for as long as the block does."""
    if settings.database_url:
        yield re.sub(r"^postgres(ql)?\+\w+://", "postgresql://", settings.database_url.strip())
        return
    from toughdb.db.embedded import running

    with running(settings.home) as url:
        yield url


def open_connection(url: str, acting_user: str = "", **overrides: Any) -> Connection:
    """A connection in autocommit mode. Changes made on it are recorded under `acting_user`."""
    try:
        given = conninfo_to_dict(url)
    except psycopg.Error:
        # The driver's message quotes the URL, and so its password.
        raise ToughdbError(
            "TOUGHDB_DATABASE_URL is not a PostgreSQL URL. Write it as postgresql://USER:PASSWORD@HOST/DATABASE,"
            " or unset it to use the embedded database."
        ) from None
    defaults = {"connect_timeout": _CONNECT_TIMEOUT_S, "application_name": "toughdb", "keepalives_idle": 30}
    parameters: dict[str, Any] = defaults | given | {"client_encoding": "UTF8"} | overrides
    try:
        # Plans are made afresh, because the queue swings between empty and very large.
        connection = psycopg.connect(autocommit=True, prepare_threshold=None, **parameters)
    except psycopg.OperationalError as error:
        raise UnavailableError(
            f"Cannot connect to PostgreSQL: {first_line(error)}."
            " Check that the server is running, and check TOUGHDB_DATABASE_URL."
        ) from None
    # Waiting for a material's lock and then reading what its holder wrote needs this level.
    connection.isolation_level = psycopg.IsolationLevel.READ_COMMITTED
    connection.execute(_SESSION, [acting_user])
    # A killed client's session then ends, and frees its locks, also while it waits. Not every system can tell.
    with suppress(psycopg.errors.InvalidParameterValue, psycopg.errors.UndefinedObject):
        connection.execute("SET client_connection_check_interval = '2s'")
    if problem := _unfit(connection):
        connection.close()
        raise ToughdbError(problem)
    return connection


def _unfit(connection: Connection) -> str | None:
    version = connection.info.server_version // 10_000
    if version < OLDEST_SERVER:
        return f"The server runs PostgreSQL {version}. Use version {OLDEST_SERVER} or later."
    encoding = connection.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        return (
            f"The database's encoding is {encoding}."
            " Create one with: CREATE DATABASE toughdb ENCODING 'UTF8' TEMPLATE template0"
        )
    return None


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")


@contextmanager
def explained() -> Iterator[None]:
    """Turn a failure of the database into an error that a user can act on."""
    try:
        yield
    except psycopg.errors.InsufficientPrivilege as error:
        raise ToughdbError(
            f"PostgreSQL refused: {first_line(error)}. Connect as the database's owner to do this."
        ) from error
    except psycopg.OperationalError as error:
        raise UnavailableError(
            f"PostgreSQL failed: {first_line(error)}. Check the server and run the command again."
        ) from error
    except psycopg.Error as error:
        raise ToughdbError(f"PostgreSQL refused: {error}") from error


def scalar(connection: Connection, query: Any, parameters: Any = None) -> Any:
    """The first value of the first row, or None where there is no row."""
    row = connection.execute(query, parameters).fetchone()
    return row and row[0]


def records(connection: Connection, query: Any, parameters: Any = None) -> list[dict[str, Any]]:
    """The rows, each by column name."""
    with connection.cursor(row_factory=psycopg.rows.dict_row) as cursor:
        return cursor.execute(query, parameters).fetchall()


@contextmanager
def snapshot(connection: Connection) -> Iterator[None]:
    """Every query in the block sees the database as it was at one moment."""
    with explained(), connection.transaction():
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


@contextmanager
def sole_runner(connection: Connection, job: str) -> Iterator[bool]:
    """True for one process at a time among all that use the database. The others are not kept waiting."""
    alone = bool(scalar(connection, "SELECT pg_try_advisory_lock(2, hashtext(%s))", [job]))
    try:
        yield alone
    finally:
        if alone and not connection.closed:
            connection.execute("SELECT pg_advisory_unlock(2, hashtext(%s))", [job])
