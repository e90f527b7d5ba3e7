"""Loads: beginning one, and listing them."""

from dataclasses import dataclass, fields
from datetime import datetime

from toughdb.db.connection import Connection, records, scalar


@dataclass(frozen=True)
class Load:
    """A row of `reports.loads`: one ingest, one operation, or one transaction in plain SQL."""

    load_id: int
    loaded_at: datetime
    loaded_by: str
    action: str
    detail: str | None
    reason: str | None
    files: list[str]
    added: int
    changed: int
    removed: int
    skipped: int
    undone: bool
    undoes: int | None


def list_loads(connection: Connection, last: int | None = None) -> list[Load]:
    """Oldest first: all, or the `last` so many."""
    columns = ", ".join(field.name for field in fields(Load))
    query = f"SELECT {columns} FROM reports.loads ORDER BY load_id DESC LIMIT %s"
    return [Load(**row) for row in reversed(records(connection, query, [last]))]


def begin_operation(connection: Connection, action: str, reason: str | None) -> None:
    """Name the open transaction's load. It comes into being with the first row that changes."""
    connection.execute(
        "SELECT set_config('toughdb.action', %s, true), set_config('toughdb.reason', %s, true)",
        [action, reason or ""],
    )


def open_load(connection: Connection) -> int | None:
    """The open transaction's load. None while it has changed nothing."""
    load: int | None = scalar(connection, "SELECT lab.open_load()")
    return load
