"""File locks that tell who is alive. The kernel frees them however their holder dies."""

import fcntl
import io
import os
import threading
import weakref
from pathlib import Path

GATE = "gate.lock"
"""Held by whoever is joining or leaving. The other two are taken and tested only under it."""
USERS = "users.lock"
"""Shared by all users of the server."""
SERVER = "server.lock"
"""Inherited by initdb, the watchdog and every server process, so free only when all have gone."""

_closed_in_forks: "weakref.WeakSet[Lock]" = weakref.WeakSet()
_fork_guard = threading.RLock()


class Lock(io.FileIO):
    """An open lock file. Closing it gives up this process's hold on the lock."""

    def __init__(self, path: Path, *, kept_by_forks: bool = False) -> None:
        with _fork_guard:
            super().__init__(open_private(path, os.O_RDWR), "r+")
            if not kept_by_forks:
                _closed_in_forks.add(self)

    def acquire(self, *, shared: bool = False) -> None:
        fcntl.flock(self, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)

    def try_acquire(self) -> bool:
        try:
            fcntl.flock(self, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    def release(self) -> None:
        fcntl.flock(self, fcntl.LOCK_UN)


def is_held(path: Path) -> bool:
    with Lock(path) as lock:
        if not lock.try_acquire():
            return True
        # Closing is not enough while another thread's new subprocess has a copy of the descriptor.
        lock.release()
        return False


def open_private(path: Path, flags: int) -> int:
    """Open or create a file for its owner alone, whatever the umask."""
    descriptor = above_stdio(os.open(path, flags | os.O_CREAT | os.O_NOFOLLOW, 0o600))
    if os.fstat(descriptor).st_mode & 0o600 != 0o600:
        os.fchmod(descriptor, 0o600)
    return descriptor


def above_stdio(descriptor: int) -> int:
    """Renumber a descriptor. A daemon may get 0 to 2, which a child's own streams would replace."""
    try:
        return fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, 3)
    finally:
        os.close(descriptor)


def _after_fork_in_child() -> None:
    # The threads that would close these do not exist in the child, which would hold them for good.
    for lock in list(_closed_in_forks):
        lock.close()
    _fork_guard.release()


os.register_at_fork(
    before=_fork_guard.acquire, after_in_parent=_fork_guard.release, after_in_child=_after_fork_in_child
)
