"""Loading a backup, in one transaction."""

import json
import logging
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import psycopg
from psycopg import sql

from toughdb.db import schema
from toughdb.db.backup import FORMAT, MANIFEST, RULES, data_tables, identifier, lift_time_limits, member
from toughdb.db.bulk import column_list
from toughdb.db.carry_over import note_access, put_back
from toughdb.db.connection import Connection, first_line, scalar
from toughdb.errors import ToughdbError
from toughdb_migrations import SCHEMAS, revisions

_log = logging.getLogger(__name__)

_LARGEST_MANIFEST = 2**22

# What stands outside our schemas and would go with them: views, foreign keys, functions and the like.
# Objects numbered below 16384 are PostgreSQL's own.
_DEPENDENTS = """
    SELECT DISTINCT replace(pg_describe_object(classid, objid, objsubid), 'rule _RETURN on ', '')
    FROM (SELECT * FROM pg_depend WHERE deptype = 'n' AND objid >= 16384 AND refobjid >= 16384 OFFSET 0) d,
        pg_identify_object_as_address(classid, objid, 0) own,
        pg_identify_object_as_address(refclassid, refobjid, 0) used
    WHERE split_part(used.object_names[1], '.', 1) = ANY(%(ours)s)
      AND split_part(own.object_names[1], '.', 1) <> ALL(%(ours)s)
"""

# Row security counts, since without it a login would read more than before.
_RELATIONS = """
    SELECT nspname || '.' || relname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname = ANY(%(ours)s) AND relkind IN ('r', 'p', 'f', 'v', 'm')
    UNION ALL
    SELECT 'row security on ' || nspname || '.' || relname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname = ANY(%(ours)s) AND relrowsecurity
"""

_SEQUENCES = """
    SELECT attname, pg_get_serial_sequence(%(table)s, attname) FROM pg_attribute
    WHERE attrelid = %(table)s::regclass AND attidentity <> ''
"""


_CODES = "lab.fractography_codes"
_ALWAYS_HAS_CODES = "0015"
_ADD_LOST_CODES = """
    INSERT INTO lab.fractography_codes
    SELECT code, 'unknown' FROM (SELECT code FROM lab.readings UNION SELECT code FROM audit.readings) used
    ON CONFLICT DO NOTHING RETURNING code
"""

# What can be stored before any measurement is.
_HOLDS_DATA = {"lab.sources": "true", "lab.profiles": "true", _CODES: "code NOT IN ('c', 'p', 'i')"}

_Tables = dict[str, tuple[list[str], int]]


class _DamagedError(Exception):
    pass


@dataclass(frozen=True)
class Restored:
    rows: int
    tokens: list[str]
    """Sentences on what became of them."""


def restore_backup(
    connection: Connection, path: Path, *, replace: bool = False, with_tokens: bool = False
) -> Restored:
    """A backup of an older revision is loaded as it was, and then migrated."""
    try:
        with path.open("rb") as file, _checked_archive(file) as archive, connection.transaction():
            revision, tables = _read_manifest(archive)
            lift_time_limits(connection)
            schema.exclude_writers(connection)
            before = _names(connection, _RELATIONS)
            access = note_access(connection)
            _clear(connection, replace=replace)
            schema.migrate(connection, revision)
            loaded = _load_tables(connection, archive, revision, tables)
            left_out = _left_out(connection, tables, loaded)
            schema.migrate(connection, revisions()[-1])
            _refuse_to_drop(before - _names(connection, _RELATIONS))
            tokens = put_back(connection, access, with_tokens=with_tokens)
    except (_DamagedError, psycopg.DataError, psycopg.IntegrityError) as error:
        raise _damaged(path, error) from None
    for table, what in left_out.items():
        _log.warning("%s %s. Its rows are in the backup as %s.", table, what, member(table))
    return Restored(sum(tables[table][1] for table in loaded), tokens)


