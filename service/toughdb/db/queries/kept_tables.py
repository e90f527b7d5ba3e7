"""The tables that keep a history, and how their rows hang together. Names in these queries are ours, never a user's."""

from collections.abc import Collection, Iterator

from sqlalchemy import Table

from toughdb.db.connection import Connection, scalar
from toughdb.db.models import metadata

JOURNALED = [t for t in metadata.sorted_tables if t.schema == "lab" and f"audit.{t.name}" in metadata.tables]
"""Each after those that it refers to."""
SKELETONS = ("materials", "conditions", "specimens")
"""The tables whose rows are never removed."""
DESCRIPTION = [
    column.name
    for column in metadata.tables["lab.materials"].c
    if column.name not in ("id", "name", "source_id", "source_row", "load_id")
]
"""The columns that describe a material."""


def key_of(table: Table) -> str:
    return table.primary_key.columns[0].name


def parents_of(table: Table) -> Iterator[tuple[Table, str]]:
    """Each table with a history that this one refers to, and the column that does."""
    for reference in sorted(table.foreign_keys, key=lambda reference: reference.parent.name):
        if reference.column.table in JOURNALED:
            yield reference.column.table, reference.parent.name


def children_of(table: Table) -> list[tuple[Table, str]]:
    """Each table with a history that refers to this one, and its column that does."""
    return [(child, column) for child in JOURNALED for parent, column in parents_of(child) if parent is table]


def ids_of(connection: Connection, query: str, *parameters: object) -> list[int]:
    """The values of a query of one column."""
    ids: list[int] = scalar(connection, f"SELECT ARRAY({query})", parameters)
    return ids


def _occupied(table: Table, row: str) -> str:
    tests = []
    for child, column in children_of(table):
        below = f"{row}_"
        deeper = f" AND ({_occupied(child, below)})" if child.name in SKELETONS else ""
        tests.append(f"EXISTS (SELECT FROM {child} {below} WHERE {below}.{column} = {row}.id{deeper})")
    return " OR ".join(tests)


def vacant(connection: Connection, table: Table, ids: Collection[int]) -> list[int]:
    """Those rows of a skeleton that are left over: nothing is stored under them, not even withdrawn.

    A material must also have no description, and the load that named it must be undone.
    """
    left = "true"
    if table.name == "materials":
        left = f"""num_nonnulls({", ".join(DESCRIPTION)}) = 0 AND (
            SELECT undone FROM lab.sources o JOIN audit.load_states USING (load_id) WHERE o.id = r.source_id
        )"""
    query = f"SELECT id FROM {table} r WHERE id = ANY(%s) AND CASE WHEN {left} THEN NOT ({_occupied(table, 'r')}) END"
    return ids_of(connection, query, list(ids)) if ids else []
