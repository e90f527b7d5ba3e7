"""`toughdb withdraw`, `override` and `history`."""

from dataclasses import astuple, fields
from typing import Annotated

import typer

from toughdb.cli.app import Condition, Material, opened, pairs
from toughdb.cli.change import DryRun, Reason, print_change
from toughdb.cli.output import AsFormat, AsResultFormat, Format, ResultFormat, print_out, print_rows
from toughdb.presentation.rounding import rounded


def withdraw(
    context: typer.Context,
    material: Material,
    reason: Reason,
    specimens: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SPECIMEN]...", help="Tests, flaws, components or irradiated conditions, by name."
        ),
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="toughness, fractography, properties, tensile, chemistry…"),
    ] = None,
    condition: Condition = None,
    geometry: Annotated[str | None, typer.Option(metavar="NAME", help="Only this geometry.")] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="Only rows with this value, or source_file."),
    ] = None,
    several: Annotated[bool, typer.Option("--all", help="Take every row that matches.")] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Bring withdrawn rows back.")] = False,
    dry_run: DryRun = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Take measurements out of the results. They stay readable."""
    from toughdb.operations.changes import correct

    filters = pairs("--where", where) | {
        k: v for k, v in (("condition", condition), ("geometry", geometry)) if v
    }
    selection = correct.Selection(material, specimens or (), kind, filters, several)
    with opened(context) as session:
        done = correct.withdraw(session, selection, reason, undo=undo, dry_run=dry_run)
    print_change(done, layout)


def override(
    context: typer.Context,
    material: Material,
    specimen: Annotated[str, typer.Argument(help="The tensile test.")],
    values: Annotated[
        list[str],
        typer.Argument(metavar="COLUMN=VALUE...", help="Such as rp02_mpa=375, or rp02_mpa=derived."),
    ],
    reason: Reason,
    condition: Condition = None,
    dry_run: DryRun = False,
    layout: AsResultFormat = ResultFormat.TABLE,
) -> None:
    """Use the laboratory's own tensile value. The derived one is kept."""
    from toughdb.operations.changes import correct

    try:
        own = {
            name: None if text == "derived" else float(text) for name, text in pairs("values", values).items()
        }
    except ValueError:
        raise typer.BadParameter("a value is a number with a decimal point, or the word derived") from None
    selection = correct.Selection(
        material, [specimen], "tensile", {"condition": condition} if condition else {}
    )
    with opened(context) as session:
        done = correct.override(session, selection, own, reason, dry_run=dry_run)
    print_change(done, layout)


def history(
    context: typer.Context,
    material: Material,
    specimen: Annotated[str | None, typer.Argument(help="Only this specimen.")] = None,
    style: AsFormat = Format.TABLE,
) -> None:
    """Show who loaded and changed what, and why, and how T0 moved."""
    from toughdb.db.connection import snapshot
    from toughdb.operations.changes import history as past

    with opened(context) as session, snapshot(session.connection):
        events = past.history(session.connection, material, specimen)
    if style is not Format.TABLE:
        print_rows([field.name for field in fields(past.Event)], [*map(astuple, events)], style)
        return
    for event in events:
        what = ": ".join(
            filter(None, [f"{event.by or 'toughdb'} {event.action} {event.subject}", event.detail])
        )
        load = f" (load {event.load_id}{', undone' * event.undone})" if event.load_id else ""
        reason = f". Reason: {event.reason}" if event.reason else ""
        print_out(f"{rounded('at', event.at)}  {what}{load}{reason}")
