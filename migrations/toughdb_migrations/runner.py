"""Running the revisions on a connection, and then the definitions that follow the newest one."""

import hashlib
import tomllib
from contextlib import AbstractContextManager
from typing import Any

import psycopg
import sqlalchemy as sa
from alembic import command, op
from alembic.config import Config
from psycopg import sql

from toughdb.mechanics.warnings import WarningCode
from toughdb_migrations import FOLDER

# From the catalog alone, since asking for a view's definition would lock it.
_STORED_VIEWS = """
    SELECT relname::text, ev_action::text FROM pg_rewrite JOIN pg_class c ON c.oid = ev_class
    WHERE relnamespace = 'reports'::regnamespace AND relname = ANY(%s) AND rulename = '_RETURN' ORDER BY 1
"""


class _Borrowed:
    """The caller's connection, lent to SQLAlchemy without the right to end its transaction."""

    def __init__(self, connection: psycopg.Connection[Any]) -> None:
        self._connection = connection

    def __getattr__(self, name: str) -> Any:
        if name in ("commit", "rollback", "close", "add_notice_handler"):
            return lambda *_: None
        return getattr(self._connection, name)


def lend(connection: psycopg.Connection[Any]) -> AbstractContextManager[sa.Connection]:
    """The connection as Alembic takes it. The transaction that is open on it stays the caller's."""
    return sa.create_engine(
        "postgresql+psycopg://",
        creator=lambda: _Borrowed(connection),
        poolclass=sa.NullPool,
        use_native_hstore=False,
    ).begin()


def run_revisions(connection: psycopg.Connection[Any], revision: str) -> None:
    """Upgrade to `revision` inside the transaction that is open on `connection`."""
    config = Config()
    config.set_main_option("script_location", "toughdb_migrations:.")
    with lend(connection) as config.attributes["connection"]:
        command.upgrade(config, revision)


def run_script(name: str) -> None:
    """For revisions: run one of the files in sql/."""
    script = (FOLDER / "sql" / name).read_text(encoding="utf-8")
    op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})


def define_views(connection: psycopg.Connection[Any]) -> None:
    """The files in views/, which suit only the newest revision."""
    # Views are replaced and never dropped, so that users' own views and grants on them survive.
    # PostgreSQL then refuses any change but a new column at the end, which is also our promise.
    for path in sorted((FOLDER / "views").glob("*.sql")):
        connection.execute(path.read_bytes())
    rows = sql.SQL(", ").join(sql.SQL("({}, {})").format(code.value, code.sentence) for code in WarningCode)
    connection.execute(
        sql.SQL("CREATE OR REPLACE VIEW reports.warning_codes (code, meaning) AS VALUES {}").format(rows)
    )
    _describe_views(connection)
    connection.execute("DELETE FROM admin.view_definitions")
    connection.execute("INSERT INTO admin.view_definitions VALUES (%s)", [_views_hash(connection)])


def views_are_current(connection: psycopg.Connection[Any]) -> bool:
    """Whether `define_views` would change nothing."""
    query = "SELECT FROM admin.view_definitions WHERE sha256 = %s"
    return bool(connection.execute(query, [_views_hash(connection)]).rowcount)


def _views_hash(connection: psycopg.Connection[Any]) -> str:
    """Of our definitions, and of the views as they stand, so that a dropped or altered one is put back."""
    files = [path.read_bytes() for path in sorted((FOLDER / "views").glob("*.*"))]
    warnings = [(code.value, code.sentence) for code in WarningCode]
    names = [view for file in _descriptions() for view in file["views"]]
    stored = connection.execute(_STORED_VIEWS, [names]).fetchall()
    return hashlib.sha256(ascii((files, warnings, stored)).encode()).hexdigest()


def _descriptions() -> list[dict[str, Any]]:
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in (FOLDER / "views").glob("*.toml")]


def _describe_views(connection: psycopg.Connection[Any]) -> None:
    files = _descriptions()
    shared = {name: text for file in files for name, text in file.get("columns", {}).items()}
    statements = []
    for view, own in (item for file in files for item in file["views"].items()):
        name = sql.Identifier("reports", view)
        statements.append(sql.SQL("COMMENT ON VIEW {} IS {}").format(name, own["about"]))
        for column in connection.execute(sql.SQL("SELECT * FROM {} LIMIT 0").format(name)).description or ():
            comment = own.get(column.name) or shared[column.name]
            target = sql.Identifier("reports", view, column.name)
            statements.append(sql.SQL("COMMENT ON COLUMN {} IS {}").format(target, comment))
    connection.execute(sql.SQL("; ").join(statements))
