"""A tensile curve, with its construction lines and fitted laws."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from toughdb.formatting import title_of
from toughdb.mechanics.tensile import DOUBTS, PROOF_STRAIN, hollomon, ramberg_osgood_stress, swift
from toughdb.mechanics.tensile.laws import MPA_PER_GPA, Array
from toughdb.plots.canvas import COLOURS, DASHES, INK, MUTED, SHADE, label, new_figure
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record

Y_LABEL = "Engineering stress (MPa)"
_PERCENT = 100
# The magnified panel shows this much strain beyond the elastic part.
_YIELD_REGION = 0.012
_HEADROOM = 1.12


def tensile_plot(row: Record) -> Figure:
    """From the fields of a `TensileResult`, with material, condition, specimen and temperature_c."""
    figure, (whole, magnified) = new_figure(columns=2)
    strain = np.array(row.get("trace_strain") or (), dtype=float)
    stress = np.array(row.get("trace_stress_mpa") or (), dtype=float)
    for axes in (whole, magnified):
        if len(strain):
            axes.plot(strain * _PERCENT, stress, color=MUTED, linewidth=2.6, alpha=0.7, label="Measured")
        else:
            axes.text(0.5, 0.5, "No strain to plot", transform=axes.transAxes, ha="center", color=MUTED)
            axes.set_xticks([])
    _draw_whole(whole, row)
    _draw_yield(magnified, row, strain, stress)
    crosshead = row.get("strain_source") == "crosshead"
    x_label = "Apparent strain, with the machine's stretch (%)" if crosshead else "Engineering strain (%)"
    for axes, title in ((whole, _title(row)), (magnified, "Yield region")):
        axes.set_xlim(left=0)
        axes.set_ylim(0, None if axes is magnified else _HEADROOM * axes.get_ylim()[1])
        label(axes, title, x_label, Y_LABEL)
    return figure


def _title(row: Record) -> str:
    temperature_c = row.get("temperature_c")
    temperature = None if temperature_c is None else f"{rounded('temperature_c', float(temperature_c))} °C"
    return ", ".join(
        filter(None, (title_of(row), row.get("specimen"), temperature, row.get("stale") and "stale"))
    )


def _caption(row: Record, name: str, column: str, unit: str = "MPa") -> str:
    doubtful = DOUBTS.get(column, frozenset()) & set(row.get("warnings") or ())
    return f"{name} = {row[column]:.0f} {unit}{' (doubtful)' if doubtful else ''}"


def _draw_whole(axes: Axes, row: Record) -> None:
    for index, name, strain, stress in _laws(row):
        style: dict[str, Any] = {"linestyle": DASHES[index], "color": COLOURS[index], "linewidth": 1.2}
        axes.plot(strain * _PERCENT, stress, label=name, **style)
    rm_mpa, ag_pct, modulus_gpa = row.get("rm_mpa"), row.get("ag_pct"), row.get("modulus_gpa")
    if rm_mpa is None:
        axes.plot([], [], " ", label="No Rm")
    elif ag_pct is None or not modulus_gpa:
        axes.axhline(rm_mpa, color=INK, linewidth=0.7, label=_caption(row, "Rm", "rm_mpa"))
    else:
        total_pct = ag_pct + _PERCENT * rm_mpa / (modulus_gpa * MPA_PER_GPA)
        caption = f"{_caption(row, 'Rm', 'rm_mpa')}, Ag = {rounded('ag_pct', ag_pct)} %"
        axes.plot(total_pct, rm_mpa, "^", color=INK, label=caption)


def _laws(row: Record) -> Iterator[tuple[int, str, Array, Array]]:
    """Each fitted law over its own range, as engineering strain and stress."""

    def known(*columns: str) -> list[float]:
        values = [value for column in columns if (value := row.get(column)) is not None]
        return values if len(values) == len(columns) else []

    if span := known("fit_from_strain", "fit_to_strain"):
        true = np.linspace(span[0], span[1], 100)
        strain = np.expm1(true)
        if p := known("hollomon_k_mpa", "hollomon_n"):
            yield 0, f"Hollomon, n = {p[-1]:.3f}", strain, hollomon(true, *p) / (1 + strain)
        if p := known("rp02_mpa", "modulus_gpa", "ramberg_osgood_alpha", "ramberg_osgood_n"):
            yield (
                1,
                f"Ramberg-Osgood, n = {p[-1]:.1f}",
                strain,
                ramberg_osgood_stress(true, *p) / (1 + strain),
            )
        if p := known("swift_a_mpa", "swift_epsilon0", "swift_n"):
            yield 2, f"Swift, n = {p[-1]:.3f}", strain, swift(true, *p) / (1 + strain)
    if p := known("etm_from_strain", "etm_to_strain", "rp02_mpa", "etm_n"):
        strain = np.geomspace(p[0], p[1], 100)
        yield 3, f"ETM, n = {p[3]:.3f}", strain, hollomon(strain / p[0], p[2], p[3])


def _draw_yield(axes: Axes, row: Record, strain: Array, stress: Array) -> None:
    for name, column, index in (("ReH", "reh_mpa", 2), ("ReL", "rel_mpa", 3)):
        if row.get(column) is not None:
            style: dict[str, Any] = {"linestyle": DASHES[index], "color": COLOURS[index], "linewidth": 1.1}
            axes.axhline(row[column], label=_caption(row, name, column), **style)
    slope_mpa = _elastic_slope_mpa(row, strain, stress)
    if slope_mpa is None:
        return
    rp02_mpa = row.get("rp02_mpa")
    right = min((rp02_mpa or stress.max()) / slope_mpa + _YIELD_REGION, strain.max() * _HEADROOM)
    top = _HEADROOM * max(stress[strain <= right].max(), row.get("reh_mpa") or 0, 1)
    ends = np.array([0, top])
    name = _caption(row, "E", "modulus_gpa", "GPa") if row.get("modulus_gpa") else "Initial slope, not E"
    axes.plot(ends / slope_mpa * _PERCENT, ends, color=INK, linewidth=0.9, label=name)
    offset = (ends / slope_mpa + PROOF_STRAIN) * _PERCENT
    axes.plot(offset, ends, "--", color=INK, linewidth=0.9, label="0.2 % line")
    if rp02_mpa is not None:
        at = (rp02_mpa / slope_mpa + PROOF_STRAIN) * _PERCENT
        axes.plot(at, rp02_mpa, "o", color=INK, markersize=5, label=_caption(row, "Rp0.2", "rp02_mpa"))
    if row.get("elastic_from_mpa") is not None and row.get("elastic_to_mpa") is not None:
        span = row["elastic_from_mpa"], row["elastic_to_mpa"]
        axes.axhspan(*span, color=SHADE, zorder=0, label="Range of the elastic line")
    axes.set(xlim=(0, right * _PERCENT), ylim=(0, top))


def _elastic_slope_mpa(row: Record, strain: Array, stress: Array) -> float | None:
    """E; or, from crosshead travel, the slope of the trace over the range of its elastic line."""
    if not len(strain) or strain.max() <= 0:
        return None
    if row.get("modulus_gpa"):
        return float(row["modulus_gpa"] * MPA_PER_GPA)
    inside = np.maximum.accumulate(stress) <= (row.get("elastic_to_mpa") or 0)
    moment = strain[inside] @ stress[inside]
    return float(stress[inside] @ stress[inside] / moment) if moment > 0 else None
