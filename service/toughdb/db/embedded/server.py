"""Start and stop a cluster's server. The caller holds the gate."""

import shutil
import signal
import time
from collections.abc import Iterator
from pathlib import Path

from psycopg import pq

from toughdb.errors import ToughdbError

from . import address, binaries, datadir, locks, log, processes, watchdog
from .account import account_for
from .cluster import Cluster

_SILENCE_SECONDS = 30
"""How long a live server may leave its socket unanswered."""
_RECOVERY_SECONDS = 900
"""How long it may answer "not yet", as it does while replaying its journal after a crash."""
_SHUTDOWN_SECONDS = 120


def ensure_started(cluster: Cluster) -> str:
    """Return the server's URL once it accepts connections."""
    sockets = address.socket_folder(cluster.tag)
    url = address.url(sockets)
    started = False
    last_heard: float | None = None
    for waited in _polls(_RECOVERY_SECONDS):
        if not _is_alive(cluster):
            if started:
                raise _failure(cluster, "would not start", "Correct what the log names, then try again")
            _start(cluster, sockets)
            started, last_heard = True, None
            continue
        answer = pq.PGconn.ping(f"{url}&connect_timeout=5".encode())
        if answer == pq.Ping.OK:
            return url
        if answer == pq.Ping.NO_ATTEMPT:
            raise ToughdbError(
                "PostgreSQL's client library refuses a PG* environment variable, such as a PGSERVICE "
                "that is not defined. Correct it or unset it."
            )
        if answer == pq.Ping.REJECT or last_heard is None:
            last_heard = waited
        elif waited - last_heard > _SILENCE_SECONDS:
            raise _failure(
                cluster,
                f"is running but does not answer in {sockets}",
                "End the other programs that use this home, on other machines and in containers too, "
                "then try again",
            )
        elif not started:
            processes.end_orphans(cluster.tag)
    raise _failure(cluster, "is still not ready", "Correct what the log names, then try again")


def stop(cluster: Cluster) -> None:
    """Shut the server down cleanly, and return when all its processes have gone."""
    next_signal = last_seen = 0.0
    for waited in _polls(_SHUTDOWN_SECONDS):
        if not _is_alive(cluster):
            shutil.rmtree(address.socket_folder(cluster.tag), ignore_errors=True)
            return
        # Repeated, because the postmaster may not have existed yet, or may die halfway.
        if waited >= next_signal:
            next_signal = waited + 0.25
            if processes.signal_postmaster(cluster.tag, signal.SIGINT):
                last_seen = waited
            else:
                processes.end_orphans(cluster.tag)
        if waited - last_seen > 5:
            break
    # The server is slow, or out of sight in another container. Its watchdog finishes the job, and
    # the caller's work, which is committed, should not be reported as failed.


def _is_alive(cluster: Cluster) -> bool:
    return locks.is_held(cluster.root / locks.SERVER)


def _start(cluster: Cluster, sockets: Path) -> None:
    account = account_for(cluster.data)
    programs = binaries.server_programs(account)
    with locks.Lock(cluster.root / locks.SERVER) as lock:
        lock.acquire()
        datadir.prepare(cluster, account, programs, lock.fileno())
        address.claim(sockets, account)
        watchdog.spawn(
            [
                str(programs / "postgres"),
                "-D",
                str(cluster.data),
                # On the command line, where no configuration file can undo them.
                "--listen_addresses=",
                f"--unix_socket_directories={sockets}",
                f"--port={address.PORT}",
                "--fsync=on",
            ],
            root=cluster.root,
            tag=cluster.tag,
            sockets=sockets,
            account=account,
            descriptors=[cluster.descriptor, lock.fileno()],
            environment=_excuse_stale_pid(cluster.data / "postmaster.pid"),
        )


def _excuse_stale_pid(pid_file: Path) -> dict[str, str]:
    """Environment that lets PostgreSQL start although a left-over pid now names a live process.

    Deleting the file would do that too, but would skip PostgreSQL's check that no process is still
    attached to the cluster's shared memory. That check protects a server started by hand.
    """
    try:
        return {"PG_GRANDPARENT_PID": str(abs(int(pid_file.read_bytes().partition(b"\n")[0])))}
    except FileNotFoundError:
        return {}
    except ValueError:
        # A power cut can leave the file empty or zeroed, which PostgreSQL refuses for good.
        pid_file.unlink()
        return {}


def _polls(limit_seconds: float) -> Iterator[float]:
    """Yield the seconds waited so far: often at first, and more rarely as the wait gets long."""
    start = time.monotonic()
    while (waited := time.monotonic() - start) < limit_seconds:
        yield waited
        time.sleep(min(0.005 + waited / 50, 0.5))


def _failure(cluster: Cluster, problem: str, remedy: str) -> ToughdbError:
    return ToughdbError(
        f"The embedded server {problem}. Its log, {cluster.path / log.NAME}, ends:\n"
        f"{log.last_lines(cluster.root)}\n{remedy}."
    )
