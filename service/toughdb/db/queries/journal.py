"""The versions of the rows that a material has ever held, and the loads that wrote, changed and removed them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from sqlalchemy import Table

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.models.base import metadata
from toughdb.db.models.tensile import CHANNELS
from toughdb.db.names import name_key
from toughdb.db.queries.lookup import Record, find_material
from toughdb.db.queries.measurements import MEASUREMENTS
from toughdb.errors import NotFoundError

# The columns that say whose a row is, the nearest first, and the tables that they lead to.
_PARENTS = {
    "test_id": "tensile_tests",
    "tensile_id": "tensile_tests",
    "charpy_id": "charpy_tests",
    "specimen_id": "specimens",
    "condition_id": "conditions",
    "material_id": "materials",
}
_NAMES = {"materials": "material", "conditions": "condition", "specimens": "specimen", "aliases": "alias"}
_BOOKKEEPING = {"id", "name", "source_id", "source_row", "load_id", *_PARENTS}
_MEASURED = {measurement.table.name: measurement for measurement in MEASUREMENTS.values()}
# Every table that has a history, the parents first.
_TABLES = {
    name: metadata.tables[f"lab.{name}"]
    for name in (
        *("materials", "conditions", "specimens", *_MEASURED),
        *(table.name for table in metadata.sorted_tables if table.schema == "audit"),
    )
}

# A merge renames the material that gives, and leaves its name as an alias of the one that takes.
_MERGES = """
    SELECT DISTINCT l.id AS load_id, m.id AS giver, m.name, a.material_id AS taker
    FROM (
        SELECT material_id, name, load_id FROM lab.aliases WHERE condition_id IS NULL
        UNION ALL SELECT material_id, name, load_id FROM audit.aliases WHERE condition_id IS NULL
    ) a
    JOIN lab.loads l ON l.id = a.load_id AND l.action = 'merge'
    JOIN audit.materials m ON m.replaced_in = l.id AND m.name = a.name
"""
_MERGED = f"""
    WITH RECURSIVE kin (id) AS (
        SELECT %s::bigint
        UNION
        SELECT giver FROM kin JOIN ({_MERGES}) m ON taker = kin.id JOIN audit.load_states USING (load_id)
        WHERE NOT undone
    )
    SELECT ARRAY(TABLE kin)
"""
_FORMERLY_NAMED = """
    SELECT m.* FROM audit.materials a JOIN lab.materials m USING (id)
    WHERE lab.name_key(a.name) = %s ORDER BY a.change_id DESC LIMIT 1
"""
_LOADS = """
    SELECT l.*, s.undone, s.origin_id AS first_id,
        ARRAY(SELECT DISTINCT name FROM lab.sources WHERE load_id = s.origin_id AND kind <> 'sql') AS first_files,
        (SELECT action FROM lab.loads WHERE id = s.origin_id) AS first_action
    FROM lab.loads l JOIN audit.load_states s ON s.load_id = l.id WHERE l.id = ANY(%s)
"""


class Step(NamedTuple):
    """What one load did to some rows of one table."""

    load_id: int
    how: Literal["added", "changed", "removed"]
    table: str
    source_id: int | None
    """Of added rows."""


def material_ever_named(connection: Connection, name: str) -> Record:
    """As `find_material`, and also by a name that is no alias, such as one whose rename was undone."""
    try:
        return find_material(connection, name)
    except NotFoundError:
        for found in records(connection, _FORMERLY_NAMED, [name_key(name)]):
            return found
        raise


def with_merged(connection: Connection, material_id: int) -> list[int]:
    """A material, and those that were merged into it."""
    return list(scalar(connection, _MERGED, [material_id]))


def merge_title(versions: "Versions", load_id: int) -> str:
    """Which material a merge joined to which, by their names of the time."""
    (merge, *_) = records(versions.connection, f"{_MERGES} WHERE l.id = %s", [load_id])
    versions.fetch("materials", [merge["taker"]])
    return f"{merge['name']} into {versions.at('materials', merge['taker'], load_id)['material']}"


def loads_by_id(connection: Connection, ids: Iterable[int]) -> dict[int, Record]:
    """Each with `undone`, and the id, action and files of the load that began its chain of undos."""
    return {load["id"]: load for load in records(connection, _LOADS, [list(ids)])}


def kind_of(table: str) -> str:
    """What users call a table's rows."""
    return _MEASURED[table].kind if table in _MEASURED else table


def values_of(table: str) -> list[str]:
    """The columns whose changes people care for."""
    left_out = {*_BOOKKEEPING, "attached_by", "attached_at", *(CHANNELS if table == "tensile_curves" else ())}
    return [column.name for column in _TABLES[table].c if column.name not in left_out]


def _key(table: Table) -> str:
    return table.primary_key.columns[0].name


def _parents(table: Table) -> list[str]:
    return [column for column in _PARENTS if column in table.c]


def _lasting(table: Table, columns: str, where: str, *, reasons: bool = False) -> str:
    """A query for versions, each row's in their order. One that its own load replaced was never seen."""
    return f"""
        SELECT {_key(table)} AS id, replaced_in, change_id, {"reason," * reasons} {columns} FROM audit.{table.name} r
        WHERE ({where}) AND load_id IS DISTINCT FROM replaced_in
        UNION ALL SELECT {_key(table)}, NULL, NULL, {"NULL," * reasons} {columns} FROM lab.{table.name} r WHERE {where}
        ORDER BY id, change_id
    """


