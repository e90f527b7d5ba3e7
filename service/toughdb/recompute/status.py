"""The health of the queue."""

from collections.abc import Sequence
from dataclasses import dataclass

from toughdb.db.connection import Connection, records, scalar
from toughdb.recompute.heartbeats import schedule_problems
from toughdb.settings import Settings

_BACKLOG = """
    SELECT count(*) FILTER (WHERE NOT parked) AS backlog,
        count(*) FILTER (WHERE lease IS NOT NULL) AS running,
        count(*) FILTER (WHERE parked) AS parked,
        extract(epoch FROM now() - min(queued_at) FILTER (WHERE NOT parked))::float8 AS backlog_age_s
    FROM derived.queue
"""

_FAILURES = """
    SELECT q.analysis, m.name AS material, c.name AS condition, d.orientation, q.attempts, q.parked, q.error
    FROM derived.queue q
    JOIN derived.targets t ON t.id = q.target_id
    JOIN derived.analyses a ON a.name = q.analysis
    JOIN lab.materials m ON m.id = q.material_id
    LEFT JOIN lab.conditions c ON c.id = t.condition_id
    LEFT JOIN lab.data_sets d ON d.id = t.subject_id AND a.scope = 'data_set'
    WHERE q.error IS NOT NULL ORDER BY q.parked DESC, m.name, c.name, q.analysis LIMIT 100
"""


@dataclass(frozen=True)
class Failure:
    analysis: str
    material: str
    condition: str | None
    orientation: str | None
    attempts: int
    parked: bool
    error: str


@dataclass(frozen=True)
class Status:
    healthy: bool
    problems: tuple[str, ...]
    """Why it is not healthy, each with its remedy."""
    backlog: int
    """Results that are queued or being computed."""
    backlog_age_s: float | None
    running: int
    parked: int
    failures: tuple[Failure, ...]
    """The first hundred."""


def queue_status(connection: Connection, settings: Settings) -> Status:
    (counts,) = records(connection, _BACKLOG)
    problems = []
    if counts["parked"]:
        problems.append(
            f"{counts['parked']:,} parked after failing. Mend the cause, then run `toughdb recompute`."
        )
    if (counts["backlog_age_s"] or 0) > settings.max_backlog_seconds:
        problems.append(
            f"Work has waited for {counts['backlog_age_s']:,.0f} s. Start a worker, or run `toughdb recompute`."
        )
    if settings.broker_url:
        from toughdb.recompute.broker import NO_ANSWER, failure_to_connect

        if failure := failure_to_connect(settings.broker_url):
            silent = "Redis does not answer. Check it, and check TOUGHDB_BROKER_URL."
            problems.append(silent if failure == NO_ANSWER else failure)
    problems += schedule_problems(connection, settings)
    failures = tuple(Failure(**found) for found in records(connection, _FAILURES))
    return Status(not problems, tuple(problems), failures=failures, **counts)


def any_stale(connection: Connection, material_id: int | None = None) -> bool:
    """Whether any result is stale, parked ones included; or any of one material."""
    if material_id is not None:
        return awaited_analyses(connection, [material_id]) is not None
    return bool(scalar(connection, "SELECT EXISTS (SELECT FROM derived.queue)"))


def has_backlog(connection: Connection) -> bool:
    """Whether there is work that is not parked."""
    return bool(scalar(connection, "SELECT EXISTS (SELECT FROM derived.queue WHERE NOT parked)"))


def awaited_analyses(connection: Connection, material_ids: Sequence[int]) -> str | None:
    """Which analyses these materials wait for; None where they wait for nothing."""
    query = """
        SELECT string_agg(DISTINCT analysis || CASE WHEN parked THEN ' parked' ELSE '' END, ',')
        FROM derived.queue WHERE material_id = ANY(%s)
    """
    state: str | None = scalar(connection, query, [list(material_ids)])
    return state


def materials_awaiting(connection: Connection, analysis: str) -> list[int]:
    """The ids of the materials that have a stale result of this analysis."""
    query = "SELECT ARRAY(SELECT DISTINCT material_id FROM derived.queue WHERE analysis = %s)"
    return list(scalar(connection, query, [analysis]))
