"""Join and leave a home's server: the first user in starts it, and the last one out stops it."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from toughdb.errors import ToughdbError

# Windows lacks the modules that these need, and must still be able to use an outside server.
if sys.platform != "win32":
    from . import locks, server
    from .cluster import open_cluster


@contextmanager
def running(home: Path) -> Iterator[str]:
    """Keep the server in `home` up, and yield the URL of database `toughdb` for its superuser.

    The folder and the cluster are created on first use. Any number of threads and processes may
    be inside at once. Entering again restarts a server that has died, under the same URL.
    """
    if sys.platform not in ("linux", "darwin"):
        raise ToughdbError(
            f"The embedded server runs on Linux and macOS, not on {sys.platform}. "
            "Set TOUGHDB_DATABASE_URL to a PostgreSQL server."
        )
    with ExitStack() as stack:
        with _explained(home):
            cluster = stack.enter_context(open_cluster(home))
            share = stack.enter_context(locks.Lock(cluster.root / locks.USERS, kept_by_forks=True))

        def leave() -> None:
            # Closed, never unlocked: a fork shares the lock, and unlocking would drop both claims.
            share.close()
            # A deleted home has no locks to open. The watchdog, which has them open, takes over.
            with _explained(home), suppress(FileNotFoundError), locks.Lock(cluster.root / locks.GATE) as gate:
                gate.acquire()
                if not locks.is_held(cluster.root / locks.USERS):
                    server.stop(cluster)

        with _explained(home), locks.Lock(cluster.root / locks.GATE) as gate:
            gate.acquire()
            share.acquire(shared=True)
            stack.callback(leave)
            url = server.ensure_started(cluster)
        yield url


@contextmanager
def _explained(home: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ToughdbError(
            f"The embedded server cannot use {home}: {error.strerror or error}. Set TOUGHDB_HOME to a "
            "folder that you own and can write to, on a local disk with free space."
        ) from error
