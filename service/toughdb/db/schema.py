"""Keeping the database's schema at the revision that this code expects."""

from collections.abc import Iterator
from contextlib import contextmanager

import psycopg

from toughdb.db import roles
from toughdb.db.connection import Connection, open_connection, scalar
from toughdb.db.waiting import in_brief_tries, limit_waits
from toughdb.errors import ToughdbError, UnavailableError
from toughdb_migrations import SCHEMAS, revisions

# A migration holds it alone, and every writing transaction shares it.
_MIGRATION_LOCK = 0x746F756768  # "tough"

# The revision stays readable, since every command begins by asking for it.
_RELATIONS = f"""
    SELECT c.oid, relkind, relowner, nspname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname IN {tuple(SCHEMAS)} AND relkind IN ('r', 'v') AND relname <> 'toughdb_version'
      AND pg_has_role(relowner, 'USAGE')
"""

# One statement, so that one time limit covers it. Views come first, as they do for a reader. LOCK on a view
# would also lock all that it reads; giving it to its own owner locks just the view, and changes nothing.
_LOCK_RELATIONS = f"""
    DO $$ DECLARE r record; BEGIN
        FOR r IN {_RELATIONS} AND relkind IN ({{kinds}})
            ORDER BY relkind DESC, nspname DESC, c.oid DESC
        LOOP
            EXECUTE CASE r.relkind
                WHEN 'v' THEN format('ALTER VIEW %s OWNER TO %s', r.oid::regclass, r.relowner::regrole)
                ELSE format('LOCK TABLE %s', r.oid::regclass)
            END;
        END LOOP;
    END $$
"""

_HOLDERS = f"""
    SELECT pid FROM pg_locks
    WHERE granted AND database = (SELECT oid FROM pg_database WHERE datname = current_database()) AND (
        relation IN (SELECT oid FROM ({_RELATIONS}) ours)
        OR locktype = 'advisory' AND objsubid = 1 AND (classid::bigint << 32 | objid::bigint) = {_MIGRATION_LOCK}
    )
"""


class RevisionError(UnavailableError):
    """The schema is not at the revision that this code expects."""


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
    _require_newest(revision_of(connection))


def _require_newest(revision: str | None) -> None:
    newest = revisions()[-1]
    if revision != newest:
        remedy = (
            "Run `toughdb db backup FILE`, then `toughdb db upgrade`."
            if revision in revisions()
            else "It comes from a newer toughdb. Install that, and restart whatever is running."
        )
        raise RevisionError(
            f"The database has schema revision {revision}, and this toughdb needs {newest}. {remedy}"
        )


def require_unmoved(connection: Connection) -> None:
    """Refuse a database that has gone to another revision since it was opened."""
    _require_newest(scalar(connection, "SELECT version_num FROM admin.toughdb_version"))


@contextmanager
def at_this_revision(connection: Connection, *, force_rollback: bool = False) -> Iterator[None]:
    """A transaction for writing. It is refused at another revision, and no migration runs until it ends."""
    with connection.transaction(force_rollback=force_rollback):
        connection.execute("SELECT pg_advisory_xact_lock_shared(%s)", [_MIGRATION_LOCK])
        # A statement of its own, so that it sees a migration that we waited for.
        require_unmoved(connection)
        yield


def require_known(revision: str, holder: str) -> None:
    if revision not in revisions():
        raise ToughdbError(
            f"The {holder} has schema revision {revision}, which comes from a newer toughdb. Install that."
        )


def upgrade(url: str, patience_s: float | None = None) -> tuple[str | None, str]:
    """Migrate to the newest revision, wholly or not at all. Returns the revisions before and after."""
    with open_connection(url) as connection, connection.transaction():
        if patience_s:
            limit_waits(connection, patience_s)
        before = migrate(connection, revisions()[-1])
    return before, revisions()[-1]


def exclude_writers(connection: Connection) -> None:
    """Wait for writers and any other migration to end, and keep them out until this transaction does."""
    connection.execute("SELECT pg_advisory_xact_lock(%s)", [_MIGRATION_LOCK])


def _lock(connection: Connection) -> str | None:
    """Returns the revision that the database has once we have it to ourselves."""
    exclude_writers(connection)
    return _checked_revision(connection)


def _checked_revision(connection: Connection) -> str | None:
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


def _lock_what_will_change(connection: Connection) -> str | None:
    """All at the start, so that a migration never waits while it holds a lock. Returns the revision."""
    from toughdb_migrations.runner import views_are_current

    with connection.transaction():
        connection.execute("SELECT pg_advisory_xact_lock_shared(%s)", [_MIGRATION_LOCK])
        if _checked_revision(connection) == revisions()[-1] and views_are_current(connection):
            return revisions()[-1]
        raise psycopg.Rollback  # two that kept their shares would wait for each other
    revision = _lock(connection)
    if revision != revisions()[-1]:
        connection.execute(_LOCK_RELATIONS.format(kinds="'v', 'r'"))
    elif not views_are_current(connection):
        connection.execute(_LOCK_RELATIONS.format(kinds="'v'"))
    return revision


@contextmanager
def migrating(connection: Connection) -> Iterator[str | None]:
    """All that surrounds the revisions, within the caller's transaction. Gives the revision that the database had."""
    from toughdb_migrations.runner import define_views, views_are_current

    before = in_brief_tries(connection, lambda: _lock_what_will_change(connection), _HOLDERS)
    if before is None:
        connection.execute("CREATE SCHEMA IF NOT EXISTS admin")
    yield before
    after = revision_of(connection)
    if after == revisions()[-1] and not (before == after and views_are_current(connection)):
        define_views(connection)
    roles.provision(connection)


def migrate(connection: Connection, revision: str) -> str | None:
    """Migrate within the caller's transaction. Returns the revision that the database had."""
    from toughdb_migrations.runner import run_revisions

    with migrating(connection) as before:
        run_revisions(connection, revision)
    return before
