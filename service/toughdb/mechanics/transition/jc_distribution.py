"""Jc at a given probability of failure: from measured values, and from the Master Curve."""

from collections.abc import Sequence
from math import log1p

import numpy as np

from toughdb.mechanics.transition.censoring import kjc_from_jc
from toughdb.mechanics.transition.e1921_97 import weibull_ranks
from toughdb.mechanics.transition.master_curve import (
    K_MIN_MPA_SQRT_M,
    REFERENCE_THICKNESS_MM,
    WEIBULL_SHAPE,
    kjc_bound,
    size_adjusted,
)

# A probability that should equal a rank can miss it in the last binary digit.
_ROUNDING = 1e-12


def jc_from_kjc(kjc_mpa_sqrt_m: float, modulus_gpa: float, poisson: float) -> float:
    """Jc = KJc²(1 − ν²)/E in kJ/m², from KJc in MPa√m and E in GPa: the inverse of `kjc_from_jc`.

    >>> round(jc_from_kjc(100, 200, 0.3), 1)
    45.5
    """
    return (kjc_mpa_sqrt_m / kjc_from_jc(1.0, modulus_gpa, poisson)) ** 2


def ranked_jc(jc_kj_m2: Sequence[float], probability: float) -> float | None:
    """The Jc at a probability, linear between the ranks (i − 0.3)/(N + 0.4); None outside them.

    Source: ours, on the ranks of Miranda (1999), §2.8.1. At one half it is the median.

    >>> round(ranked_jc([40, 100, 60, 80], 0.5), 6), ranked_jc([40, 100, 60, 80], 0.05)
    (70.0, None)
    """
    ranks = weibull_ranks(len(jc_kj_m2))
    if not ranks or not ranks[0] - _ROUNDING <= probability <= ranks[-1] + _ROUNDING:
        return None
    return float(np.interp(probability, ranks, sorted(jc_kj_m2)))


def tail_jc(jc_kj_m2: Sequence[float], probability: float, modulus_gpa: float, poisson: float) -> float:
    """The Jc in kJ/m² beyond the ranks, on a Weibull line through the nearer extreme value; E in GPa.

        K = 20 + (Ke − 20)·(ln(1 − p)/ln(1 − pe))^¼,    Ke and pe the extreme's KJc and rank

    Source: ours, on Miranda (1999), equation 2.6. A value below 20 MPa√m stays as it is.

    >>> round(tail_jc([40, 100, 60, 80], 0.05, 200, 0.3), 1)
    25.2
    """
    end = 0 if probability < 0.5 else -1
    kjc = kjc_from_jc(sorted(jc_kj_m2)[end], modulus_gpa, poisson)
    ratio = log1p(-probability) / log1p(-weibull_ranks(len(jc_kj_m2))[end])
    if kjc > K_MIN_MPA_SQRT_M:
        kjc = K_MIN_MPA_SQRT_M + (kjc - K_MIN_MPA_SQRT_M) * ratio ** (1 / WEIBULL_SHAPE)
    return jc_from_kjc(kjc, modulus_gpa, poisson)


def master_curve_jc(
    temperature_c: float,
    t0_c: float,
    probability: float,
    thickness_mm: float,
    modulus_gpa: float,
    poisson: float,
) -> float:
    """The Master Curve's Jc in kJ/m² at a probability, for a thickness in mm; temperatures in °C, E in GPa.

        K = 20 + (−ln(1 − p))^¼ (11 + 77e)(25.4/B)^¼,    Jc = K²(1 − ν²)/E

    Source: Miranda (1999), equations 2.4, 2.6 and 2.19.

    >>> round(master_curve_jc(-60, -60, 0.5, 25.4, 200, 0.3), 1)
    45.8
    """
    kjc = size_adjusted(kjc_bound(temperature_c, t0_c, probability), REFERENCE_THICKNESS_MM, thickness_mm)
    return jc_from_kjc(kjc, modulus_gpa, poisson)
