"""Loading a backup, in one transaction."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import psycopg
from psycopg import sql

from toughdb.db import schema
from toughdb.db.backup import FORMAT, MANIFEST, data_tables, identifier, member
from toughdb.db.bulk import column_list
from toughdb.db.connection import Connection, first_line, scalar
from toughdb.errors import ToughdbError
from toughdb_migrations import SCHEMAS, revisions

_LARGEST_MANIFEST = 2**22

_USERS_VIEWS = """
    SELECT string_agg(DISTINCT own.oid::regclass::text, ', ')
    FROM pg_depend d
    JOIN pg_rewrite r ON r.oid = d.objid AND d.classid = 'pg_rewrite'::regclass
    JOIN pg_class own ON own.oid = r.ev_class
    JOIN pg_class used ON used.oid = d.refobjid AND d.refclassid = 'pg_class'::regclass
    WHERE used.relnamespace::regnamespace::text = ANY(%(ours)s)
      AND own.relnamespace::regnamespace::text <> ALL(%(ours)s)
"""

_SEQUENCES = """
    SELECT attname, pg_get_serial_sequence(%(table)s, attname) FROM pg_attribute
    WHERE attrelid = %(table)s::regclass AND attidentity <> ''
"""


class _DamagedError(Exception):
    pass


def restore_backup(connection: Connection, path: Path, *, replace: bool = False) -> int:
    """Returns the number of rows. A backup of an older revision is loaded as it was, and then migrated."""
    try:
        with zipfile.ZipFile(path) as archive, connection.transaction():
            revision, tables = _read_manifest(archive)
            _clear(connection, replace=replace)
            schema.migrate(connection, revision)
            expected = data_tables(connection)
            if odd := expected.keys() ^ tables.keys():
                raise _DamagedError(
                    f"its tables differ from those of its revision in {', '.join(sorted(odd))}"
                )
            for table in expected:
                _load(connection, archive, table, *tables[table])
            schema.migrate(connection, revisions()[-1])
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, NotImplementedError, _DamagedError) as error:
        raise _damaged(path, error) from None
    except (psycopg.DataError, psycopg.IntegrityError) as error:
        raise _damaged(path, error) from None
    return sum(rows for _, rows in tables.values())


def _damaged(path: Path, error: Exception) -> ToughdbError:
    return ToughdbError(
        f"{path} is damaged, or is not a toughdb backup ({first_line(error)})."
        " Nothing was changed. Use another copy."
    )


def _read_manifest(archive: zipfile.ZipFile) -> tuple[str, dict[str, tuple[list[str], int]]]:
    try:
        with archive.open(MANIFEST) as file:
            manifest: Any = json.loads(file.read(_LARGEST_MANIFEST))
        if manifest["toughdb_backup"] > FORMAT:
            raise ToughdbError("The backup comes from a newer toughdb. Install that.")
        tables = {name: ([*map(str, t["columns"])], int(t["rows"])) for name, t in manifest["tables"].items()}
    except (ValueError, TypeError, AttributeError):
        raise _DamagedError("its manifest cannot be read") from None
    schema.require_known(manifest["revision"], "backup")
    return manifest["revision"], tables


def _clear(connection: Connection, *, replace: bool) -> None:
    if schema.revision_of(connection) is None:
        return
    # The lock keeps an ingest from slipping in between the look and the drop.
    connection.execute("LOCK TABLE lab.sources")
    if not replace and scalar(connection, "SELECT EXISTS (SELECT FROM lab.sources)"):
        raise ToughdbError(
            "The database holds data, so nothing was restored. Restore into an empty one, or back this one up"
            " and discard its data with --replace."
        )
    if views := scalar(connection, _USERS_VIEWS, {"ours": SCHEMAS}):
        raise ToughdbError(
            f"Restoring would drop these views of yours: {views}. Save and drop them, or restore into a new database."
        )
    connection.execute(sql.SQL("DROP SCHEMA {} CASCADE").format(column_list(SCHEMAS)))


def _load(
    connection: Connection, archive: zipfile.ZipFile, table: str, columns: list[str], rows: int
) -> None:
    name, cursor = identifier(table), connection.cursor()
    # The queue is in the backup too, so nothing is to be queued. Foreign keys are still checked.
    connection.execute(sql.SQL("ALTER TABLE {} DISABLE TRIGGER USER").format(name))
    statement = sql.SQL("COPY {} ({}) FROM STDIN").format(name, column_list(columns))
    with archive.open(member(table)) as file, cursor.copy(statement) as copy:
        while chunk := file.read(2**20):
            copy.write(chunk)
    if cursor.rowcount != rows:
        raise _DamagedError(f"{table} has {cursor.rowcount} rows of {rows}")
    connection.execute(sql.SQL("ALTER TABLE {0} ENABLE TRIGGER USER").format(name))
    if rows:
        connection.execute(sql.SQL("ANALYZE {}").format(name))
    for column, sequence in connection.execute(_SEQUENCES, {"table": table}).fetchall():
        highest = sql.SQL("SELECT setval(%s, max({})) FROM {}").format(sql.Identifier(column), name)
        connection.execute(highest, [sequence])
