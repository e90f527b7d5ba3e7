"""A material before and after irradiation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from toughdb.db.queries.lookup import Program
from toughdb.mechanics.surveillance.charpy import LOWER_SHELF_J
from toughdb.mechanics.surveillance.steel import Steel
from toughdb.mechanics.surveillance.tanh import TanhCurve
from toughdb.mechanics.surveillance.trends import fluence_factor
from toughdb.mechanics.transition.master_curve import WINDOW_C, kjc_median
from toughdb.plots import master_curve
from toughdb.plots.canvas import COLOURS, DASHES, INK, MARKERS, MUTED, SHADE, label, literal, new_figure
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record

_MOST_IN_LEGEND = 8


def surveillance_plot(program: Program) -> Figure:
    """A panel each for the Charpy curves, the Master Curves and the trend, as far as there are data."""
    trend = [shift for shift in program.shifts if shift["fluence_n_cm2"]]
    parts = ((_draw_charpy, program.charpy), (_draw_master_curves, program.t0), (_draw_trend, trend))
    drawers = [draw for draw, rows in parts if rows] or [_draw_trend]
    figure, panels = new_figure(rows=len(drawers))
    for draw, axes in zip(drawers, panels, strict=True):
        draw(axes, program)
    return figure


def _style(index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "linewidth": 1.4,
    }


def _enter(axes: Axes, index: int, data_set: Record, caption: str) -> None:
    name = ", ".join(filter(None, [data_set["condition"], data_set["orientation"]]))
    if index < _MOST_IN_LEGEND:
        axes.plot(
            [], [], marker=MARKERS[index % len(MARKERS)], label=literal(f"{name}: {caption}"), **_style(index)
        )


def _of(rows: Sequence[Record], data_set: Record) -> list[Record]:
    return [r for r in rows if r["data_set_id"] == data_set["data_set_id"] and not r["withdrawn_reason"]]


def _draw_charpy(axes: Axes, program: Program) -> None:
    axes.axhline(41, color=MUTED, linewidth=0.8)
    axes.annotate("41 J", (1, 41), xycoords=("axes fraction", "data"), ha="right", va="bottom", color=MUTED)
    top = 60.0
    for index, fit in enumerate(program.charpy):
        tests = _of(program.charpy_tests, fit)
        temperatures, energies = [t["temperature_c"] for t in tests], [t["energy_j"] for t in tests]
        top = max([top, *energies])
        colour, marker = _style(index)["color"], MARKERS[index % len(MARKERS)]
        axes.plot(temperatures, energies, marker, color=colour, markersize=5, alpha=0.85)
        if fit["midpoint_c"] is not None and tests:
            span = np.linspace(min(temperatures), max(temperatures), 200)
            curve = TanhCurve(LOWER_SHELF_J, fit["curve_upper_j"], fit["midpoint_c"], fit["half_width_c"])
            axes.plot(span, curve.at(span), **_style(index))
        caption = "no T41J" if fit["t41j_c"] is None else f"T41J = {rounded('t41j_c', fit['t41j_c'])} °C"
        _enter(axes, index, fit, caption + (", stale" if fit["stale"] else ""))
    axes.set_ylim(0, top * 1.35)
    label(
        axes, f"{program.material}: Charpy curves", master_curve.X_LABEL, "Absorbed energy (J)", "upper left"
    )


def _draw_master_curves(axes: Axes, program: Program) -> None:
    top = 200.0
    for index, t0 in enumerate(program.t0):
        tests = master_curve.plotted(_of(program.specimens, t0))
        top = max([top, *(t["kjc_1t_mpa_sqrt_m"] for t in tests)])
        master_curve.draw_tests(axes, tests, index, None)
        if t0["t0_c"] is not None:
            span = np.linspace(t0["t0_c"] - WINDOW_C, t0["t0_c"] + WINDOW_C, 100)
            axes.plot(span, kjc_median(span, t0["t0_c"]), **_style(index))
        _enter(axes, index, t0, master_curve.t0_caption(t0))
    axes.set_ylim(0, top * 1.45)
    title = f"{program.material}: median Master Curves (open: censored; crossed: not used)"
    label(axes, title, master_curve.X_LABEL, master_curve.Y_LABEL, "upper left")


def _draw_trend(axes: Axes, program: Program) -> None:
    shifts = [s for s in program.shifts if s["fluence_n_cm2"]]
    if shifts and program.factors:
        _draw_trend_curves(axes, program.factors, shifts)
    series = (
        ("ΔT41J", "t41j", [s for s in shifts if s["t41j_shift_from"] == "fit"], 0, True),
        ("ΔT41J, reported", "t41j", [s for s in shifts if s["t41j_shift_from"] == "reported"], 0, False),
        ("ΔT0", "t0", [s for s in shifts if s["t0_shift_valid"]], 1, True),
        ("ΔT0, not valid", "t0", [s for s in shifts if s["t0_shift_valid"] is False], 1, False),
    )
    for name, key, rows, index, filled in series:
        if rows:
            x, y, sd = (
                [r[c] or 0 for r in rows] for c in ("fluence_n_cm2", f"{key}_shift_c", f"{key}_shift_sd_c")
            )
            face = COLOURS[index] if filled else "white"
            axes.errorbar(x, y, sd, fmt=MARKERS[index], color=COLOURS[index], mfc=face, capsize=3, label=name)
    axes.set_xscale("log")
    if not shifts:
        axes.set_xlim(1e17, 1e20)
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    stale = ", stale" if any(s["stale"] for s in shifts) else ""
    title = f"{program.material}: shift against fluence (bars: one SD){stale}"
    label(axes, title, "Fluence (n/cm², E > 1 MeV)", "Shift (°C)", "upper left")


def _draw_trend_curves(axes: Axes, factors: Record, shifts: Sequence[Record]) -> None:
    fluences = [s["fluence_n_cm2"] for s in shifts]
    span = np.geomspace(min(fluences) / 4, max(fluences) * 2.5, 120)
    temperatures = [t for s in shifts if (t := s["irradiation_temperature_c"]) is not None]
    if temperatures:
        steel = Steel(*(factors[key] for key in ("product_form", "cu_pct", "ni_pct", "mn_pct", "p_pct")))
        mean_c = sum(temperatures) / len(temperatures)
        known = [(f, p.shift_c, p.sd_c) for f in span if (p := steel.e900(mean_c, f, set())) and p.in_range]
        if known:
            x, y, sd = np.array(known).T
            axes.plot(x, y, color=INK, label=f"E900-15 at {mean_c:.0f} °C")
            axes.fill_between(x, np.maximum(y - sd, 0), y + sd, color=SHADE, zorder=0, label="± one SD")
    reach = np.array([fluence_factor(f) for f in span], float)
    for key, dashes, name in (("table_cf_c", "--", "table factor"), ("fitted_cf_c", ":", "fitted factor")):
        if factors[key] is not None:
            axes.plot(span, factors[key] * reach, dashes, color=INK, label=f"Regulatory Guide 1.99, {name}")
