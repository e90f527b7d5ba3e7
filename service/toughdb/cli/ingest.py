"""`toughdb ingest`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from toughdb.cli.app import opened, pairs
from toughdb.cli.output import AsResultFormat, ResultFormat, print_err, print_json, print_out, warn
from toughdb.faults import DateOrder, DecimalMark
from toughdb.folding import fold_notes
from toughdb.formatting import first_lines


def ingest(
    context: typer.Context,
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Files and folders.", readable=False)
    ],
    values: Annotated[
        list[str] | None, typer.Option("--set", metavar="COLUMN=VALUE", help="A value that the file lacks.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="HEADER=COLUMN", help="The meaning of a header, or extra for none."),
    ] = None,
    units: Annotated[
        list[str] | None, typer.Option("--unit", metavar="HEADER=UNIT", help="The unit of a column.")
    ] = None,
    decimal: Annotated[
        DecimalMark | None, typer.Option(help="The decimal mark, where it is in doubt.")
    ] = None,
    dates: Annotated[
        DateOrder | None, typer.Option(help="The order of day and month, where in doubt.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The encoding of a text file.")] = None,
    sheets: Annotated[
        list[str] | None, typer.Option("--sheet", metavar="NAME", help="Read only this sheet.")
    ] = None,
    split_by: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER", help="Part the tests into conditions by this column."),
    ] = None,
    skip_faulty: Annotated[
        bool, typer.Option("--skip-faulty", help="Store the sound rows, and list the others.")
    ] = False,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="Read by this profile, which must fit a table.")
    ] = None,
    no_profile: Annotated[bool, typer.Option("--no-profile", help="Apply no profile.")] = False,
    save_profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="Keep the flags for later tables with these headers.")
    ] = None,
    keep_set: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Keep this --set value in the profile too.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change; store nothing.")
    ] = False,
    amend: Annotated[
        bool, typer.Option("--amend", help="Accept values that differ from stored ones.")
    ] = False,
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Why, for --amend.")] = None,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until the workers have the results.")] = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Load files: all of them, or nothing."""
    if amend != bool(reason and reason.strip()):
        raise typer.BadParameter("--amend and --reason TEXT go together")
    if profile is not None and no_profile:
        raise typer.BadParameter("--profile and --no-profile exclude each other")
    from toughdb.cli.progress import shown_progress
    from toughdb.operations.changes.load import checked_reason, load
    from toughdb.operations.changes.profiles import Saving
    from toughdb.readers.reading import ReadOptions

    given = pairs("--set", values), pairs("--map", columns), pairs("--unit", units)
    parts = tuple(sheets or ()), tuple(split_by or ())
    options = ReadOptions(*given, decimal, dates, encoding, *parts, skip_faulty, profile, no_profile)
    saving = Saving(save_profile, tuple(keep_set or ()))
    why = checked_reason(reason) if amend else None
    with opened(context) as session, shown_progress() as progress:
        summary = load(
            session,
            files,
            options,
            amend_reason=why,
            saving=saving,
            dry_run=dry_run,
            wait=wait,
            progress=progress,
        )
    for note in first_lines(fold_notes(summary.notes), 100):
        print_err(f"Note: {note}")
    warn(summary.warnings)
    if layout is ResultFormat.JSON:
        print_json(asdict(summary))
    else:
        print_out("\n".join(summary.lines()))
