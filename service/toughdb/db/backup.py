"""Writing a backup: a zip file with a manifest, and each table in the text format of COPY.

It holds rows and no SQL, so it loads into any supported version of PostgreSQL. The schema comes from the
migrations, at the revision that the manifest names.
"""

import json
import logging
import os
import tempfile
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from graphlib import TopologicalSorter
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from psycopg import sql

from toughdb.db import schema
from toughdb.db.connection import Connection, snapshot
from toughdb.errors import ToughdbError
from toughdb_migrations import SCHEMAS

FORMAT = 1
MANIFEST = "manifest.json"

# The migrations fill these. They hold SQL, so they are written for the record and never loaded.
RULES = frozenset({"derived.analyses", "derived.dependencies", "derived.inputs"})

# These belong to one server.
_NOT_DATA = frozenset(
    {
        "admin.toughdb_version",
        "admin.sql_logins",
        "admin.sign_ins",
        "admin.view_definitions",
        "derived.heartbeats",
    }
)

_TABLES = """
    SELECT c.oid, n.nspname || '.' || c.relname AS name,
        ARRAY(
            SELECT attname::text FROM pg_attribute
            WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum
        ),
        ARRAY(SELECT confrelid FROM pg_constraint WHERE conrelid = c.oid AND contype = 'f' AND confrelid <> c.oid)
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind = 'r' AND n.nspname = ANY(%s) AND n.nspname <> 'reports' ORDER BY name
"""


_OTHER_TABLES = """
    SELECT nspname || '.' || relname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind = 'r' AND relpersistence <> 't' AND c.oid >= 16384 AND (nspname <> ALL(%s) OR nspname = 'reports')
    ORDER BY nspname, relname
"""

_log = logging.getLogger(__name__)


def data_tables(connection: Connection, *, with_rules: bool = False) -> dict[str, list[str]]:
    """The tables and their columns, each after those that it refers to.

    They come from the catalog and not the models, so that a database is backed up before its upgrade too.
    """
    found = {oid: rest for oid, *rest in connection.execute(_TABLES, [SCHEMAS])}
    order = TopologicalSorter({oid: parents for oid, (_, _, parents) in found.items()}).static_order()
    left_out = _NOT_DATA if with_rules else _NOT_DATA | RULES
    return {found[oid][0]: found[oid][1] for oid in order if oid in found and found[oid][0] not in left_out}


def lift_time_limits(connection: Connection) -> None:
    """Until the transaction ends. A server's limits are meant for queries, and not for copying an archive."""
    connection.execute(
        "SELECT set_config(name, '0', true) FROM pg_settings"
        " WHERE name IN ('statement_timeout', 'transaction_timeout', 'idle_in_transaction_session_timeout')"
    )


def identifier(table: str) -> sql.Identifier:
    return sql.Identifier(*table.split(".", 1))


def member(table: str) -> str:
    return f"tables/{table}.copy"


def write_backup(connection: Connection, path: Path, *, overwrite: bool = False) -> int:
    """Returns the number of rows. The file appears only once it is whole and has been read back."""
    if path.is_dir() or not path.parent.is_dir():
        raise ToughdbError(f"Cannot write {path}. Name a file in a folder that exists.")
    if path.exists() and not (overwrite and path.is_file()):
        raise ToughdbError(f"{path} exists. Choose another name, or overwrite a file with --force.")
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".toughdb-", suffix=".part")
    try:
        with os.fdopen(descriptor, "w+b") as file:
            rows = _write(connection, file)
            file.flush()
            os.fsync(file.fileno())
            with zipfile.ZipFile(file) as archive:
                if archive.testzip():
                    raise ToughdbError(f"{path} did not read back as it was written. Check the disk.")
        Path(name).replace(path)
        _sync_folder(path.parent)
    finally:
        Path(name).unlink(missing_ok=True)
    return rows


def _sync_folder(folder: Path) -> None:
    """A new name survives a power cut only after this. Some file systems do not offer it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _write(connection: Connection, file: IO[bytes]) -> int:
    tables: dict[str, dict[str, Any]] = {}
    with snapshot(connection), zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        revision = schema.revision_of(connection)
        if revision is None:
            raise ToughdbError(
                "This database has never held toughdb data. Check TOUGHDB_DATABASE_URL and TOUGHDB_HOME."
            )
        lift_time_limits(connection)
        found = data_tables(connection, with_rules=True)
        if others := [name for (name,) in connection.execute(_OTHER_TABLES, [SCHEMAS])]:
            _log.warning(
                "The backup lacks these tables of yours: %s. Save them with pg_dump.", ", ".join(others)
            )
        # A table that a migration rewrote meanwhile would look empty to this snapshot.
        names = sql.SQL(", ").join(map(identifier, found))
        connection.execute(sql.SQL("LOCK TABLE {} IN ACCESS SHARE MODE").format(names))
        for table, columns in found.items():
            statement = sql.SQL("COPY {} TO STDOUT").format(identifier(table))
            cursor = connection.cursor()
            with archive.open(member(table), "w", force_zip64=True) as out, cursor.copy(statement) as copy:
                buffer = bytearray()
                for line in copy:
                    buffer += line
                    if len(buffer) > 2**20:
                        out.write(buffer)
                        buffer.clear()
                out.write(buffer)
            tables[table] = {"columns": columns, "rows": cursor.rowcount}
        manifest = {
            "toughdb_backup": FORMAT,
            "revision": revision,
            "written_at": datetime.now(UTC).isoformat(timespec="seconds"),
            "written_by": f"toughdb {version('toughdb')}",
            "tables": tables,
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return sum(entry["rows"] for table, entry in tables.items() if table not in RULES)
