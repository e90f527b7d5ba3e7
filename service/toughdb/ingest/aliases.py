"""Rows that call a material or a condition by a former name load under the present one."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from toughdb.db.connection import Connection
from toughdb.db.names import name_key
from toughdb.errors import place_of
from toughdb.readers.reading import Note

if TYPE_CHECKING:
    from toughdb.ingest.batch import Incoming

_OF_MATERIALS = """
    SELECT lab.name_key(a.name), m.name, a.load_id, a.id FROM lab.aliases a JOIN lab.materials m ON m.id = a.material_id
    WHERE lab.name_key(a.name) = ANY(%s) AND a.condition_id IS NULL AND a.withdrawn_reason IS NULL
      AND m.id = lab.material_named(a.name)
"""
_OF_CONDITIONS = """
    SELECT lab.name_key(m.name), lab.name_key(a.name), c.name, a.load_id, a.id
    FROM lab.aliases a JOIN lab.conditions c ON c.id = a.condition_id JOIN lab.materials m ON m.id = a.material_id
    WHERE a.material_id = ANY(%s) AND a.withdrawn_reason IS NULL AND c.id = lab.condition_named(m.id, a.name)
"""


def follow_materials(connection: Connection, tables: Sequence["Incoming"]) -> list[Note]:
    spelled = [[name for name in dict.fromkeys(table.column("material")) if name] for table in tables]
    keys = list({name_key(name) for names in spelled for name in names})
    found = connection.execute(_OF_MATERIALS, [keys]).fetchall()
    present = {key: name for key, name, *_ in found}
    rows = {key: (load, row) for key, _, load, row in found}
    notes = []
    for table, names in zip(tables, spelled, strict=True):
        if renamed := {name: present[name_key(name)] for name in names if name_key(name) in present}:
            table.renamed["material"] = [renamed.get(name, name) for name in table.column("material")]
            table.aliases |= {rows[name_key(name)] for name in renamed}
            notes += [_note(table, f"material {old}", new) for old, new in renamed.items()]
    return notes


def follow_conditions(
    connection: Connection, tables: Sequence["Incoming"], material_ids: Sequence[int]
) -> Iterator[Note]:
    """Call it with the materials locked."""
    found = connection.execute(_OF_CONDITIONS, [material_ids]).fetchall()
    present = {(material, alias): name for material, alias, name, *_ in found}
    rows = {(material, alias): (load, row) for material, alias, _, load, row in found}
    for table in tables if present else ():
        pairs = list(zip(table.column("material"), table.column("condition"), strict=True))
        keys = {pair: (name_key(pair[0] or ""), name_key(pair[1] or "")) for pair in dict.fromkeys(pairs)}
        if renamed := {pair: present[key] for pair, key in keys.items() if key in present}:
            table.renamed["condition"] = [renamed.get(pair, pair[1]) for pair in pairs]
            table.aliases |= {rows[keys[pair]] for pair in renamed}
            for (material, old), new in renamed.items():
                yield _note(table, f"condition {old} of {material}", new)


def _note(incoming: "Incoming", old: str, new: str) -> Note:
    place = place_of(incoming.table.file, incoming.table.sheet, None)
    return Note(f"{place}: {old} goes by the name {new}, and its rows are loaded there.")
