"""The driving force curves of the Engineering Treatment Model."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from toughdb.mechanics.etm.formulas import N_PER_KN
from toughdb.mechanics.etm.model import DELTA5_LEAST_LOAD_RATIO
from toughdb.plots.canvas import COLOURS, DASHES, INK, MUTED, SHADE, label, literal, new_figure
from toughdb.presentation.table import Record

_FORCE = "Force (kN)"
_AXES = {"j_kj_m2": "J (kJ/m²)", "delta5_mm": "δ5 (mm)"}
_OTHER_J = {
    "turner_j_kj_m2": "Turner's curve",
    "epri_j_kj_m2": "EPRI form",
    "displacement_j_kj_m2": "From the displacement",
}


def etm_plot(result: Record) -> Figure:
    """From an `EtmResult` as a dictionary: J and δ5, and any displacement and R-curve."""
    extras = [_displacement] if result["at_yield"]["displacement_mm"] is not None else []
    extras += [_tearing] if result["instability"] else []
    figure, panels = new_figure(2, 2) if len(extras) == 2 else new_figure(2 + len(extras))
    for axes, measure in zip(panels, _AXES, strict=False):
        _driving_force(axes, result, measure)
    for axes, draw in zip(panels[2:], extras, strict=True):
        draw(axes, result)
    figure.suptitle(literal(f"ETM: {result['title']}"), color=INK)
    figure.supxlabel("Plane stress, no safety factor, no residual or thermal stress.", fontsize=9, color=INK)
    return figure


def _series(result: Record, key: str) -> tuple[list[float], list[float]]:
    points = [point for point in result["curve"] if point[key] is not None]
    return [point["force_n"] / N_PER_KN for point in points], [point[key] for point in points]


def _driving_force(axes: Axes, result: Record, measure: str) -> None:
    yield_kn = result["at_yield"]["force_n"] / N_PER_KN
    axes.plot(*_series(result, measure), color=INK, linewidth=1.8, label="ETM")
    if measure == "j_kj_m2":
        for index, (key, name) in enumerate(_OTHER_J.items(), 1):
            if (series := _series(result, key))[0]:
                axes.plot(*series, color=COLOURS[index], linestyle=DASHES[index], linewidth=1.3, label=name)
    else:
        axes.axvspan(0, DELTA5_LEAST_LOAD_RATIO * yield_kn, color=SHADE, zorder=0, label="δ5 is poor here")
    _mark(axes, yield_kn, "yield load")
    if result["collapse_force_n"] is not None:
        _mark(axes, result["collapse_force_n"] / N_PER_KN, "collapse")
    if point := result["applied"]:
        axes.plot(point["force_n"] / N_PER_KN, point[measure], "o", color=INK, label="Applied")
    elif result["force_n"] is not None:
        _mark(axes, result["force_n"] / N_PER_KN, "applied, not carried")
    for found in result["critical"]:
        if found["measure"] == measure:
            axes.axhline(found["toughness"], color=MUTED, linestyle=DASHES[5], linewidth=1, label="Toughness")
            if found["force_n"] is not None:
                at = found["force_n"] / N_PER_KN, found["toughness"]
                axes.plot(*at, "s", color=INK, markerfacecolor="none", markersize=9, label="Critical")
    axes.set_yscale("log")
    axes.set_xlim(left=0)
    label(axes, f"Driving force as {_AXES[measure].split()[0]}", _FORCE, _AXES[measure])


def _mark(axes: Axes, force_kn: float, text: str) -> None:
    axes.axvline(force_kn, color=MUTED, linewidth=0.8)
    across = axes.get_xaxis_transform()
    axes.text(force_kn, 0.02, text, transform=across, rotation=90, ha="right", va="bottom", fontsize=8.5)


def _displacement(axes: Axes, result: Record) -> None:
    forces, displacements = _series(result, "displacement_mm")
    axes.plot([0, *displacements], [0, *forces], color=INK, linewidth=1.8, label="ETM")
    for key, marker, name in (("at_yield", "^", "Yield load"), ("applied", "o", "Applied")):
        if point := result[key]:
            axes.plot(point["displacement_mm"], point["force_n"] / N_PER_KN, marker, color=INK, label=name)
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    label(axes, "Load-line displacement", "Displacement (mm)", _FORCE)


def _tearing(axes: Axes, result: Record) -> None:
    found = result["instability"]
    growths, resistances = zip(*result["r_curve"], strict=True)
    axes.plot(growths, resistances, color=INK, linewidth=1.8, label="R-curve")
    axes.plot(
        *zip(*result["driving_force_at_instability"], strict=True),
        color=COLOURS[0],
        linestyle=DASHES[1],
        label=f"Driving force at {found['force_n'] / N_PER_KN:,.5g} kN",
    )
    name = "Instability" if found["limited_by"] == "tearing" else f"Greatest load: {found['limited_by']}"
    axes.plot(found["crack_growth_mm"], found["resistance"], "D", color=INK, label=name)
    axes.set_xlim(left=0)
    axes.set_ylim(0, 1.5 * max(resistances))
    label(axes, "Tearing under load control", "Crack growth (mm)", _AXES[found["measure"]], "upper left")
