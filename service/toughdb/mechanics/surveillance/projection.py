"""Chemistry factors, and a vessel component's reference temperature over its life.

After Regulatory Guide 1.99 Rev. 2 and 10 CFR 50.61, which work in °F and inches.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import exp, fsum, hypot

from toughdb.mechanics.surveillance.shifts import Irradiation
from toughdb.mechanics.surveillance.steel import Steel, Warnings
from toughdb.mechanics.surveillance.trends import F_PER_C, fahrenheit, fluence_factor
from toughdb.mechanics.warnings import WarningCode, ordered

MM_PER_INCH = 25.4
ATTENUATION_PER_INCH = 0.24
SCREENING_LIMIT_F, CIRCUMFERENTIAL_SCREENING_LIMIT_F = 270.0, 300.0
# Capsules further apart than 25 °F cannot all match the vessel wall as closely as credible data should.
_TEMPERATURE_SPREAD_C = 25 / F_PER_C


@dataclass(frozen=True, slots=True)
class CapsuleShift:
    """One measured shift at 41 J. Two orientations from one capsule share its `condition`."""

    condition: str
    irradiation: Irradiation
    shift_c: float


@dataclass(frozen=True, slots=True)
class ChemistryFactors:
    """A material's chemistry factors in °F: the table's, and that fitted to `n_shifts` from `n_capsules`.

    `scatter_passes` where `largest_residual_f`, about the fitted line, is below `scatter_limit_f`, both in
    °F. That is one of the five criteria for credible data. Without two capsules there is no fit.
    """

    table_cf_f: float | None
    fitted_cf_f: float | None
    n_capsules: int
    n_shifts: int
    largest_residual_f: float | None
    scatter_limit_f: float | None
    scatter_passes: bool | None
    warnings: tuple[WarningCode, ...]


def chemistry_factors(
    steel: Steel, shifts: Sequence[CapsuleShift], *, complete: bool = True
) -> ChemistryFactors:
    """The table's factor, and from two or more capsules CF = Σ(shift·FF)/ΣFF², with the scatter about that line.

    `complete` is false where a capsule has Charpy results that are not among the shifts.

    Source: Regulatory Guide 1.99 Rev. 2. The shifts are given in °C, and the factors are in °F.

    >>> shifts = [CapsuleShift("A", Irradiation(1e19), 50), CapsuleShift("B", Irradiation(3e19), 70)]
    >>> factors = chemistry_factors(Steel("plate", cu_pct=0.15, ni_pct=0.59), shifts)
    >>> round(factors.fitted_cf_f, 1), factors.scatter_passes
    (94.8, True)
    """
    warnings: Warnings = set()
    table, limit = steel.table_factor_f(warnings), steel.shift_sd_f()
    points = [
        (s.condition, reach, s.shift_c * F_PER_C)
        for s in shifts
        if (reach := s.irradiation.checked_factor(warnings))
    ]
    if not complete or len(points) < len(shifts):
        warnings.add(WarningCode.CAPSULE_NOT_IN_FIT)
    n_capsules = len({condition for condition, _, _ in points})
    fitted = largest = passes = None
    if n_capsules < 2:
        warnings.add(WarningCode.TOO_FEW_CAPSULES)
    else:
        fitted = fsum(reach * shift for _, reach, shift in points) / fsum(reach**2 for _, reach, _ in points)
        largest = max(abs(shift - fitted * reach) for _, reach, shift in points)
        passes = None if limit is None else largest < limit
        temperatures = [t for s in shifts if (t := s.irradiation.irradiation_temperature_c) is not None]
        conditions = {
            WarningCode.SCATTER_TOO_LARGE: passes is False,
            WarningCode.FITTED_FACTOR_HIGHER: table is not None and fitted > table,
            WarningCode.CAPSULE_TEMPERATURES_DIFFER: temperatures
            and max(temperatures) - min(temperatures) > _TEMPERATURE_SPREAD_C,
        }
        warnings |= {code for code, holds in conditions.items() if holds}
    return ChemistryFactors(table, fitted, n_capsules, len(points), largest, limit, passes, ordered(warnings))


@dataclass(frozen=True, slots=True)
class Component:
    """A part of a vessel at one service time. The last four values, where given, replace its material's.

    Contents are in weight %, temperatures in °C, the wall in mm and the fluence in n/cm² (E > 1 MeV).
    `weld_direction` is `axial` or `circumferential`.
    """

    fluence_n_cm2: float
    """At the inner surface."""
    wall_thickness_mm: float | None = None
    weld_direction: str | None = None
    credible: bool = False
    """An engineer has judged the material's surveillance data credible for this component."""
    irradiation_temperature_c: float | None = None
    cu_pct: float | None = None
    ni_pct: float | None = None
    rt_ndt_c: float | None = None
    rt_ndt_sd_c: float | None = None


