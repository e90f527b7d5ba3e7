"""Stopping a process at a known point, by holding a lock that it needs."""

from contextlib import contextmanager

import psycopg

from tests.servers import eventually

STORING = "derived.results IN SHARE MODE"
"""Holds a worker that has computed a batch and has begun to store it."""
CLAIMED = "derived.results IN ACCESS EXCLUSIVE MODE"
"""Holds a worker that has committed its lease and has not yet read its inputs."""

_BLOCKED = """
    SELECT pid FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend' AND wait_event_type = 'Lock'
"""


@contextmanager
def locked(url, what):
    with psycopg.connect(url) as connection:
        connection.execute(f"LOCK TABLE {what}")
        yield connection


def blocked(url, count=1, by=None):
    """Wait until so many sessions wait for a lock, or for one that `by` holds. Gives their process ids."""
    query = _BLOCKED + (f" AND {by.info.backend_pid} = ANY(pg_blocking_pids(pid))" if by else "")
    with psycopg.connect(url, autocommit=True) as connection:

        def enough():
            found = [pid for (pid,) in connection.execute(query)]
            return len(found) >= count and found

        return eventually(enough)


def gone(url, pid):
    """Wait until the server has ended a session."""
    with psycopg.connect(url, autocommit=True) as connection:
        eventually(
            lambda: not connection.execute("SELECT FROM pg_stat_activity WHERE pid = %s", [pid]).rowcount
        )
