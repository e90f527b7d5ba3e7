"""The ETM's driving force beside the other estimates of J, at one load or along the whole curve."""

from dataclasses import dataclass

import numpy as np

from toughdb.mechanics.etm import formulas
from toughdb.mechanics.etm.displacement import displacement
from toughdb.mechanics.etm.limits import check
from toughdb.mechanics.etm.model import DrivingForce, EtmModel

_POINTS_PER_REGIME = 20
# The curve runs this far past the greatest strain of interest, and at least to this many yield strains.
_OVERSHOOT, _LEAST_STRAIN_RATIO = 1.5, 4.0


@dataclass(frozen=True)
class Comparison(DrivingForce):
    """A point of the driving force curve, with the other estimates of J in kJ/m² and the displacement in mm.

    They follow equations 13 to 17 of Schwalbe, Cornec and Heerens (1991). A value is None where its input was
    not given, or where its equation does not apply.
    """

    turner_j_kj_m2: float | None
    epri_j_kj_m2: float | None
    displacement_mm: float | None
    displacement_j_kj_m2: float | None


@dataclass(frozen=True)
class EtmCurve:
    """The ETM's J beside Turner's, the EPRI form's and that from the displacement. `epri_factor` is Ĵ.

    `compliances_mm_n` holds the elastic compliance with the crack, and without it.

    >>> from toughdb.mechanics.etm.model import EtmMaterial
    >>> from toughdb.mechanics.etm.solutions import PointSolution, SolutionRow
    >>> model = EtmModel(PointSolution(SolutionRow(10, 40, 1e5, 2e5)), EtmMaterial(500, 200, n=0.1))
    >>> point = EtmCurve(model, epri_factor=3).at(1.1)
    >>> [round(j) for j in (point.j_kj_m2, point.turner_j_kj_m2, point.epri_j_kj_m2)]
    [125, 191, 113]
    """

    model: EtmModel
    epri_factor: float | None = None
    compliances_mm_n: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        check(epri_factor=self.epri_factor)

    def at(self, load_ratio: float) -> Comparison:
        """Every estimate at one F/FY: J in kJ/m² by equations 11 and 18, and by 13 to 17 for comparison."""
        model, steel = self.model, self.model.material
        point = model.at_load_ratio(load_ratio)
        moved = displacement(model, point, *self.compliances_mm_n) if self.compliances_mm_n else None
        return Comparison(
            **vars(point),
            turner_j_kj_m2=formulas.turner_j(
                model.elastic_j(model.yield_load_n), formulas.strain_ratio(load_ratio, steel.n)
            ),
            epri_j_kj_m2=self._epri_j(point),
            displacement_mm=moved.total_mm if moved else None,
            displacement_j_kj_m2=moved.j_kj_m2 if moved else None,
        )

    def past(self, load_ratio: float) -> tuple[Comparison, ...]:
        """From a small load, through the yield load, to beyond `load_ratio` or the end of the power law."""
        steel = self.model.material
        reach = formulas.strain_ratio(min(load_ratio, steel.greatest_load_ratio), steel.n) * _OVERSHOOT
        last = min(formulas.load_ratio(max(reach, _LEAST_STRAIN_RATIO), steel.n), steel.greatest_load_ratio)
        steps = np.linspace(0, 1, _POINTS_PER_REGIME + 1)[1:]
        ratios = {*steps, *(1 + (last - 1) * steps)}
        return tuple(self.at(float(ratio)) for ratio in sorted(ratios))

    def _epri_j(self, point: DrivingForce) -> float | None:
        if self.epri_factor is None:
            return None
        if point.load_ratio <= 1:
            return point.j_kj_m2  # equation 15a
        model, steel = self.model, self.model.material
        plastic = formulas.epri_plastic_j(
            self.epri_factor, model.crack_length_mm, steel.yield_mpa, steel.modulus_gpa
        )
        return formulas.epri_j(model.at_yield.j_kj_m2, plastic, point.load_ratio, steel.n)