@dataclass(frozen=True, slots=True)
class Projection:
    """In °F. RT_PTS is the adjusted reference temperature at the surface.

    `basis`, `table` or `fitted`, says which factor is `cf_f`. `rt_ndt_f`, `shift_f` and `margin_f` add up to
    `rt_pts_f`. The `art_` values hold a quarter and three quarters through the wall. `rt_pts_table_f` and
    `rt_pts_fitted_f` show what each factor would give.
    """

    warnings: tuple[WarningCode, ...]
    basis: str | None = None
    cf_f: float | None = None
    table_cf_f: float | None = None
    fitted_cf_f: float | None = None
    rt_ndt_f: float | None = None
    shift_f: float | None = None
    margin_f: float | None = None
    rt_pts_f: float | None = None
    art_quarter_f: float | None = None
    art_three_quarter_f: float | None = None
    rt_pts_table_f: float | None = None
    rt_pts_fitted_f: float | None = None
    screening_limit_f: float | None = None


def shift_and_margin_f(
    cf_f: float, reach: float, initial_sd_f: float, shift_sd_f: float
) -> tuple[float, float]:
    """Shift = CF·FF, and margin = 2√(σU² + σΔ²) with σΔ at most half the shift. `reach` is FF.

    All but FF are in °F. Source: Regulatory Guide 1.99 Rev. 2.

    >>> shift_and_margin_f(100, 1.0, 0, 17), shift_and_margin_f(20, 1.0, 0, 17)
    ((100.0, 34.0), (20.0, 20.0))
    """
    shift = cf_f * reach
    return shift, 2 * hypot(initial_sd_f, min(shift_sd_f, shift / 2))


