"""Reversing a load's rows from the journal, whatever operation wrote them. Each step is one statement for a table."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sqlalchemy import Table

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.queries.kept_tables import DESCRIPTION, JOURNALED, children_of, ids_of, key_of
from toughdb.errors import ToughdbError

_UNIQUE_KEYS = """
    SELECT ARRAY(SELECT pg_get_indexdef(indexrelid, n, true) FROM generate_series(1, indnkeyatts) n),
        coalesce(pg_get_expr(indpred, indrelid), 'true')
    FROM pg_index WHERE indrelid = %s::regclass AND indisunique AND NOT indisprimary
"""


@dataclass
class Reversal:
    """What must happen to one table. The dictionaries give, by a row's key, the `change_id` of the version it gets."""

    table: Table
    leaving: list[int] = field(default_factory=list)
    """The load added these. A material stays, and loses its description."""
    reverting: dict[int, int] = field(default_factory=dict)
    returning: dict[int, int] = field(default_factory=dict)

    @property
    def keys(self) -> list[int]:
        return [*self.leaving, *self.reverting, *self.returning]

    @property
    def versions(self) -> list[int]:
        return [*self.reverting.values(), *self.returning.values()]


def reversals(connection: Connection, load: int) -> list[Reversal]:
    """For each table that the load touched, parents first."""
    return [reversal for table in JOURNALED if (reversal := _reversal(connection, table, load)).keys]


def _reversal(connection: Connection, table: Table, load: int) -> Reversal:
    key, reversal = key_of(table), Reversal(table)
    described = f"num_nonnulls({', '.join(DESCRIPTION)}) > 0" if table.name == "materials" else "true"
    query = f"""
        SELECT id, before.change_id, after.holds_values FROM (
            SELECT {key} AS id, min(change_id) AS change_id FROM audit.{table.name}
            WHERE replaced_in = %(load)s AND load_id IS DISTINCT FROM %(load)s GROUP BY 1
        ) before FULL JOIN (
            SELECT {key} AS id, {described} AS holds_values FROM {table} WHERE load_id = %(load)s
            UNION ALL
            SELECT {key}, {described} FROM audit.{table.name} WHERE load_id = %(load)s AND replaced_in <> %(load)s
        ) after USING (id)
    """
    for row, version, holds_values in connection.execute(query, {"load": load}).fetchall():
        if version is not None:
            (reversal.returning if holds_values is None else reversal.reverting)[row] = version
        elif holds_values:
            reversal.leaving.append(row)
    return reversal


def places(connection: Connection, plan: list[Reversal]) -> tuple[set[int], set[int]]:
    """The materials and conditions that the rows are in, and those that they go to."""
    found: set[tuple[int, int | None]] = set()
    for reversal in plan:
        name = reversal.table.name
        where = {
            "conditions": "SELECT material_id, id FROM changed",
            "specimens": "SELECT c.material_id, c.id FROM changed s JOIN lab.conditions c ON c.id = s.condition_id",
        }.get(name) or scalar(connection, "SELECT places FROM derived.inputs WHERE name = %s", [name])
        for rows, ids in (
            (f"lab.{name} WHERE {key_of(reversal.table)}", reversal.keys),
            (f"audit.{name} WHERE change_id", reversal.versions),
        ):
            query = f"""
                WITH changed AS NOT MATERIALIZED (SELECT * FROM {rows} IN (SELECT unnest(%b::bigint[])))
                SELECT DISTINCT a, b FROM ({where}) p (a, b)
            """
            found.update(connection.execute(query, [ids]) if ids else ())
    return {material for material, _ in found}, {condition for _, condition in found if condition}


def held_keys(connection: Connection, table: Table, versions: list[int]) -> Iterator[tuple[int, int]]:
    """Each row whose version in `versions` has a name or key that another row holds, and that other row."""
    for parts, applies in connection.execute(_UNIQUE_KEYS, [table.fullname]).fetchall() if versions else ():
        # As text, since nulls count as equal in these keys. The first part lets the index find the rows.
        select = f"SELECT {key_of(table)} AS id, {parts[0]} AS lead, ROW({', '.join(parts)})::text AS whole"
        query = f"""
            WITH wanted AS MATERIALIZED (
                {select} FROM audit.{table.name} WHERE change_id IN (SELECT unnest(%b::bigint[])) AND {applies}
            )
            SELECT wanted.id AS wanting, held.id AS holding FROM wanted JOIN (
                {select} FROM {table} WHERE {parts[0]} IN (SELECT lead FROM wanted) AND {applies} OFFSET 0
            ) held ON held.whole = wanted.whole AND held.id <> wanted.id
        """
        yield from ((row["wanting"], row["holding"]) for row in records(connection, query, [versions]))


def reverse(connection: Connection, plan: list[Reversal]) -> None:
    """Rows leave first, which frees their keys. Those that others still refer to wait until these have moved back."""
    waiting = [(reversal.table, _remove(connection, reversal)) for reversal in reversed(plan)]
    for reversal in plan:
        _revert(connection, reversal)
        if reversal.returning:
            columns = ", ".join(f'"{c.name}"' for c in reversal.table.c if c.name != "load_id")
            connection.execute(
                f"INSERT INTO {reversal.table} ({columns}) SELECT {columns} FROM audit.{reversal.table.name}"
                " WHERE change_id IN (SELECT unnest(%b::bigint[]))",
                [list(reversal.returning.values())],
            )
    for table, keys in waiting:
        _delete(connection, table, keys)


def _remove(connection: Connection, reversal: Reversal) -> list[int]:
    """Returns the rows that cannot leave yet."""
    table, keys = reversal.table, reversal.leaving
    if not keys:
        return []
    if table.name == "materials":
        blank = ", ".join(f"{column} = NULL" for column in DESCRIPTION)
        connection.execute(f"UPDATE lab.materials SET {blank} WHERE id = ANY(%s)", [keys])
        return []
    needed = {
        key
        for child, column in children_of(table)
        for key in ids_of(
            connection, f"SELECT {column} FROM {child} WHERE {column} IN (SELECT unnest(%b::bigint[]))", keys
        )
    }
    _delete(connection, table, [key for key in keys if key not in needed])
    return list(needed)


def _delete(connection: Connection, table: Table, keys: list[int]) -> None:
    if keys:
        connection.execute(
            f"DELETE FROM {table} WHERE {key_of(table)} IN (SELECT unnest(%b::bigint[]))", [keys]
        )


def _revert(connection: Connection, reversal: Reversal) -> None:
    """A row waits for the one that has its name or key, since uniqueness is checked row by row."""
    table, key, left = reversal.table, key_of(reversal.table), dict(reversal.reverting)
    fixed = (key, "load_id", "material_id" if table.name == "conditions" else None)
    values = ", ".join(f'"{c.name}" = a."{c.name}"' for c in table.c if c.name not in fixed)
    while left:
        waiting = {row for row, _ in held_keys(connection, table, list(left.values()))}
        if len(waiting) == len(left):
            raise ToughdbError(
                f"Rows of {table} have exchanged their names or keys, and cannot all return at once."
                " Exchange them again by way of a spare name."
            )
        connection.execute(
            f"UPDATE {table} r SET {values} FROM audit.{table.name} a"
            f" WHERE a.change_id IN (SELECT unnest(%b::bigint[])) AND a.{key} = r.{key}",
            [[version for row, version in left.items() if row not in waiting]],
        )
        left = {row: left[row] for row in waiting}
