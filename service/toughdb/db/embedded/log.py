"""The server's log: one file, cut back to its latest lines whenever it passes a limit."""

import io
import os
from pathlib import Path

from .locks import open_private

NAME = "server.log"
LIMIT_BYTES = 4 * 2**20
_KEPT_BYTES = 2**20


def open_log(folder: Path) -> io.FileIO:
    # In append mode the server's writes follow the end of the file when it is cut.
    return io.FileIO(open_private(folder / NAME, os.O_RDWR | os.O_APPEND), "a+")


def trim(descriptor: int) -> None:
    if os.fstat(descriptor).st_size > LIMIT_BYTES:
        kept = _ending(descriptor, _KEPT_BYTES)
        os.ftruncate(descriptor, 0)
        os.write(descriptor, kept)


def last_lines(folder: Path) -> str:
    with open_log(folder) as file:
        return "\n".join(_ending(file.fileno(), 4096).decode(errors="replace").splitlines()[-10:])


def _ending(descriptor: int, size: int) -> bytes:
    return os.pread(descriptor, size, max(0, os.fstat(descriptor).st_size - size))
