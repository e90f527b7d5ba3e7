"""`toughdb sql`."""

import sys
from typing import Annotated

import typer

from toughdb.cli.app import opened
from toughdb.cli.output import AsFormat, Format, print_rows, warn


def sql(
    context: typer.Context,
    query: Annotated[str, typer.Argument(help="One SQL query, or - to read it from standard input.")],
    style: AsFormat = Format.TABLE,
) -> None:
    """Run a read-only query. The views are in schema `reports`."""
    from toughdb.recompute.status import any_stale

    text = sys.stdin.read() if query == "-" else query
    with opened(context) as session:
        stale = any_stale(session.connection)
        warn(session.query_warnings())
        columns, rows = session.select(text)
    print_rows(columns, rows, style)
    if stale:
        warn(["Some results are stale. See the `stale` column, and `toughdb status`."])
