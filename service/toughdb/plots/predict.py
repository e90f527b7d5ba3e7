"""A J–Q prediction: against temperature, against σc, on Weibull axes, and its distances beside the readings."""

from collections.abc import Iterable, Sequence
from math import log, log1p, nan

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from toughdb.mechanics.jq.cleavage.stress import CleavageEstimate
from toughdb.mechanics.jq.transfer import READING_CODES, Distance, Forecast, Outcome, code_meanings
from toughdb.mechanics.transition.censoring import kjc_from_jc
from toughdb.mechanics.transition.e1921_97 import weibull_ranks
from toughdb.mechanics.transition.master_curve import K_MIN_MPA_SQRT_M
from toughdb.plots.canvas import COLOURS, DASHES, INK, MARKERS, MUTED, SHADE, label, literal, new_figure
from toughdb.presentation.caveats import SIGMA_C_CAVEAT
from toughdb.presentation.rounding import rounded

_WEIBULL_TICKS = (0.001, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.999)
_POINTS = {"linestyle": "", "markersize": 5}
_SOURCE = _POINTS | {"marker": "s", "color": MUTED, "label": "Source, measured"}
_PREDICTED = _POINTS | {"marker": "o", "color": COLOURS[0], "label": "Target, predicted"}
_OPEN = _POINTS | {"markersize": 8, "markerfacecolor": "none"}
_MEASURED = _OPEN | {"marker": "^", "color": COLOURS[1], "label": "Target, measured"}


def prediction_plot(
    found: Forecast, estimate: CleavageEstimate | None, distances: Sequence[Distance], title: str
) -> Figure:
    figure, (temperature, stress, weibull, readings) = new_figure(2, 2)
    figure.suptitle(literal(title), x=0.005, ha="left", fontsize=11, color=INK, wrap=True)
    figure.supxlabel(SIGMA_C_CAVEAT, x=0.005, ha="left", fontsize=8.5, color=INK)
    _against_temperature(temperature, found)
    _against_stress(stress, found, estimate)
    _weibull(weibull, found)
    _distances(readings, distances, found.sigma_c_mpa)
    return figure


def _gapped(values: Iterable[float | None]) -> list[float]:
    return [nan if value is None else value for value in values]


def _against_temperature(axes: Axes, found: Forecast) -> None:
    span = [point.temperature_c for point in found.by_temperature]
    low, middle, high = map(_gapped, zip(*(p.master_curve_kj_m2 for p in found.by_temperature), strict=True))
    if found.by_temperature[0].master_curve_kj_m2[0] is not None:
        axes.fill_between(span, low, high, color=SHADE, label="Master Curve, 5–95 %")
        axes.plot(span, middle, "--", color=INK, linewidth=1, label="Master Curve, median")
    medians = [point.jc_kj_m2 for point in found.by_temperature]
    axes.plot(span, _gapped(medians), color=COLOURS[0], label="Predicted median")
    rows = found.values or found.percentiles
    predicted = [row.jc_kj_m2 for row in rows if row.jc_kj_m2 is not None]
    for temperature_c, values, style in (
        (found.from_c, found.source_kj_m2, _SOURCE),
        (found.to_c, found.measured_kj_m2, _MEASURED),
        (found.to_c, predicted, _PREDICTED),
    ):
        if values:
            axes.plot([temperature_c] * len(values), values)[0].set(**style)
    end = found.end_of_transition
    if (
        end.temperature_c is None
        and end.no_cleavage_from_c is not None
        and end.no_cleavage_from_c <= span[-1]
    ):
        axes.axvline(
            end.no_cleavage_from_c, color=MUTED, linestyle="-.", label="No cleavage predicted beyond"
        )
    if end.predicted_up_to_c is not None and span[0] <= end.predicted_up_to_c <= span[-1]:
        legend = (
            "End of the transition" if end.outcome is Outcome.NO_CLEAVAGE else "Predictions stop; may cleave"
        )
        axes.axvline(end.predicted_up_to_c, color=INK, linestyle=":", label=legend)
    axes.set_xlim(span[0], span[-1])
    axes.set_ylim(
        0, 1.5 * max(*found.source_kj_m2, *found.measured_kj_m2, *predicted, *filter(None, medians), 1)
    )
    title = f"Jc of the target: {len(predicted)} of {len(rows)} predicted"
    label(axes, title, "Temperature (°C)", "Jc (kJ/m²)", "upper left")


