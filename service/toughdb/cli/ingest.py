"""`toughdb ingest`."""

from collections.abc import Sequence
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.app import opened, pairs
from toughdb.cli.output import AsLayout, Layout, print_json, prose, say, some, tell, warn

if TYPE_CHECKING:
    from toughdb.ingest.summary import IngestSummary, T0Change


class Decimal(StrEnum):
    POINT = "point"
    COMMA = "comma"


class Dates(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


def ingest(
    context: typer.Context,
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Files and folders.", readable=False)
    ],
    values: Annotated[
        list[str] | None, typer.Option("--set", metavar="COLUMN=VALUE", help="A value that the file lacks.")
    ] = None,
    columns: Annotated[
        list[str] | None, typer.Option("--map", metavar="HEADER=COLUMN", help="The meaning of a header.")
    ] = None,
    units: Annotated[
        list[str] | None, typer.Option("--unit", metavar="HEADER=UNIT", help="The unit of a column.")
    ] = None,
    decimal: Annotated[Decimal | None, typer.Option(help="The decimal mark, where it is in doubt.")] = None,
    dates: Annotated[Dates | None, typer.Option(help="The order of day and month, where in doubt.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The encoding of a text file.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change; store nothing.")
    ] = False,
    amend: Annotated[
        bool, typer.Option("--amend", help="Accept values that differ from stored ones.")
    ] = False,
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Why, for --amend.")] = None,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until the workers have the results.")] = False,
    layout: AsLayout = Layout.TABLE,
) -> None:
    """Load files: all of them, or nothing."""
    if amend != bool(reason and reason.strip()):
        raise typer.BadParameter("--amend and --reason TEXT go together")
    from toughdb.cli.progress import shown_progress
    from toughdb.operations.load import checked_reason, load
    from toughdb.readers.table import ReadOptions

    given = pairs("--set", values), pairs("--map", columns), pairs("--unit", units)
    options = ReadOptions(*given, decimal and decimal.value, dates and dates.value, encoding)
    why = checked_reason(reason) if amend else None
    with opened(context) as session, shown_progress() as progress:
        summary = load(
            session, files, options, amend_reason=why, dry_run=dry_run, wait=wait, progress=progress
        )
    for note in some(summary.notes, 100):
        tell(f"Note: {note}")
    warn(summary.warnings)
    if layout is Layout.JSON:
        print_json(asdict(summary))
    else:
        _print_summary(summary)


def _print_summary(summary: "IngestSummary") -> None:
    for table in summary.tables:
        say(str(table))
        read = [c for c in table.columns if c.column]
        if plainly := [c.header for c in read if c.header == c.column and not c.how]:
            prose(f"read: {', '.join(plainly)}", "  ", "  ")
        for column in read:
            if column.header != column.column or column.how:
                how = "; ".join(filter(None, [column.unit and f"in {column.unit}", column.how]))
                say(f"  {column.header} → {column.column}" + (f" ({how})" if how else ""))
        if unread := [c.header for c in table.columns if not c.column]:
            prose(f"kept unread: {', '.join(unread)}", "  ", "  ")
    if summary.new_materials:
        prose(f"New materials, created: {', '.join(some(summary.new_materials))}", "", "  ")
    for amendment in some(summary.amendments, 100):
        say(f"Amended {amendment}")
    print_t0_changes(summary.t0)
    if summary.dry_run:
        say("Dry run: nothing was stored.")


def print_t0_changes(changes: Sequence["T0Change"]) -> None:
    for line in some([str(change) for change in changes]):
        say(line)
