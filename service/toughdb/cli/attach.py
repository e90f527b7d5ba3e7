"""`toughdb attach`."""

from pathlib import Path
from typing import Annotated

import typer

from toughdb.cli.app import Condition, Material, opened, pairs
from toughdb.cli.change import DryRun, Reason, print_change
from toughdb.cli.edit import Geometry, Where
from toughdb.cli.output import AsResultFormat, ResultFormat


def attach(
    context: typer.Context,
    material: Material,
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="[SPECIMEN] FILE...",
            help="PNG, JPEG, TIFF or PDF, up to 50 MiB each. With no specimen, they go with the material.",
        ),
    ],
    reason: Reason,
    kind: Annotated[str | None, typer.Option(metavar="NAME", help="toughness, charpy or tensile.")] = None,
    condition: Condition = None,
    geometry: Geometry = None,
    where: Where = None,
    dry_run: DryRun = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Keep a fractograph or a certificate with its record."""
    from toughdb.operations.changes import attach as attaching
    from toughdb.operations.changes.edit import selection_of

    specimen, files = (words[0], words[1:]) if words[1:] and not Path(words[0]).is_file() else (None, words)
    selection = selection_of(material, specimen, kind, condition, geometry, pairs("--where", where))
    with opened(context) as session:
        print_change(attaching.attach(session, selection, files, reason, dry_run=dry_run), layout)
