"""A tensile test's true curve, as plastic strain against stress over yield strength."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from toughdb.mechanics.tensile.laws import MPA_PER_GPA, true_strain, true_stress


@dataclass(frozen=True, slots=True)
class TrueCurve:
    """Neither sequence ever falls. In this form a curve also serves a steel of another yield strength."""

    stress_ratio: tuple[float, ...]
    """True stress over Rp0.2."""
    plastic_strain: tuple[float, ...]

    def plastic_strain_at(self, stress_ratio: float) -> float:
        """The true plastic strain. On a flat stretch, that at its end."""
        return float(np.interp(stress_ratio, self.stress_ratio, self.plastic_strain))


def true_curve(
    strain: Sequence[float],
    stress_mpa: Sequence[float],
    rp02_mpa: float,
    modulus_gpa: float,
    ag_pct: float | None = None,
) -> TrueCurve:
    """From an engineering curve, cut at maximum force. Without `ag_pct` the record must end before that.

    Each stress gets the largest strain at which the steel carried no more. That leaves out an upper yield point,
    which a structure cannot be trusted to reach.

    >>> curve = true_curve([0, 0.0022, 0.003, 0.02, 0.1, 0.2], [0, 440, 400, 400, 500, 450], 400, 200, 9.75)
    >>> [round(ratio, 3) for ratio in curve.stress_ratio]
    [0.0, 1.003, 1.003, 1.02, 1.375]
    """
    e, s, modulus_mpa = np.asarray(strain), np.asarray(stress_mpa), modulus_gpa * MPA_PER_GPA
    if ag_pct is not None:
        end = 1 + int(np.abs(e - s / modulus_mpa - ag_pct / 100).argmin())
        e, s = e[:end], s[:end]
    stress = true_stress(s, e)
    plastic = np.maximum.accumulate(np.maximum(true_strain(e) - stress / modulus_mpa, 0))
    carried = np.minimum.accumulate(stress[::-1])[::-1]
    return TrueCurve(tuple((carried / rp02_mpa).tolist()), tuple(plastic.tolist()))
