"""The load-line displacement of the ETM, and J from it. Schwalbe, Cornec and Heerens (1991)."""

from dataclasses import dataclass

import numpy as np

from toughdb.mechanics.etm import formulas
from toughdb.mechanics.etm.limits import check
from toughdb.mechanics.etm.model import DrivingForce, EtmModel
from toughdb.mechanics.etm.solutions import SpecimenSolution
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.geometries import CompactTension

_GAUSS_POINTS = 48
# The step of the yield load's derivative, as a share of the solution's range.
_STEP = 1e-6


@dataclass(frozen=True)
class Displacement:
    """The load-line displacement s in mm at one load (equation 10), and the J in kJ/m² that it implies."""

    total_mm: float
    plastic_mm: float
    """What exceeds the elastic compliance times the load."""
    j_kj_m2: float | None
    """By equation 13. None up to the yield load, and where the yield load is known for one crack only."""


def compliance_gain(model: EtmModel, from_mm: float, to_mm: float) -> float:
    """The compliance in mm/N that a crack adds as it lengthens: ΔC = (2/E)∫(K/F)²dA.

    This is Irwin's G = (F²/2)·dC/dA in plane stress, with A the crack's area.

    >>> from toughdb.mechanics.etm.model import EtmMaterial
    >>> from toughdb.mechanics.etm.solutions import PointSolution, SolutionRow
    >>> part = PointSolution(SolutionRow(10, 40, 1e5, 2e5), thickness_mm=25)
    >>> round(compliance_gain(EtmModel(part, EtmMaterial(500, 200, 0.1)), 0, 10), 12)
    2e-07
    """
    front_mm = model.solution.crack_front_mm
    if front_mm is None:
        raise FlawError(
            "The displacement needs the length of the crack front",
            "Give the thickness",
            wants=["thickness_mm"],
        )
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    half = (to_mm - from_mm) / 2
    g_per_n2 = [
        formulas.plane_stress_j(model.solution.k_per_n(from_mm + half * (1 + x)), model.material.modulus_gpa)
        for x in nodes
    ]
    return 2 * front_mm * half * float(weights @ g_per_n2)


def eta_per_mm2(model: EtmModel) -> float | None:
    """η over the ligament's area, from the yield load: η/A = −(dFY/dA)/FY, with dA the crack's new area.

    This gives η = 2 for SE(B), and 1 for M(T) with both ligaments counted.

    >>> from toughdb.mechanics.etm.model import EtmMaterial
    >>> from toughdb.mechanics.flaws.geometries import SingleEdgeBend
    >>> bar = SpecimenSolution(SingleEdgeBend(thickness_mm=10, width_mm=50, crack_length_mm=25), 500)
    >>> round(eta_per_mm2(EtmModel(bar, EtmMaterial(500, 200, 0.1))) * 10 * 25, 6)
    2.0
    """
    solution, crack_mm = model.solution, model.crack_length_mm
    least, most = solution.crack_range_mm
    step = _STEP * (most - least)
    shorter, longer = max(crack_mm - step, least), min(crack_mm + step, most)
    if longer <= shorter or solution.crack_front_mm is None:
        return None
    slope = (solution.yield_load_n(shorter) - solution.yield_load_n(longer)) / (longer - shorter)
    return slope / (model.yield_load_n * solution.crack_front_mm)


def uncracked_compliance(model: EtmModel, compliance_mm_n: float) -> float:
    """The part of a compliance that is not the crack's, in mm/N.

    C(T) has none, as its load line lies on the crack. Otherwise the crack's part is `compliance_gain` from no
    crack at all, which a user's own solution does not reach.
    """
    check(compliance_mm_n=compliance_mm_n)
    if not isinstance(model.solution, SpecimenSolution):
        raise FlawError(
            "With your own K, the crack's part of the compliance is unknown",
            "Give the uncracked compliance too",
            wants=["uncracked_compliance_mm_n"],
        )
    if isinstance(model.solution.specimen, CompactTension):
        return 0.0
    cracked = compliance_gain(model, 0.0, model.crack_length_mm)
    if cracked > compliance_mm_n:
        raise FlawError(
            f"The compliance, {compliance_mm_n:g} mm/N, is less than the {cracked:.4g} mm/N that the crack alone"
            " causes",
            "Check its unit, or give the uncracked compliance too",
            blames=["compliance_mm_n"],
        )
    return compliance_mm_n - cracked


def displacement(
    model: EtmModel, point: DrivingForce, compliance_mm_n: float, uncracked_mm_n: float
) -> Displacement:
    """s = C(a_eff)·F up to the yield load, then s = s_nc + s_cY·(F/FY)^(1/n). Equations 10 and 13.

    The compliances are elastic, in mm/N: C(a) of the cracked part, and that of the part with no crack.
    """
    check(compliance_mm_n=compliance_mm_n, uncracked_compliance_mm_n=uncracked_mm_n)
    if uncracked_mm_n >= compliance_mm_n:
        raise FlawError(
            f"The uncracked compliance, {uncracked_mm_n:g} mm/N, is not below that with the crack,"
            f" {compliance_mm_n:g} mm/N",
            "Check both",
            blames=["uncracked_compliance_mm_n", "compliance_mm_n"],
        )
    contained_n = min(point.force_n, model.yield_load_n)
    gain = compliance_gain(model, model.crack_length_mm, model.effective_crack_mm(contained_n))
    stretch = formulas.strain_ratio(max(point.load_ratio, 1.0), model.material.n)
    cracked_mm_n = compliance_mm_n - uncracked_mm_n
    plastic_mm = gain * contained_n * stretch + cracked_mm_n * (contained_n * stretch - point.force_n)
    j_kj_m2 = None
    if point.load_ratio > 1 and (eta := eta_per_mm2(model)) is not None:
        j_kj_m2 = formulas.j_from_displacement(
            model.elastic_j(point.force_n), eta, plastic_mm, point.force_n, model.yield_load_n
        )
    return Displacement(compliance_mm_n * point.force_n + plastic_mm, plastic_mm, j_kj_m2)
