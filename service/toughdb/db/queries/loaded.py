"""What a load has just touched."""

from collections.abc import Iterable
from typing import Any

from toughdb.db.connection import Connection, records


def t0_of(connection: Connection, data_set_ids: Iterable[int]) -> list[dict[str, Any]]:
    """The rows of `reports.t0` for these data sets."""
    query = "SELECT * FROM reports.t0 WHERE data_set_id = ANY(%s) ORDER BY material, condition, orientation"
    return records(connection, query, [list(data_set_ids)])


def materials_named(connection: Connection, names: Iterable[str]) -> list[dict[str, Any]]:
    """The `id` and `material` of those that are stored under exactly these names."""
    query = "SELECT id, name AS material FROM lab.materials WHERE name = ANY(%s) ORDER BY name"
    return records(connection, query, [list(names)])