def _against_stress(axes: Axes, found: Forecast, estimate: CleavageEstimate | None) -> None:
    for curve, dashes, colour in zip(found.by_sigma_c, ("--", "-", DASHES[4]), COLOURS, strict=False):
        legend = f"From the {curve.name}, {rounded('jc_kj_m2', curve.source_jc_kj_m2)} kJ/m²"
        if not any(curve.jc_kj_m2):
            legend += ": none"
        axes.plot(curve.sigma_c_mpa, _gapped(curve.jc_kj_m2), color=colour, label=legend)[0].set(
            linestyle=dashes
        )
    estimated = estimate.sigma_c_mpa if estimate else None
    if estimate and estimated and estimate.low_mpa and estimate.high_mpa:
        axes.axvspan(estimate.low_mpa, estimate.high_mpa, color=SHADE, zorder=0)
        axes.axvline(
            estimated, color=INK, linestyle=":", label=f"Estimate, {estimated:.0f} MPa, and its range"
        )
    if found.sigma_c_mpa != estimated:
        axes.axvline(found.sigma_c_mpa, color=INK, linewidth=0.8, label=f"Given, {found.sigma_c_mpa:.0f} MPa")
    axes.set_ylim(0, 1.45 * max([jc for curve in found.by_sigma_c for jc in curve.jc_kj_m2 if jc], default=1))
    label(axes, "Predicted Jc against the assumed σc", "σc (MPa)", "Predicted Jc (kJ/m²)", "upper left")


def _height(probability: float) -> float:
    return log(-log1p(-probability))


def _weibull(axes: Axes, found: Forecast) -> None:
    def ranked(values: Sequence[float]) -> list[tuple[float | None, float]]:
        return list(zip(values, weibull_ranks(len(values)), strict=True))

    rows = sorted((*found.values, *found.percentiles), key=lambda row: row.probability)
    curve = {"linestyle": "--", "color": INK, "linewidth": 1, "marker": "|", "label": "Target, Master Curve"}
    for pairs, elasticity, style in (
        ([(row.master_curve_kj_m2, row.probability) for row in rows], found.target_elasticity, curve),
        (ranked(found.source_kj_m2), found.source_elasticity, _SOURCE),
        (ranked(found.measured_kj_m2), found.target_elasticity, _MEASURED),
        ([(r.jc_kj_m2, r.probability) for r in found.values or rows], found.target_elasticity, _PREDICTED),
    ):
        points = [(kjc_from_jc(jc, *elasticity) - K_MIN_MPA_SQRT_M, _height(p)) for jc, p in pairs if jc]
        if points := [point for point in points if point[0] > 0]:
            axes.plot(*zip(*points, strict=True))[0].set(**style)
    heights = axes.get_ylim()
    axes.set_yticks([_height(p) for p in _WEIBULL_TICKS], [f"{p * 100:g}" for p in _WEIBULL_TICKS])
    axes.set_ylim(heights)
    if axes.lines:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7)))
        axes.xaxis.set_major_formatter(ScalarFormatter())
        axes.xaxis.set_minor_formatter(NullFormatter())
    label(
        axes,
        "Weibull plot, each at its own thickness",
        "KJc − 20 (MPa√m)",
        "Probability of failure (%)",
        "upper left",
    )


def _distances(axes: Axes, distances: Sequence[Distance], sigma_c_mpa: float) -> None:
    top = 0.0
    for index, (code, name) in enumerate(code_meanings(distances).items()):
        coded = [
            (d.rwl_theory_um, d.rwl_um, d.rwl_max_um or d.rwl_um)
            for d in distances
            if d.code == code and d.rwl_theory_um
        ]
        if coded:
            theory, low, high = zip(*coded, strict=True)
            middle = [(a + b) / 2 for a, b in zip(low, high, strict=True)]
            # Each round of the colours shifts the markers, so that many codes stay apart.
            colour = COLOURS[index % len(COLOURS)]
            marker = MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]
            axes.vlines(theory, low, high, color=colour, linewidth=0.8)
            face = colour if code == "c" else "white"
            words = name.capitalize() if code in READING_CODES else literal(f"Code {code}: {name}")
            axes.plot(theory, middle, marker, color=colour, markerfacecolor=face, label=words)
            top = max(top, *theory, *high)
    if top:
        axes.plot([0, top * 1.05], [0, top * 1.05], ":", color=INK, linewidth=1, label="Equal")
    else:
        note = "No reading of this size\nhas a theoretical distance"
        axes.text(0.5, 0.5, note, transform=axes.transAxes, ha="center", color=INK)
    title = f"Distance to the weakest link, σc = {sigma_c_mpa:.0f} MPa"
    label(axes, title, "Theoretical rwl (µm)", "Measured rwl (µm)")
