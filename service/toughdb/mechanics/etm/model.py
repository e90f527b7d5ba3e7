"""The driving force of the Engineering Treatment Model, and the load and strain at which it is critical.

Equation numbers are those of Schwalbe, Cornec and Heerens (1991).
"""

from dataclasses import dataclass
from math import isfinite, sqrt
from typing import Literal

from toughdb.mechanics.etm import formulas
from toughdb.mechanics.etm.limits import MOST_STRAIN, check
from toughdb.mechanics.etm.solutions import Solution
from toughdb.mechanics.flaws.errors import CrackRangeError, FlawError

Measure = Literal["j_kj_m2", "delta5_mm"]
Regime = Literal["contained yielding", "full plasticity"]

# Below this share of the yield load, the paper found that equation 3 does not match measured δ5.
DELTA5_LEAST_LOAD_RATIO = 0.5
_ROUNDING = 1e-12


@dataclass(frozen=True)
class EtmMaterial:
    """σ/σY = (ε/εY)ⁿ above σY = Rp0.2, in engineering stress and strain.

    The strengths are in MPa, E in GPa, and n is below 1. Without `uts_mpa` there is no collapse load.

    Source: Schwalbe, Cornec and Heerens (1991), equation 2.
    """

    yield_mpa: float
    modulus_gpa: float
    n: float
    uts_mpa: float | None = None

    def __post_init__(self) -> None:
        check(yield_mpa=self.yield_mpa, modulus_gpa=self.modulus_gpa, etm_n=self.n, uts_mpa=self.uts_mpa)
        if self.uts_mpa is not None and self.uts_mpa < self.yield_mpa:
            raise FlawError(
                f"The tensile strength, {self.uts_mpa:g} MPa, is below the yield strength, {self.yield_mpa:g} MPa",
                "Check both",
                blames=["uts_mpa", "yield_mpa"],
            )

    @property
    def yield_strain(self) -> float:
        """εY = σY/E, as a fraction. Equation 2."""
        return formulas.yield_strain(self.yield_mpa, self.modulus_gpa)

    @property
    def collapse_load_ratio(self) -> float | None:
        """Lr,max = (σY + Rm)/(2σY). Schneider and Al-Qureshi, equation 12."""
        return None if self.uts_mpa is None else (self.yield_mpa + self.uts_mpa) / (2 * self.yield_mpa)

    @property
    def greatest_load_ratio(self) -> float:
        """F/FY where the power law ends: at the tensile strength, and at the latest at a strain of 1."""
        by_strain = formulas.load_ratio(MOST_STRAIN / self.yield_strain, self.n)
        return by_strain if self.uts_mpa is None else min(by_strain, self.uts_mpa / self.yield_mpa)


@dataclass(frozen=True)
class DrivingForce:
    """One point of the driving force curve: F in N, K in MPa√m, J in kJ/m² and δ5 in mm."""

    force_n: float
    load_ratio: float
    """F/FY."""
    strain: float
    """The nominal strain of the net section. It is the applied strain only where the crack is short."""
    regime: Regime
    k_mpa_sqrt_m: float
    """Elastic, with no correction."""
    j_kj_m2: float
    delta5_mm: float
    kr: float
    """√(Je/J) with Je = K²/E: the ETM's own failure assessment line, at Lr = F/FY."""


@dataclass(frozen=True)
class Critical:
    """Where the driving force meets a toughness, and whether the ligament collapses before that."""

    measure: Measure
    toughness: float
    force_n: float | None
    """None where the power law ends first, so that equations 21 to 24 would extrapolate it."""
    strain: float | None
    limit_force_n: float
    """The lowest of the critical load, the collapse load and the end of the power law."""
    limited_by: Literal["fracture", "collapse"]


