"""`toughdb loads` and `undo`."""

from dataclasses import astuple, fields
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.app import opened
from toughdb.cli.change import DryRun, Reason, print_change
from toughdb.cli.output import AsFormat, AsResultFormat, Format, ResultFormat, print_out, print_rows
from toughdb.formatting import first_lines
from toughdb.presentation.rounding import rounded

if TYPE_CHECKING:
    from toughdb.db.queries.loads import Load


def loads(
    context: typer.Context,
    last: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=10**9, help="Only the latest so many.")
    ] = None,
    style: AsFormat = Format.TABLE,
) -> None:
    """List each ingest and change, with the id that undo takes."""
    from toughdb.db.queries.loads import Load, list_loads

    with opened(context) as session:
        found = list_loads(session.connection, last)
    if style is not Format.TABLE:
        print_rows([field.name for field in fields(Load)], [*map(astuple, found)], style)
        return
    for line in [*map(_line, found)] or ["Nothing has been loaded."]:
        print_out(line)


def _line(load: "Load") -> str:
    what = " ".join(filter(None, [load.loaded_by, load.action, ", ".join(first_lines(load.files, 3))]))
    counts = [
        f"{n:,} {how}" for how in ("added", "changed", "removed", "skipped") if (n := getattr(load, how))
    ]
    parts = [
        f"{what}: {load.detail or ', '.join(counts) or 'no rows'}",
        load.reason and f"Reason: {load.reason}",
    ]
    state = "[undone] " if load.undone else ""
    text = " ".join(". ".join(filter(None, parts)).splitlines())
    return f"{load.load_id:>4}  {rounded('at', load.loaded_at)}  {state}{text}"


def undo(
    context: typer.Context,
    load_id: Annotated[int, typer.Argument(metavar="LOAD_ID", help="As `toughdb loads` lists it.")],
    reason: Reason,
    dry_run: DryRun = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Take a load back: an ingest, a change, or another undo."""
    from toughdb.operations.changes.undo import undo as take_back

    with opened(context) as session:
        done = take_back(session, load_id, reason, dry_run=dry_run)
    print_change(done, layout)
