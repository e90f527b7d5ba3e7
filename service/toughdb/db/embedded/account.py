"""The system account that the server runs under. PostgreSQL refuses root."""

import os
import pwd
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_NOBODY = 65534


@dataclass(frozen=True)
class Account:
    uid: int
    gid: int

    @property
    def is_borrowed(self) -> bool:
        return self.uid != os.geteuid()

    def spawn_options(self) -> dict[str, Any]:
        """Arguments for `subprocess.Popen` that start a program under this account."""
        options: dict[str, Any] = {"env": clean_environment(), "cwd": "/", "umask": 0o077}
        if self.is_borrowed:
            options.update(user=self.uid, group=self.gid, extra_groups=[])
        return options

    def run(
        self, command: Sequence[str | Path], *, stdin: str = "", pass_fds: Sequence[int] = ()
    ) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            command,
            input=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            pass_fds=pass_fds,
            start_new_session=True,
            **self.spawn_options(),
        )


def account_for(data: Path) -> Account:
    """The caller's own account. For root: the owner of the data, else `toughdb`, else `nobody`."""
    if os.geteuid() != 0:
        return Account(os.geteuid(), os.getegid())
    with suppress(FileNotFoundError):
        status = data.stat()
        # A command run through sudo must not take a cluster away from its owner.
        if status.st_uid != 0:
            return Account(status.st_uid, status.st_gid or _NOBODY)
    for name in ("toughdb", "nobody"):
        with suppress(KeyError):
            entry = pwd.getpwnam(name)
            return Account(entry.pw_uid, entry.pw_gid)
    return Account(_NOBODY, _NOBODY)


def clean_environment() -> dict[str, str]:
    """The server outlives its starter, so it takes none of its PG*, locale or time zone settings."""
    loader = {name: os.environ[name] for name in ("LD_LIBRARY_PATH",) if name in os.environ}
    return {"PATH": os.defpath, "LC_ALL": "C", "TZ": "UTC", **loader}
