"""`toughdb profile`."""

from dataclasses import asdict
from typing import Annotated

import typer

from toughdb.cli.app import opened
from toughdb.cli.output import (
    AsFormat,
    AsResultFormat,
    Format,
    ResultFormat,
    print_json,
    print_out,
    print_rows,
    prose,
)

app = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Manage the profiles that ingest reads tables by."
)

Name = Annotated[str, typer.Argument(help="The profile's name.")]


@app.command("list")
def list_all(
    context: typer.Context,
    ended_too: Annotated[
        bool, typer.Option("--all", help="Also those that were replaced or removed.")
    ] = False,
    style: AsFormat = Format.TABLE,
) -> None:
    """List the profiles."""
    from toughdb.operations.changes.profiles import list_profiles

    with opened(context) as session:
        profiles = list_profiles(session.connection, ended_too=ended_too)
    record = ["saved_by", "saved_at", *(["ended", "ended_by", "ended_at"] if ended_too else [])]
    rows = [[p.name, ", ".join(t.kind for t in p.tables), *(getattr(p, c) for c in record)] for p in profiles]
    print_rows(["name", "tables", *record], rows, style)


@app.command()
def show(context: typer.Context, name: Name, layout: AsResultFormat = ResultFormat.TABLE) -> None:
    """Show a profile's headers and options."""
    from toughdb.operations.changes.profiles import show_profile

    with opened(context) as session:
        profile = show_profile(session.connection, name)
    if layout is ResultFormat.JSON:
        print_json(asdict(profile))
        return
    print_out(f"{profile.name}, saved by {profile.saved_by} on {profile.saved_at:%Y-%m-%d %H:%M}")
    for table in profile.tables:
        print_out(table.kind)
        prose(f"headers: {' | '.join(table.headers)}", "  ", "  ")
        print_out(f"  options: {table.options or 'none'}")


@app.command()
def remove(context: typer.Context, name: Name) -> None:
    """Stop applying a profile. It stays on record, as do the loads that it read."""
    from toughdb.operations.changes.profiles import remove_profile

    with opened(context) as session:
        print_out(f"Removed profile {remove_profile(session.connection, name).name}.")
