"""Running users' queries with no right but to read."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import psycopg
from psycopg import sql

from toughdb.db import roles
from toughdb.db.connection import Connection, first_line, open_connection, scalar
from toughdb.errors import ToughdbError

Parameters = Sequence[Any] | Mapping[str, Any] | None

# A query can undo SET ROLE, with set_config. Inside a SECURITY DEFINER function PostgreSQL refuses that.
_CONFINE = """
    SET ROLE {};
    CREATE FUNCTION pg_temp.confined(query text) RETURNS SETOF record LANGUAGE plpgsql SECURITY DEFINER
    AS 'BEGIN RETURN QUERY EXECUTE query; END'
"""
_NO_ROWS = "The statement gives no rows. Only queries can be run here."


@dataclass(frozen=True)
class Reader:
    connection: Connection
    confined: bool = False
    """The login may do more than read, so each query runs inside a function of the reading group."""
    warning: str | None = None
    """Given where queries have more rights than that group."""

    def select(self, query: str, parameters: Parameters = None) -> tuple[list[str], list[Any]]:
        """Run one statement in a read-only transaction. Gives its column names and rows."""
        try:
            with self.connection.transaction(force_rollback=True):
                run = _run_confined if self.confined else _run
                found = run(self.connection, query, parameters)
        except (psycopg.errors.ReadOnlySqlTransaction, psycopg.errors.InsufficientPrivilege) as error:
            raise ToughdbError(
                f"Queries are read-only: {first_line(error)}."
                " Change data with `toughdb ingest`, `toughdb withdraw` or `toughdb db shell`."
            ) from None
        except (
            psycopg.ProgrammingError,
            psycopg.DataError,
            psycopg.NotSupportedError,
            UnicodeError,
        ) as error:
            raise ToughdbError(f"The query failed: {error}") from None
        return found


def _run(connection: Connection, query: str, parameters: Parameters) -> tuple[list[str], list[Any]]:
    # A pipeline takes one statement at a time, so the query cannot end the transaction and go on.
    with connection.pipeline():
        cursor = connection.execute(query.encode(), parameters)
    if cursor.description is None:
        raise ToughdbError(_NO_ROWS)
    return [column.name for column in cursor.description], cursor.fetchall()


def _run_confined(connection: Connection, query: str, parameters: Parameters) -> tuple[list[str], list[Any]]:
    text = psycopg.ClientCursor(connection).mogrify(query.encode(), parameters)
    # The function's caller must name the columns' types. Preparing finds them, and runs nothing.
    shape = connection.pgconn.prepare(b"", text.encode())
    if shape.status == psycopg.pq.ExecStatus.COMMAND_OK:
        shape = connection.pgconn.describe_prepared(b"")
    if shape.status != psycopg.pq.ExecStatus.COMMAND_OK:
        raise psycopg.errors.error_from_result(shape)
    columns = range(shape.nfields)
    if not columns:
        raise ToughdbError(_NO_ROWS)
    definitions = scalar(
        connection,
        "SELECT string_agg('c' || n || ' ' || format_type(type, modifier), ', ' ORDER BY n)"
        " FROM unnest(%s::oid[], %s::int[]) WITH ORDINALITY c (type, modifier, n)",
        [[shape.ftype(i) for i in columns], [shape.fmod(i) for i in columns]],
    )
    call = sql.SQL("SELECT * FROM pg_temp.confined({}) AS ({})").format(text, sql.SQL(definitions))
    return [(shape.fname(i) or b"").decode() for i in columns], connection.execute(call).fetchall()


def open_reader(own: Connection, url: str) -> Reader:
    """By the group's login where the server admits it, and else by the login of `own`, confined to the group."""
    is_owner, may_write = _rights(own)
    connection = _log_in(own, url) if is_owner else None
    if is_owner and connection is None:
        roles.provision(own)
        connection = _log_in(own, url)
    if connection:
        reader = Reader(connection)
    elif is_owner or may_write:
        reader = _confine(open_connection(url))
    else:
        reader = Reader(open_connection(url))
    reader.connection.read_only = True
    reader.connection.execute("SET search_path = reports, public")
    return reader


def _rights(connection: Connection) -> tuple[bool, bool]:
    """Whether the login may read the secrets, and whether it may write measurements."""
    query = """
        SELECT has_table_privilege('admin.sql_logins', 'SELECT'),
            bool_or(has_any_column_privilege(oid, 'INSERT, UPDATE'))
        FROM pg_class WHERE relnamespace = 'lab'::regnamespace AND relkind = 'r'
    """
    [(secrets, writes)] = connection.execute(query)
    return secrets, writes


def _log_in(owner: Connection, url: str) -> Connection | None:
    login = roles.names_in(owner).login
    password = scalar(
        owner,
        "SELECT password FROM admin.sql_logins JOIN pg_roles ON rolname = name"
        " WHERE name = %s AND has_schema_privilege(pg_roles.oid, 'reports', 'USAGE')",
        [login],
    )
    if not password:
        return None
    try:
        connection = open_connection(url, user=login, password=password, dbname=owner.info.dbname)
    except ToughdbError:
        return None
    # A pooler can be set to log every client in as one user.
    if scalar(connection, "SELECT session_user") == login:
        return connection
    connection.close()
    return None


def _confine(connection: Connection) -> Reader:
    name = roles.names_in(connection).readers
    group = sql.Identifier(name)
    statement = sql.SQL(_CONFINE).format(group)
    try:
        try:
            connection.execute(statement)
        except psycopg.errors.InsufficientPrivilege:
            # An owner who made the group may join it, but is not in it from the start.
            with suppress(psycopg.Error):
                connection.execute(sql.SQL("GRANT {} TO SESSION_USER").format(group))
            connection.execute(statement)
    except (psycopg.ProgrammingError, psycopg.DataError, psycopg.InternalError) as error:
        login = scalar(connection, "SELECT session_user")
        return Reader(
            connection,
            warning=f"Queries run with all the rights of {login}, guarded only by a read-only transaction:"
            f" toughdb could not drop to the role {name} ({first_line(error)}). Run only queries that you"
            " trust, or connect with a login that can only read.",
        )
    return Reader(connection, confined=True)
