"""The roles of a database: groups for readers and for writers, and the login that runs users' queries."""

import hashlib
import secrets
from typing import NamedTuple

import psycopg
from psycopg import sql

from toughdb.db.connection import Connection, scalar
from toughdb.errors import ToughdbError

_PROVISION_LOCK = 0x746F756769
_LONGEST_ROLE_BYTES = 63
_READABLE = sql.SQL("reports, lab, audit, derived")

# The tables with a history, and the codes. The database alone says who wrote a row, when, and from what source.
_WRITABLE = """
    SELECT format('GRANT INSERT (%%2$s), UPDATE (%%2$s) ON lab.%%1$I TO %%3$I',
        relname, string_agg(quote_ident(attname), ', '), %s::text)
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
    WHERE relnamespace = to_regnamespace('lab') AND relname <> 'aliases'
      AND (relname IN ('fractography_codes', 'conditions', 'specimens')
           OR c.oid IN (SELECT tgrelid FROM pg_trigger WHERE tgname = 'versioned'))
      AND attnum > 0 AND NOT attisdropped AND attidentity = '' AND attgenerated = ''
      AND attname NOT IN ('source_id', 'source_row', 'load_id', 'attached_by', 'attached_at')
    GROUP BY relname
"""

# Columns' defaults call these, so whoever may insert in lab needs them.
_CALLABLE = """
    SELECT format('GRANT EXECUTE ON FUNCTION %s TO %s', p.oid::regprocedure, writer::regrole)
    FROM pg_proc p, (
        SELECT DISTINCT grantee AS writer
        FROM pg_class c JOIN pg_attribute ON attrelid = c.oid, aclexplode(nullif(relacl || attacl, '{}'))
        WHERE relnamespace = to_regnamespace('lab') AND privilege_type = 'INSERT' AND grantee NOT IN (0, relowner)
    ) writers
    WHERE pronamespace = to_regnamespace('lab') AND prosecdef AND prorettype <> 'trigger'::regtype
"""


class RoleNames(NamedTuple):
    readers: str
    login: str
    """The member of `readers` that runs users' queries."""
    writers: str


def role_names(database: str) -> RoleNames:
    """Roles belong to the whole server, so each database has its own."""
    suffix = "" if database == "toughdb" else f"_{database}"
    if len(f"toughdb_reader{suffix}".encode()) > _LONGEST_ROLE_BYTES:
        suffix = "_" + hashlib.sha256(database.encode()).hexdigest()[:16]
    return RoleNames(f"toughdb_reader{suffix}", f"toughdb_sql{suffix}", f"toughdb_writer{suffix}")


def _database(connection: Connection) -> str:
    """The server's name for it. The one in the URL may be a pooler's alias."""
    return str(scalar(connection, "SELECT current_database()"))


def names_in(connection: Connection) -> RoleNames:
    return role_names(_database(connection))


def role_exists(connection: Connection, name: str) -> bool:
    return bool(scalar(connection, "SELECT true FROM pg_roles WHERE rolname = %s", [name]))


def set_password(connection: Connection, login: str, password: str) -> None:
    # Hashed here, so that the password reaches no server log.
    hashed = connection.pgconn.encrypt_password(password.encode(), login.encode(), b"scram-sha-256").decode()
    connection.execute(sql.SQL("ALTER ROLE {} LOGIN PASSWORD {}").format(sql.Identifier(login), hashed))


def provision(connection: Connection) -> None:
    """Make the roles and their grants, as far as this login is allowed to."""
    group, login, _ = names_in(connection)
    for step in (_grant_writing, _grant_reading, _create_login):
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
    database = sql.Identifier(_database(connection))
    connection.execute(sql.SQL(grants).format(database=database, role=role, readable=_READABLE))


def _grant_writing(connection: Connection, _group: str, _login: str) -> None:
    """Read from the catalog, so that the tables of later revisions follow."""
    writers = names_in(connection).writers
    if role_exists(connection, writers):
        for (grant,) in connection.execute(_WRITABLE, [writers]).fetchall():
            connection.execute(grant)
    grant_defaults(connection)


def grant_defaults(connection: Connection) -> None:
    """Let every role that may insert in lab call the functions that fill in a row's source and load."""
    for (grant,) in connection.execute(_CALLABLE).fetchall():
        connection.execute(grant)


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


def add_login(connection: Connection, name: str, *, writer: bool = False) -> str:
    """Create a login in the reading or the writing group, and return its password."""
    group, login, writers = names_in(connection)
    if not 0 < len(name.encode()) <= _LONGEST_ROLE_BYTES:
        raise ToughdbError(f"A login's name takes 1 to {_LONGEST_ROLE_BYTES} bytes. Choose another.")
    password = secrets.token_urlsafe(18)
    with connection.transaction():
        _grant_reading(connection, group, login)
        if writer:
            if not role_exists(connection, writers):
                names = sql.Identifier(writers), sql.Identifier(group)
                connection.execute(sql.SQL("CREATE ROLE {} NOLOGIN IN ROLE {}").format(*names))
            _grant_writing(connection, group, login)
            group = writers
        if role_exists(connection, name):
            grant = sql.SQL("GRANT {} TO {}").format(sql.Identifier(group), sql.Identifier(name)).as_string()
            raise ToughdbError(f"The server has a role {name} already. Choose another name, or run: {grant}")
        names = sql.Identifier(name), sql.Identifier(group)
        connection.execute(sql.SQL("CREATE ROLE {} IN ROLE {}").format(*names))
        set_password(connection, name, password)
    return password
