"""Instability under load control, from an R-curve. Schwalbe, Cornec and Heerens (1991), figure 9."""

from dataclasses import dataclass, replace
from itertools import takewhile
from math import isclose
from typing import Literal

import numpy as np

from toughdb.mechanics.etm.limits import RANGES, check, check_rising
from toughdb.mechanics.etm.model import EtmModel, Measure
from toughdb.mechanics.flaws.errors import CrackRangeError, FlawError
from toughdb.mechanics.flaws.inputs import check_range

_STEPS = 120
_REFINED_TO = 1e-9
# The peak at a corner of the path is found to about this share of the load.
_AT_COLLAPSE = 1e-6


@dataclass(frozen=True)
class PowerRCurve:
    """R = C·(Δa / 1 mm)^m, in kJ/m² or mm, up to the growth that the tests behind it reached.

    >>> PowerRCurve("j_kj_m2", 200, 0.5, 5).resistance(4)
    400.0
    """

    measure: Measure
    coefficient: float
    exponent: float
    max_growth_mm: float

    def __post_init__(self) -> None:
        check_range("The R-curve's coefficient", self.coefficient, *RANGES[self.measure])
        check_range("The R-curve's exponent", self.exponent, *RANGES["r_curve_exponent"])
        check(max_growth_mm=self.max_growth_mm)

    @property
    def crack_growth_mm(self) -> tuple[float, ...]:
        """The least and the greatest Δa in mm for which the law holds."""
        return 0.0, self.max_growth_mm

    def resistance(self, growth_mm: float) -> float:
        """R = C·(Δa / 1 mm)^m, in kJ/m² or mm, at a growth in mm."""
        return self.coefficient * float(growth_mm**self.exponent)


@dataclass(frozen=True)
class TableRCurve:
    """Points joined by straight lines, and never extrapolated.

    >>> TableRCurve("j_kj_m2", (0, 2), (100, 300)).resistance(0.5)
    150.0
    """

    measure: Measure
    crack_growth_mm: tuple[float, ...]
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        check_rising("crack_growth_mm", self.crack_growth_mm)
        if len(self.values) != len(self.crack_growth_mm):
            raise FlawError("The R-curve's columns differ in length", "Give one value for each growth")
        for growth_mm, value in zip(self.crack_growth_mm, self.values, strict=True):
            if (growth_mm, value) != (0, 0):
                check(**{self.measure: value})

    def resistance(self, growth_mm: float) -> float:
        """R in kJ/m² or mm, interpolated at a growth in mm."""
        return float(np.interp(growth_mm, self.crack_growth_mm, self.values))


RCurve = PowerRCurve | TableRCurve


@dataclass(frozen=True)
class Instability:
    """The greatest load that the tearing crack bears."""

    measure: Measure
    force_n: float
    crack_growth_mm: float
    resistance: float
    """The R-curve at that growth, in kJ/m² or mm."""
    load_ratio: float
    """Over the yield load of the ligament that is left."""
    limited_by: Literal[
        "tearing", "collapse", "start of the R-curve", "end of the R-curve", "end of the solution"
    ]
    path: tuple[tuple[float, float], ...]
    """Growth in mm, and the load in N that the part bears at it."""

    @property
    def is_lower_bound(self) -> bool:
        """At a start or an end, the maximum may lie outside what is known."""
        return self.limited_by not in ("tearing", "collapse")


def grown(model: EtmModel, growth_mm: float) -> EtmModel:
    """The same part, with its crack at a + Δa; Δa in mm."""
    return EtmModel(model.solution, model.material, model.crack_length_mm + growth_mm)


