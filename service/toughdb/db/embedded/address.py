"""Where the server listens: a private socket folder, and the URL that leads to it."""

import os
import stat
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, urlencode

from toughdb.errors import ToughdbError

from .account import Account

PORT = 5432
"""Only part of the socket's file name. Nothing listens on TCP."""

# Not TMPDIR: all users of a home must agree on the place, and a socket's path has about 100 bytes.
_PARENTS = (Path("/tmp"), Path("/var/tmp"), Path("/dev/shm"))

# libpq fills in from the environment what a URL leaves out. Those values are meant for other servers.
_OVERRIDES = {
    # A space, because SQLAlchemy drops an empty value.
    "PGOPTIONS": ("options", " "),
    "PGSSLMODE": ("sslmode", "disable"),
    "PGSSLNEGOTIATION": ("sslnegotiation", "postgres"),
    "PGSSLROOTCERT": ("sslrootcert", "none"),
    "PGGSSENCMODE": ("gssencmode", "disable"),
    "PGCHANNELBINDING": ("channel_binding", "disable"),
    "PGREQUIREAUTH": ("require_auth", "none"),
    "PGREQUIREPEER": ("requirepeer", ""),
    "PGTARGETSESSIONATTRS": ("target_session_attrs", "any"),
    "PGCLIENTENCODING": ("client_encoding", "UTF8"),
}


def socket_folder(tag: str) -> Path:
    for parent in _PARENTS:
        if os.access(parent, os.W_OK | os.X_OK):
            return parent / tag
    raise ToughdbError(
        f"The embedded server has no place for its socket. Make one of {', '.join(map(str, _PARENTS))} "
        "writable, or set TOUGHDB_DATABASE_URL to a PostgreSQL server."
    )


def claim(folder: Path, account: Account) -> None:
    """Leave `folder` empty and closed to all but `account`. The caller holds the server lock."""
    with suppress(FileExistsError):
        folder.mkdir(mode=0o700)
    status = folder.lstat()
    # The server asks for no password, so this folder is all that keeps other users out.
    if not stat.S_ISDIR(status.st_mode) or status.st_uid not in (account.uid, os.geteuid()):
        raise ToughdbError(
            f"The embedded server needs {folder} for its socket, but that is not a folder of user "
            f"{account.uid}. Have it removed, then try again."
        )
    folder.chmod(0o700)
    if account.is_borrowed:
        os.chown(folder, account.uid, account.gid, follow_symlinks=False)
    # A killed server leaves these, and the pid in the second may by now be another program's.
    for name in (f".s.PGSQL.{PORT}", f".s.PGSQL.{PORT}.lock"):
        (folder / name).unlink(missing_ok=True)


def url(folder: Path) -> str:
    parameters = {"host": str(folder), "port": str(PORT)}
    parameters.update(override for variable, override in _OVERRIDES.items() if _may_be_set(variable))
    if _may_be_set("PGHOSTADDR"):
        # That address would win over the socket, and send the data to another server. Only an empty
        # one cancels it, and only a list of two empty ones gets through SQLAlchemy.
        parameters.update(host=f"{folder},{folder}", port=f"{PORT},{PORT}", hostaddr=",")
    return f"postgresql://toughdb@/toughdb?{urlencode(parameters, safe='/', quote_via=quote)}"


def _may_be_set(variable: str) -> bool:
    # A service file can set any parameter.
    return variable in os.environ or "PGSERVICE" in os.environ
