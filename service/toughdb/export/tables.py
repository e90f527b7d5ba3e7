"""The stored data as the tables that `toughdb ingest` takes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import psycopg

from toughdb.db.connection import Connection, scalar
from toughdb.db.models.tensile import OWN_VALUES
from toughdb.db.queries.curves import load_curve
from toughdb.db.queries.lookup import Record
from toughdb.db.queries.measurements import MEASUREMENTS, Measurement
from toughdb.formatting import plain
from toughdb.mechanics.jq.transfer import READING_CODES
from toughdb.readers import KINDS
from toughdb.readers.values.texts import guarded

# A header that begins so is never taken for one of our columns.
_UNREAD = "extra: "
_CURVE_HEAD = (
    "material",
    "condition",
    "specimen",
    "orientation",
    "temperature_c",
    "note",
    "withdrawn_reason",
)

Ids = Sequence[int] | None


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Iterable[Sequence[Any]]
    """Headers included. They may be read once, and before the next sheet is asked for."""


def templates() -> Iterator[Sheet]:
    for name, kind in KINDS.items():
        yield Sheet(name, [kind.template])


def sheets(connection: Connection, materials: Ids) -> Iterator[Sheet]:
    """Call inside `snapshot`. A kind with no rows has no sheet."""
    for kind, measurement in MEASUREMENTS.items():
        if kind == "materials":
            yield from _materials(connection, materials)
        elif kind == "tensile_curves":
            yield from _tensile(connection, materials)
        elif kind == "fractography":
            yield from _readings(connection, materials)
        elif kind not in ("chemistry", "tensile_values"):
            yield from _table(connection, measurement, materials, _stream(connection, measurement, materials))


def _stream(connection: Connection, measurement: Measurement, materials: Ids) -> Iterator[Record]:
    with connection.cursor("export", row_factory=psycopg.rows.dict_row) as cursor:
        cursor.itersize = 5_000
        yield from cursor.execute(measurement.query(), {"materials": materials})


def _table(
    connection: Connection,
    measurement: Measurement,
    materials: Ids,
    rows: Iterator[Record],
    more: Sequence[str] = (),
) -> Iterator[Sheet]:
    first = next(rows, None)
    if first is None:
        return
    keys = "SELECT ARRAY(SELECT DISTINCT jsonb_object_keys(extra) FROM ({}) r WHERE jsonb_typeof(extra) = 'object')"
    unread = sorted(scalar(connection, keys.format(measurement.query()), {"materials": materials}))
    stored = {*measurement.names, *measurement.values, *more}
    columns = [column for column in KINDS[measurement.kind].columns if column in stored]
    body = (
        [
            *(_cell(row.get(c), measurement.kind, c) for c in columns),
            *(_unread(row).get(key) for key in unread),
        ]
        for row in chain([first], rows)
    )
    yield Sheet(measurement.kind, chain([[*columns, *(_UNREAD + key for key in unread)]], body))


def _cell(value: Any, kind: str, column: str) -> Any:
    return guarded(value, KINDS[kind].columns[column]) if isinstance(value, str) else value


def _unread(row: Record) -> dict[str, str]:
    extra = row["extra"]
    return {key: plain(value) for key, value in extra.items()} if isinstance(extra, dict) else {}


def exported_materials(connection: Connection, materials: Ids) -> list[int]:
    """Those that are live or hold withdrawn rows. A name that an undo or a merge has left empty is not data."""
    found = "SELECT ARRAY(SELECT id FROM {} WHERE %(materials)s::bigint[] IS NULL OR id = ANY(%(materials)s))"
    every, live = (
        scalar(connection, found.format(table), {"materials": materials})
        for table in ("lab.materials", "derived.live_materials")
    )
    holding = " UNION ".join(
        f"SELECT material_id FROM ({measurement.query()}) r"
        for kind, measurement in MEASUREMENTS.items()
        if kind in KINDS and kind not in ("materials", "chemistry")
    )
    others = sorted(set(every).difference(live))
    return [*live, *(scalar(connection, f"SELECT ARRAY({holding})", {"materials": others}) if others else ())]


def _materials(connection: Connection, materials: Ids) -> Iterator[Sheet]:
    contents: dict[int, Record] = defaultdict(dict)
    for row in MEASUREMENTS["chemistry"].rows(connection, materials):
        if row["withdrawn_reason"] is None:
            value = f"<{row['weight_pct']!r}" if row["less_than"] else row["weight_pct"]
            contents[row["material_id"]][f"{row['element'].lower()}_pct"] = value
    measurement = MEASUREMENTS["materials"]
    holding = set(exported_materials(connection, materials))
    stored = (row for row in measurement.rows(connection, materials) if row["id"] in holding)
    rows = (row | contents.get(row["id"], {}) for row in stored)
    yield from _table(connection, measurement, materials, rows, [c for own in contents.values() for c in own])


def _readings(connection: Connection, materials: Ids) -> Iterator[Sheet]:
    """A laboratory's own codes go with their meanings, so that the table loads into another database."""
    query = "SELECT code, meaning FROM lab.fractography_codes WHERE code <> ALL(%s)"
    own: dict[str, str] = dict(connection.execute(query, [list(READING_CODES)]).fetchall())
    measurement = MEASUREMENTS["fractography"]
    rows = (
        row | {"code_meaning": own.get(row["code"])} for row in _stream(connection, measurement, materials)
    )
    yield from _table(connection, measurement, materials, rows, ["code_meaning"] if own else [])


def _tensile(connection: Connection, materials: Ids) -> Iterator[Sheet]:
    measurement = MEASUREMENTS["tensile_values"]
    tests = measurement.rows(connection, materials)
    with_values = (test for test in tests if any(test[name] is not None for name in OWN_VALUES))
    yield from _table(connection, measurement, materials, with_values)
    for test in tests:
        curve = load_curve(connection, test["id"])
        if curve is None or curve.withdrawn_reason:
            continue
        head = {name: _cell(test[name], "tensile_curve", name) for name in _CURVE_HEAD} | {
            _UNREAD + k: v for k, v in _unread(test).items()
        }
        head |= {"area_mm2": curve.area_mm2, "gauge_length_mm": curve.gauge_length_mm}
        samples = zip(*(values.tolist() for values in curve.channels.values()), strict=True)
        rows: Iterable[Sequence[Any]] = chain(
            ([name, value] for name, value in head.items() if value is not None),
            [[], list(curve.channels)],
            ([value if math.isfinite(value) else None for value in sample] for sample in samples),
        )
        yield Sheet(f"tensile_curve_{test['id']}", rows)