def instability(model: EtmModel, curve: RCurve) -> Instability:
    """The maximum over Δa of the load F(Δa) at which the driving force at a + Δa equals R(Δa).

    There the driving force curve of that load touches the R-curve. F(Δa) is cut at the collapse load.
    F is in N and Δa in mm.

    Source: Schwalbe, Cornec and Heerens (1991), figure 9.

    >>> from toughdb.mechanics.etm.model import EtmMaterial
    >>> from toughdb.mechanics.etm.solutions import SpecimenSolution
    >>> from toughdb.mechanics.flaws.geometries import MiddleTension
    >>> panel = MiddleTension(thickness_mm=5, width_mm=10_000, crack_length_mm=20)
    >>> model = EtmModel(SpecimenSolution(panel, 1500), EtmMaterial(1500, 200, 0.1))
    >>> round(instability(model, PowerRCurve("j_kj_m2", 1, 0.2, 10)).crack_growth_mm, 1)  # m·a/(1 − m)
    5.0
    """
    from scipy.optimize import minimize_scalar

    def force_n(growth_mm: float) -> float:
        part = grown(model, growth_mm)
        ratio = part.critical_load_ratio(curve.measure, curve.resistance(growth_mm))
        return min(ratio, part.limit_load_ratio) * part.yield_load_n

    path: list[tuple[float, float]] = []
    for growth_mm in _growths(model, curve):
        try:
            path.append((growth_mm, force_n(growth_mm)))
        except CrackRangeError:  # the plastic zone has reached the end of a table of K
            break
    if len(path) < 2:
        least, most = model.solution.crack_range_mm
        raise CrackRangeError(
            f"The crack cannot grow along the R-curve within the range of its solution, {least:g} to {most:g} mm",
            "Use a specimen with a shorter crack, or a table of K and yield load that goes further",
        )
    best = max(range(len(path)), key=lambda i: path[i][1])
    low, high = path[max(best - 1, 0)][0], path[min(best + 1, len(path) - 1)][0]
    found = minimize_scalar(
        lambda x: -force_n(x), bounds=(low, high), method="bounded", options={"xatol": _REFINED_TO * high}
    )
    if not found.success:
        raise FlawError("The greatest load along the R-curve was not found", "Check the R-curve's units")
    peak = max(path[best], (float(found.x), -float(found.fun)), key=lambda point: point[1])
    return _described(model, curve, peak, tuple(sorted({*path, peak})))


def _growths(model: EtmModel, curve: RCurve) -> list[float]:
    """Every point of a table, where the load may have a corner, and steps that are finest at the start."""
    first = curve.crack_growth_mm[0]
    last = min(curve.crack_growth_mm[-1], model.solution.crack_range_mm[1] - model.crack_length_mm)
    if last <= first:
        return []
    steps = first + (last - first) * np.linspace(0, 1, _STEPS, endpoint=False) ** 2
    return sorted({*map(float, steps), *(x for x in curve.crack_growth_mm if x < last), last})


def _described(
    model: EtmModel, curve: RCurve, peak: tuple[float, float], path: tuple[tuple[float, float], ...]
) -> Instability:
    growth_mm, force_n = peak
    part = grown(model, growth_mm)
    ratio = force_n / part.yield_load_n
    found = Instability(
        curve.measure, force_n, growth_mm, curve.resistance(growth_mm), ratio, "tearing", path
    )
    if growth_mm == path[0][0] > 0:
        return replace(found, limited_by="start of the R-curve")
    if isclose(ratio, part.limit_load_ratio, rel_tol=_AT_COLLAPSE):
        return replace(found, limited_by="collapse")
    if growth_mm == curve.crack_growth_mm[-1]:
        return replace(found, limited_by="end of the R-curve")
    return replace(found, limited_by="end of the solution") if growth_mm == path[-1][0] else found


def driving_force_curve(
    model: EtmModel, found: Instability, force_n: float
) -> tuple[tuple[float, float], ...]:
    """Growth in mm, and J or δ5 under a constant force, for as long as the ligament carries it."""
    parts = ((growth_mm, grown(model, growth_mm)) for growth_mm, _ in found.path)
    return tuple(
        (growth_mm, getattr(part.at_load_ratio(ratio), found.measure))
        for growth_mm, part in parts
        if part.covers(ratio := force_n / part.yield_load_n)
    )


def force_after_tearing(model: EtmModel, curve: RCurve, found: Instability, toughness: float) -> float:
    """The greatest load borne before the tearing crack reaches a toughness in the R-curve's measure.

    By then the crack is longer, so this can be below both the instability load and the critical load.
    """
    from scipy.optimize import brentq

    before = list(takewhile(lambda point: curve.resistance(point[0]) < toughness, found.path))
    if len(before) == len(found.path):
        return found.force_n
    growth_mm = 0.0
    if before:
        bracket = before[-1][0], found.path[len(before)][0]
        growth_mm, outcome = brentq(
            lambda x: curve.resistance(x) - toughness, *bracket, full_output=True, disp=False
        )
        if not outcome.converged:
            raise FlawError(
                "The R-curve's crossing of the toughness was not found", "Check the units of both"
            )
    reached_n = grown(model, growth_mm).critical(curve.measure, toughness).limit_force_n
    return max([reached_n, *(force_n for _, force_n in before)])
