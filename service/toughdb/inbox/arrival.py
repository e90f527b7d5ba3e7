"""Telling when a dropped file or folder is complete."""

import fcntl
import hashlib
import os
import signal
import sys
from collections.abc import Iterator
from pathlib import Path

from toughdb.ingest.inputs import is_hidden

_IN_TRANSIT = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp")


def contents(path: Path) -> Iterator[Path]:
    """The path, and everything below it. Links are not followed."""
    yield path
    if path.is_dir() and not path.is_symlink():
        for child in sorted(path.iterdir()):
            if not is_hidden(child.name):
                yield from contents(child)


def signature(path: Path) -> str:
    """It changes with any write. A copy may keep a file's size and modification time, but not its ctime."""
    stats = [(str(p), (s := p.lstat()).st_size, s.st_mtime_ns, s.st_ctime_ns) for p in contents(path)]
    return hashlib.sha256(ascii(stats).encode()).hexdigest()


def being_written(path: Path) -> bool:
    """Also true of a folder without files, which someone has made in order to fill it."""
    found = list(contents(path))
    if all(p.is_dir() and not p.is_symlink() for p in found):
        return True
    return any(p.name.lower().endswith(_IN_TRANSIT) or _open_for_writing(p) for p in found)


def in_transit(path: Path) -> Path | None:
    """The first file whose name says that it is still being copied."""
    return next((p for p in contents(path) if p.name.lower().endswith(_IN_TRANSIT)), None)


def _open_for_writing(path: Path) -> bool:
    """Linux refuses a read lease on a file that is open for writing. Where it cannot tell, this is False."""
    if sys.platform != "linux" or path.is_symlink() or not path.is_file():
        return False
    try:
        with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK)) as file:
            # A writer who comes during the lease raises a signal, and the default one would end us.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
