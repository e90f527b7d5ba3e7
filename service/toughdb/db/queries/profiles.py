"""Reading, saving and ending profiles."""

from typing import Any

from psycopg.types.json import Jsonb

from toughdb.db.connection import Connection, records


def stored_profiles(connection: Connection, *, ended_too: bool = False) -> list[dict[str, Any]]:
    query = "SELECT * FROM lab.profiles WHERE ended IS NULL OR %s ORDER BY lab.name_key(name), id"
    return records(connection, query, [ended_too])


def lock_profiles(connection: Connection) -> None:
    """Until the transaction ends, so that of two who save one name the second replaces the first."""
    connection.execute("LOCK TABLE lab.profiles IN SHARE ROW EXCLUSIVE MODE")


def end_profile(connection: Connection, profile_id: int, how: str) -> dict[str, Any]:
    query = """
        UPDATE lab.profiles SET ended = %s, ended_by = lab.acting_user(), ended_at = now() WHERE id = %s RETURNING *
    """
    return records(connection, query, [how, profile_id])[0]


def insert_profile(connection: Connection, name: str, formats: list[dict[str, Any]]) -> None:
    connection.execute("INSERT INTO lab.profiles (name, formats) VALUES (%s, %s)", [name, Jsonb(formats)])
