"""The lines of the failure assessment diagram: the Kr at which a flaw fails, against Lr.

Kr = K/Kmat and Lr = σref/σy. Equation numbers are those of Schneider and Al-Qureshi's paper on the ETM in the
failure assessment diagram. Stresses are in MPa and the modulus in GPa.
"""

from math import exp, sqrt

from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.true_curve import TrueCurve
from toughdb.mechanics.tensile.laws import MPA_PER_GPA, proof_point_strain

# SINTAP's estimate of the plateau's strain falls to the proof strain here.
STRONGEST_PLATEAU_MPA = 946.0
# The μ of equation 7, and the most that SINTAP allows.
_MOST_MU = 0.6


class LineError(FlawError):
    """The line does not hold for this steel."""


def cut_off(yield_mpa: float, uts_mpa: float) -> float:
    """The Lr of plastic collapse, where every line ends: Lr,max = (σy + σu)/(2σy) (equation 12).

    >>> round(cut_off(239, 617), 3)
    1.791
    """
    return (yield_mpa + uts_mpa) / (2 * yield_mpa)


def r6_option_1(lr: float) -> float:
    """Kr = (1 − 0.14Lr²)(0.3 + 0.7 exp(−0.65Lr⁶)) (equation 3), and never below zero.

    >>> round(r6_option_1(1), 4)
    0.5723
    """
    return max(1 - 0.14 * lr**2, 0.0) * (0.3 + 0.7 * exp(-0.65 * lr**6))


def r6_option_2(lr: float, curve: TrueCurve, yield_mpa: float, modulus_gpa: float) -> float:
    """Kr = (Eεref/(Lr·σy) + Lr³σy/(2Eεref))^−½ (equation 5), εref being the true strain at the stress Lr·σy.

    >>> round(r6_option_2(1, TrueCurve((0, 0.9, 1), (0, 0, 0.002)), 400, 200), 4)
    0.6667
    """
    if lr == 0:
        return 1.0
    return _reference_strain_kr(lr, _stretch(curve.plastic_strain_at(lr), lr * yield_mpa, modulus_gpa))


def sintap_smooth(lr: float, yield_mpa: float, uts_mpa: float, modulus_gpa: float) -> float:
    """SINTAP option 1 for a steel without a yield plateau, from public descriptions.

    Up to Lr = 1, Kr = (1 + Lr²/2)^−½ (0.3 + 0.7 exp(−μLr⁶)), μ = min(0.001E/σy, 0.6).
    Beyond, Kr(1)·Lr^((N − 1)/(2N)), N = 0.3(1 − σy/σu).

    >>> round(sintap_smooth(1, 500, 650, 200), 4)
    0.6281
    """
    mu = min(0.001 * modulus_gpa * MPA_PER_GPA / yield_mpa, _MOST_MU)
    return _contained_kr(min(lr, 1), mu) * _sintap_fall(lr, yield_mpa, uts_mpa)


def sintap_plateau(lr: float, yield_mpa: float, uts_mpa: float, modulus_gpa: float) -> float:
    """SINTAP option 1 for a steel with a yield plateau and σy < 946 MPa, from public descriptions.

    Below Lr = 1, Kr = (1 + Lr²/2)^−½. There it drops to (λ + 1/(2λ))^−½, λ = 1 + 0.0375(1 − σy/1000)E/σy, and
    then falls as the line without a plateau does.

    >>> round(sintap_plateau(0.999, 500, 650, 200), 3), round(sintap_plateau(1, 500, 650, 200), 3)
    (0.817, 0.342)
    """
    if yield_mpa >= STRONGEST_PLATEAU_MPA:
        raise LineError(
            f"The SINTAP line with a plateau needs a yield strength below {STRONGEST_PLATEAU_MPA:g} MPa, not"
            f" {yield_mpa:.0f}",
            "Use r6-2, or state that there is no plateau",
        )
    if lr < 1:
        return _reference_strain_kr(lr, 1.0)
    stretch = _stretch(0.0375 * (1 - yield_mpa / 1000), yield_mpa, modulus_gpa)
    return _reference_strain_kr(1.0, stretch) * _sintap_fall(lr, yield_mpa, uts_mpa)


def swift_s(n: float, epsilon0: float, yield_mpa: float, modulus_gpa: float) -> float:
    """S = (ε0/ε0.2)^(n/(n + 1)) (equation 6), from Swift's n and ε0, with ε0.2 = 0.002 + σy/E.

    >>> round(swift_s(0.49, 0.029, 239, 195), 2)
    2.06
    """
    if epsilon0 <= 0:
        raise LineError(
            f"The Swift line needs ε0 > 0, not {epsilon0:.3g}, as is common after a yield plateau",
            "Use sintap or r6-2",
        )
    return float((epsilon0 / proof_point_strain(yield_mpa, modulus_gpa)) ** (n / (n + 1)))


def swift_line(lr: float, n: float, s: float) -> float:
    """Up to Lr = 1, Kr = (1 + Lr²/2)^−½ (0.3 + 0.7 exp(−0.6Lr⁶)); then Kr(1)·Lr^(1 − S(n + 1)/(2n)).

    Equations 7 and 11.

    >>> round(swift_line(1.2, 0.49, 2.06), 4)
    0.3787
    """
    exponent = s * (n + 1) / (2 * n)
    if exponent <= 1:
        raise LineError(
            f"The Swift line needs S(n + 1)/(2n) > 1, not {exponent:.3g}: it would rise with Lr",
            "Use sintap or r6-2",
        )
    return _contained_kr(min(lr, 1), _MOST_MU) * float(max(lr, 1) ** (1 - exponent))


def _stretch(plastic_strain: float, stress_mpa: float, modulus_gpa: float) -> float:
    """The total strain over the elastic one."""
    return 1 + plastic_strain * modulus_gpa * MPA_PER_GPA / stress_mpa


def _reference_strain_kr(lr: float, stretch: float) -> float:
    return 1 / sqrt(stretch + lr**2 / (2 * stretch))


def _contained_kr(lr: float, mu: float) -> float:
    return _reference_strain_kr(lr, 1.0) * (0.3 + 0.7 * exp(-mu * lr**6))


def _sintap_fall(lr: float, yield_mpa: float, uts_mpa: float) -> float:
    """Kr over Kr(1)."""
    if lr <= 1:
        return 1.0
    n = 0.3 * (1 - yield_mpa / uts_mpa)
    return float(lr ** ((n - 1) / (2 * n))) if n > 0 else 0.0