class EtmModel:
    """One crack in one part. `crack_length_mm` replaces the solution's own, as for a crack that has grown.

    Forces are in N, lengths and δ5 in mm, and J in kJ/m². The model is for plane stress; `at_load_ratio` gives
    its equations.

    Source: Schwalbe, Cornec and Heerens (1991), whose equation numbers the methods cite.

    >>> from toughdb.mechanics.etm.solutions import PointSolution, SolutionRow
    >>> model = EtmModel(PointSolution(SolutionRow(10, 40, 1e5, 2e5)), EtmMaterial(500, 200, n=0.1))
    >>> round(model.at_yield.j_kj_m2, 1), round(model.at_force(220_000).j_kj_m2, 1)
    (43.9, 125.1)
    >>> round(model.critical("j_kj_m2", 125.1).force_n, -2)
    220000.0
    """

    def __init__(
        self, solution: Solution, material: EtmMaterial, crack_length_mm: float | None = None
    ) -> None:
        self.solution, self.material = solution, material
        self.crack_length_mm = solution.crack_length_mm if crack_length_mm is None else crack_length_mm
        self.yield_load_n = solution.yield_load_n(self.crack_length_mm)
        self._k_per_n = solution.k_per_n(self.crack_length_mm)
        effective_mm = self.effective_crack_mm(self.yield_load_n)
        if not isfinite(solution.k_per_n(effective_mm)):
            least, most = solution.crack_range_mm
            raise CrackRangeError(
                f"With its plastic zone at the yield load the crack is {effective_mm:.4g} mm long, outside the"
                f" range of K, {least:g} to {most:g} mm",
                "Give K for longer cracks, and check the units",
            )
        self.at_yield = self._contained(1.0)

    def effective_crack_mm(self, force_n: float) -> float:
        """a_eff = a + K²/(2π(1 + n)σY²) in mm, under a force in N up to FY. Equation 5, applied once, not iterated."""
        zone_mm = formulas.plastic_zone_mm(self._k_per_n * force_n, self.material.yield_mpa, self.material.n)
        return self.crack_length_mm + zone_mm

    def elastic_j(self, force_n: float) -> float:
        """G = K²/E in kJ/m², under a force in N. Equation 19."""
        return formulas.plane_stress_j(self._k_per_n * force_n, self.material.modulus_gpa)

    def covers(self, load_ratio: float) -> bool:
        """Whether the power law reaches this F/FY."""
        return load_ratio <= self.material.greatest_load_ratio * (1 + _ROUNDING)

    def at_force(self, force_n: float) -> DrivingForce:
        """The driving force under a force F in N: `at_load_ratio` at F/FY."""
        check(force_n=force_n)
        return self.at_load_ratio(force_n / self.yield_load_n)

    def at_strain(self, strain: float) -> DrivingForce:
        """The driving force at a strain, a fraction: `at_load_ratio` at `load_ratio_at`. Equations 8 and 20."""
        return self.at_load_ratio(self.load_ratio_at(strain))

    def load_ratio_at(self, strain: float) -> float:
        """F/FY at a strain ε, a fraction: ε/εY up to εY, and (ε/εY)ⁿ above. Equation 20."""
        check(strain=strain)
        return formulas.load_ratio(strain / self.material.yield_strain, self.material.n)

    def at_load_ratio(self, ratio: float) -> DrivingForce:
        """The driving force at F/FY, with J in kJ/m² and δ5 in mm.

        Up to F/FY = 1, J = Kpl²/E and δ5 = Kpl²/(E·σY) (equations 11 and 3). Above, J/JY = (F/FY)^((1 + n)/n)
        and δ5/δY = (F/FY)^(1/n) (equations 18 and 7).
        """
        if not (ratio >= 0 and self.covers(ratio)):
            raise FlawError(
                f"F/FY is {ratio:.4g}, outside the range of the steel's power law, 0 to"
                f" {self.material.greatest_load_ratio:.4g}",
                "The ligament cannot carry that: check the load",
            )
        if ratio <= 1:
            return self._contained(ratio)
        stretch = formulas.strain_ratio(ratio, self.material.n)
        growth = float(ratio ** formulas.j_exponent(self.material.n))
        return DrivingForce(
            force_n=ratio * self.yield_load_n,
            load_ratio=ratio,
            strain=stretch * self.at_yield.strain,
            regime="full plasticity",
            k_mpa_sqrt_m=ratio * self.at_yield.k_mpa_sqrt_m,
            j_kj_m2=growth * self.at_yield.j_kj_m2,
            delta5_mm=stretch * self.at_yield.delta5_mm,
            kr=self.at_yield.kr * ratio / sqrt(growth),
        )

    def critical(self, measure: Measure, toughness: float) -> Critical:
        """The load in N and the strain at which J or δ5 reaches a toughness, in kJ/m² or mm. Equations 21 to 24."""
        check(**{measure: toughness})
        ratio = self.critical_load_ratio(measure, toughness)
        point = self.at_load_ratio(ratio) if self.covers(ratio) else None
        return Critical(
            measure=measure,
            toughness=toughness,
            force_n=point.force_n if point else None,
            strain=point.strain if point else None,
            limit_force_n=min(ratio, self.limit_load_ratio) * self.yield_load_n,
            limited_by="fracture" if ratio <= self.limit_load_ratio else "collapse",
        )

    @property
    def limit_load_ratio(self) -> float:
        """F/FY that no toughness lets the part exceed."""
        greatest = self.material.greatest_load_ratio
        return min(self.material.collapse_load_ratio or greatest, greatest)

    def critical_load_ratio(self, measure: Measure, toughness: float) -> float:
        """Fc/FY = (Jc/JY)^(n/(1 + n)) or (δc/δY)ⁿ, with no cut-off. Equations 21 and 22.

        The toughness is in kJ/m² or mm. Below the yield load, the result is the root of equation 11 or 3.
        """
        share = toughness / float(getattr(self.at_yield, measure))
        if share >= 1:
            n = self.material.n
            return float(share ** (1 / formulas.j_exponent(n) if measure == "j_kj_m2" else n))
        from scipy.optimize import brentq

        # J/JY = (x·Kr(1)/Kr(x))² at x = F/FY, and Kr(1) ≤ Kr(x) ≤ 1. Solving for x/√share keeps the
        # tolerance relative however small the load, and the bracket holds since J rises with the load.
        root = sqrt(share)
        if root == 0:
            return 0.0
        scaled, outcome = brentq(
            lambda y: y * self.at_yield.kr / self._contained(min(y * root, 1.0)).kr - 1,
            0.5,
            2 / self.at_yield.kr,
            xtol=1e-14,
            full_output=True,
            disp=False,
        )
        if not outcome.converged:
            raise FlawError("The critical load was not found", "Check the units of K and of the yield load")
        return min(float(scaled) * root, 1.0)

    def _contained(self, ratio: float) -> DrivingForce:
        steel, force_n = self.material, ratio * self.yield_load_n
        k_eff_per_n = self.solution.k_per_n(self.effective_crack_mm(force_n))
        k_pl_per_n = formulas.corrected_k(self._k_per_n, k_eff_per_n, bending=self.solution.bending)
        return DrivingForce(
            force_n=force_n,
            load_ratio=ratio,
            strain=ratio * steel.yield_strain,
            regime="contained yielding",
            k_mpa_sqrt_m=self._k_per_n * force_n,
            j_kj_m2=formulas.plane_stress_j(k_pl_per_n * force_n, steel.modulus_gpa),
            delta5_mm=formulas.contained_delta5_mm(k_pl_per_n * force_n, steel.yield_mpa, steel.modulus_gpa),
            kr=self._k_per_n / k_pl_per_n,
        )
