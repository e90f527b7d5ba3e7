"""One test on its own: its KJc, its limit, whether it is censored, and whether it is fit for a T0."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf, sqrt

from toughdb.mechanics.properties import WARMEST_SHIFT_C, MaterialProperties, ResolvedProperties
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.transition.master_curve import ABSOLUTE_ZERO_C, K_MIN_MPA_SQRT_M, size_adjusted
from toughdb.mechanics.warnings import WarningCode

# M of equation 2.12 in Miranda's thesis.
DEFORMATION_LIMIT = 30.0
MAX_GROWTH_SHARE = 0.05
MAX_GROWTH_MM = 1.0
USABLE_A_OVER_W = (0.4, 0.7)
STANDARD_A_OVER_W = (0.45, 0.55)
STANDARD_YIELD_MPA = (275.0, 825.0)
MAX_LOADING_RATE_MPA_SQRT_M_S = 2.0
J_K_TOLERANCE = 0.03
COMPACT_GEOMETRIES = frozenset({"C(T)", "DC(T)"})
BEND_GEOMETRIES = frozenset({"SE(B)", "PCCv"})
_STANDARD_GEOMETRIES = COMPACT_GEOMETRIES | BEND_GEOMETRIES

# A thousand times any steel's toughness. Below it, no later step can overflow.
_ABSURD_MPA_SQRT_M = 1e6
# A ratio or product that should equal a threshold can miss it in the last binary digit.
_ROUNDING = 1e-9

EXCLUSION_REASONS = {
    "withdrawn": "The test was withdrawn.",
    "aborted": "The test was aborted.",
    "incomplete": "The test lacks its size, crack length, temperature or toughness.",
    "impossible-values": "The test's values, or its material's, are physically impossible.",
    "geometry": "Only compact and bend specimens have the constraint that the Master Curve assumes.",
    "shallow-crack": f"a/W is below {USABLE_A_OVER_W[0]:g}.",
    "deep-crack": f"a/W is above {USABLE_A_OVER_W[1]:g}.",
    "loading-rate": f"The loading rate is above {MAX_LOADING_RATE_MPA_SQRT_M_S:g} MPa√m/s.",
    "outside-window": "The test temperature lies outside the window of ±50 °C in which T0 was fitted.",
}


@dataclass(frozen=True, slots=True)
class Assessment:
    """A test whose values allow a KJc. `reason` is None when it is also fit for a T0.

    `censored_mpa_sqrt_m` is the lower of KJc and the limit. `excess_growth` holds wherever the crack
    grew too far, also when `censoring` names the lack of cleavage.
    """

    temperature_c: float
    thickness_mm: float
    kjc_mpa_sqrt_m: float
    kjc_limit_mpa_sqrt_m: float | None
    censored_mpa_sqrt_m: float
    censoring: str | None
    excess_growth: bool
    reason: str | None
    properties: ResolvedProperties
    warnings: tuple[WarningCode, ...]


def kjc_from_jc(jc_kj_m2: float, modulus_gpa: float, poisson: float = 0.0) -> float:
    """KJc = √(Jc·E/(1 − ν²)) in MPa√m, from Jc in kJ/m² and E in GPa.

    ν = 0 gives the plane-stress form of E1921-97; later editions use plane strain.

    Source: Miranda (1999) for plane stress, and public descriptions of ASTM E1921 for plane strain.

    >>> round(kjc_from_jc(50, 200), 1), round(kjc_from_jc(50, 200, 0.3), 1)
    (100.0, 104.8)
    """
    return sqrt(jc_kj_m2 * modulus_gpa / (1 - poisson**2))


def kjc_limit(ligament_mm: float, yield_mpa: float, modulus_gpa: float, poisson: float = 0.0) -> float:
    """The most a specimen can measure, in MPa√m: √(E·b0·σys/(30(1 − ν²))); b0 in mm, σys in MPa, E in GPa.

    ν = 0 gives equation 2.12 of Miranda's thesis.

    >>> round(kjc_limit(5, 600, 200), 1)
    141.4
    """
    return kjc_from_jc(ligament_mm * yield_mpa / DEFORMATION_LIMIT, modulus_gpa, poisson)


def assess(
    tests: Iterable[ToughnessTest], material: MaterialProperties, *, edition_1997: bool = False
) -> list[Assessment | str]:
    """For each test its `Assessment`, or the key of `EXCLUSION_REASONS` that says why it has no KJc.

    The 1997 edition of E1921 works in plane stress and has no 1 mm cap on crack growth.
    """
    resolved: dict[tuple[float, float | None, float | None], ResolvedProperties] = {}
    results: list[Assessment | str] = []
    for test in tests:
        result: Assessment | str
        if test.outcome == "aborted":
            result = "aborted"
        elif test.temperature_c is None:
            result = "incomplete"
        elif not ABSOLUTE_ZERO_C <= test.temperature_c <= WARMEST_SHIFT_C:
            result = "impossible-values"
        else:
            key = (test.temperature_c, test.yield_mpa, test.modulus_gpa)
            if key not in resolved:
                resolved[key] = material.at(*key)
            result = _assess_one(test, float(test.temperature_c), resolved[key], edition_1997)
        results.append("withdrawn" if test.withdrawn and isinstance(result, str) else result)
    return results


def _assess_one(
    test: ToughnessTest, temperature_c: float, properties: ResolvedProperties, edition_1997: bool
) -> Assessment | str:
    thickness, width, a_over_w = test.thickness_mm, test.width_mm, test.a_over_w
    measured = test.kjc_mpa_sqrt_m if test.jc_kj_m2 is None else test.jc_kj_m2
    if thickness is None or width is None or a_over_w is None or measured is None:
        return "incomplete"
    if not (thickness > 0 and 0 < width < inf and 0 <= a_over_w < 1 and measured >= 0):
        return "impossible-values"
    strength, modulus = properties.yield_mpa, properties.modulus_gpa
    if not (0 < modulus < inf and abs(properties.poisson) < 1 and (strength is None or 0 < strength < inf)):
        return "impossible-values"

    poisson = 0.0 if edition_1997 else properties.poisson
    ligament = width * (1 - a_over_w)
    kjc = float(measured) if test.jc_kj_m2 is None else kjc_from_jc(measured, modulus, poisson)
    limit = None
    if strength is not None and test.geometry in _STANDARD_GEOMETRIES:
        limit = kjc_limit(ligament, strength, modulus, poisson)
    largest = max(kjc, limit or 0.0)
    if not (largest < _ABSURD_MPA_SQRT_M and size_adjusted(largest, thickness) < _ABSURD_MPA_SQRT_M):
        return "impossible-values"

    max_growth = min(MAX_GROWTH_SHARE * ligament, inf if edition_1997 else MAX_GROWTH_MM)
    excess_growth = test.crack_growth_mm is not None and bool(test.crack_growth_mm > max_growth + _ROUNDING)
    censored = kjc if limit is None else min(kjc, limit)
    censoring: str | None
    if test.outcome == "no-cleavage":
        censoring = "no-cleavage"
    elif excess_growth:
        censoring = "crack-growth"
    else:
        censoring = "limit" if censored < kjc else None
    return Assessment(
        temperature_c,
        float(thickness),
        kjc,
        limit,
        censored,
        censoring,
        excess_growth,
        _exclusion(test, a_over_w),
        properties,
        _warnings(test, a_over_w, kjc, properties),
    )


def _exclusion(test: ToughnessTest, a_over_w: float) -> str | None:
    if test.withdrawn:
        return "withdrawn"
    if test.geometry not in _STANDARD_GEOMETRIES:
        return "geometry"
    if a_over_w < USABLE_A_OVER_W[0] - _ROUNDING:
        return "shallow-crack"
    if a_over_w > USABLE_A_OVER_W[1] + _ROUNDING:
        return "deep-crack"
    if (test.loading_rate_mpa_sqrt_m_s or 0.0) > MAX_LOADING_RATE_MPA_SQRT_M_S:
        return "loading-rate"
    return None


def _warnings(
    test: ToughnessTest, a_over_w: float, kjc: float, properties: ResolvedProperties
) -> tuple[WarningCode, ...]:
    codes = properties.yield_warnings + properties.modulus_warnings
    strength = properties.yield_mpa
    if strength is not None and not STANDARD_YIELD_MPA[0] <= strength <= STANDARD_YIELD_MPA[1]:
        codes += (WarningCode.YIELD_OUT_OF_RANGE,)
    if not STANDARD_A_OVER_W[0] - _ROUNDING <= a_over_w <= STANDARD_A_OVER_W[1] + _ROUNDING:
        codes += (WarningCode.CRACK_LENGTH_OFF_RANGE,)
    if kjc <= K_MIN_MPA_SQRT_M:
        codes += (WarningCode.KJC_BELOW_THRESHOLD,)
    if test.jc_kj_m2 is not None and test.kjc_mpa_sqrt_m is not None:
        for poisson in (0.0, properties.poisson):
            implied = kjc_from_jc(test.jc_kj_m2, properties.modulus_gpa, poisson)
            if abs(test.kjc_mpa_sqrt_m - implied) <= J_K_TOLERANCE * implied:
                return codes
        codes += (WarningCode.J_K_MISMATCH,)
    return codes
