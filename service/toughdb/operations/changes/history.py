"""Who loaded and changed what, and why, and how T0 moved."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from toughdb.db.connection import Connection, records
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import Record, find_material
from toughdb.db.queries.measurements import MEASUREMENTS, Measurement
from toughdb.errors import NotFoundError, place_of
from toughdb.formatting import counted, exact, title_of
from toughdb.presentation.rounding import rounded
from toughdb.readers.findings import listed

_SOURCES = """
    SELECT s.*, p.name AS profile FROM lab.sources s LEFT JOIN lab.profiles p ON p.id = s.profile_id
    WHERE s.id = ANY(%s) ORDER BY s.id
"""


@dataclass(frozen=True)
class Event:
    """One entry of a material's history. A computed one has no author."""

    at: datetime
    action: str
    """`loaded`, `changed`, `skipped`, `withdrawn`, `restored` or `computed`."""
    subject: str
    detail: str
    by: str | None = None
    reason: str | None = None


def history(connection: Connection, material: str, specimen: str | None = None) -> list[Event]:
    """Oldest first. With `specimen`, only that specimen's rows, beside the material's T0."""
    stored = find_material(connection, material)
    events: list[Event] = []
    loads: dict[int, Counter[str]] = defaultdict(Counter)
    for measurement in MEASUREMENTS.values():
        versions = defaultdict(list)
        for schema in ("audit", "lab"):
            for row in measurement.rows(connection, [stored["id"]], schema):
                if specimen is None or name_key(row.get(measurement.named_by, "")) == name_key(specimen):
                    versions[row["id"]].append(row)
        for rows in versions.values():
            loads[rows[0]["source_id"]][measurement.kind] += 1
            events += (_change(measurement, old, new) for old, new in pairwise(rows))
    skipped = list(_skipped(connection, stored["name"], specimen))
    if not loads and not skipped:
        raise NotFoundError(f"{stored['name']} has no specimen {specimen}. Check the name.")
    for source in records(connection, _SOURCES, [list(loads)]):
        counts = ", ".join(f"{kind.replace('_', ' ')}: {n:,}" for kind, n in loads[source["id"]].items())
        name = place_of(source["name"], source["sheet"])
        if source["profile"]:
            counts += f"; by profile {source['profile']}, with {source['options'] or 'no options'}"
        events.append(Event(source["loaded_at"], "loaded", name, counts, source["loaded_by"]))
    events += skipped
    events += _t0_moves(connection, stored["name"])
    return sorted(events, key=lambda event: (event.at, event.action != "loaded"))


def _change(measurement: Measurement, old: Record, new: Record) -> Event:
    columns = ["material", *measurement.values] if measurement.kind == "materials" else measurement.values
    changed = [c for c in (*columns, "extra") if old[c] != new[c]]
    action = "changed"
    if changed == ["withdrawn_reason"]:
        action, changed = "withdrawn" if new["withdrawn_reason"] else "restored", []
    moves = [f"{c} {exact(old[c])} → {exact(new[c])}" for c in changed]
    if old["source_id"] != new["source_id"]:
        moves.append(f"from {new['source_file']}")
    subject = measurement.describe(new)
    return Event(old["replaced_at"], action, subject, ", ".join(moves), old["replaced_by"], old["reason"])


def _skipped(connection: Connection, material: str, specimen: str | None) -> Iterator[Event]:
    query = """
        SELECT source_file, source_sheet, loaded_at, loaded_by,
            array_agg(DISTINCT source_row) AS numbers, array_agg(DISTINCT code) AS codes
        FROM reports.skipped_rows
        WHERE lab.name_key(material) = lab.name_key(%(material)s)
            AND (%(specimen)s::text IS NULL OR lab.name_key(specimen) = lab.name_key(%(specimen)s))
        GROUP BY source_id, 1, 2, 3, 4 ORDER BY source_id
    """
    for load in records(connection, query, {"material": material, "specimen": specimen}):
        numbers = listed(map(str, load["numbers"]))
        detail = f"{counted(len(load['numbers']), 'faulty row')} ({numbers}): {', '.join(load['codes'])}"
        place = place_of(load["source_file"], load["source_sheet"])
        yield Event(load["loaded_at"], "skipped", place, detail, load["loaded_by"])


def _t0_moves(connection: Connection, material: str) -> Iterator[Event]:
    last: dict[int, str] = {}
    query = "SELECT * FROM reports.t0_history WHERE material = %s ORDER BY computed_at"
    for row in records(connection, query, [material]):
        now = "none" if row["t0_c"] is None else f"{rounded('t0_c', row['t0_c'])} °C"
        before = last.get(row["data_set_id"])
        last[row["data_set_id"]] = now
        verdict = f"{'valid' if row['valid'] else 'not valid'}, {row['n_used']} used"
        yield Event(
            row["computed_at"],
            "computed",
            f"T0 of {title_of(row)}",
            f"{f'{before} → ' if before else ''}{now} ({verdict})",
        )
