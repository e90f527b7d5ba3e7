"""Choose the channel of extension, and set its origin on the elastic line."""

from dataclasses import dataclass
from math import inf

import numpy as np

from toughdb.mechanics.tensile.elastic import Elastic, find_elastic
from toughdb.mechanics.tensile.laws import MPA_PER_GPA, Array
from toughdb.mechanics.tensile.record import LEAST_POINTS, Record
from toughdb.mechanics.tensile.result import StrainSource
from toughdb.mechanics.tensile.signals import Indices
from toughdb.mechanics.warnings import WarningCode

PLAUSIBLE_STRENGTH_MPA = (150.0, 3000.0)
PLAUSIBLE_MODULUS_GPA = (120.0, 280.0)
USUAL_MODULUS_GPA = (170.0, 230.0)
# Machine and grips soften the apparent modulus down to about here. A strain in per cent gives 2 GPa.
_SOFTEST_MACHINE_GPA = 5.0
# Too soft a slope is mostly a crosshead's. The area is blamed only if the steel would then be a structural one.
_STRONGEST_STRUCTURAL_MPA = 1500.0
# No steel doubles its length.
_LARGEST_STRAIN = 1.0
# Travel of unknown scale is stretched to this apparent modulus, only to look for yield points in its shape.
_NOMINAL_MACHINE_GPA = 40.0


@dataclass(frozen=True, slots=True)
class Curve:
    """The samples of a record that have an extension; `index` gives their places in it.

    Without a `source`, the scale of `strain` is a guess and must reach no result.
    """

    index: Indices
    stress_mpa: Array
    strain: Array
    elastic: Elastic
    source: StrainSource | None

    @property
    def slope_gpa(self) -> float:
        """The elastic line's slope in GPa. It is the steel's modulus only for an extensometer's strain."""
        return 1 / (self.elastic.line.compliance * MPA_PER_GPA)

    @property
    def total_strain(self) -> Array:
        """Free of preload and toe: the elastic line passes through the origin."""
        return self.strain - self.elastic.line.origin

    @property
    def plastic_strain(self) -> Array:
        """How far each sample's strain lies beyond the elastic line, as a fraction."""
        return self.elastic.line.excess(self.stress_mpa, self.strain)


def choose_curve(record: Record, gauge_length_mm: float | None, warnings: set[WarningCode]) -> Curve | None:
    """The extensometer if it is credible, else the crosshead. Adds to `warnings`."""
    measured = _curve(record, record.strain, "extensometer")
    if measured is not None and _within(measured.slope_gpa, PLAUSIBLE_MODULUS_GPA):
        if not _within(measured.slope_gpa, USUAL_MODULUS_GPA):
            warnings.add(WarningCode.TENSILE_MODULUS_UNUSUAL)
        if not measured.elastic.straight:
            warnings.add(WarningCode.TENSILE_ELASTIC_NOT_STRAIGHT)
        return measured
    if measured is not None:
        _doubt_modulus(record, measured, warnings)
    elif record.strain is not None:
        warnings.add(WarningCode.TENSILE_STRAIN_UNUSABLE)

    candidates = []
    if record.travel_mm is not None and gauge_length_mm is not None and 0 < gauge_length_mm < inf:
        candidates.append(record.travel_mm / gauge_length_mm)
    too_soft = measured is not None and measured.slope_gpa < PLAUSIBLE_MODULUS_GPA[0]
    if too_soft and record.strain is not None and np.nanmax(np.abs(record.strain)) < _LARGEST_STRAIN:
        candidates.append(record.strain)
    for strain in candidates:
        curve = _curve(record, strain, "crosshead")
        if curve is not None and _within(curve.slope_gpa, (_SOFTEST_MACHINE_GPA, PLAUSIBLE_MODULUS_GPA[1])):
            warnings.add(WarningCode.TENSILE_CROSSHEAD)
            return curve
        # A machine only adds to the stretch, so travel cannot be stiffer than the steel.
        if curve is not None and curve.slope_gpa > PLAUSIBLE_MODULUS_GPA[1]:
            _doubt_modulus(record, curve, warnings)

    warnings.add(WarningCode.TENSILE_NO_STRAIN)
    for extension in (record.travel_mm, record.strain):
        if extension is not None and (curve := _curve(record, extension, None)):
            return _curve(record, extension * curve.slope_gpa / _NOMINAL_MACHINE_GPA, None)
    return None


def _doubt_modulus(record: Record, curve: Curve, warnings: set[WarningCode]) -> None:
    """Blame the cross-section too, unless the one that would give a steel's modulus gives no steel's strength."""
    warnings.add(WarningCode.TENSILE_MODULUS_IMPLAUSIBLE)
    weakest, strongest = (record.stress_mpa.max() * usual / curve.slope_gpa for usual in USUAL_MODULUS_GPA)
    too_soft = curve.slope_gpa < PLAUSIBLE_MODULUS_GPA[0]
    most = _STRONGEST_STRUCTURAL_MPA if too_soft else PLAUSIBLE_STRENGTH_MPA[1]
    if weakest <= most and strongest >= PLAUSIBLE_STRENGTH_MPA[0]:
        warnings.add(WarningCode.TENSILE_AREA_DOUBTED)


def _within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]


def _curve(record: Record, strain: Array | None, source: StrainSource | None) -> Curve | None:
    if strain is None or len(index := np.flatnonzero(np.isfinite(strain))) < LEAST_POINTS:
        return None
    stress = record.stress_mpa[index]
    elastic = find_elastic(stress, strain[index])
    return None if elastic is None else Curve(index, stress, strain[index], elastic, source)
