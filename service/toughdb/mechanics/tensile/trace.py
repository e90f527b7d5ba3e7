"""Thin a curve to a few hundred points that keep its shape."""

import numpy as np

from toughdb.mechanics.tensile.curve import Curve
from toughdb.mechanics.tensile.laws import Array
from toughdb.mechanics.tensile.signals import first

MOST_POINTS = 600
# Half of the points go to the curve up to this plastic strain.
_YIELD_REGION = 0.02
_DECIMALS_OF_STRAIN, _DECIMALS_OF_STRESS = 8, 3


def trace(curve: Curve, landmarks: list[int]) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Strains, which never fall, and stresses. Both start at zero, and pass through the given samples.

    The elastic line stands for the curve below the range to which it was fitted.
    """
    start = first(curve.stress_mpa >= max(curve.elastic.line.from_mpa, 0)) or 0
    strain = np.maximum.accumulate(np.maximum(curve.total_strain[start:], 0))
    stress = curve.stress_mpa[start:]
    kept = np.arange(len(stress))
    if len(kept) >= MOST_POINTS:
        early = first(curve.plastic_strain[start:] > _YIELD_REGION) or len(stress)
        chosen = [
            *_spread(strain[:early], stress[:early]),
            *_spread(strain, stress),
            *(at - start for at in landmarks if at >= start),
            int(stress.argmax()),
        ]
        kept = np.unique(chosen)
    return (
        (0.0, *np.round(strain[kept], _DECIMALS_OF_STRAIN).tolist()),
        (0.0, *np.round(stress[kept], _DECIMALS_OF_STRESS).tolist()),
    )


def _spread(strain: Array, stress: Array) -> list[int]:
    """The two ends, and the lowest and the highest sample of equal steps along the curve."""
    progress = np.zeros(len(stress))
    for rising in (strain, np.maximum.accumulate(stress)):
        progress += (rising - rising[0]) / (np.ptp(rising) or 1)
    edges = np.linspace(0, progress[-1], MOST_POINTS // 4 - 4, endpoint=False)
    starts = np.unique(np.searchsorted(progress, edges))
    chosen = [0, len(stress) - 1]
    for start, part in zip(starts, np.split(stress, starts[1:]), strict=True):
        chosen += [int(start + part.argmin()), int(start + part.argmax())]
    return chosen
