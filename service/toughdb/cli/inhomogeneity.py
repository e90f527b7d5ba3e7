"""`toughdb inhomogeneity`."""

import typer

from toughdb.cli.app import Condition, Material, Orientation, PlotFile, opened
from toughdb.cli.output import AsResultFormat, ResultFormat, heading, print_json, print_result, save_plot
from toughdb.errors import NotFoundError
from toughdb.formatting import title_of


def inhomogeneity(
    context: typer.Context,
    material: Material,
    condition: Condition = None,
    orientation: Orientation = None,
    layout: AsResultFormat = ResultFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Compare the fits for inhomogeneous steel."""
    from toughdb.db.connection import snapshot
    from toughdb.db.queries.lookup import find_toughness_set, rows_of
    from toughdb.mechanics.transition.mixtures import LEAST_TESTS
    from toughdb.presentation.toughness import INHOMOGENEITY

    with opened(context) as session, snapshot(connection := session.connection):
        data_set = find_toughness_set(connection, material, condition, orientation)
        fits = rows_of(connection, "inhomogeneity", data_set["id"], "model")
        specimens = rows_of(connection, "specimens", data_set["id"], "specimen")
    if not fits:
        raise NotFoundError(
            f"These fits need {LEAST_TESTS} tests, and {title_of(data_set)} has {len(specimens)}."
        )
    if layout is ResultFormat.JSON:
        print_json(fits)
    else:
        heading(title_of(data_set))
        print_result(INHOMOGENEITY, fits, titled=False)
    if plot:
        from toughdb.plots.mixtures import mixture_plot

        save_plot(mixture_plot(fits, specimens), plot)
