"""Writing rows of any of the tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from psycopg import sql
from sqlalchemy import Table
from sqlalchemy.dialects.postgresql.base import PGDialect

from toughdb.db.connection import Connection, scalar

_DIALECT = PGDialect()  # type: ignore[no-untyped-call]


def table_name(table: Table) -> sql.Identifier:
    return sql.Identifier(str(table.schema), table.name)


def column_list(columns: Iterable[str]) -> sql.Composable:
    return sql.SQL(", ").join(map(sql.Identifier, columns))


def copy_rows(
    connection: Connection, table: Table, columns: Iterable[str], rows: Iterable[Sequence[Any]]
) -> None:
    names = list(columns)
    statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary)").format(
        table_name(table), column_list(names)
    )
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        copy.set_types([table.c[name].type.compile(_DIALECT).lower() for name in names])
        for row in rows:
            copy.write_row(row)


def new_ids(connection: Connection, table: Table, count: int) -> list[int]:
    """Ids for rows that are about to be copied, since COPY cannot return them."""
    query = """
        WITH sequence AS MATERIALIZED (SELECT pg_get_serial_sequence(%s, 'id')::regclass AS name)
        SELECT array_agg(nextval(name)) FROM sequence, generate_series(1, %s)
    """
    return scalar(connection, query, [table.fullname, count]) or []


def update_row(connection: Connection, table: Table, key: int, values: Mapping[str, Any]) -> None:
    statement = sql.SQL("UPDATE {} SET ({}) = ROW({}) WHERE {} = %s").format(
        table_name(table),
        column_list(values),
        sql.SQL(", ").join(sql.Placeholder() * len(values)),
        sql.Identifier(table.primary_key.columns[0].name),
    )
    connection.execute(statement, [*values.values(), key])
