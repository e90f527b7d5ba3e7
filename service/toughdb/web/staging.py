"""Uploaded files, between their preview and their confirmation."""

import secrets
import shutil
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from toughdb.errors import NotFoundError
from toughdb.ingest.inputs import Upload
from toughdb.ingest.summary import IngestSummary

_KEPT_S = 3600
_MOST_FOR_EACH = 10


@dataclass
class Staged:
    """One upload: its files on disk, and once it is confirmed, what was stored."""

    owner: str
    folder: Path
    names: list[str]
    since: float = field(default_factory=time.monotonic)
    stored: IngestSummary | None = None
    busy: threading.Lock = field(default_factory=threading.Lock)
    """Held while the files are read, so that a double click stores once and reports that."""

    def uploads(self) -> list[Upload]:
        try:
            return [Upload(name, (self.folder / str(i)).read_bytes()) for i, name in enumerate(self.names)]
        except FileNotFoundError:
            raise _gone() from None


def _gone() -> NotFoundError:
    return NotFoundError("This upload is no longer waiting. If it was not confirmed, send the files again.")


class Staging:
    """Each visitor's last few uploads, for an hour. They do not outlast the server."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="toughdb-uploads-")
        self._staged: dict[str, Staged] = {}
        self._lock = threading.Lock()

    def add(self, owner: str, files: Sequence[tuple[str, BinaryIO]]) -> str:
        key = secrets.token_hex(16)
        staged = Staged(owner, Path(self._folder.name, key), [name for name, _ in files])
        staged.folder.mkdir(parents=True)
        for i, (_, content) in enumerate(files):
            with (staged.folder / str(i)).open("wb") as out:
                shutil.copyfileobj(content, out)
        with self._lock:
            self._staged[key] = staged
            own = [k for k, other in self._staged.items() if other.owner == owner]
            old = [k for k, other in self._staged.items() if time.monotonic() - other.since > _KEPT_S]
            for dropped in {*old, *own[:-_MOST_FOR_EACH]}:
                shutil.rmtree(self._staged.pop(dropped).folder, ignore_errors=True)
        return key

    def get(self, owner: str, key: str) -> Staged:
        staged = self._staged.get(key)
        if staged is None or staged.owner != owner:
            raise _gone()
        return staged

    def close(self) -> None:
        self._folder.cleanup()
