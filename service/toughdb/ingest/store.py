"""Storing everything that one call names, or nothing."""

from psycopg import sql

from toughdb.db.connection import Connection
from toughdb.errors import InputError
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.inputs import Gathered
from toughdb.ingest.kinds import STORERS
from toughdb.ingest.summary import IngestSummary, TableSummary

_MANY_ROWS = 5_000


def store(connection: Connection, gathered: Gathered, reason: str | None) -> tuple[IngestSummary, list[int]]:
    """Write within the caller's transaction. Returns a summary and the ids of the materials named.

    Sound rows are written even where others have faults, so that later tables can be checked against
    them. The error then rolls everything back.
    """
    batch = Batch(connection, gathered, reason)
    for kind, store_kind in STORERS.items():
        for incoming in batch.incoming:
            if incoming.table.kind == kind:
                store_kind(batch, incoming)
    if batch.faults:
        raise InputError(sorted(batch.faults, key=lambda f: (f.file, f.sheet or "", f.row or 0)))
    summary = IngestSummary(
        tables=tuple(map(_summarise, batch.incoming)),
        new_materials=tuple(batch.new_materials.values()),
        amendments=tuple(batch.amendments),
        notes=tuple(gathered.notes),
        warnings=tuple(batch.warnings),
    )
    return summary, batch.all_material_ids()


def _summarise(incoming: Incoming) -> TableSummary:
    table, added, changed = incoming.table, len(incoming.added), len(incoming.changed - incoming.added)
    unchanged = len(table.rows) - added - changed
    return TableSummary(table.file, table.sheet, table.kind, added, unchanged, changed, tuple(table.readings))


def refresh_statistics(connection: Connection, summary: IngestSummary) -> None:
    """After a large load, the planner must not wait for autovacuum to learn of it."""
    if sum(table.added for table in summary.tables) < _MANY_ROWS:
        return
    grown = connection.execute("""
        SELECT relnamespace::regnamespace::text, relname FROM pg_class
        WHERE relkind = 'r' AND relnamespace::regnamespace::text IN ('lab', 'derived')
          AND pg_has_role(relowner, 'USAGE')
          AND pg_relation_size(oid) / current_setting('block_size')::int > 1.2 * relpages + 8
    """).fetchall()
    with connection.transaction():
        # The columns that matter are ids, for which a small sample is as good as a large one.
        connection.execute("SET LOCAL default_statistics_target = 10")
        for schema, name in grown:
            connection.execute(sql.SQL("ANALYZE (SKIP_LOCKED) {}").format(sql.Identifier(schema, name)))
