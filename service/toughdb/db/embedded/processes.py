"""Find a server's processes by the tag in their titles. A stored pid may have been reused."""

import os
import signal
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def tag_argument(tag: str) -> str:
    """The last argument of the postmaster. PostgreSQL puts the tag in its children's titles."""
    return f"--cluster_name={tag}"


def signal_postmaster(tag: str, number: signal.Signals) -> bool:
    """Return whether there was one."""
    return _send([pid for pid, title in _titles() if _is_postmaster(title, tag)], number)


def end_orphans(tag: str) -> None:
    """End the backends of a dead postmaster, which would otherwise first finish their queries."""
    titles = list(_titles())
    if not any(_is_postmaster(title, tag) for _, title in titles):
        _send([pid for pid, title in titles if title.startswith(f"postgres: {tag}: ")], signal.SIGQUIT)


def _is_postmaster(title: str, tag: str) -> bool:
    return "/postgres -D " in title and title.endswith(f" {tag_argument(tag)}")


def _send(pids: list[int], number: signal.Signals) -> bool:
    for pid in pids:
        with suppress(ProcessLookupError, PermissionError):
            os.kill(pid, number)
    return bool(pids)


def _titles() -> Iterator[tuple[int, str]]:
    if Path("/proc/self/cmdline").exists():
        for entry in Path("/proc").iterdir():
            if entry.name.isdigit():
                with suppress(OSError):
                    title = os.fsdecode((entry / "cmdline").read_bytes())
                    yield int(entry.name), title.replace("\0", " ").strip()
    else:
        listing = subprocess.run(["/bin/ps", "-axww", "-o", "pid=", "-o", "args="], capture_output=True)
        for line in os.fsdecode(listing.stdout).splitlines():
            pid, _, title = line.strip().partition(" ")
            if pid.isdigit():
                yield int(pid), title.strip()
