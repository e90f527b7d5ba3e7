"""A test plan: least N and confidence against T − T0, and least N against the band."""

from collections.abc import Sequence
from math import nan

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from toughdb.formatting import counted
from toughdb.mechanics.transition.master_curve import WINDOW_C
from toughdb.mechanics.transition.planning import MOST_SPECIMENS, WARMEST_ADVISED_OFFSET_C, CurvePoint, Plan
from toughdb.plots.canvas import COLOURS, INK, MUTED, SHADE, label, literal, new_figure
from toughdb.presentation.caveats import CONFIDENCE_CAVEAT
from toughdb.presentation.rounding import percent, rounded

_OFFSET_LABEL = "T − T0 (°C)"
# The counts soar at the ends of the window; this many times the least keeps the valley readable.
_HEADROOM = 4


def plan_plot(plan: Plan, title: str) -> Figure:
    figure, (by_offset, confidence, by_band) = new_figure(3)
    figure.suptitle(literal(title), x=0.005, ha="left", color=INK)
    figure.supxlabel(CONFIDENCE_CAVEAT, x=0.005, ha="left", fontsize=9, color=INK)
    offsets = [point.offset_c for point in plan.by_temperature]
    for axes in (by_offset, confidence):
        axes.axvspan(WARMEST_ADVISED_OFFSET_C, WINDOW_C, color=SHADE, zorder=0, label="Risk of tearing")
        axes.set_xlim(-WINDOW_C, WINDOW_C)
    count = "More specimens to break" if plan.n_earlier else "Specimens to break"

    _counts(by_offset, plan, offsets, plan.by_temperature, plan.offset_c)
    label(by_offset, f"Least N for {percent(plan.goal)} within ±{plan.band_c:g} °C", _OFFSET_LABEL, count)

    for name, legend, style in (
        ("confidence", "T0 within the band", {"color": COLOURS[1], "linestyle": "--"}),
        ("success", "… and valid, at least", {"color": COLOURS[0], "marker": "o", "markersize": 3}),
        ("censored_share", "Share censored", {"color": MUTED, "linestyle": "-."}),
    ):
        values = [nan if (v := getattr(point, name)) is None else v for point in plan.by_temperature]
        confidence.plot(offsets, values, label=legend)[0].set(**style)
    confidence.axhline(plan.goal, color=INK, linestyle=":", linewidth=1, label="Goal")
    confidence.set_ylim(-0.02, 1.02)
    specimens = counted(plan.outlook.n_specimens, "more specimen" if plan.n_earlier else "specimen")
    label(confidence, f"Confidence with {specimens}", _OFFSET_LABEL, "Probability")

    _counts(by_band, plan, [point.band_c for point in plan.by_band], plan.by_band, plan.band_c)
    temperature = rounded("temperature_c", plan.temperature_c)
    label(by_band, f"Least N for {percent(plan.goal)} at {temperature} °C", "Band L (± °C)", count)
    return figure


def _counts(axes: Axes, plan: Plan, x: Sequence[float], points: Sequence[CurvePoint], chosen: float) -> None:
    ours = [nan if point.n_specimens is None else point.n_specimens for point in points]
    axes.plot(x, ours, "o-", color=COLOURS[0], markersize=3, label="With censoring and validity")
    if not plan.n_earlier:
        thesis = [nan if point.n_thesis is None else point.n_thesis for point in points]
        axes.plot(x, thesis, "--", color=COLOURS[1], label="Thesis: uncensored results alone")
    if plan.n_specimens is None:
        note = f"The plan's goal is out of reach\nof {MOST_SPECIMENS:,} specimens"
        axes.text(0.5, 0.05, note, transform=axes.transAxes, ha="center", color=INK)
    else:
        axes.plot(chosen, plan.n_specimens, "*", color=INK, markersize=13, label="The plan", clip_on=False)
    reached = [point.n_specimens for point in points if point.n_specimens is not None]
    usual = max(plan.n_specimens or min(reached, default=MOST_SPECIMENS), 3)
    axes.set_ylim(0, 1.1 * max(min(max(reached, default=MOST_SPECIMENS), _HEADROOM * usual), 3))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
