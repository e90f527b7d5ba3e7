"""A progress bar on stderr."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import rich.console
import rich.progress

from toughdb.operations.changes.progress import Progress

_QUIET_S = 3


class _Bar(Progress):
    def __init__(self, bar: rich.progress.Progress) -> None:
        self._bar = bar
        self._task = bar.add_task("Starting", total=None)

    def stage(self, name: str, total: int | None = None) -> None:
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task(name, total=total)

    def advance(self, steps: int) -> None:
        self._bar.advance(self._task, steps)


class _Lines(Progress):
    """For a log file: a line now and then, and none for a short run."""

    def __init__(self) -> None:
        self._last = time.monotonic()
        self._name, self._done, self._total = "", 0, 0

    def stage(self, name: str, total: int | None = None) -> None:
        self._name, self._done, self._total = name, 0, total or 0
        self.advance(0)

    def advance(self, steps: int) -> None:
        self._done += steps
        if time.monotonic() - self._last > _QUIET_S:
            self._last = time.monotonic()
            share = f": {self._done:,} of {self._total:,}" if self._total else ""
            print(f"{self._name}{share}", file=sys.stderr)


@contextmanager
def shown_progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Lines()
        return
    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, redirect_stdout=False) as bar:
        yield _Bar(bar)
