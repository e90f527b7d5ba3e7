"""The server's parent: a detached process that stops it if its users die without leaving.

It lives exactly as long as the server does. It and the modules it imports use only the standard
library and relative imports, so that it starts in milliseconds and stays small.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from . import locks, log, processes
from .account import Account, clean_environment

_PATROL_SECONDS = 0.2

# Loads this folder as a bare package. Importing it by its real name would run every parent
# package's imports too.
_BOOTSTRAP = (
    "import sys; package = sys.modules['toughdb_embedded'] = type(sys)('toughdb_embedded'); "
    "package.__path__ = [sys.argv[1]]; "
    "from toughdb_embedded.watchdog import main; main(*sys.argv[2:])"
)


def spawn(
    command: Sequence[str],
    *,
    root: Path,
    tag: str,
    sockets: Path,
    account: Account,
    descriptors: Sequence[int],
    environment: dict[str, str],
) -> None:
    """Start a watchdog that runs the postgres `command`. Both keep `descriptors` open."""
    arguments = [root, tag, sockets, account.uid, account.gid, ",".join(map(str, descriptors)), *command]
    with log.open_log(root) as output:
        log.trim(output.fileno())
        subprocess.run(
            [
                _interpreter(),
                "-ISB",
                "-c",
                _BOOTSTRAP,
                Path(__file__).absolute().parent,
                *map(str, arguments),
            ],
            # Whoever reads the client's output waits for every holder of those pipes.
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            pass_fds=descriptors,
            cwd="/",
            env=clean_environment() | environment,
            # Out of reach of the terminal's Ctrl-C and hang-up.
            start_new_session=True,
        )


def _interpreter() -> str:
    # A service that has dropped root may be unable to run its own interpreter again, and under an
    # application server `sys.executable` can be that server.
    own = sys.executable or ""
    if Path(own).name.lower().startswith(("python", "pypy")) and os.access(own, os.X_OK):
        return own
    return shutil.which("python3", path=os.defpath) or shutil.which("python3") or own


def main(root: str, tag: str, sockets: str, uid: str, gid: str, descriptors: str, *command: str) -> None:
    # Leave the client no child to reap.
    if os.fork():
        os._exit(0)
    # Both are inherited from the client, and waiting for the server depends on them.
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])

    gate, users = locks.Lock(Path(root, locks.GATE)), locks.Lock(Path(root, locks.USERS))
    options = Account(int(uid), int(gid)).spawn_options()
    options["env"] = os.environ
    server = subprocess.Popen(
        [*command, processes.tag_argument(tag)],
        pass_fds=[int(descriptor) for descriptor in descriptors.split(",")],
        **options,
    )
    # Asked to end, the watchdog takes the server along instead of leaving it unwatched.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: server.send_signal(signal.SIGINT))
    deserted = threading.Event()
    threading.Thread(target=_patrol, args=(server, gate, users, deserted), daemon=True).start()

    if server.wait() != 0:
        processes.end_orphans(tag)
    # Otherwise the last user out tidies up, which it cannot do once the home has been deleted.
    if deserted.is_set() or os.fstat(users.fileno()).st_nlink == 0:
        shutil.rmtree(sockets, ignore_errors=True)
    os._exit(0)


def _patrol(
    server: "subprocess.Popen[bytes]", gate: locks.Lock, users: locks.Lock, deserted: threading.Event
) -> None:
    while True:
        time.sleep(_PATROL_SECONDS)
        with suppress(OSError):
            log.trim(sys.stderr.fileno())
        # Blocking on the users' lock would take it outside the gate, where the last user out
        # could mistake the watchdog for another user and return with the server still up.
        if gate.try_acquire():
            if users.try_acquire():
                break
            gate.release()
    # The gate stays shut until this process ends, so nobody joins a server on its way down.
    deserted.set()
    while True:
        # Repeated, because a postmaster that has only just started may miss the signal.
        server.send_signal(signal.SIGINT)
        time.sleep(_PATROL_SECONDS)
