"""Leaving out the rows that the database refuses, and keeping every skipped row on record."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from psycopg.types.json import Jsonb

from toughdb.db.bulk import copy_rows
from toughdb.db.models.skipped import skipped_rows
from toughdb.db.names import UNIRRADIATED, name_key
from toughdb.errors import Fault
from toughdb.faults import FaultCode, Phrase, Want
from toughdb.formatting import counted
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.inputs import Gathered, storable
from toughdb.ingest.summary import Loss
from toughdb.readers.reading import DATA_SET, TableReading
from toughdb.readers.tables.sifting import doubted_columns, is_nearly_all, is_siftable, too_many

_TESTS = ("toughness", "charpy", "tensile_values", "tensile_curve")
"""The kinds whose rows enter results together."""
_ON_RECORD = """
    SELECT s.sheet, r.source_row, r.material, r.header, r.code, r.cells
    FROM lab.skipped_rows r JOIN lab.sources s ON s.id = r.source_id WHERE s.sha256 = %s
        AND NOT (SELECT undone FROM audit.load_states WHERE load_id = s.load_id)
"""
_NAMES = (*DATA_SET, "specimen")

Refused = dict[Incoming, dict[int, list[Fault]]]
"""The faults of rows, by table and position."""


def refused_rows(batch: Batch) -> Refused:
    """What skipping would leave out. A refused chemistry or fluence takes along the tests that carry it."""
    refused: Refused = defaultdict(lambda: defaultdict(list))
    for incoming, position, fault in [*batch.refused, *batch.rivals()]:
        host = _host_of(incoming, batch)
        if host is incoming:
            refused[host][position].append(fault)
            continue
        for place in _carriers(host, incoming, position):
            carried = replace(fault, code=FaultCode.CONTRADICTION, row=host.table.rows[place])
            refused[host][place].append(carried)
    return refused


def _host_of(incoming: Incoming, batch: Batch) -> Incoming:
    host = incoming.table.host
    return incoming if host is None else next(other for other in batch.incoming if other.table is host)


def _carriers(host: Incoming, companion: Incoming, position: int) -> list[int]:
    keys = [key for key in ("material", "condition") if key in companion.table.values]
    names = [name_key(companion.column(key)[position]) for key in keys]
    rows = enumerate(zip(*map(host.column, keys), strict=True))
    return [i for i, row in rows if [name_key(name or "") for name in row] == names]


def doubts(batch: Batch, refused: Refused) -> Iterator[Fault]:
    """A fault for each table that the database refuses nearly whole."""
    # Readings share the fate of their test, and say nothing against their own table.
    gone = {name_key(row.names.get("specimen", "")) for i in batch.incoming for row in i.table.skipped}
    gone |= {
        name_key(i.column("specimen")[p] or "") for i in refused if i.table.kind in _TESTS for p in refused[i]
    }
    for incoming, rows in refused.items():
        own = [
            faults[0]
            for position, faults in rows.items()
            if not (faults[0].awaits_other_file and name_key(incoming.column("specimen")[position]) in gone)
        ]
        if is_nearly_all(len(own), len(incoming.table.rows)):
            yield too_many(incoming.table, None, len(own))


def leaves_rows(batch: Batch, refused: Refused) -> bool:
    return any(
        set(incoming.good).difference(refused.get(incoming, ()))
        for incoming in batch.incoming
        if incoming.table.host is None
    )


def would_settle(batch: Batch) -> bool:
    """Whether skipping would pass over every fault that is known."""
    if not all(fault.row_only for fault in batch.faults):
        return False
    tables, refused = [incoming.table for incoming in batch.incoming], refused_rows(batch)
    return (
        all(is_siftable(table) and not any(doubted_columns(table)) for table in tables)
        and not any(doubts(batch, refused))
        and leaves_rows(batch, refused)
    )


def leave_out(gathered: Gathered, refused: Refused) -> None:
    """Take rows out of what was read. What is then found in the rest is added to `gathered`."""
    for incoming, rows in refused.items():
        table, reading = incoming.table, incoming.source.reading
        if sifting := table.sifting:
            before = sifting.reading
            sifting.leave_out({table.rows[position]: faults for position, faults in rows.items()})
            gathered.faults += sifting.reading.faults
            gathered.notes[:] = _exchanged(gathered.notes, before.notes, sifting.reading.notes)
            reading.tables = _exchanged(reading.tables, before.tables, sifting.reading.tables)
        else:
            reading.tables = _exchanged(reading.tables, [table], [_without(table, rows)])


def _exchanged(items: Sequence[Any], old: Sequence[Any], new: Sequence[Any]) -> list[Any]:
    gone = set(map(id, old))
    place = next((i for i, item in enumerate(items) if id(item) in gone), len(items))
    return [*items[:place], *new, *(item for item in items[place:] if id(item) not in gone)]


def _without(table: TableReading, rows: dict[int, list[Fault]]) -> TableReading:
    """For a curve, which is a row with no cells of its own: its description stands for them."""
    kept = [i for i in range(len(table.rows)) if i not in rows]
    skipped = []
    for i, faults in rows.items():
        cells = {name: str(v[i]) for name, v in table.values.items() if isinstance(v[i], str | float)}
        skipped.append(table.skipping(i, faults, cells))
    return replace(
        table,
        rows=[table.rows[i] for i in kept],
        values={name: [values[i] for i in kept] for name, values in table.values.items()},
        extra=[table.extra[i] for i in kept],
        skipped=[*table.skipped, *skipped],
    )


def record(batch: Batch) -> None:
    """Keep each fault of each skipped row, unless an earlier load of the same file has."""
    columns = ["source_id", "source_row", "kind", *_NAMES, "header", "code", "problem", "cells"]
    for incoming in (incoming for incoming in batch.incoming if incoming.table.skipped):
        table, rows = incoming.table, []
        # The cells tell apart the rows of tables that stand side by side.
        found = batch.connection.execute(_ON_RECORD, [incoming.source.sha256])
        known = {(*place, frozenset(cells.items())) for *place, cells in found}
        for row in table.skipped:
            cells = {storable(header): storable(text) for header, text in row.cells.items()}
            names = list(map(row.names.get, _NAMES))
            for fault in row.faults:
                header, code = fault.column and storable(fault.column), str(fault.code)
                key = table.sheet, row.row, row.names.get("material"), header, code, frozenset(cells.items())
                if key not in known:
                    said = header, code, storable(fault.problem), Jsonb(cells)
                    rows.append((batch.source_id(incoming), row.row, table.kind, *names, *said))
        copy_rows(batch.connection, skipped_rows, columns, rows)


def losses(batch: Batch) -> list[Loss]:
    """The data sets that lack skipped tests, those that lack the largest share first."""
    lost, kept = Counter[tuple[str | None, ...]](), Counter[tuple[str | None, ...]]()
    spelled: dict[tuple[str | None, ...], Sequence[str | None]] = {}

    def key_of(kind: str, names: Sequence[str | None]) -> tuple[str | None, ...]:
        key = kind, *(name and name_key(name) for name in names)
        spelled.setdefault(key, names)
        return key

    tests = [incoming for incoming in batch.incoming if incoming.table.kind in _TESTS]
    for table in (incoming.table for incoming in tests):
        for row in table.skipped:
            # A test that differs from the stored one is not missing.
            if all(fault.code is not FaultCode.DIFFERS_FROM_STORED for fault in row.faults):
                lost[key_of(table.kind, list(map(row.names.get, DATA_SET)))] += 1
    for incoming in tests if lost else ():
        # As the file has them, like those of its skipped rows, even where they are former names.
        names = (incoming.table.values.get(name) or incoming.column(name) for name in DATA_SET)
        rows = Counter(zip(*names, strict=True))
        for (material, condition, orientation), count in rows.items():
            kept[key_of(incoming.table.kind, [material, condition or UNIRRADIATED, orientation])] += count
    found = [
        Loss(str(key[0]), spelled[key][0], spelled[key][1], spelled[key][2], count, kept[key])
        for key, count in lost.items()
    ]
    return sorted(found, key=lambda loss: loss.kept / loss.skipped)


def cautions(batch: Batch, lost: Sequence[Loss]) -> Iterator[str]:
    """Warnings, for those who look at nothing else."""
    rows = [row for incoming in batch.incoming for row in incoming.table.skipped]
    if rows:
        named = sum(loss.material is not None for loss in lost)
        whose = f" of {counted(named, 'data set')}" if named else ""
        bias = f", which may bias the results{whose}" if lost else ""
        yield f"Skipped {counted(len(rows), 'faulty row')}{bias}. See the view reports.skipped_rows."
    if differing := sum(any(f.code is FaultCode.DIFFERS_FROM_STORED for f in row.faults) for row in rows):
        text = f"The stored values stand for {counted(differing, 'skipped row')} with other values; "
        yield Phrase(text, Want("amend"), " replaces them.")
