"""A flaw in the failure assessment diagram: its point, its reserve factor, and its critical load and size."""

from collections.abc import Callable
from dataclasses import dataclass
from math import isclose
from typing import Any, Literal

import numpy as np

from toughdb.mechanics.flaws.case import LoadedFlaw, checked_method
from toughdb.mechanics.flaws.diagram import diagram_of
from toughdb.mechanics.flaws.geometries import FrontPoint
from toughdb.mechanics.flaws.inputs import Input, MaterialInputs
from toughdb.mechanics.flaws.roots import crossing
from toughdb.mechanics.warnings import WarningCode, ordered

# Crack sizes tried across a solution's range, both in even steps and in even ratios.
_SIZES_TRIED = 24


@dataclass(frozen=True, slots=True, kw_only=True)
class FlawAssessment:
    """A flaw's point in the diagram, Kr = K/Kmat and Lr = σref/σy, and what would bring it to the boundary.

    K is in MPa√m, stresses in MPa, lengths in mm and the force in N. `trace_lr` and `trace_kr` draw the
    boundary. Residual and thermal stresses are not covered, and no safety factor is applied.
    """

    k_mpa_sqrt_m: float
    front_point: FrontPoint | None
    crack_front_mm: float
    reference_stress_mpa: float
    lr: float
    kr: float
    lr_max: float
    reserve_factor: float
    """The factor on all loads that brings the point to the boundary. Below 1, the point is outside."""
    limited_by: Literal["fracture", "collapse"]
    """Whether that happens on the line or on the cut-off."""
    critical_force_n: float | None = None
    critical_membrane_mpa: float | None = None
    critical_bending_mpa: float | None = None
    critical_crack_mm: float | None
    """The least a that fails under the given load. A surface crack keeps its shape. None beyond the range."""
    swift_s: float | None
    trace_lr: tuple[float, ...]
    trace_kr: tuple[float, ...]
    inputs: tuple[Input[Any], ...]
    warnings: tuple[WarningCode, ...]


def assess_flaw(flaw: LoadedFlaw, steel: MaterialInputs, method: str | None = None) -> FlawAssessment:
    """Place Kr = K/Kmat and Lr = σref/σy in the diagram of r6-1, r6-2, sintap (the default) or swift.

    K and Kmat are in MPa√m, and the stresses in MPa. The flaw is tolerated below the method's line, whose
    equation is in `flaws.lines`, and left of Lr,max = (σy + σu)/(2σy). Raises `FlawError` where an input that
    the method needs is unknown, or its line does not hold for the steel.

    Source: Schneider and Al-Qureshi, equations 3, 5, 7, 11 and 12; SINTAP is from public descriptions.

    >>> from toughdb.mechanics.flaws.case import LoadedSpecimen
    >>> from toughdb.mechanics.flaws.geometries import MiddleTension
    >>> from toughdb.mechanics.flaws.inputs import Given
    >>> flaw = LoadedSpecimen(MiddleTension(thickness_mm=10, width_mm=100, crack_length_mm=25), 100_000)
    >>> steel = MaterialInputs(Given(yield_mpa=400, uts_mpa=600, toughness_mpa_sqrt_m=60))
    >>> result = assess_flaw(flaw, steel, "r6-1")
    >>> result.lr, round(result.kr, 3), round(result.reserve_factor, 2)
    (0.5, 0.555, 1.52)
    """
    diagram = diagram_of(checked_method(method), steel)
    yield_mpa = steel.yield_mpa().value

    def point(of: LoadedFlaw) -> tuple[float, float]:
        toughness = steel.toughness_mpa_sqrt_m(of.body.crack_front_mm).value
        return of.reference_stress_mpa() / yield_mpa, of.highest_k()[0] / toughness

    lr, kr = point(flaw)
    failure_lr = diagram.failure_lr(lr, kr)
    reserve_factor = failure_lr / lr
    critical_mm, size_warnings = _critical_size(flaw, lambda a: diagram.margin(*point(flaw.with_crack(a))))

    toughness = steel.toughness_mpa_sqrt_m(flaw.body.crack_front_mm)
    inputs = (*diagram.inputs, *filter(None, [steel.t0_c()]), toughness)
    warnings = [WarningCode.FLAW_PRIMARY_STRESS_ONLY, *steel.warnings, *diagram.warnings, *size_warnings]
    k_mpa_sqrt_m, front_point = flaw.highest_k()
    trace_lr, trace_kr = diagram.trace()
    return FlawAssessment(
        k_mpa_sqrt_m=k_mpa_sqrt_m,
        front_point=front_point,
        crack_front_mm=flaw.body.crack_front_mm,
        reference_stress_mpa=flaw.reference_stress_mpa(),
        lr=lr,
        kr=kr,
        lr_max=diagram.lr_max,
        reserve_factor=reserve_factor,
        limited_by="collapse" if isclose(failure_lr, diagram.lr_max) else "fracture",
        critical_crack_mm=critical_mm,
        swift_s=diagram.swift_s,
        trace_lr=trace_lr,
        trace_kr=trace_kr,
        inputs=inputs,
        warnings=ordered([*warnings, *(code for used in inputs for code in used.warnings)]),
        **{f"critical_{name}": reserve_factor * load for name, load in flaw.loads().items()},
    )


def _critical_size(
    flaw: LoadedFlaw, margin: Callable[[float], float]
) -> tuple[float | None, tuple[WarningCode, ...]]:
    """Searched from below, because in bending a deeper crack can have the lower K."""
    least, most = flaw.body.crack_range_mm
    tried = (spaced(least, most, _SIZES_TRIED).tolist() for spaced in (np.linspace, np.geomspace))
    tolerated = None
    for size in sorted({flaw.crack_mm}.union(*tried)):
        if margin(size) > 0:
            tolerated = size
        elif tolerated is None:
            return None, (WarningCode.FLAW_CRITICAL_SIZE_BELOW_RANGE,)
        else:
            return crossing(margin, tolerated, size), ()
    return None, (WarningCode.FLAW_CRITICAL_SIZE_ABOVE_RANGE,)
