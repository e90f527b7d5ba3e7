"""`toughdb rename`, `merge` and `move`."""

from dataclasses import replace
from typing import Annotated

import typer

from toughdb.cli.app import Condition, Material, opened, pairs
from toughdb.cli.change import DryRun, Reason, print_change
from toughdb.cli.output import AsResultFormat, ResultFormat


def rename(
    context: typer.Context,
    material: Material,
    new_name: Annotated[str, typer.Argument(help="The name to give.")],
    reason: Reason,
    condition: Annotated[
        str | None, typer.Option(metavar="OLD", help="Rename this condition, and not the material.")
    ] = None,
    dry_run: DryRun = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Rename a material or a condition. The old name still leads to it."""
    from toughdb.operations.changes.rename import rename as run

    with opened(context) as session:
        done = run(session, material, new_name, reason, condition=condition, dry_run=dry_run)
    print_change(done, layout)


def merge(
    context: typer.Context,
    material: Material,
    into: Annotated[str, typer.Argument(help="The material that takes its rows, and keeps its own name.")],
    reason: Reason,
    dry_run: DryRun = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Join two materials that are one."""
    from toughdb.operations.changes.merge import merge as run

    with opened(context) as session:
        done = run(session, material, into, reason, dry_run=dry_run)
    print_change(done, layout)


def move(
    context: typer.Context,
    material: Material,
    reason: Reason,
    specimens: Annotated[
        list[str] | None, typer.Argument(metavar="[SPECIMEN]...", help="Toughness, Charpy or tensile tests.")
    ] = None,
    to_material: Annotated[str | None, typer.Option(metavar="NAME", help="Created if it is new.")] = None,
    to_condition: Annotated[str | None, typer.Option(metavar="NAME", help="Created if it is new.")] = None,
    to_orientation: Annotated[str | None, typer.Option(metavar="NAME", help="unknown, for none.")] = None,
    to_name: Annotated[str | None, typer.Option(metavar="NAME", help="One specimen's new name.")] = None,
    kind: Annotated[str | None, typer.Option(metavar="NAME", help="toughness, charpy or tensile.")] = None,
    condition: Condition = None,
    geometry: Annotated[str | None, typer.Option(metavar="NAME", help="Only this geometry.")] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="Only rows with this value, or source_file."),
    ] = None,
    several: Annotated[bool, typer.Option("--all", help="Take every specimen that matches.")] = False,
    dry_run: DryRun = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Give specimens another material, condition, orientation or name."""
    from toughdb.operations.changes.edit import selection_of
    from toughdb.operations.changes.move import Destination
    from toughdb.operations.changes.move import move as run

    chosen = selection_of(material, None, kind, condition, geometry, pairs("--where", where), several)
    selection = replace(chosen, specimens=specimens or ())
    to = Destination(to_material, to_condition, to_orientation, to_name)
    with opened(context) as session:
        done = run(session, selection, to, reason, dry_run=dry_run)
    print_change(done, layout)
