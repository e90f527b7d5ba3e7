"""The server's own folder inside a home. Nothing else in the home is touched."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from toughdb.errors import ToughdbError

from .locks import above_stdio

FOLDER = "postgres-cluster"


@dataclass(frozen=True)
class Cluster:
    path: Path
    """The folder as the user knows it, for messages."""
    descriptor: int
    root: Path
    """The folder as programs reach it: through `descriptor`, where the system allows.

    That route passes by closed parent folders, is short and plain whatever the real path is
    like, and stays right if the home is moved.
    """
    tag: str
    """Names the socket folder and the processes. A copy of the home has another."""

    @property
    def data(self) -> Path:
        return self.root / "data"


@contextmanager
def open_cluster(home: Path) -> Iterator[Cluster]:
    path = Path(os.path.realpath(os.path.expanduser(home))) / FOLDER  # noqa: PTH111 (never raises)
    _make_folder(path)
    descriptor = above_stdio(os.open(path, os.O_RDONLY | os.O_DIRECTORY))
    try:
        status = os.fstat(descriptor)
        tag = hashlib.sha256(f"{status.st_dev}:{status.st_ino}".encode()).hexdigest()[:16]
        route = Path(f"/proc/self/fd/{descriptor}")
        yield Cluster(path, descriptor, route if route.is_dir() else path, f"toughdb-{tag}")
    finally:
        os.close(descriptor)


def _make_folder(folder: Path) -> None:
    if folder.is_dir():
        return
    _make_folder(folder.parent)
    try:
        folder.mkdir()
    except FileExistsError:
        if not folder.is_dir():
            raise ToughdbError(
                f"{folder} is a file, where the embedded server needs a folder. "
                "Move the file, or set TOUGHDB_HOME to a folder."
            ) from None
    else:
        # Whatever the umask, the owner must get in, and nobody else may swap the lock files.
        folder.chmod((folder.stat().st_mode | 0o700) & 0o7755)
