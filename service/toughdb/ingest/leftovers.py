"""An undo leaves the names of materials, conditions and specimens behind. An ingest takes them over as if new."""

from collections.abc import Mapping
from typing import Any

from psycopg import sql
from sqlalchemy import Table

from toughdb.db.bulk import table_name
from toughdb.db.connection import Connection, scalar
from toughdb.db.queries.kept_tables import vacant

_REASON = "named anew after an undo"


def take_over(connection: Connection, statement: str | sql.Composed, parameters: list[Any]) -> None:
    """Run an update of left-over rows under a reason of its own."""
    # The load takes its reason when it is created, and that must be the call's.
    connection.execute("SELECT lab.current_load()")
    reason = scalar(connection, "SELECT current_setting('toughdb.reason', true)")
    connection.execute("SELECT set_config('toughdb.reason', %s, true)", [_REASON])
    connection.execute(statement, parameters)
    connection.execute("SELECT set_config('toughdb.reason', %s, true)", [reason or ""])


def respell(connection: Connection, table: Table, names: Mapping[int, str]) -> None:
    """Give these conditions or specimens, by id, the file's spelling, if they are left over."""
    if (ids := vacant(connection, table, names)) and scalar(connection, "SELECT lab.in_operation()"):
        statement = sql.SQL(
            "UPDATE {} r SET name = n.name FROM unnest(%s::bigint[], %s::text[]) n (id, name) WHERE r.id = n.id"
        )
        take_over(connection, statement.format(table_name(table)), [ids, [names[i] for i in ids]])
