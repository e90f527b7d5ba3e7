"""`toughdb inhomogeneity`."""

import typer

from toughdb.cli.app import Condition, Material, Orientation, PlotFile, opened
from toughdb.cli.output import (
    AsResultFormat,
    ResultFormat,
    explain,
    heading,
    print_json,
    print_table,
    prose,
    save_plot,
    shown_if_any,
)
from toughdb.errors import NotFoundError
from toughdb.formatting import title_of

_COLUMNS = {
    "model": "model",
    "ta_c": "TA °C",
    "tb_c": "TB °C",
    "pa": "pA",
    "mean_c": "mean °C",
    "sd_c": "SD °C",
}
_COLUMNS |= {"log_likelihood_gain": "gain in ln L", "preferred": "preferred"}
_COLUMNS |= {"kjc_5pct_mpa_sqrt_m": "5 % MPa√m", "t0_5pct_c": "as T0 °C"}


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

    with opened(context) as session, snapshot(connection := session.connection):
        data_set = find_toughness_set(connection, material, condition, orientation)
        fits, specimens = (
            rows_of(connection, v, data_set["id"], "4") for v in ("inhomogeneity", "specimens")
        )
    if not fits:
        raise NotFoundError(
            f"These fits need {LEAST_TESTS} tests, and {title_of(data_set)} has {len(specimens)}."
        )
    if layout is ResultFormat.JSON:
        print_json(fits)
    else:
        heading(title_of(data_set))
        print_table(_COLUMNS | shown_if_any(fits, stale="stale"), fits)
        prose(
            "The 5 % bound is for 1T at the homogeneous T0; beside it, the T0 that alone would give it.", "  "
        )
        explain(code for fit in fits for code in fit["warnings"])
    if plot:
        from toughdb.plots.mixtures import mixture_plot

        save_plot(mixture_plot(fits, specimens), plot)
