"""`toughdb db`."""

import os
import shutil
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
        before, after = schema.upgrade(session.url)
        queue_old_versions(session.connection)
        warn(settle(session, None))
    moved = "is already at" if before == after else f"went from {before or 'empty'} to"
    print_out(f"The database {moved} revision {after}.")


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def shell(context: typer.Context) -> None:
    """Open psql, with the right to write. Further arguments go to psql."""
    from psycopg.conninfo import conninfo_to_dict, make_conninfo

    from toughdb.db.embedded import binary
    from toughdb.operations.changes.settle import settle

    with opened(context) as session:
        parameters = {name: str(value) for name, value in conninfo_to_dict(session.url).items()}
        environment = dict(os.environ)
        if password := parameters.pop("password", None):
            environment["PGPASSWORD"] = password  # an argument would show in the list of processes
        user = session.settings.user.replace("\\", "\\\\").replace(" ", "\\ ")
        options = parameters.get("options") or environment.get("PGOPTIONS", "")
        parameters["options"] = f"{options} -c toughdb.user={user} -c search_path=reports,public"
        psql = (session.settings.database_url and shutil.which("psql")) or binary("psql")
        # Ctrl-C cancels psql's query; it must not stop the server under it.
        previous = signal.signal(signal.SIGINT, lambda *_: None)
        code = subprocess.call(
            [psql, "--dbname", make_conninfo("", **parameters), *context.args], env=environment
        )
        signal.signal(signal.SIGINT, previous)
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
) -> None:
    """Load a backup into an empty database, wholly or not at all."""
    from toughdb.db.restore import restore_backup
    from toughdb.operations.changes.settle import settle
    from toughdb.recompute.verify import queue_old_versions

    with opened(context, any_revision=True) as session:
        rows = restore_backup(session.connection, file, replace=replace)
        queue_old_versions(session.connection)
        warn(settle(session, None))
    print_out(f"Restored {counted(rows, 'row')} from {file}.")


@app.command()
def add_reader(context: typer.Context, name: Annotated[str, typer.Argument(help="The new login.")]) -> None:
    """Create a login for an analyst or a BI tool. It can read everything and write nothing."""
    from toughdb.db.roles import add_login

    with opened(context) as session:
        password = add_login(session.connection, name)
        info = session.connection.info
        print_out(f"host={info.host} port={info.port} dbname={info.dbname} user={name} password={password}")
        if not session.settings.database_url:
            warn(["The embedded server has no network port, and runs only while toughdb does."])
