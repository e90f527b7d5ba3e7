"""What the commands that change stored data share."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.output import ResultFormat, print_json, print_out, warn

if TYPE_CHECKING:
    from toughdb.operations.changes.change import ChangeSummary

Reason = Annotated[str, typer.Option(metavar="TEXT", help="Why. It goes into the history.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would change; store nothing.")]


def print_change(summary: "ChangeSummary", layout: ResultFormat) -> None:
    """The warnings on stderr, and the rest as lines or as JSON."""
    warn(summary.warnings)
    if layout is ResultFormat.JSON:
        print_json(asdict(summary))
    else:
        for line in summary.lines():
            print_out(line)
