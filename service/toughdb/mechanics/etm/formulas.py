"""The equations of the Engineering Treatment Model (ETM), on plain numbers.

Equation numbers are those of Schwalbe, Cornec and Heerens (1991). K is in MPa√m, J in kJ/m², lengths in mm,
forces in N, stresses in MPa and E in GPa. Subscript Y marks a value at the yield load. `EtmModel` checks
the inputs.
"""

from math import pi

from toughdb.mechanics.tensile.laws import MPA_PER_GPA

MM_PER_M = 1000.0
N_PER_KN = 1000.0
# Equation 14, which the paper prints only from this strain ratio upwards.
TURNER_LEAST_STRAIN_RATIO = 1.2
_TURNER_SLOPE = 2.5
_TURNER_OFFSET = 0.2


def yield_strain(yield_mpa: float, modulus_gpa: float) -> float:
    """εY = σY/E. Equation 9 follows from equation 8 only with this, not with the strain of the 0.2 % point.

    >>> yield_strain(400, 200)
    0.002
    """
    return yield_mpa / (modulus_gpa * MPA_PER_GPA)


def plastic_zone_mm(k_mpa_sqrt_m: float, yield_mpa: float, n: float) -> float:
    """The length added to the crack: a_eff − a = K²/(2π(1 + n)σY²). Equation 5, with σY squared.

    >>> round(plastic_zone_mm(50, 500, 0.1), 3)
    1.447
    """
    return MM_PER_M * (k_mpa_sqrt_m / yield_mpa) ** 2 / (2 * pi * (1 + n))


def corrected_k(k_mpa_sqrt_m: float, k_eff_mpa_sqrt_m: float, *, bending: bool) -> float:
    """Kpl = K(a_eff) in tension (equation 4), and (K(a_eff) + K)/2 in bending (equation 6).

    >>> corrected_k(50, 54, bending=True)
    52.0
    """
    return (k_mpa_sqrt_m + k_eff_mpa_sqrt_m) / 2 if bending else k_eff_mpa_sqrt_m


def plane_stress_j(k_mpa_sqrt_m: float, modulus_gpa: float) -> float:
    """K²/E in kJ/m²: G from K, and J up to the yield load from Kpl. Equations 11 and 19.

    >>> plane_stress_j(100, 200)
    50.0
    """
    return k_mpa_sqrt_m**2 / modulus_gpa


def contained_delta5_mm(k_pl_mpa_sqrt_m: float, yield_mpa: float, modulus_gpa: float) -> float:
    """δ5 = Kpl²/(E·σY), up to the yield load. Equation 3.

    >>> contained_delta5_mm(100, 500, 200)
    0.1
    """
    return plane_stress_j(k_pl_mpa_sqrt_m, modulus_gpa) / yield_mpa


def strain_ratio(load_ratio: float, n: float) -> float:
    """ε/εY = F/FY up to the yield load, and (F/FY)^(1/n) = δ5/δY above it. Equations 2, 7 and 8.

    >>> strain_ratio(1.5, 0.25)
    5.0625
    """
    return float(load_ratio ** (1 / n)) if load_ratio > 1 else load_ratio


def load_ratio(strain_ratio: float, n: float) -> float:
    """The inverse of `strain_ratio`: F/FY = (ε/εY)ⁿ above yield. Equation 20, and with δc/δY equation 22.

    >>> load_ratio(5.0625, 0.25)
    1.5
    """
    return float(strain_ratio**n) if strain_ratio > 1 else strain_ratio


def j_exponent(n: float) -> float:
    """The exponent in J/JY = (F/FY)^((1 + n)/n). Equation 18; table 1 of Schneider and Al-Qureshi.

    >>> round(j_exponent(0.19), 3)
    6.263
    """
    return (1 + n) / n


def turner_j(g_y_kj_m2: float, strain_ratio: float) -> float | None:
    """Turner's design curve, J = 2.5·GY·(ε/εY − 0.2). Equation 14; None below ε/εY = 1.2.

    >>> round(turner_j(10, 2.2), 9)
    50.0
    """
    if strain_ratio < TURNER_LEAST_STRAIN_RATIO:
        return None
    return _TURNER_SLOPE * g_y_kj_m2 * (strain_ratio - _TURNER_OFFSET)


def epri_plastic_j(factor: float, crack_mm: float, yield_mpa: float, modulus_gpa: float) -> float:
    """The pure power law's J at the yield load, J* = σY·εY·a·Ĵ, from the tabulated factor Ĵ. Equation 16.

    >>> epri_plastic_j(2, 10, 400, 200)
    16.0
    """
    return yield_mpa * yield_strain(yield_mpa, modulus_gpa) * crack_mm * factor


def epri_j(j_y_kj_m2: float, plastic_j_kj_m2: float, load_ratio: float, n: float) -> float:
    """The EPRI form from the yield load upwards: J = JY − J* + J*·(F/FY)^((1 + n)/n).

    Equations 15b and 15c, with the exponent of equation 17.

    >>> epri_j(20, 16, 2, 0.5)
    132.0
    """
    return j_y_kj_m2 + plastic_j_kj_m2 * (float(load_ratio ** j_exponent(n)) - 1)


def j_from_displacement(
    g_kj_m2: float, eta_per_mm2: float, plastic_mm: float, force_n: float, yield_load_n: float
) -> float:
    """J = G + (η/A)·s_pl·(F + FY)/2 above the yield load, with A the ligament's area. Equation 13.

    >>> j_from_displacement(20, 2 / 500, 0.5, 60_000, 40_000)
    120.0
    """
    return g_kj_m2 + eta_per_mm2 * plastic_mm * (force_n + yield_load_n) / 2
