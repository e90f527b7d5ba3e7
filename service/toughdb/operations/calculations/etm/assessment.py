"""Assess one crack with the Engineering Treatment Model."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from toughdb.errors import ToughdbError
from toughdb.mechanics.etm.curve import Comparison, EtmCurve
from toughdb.mechanics.etm.formulas import N_PER_KN
from toughdb.mechanics.etm.model import DELTA5_LEAST_LOAD_RATIO, Critical, EtmModel
from toughdb.mechanics.etm.solutions import SpecimenSolution
from toughdb.mechanics.etm.tearing import (
    Instability,
    driving_force_curve,
    force_after_tearing,
    instability,
)
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.inputs import Input, MaterialInputs
from toughdb.mechanics.warnings import WarningCode
from toughdb.operations.calculations.etm.inputs import EtmInputs
from toughdb.operations.calculations.etm.request import EtmRequest

if TYPE_CHECKING:
    from toughdb.db.connection import Connection

CAVEATS = (
    "The ETM assumes plane stress, and was validated on thin sections. It has no safety factor.",
    "δ5 is poor below half the yield load.",
    "Residual and thermal stresses are not covered.",
)

Points = tuple[tuple[float, float], ...]


class EtmRefusal(ToughdbError, FlawError):
    """A request that the ETM cannot meet. Fronts show it as it is, or word its quantities as their options."""


@dataclass(frozen=True)
class EtmResult:
    """The driving force and the failure loads of one crack: forces in N, J in kJ/m², δ5 in mm.

    Show `remarks`, `warnings` and `caveats` with the numbers.
    """

    title: str
    at_yield: Comparison
    collapse_force_n: float | None
    """The yield load times (σY + Rm)/(2σY)."""
    force_n: float | None
    """As applied, or as the applied strain implies."""
    applied: Comparison | None
    """None with no force, and with one that the ligament cannot carry."""
    critical: tuple[Critical, ...]
    instability: Instability | None
    limit_force_n: float | None
    """The lowest load at which any failure is predicted. None with no toughness and no R-curve."""
    reserve_factor: float | None
    """`limit_force_n` over `force_n`."""
    inputs: tuple[Input[float | str], ...]
    warnings: tuple[WarningCode, ...]
    remarks: tuple[str, ...]
    caveats: tuple[str, ...]
    curve: tuple[Comparison, ...]
    r_curve: Points
    """Growth in mm, and the resistance."""
    driving_force_at_instability: Points


def etm(request: EtmRequest, connection: "Connection | None" = None) -> EtmResult:
    """J in kJ/m², δ5 in mm and the failure loads in N of one crack, by the Engineering Treatment Model.

    Up to the yield load FY, J = Kpl²/E and δ5 = Kpl²/(E·σY). Above it, J/JY = (F/FY)^((1 + n)/n) and δ5/δY =
    (F/FY)^(1/n) (Schwalbe, Cornec and Heerens, 1991, equations 11, 3, 18 and 7). A connection is needed only
    where the request names a material.
    """
    try:
        return _assess(request, _material(request, connection))
    except FlawError as error:
        raise EtmRefusal(
            error.problem, error.remedy, code=error.code, blames=error.blames, wants=error.wants
        ) from None


def _material(request: EtmRequest, connection: "Connection | None") -> MaterialInputs:
    if request.material is None:
        if request.condition or request.orientation:
            raise FlawError("A condition or an orientation needs a material", "Name one")
        return MaterialInputs(request.given)
    if connection is None:
        raise ToughdbError(f"{request.material} is a stored material. Pass a connection to the database.")
    from toughdb.operations.calculations.flaw_inputs import material_inputs

    return material_inputs(
        connection, request.material, request.given, request.condition, request.orientation
    )


def _assess(request: EtmRequest, material: MaterialInputs) -> EtmResult:
    inputs = EtmInputs(request, material)
    model = inputs.model()
    ratio = inputs.load_ratio(model)
    critical = tuple(model.critical(*toughness) for toughness in inputs.toughnesses(model).items())
    r_curve = inputs.r_curve(model)
    curve = EtmCurve(model, inputs.given("epri_factor"), inputs.compliances(model))

    tearing = instability(model, r_curve) if r_curve else None
    force_n = request.force_n or (None if ratio is None else ratio * model.yield_load_n)
    applied = curve.at(ratio) if ratio is not None and model.covers(ratio) else None
    limits = [c.limit_force_n for c in critical] + ([tearing.force_n] if tearing else [])
    torn_n = None
    for found in critical:
        if r_curve and tearing and found.measure == r_curve.measure:
            limits.append(torn_n := force_after_tearing(model, r_curve, tearing, found.toughness))
    limit_n = min(limits, default=None)
    collapse_ratio = model.material.collapse_load_ratio
    marked = [force_n or 0.0, *(c.force_n or c.limit_force_n for c in critical), *limits]
    remarks = (
        *_on_the_load(model, ratio),
        *_on_the_limits(model, critical),
        *_on_the_strain(model, request, critical),
        *_on_the_comparisons(applied),
        *_on_tearing(tearing, torn_n),
    )
    place = f"{request.material}, {material.stored.condition}: " if material.stored else ""
    return EtmResult(
        title=f"{place}{model.solution.name}, a = {model.crack_length_mm:.4g} mm",
        at_yield=curve.at(1.0),
        collapse_force_n=None if collapse_ratio is None else collapse_ratio * model.yield_load_n,
        force_n=force_n,
        applied=applied,
        critical=critical,
        instability=tearing,
        limit_force_n=limit_n,
        reserve_factor=limit_n / force_n if limit_n is not None and force_n else None,
        inputs=tuple(inputs.used),
        warnings=tuple(dict.fromkeys((*material.warnings, *(w for i in inputs.used for w in i.warnings)))),
        remarks=(*remarks, *inputs.remarks),
        caveats=CAVEATS,
        curve=curve.past(max(marked) / model.yield_load_n),
        r_curve=tuple((x, r_curve.resistance(x)) for x, _ in tearing.path) if tearing and r_curve else (),
        driving_force_at_instability=driving_force_curve(model, tearing, tearing.force_n) if tearing else (),
    )


def _on_the_load(model: EtmModel, ratio: float | None) -> Iterator[str]:
    if ratio is None:
        return
    if not model.covers(ratio):
        yield (
            f"The load is {ratio:.3g} times the yield load, and the steel's power law ends at"
            f" {model.material.greatest_load_ratio:.3g}. The ligament cannot carry it, so there is no J or δ5."
        )
    elif ratio > model.limit_load_ratio:
        yield "The load exceeds the collapse load, whatever the toughness."
    elif ratio < DELTA5_LEAST_LOAD_RATIO:
        yield "The load is below half the yield load: do not rely on its δ5."


def _on_the_limits(model: EtmModel, critical: tuple[Critical, ...]) -> Iterator[str]:
    if model.material.uts_mpa is None:
        yield (
            "No tensile strength is known, so collapse of the ligament is not checked. Any load above the yield"
            " load may be more than the part can carry."
        )
    for found in critical:
        name = "J" if found.measure == "j_kj_m2" else "δ5"
        if found.force_n is None:
            yield f"The steel's power law ends before {name} reaches its critical value."
        elif found.limited_by == "collapse":
            yield f"The ligament collapses before {name} reaches its critical value."
        elif found.measure == "delta5_mm" and found.force_n < DELTA5_LEAST_LOAD_RATIO * model.yield_load_n:
            yield "The critical load by δ5 is below half the yield load: do not rely on it."


def _on_the_strain(model: EtmModel, request: EtmRequest, critical: tuple[Critical, ...]) -> Iterator[str]:
    if request.strain is not None or critical:
        yield (
            "Strains are nominal, in the net section. They equal the strain applied to the part only for a"
            " crack that is short against the width."
        )
    solution = model.solution
    effective_mm = model.effective_crack_mm(model.yield_load_n)
    if isinstance(solution, SpecimenSolution) and effective_mm > solution.crack_range_mm[1]:
        yield (
            f"With its plastic zone at the yield load the crack is {effective_mm:.4g} mm long, so K is taken a"
            f" little beyond {solution.specimen.range_text}."
        )


def _on_the_comparisons(applied: Comparison | None) -> Iterator[str]:
    if applied is None or applied.displacement_mm is None or applied.load_ratio <= 1:
        return
    if applied.displacement_j_kj_m2 is None:
        yield "J from the displacement needs the yield load at other crack lengths: give a table."
    else:
        yield (
            f"J from the displacement is {applied.displacement_j_kj_m2 / applied.j_kj_m2:.2f} times the ETM's J."
            " It is for comparison only, and falls far too low for a short crack."
        )


def _on_tearing(tearing: Instability | None, torn_n: float | None) -> Iterator[str]:
    if tearing is None:
        return
    yield "Instability is for load control, and holds only if the crack does not cleave first."
    if tearing.limited_by == "collapse":
        yield "The ligament collapses before the tearing becomes unstable."
    elif tearing.is_lower_bound:
        yield (
            f"The load is greatest at the {tearing.limited_by}, so no point of instability was found. The load"
            " shown is a lower bound."
        )
    if tearing.measure == "delta5_mm" and tearing.load_ratio < DELTA5_LEAST_LOAD_RATIO:
        yield "The instability load by δ5 is below half the yield load: do not rely on it."
    if torn_n is not None and torn_n < tearing.force_n:
        yield (
            f"The tearing crack reaches the toughness before it becomes unstable, at {torn_n / N_PER_KN:,.5g} kN."
            " The reserve factor allows for that."
        )
