"""Running the revisions on a connection, and then the definitions that follow the newest one."""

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


def _describe_views(connection: psycopg.Connection[Any]) -> None:
    files = [tomllib.loads(path.read_text(encoding="utf-8")) for path in (FOLDER / "views").glob("*.toml")]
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
