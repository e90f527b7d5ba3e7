"""Starting psql so that its changes are recorded under the user's name."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from toughdb.db.connection import scalar
from toughdb.db.embedded import binary
from toughdb.db.session import Session

_SEARCH_PATH = "reports,public"


@contextmanager
def psql_command(session: Session) -> Iterator[tuple[list[str], dict[str, str], bool]]:
    """The command, its environment, and whether it depends on psql reading its startup file."""
    parameters = {name: str(value) for name, value in conninfo_to_dict(session.url).items()}
    environment = dict(os.environ)
    if password := parameters.pop("password", None):
        environment["PGPASSWORD"] = password  # an argument would show in the list of processes
    user = session.settings.user.replace("\\", "\\\\").replace(" ", "\\ ")
    given = parameters.get("options") or environment.get("PGOPTIONS", "")
    options = f"{given} -c toughdb.user={user} -c search_path={_SEARCH_PATH}"
    psql = (session.settings.database_url and shutil.which("psql")) or str(binary("psql"))
    if _options_arrive(session, options):
        yield [psql, "--dbname", make_conninfo("", **parameters | {"options": options})], environment, False
        return
    with tempfile.NamedTemporaryFile("wb", prefix="toughdb-psqlrc-") as file:
        file.write(_startup_file(session.settings.user))
        file.flush()
        yield [psql, "--dbname", make_conninfo("", **parameters)], environment | {"PSQLRC": file.name}, True


def _options_arrive(session: Session, options: str) -> bool:
    """A pooler refuses startup options, or drops them."""
    try:
        with psycopg.connect(session.url, options=options) as trial:
            return bool(scalar(trial, "SELECT current_setting('search_path') = %s", [_SEARCH_PATH]))
    except psycopg.OperationalError:
        return False


def _startup_file(user: str) -> bytes:
    """Our settings, and then the user's own file."""
    # In hexadecimal, the name needs no quoting and suits any client encoding. \gset prints nothing.
    name = f"convert_from(decode('{user.encode().hex()}', 'hex'), 'UTF8')"
    settings = (
        f"SELECT set_config('toughdb.user', {name}, false) AS toughdb_user,"
        f" set_config('search_path', '{_SEARCH_PATH}', false) AS toughdb_search_path \\gset\n"
    )
    own = Path(os.environ.get("PSQLRC") or "~/.psqlrc").expanduser()
    return settings.encode() + (own.read_bytes() if own.is_file() else b"")
