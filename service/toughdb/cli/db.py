"""`toughdb db`."""

import re
import signal
import subprocess
from pathlib import Path
from typing import Annotated

import typer

from toughdb.cli.app import opened
from toughdb.cli.output import print_out, warn
from toughdb.formatting import counted

app = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Upgrade, back up and restore the database."
)


@app.command()
def upgrade(context: typer.Context) -> None:
    """Migrate the database to this version of toughdb."""
    from toughdb.db import schema
    from toughdb.operations.changes.settle import settle
    from toughdb.recompute.verify import queue_old_versions

    with opened(context, any_revision=True) as session:
        before, after = schema.upgrade(session.url, session.settings.lock_timeout_seconds)
        queue_old_versions(session.connection)
        warn(settle(session, None))
    moved = "is already at" if before == after else f"went from {before or 'empty'} to"
    print_out(f"The database {moved} revision {after}.")


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def shell(context: typer.Context) -> None:
    """Open psql, with the right to write. Further arguments go to psql."""
    from toughdb.db.psql import psql_command
    from toughdb.operations.changes.settle import may_settle, settle

    with opened(context) as session, psql_command(session) as (command, environment, needs_psqlrc):
        if needs_psqlrc and any(re.match(r"--no-psqlrc|-[abeEHlnqsStwWxzA01]*X", a) for a in context.args):
            warn(
                [
                    "Behind a pooler, -X leaves changes under the login's name, and `reports` off the search path."
                ]
            )
        # Ctrl-C cancels psql's query; it must not stop the server under it.
        previous = signal.signal(signal.SIGINT, lambda *_: None)
        code = subprocess.call([*command, *context.args], env=environment)
        signal.signal(signal.SIGINT, previous)
        # A writer's changes are queued, and wait for a worker or the owner.
        if may_settle(session):
            warn(settle(session, None))
    raise typer.Exit(1 if code else 0)


@app.command()
def backup(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="The file to write.")],
    force: Annotated[bool, typer.Option("--force", help="Overwrite the file if it exists.")] = False,
) -> None:
    """Write everything to one file: measurements, source files, results and history."""
    from toughdb.db.backup import write_backup

    with opened(context, any_revision=True) as session:
        rows = write_backup(session.connection, file, overwrite=force)
    print_out(f"Wrote {counted(rows, 'row')} to {file} ({file.stat().st_size / 1e6:,.2f} MB).")


@app.command()
def restore(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A file from `toughdb db backup`.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Discard the data that is in the database.")
    ] = False,
    with_tokens: Annotated[
        bool, typer.Option("--with-tokens", help="Add the backup's tokens to those that the database has.")
    ] = False,
) -> None:
    """Load a backup into an empty database, wholly or not at all."""
    from toughdb.db.restore import restore_backup
    from toughdb.operations.changes.settle import settle
    from toughdb.recompute.verify import queue_old_versions

    with opened(context, any_revision=True) as session:
        restored = restore_backup(session.connection, file, replace=replace, with_tokens=with_tokens)
        print_out("\n".join([f"Restored {counted(restored.rows, 'row')} from {file}.", *restored.tokens]))
        queue_old_versions(session.connection)
        warn(settle(session, None))


@app.command()
def add_reader(context: typer.Context, name: Annotated[str, typer.Argument(help="The new login.")]) -> None:
    """Create a login for an analyst or a BI tool. It can read everything and write nothing."""
    _add_login(context, name, writer=False)


@app.command()
def add_writer(context: typer.Context, name: Annotated[str, typer.Argument(help="The new login.")]) -> None:
    """Create a login that can insert and correct measurements in SQL, under its own name and with history."""
    _add_login(context, name, writer=True)


def _add_login(context: typer.Context, name: str, *, writer: bool) -> None:
    from toughdb.db.roles import add_login

    with opened(context) as session:
        password = add_login(session.connection, name, writer=writer)
        info = session.connection.info
        print_out(f"host={info.host} port={info.port} dbname={info.dbname} user={name} password={password}")
        if not session.settings.database_url:
            warn(["The embedded server has no network port, and runs only while toughdb does."])
