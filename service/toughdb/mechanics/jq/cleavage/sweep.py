"""Predicted Jc against an assumed cleavage stress, and what the two estimates read from such curves."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from toughdb.mechanics.jq.constraint import QCurve
from toughdb.mechanics.jq.field import Floats
from toughdb.mechanics.jq.model import THESIS_MODEL, JqModel

# Miranda (1999), §A.6: σc runs from 2.2 to 4 times the σ0 of the measurement.
SIGMA_C_SPAN = (2.2, 4.0)
SWEEP_POINTS = 91
# Miranda (1999), §4.2.
MATCH_TOLERANCE = 0.2

Flags = NDArray[np.bool_]


@dataclass(frozen=True, slots=True, eq=False)
class Sweep:
    """Curves of predicted Jc against σc, one case to a row. NaN marks where nothing is predicted."""

    sigma_c_mpa: Floats
    jc_kj_m2: Floats
    extrapolated: Flags


@dataclass(frozen=True, slots=True, eq=False)
class Findings:
    """For each case, the range of σc found, or NaN. A `split` range has a gap inside it."""

    low_mpa: Floats
    high_mpa: Floats
    extrapolated: Flags
    split: Flags


def sweep(
    jc_kj_m2: ArrayLike,
    source_stress_mpa: ArrayLike,
    source_ligament_mm: ArrayLike,
    target_stress_mpa: ArrayLike,
    target_ligament_mm: ArrayLike,
    *,
    one_pass: bool = False,
    model: JqModel = THESIS_MODEL,
    target_q_curve: QCurve | None = None,
) -> Sweep:
    """Predict Jc (kJ/m²) at the target for each σc from 2.2 to 4 times the source's σ0.

    Each argument is one number, or one for each case. The stresses are σ0 and the ligaments b0. The
    caller answers for the Q curve covering both specimens, unless the target has one of its own.

    Source: Miranda (1999), §4.4 and §A.6.

    >>> curves = sweep(50, 500, 25.4, 550, 25.4)
    >>> curves.sigma_c_mpa[0, [0, -1]].round().tolist(), curves.jc_kj_m2[0, [0, -1]].round().tolist()
    ([1100.0, 2000.0], [43.0, 34.0])
    """
    given = (jc_kj_m2, source_stress_mpa, source_ligament_mm, target_stress_mpa, target_ligament_mm)
    jc, *columns = np.broadcast_arrays(*(np.asarray(value, dtype=float).reshape(-1, 1) for value in given))
    sigma_c = columns[0] * np.linspace(*SIGMA_C_SPAN, SWEEP_POINTS)
    source, target = (sigma_c, columns[0], columns[1]), (sigma_c, columns[2], columns[3])
    rwl = model.rwl_mm(jc, *source)
    there = replace(model, q_curve=target_q_curve or model.q_curve)
    predicted = jc * rwl / there.rwl_mm(jc, *target) if one_pass else there.jc_kj_m2(rwl, *target)
    least_ratio = np.minimum(
        model.needed_stress_ratio(jc, *source),
        there.needed_stress_ratio(jc if one_pass else predicted, *target),
    )
    return Sweep(sigma_c, predicted, least_ratio < model.stress_field.stress_ratio_range[0])


def find_extrema(curves: Sweep, maximum: ArrayLike) -> Findings:
    """The σc (MPa) of each curve's first maximum, where `maximum` is true, or else its first minimum.

    It is the vertex of the parabola through three points, a step h apart, that bracket the extremum:

        σc = σ₁ + h·(J₀ − J₂)/(2(J₀ − 2J₁ + J₂))

    An end of the span, or of the part where cleavage is predicted, is not an extremum.

    Source: Miranda (1999), §4.4.

    >>> round(find_extrema(sweep(50, 500, 25.4, 550, 25.4, one_pass=True), maximum=False).low_mpa[0].item())
    1886
    """
    height = curves.jc_kj_m2 * np.where(np.reshape(maximum, (-1, 1)), 1.0, -1.0)
    rise = np.diff(height, axis=1)
    tops = (rise[:, :-1] > 0) & (rise[:, 1:] <= 0)
    rows = np.flatnonzero(tops.any(axis=1))
    top = tops[rows].argmax(axis=1) + 1
    before, after = rise[rows, top - 1], rise[rows, top]
    step = curves.sigma_c_mpa[rows, 1] - curves.sigma_c_mpa[rows, 0]
    stress = np.full(len(height), np.nan)
    stress[rows] = curves.sigma_c_mpa[rows, top] + step * (before + after) / (2 * (before - after))
    extrapolated = np.zeros(len(height), dtype=bool)
    extrapolated[rows] = curves.extrapolated[rows, top]
    return Findings(stress, stress, extrapolated, np.zeros_like(extrapolated))


def find_matches(curves: Sweep, measured_kj_m2: ArrayLike) -> Findings:
    """The least and greatest σc (MPa) at which each curve comes near the Jc measured at the target.

        |J_predicted − J_measured| ≤ 0.2·J_measured

    Source: Miranda (1999), §4.2.

    >>> found = find_matches(sweep(50, 500, 25.4, 550, 25.4), 30)
    >>> found.low_mpa.round(-1).tolist(), found.high_mpa.round(-1).tolist()
    ([1590.0], [2000.0])
    """
    error = curves.jc_kj_m2 / np.reshape(np.asarray(measured_kj_m2, dtype=float), (-1, 1)) - 1
    start, end = error[:, :-1], error[:, 1:]
    # Taking each step as a straight line also finds a band that a steep curve crosses within one step.
    inside = (np.minimum(start, end) <= MATCH_TOLERANCE) & (np.maximum(start, end) >= -MATCH_TOLERANCE)
    rows = np.flatnonzero(inside.any(axis=1))
    first = inside[rows].argmax(axis=1)
    last = inside.shape[1] - 1 - inside[rows, ::-1].argmax(axis=1)

    def edge(outer: NDArray[np.intp], inner: NDArray[np.intp]) -> Floats:
        outer_error, inner_error = error[rows, outer], error[rows, inner]
        excess = outer_error - np.clip(outer_error, -MATCH_TOLERANCE, MATCH_TOLERANCE)
        share = np.divide(excess, outer_error - inner_error, out=np.zeros_like(excess), where=excess != 0)
        outer_mpa, inner_mpa = curves.sigma_c_mpa[rows, outer], curves.sigma_c_mpa[rows, inner]
        return np.asarray(outer_mpa + share * (inner_mpa - outer_mpa))

    low, high = np.full((2, len(error)), np.nan)
    low[rows], high[rows] = edge(first, first + 1), edge(last + 1, last)
    split = np.zeros(len(error), dtype=bool)
    split[rows] = inside[rows].sum(axis=1) <= last - first
    extrapolated = np.asarray((inside & curves.extrapolated[:, :-1]).any(axis=1))
    return Findings(low, high, extrapolated, split)
