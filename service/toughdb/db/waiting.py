"""Waiting for locks: for how long, and for whom."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

import psycopg

from toughdb.db.connection import Connection, open_connection, scalar
from toughdb.errors import ToughdbError, UnavailableError

_log = logging.getLogger(__name__)

T = TypeVar("T")

_LOOK_EVERY_S = 1.0
_LONGEST_TRY_MS = 500
_LONGEST_PAUSE_S = 3.0
_MOST_NAMED = 3
_WAITING = "Waiting for a lock that is held by %s."

# PostgreSQL shows the state and age of another login's session only to privileged ones.
_SESSIONS = """
    SELECT pid, concat_ws(
        ', ', 'login ' || usename, 'program ' || nullif(application_name, ''), 'from ' || host(client_addr),
        nullif(backend_type, 'client backend'), state,
        'begun ' || round(extract(epoch FROM clock_timestamp() - xact_start)) || ' s ago'
    )
    FROM pg_stat_activity WHERE pid = ANY({pids}) AND pid <> pg_backend_pid() ORDER BY xact_start, pid
"""


class BlockedError(UnavailableError):
    """Another session held a lock for longer than we may wait."""


def limit_waits(connection: Connection, seconds: float, *, overrule: bool = True) -> None:
    """Without `overrule`, a lock_timeout from the server or the URL stands."""
    connection.execute(
        "SELECT set_config('lock_timeout', %s, false) WHERE %s OR current_setting('lock_timeout') = '0'",
        [str(max(1, round(seconds * 1000))), overrule],
    )


def _limit_ms(connection: Connection, name: str) -> float:
    """One of the server's time limits. Infinite where it is off."""
    query = "SELECT extract(epoch FROM current_setting(%s)::interval)::float8 * 1000"
    return scalar(connection, query, [name]) or float("inf")


def _named(sessions: dict[int, str]) -> str:
    names = [f"process {pid} ({about})" for pid, about in sessions.items()]
    more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return "".join(filter(str.isprintable, " and ".join(names[:_MOST_NAMED] + more))) or "another session"


def _gave_up(blockers: dict[int, str]) -> BlockedError:
    return BlockedError(
        f"Gave up waiting for a lock that is held by {_named(blockers)}. Nothing was changed."
        " End that transaction or let it finish, and try again; or raise TOUGHDB_LOCK_TIMEOUT_SECONDS."
    )


class _Watch(threading.Thread):
    """Asks who blocks a session, on a connection of its own that a quick transaction never needs."""

    def __init__(self, connection: Connection, url: str) -> None:
        super().__init__(daemon=True)
        # A pooler gives its clients a process id of its own making.
        self._pid, self._url = scalar(connection, "SELECT pg_backend_pid()"), url
        limit_ms = min(_limit_ms(connection, name) for name in ("lock_timeout", "statement_timeout"))
        self._every_s = min(_LOOK_EVERY_S, limit_ms / 4000)
        self.ended = threading.Event()
        self.blockers: dict[int, str] = {}

    def run(self) -> None:
        if self.ended.wait(self._every_s):
            return
        query = _SESSIONS.format(pids="pg_blocking_pids(%s)")
        announced: set[int] = set()
        with suppress(ToughdbError, psycopg.Error), open_connection(self._url) as own:
            while True:
                self.blockers = dict(own.execute(query, [self._pid]).fetchall())
                if self.blockers.keys() - announced:
                    announced |= self.blockers.keys()
                    _log.warning(_WAITING, _named(self.blockers))
                if self.ended.wait(self._every_s):
                    return


@contextmanager
def watched(connection: Connection, url: str) -> Iterator[None]:
    """Log whom the block waits for, and name them if the wait runs out. Enclose the whole transaction."""
    watch = _Watch(connection, url)
    watch.start()
    try:
        yield
    except (psycopg.errors.LockNotAvailable, psycopg.errors.QueryCanceled) as error:
        blockers = watch.blockers
        if isinstance(error, psycopg.errors.QueryCanceled) and not blockers:
            raise
        raise _gave_up(blockers) from error
    finally:
        watch.ended.set()


def in_brief_tries(connection: Connection, take_locks: Callable[[], T], holders: str) -> T:
    """Take locks within the caller's transaction, letting go of them all whenever one does not come at once.

    Whoever queues behind us is then let through, and sooner than PostgreSQL would end them for a deadlock.
    The tries go on for the connection's lock_timeout. `holders` is a query for the process ids in the way.
    """
    deadline = time.monotonic() + _limit_ms(connection, "lock_timeout") / 1000
    try_ms = max(1, int(min(_LONGEST_TRY_MS, _limit_ms(connection, "deadlock_timeout") / 2)))
    usual = scalar(connection, "SHOW statement_timeout")
    limit = "SELECT set_config('statement_timeout', %s, true)"
    announced: set[int] = set()
    pause_s = try_ms / 1000
    while True:
        with (
            suppress(
                psycopg.errors.QueryCanceled, psycopg.errors.LockNotAvailable, psycopg.errors.DeadlockDetected
            ),
            connection.transaction(),
        ):
            connection.execute(limit, [str(try_ms)])
            taken = take_locks()
            connection.execute(limit, [usual])
            return taken
        connection.execute("SELECT pg_stat_clear_snapshot()")
        query = _SESSIONS.format(pids=f"ARRAY({holders})")
        blockers: dict[int, str] = dict(connection.execute(query).fetchall())
        if (left_s := deadline - time.monotonic()) <= 0:
            raise _gave_up(blockers)
        # The oldest transaction comes first. Those of passing readers need no line each.
        if blockers and (oldest := next(iter(blockers))) not in announced:
            announced.add(oldest)
            _log.warning(_WAITING, _named(blockers))
        time.sleep(min(pause_s, left_s))
        pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)
