"""The 5 % bounds of the models for inhomogeneous steel."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from toughdb.formatting import title_of
from toughdb.mechanics.transition.master_curve import WINDOW_C, kjc_median
from toughdb.mechanics.transition.mixtures import BOUND_PROBABILITY, populations_of
from toughdb.plots.canvas import COLOURS, DASHES, MUTED, label, new_figure
from toughdb.plots.master_curve import X_LABEL, Y_LABEL, draw_tests, plotted
from toughdb.presentation.table import Record


def mixture_plot(fits: Sequence[Record], specimens: Sequence[Record]) -> Figure:
    """From a data set's rows of `reports.inhomogeneity` and `reports.specimens`."""
    figure, (axes,) = new_figure()
    draw_tests(axes, [s for s in plotted(specimens) if s["used"]], 0, "Tests used (open: censored)")
    for index, fit in enumerate(fits, 1):
        steel = populations_of(*(fit[key] for key in ("ta_c", "tb_c", "pa", "mean_c", "sd_c")))
        if steel is None:
            continue
        span = np.linspace(fit["t0_c"] - WINDOW_C, fit["t0_c"] + WINDOW_C, 40)
        if fit["model"] == "homogeneous":
            axes.plot(span, kjc_median(span, fit["t0_c"]), color=MUTED, label="Median, homogeneous")
        name = f"5 % bound, {fit['model']}" + (" (preferred)" if fit["preferred"] else "")
        bounds = [steel.bound(t, BOUND_PROBABILITY) for t in span]
        axes.plot(span, bounds, color=COLOURS[index], linestyle=DASHES[index], label=name)
    axes.set_ylim(bottom=0)
    stale = ", stale" if fits[0]["stale"] else ""
    label(axes, f"{title_of(fits[0])}: models for inhomogeneous steel{stale}", X_LABEL, Y_LABEL, "upper left")
    return figure
