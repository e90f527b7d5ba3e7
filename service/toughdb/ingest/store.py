"""Storing everything that one call names, or nothing."""

from collections.abc import Iterable
from dataclasses import replace

from psycopg import Rollback

from toughdb.db.connection import Connection, scalar
from toughdb.errors import Fault, InputError
from toughdb.faults import Want
from toughdb.ingest import skipping
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.inputs import Gathered
from toughdb.ingest.kinds import STORERS
from toughdb.ingest.moved import warn_of_moved
from toughdb.ingest.summary import IngestSummary, TableSummary

_NAMES = "SELECT ARRAY(SELECT name FROM lab.materials WHERE id = ANY(%s) ORDER BY name)"


def store(connection: Connection, gathered: Gathered, reason: str | None) -> tuple[IngestSummary, list[int]]:
    """Write within the caller's transaction. Returns a summary and the ids of the materials named.

    Sound rows are written even where others have faults, so that later tables can be checked against
    them. The error then rolls everything back.
    """
    batch = (_write_sound_rows if gathered.options.skip_faulty else _write)(connection, gathered, reason)
    if batch.faults:
        first, *rest = _in_order(batch.faults)
        if skipping.would_settle(batch):
            first = replace(first, wants=(*first.wants, Want("skip_faulty")))
        raise InputError([first, *rest])
    batch.record_found()
    losses = skipping.losses(batch)
    summary = IngestSummary(
        tables=tuple(map(_summarise, batch.incoming)),
        materials=tuple(scalar(connection, _NAMES, [batch.all_material_ids()])),
        new_materials=tuple(batch.new_materials.values()),
        amendments=tuple(batch.amendments),
        notes=(*gathered.notes, *batch.notes),
        warnings=(*skipping.cautions(batch, losses), *batch.warnings),
        skipped=tuple(_skipped_faults(batch)),
        losses=tuple(losses),
    )
    return summary, batch.all_material_ids()


def _write(connection: Connection, gathered: Gathered, reason: str | None) -> Batch:
    batch = Batch(connection, gathered, reason)
    for kind, store_kind in STORERS.items():
        for incoming in batch.incoming:
            if incoming.table.kind == kind:
                store_kind(batch, incoming)
                warn_of_moved(batch, incoming)
    return batch


def _write_sound_rows(connection: Connection, gathered: Gathered, reason: str | None) -> Batch:
    """A round that meets faulty rows is undone and made again without them, so that they leave nothing behind."""
    while True:
        with connection.transaction():
            batch = _write(connection, gathered, reason)
            if batch.faults:
                raise Rollback
        refused = skipping.refused_rows(batch)
        doubts = list(skipping.doubts(batch, refused))
        if gathered.faults or doubts:
            raise InputError(_in_order([*(batch.faults if doubts else gathered.faults), *doubts]))
        if not skipping.leaves_rows(batch, refused) and (faults := [*_skipped_faults(batch), *batch.faults]):
            raise InputError(_in_order(faults), "No sound row is left")
        if not batch.faults:
            skipping.record(batch)
            return batch
        if not refused:
            raise InputError(_in_order(batch.faults))
        skipping.leave_out(gathered, refused)


def _in_order(faults: Iterable[Fault]) -> list[Fault]:
    return sorted(faults, key=lambda f: (f.file, f.sheet or "", f.row or 0))


def _skipped_faults(batch: Batch) -> list[Fault]:
    return [fault for incoming in batch.incoming for row in incoming.table.skipped for fault in row.faults]


def _summarise(incoming: Incoming) -> TableSummary:
    table, added, changed = incoming.table, len(incoming.added), len(incoming.changed - incoming.added)
    counts = added, len(table.rows) - added - changed, changed
    return TableSummary(
        table.file, table.sheet, table.kind, *counts, tuple(table.readings), len(table.skipped)
    )
