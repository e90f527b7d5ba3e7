"""Keeping the database's schema at the revision that this code expects."""

from collections.abc import Iterator
from contextlib import contextmanager

from toughdb.db import roles
from toughdb.db.connection import Connection, open_connection, scalar
from toughdb.errors import ToughdbError
from toughdb_migrations import SCHEMAS, revisions

_MIGRATION_LOCK = 0x746F756768  # "tough"


def revision_of(connection: Connection) -> str | None:
    """None for a database that toughdb has not used yet."""
    if not scalar(connection, "SELECT to_regclass('admin.toughdb_version')"):
        return None
    revision: str | None = scalar(connection, "SELECT version_num FROM admin.toughdb_version")
    return revision


def require_current(connection: Connection, url: str) -> None:
    """Set up a new database. Refuse one of another revision."""
    if revision_of(connection) is None:
        with open_connection(url) as own, own.transaction():
            # Whoever held the lock may have done it, and may be reading the views that we would replace.
            if _lock(own) is None:
                migrate(own, revisions()[-1])
    revision = revision_of(connection)
    if revision and revision != revisions()[-1]:
        require_known(revision, "database")
        raise ToughdbError(
            f"The database has schema revision {revision}, and this toughdb needs {revisions()[-1]}."
            " Run `toughdb db backup FILE`, then `toughdb db upgrade`."
        )


def require_known(revision: str, holder: str) -> None:
    if revision not in revisions():
        raise ToughdbError(
            f"The {holder} has schema revision {revision}, which comes from a newer toughdb. Install that."
        )


def upgrade(url: str) -> tuple[str | None, str]:
    """Migrate to the newest revision, wholly or not at all. Returns the revisions before and after."""
    with open_connection(url) as connection, connection.transaction():
        before = migrate(connection, revisions()[-1])
    return before, revisions()[-1]


def _lock(connection: Connection) -> str | None:
    """Wait for any other migration to end. Returns the revision that the database then has."""
    connection.execute("SELECT pg_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
    # Reading the catalog first makes tables visible that the lock's previous holder created.
    query = "SELECT min(nspname::text) FROM pg_namespace WHERE nspname = ANY(%s)"
    taken, revision = scalar(connection, query, [SCHEMAS]), revision_of(connection)
    if revision:
        require_known(revision, "database")
    elif taken:
        raise ToughdbError(
            f"The database has a schema named {taken} that toughdb did not make. Give toughdb its own database."
        )
    return revision


@contextmanager
def migrating(connection: Connection) -> Iterator[str | None]:
    """All that surrounds the revisions, within the caller's transaction. Gives the revision that the database had."""
    from toughdb_migrations.runner import define_views

    before = _lock(connection)
    connection.execute("CREATE SCHEMA IF NOT EXISTS admin")
    yield before
    if revision_of(connection) == revisions()[-1]:
        define_views(connection)
    roles.provision(connection)


def migrate(connection: Connection, revision: str) -> str | None:
    """Migrate within the caller's transaction. Returns the revision that the database had."""
    from toughdb_migrations.runner import run_revisions

    with migrating(connection) as before:
        run_revisions(connection, revision)
    return before
