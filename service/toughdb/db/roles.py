"""Read-only access: a role for analysts, and the login that runs users' queries."""

import hashlib
import secrets
from collections.abc import Mapping, Sequence
from typing import Any

import psycopg
from psycopg import sql

from toughdb.db.connection import Connection, first_line, open_connection, scalar
from toughdb.errors import ToughdbError

_PROVISION_LOCK = 0x746F756769
_LONGEST_ROLE_BYTES = 63
_READABLE = sql.SQL("reports, lab, audit, derived")

Parameters = Sequence[Any] | Mapping[str, Any] | None


def role_names(database: str) -> tuple[str, str]:
    """The group that may read one database, and the login in it.

    Roles belong to the whole server, so each database has its own pair.
    """
    suffix = "" if database == "toughdb" else f"_{database}"
    if len(f"toughdb_reader{suffix}".encode()) > _LONGEST_ROLE_BYTES:
        suffix = "_" + hashlib.sha256(database.encode()).hexdigest()[:16]
    return f"toughdb_reader{suffix}", f"toughdb_sql{suffix}"


def role_exists(connection: Connection, name: str) -> bool:
    return bool(scalar(connection, "SELECT true FROM pg_roles WHERE rolname = %s", [name]))


def set_password(connection: Connection, login: str, password: str) -> None:
    # Hashed here, so that the password reaches no server log.
    hashed = connection.pgconn.encrypt_password(password.encode(), login.encode(), b"scram-sha-256").decode()
    connection.execute(sql.SQL("ALTER ROLE {} LOGIN PASSWORD {}").format(sql.Identifier(login), hashed))


def provision(connection: Connection) -> None:
    """Make the roles and their grants, as far as this login is allowed to."""
    group, login = role_names(connection.info.dbname)
    for step in (_grant_reading, _create_login):
        try:
            with connection.transaction():
                connection.execute("SELECT pg_advisory_xact_lock(%s)", [_PROVISION_LOCK])
                step(connection, group, login)
        except (psycopg.errors.InsufficientPrivilege, psycopg.errors.ReadOnlySqlTransaction):
            return


def _grant_reading(connection: Connection, group: str, _login: str) -> None:
    role = sql.Identifier(group)
    if not role_exists(connection, group):
        connection.execute(sql.SQL("CREATE ROLE {} NOLOGIN").format(role))
    grants = """
        GRANT CONNECT ON DATABASE {database} TO {role};
        GRANT USAGE ON SCHEMA {readable}, admin TO {role};
        GRANT SELECT ON ALL TABLES IN SCHEMA {readable} TO {role};
        GRANT SELECT ON admin.toughdb_version TO {role}
    """
    database = sql.Identifier(connection.info.dbname)
    connection.execute(sql.SQL(grants).format(database=database, role=role, readable=_READABLE))


def _create_login(connection: Connection, group: str, login: str) -> None:
    if not role_exists(connection, login):
        names = sql.Identifier(login), sql.Identifier(group)
        connection.execute(sql.SQL("CREATE ROLE {} IN ROLE {}").format(*names))
    password = scalar(
        connection,
        "INSERT INTO admin.sql_logins VALUES (%s, %s)"
        " ON CONFLICT (name) DO UPDATE SET name = excluded.name RETURNING password",
        [login, secrets.token_urlsafe(32)],
    )
    set_password(connection, login, password)


def _log_in(owner: Connection, url: str) -> Connection | None:
    login = role_names(owner.info.dbname)[1]
    password = scalar(
        owner,
        "SELECT password FROM admin.sql_logins JOIN pg_roles ON rolname = name"
        " WHERE name = %s AND has_schema_privilege(pg_roles.oid, 'reports', 'USAGE')",
        [login],
    )
    try:
        return password and open_connection(url, user=login, password=password, dbname=owner.info.dbname)
    except ToughdbError:
        return None


def open_reader(owner: Connection, url: str) -> Connection:
    """A connection for users' own queries.

    Where the server lets us neither make a login nor use it, the read-only transaction of `select`
    is the only guard.
    """
    connection = None
    if scalar(owner, "SELECT has_table_privilege('admin.sql_logins', 'SELECT')"):
        connection = _log_in(owner, url)
        if connection is None:
            provision(owner)
            connection = _log_in(owner, url)
    connection = connection or open_connection(url)
    connection.read_only = True
    connection.execute("SET search_path = reports, public")
    return connection


def select(reader: Connection, query: str, parameters: Parameters = None) -> tuple[list[str], list[Any]]:
    """Run one statement in a read-only transaction. Gives its column names and rows."""
    try:
        # A pipeline takes one statement at a time, so the query cannot end the transaction and go on.
        with reader.transaction(force_rollback=True):
            with reader.pipeline():
                cursor = reader.execute(query.encode(), parameters)
            if cursor.description is None:
                raise ToughdbError("The statement gives no rows. Only queries can be run here.")
            found = [column.name for column in cursor.description], cursor.fetchall()
    except (psycopg.errors.ReadOnlySqlTransaction, psycopg.errors.InsufficientPrivilege) as error:
        raise ToughdbError(
            f"Queries are read-only: {first_line(error)}."
            " Change data with `toughdb ingest`, `toughdb withdraw` or `toughdb db shell`."
        ) from None
    except (psycopg.ProgrammingError, psycopg.DataError, psycopg.NotSupportedError, UnicodeError) as error:
        raise ToughdbError(f"The query failed: {error}") from None
    return found


def add_login(connection: Connection, name: str) -> str:
    """Create a login in the reading group, and return its password."""
    group, login = role_names(connection.info.dbname)
    if not 0 < len(name.encode()) <= _LONGEST_ROLE_BYTES:
        raise ToughdbError(f"A login's name takes 1 to {_LONGEST_ROLE_BYTES} bytes. Choose another.")
    password = secrets.token_urlsafe(18)
    with connection.transaction():
        _grant_reading(connection, group, login)
        if role_exists(connection, name):
            grant = sql.SQL("GRANT {} TO {}").format(sql.Identifier(group), sql.Identifier(name)).as_string()
            raise ToughdbError(f"The server has a role {name} already. Choose another name, or run: {grant}")
        names = sql.Identifier(name), sql.Identifier(group)
        connection.execute(sql.SQL("CREATE ROLE {} IN ROLE {}").format(*names))
        set_password(connection, name, password)
    return password