def project(material: Steel, factors: ChemistryFactors, component: Component) -> Projection:
    """The adjusted reference temperature RT_NDT + shift + margin, at the surface and inside the wall.

    The table's factor and the full σΔ apply, unless the data are recorded as credible and still pass the
    scatter criterion.

    The results are in °F. At a depth of x inches the fluence has fallen by exp(−0.24x).

    Source: Regulatory Guide 1.99 Rev. 2, with the screening limits of 10 CFR 50.61.

    >>> plate = Steel("plate", cu_pct=0.2, ni_pct=0.6, rt_ndt_c=-20, rt_ndt_sd_c=0)
    >>> found = project(plate, chemistry_factors(plate, []), Component(1e19))
    >>> found.rt_ndt_f, found.shift_f, found.margin_f, found.rt_pts_f
    (-4.0, 149.0, 34.0, 179.0)
    """
    own = {
        n: v
        for n in ("cu_pct", "ni_pct", "rt_ndt_c", "rt_ndt_sd_c")
        if (v := getattr(component, n)) is not None
    }
    steel = replace(material, **own)
    warnings: Warnings = set()
    table = steel.table_factor_f(warnings)
    fitted = _fitted_for_vessel(material, steel, factors, table)
    credible = component.credible and fitted is not None and factors.scatter_passes is True
    factor = fitted if credible else table
    Irradiation(component.fluence_n_cm2, component.irradiation_temperature_c).checked_factor(warnings)
    weld, wall_mm, shift_sd_f = steel.product_form == "weld", component.wall_thickness_mm, steel.shift_sd_f()
    circumferential = weld and component.weld_direction == "circumferential"
    limit = CIRCUMFERENTIAL_SCREENING_LIMIT_F if circumferential else SCREENING_LIMIT_F
    initial = None if steel.rt_ndt_c is None else fahrenheit(steel.rt_ndt_c)

    def terms(cf_f: float | None, halved: bool, depth_mm: float = 0) -> tuple[float, float] | None:
        reach = fluence_factor(component.fluence_n_cm2 * exp(-ATTENUATION_PER_INCH * depth_mm / MM_PER_INCH))
        if cf_f is None or reach is None or shift_sd_f is None:
            return None
        return shift_and_margin_f(
            cf_f, reach, (steel.rt_ndt_sd_c or 0) * F_PER_C, shift_sd_f / (2 if halved else 1)
        )

    def adjusted(cf_f: float | None, halved: bool, depth_mm: float = 0) -> float | None:
        added = terms(cf_f, halved, depth_mm)
        return None if added is None or initial is None else initial + sum(added)

    rt_pts = adjusted(factor, credible)
    # That the material's RT_NDT was measured says nothing of another value.
    own_rt_ndt = steel.rt_ndt_c != material.rt_ndt_c and component.rt_ndt_sd_c is None
    sd_unknown = steel.rt_ndt_sd_c is None or (own_rt_ndt and steel.rt_ndt_sd_c == 0)
    richer = table != factors.table_cf_f and (
        table is None or factors.table_cf_f is None or table > factors.table_cf_f
    )
    conditions = {
        WarningCode.NO_RT_NDT: initial is None,
        WarningCode.NO_RT_NDT_SD: initial is not None and sd_unknown,
        WarningCode.NO_WALL_THICKNESS: wall_mm is None,
        WarningCode.WELD_DIRECTION_UNCLEAR: weld != (component.weld_direction is not None),
        WarningCode.CAPSULE_NOT_IN_FIT: fitted is not None
        and WarningCode.CAPSULE_NOT_IN_FIT in factors.warnings,
        WarningCode.FITTED_FACTOR_NOT_SCALED: fitted is not None and not weld and richer,
        WarningCode.CREDIBLE_NOT_APPLIED: component.credible and not credible,
        WarningCode.FITTED_FACTOR_HIGHER: not credible
        and fitted is not None
        and table is not None
        and fitted > table,
        WarningCode.SCREENING_LIMIT_EXCEEDED: rt_pts is not None and rt_pts > limit,
    }
    warnings |= {code for code, holds in conditions.items() if holds}
    if credible:
        warnings |= set(factors.warnings) & {
            WarningCode.CAPSULE_TEMPERATURES_DIFFER,
            WarningCode.OUTSIDE_RG199_TEMPERATURE,
        }
    shift, margin = terms(factor, credible) or (None, None)
    return Projection(
        warnings=ordered(warnings),
        basis=None if factor is None else "fitted" if credible else "table",
        cf_f=factor,
        table_cf_f=table,
        fitted_cf_f=fitted,
        rt_ndt_f=initial,
        shift_f=shift,
        margin_f=margin,
        rt_pts_f=rt_pts,
        art_quarter_f=None if wall_mm is None else adjusted(factor, credible, wall_mm / 4),
        art_three_quarter_f=None if wall_mm is None else adjusted(factor, credible, 3 * wall_mm / 4),
        rt_pts_table_f=adjusted(table, False),
        rt_pts_fitted_f=adjusted(fitted, credible),
        screening_limit_f=limit,
    )


def _fitted_for_vessel(
    material: Steel, vessel: Steel, factors: ChemistryFactors, table: float | None
) -> float | None:
    """A surveillance weld's shifts are scaled by the ratio of the table factors. Irradiation lowers no RT_NDT."""
    if factors.fitted_cf_f is None:
        return None
    fitted = max(factors.fitted_cf_f, 0.0)
    same_chemistry = (material.cu_pct, material.ni_pct) == (vessel.cu_pct, vessel.ni_pct)
    if material.product_form != "weld" or same_chemistry:
        return fitted
    return None if table is None or factors.table_cf_f is None else fitted * table / factors.table_cf_f
