"""The inbox's subfolders, and what it remembers between scans."""

import json
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path

from toughdb.ingest.inputs import is_hidden

LOADED, REFUSED, WAITING = "loaded", "refused", "waiting"
_REPORTS = {LOADED: ".summary.txt", REFUSED: ".reasons.txt", WAITING: ".reasons.txt"}
_REPORT_ENDINGS = tuple(_REPORTS.values())
_MEMORY = ".toughdb-inbox.json"
# With a number and a report's ending, a name must stay within 255 bytes.
_LONGEST_STEM_BYTES = 190
_LONGEST_SUFFIX = 10


@dataclass
class Sighting:
    signature: str
    since: float
    """By this machine's clock, since a file server's may be set differently."""
    attempts: int = 0
    sources: int | None = None
    """For a waiting file: how many sources the database had when it was last tried."""
    trouble: str | None = None
    """Why it is stuck, with the remedy."""


class Trays:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        for tray in _REPORTS:
            (folder / tray).mkdir(exist_ok=True)
        try:
            stored = json.loads((folder / _MEMORY).read_bytes())
            self.memory = {name: Sighting(**fields) for name, fields in stored.items()}
        except (FileNotFoundError, ValueError, TypeError, AttributeError):
            self.memory = {}  # forgetting only delays a file

    def dropped(self) -> list[Path]:
        return [path for path in _entries(self.folder) if path.name not in (*_REPORTS, "lost+found")]

    def waiting(self) -> list[Path]:
        return [path for path in _entries(self.folder / WAITING) if not path.name.endswith(_REPORT_ENDINGS)]

    def key(self, path: Path) -> str:
        return str(path.relative_to(self.folder))

    def remember(self) -> None:
        present = {self.key(path) for path in (*self.dropped(), *self.waiting())}
        kept = {name: asdict(sighting) for name, sighting in self.memory.items() if name in present}
        _write(self.folder / _MEMORY, json.dumps(kept))

    def file(self, path: Path, tray: str, report: str) -> Path:
        """Move a file to a tray, beside its report. Nothing that is there is replaced."""
        target = path if path.parent == self.folder / tray else self._free_name(path, tray)
        _write(target.with_name(target.name + _REPORTS[tray]), report + "\n")
        if target != path:
            path.rename(target)
            if path.parent.name == WAITING and path.parent != self.folder:
                path.with_name(path.name + _REPORTS[WAITING]).unlink(missing_ok=True)
            self.memory.pop(self.key(path), None)
        return target

    def _free_name(self, path: Path, tray: str) -> Path:
        suffix = path.suffix if len(path.suffix) <= _LONGEST_SUFFIX else ""
        whole_stem = path.name.removesuffix(suffix).encode(errors="replace")
        stem = whole_stem[:_LONGEST_STEM_BYTES].decode(errors="ignore")
        names = (f"{stem}{f' ({n})' if n > 1 else ''}{suffix}" for n in count(1))
        # A dropped file that is named like a report could be overwritten by one.
        candidates = (self.folder / tray / name for name in names if not name.endswith(_REPORT_ENDINGS))
        return next(c for c in candidates if not c.exists() and not c.is_symlink())


def _entries(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not is_hidden(path.name))


def _write(path: Path, text: str) -> None:
    """Whole or not at all, and never through a link that someone left under that name."""
    draft = path.with_name(".toughdb-draft")
    draft.unlink(missing_ok=True)
    with draft.open("x", encoding="utf-8", errors="replace") as file:
        file.write(text)
    draft.replace(path)