def steps(connection: Connection, materials: Collection[int], name: str | None) -> dict[Step, list[int]]:
    """The ids of the rows of each step. With `name`, only of rows that were ever called so.

    A row brings its past along when it moves, and the material that it left sees it up to that move.
    """
    found: dict[Step, list[int]] = defaultdict(list)
    held: dict[str, Mapping[int, float]] = {}
    named: dict[str, set[int]] = defaultdict(set)
    for table in _TABLES.values():
        held[table.name] = own = (
            _held(connection, table, held) if held else dict.fromkeys(materials, math.inf)
        )
        if name is not None:
            named[table.name] = _named(connection, table, own, name, named)
        ids = list(own if name is None else named[table.name])
        for row_id, step in _steps(connection, table, ids) if ids else ():
            if step.load_id <= own[row_id]:
                found[step].append(row_id)
    return found


def _held(connection: Connection, table: Table, held: Mapping[str, Mapping[int, float]]) -> dict[int, float]:
    """The rows that ever hung from those in `held`, each with the last load that found it there."""
    own: dict[int, float] = {}
    for column in _parents(table):
        if parents := held[_PARENTS[column]]:
            query = _lasting(table, column, f"{column} = ANY(%(ids)b::bigint[])")
            for row_id, until, _, parent in connection.execute(query, {"ids": list(parents)}, prepare=False):
                own[row_id] = max(own.get(row_id, 0), min(until or math.inf, parents[parent]))
    return own


def _named(
    connection: Connection, table: Table, own: Collection[int], name: str, named: Mapping[str, set[int]]
) -> set[int]:
    by = _MEASURED[table.name].named_by if table.name in _MEASURED else "specimen"
    column = "name" if table.name in ("conditions", "specimens") else by
    tests = [f"lab.name_key({column}) = %(name)s"] if column in table.c else []
    given: dict[str, Any] = {"name": name_key(name), "own": list(own)}
    for parent in _parents(table):
        if parent != "material_id" and (parent != "condition_id" or by == "condition"):
            tests.append(f"{parent} = ANY(%({parent})s::bigint[])")
            given[parent] = list(named[_PARENTS[parent]])
    if not (own and tests):
        return set()
    query = _lasting(table, "load_id", f"{_key(table)} = ANY(%(own)b::bigint[]) AND ({' OR '.join(tests)})")
    return {row[0] for row in connection.execute(query, given, prepare=False)}


def _steps(connection: Connection, table: Table, ids: list[int]) -> Iterator[tuple[int, Step]]:
    # Most specimens were never changed, and such a skeleton has no step of its own.
    source, which = (
        ("source_id", "") if "source_id" in table.c else ("NULL::bigint", " AND load_id IS NOT NULL")
    )
    query = _lasting(table, f"load_id, {source}", f"{_key(table)} = ANY(%(ids)b::bigint[]){which}")
    versions = connection.execute(query, {"ids": ids}, prepare=False).fetchall()
    none = (None,) * 5
    for (old_id, replaced_in, *_), (new_id, _, _, load, source_id) in pairwise([none, *versions, none]):
        if new_id and (which or (old_id, replaced_in) == (new_id, load)):
            yield new_id, Step(load, "changed", table.name, None)
            continue
        if replaced_in:
            yield old_id, Step(replaced_in, "removed", table.name, None)
        if new_id:
            yield new_id, Step(load, "added", table.name, source_id)


class Versions:
    """Whole rows as they stood at any load, under the names that they and their parents had then."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._rows: dict[tuple[str, int], list[Record]] = defaultdict(list)

    def fetch(self, name: str, ids: Iterable[int]) -> None:
        """Read these rows and their parents, with one query a table."""
        table, wanted = _TABLES[name], [i for i in set(ids) if (name, i) not in self._rows]
        if not wanted:
            return
        columns = ["load_id", *values_of(name), *_parents(table)]
        if name in _NAMES:
            columns.append(f"name AS {_NAMES[name]}")
        if "source_id" in table.c:
            columns += ["source_id", "(SELECT name FROM lab.sources WHERE id = r.source_id) AS source_file"]
        query = _lasting(table, ", ".join(columns), f"{_key(table)} = ANY(%(ids)s::bigint[])", reasons=True)
        rows = records(self.connection, query, {"ids": wanted})
        for row in rows:
            self._rows[name, row["id"]].append(row)
        for column in _parents(table):
            self.fetch(_PARENTS[column], (row[column] for row in rows if row[column]))

    def at(self, name: str, row_id: int, load_id: int, *, before: bool = False) -> Record:
        """A fetched row as a load left it, or found it. Where it was not there, as it last was."""
        versions = self._rows[name, row_id]
        touched = [v for v in versions if v["replaced_in" if before else "load_id"] == load_id]
        earlier = [v for v in versions if (v["load_id"] or 0) < load_id]
        row = (touched or earlier or versions[:1])[-1]
        for column in _parents(_TABLES[name]):
            if row[column] and self._rows.get((_PARENTS[column], row[column])):
                parent = self.at(_PARENTS[column], row[column], load_id, before=before)
                return {
                    k: parent[k] for k in ("material", "condition", "specimen", "geometry") if k in parent
                } | row
        return row

    def stood(self, name: str, row_id: int, load_id: int) -> bool:
        """Whether a fetched row was there when a load began."""
        versions = self._rows.get((name, row_id), ())
        return any((v["load_id"] or 0) < load_id <= (v["replaced_in"] or math.inf) for v in versions)


def describe(table: str, row: Record) -> str:
    """What a row of `Versions` is called."""
    if table == "attachments":
        owner = f"specimen {row['specimen']}" if row.get("specimen") else row["material"]
        return f"file {row['file_name']} of {owner}"
    if table == "aliases":
        return f"alias {row['alias']} of {row.get('condition') or row['material']}"
    if table == "conditions":
        return f"condition {row['condition']}"
    return _MEASURED[table].describe(row)
