"""The tasks. None takes an argument: what is to be done stands in PostgreSQL, so a message that is lost
costs only time, and one that comes twice costs nothing."""

import math
from collections.abc import Callable
from typing import Any

from celery import signals
from celery.utils.log import get_task_logger

from toughdb.db.connection import explained, sole_runner
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.inbox.scan import scan
from toughdb.recompute import broker, heartbeats, queue, verify
from toughdb.recompute.drain import drain as drain_queue
from toughdb.recompute.drain import has_claimable
from toughdb_workers.application import app, settings

_log = get_task_logger(__name__)

# A drain then gives way to other tasks, and to a shutdown.
_TURN_S = min(10, settings.lease_seconds)
# By then the last batch has outrun its lease. Unless its process is ended, a data set that never
# finishes takes one more process with each attempt.
_DRAIN_LIMIT_S = math.ceil(_TURN_S + settings.lease_seconds)
# Only one scan runs at a time, so a file that never finishes would close the inbox.
_SCAN_LIMIT_S = 3600
# A backlog of this size is worth a second worker.
_WORTH_SHARING = 50


def _on_database(job: Callable[[Session], int], user: str = settings.user) -> int | None:
    """Gives None after a failure that explains itself, which takes one line of the log and no traceback."""
    try:
        with Session(settings.model_copy(update={"user": user})) as session, explained():
            return job(session)
    except ToughdbError as error:
        _log.error("%s", error)
        return None


def _wake_another() -> bool:
    return broker.failure_to_wake(app.conf.broker_write_url) is None


def _work_off(session: Session) -> int:
    connection = session.connection
    # Each drain that finds plenty calls one more, until all workers are busy and one message waits.
    called = has_claimable(connection, _WORTH_SHARING) and _wake_another()
    done = drain_queue(connection, settings, seconds=_TURN_S)
    if done and not called and has_claimable(connection):
        _wake_another()
    return done


def _sweep(session: Session) -> int:
    heartbeats.record_sweep(session.connection, settings)
    return _work_off(session)


def _record_start(session: Session) -> int:
    heartbeats.record(session.connection, heartbeats.START)
    return 0


def _queue_outdated(session: Session) -> int:
    with sole_runner(session.connection, "check") as alone:
        if not alone:
            return 0
        queue.retry_parked(session.connection)
        outdated = verify.queue_outdated(session.connection)
    if outdated:
        _log.warning("%d results were out of date and are being redone", outdated)
    _wake_another()
    return outdated


def _load_arrivals(session: Session) -> int:
    tried = 0
    with sole_runner(session.connection, "inbox") as alone:
        for name, tray in scan(session, settings.inbox) if alone and settings.inbox else ():
            _log.info("%s: %s", name, tray)
            tried += 1
    return tried


@app.task(name=broker.DRAIN_TASK, time_limit=_DRAIN_LIMIT_S)
def drain() -> int | None:
    return _on_database(_work_off)


@app.task(name="toughdb.sweep", time_limit=_DRAIN_LIMIT_S)
def sweep() -> int | None:
    """Take up what no message announced: plain SQL, lost messages, and the leases of dead workers."""
    return _on_database(_sweep)


@app.task(name="toughdb.check")
def check() -> int | None:
    """Redo the results whose inputs or method changed unnoticed, and give parked ones another chance."""
    return _on_database(_queue_outdated)


@app.task(name="toughdb.scan_inbox", time_limit=_SCAN_LIMIT_S)
def scan_inbox() -> int | None:
    if settings.inbox is None:
        _log.warning("Beat asks for a scan of the inbox, but this worker has no TOUGHDB_INBOX")
        return None
    return _on_database(_load_arrivals, "inbox")


@signals.worker_ready.connect
def _sweep_at_start(**_: Any) -> None:
    _wake_another()
    _on_database(_record_start)
