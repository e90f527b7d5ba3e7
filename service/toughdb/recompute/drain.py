"""Working off the queue. The command line and the workers both call this."""

import logging
import time
from collections.abc import Callable, Sequence
from typing import Any

import psycopg

from toughdb.db.connection import Connection, scalar
from toughdb.db.schema import RevisionError
from toughdb.db.statistics import analyze_grown_tables
from toughdb.recompute import queue
from toughdb.recompute.analyses import ANALYSES
from toughdb.recompute.analysis import Analysis, Rows, Target, fingerprint_of
from toughdb.settings import Settings

_log = logging.getLogger(__name__)

_POLL_S = 0.05
_LARGE_BACKLOG = 400


def drain(
    connection: Connection,
    settings: Settings,
    *,
    materials: Sequence[int] | None = None,
    analyses: Sequence[Analysis[Any]] = ANALYSES,
    seconds: float = float("inf"),
    advance: Callable[[int], None] = lambda _: None,
) -> int:
    """Compute stale results until none can be claimed or `seconds` have passed. Returns their number."""
    deadline = time.monotonic() + seconds
    queue.release_abandoned(connection, settings)
    total = since_analyzed = 0
    if has_claimable(connection, _LARGE_BACKLOG):
        analyze_grown_tables(connection)
    while time.monotonic() < deadline:
        # Each batch is of the most urgent analysis that has work, so a slow one never holds up T0.
        batches = (_run_batch(connection, settings, analysis, materials) for analysis in analyses)
        done = next((count for count in batches if count is not None), None)
        if done is None:
            break
        total += done
        advance(done)
        since_analyzed += done
        if since_analyzed >= _LARGE_BACKLOG:
            since_analyzed = 0
            analyze_grown_tables(connection)
    return total


def has_claimable(connection: Connection, at_least: int = 1) -> bool:
    query = "SELECT EXISTS (SELECT FROM derived.queue WHERE lease IS NULL AND NOT parked OFFSET %s)"
    return bool(scalar(connection, query, [at_least - 1]))


def outstanding(connection: Connection, materials: Sequence[int] | None = None) -> int:
    """How many results are queued or being computed. Parked ones do not count."""
    query = "SELECT count(*) FROM derived.queue WHERE NOT parked"
    if materials is None:
        return int(scalar(connection, query))
    return int(scalar(connection, query + " AND material_id = ANY(%s)", [list(materials)]))


def drain_fully(
    connection: Connection,
    settings: Settings,
    materials: Sequence[int] | None = None,
    advance: Callable[[int], None] = lambda _: None,
) -> int:
    """Drain, and then see to the end whatever other processes are computing for these materials."""
    total = drain(connection, settings, advance=advance)
    while outstanding(connection, materials):
        time.sleep(_POLL_S)
        total += drain(connection, settings, materials=materials, advance=advance)
    return total


def _run_batch(
    connection: Connection, settings: Settings, analysis: Analysis[Any], materials: Sequence[int] | None
) -> int | None:
    """How many targets were brought up to date; None where there was nothing to claim."""
    with queue.lease(connection, settings, analysis) as lease:
        targets = lease.claim(materials)
        if not targets:
            return None
        try:
            return lease.finish(*_compute(connection, analysis, targets))
        except (psycopg.OperationalError, RevisionError):
            raise
        except Exception as error:
            # Loading or storing failed for the batch. Its targets are now retried one by one.
            return lease.finish({}, dict.fromkeys((t.id for t in targets), _describe(analysis, error)))


def _compute(
    connection: Connection, analysis: Analysis[Any], targets: Sequence[Target]
) -> tuple[dict[int, tuple[str, Rows] | None], dict[int, str]]:
    with connection.transaction():
        loaded = analysis.load(connection, targets)
    computed: dict[int, tuple[str, Rows] | None] = {}
    errors = {}
    for target, inputs in zip(targets, loaded, strict=True):
        fingerprint = fingerprint_of(inputs)
        try:
            unchanged = analysis.is_current(target, fingerprint)
            computed[target.id] = None if unchanged else (fingerprint, analysis.compute(inputs))
        except Exception as error:
            errors[target.id] = _describe(analysis, error)
    return computed, errors


def _describe(analysis: Analysis[Any], error: Exception) -> str:
    _log.info("The %s analysis failed", analysis.name, exc_info=error)
    return f"{type(error).__name__}: {error}".replace("\0", "")[:1000]
