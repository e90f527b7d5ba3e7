"""Readings of the weak-link distance."""

from collections import defaultdict

from toughdb.db.models.toughness import readings
from toughdb.db.names import name_key
from toughdb.faults import FaultCode, Mention, Phrase, Want
from toughdb.ingest.batch import Batch, Incoming
from toughdb.ingest.kinds.reading_codes import find_codes
from toughdb.ingest.merge import Merge, Store, naming

_describe = naming("a reading on specimen {}", "specimen")
_READINGS = Store(readings, ("specimen_id", "rwl_um", "rwl_max_um", "code"), _describe, fills_gaps=True)

_TESTED = """
    SELECT c.material_id, lab.name_key(s.name), c.name, s.geometry, s.id
    FROM lab.conditions c
    JOIN lab.specimens s ON s.condition_id = c.id
    JOIN lab.toughness_tests t ON t.specimen_id = s.id
    WHERE c.material_id = ANY(%s) ORDER BY s.id
"""


def store(batch: Batch, incoming: Incoming) -> None:
    ids = _find_specimens(batch, incoming)
    codes = find_codes(batch, incoming)
    good = [i for i in incoming.good if ids[i] and codes[i]]
    query = "SELECT DISTINCT specimen_id FROM lab.readings WHERE specimen_id = ANY(%s) AND withdrawn_reason IS NULL"
    read_before = {row[0] for row in batch.connection.execute(query, [ids])} if batch.reason else set()
    given = {"specimen_id": ids, "rwl_max_um": incoming.column("rwl_max_um"), "code": codes}
    for i in Merge(batch, incoming, _READINGS, given).run(good):
        if ids[i] in read_before:
            batch.warnings.append(
                f"{incoming.place(i)}: {_describe(incoming, i)} was added beside its stored readings, as a"
                " specimen may have several. If it corrects one, withdraw that with `toughdb withdraw`."
            )


def _find_specimens(batch: Batch, incoming: Incoming) -> list[int | None]:
    materials = batch.material_ids(incoming)
    tested = defaultdict(list)
    for material, name, *rest in batch.connection.execute(_TESTED, [list(set(materials))]):
        tested[material, name].append(rest)
    refused = _refused_specimens(batch)
    ids: list[int | None] = [None] * len(materials)
    names, conditions, geometries = map(incoming.column, ("specimen", "condition", "geometry"))
    for i, (material, name) in enumerate(zip(materials, names, strict=True)):
        if material is None or name is None:
            continue
        matches = [
            (condition, geometry, specimen_id)
            for condition, geometry, specimen_id in tested[material, name_key(name)]
            if geometries[i] in (None, geometry)
            and name_key(conditions[i] or condition) == name_key(condition)
        ]
        whose = " ".join(filter(None, [incoming.column("material")[i], conditions[i], geometries[i]]))
        if len(matches) == 1:
            ids[i] = matches[0][2]
        elif matches:
            choices = ", ".join(f"{geometry} {condition}" for condition, geometry, _ in matches)
            problem = f"{whose} has {len(matches)} specimens named {name} ({choices})"
            found = {"condition": {m[0] for m in matches}, "geometry": {m[1] for m in matches}}
            wants = [Want("set", c, choices=tuple(sorted(v)), need=c) for c, v in found.items() if len(v) > 1]
            remedy = Phrase(
                "Say which with a geometry or condition column, or with ", Mention("set"), wants=wants
            )
            batch.refuse(incoming, i, "specimen", FaultCode.AMBIGUOUS_SPECIMEN, problem, remedy)
        elif (material, name_key(name)) not in refused:
            remedy = Phrase("Check the name, or load its toughness test first or in the same call")
            problem = f"{whose} has no specimen {name}"
            batch.refuse(incoming, i, "specimen", FaultCode.UNKNOWN_SPECIMEN, problem, remedy)
    return ids


def _refused_specimens(batch: Batch) -> set[tuple[int | None, str]]:
    """Those whose own row has a fault, which their readings need not repeat."""
    refused = set()
    for other in batch.incoming:
        if other.table.kind == "toughness" and other.table.faulty:
            materials, names = batch.material_ids(other), other.column("specimen")
            refused |= {(materials[i], name_key(names[i] or "")) for i in other.table.faulty}
    return refused
