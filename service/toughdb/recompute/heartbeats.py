"""Signs of life of the scheduled tasks, and what their absence means."""

from collections.abc import Sequence

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.schema import at_this_revision
from toughdb.settings import Settings

START, SWEEP, INBOX = "start", "sweep", "inbox"
_GRACE_S = 120

_RECORD = """
    INSERT INTO derived.heartbeats (name, every_s, loading, problems) VALUES (%s, %s, %s, %s)
    ON CONFLICT (name) DO UPDATE
    SET seen_at = now(), every_s = excluded.every_s, loading = excluded.loading, problems = excluded.problems
"""
_SIGNS = "SELECT *, extract(epoch FROM now() - seen_at)::float8 AS age_s FROM derived.heartbeats"
_UPTIME = "SELECT extract(epoch FROM now() - pg_postmaster_start_time())::float8"


def record(
    connection: Connection,
    name: str,
    every_s: float | None = None,
    loading: str | None = None,
    problems: Sequence[str] = (),
) -> None:
    with at_this_revision(connection):
        connection.execute(_RECORD, [name, every_s, loading, list(problems)])


def record_sweep(connection: Connection, settings: Settings) -> None:
    """Also notes whether the workers have an inbox, for a `status` that runs without their settings."""
    with at_this_revision(connection):
        connection.execute(_RECORD, [SWEEP, settings.sweep_seconds, None, []])
        if settings.inbox:
            expect = "INSERT INTO derived.heartbeats (name, every_s) VALUES (%s, %s) ON CONFLICT DO NOTHING"
            connection.execute(expect, [INBOX, settings.inbox_seconds])
        else:
            connection.execute("DELETE FROM derived.heartbeats WHERE name = %s", [INBOX])


def schedule_problems(connection: Connection, settings: Settings) -> list[str]:
    signs = {sign["name"]: sign for sign in records(connection, _SIGNS)}
    started_s = signs.get(START, {}).get("age_s", float("inf"))
    if settings.database_url:  # the embedded server may have started for this very command
        started_s = min(started_s, scalar(connection, _UPTIME))

    def silent(name: str, every_s: float) -> bool:
        sign = signs.get(name, {})
        quiet_s = min(started_s, sign.get("age_s", started_s))
        return bool(quiet_s > 3 * (sign.get("every_s") or every_s) + _GRACE_S)

    problems = []
    if settings.broker_url and silent(SWEEP, settings.sweep_seconds):
        problems.append(
            "The sweep is overdue, so beat is not running, or no worker is free."
            " Start `celery -A toughdb_workers beat`, and check the workers."
        )
    if settings.inbox or (settings.broker_url and INBOX in signs):
        inbox = signs.get(INBOX, {})
        problems += inbox.get("problems") or ()
        if inbox.get("loading"):
            if inbox["age_s"] > settings.max_backlog_seconds:
                problems.append(
                    f"The inbox has been at {inbox['loading']} for {inbox['age_s']:,.0f} s. See the worker's log."
                )
        elif silent(INBOX, settings.inbox_seconds):
            problems.append("The inbox is not being scanned. Run beat and a worker, each with TOUGHDB_INBOX.")
    return problems
