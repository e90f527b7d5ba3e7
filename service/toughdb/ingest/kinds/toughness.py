"""Specimens and their toughness tests."""

from collections.abc import Sequence
from typing import Any

from toughdb.db.bulk import copy_rows, new_ids
from toughdb.db.models.toughness import specimens, toughness_tests
from toughdb.db.names import UNIRRADIATED, name_key
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.leftovers import respell
from toughdb.ingest.merge import Merge, Store, naming

_describe = naming("specimen {}", "specimen")

ALTERNATIVES = (("a_over_w", "crack_length_mm"), ("jc_kj_m2", "kjc_mpa_sqrt_m"))

_TESTS = Store(
    toughness_tests,
    ("specimen_id",),
    _describe,
    alternatives=ALTERNATIVES,
    names=("orientation",),
)

_STORED = """
    SELECT condition_id, geometry, lab.name_key(name), id, name,
        EXISTS (SELECT FROM lab.toughness_tests WHERE specimen_id = s.id OFFSET 0)
    FROM lab.specimens s WHERE condition_id = ANY(%s)
"""

_WITH_THESE_VALUES = """
    SELECT lab.name_key(s.name), coalesce(t.jc_kj_m2, t.kjc_mpa_sqrt_m), t.temperature_c, m.name, c.name, s.geometry
    FROM lab.toughness_tests t
    JOIN lab.specimens s ON s.id = t.specimen_id
    JOIN lab.conditions c ON c.id = s.condition_id
    JOIN lab.materials m ON m.id = c.material_id
    WHERE t.withdrawn_reason IS NULL AND (coalesce(t.jc_kj_m2, t.kjc_mpa_sqrt_m), t.temperature_c)
        IN (SELECT * FROM unnest(%b::float8[], %b::float8[]))
"""


def store(batch: Batch, incoming: Incoming) -> None:
    conditions, names = batch.condition_ids(incoming), incoming.column("specimen")
    name_keys = {name: name and name_key(name) for name in set(names)}
    keys = list(zip(conditions, incoming.column("geometry"), map(name_keys.get, names), strict=True))
    found = batch.connection.execute(_STORED, [list(set(conditions))]).fetchall()
    left_over = {row[3]: row[4] for row in found if not row[5]}
    ids: dict[tuple[Any, ...], int] = {row[:3]: row[3] for row in found}
    stored = [ids[keys[i]] for i in incoming.good if keys[i] in ids]

    new: dict[tuple[Any, ...], int] = {}
    reused: dict[tuple[Any, ...], int] = {}
    for i in incoming.good:
        if keys[i] not in ids:
            new.setdefault(keys[i], i)
        elif ids[keys[i]] in left_over:
            reused.setdefault(keys[i], i)
    _warn_of_repeats(batch, incoming, [(key[2], i) for key, i in (new | reused).items()])
    respelt = {ids[key]: names[i] for key, i in reused.items() if names[i] != left_over[ids[key]]}
    respell(batch.connection, specimens, respelt)
    ids |= zip(new, new_ids(batch.connection, specimens, len(new)), strict=True)
    rows = ((ids[key], key[0], key[1], names[i]) for key, i in new.items())
    copy_rows(batch.connection, specimens, ["id", "condition_id", "geometry", "name"], rows)

    given: dict[str, Sequence[Any]] = {"specimen_id": [ids.get(key) for key in keys]}
    if "outcome" in incoming.table.values:
        given["outcome"] = [outcome or "cleavage" for outcome in incoming.column("outcome")]
    Merge(batch, incoming, _TESTS, given).run(incoming.good, stored_under=stored)


def _warn_of_repeats(batch: Batch, incoming: Incoming, new: Sequence[tuple[str, int]]) -> None:
    """A known name and values under another material, condition or geometry is probably one test twice."""
    jc, kjc, temperatures = map(incoming.column, ("jc_kj_m2", "kjc_mpa_sqrt_m", "temperature_c"))
    marks = {i: (name, jc[i] or kjc[i], temperatures[i]) for name, i in new if jc[i] or kjc[i]}
    pairs = list({mark[1:] for mark in marks.values()})
    found = batch.connection.execute(_WITH_THESE_VALUES, [[p[0] for p in pairs], [p[1] for p in pairs]])
    known = {row[:3]: row[3:] for row in found}
    material, condition, geometry = map(incoming.column, ("material", "condition", "geometry"))
    for i, mark in marks.items():
        here = material[i], condition[i] or UNIRRADIATED, geometry[i]
        if (other := known.setdefault(mark, here)) is not here:
            batch.warnings.append(
                f"{incoming.place(i)}: {_describe(incoming, i)} repeats the name, temperature and toughness of"
                f" a {other[2]} specimen of {other[0]} ({other[1]}). If it is the same test, withdraw one."
            )