def _load_tables(
    connection: Connection, archive: zipfile.ZipFile, revision: str, tables: _Tables
) -> set[str]:
    expected = data_tables(connection)
    lacks_codes = _CODES not in tables and revision < _ALWAYS_HAS_CODES
    if lacks_codes:
        del expected[_CODES]
        connection.execute("ALTER TABLE lab.readings DROP CONSTRAINT fk_readings_code")
    for table, columns in expected.items():
        if table not in tables or sorted(tables[table][0]) != sorted(columns):
            raise _DamagedError(f"{table} is not as revision {revision} has it")
        _load(connection, archive, table, *tables[table])
    if lacks_codes:
        for (code,) in connection.execute(_ADD_LOST_CODES).fetchall():
            _log.warning(
                "The backup lacks the meaning of the fractography code %s. Give it with:"
                " UPDATE lab.fractography_codes SET meaning = '...' WHERE code = %s",
                code,
                sql.quote(code),
            )
        connection.execute(
            "ALTER TABLE lab.readings ADD CONSTRAINT fk_readings_code FOREIGN KEY (code) REFERENCES " + _CODES
        )
    return set(expected)


def _left_out(connection: Connection, tables: _Tables, loaded: set[str]) -> dict[str, str]:
    found = {}
    for table in sorted(tables.keys() - loaded):
        if table not in RULES:
            found[table] = "is not toughdb's, and was left out"
        elif tables[table][1] > scalar(
            connection, sql.SQL("SELECT count(*) FROM {}").format(identifier(table))
        ):
            found[table] = "had rows that are not toughdb's, which were left out"
    return found


def _checked_archive(file: IO[bytes]) -> zipfile.ZipFile:
    """Every checksum is tested before the database is touched."""
    try:
        archive = zipfile.ZipFile(file)
        broken = archive.testzip()
    except Exception as error:  # a damaged header can make zipfile raise nearly anything
        raise _DamagedError(error) from None
    if broken:
        raise _DamagedError(f"{broken} fails its checksum")
    return archive


def _names(connection: Connection, query: str) -> set[str]:
    return {name for (name,) in connection.execute(query, {"ours": SCHEMAS})}


def _refuse_to_drop(names: set[str]) -> None:
    if names:
        raise ToughdbError(
            f"Nothing was restored, since that would drop these of yours: {', '.join(sorted(names))}."
            " Save and drop them, or restore into a new database."
        )


def _damaged(path: Path, error: Exception) -> ToughdbError:
    return ToughdbError(
        f"{path} is damaged, or is not a toughdb backup ({first_line(error)})."
        " Nothing was changed. Use another copy."
    )


def _read_manifest(archive: zipfile.ZipFile) -> tuple[str, _Tables]:
    try:
        with archive.open(MANIFEST) as file:
            manifest: Any = json.loads(file.read(_LARGEST_MANIFEST))
        if manifest["toughdb_backup"] > FORMAT:
            raise ToughdbError("The backup comes from a newer toughdb. Install that.")
        tables = {name: ([*map(str, t["columns"])], int(t["rows"])) for name, t in manifest["tables"].items()}
        revision = str(manifest["revision"])
    except (ValueError, TypeError, AttributeError, KeyError):
        raise _DamagedError("its manifest cannot be read") from None
    schema.require_known(revision, "backup")
    if missing := set(map(member, tables)) - set(archive.namelist()):
        raise _DamagedError(f"it lacks {min(missing)}")
    return revision, tables


def _clear(connection: Connection, *, replace: bool) -> None:
    if schema.revision_of(connection) is None:
        return
    # The lock keeps an ingest from slipping in between the look and the drop.
    connection.execute("LOCK TABLE lab.sources")
    if not replace and any(
        scalar(connection, f"SELECT EXISTS (SELECT FROM {table} WHERE {rows})")
        for table, rows in _HOLDS_DATA.items()
        if scalar(connection, "SELECT to_regclass(%s)", [table])
    ):
        raise ToughdbError(
            "The database holds data, so nothing was restored. Restore into an empty one, or back this one up"
            " and discard its data with --replace."
        )
    _refuse_to_drop(_names(connection, _DEPENDENTS))
    connection.execute(sql.SQL("DROP SCHEMA {} CASCADE").format(column_list(SCHEMAS)))


def _load(
    connection: Connection, archive: zipfile.ZipFile, table: str, columns: list[str], rows: int
) -> None:
    name, cursor = identifier(table), connection.cursor()
    # The queue is in the backup too, so nothing is to be queued. Foreign keys are still checked.
    connection.execute(sql.SQL("ALTER TABLE {} DISABLE TRIGGER USER").format(name))
    if table == _CODES:
        connection.execute(
            "DELETE FROM lab.fractography_codes"
        )  # the migrations' three are in the backup too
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
