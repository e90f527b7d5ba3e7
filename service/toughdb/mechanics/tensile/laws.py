"""True stress and strain, and the hardening laws. Stresses are in MPa and strains are fractions."""

from math import log

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# The plastic strain that defines Rp0.2.
PROOF_STRAIN = 0.002
MPA_PER_GPA = 1000.0
_NEWTON_STEPS = 30


def _floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float)


def true_strain(strain: ArrayLike) -> Array:
    """ε = ln(1 + e), from engineering strain e. Holds up to maximum force.

    Both are fractions.

    >>> round(float(true_strain(0.1)), 4)
    0.0953
    """
    return np.log1p(_floats(strain))


def true_stress(stress_mpa: ArrayLike, strain: ArrayLike) -> Array:
    """σ = s(1 + e) in MPa, from engineering stress s and strain e at constant volume, up to maximum force.

    >>> float(true_stress(500, 0.1))
    550.0
    """
    return _floats(stress_mpa) * (1 + _floats(strain))


def hollomon(strain: ArrayLike, k_mpa: float, n: float) -> Array:
    """Hollomon's true stress in MPa: σ = K·εⁿ, with ε the total true strain and n < 1.

    K is in MPa, and ε is a fraction. Source: common practice, not checked against a text.

    >>> float(hollomon(0.0625, 800, 0.25))
    400.0
    """
    return k_mpa * np.power(_floats(strain), n)


def swift(strain: ArrayLike, a_mpa: float, epsilon0: float, n: float) -> Array:
    """Swift's true stress in MPa: σ = A(ε0 + ε)ⁿ, with ε the total true strain and n < 1.

    The form is that of Schneider's paper on the ETM in the failure assessment diagram.

    A is in MPa, and ε0 and ε are fractions.

    >>> round(float(swift(0.22, 1400, 0.03, 0.5)))
    700
    """
    return hollomon(epsilon0 + _floats(strain), a_mpa, n)


def ramberg_osgood(
    stress_mpa: ArrayLike, yield_mpa: float, modulus_gpa: float, alpha: float, n: float
) -> Array:
    """Ramberg and Osgood's total true strain: ε/εy = σ/σy + α(σ/σy)ⁿ, with εy = σy/E and n > 1.

    σ is the true stress and σy is Rp0.2. Miranda's thesis (1999), equation 2.8.

    Both are in MPa and E in GPa. α and n have no unit, and the strain is a fraction.

    >>> float(ramberg_osgood(400, 400, 200, alpha=1, n=10))
    0.004
    """
    ratio = _floats(stress_mpa) / yield_mpa
    return yield_mpa / (modulus_gpa * MPA_PER_GPA) * (ratio + alpha * np.power(ratio, n))


def ramberg_osgood_stress(
    strain: ArrayLike, yield_mpa: float, modulus_gpa: float, alpha: float, n: float
) -> Array:
    """The inverse of `ramberg_osgood`: true stress in MPa at a total true strain of zero or more.

    The strain is a fraction, σy is in MPa and E in GPa. α and n have no unit.

    >>> round(float(ramberg_osgood_stress(0.004, 400, 200, alpha=1, n=10)), 6)
    400.0
    """
    target = _floats(strain) * modulus_gpa * MPA_PER_GPA / yield_mpa
    # Either term alone overestimates the root of this convex function, so Newton's steps cannot overshoot.
    ratio = np.minimum(target, np.power(target / alpha, 1 / n))
    for _ in range(_NEWTON_STEPS):
        power = alpha * np.power(ratio, n - 1)
        ratio = ratio - (ratio * (1 + power) - target) / (1 + n * power)
    return _floats(yield_mpa * ratio)


def proof_point_strain(yield_mpa: float, modulus_gpa: float) -> float:
    """The total strain at the 0.2 % point: e0.2 = 0.002 + Rp0.2/E.

    Rp0.2 is in MPa and E in GPa. The strain is a fraction.

    >>> proof_point_strain(400, 200)
    0.004
    """
    return PROOF_STRAIN + yield_mpa / (modulus_gpa * MPA_PER_GPA)


def etm_exponent(yield_mpa: float, uts_mpa: float, uniform_strain: float, modulus_gpa: float) -> float | None:
    """The hardening exponent of the Engineering Treatment Model: n = ln(Rm/Rp0.2) / ln(em/e0.2).

    em is the total engineering strain at maximum force, and e0.2 = 0.002 + Rp0.2/E. None unless 0 < n < 1.
    Schwalbe and Cornec (1991), as Schneider describes it.

    Rp0.2 (`yield_mpa`) and Rm (`uts_mpa`) are in MPa, E in GPa, and em (`uniform_strain`) is a fraction.

    >>> round(etm_exponent(400, 600, 0.12, 200), 3)
    0.119
    """
    if not (0 < yield_mpa < uts_mpa and modulus_gpa > 0):
        return None
    stretch = uniform_strain / proof_point_strain(yield_mpa, modulus_gpa)
    return log(uts_mpa / yield_mpa) / log(stretch) if stretch > uts_mpa / yield_mpa else None
