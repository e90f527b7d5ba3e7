"""Storing everything that one call names, or nothing."""

from toughdb.db.connection import Connection, scalar
from toughdb.errors import InputError
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.inputs import Gathered
from toughdb.ingest.kinds import STORERS
from toughdb.ingest.summary import IngestSummary, TableSummary

_NAMES = "SELECT ARRAY(SELECT name FROM lab.materials WHERE id = ANY(%s) ORDER BY name)"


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
        materials=tuple(scalar(connection, _NAMES, [batch.all_material_ids()])),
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
