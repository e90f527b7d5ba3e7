"""A flaw in its failure assessment diagram."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from toughdb.formatting import title_of
from toughdb.mechanics.flaws.diagram import METHOD_TITLES
from toughdb.mechanics.warnings import WarningCode
from toughdb.plots.canvas import COLOURS, INK, MUTED, SHADE, label, literal, new_figure
from toughdb.presentation.rounding import rounded

_ROOM = 1.15


def assessment_plot(case: Mapping[str, Any]) -> Figure:
    """From a row of `reports.assessments`. One without a result gives empty axes that say why."""
    figure, (axes,) = new_figure()
    if case["reserve_factor"] is None:
        why = case["reason"] or WarningCode.NOT_COMPUTED.sentence
        axes.text(0.5, 0.5, fill(literal(f"Not assessed. {why}")), ha="center", va="center", color=INK)
    else:
        _draw(axes, case)
    temperature = "" if case["temperature_c"] is None else f" at {rounded('_c', case['temperature_c'])} °C"
    title = ": ".join(filter(None, (title_of(case), (case["flaw"] or case["geometry"]) + temperature)))
    stale = ", stale" if case["stale"] else ""
    label(axes, title + stale, "Lr = reference stress / yield strength", "Kr = K / toughness")
    figure.supxlabel(_footnote(case), fontsize=8.5, color=MUTED, wrap=True)
    return figure


def _draw(axes: Axes, case: Mapping[str, Any]) -> None:
    lr, kr, factor = case["lr"], case["kr"], case["reserve_factor"]
    method = METHOD_TITLES[case["method"]] + (f", S = {case['swift_s']:.2f}" if case["swift_s"] else "")
    axes.fill_between(case["trace_lr"], case["trace_kr"], color=SHADE, zorder=0)
    axes.plot(case["trace_lr"], case["trace_kr"], color=COLOURS[0], label=method)
    reach = max(factor, 1)
    axes.plot([0, reach * lr], [0, reach * kr], color=MUTED, linestyle="--", linewidth=1)
    side = "inside" if factor > 1 else "outside"
    axes.plot(lr, kr, "o", color=COLOURS[1], label=f"Assessment point, {side}")
    critical = f"Critical load: reserve factor {rounded('reserve_factor', factor)}"
    axes.plot(factor * lr, factor * kr, "s", color=INK, markerfacecolor="none", label=critical)
    axes.set(xlim=(0, _ROOM * max(lr, case["lr_max"])), ylim=(0, _ROOM * max(kr, _ROOM)))


def _footnote(case: Mapping[str, Any]) -> str:
    always = WarningCode.FLAW_PRIMARY_STRESS_ONLY
    others = ", ".join(code for code in case["warnings"] if code != always)
    return always.sentence + (f"\nWarnings: {others}" if others else "")
