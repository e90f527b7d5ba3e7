"""The tasks. None takes an argument: what is to be done stands in PostgreSQL, so a message that is lost
costs only time, and one that comes twice costs nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import signals
from celery.utils.log import get_task_logger

from toughdb.db.connection import explained, sole_runner
from toughdb.db.session import Session
from toughdb.inbox.scan import scan
from toughdb.recompute import broker, queue, verify
from toughdb.recompute.drain import drain as drain_queue
from toughdb.recompute.drain import has_claimable
from toughdb_workers.application import app, settings

_log = get_task_logger(__name__)

# A drain then gives way to other tasks, and to a shutdown.
_TURN_S = 10
# A backlog of this size is worth a second worker.
_WORTH_SHARING = 50


@contextmanager
def _database(user: str = settings.user) -> Iterator[Session]:
    with Session(settings.model_copy(update={"user": user})) as session, explained():
        yield session


def _wake_another() -> bool:
    return broker.wake_workers(app.conf.broker_url)


def _work_off(session: Session) -> int:
    connection = session.connection
    # Each drain that finds plenty calls one more, until all workers are busy and one message waits.
    called = has_claimable(connection, _WORTH_SHARING) and _wake_another()
    done = drain_queue(connection, settings, seconds=_TURN_S)
    if done and not called and has_claimable(connection):
        _wake_another()
    return done


@app.task(name=broker.DRAIN_TASK)
def drain() -> int:
    with _database() as session:
        return _work_off(session)


@app.task(name="toughdb.sweep")
def sweep() -> int:
    """Take up what no message announced: plain SQL, lost messages, and the leases of dead workers."""
    with _database() as session:
        return _work_off(session)


@app.task(name="toughdb.check")
def check() -> int:
    """Redo the results whose inputs or method changed unnoticed, and give parked ones another chance."""
    with _database() as session, sole_runner(session.connection, "check") as alone:
        if not alone:
            return 0
        queue.retry_parked(session.connection)
        outdated = verify.queue_outdated(session.connection)
    if outdated:
        _log.warning("%d results were out of date and are being redone", outdated)
    _wake_another()
    return outdated


@app.task(name="toughdb.scan_inbox")
def scan_inbox() -> None:
    if settings.inbox is None:
        return
    with _database("inbox") as session, sole_runner(session.connection, "inbox") as alone:
        for name, outcome in scan(session, settings.inbox) if alone else ():
            _log.info("%s: %s", name, outcome)


@signals.worker_ready.connect
def _sweep_at_start(**_: Any) -> None:
    _wake_another()
