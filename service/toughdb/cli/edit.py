"""`toughdb edit`."""

import re
from typing import Annotated

import typer

from toughdb.cli.app import Condition, Material, opened, pairs
from toughdb.cli.change import DryRun, Reason, print_change
from toughdb.cli.output import AsResultFormat, ResultFormat

Geometry = Annotated[str | None, typer.Option(metavar="NAME", help="Only this geometry.")]
Where = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Only rows with this value, or source_file.")
]

_ASSIGNMENT = re.compile(r"\s*(\w+)\s*=(.*)", re.DOTALL)


def edit(
    context: typer.Context,
    material: Material,
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="[SPECIMEN] COLUMN=VALUE...",
            help='Such as S3 "temperature_c=-148 °F". COLUMN= clears. With no specimen, the material is meant.',
        ),
    ],
    reason: Reason,
    kind: Annotated[
        str | None, typer.Option(metavar="NAME", help="toughness, fractography, properties, tensile, flaws…")
    ] = None,
    condition: Condition = None,
    geometry: Geometry = None,
    where: Where = None,
    several: Annotated[bool, typer.Option("--all", help="Take every row that matches.")] = False,
    dry_run: DryRun = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Correct or clear stored values. The old ones stay in the history."""
    from toughdb.operations.changes import edit as editing

    specimen, assignments = (None, words) if _ASSIGNMENT.fullmatch(words[0]) else (words[0], words[1:])
    values: dict[str, str] = {}
    for word in assignments:
        if not (found := _ASSIGNMENT.fullmatch(word)):
            raise typer.BadParameter(f"{word!r} is not COLUMN=VALUE. Put quotes around a value with spaces.")
        if values.setdefault(found[1], found[2]) != found[2]:
            raise typer.BadParameter(f"{found[1]} is given twice, with different values. Keep one.")
    selection = editing.selection_of(
        material, specimen, kind, condition, geometry, pairs("--where", where), several
    )
    with opened(context) as session:
        print_change(editing.edit(session, selection, values, reason, dry_run=dry_run), layout)
