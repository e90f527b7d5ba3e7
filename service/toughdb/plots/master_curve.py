"""The Master Curve of a data set, with its tests."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from toughdb.formatting import title_of
from toughdb.mechanics.transition.master_curve import WINDOW_C, kjc_bound, kjc_median
from toughdb.plots.canvas import COLOURS, INK, MARKERS, MUTED, SHADE, label, new_figure
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record

X_LABEL, Y_LABEL = "Test temperature (°C)", "KJc adjusted to 1T (MPa√m)"
_GEOMETRIES = ("C(T)", "SE(B)", "PCCv", "DC(T)", "M(T)")


def t0_caption(t0: Record) -> str:
    if t0["t0_c"] is None:
        return "no T0"
    doubts = [word for word, holds in (("not valid", not t0["valid"]), ("stale", t0["stale"])) if holds]
    return ", ".join([f"T0 = {rounded('t0_c', t0['t0_c'])} °C", *doubts])


def plotted(specimens: Sequence[Record]) -> list[Record]:
    return [s for s in specimens if s["kjc_1t_mpa_sqrt_m"] is not None and s["temperature_c"] is not None]


def master_curve(t0: Record, specimens: Sequence[Record]) -> Figure:
    """From rows of `reports.t0` and `reports.specimens`."""
    figure, (axes,) = new_figure()
    points = plotted(specimens)
    temperatures = [s["temperature_c"] for s in points]
    top = max((s["kjc_1t_mpa_sqrt_m"] for s in points), default=0) * 1.15
    if (t0_c := t0["t0_c"]) is not None:
        temperatures += [t0_c - WINDOW_C, t0_c + WINDOW_C]
        span = np.linspace(min(temperatures) - 12, max(temperatures) + 12, 200)
        axes.axvspan(t0_c - WINDOW_C, t0_c + WINDOW_C, color=SHADE, zorder=0, label="Window, T0 ± 50 °C")
        axes.plot(span, kjc_median(span, t0_c), color=INK, label="Median")
        axes.plot(
            span, kjc_bound(span, t0_c, 0.95), "--", color=INK, linewidth=1, label="5 % and 95 % bounds"
        )
        axes.plot(span, kjc_bound(span, t0_c, 0.05), "--", color=INK, linewidth=1)
        axes.plot([t0_c, t0_c], [0, kjc_median(t0_c, t0_c)], ":", color=INK, linewidth=1)
        axes.annotate("T0", (t0_c, 0), xytext=(4, 5), textcoords="offset points", color=INK)
        axes.set_xlim(span[0], span[-1])
        top = max(top, 250)
    for index, geometry in enumerate(_GEOMETRIES):
        draw_tests(axes, [s for s in points if s["geometry"] == geometry], index, geometry)
    if any(s["censoring"] for s in points):
        axes.plot([], [], "o", color=MUTED, markerfacecolor="white", label="Open: censored")
    if any(not s["used"] for s in points):
        axes.plot([], [], "x", color=INK, label="Crossed: not used")
    axes.set_ylim(0, top or 250)
    if not temperatures:
        axes.set_xlim(-200, 100)
        axes.text(
            0.5, 0.5, "No test has a value to plot.", ha="center", color=MUTED, transform=axes.transAxes
        )
    label(axes, f"{title_of(t0)}: {t0_caption(t0)}", X_LABEL, Y_LABEL, "upper left")
    return figure


def draw_tests(
    axes: Axes,
    points: Sequence[Record],
    index: int,
    legend: str | None,
) -> None:
    """One series of tests, in the `index`th marker and colour."""
    colour = COLOURS[index % len(COLOURS)]
    style: dict[str, Any] = {"marker": MARKERS[index % len(MARKERS)], "linestyle": "", "markersize": 5.5}
    if points and legend:
        axes.plot([], [], color=colour, label=legend, **style)
    for censored in (False, True):
        alike = [s for s in points if bool(s["censoring"]) == censored]
        face = {"markerfacecolor": "white", "zorder": 4} if censored else {"alpha": 0.85, "zorder": 3}
        axes.plot(*_coordinates(alike), color=colour, **style, **face)
    axes.plot(*_coordinates([s for s in points if not s["used"]]), "x", color=INK, markersize=8, zorder=2)


def _coordinates(points: Sequence[Record]) -> tuple[list[float], list[float]]:
    return [s["temperature_c"] for s in points], [s["kjc_1t_mpa_sqrt_m"] for s in points]
