"""`toughdb show`."""

from typing import Annotated

import typer

from toughdb.cli.app import Condition, Orientation, PlotFile, opened


def show(
    context: typer.Context,
    material: Annotated[str | None, typer.Argument(help="Without one, the data sets are listed.")] = None,
    condition: Condition = None,
    orientation: Orientation = None,
    specimens: Annotated[bool, typer.Option("--specimens", help="List every test too.")] = False,
    tensile: Annotated[
        str | None, typer.Option(metavar="SPECIMEN", help="Only this tensile test; --plot draws its curve.")
    ] = None,
    surveillance: Annotated[
        bool,
        typer.Option("--surveillance", help="Only Charpy curves, shifts and projections; --plot draws them."),
    ] = False,
    plot: PlotFile = None,
) -> None:
    """Show a material's results, or list the data sets."""
    if material is None and (condition or orientation or specimens or tensile or surveillance or plot):
        raise typer.BadParameter("these options need a MATERIAL")
    from toughdb.cli import stored_results
    from toughdb.db.connection import snapshot

    with opened(context) as session, snapshot(connection := session.connection):
        if material is None:
            stored_results.list_data_sets(connection)
        elif tensile is not None:
            stored_results.show_tensile_test(connection, material, condition, tensile, plot)
        elif surveillance:
            stored_results.show_program(connection, material, plot)
        else:
            stored_results.show_material(connection, material, condition, orientation, specimens, plot)
