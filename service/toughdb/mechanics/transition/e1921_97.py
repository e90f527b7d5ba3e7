"""T0 from tests at one temperature, by the 1997 edition of ASTM E1921.

The procedure, and every equation and table number, is from C. A. J. Miranda's thesis (IPEN/USP, 1999).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import log, sqrt

from toughdb.mechanics.groups import Group, group_by_temperature
from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.transition.censoring import Assessment, assess
from toughdb.mechanics.transition.confidence import (
    COUNT_CORRECTION,
    DEFAULT_BAND_C,
    check_band,
    single_temperature_confidence,
)
from toughdb.mechanics.transition.homogeneity import Z_85
from toughdb.mechanics.transition.master_curve import (
    ABSOLUTE_ZERO_C,
    K_MIN_MPA_SQRT_M,
    MEDIAN_FLOOR_MPA_SQRT_M,
    MEDIAN_RISE_MPA_SQRT_M,
    SLOPE_PER_C,
    WEIBULL_SHAPE,
    WINDOW_C,
    Values,
    fourth_power_sum,
    size_adjusted,
    temperature_factor,
)
from toughdb.mechanics.warnings import WarningCode, ordered

# (ln 2)^¼ as equation 2.16 rounds it.
MEDIAN_OVER_SCALE = 0.9124
# The tables list whole MPa√m. A median between two columns takes the stricter one.
# Table 3.15: the least median 1T toughness for each number of uncensored tests.
_REQUIRED_TESTS = ((84.0, 6), (66.0, 7), (58.0, 8), (53.0, 9), (50.0, 10))
# Table 2.1: β in °C is 18 above 83 MPa√m; then the least median for each further β.
_BETA_ABOVE = (83.0, 18.0)
_BETA_C = ((66.0, 18.8), (58.0, 20.1), (53.0, 21.4), (49.0, 22.7))


@dataclass(frozen=True, slots=True)
class Estimate:
    """What one series of KJc values gives. All is None without an uncensored one.

    The Weibull scale K0 and the median hold at the specimens' own thickness, and are in MPa√m like the 1T
    median. `t0_c` is in °C, and is None too where that median is 30 MPa√m or less.
    """

    n_uncensored: int
    k0_mpa_sqrt_m: float | None = None
    kjc_median_mpa_sqrt_m: float | None = None
    kjc_median_1t_mpa_sqrt_m: float | None = None
    t0_c: float | None = None


@dataclass(frozen=True, slots=True)
class GroupResult:
    """T0 from the usable tests of one geometry, size and temperature.

    K0 and `kjc_median_mpa_sqrt_m` hold at the group's own thickness. `margin_c` is to be added to T0
    for a lower-bound curve.

    The sizes in mm and the temperature in °C are the group's means. Toughness is in MPa√m, and T0 and its
    margin in °C. `valid` needs a yield strength and the `required_tests`. `confidence` is the
    `single_temperature_confidence` of the uncensored tests. `warnings` explain any None.
    """

    geometry: str
    thickness_mm: float
    width_mm: float
    temperature_c: float
    n_tested: int
    n_uncensored: int
    k0_mpa_sqrt_m: float | None
    kjc_median_mpa_sqrt_m: float | None
    kjc_median_1t_mpa_sqrt_m: float | None
    t0_c: float | None
    valid: bool
    margin_c: float | None
    confidence: float | None
    warnings: tuple[WarningCode, ...]


def weibull_k0(censored_mpa_sqrt_m: Iterable[float], n_uncensored: int) -> float:
    """K0 = 20 + [Σ(K − 20)⁴/(r − 0.3068)]^¼ in MPa√m, over all values after censoring (equation 2.18).

    >>> round(weibull_k0([80, 100, 120], 3), 1)
    106.9
    """
    if n_uncensored < 1:
        raise ValueError("K0 needs at least one uncensored test.")
    power = fourth_power_sum(censored_mpa_sqrt_m) / (n_uncensored - COUNT_CORRECTION)
    return K_MIN_MPA_SQRT_M + float(power ** (1 / WEIBULL_SHAPE))


def median_from_k0(k0_mpa_sqrt_m: float) -> float:
    """Kmed = 20 + 0.9124 (K0 − 20), both in MPa√m (equation 2.16).

    >>> round(median_from_k0(120), 2)
    111.24
    """
    return K_MIN_MPA_SQRT_M + MEDIAN_OVER_SCALE * (k0_mpa_sqrt_m - K_MIN_MPA_SQRT_M)


def t0_from_median(kjc_median_1t_mpa_sqrt_m: float, temperature_c: float) -> float | None:
    """T0 = T − ln((Kmed − 30)/70)/0.019 in °C (equation 2.17). None when Kmed ≤ 30 MPa√m.

    >>> t0_from_median(100, -75)
    -75.0
    """
    rise = kjc_median_1t_mpa_sqrt_m - MEDIAN_FLOOR_MPA_SQRT_M
    return temperature_c - log(rise / MEDIAN_RISE_MPA_SQRT_M) / SLOPE_PER_C if rise > 0 else None


def required_tests(kjc_median_1t_mpa_sqrt_m: float) -> int | None:
    """The uncensored tests that a valid T0 needs (table 3.15). None below 50 MPa√m, where none suffice.

    The argument is the median 1T toughness in MPa√m.

    >>> required_tests(100), required_tests(82.1), required_tests(49)
    (6, 7, None)
    """
    return next((n for least, n in _REQUIRED_TESTS if kjc_median_1t_mpa_sqrt_m >= least), None)


def margin(kjc_median_1t_mpa_sqrt_m: float, n_uncensored: int) -> float | None:
    """ΔT0 = 1.44 β/√r in °C, for 85 % (equation 2.22, table 2.1). None below 49 MPa√m, where β ends.

    β follows from the median 1T toughness in MPa√m, and r is `n_uncensored`.

    >>> round(margin(100, 9), 2)
    8.64
    """
    median = kjc_median_1t_mpa_sqrt_m
    beta: float | None = _BETA_ABOVE[1]
    if median <= _BETA_ABOVE[0]:
        beta = next((beta for least, beta in _BETA_C if median >= least), None)
    return None if beta is None or n_uncensored < 1 else Z_85 * beta / sqrt(n_uncensored)


def lower_bound(temperature_c: Values, t0_c: float) -> Values:
    """The 5 % curve in MPa√m: 25.4 + 37.8 exp(0.019 (T − T0)), temperatures in °C (equation 2.14).

    >>> round(lower_bound(-60, -60), 1)
    63.2
    """
    return 25.4 + 37.8 * temperature_factor(temperature_c, t0_c)


def upper_bound(temperature_c: Values, t0_c: float) -> Values:
    """The 95 % curve in MPa√m: 34.6 + 102.2 exp(0.019 (T − T0)), temperatures in °C (equation 2.13).

    >>> round(upper_bound(-60, -60), 1)
    136.8
    """
    return 34.6 + 102.2 * temperature_factor(temperature_c, t0_c)


def weibull_ranks(n: int) -> tuple[float, ...]:
    """The failure probabilities (i − 0.3)/(N + 0.4) at which a Weibull plot shows N rising values.

    >>> [round(p, 3) for p in weibull_ranks(3)]
    [0.206, 0.5, 0.794]
    """
    return tuple((i - 0.3) / (n + 0.4) for i in range(1, n + 1))


def estimate_from_values(
    kjc_mpa_sqrt_m: Sequence[float],
    limits_mpa_sqrt_m: Sequence[float | None],
    thickness_mm: float,
    temperature_c: float,
) -> Estimate:
    """K0, the medians and T0 from KJc values, each censored at its own limit (None: it has none).

    Values and limits are in MPa√m, the gross thickness in mm and the test temperature in °C. The steps are
    `weibull_k0`, `median_from_k0`, `size_adjusted` and `t0_from_median`.

    Source: Miranda (1999), §2.8.1. Its Charpy specimens at −106 °C, with its limit (table 3.11):

    >>> values = [117.3, 112.4, 138.2, 117.7, 117.7, 82.1]
    >>> round(estimate_from_values(values, [140] * 6, 10, -106).t0_c, 1)
    -99.4
    """
    pairs = list(zip(kjc_mpa_sqrt_m, limits_mpa_sqrt_m, strict=True))
    censored = [k if limit is None else min(k, limit) for k, limit in pairs]
    n_uncensored = sum(1 for k, limit in pairs if limit is None or k <= limit)
    return _estimate(censored, n_uncensored, thickness_mm, temperature_c)


def t0_by_temperature(
    tests: Iterable[ToughnessTest], material: MaterialProperties, band_c: float = DEFAULT_BAND_C
) -> tuple[GroupResult, ...]:
    """One T0 for each group of usable tests, sorted by geometry, size and temperature.

        K0 = 20 + [Σ(K − 20)⁴/(r − 0.3068)]^¼,    Kmed = 20 + 0.9124 (K0 − 20), then adjusted to 1T
        T0 = T − ln((Kmed − 30)/70)/0.019

    K is in MPa√m, in plane stress, and censored at the limit that `material` gives; r tests are uncensored.
    `band_c` is the half-width in °C for the confidence. A group has one geometry, and spans at most 5 % in
    size and 4 °C. Tests that are unfit for a T0 belong to no group, so there may be none.

    Source: Miranda (1999), §2.8.1, which describes E1921-97. The grouping is ours.

    >>> tests = [ToughnessTest(geometry="PCCv", thickness_mm=10, width_mm=10, a_over_w=0.5, temperature_c=-106,
    ...                        kjc_mpa_sqrt_m=k, yield_mpa=600, modulus_gpa=207)
    ...          for k in (117.3, 112.4, 138.2, 117.7, 117.7, 82.1)]
    >>> [(round(group.t0_c, 1), group.valid) for group in t0_by_temperature(tests, MaterialProperties())]
    [(-99.4, True)]
    """
    check_band(band_c)
    tests = tuple(tests)
    assessments = assess(tests, material, edition_1997=True)
    usable = {i: a for i, a in enumerate(assessments) if isinstance(a, Assessment) and a.reason is None}
    return tuple(
        _group_result(group, [usable[i] for i in group.indices], band_c)
        for group in group_by_temperature(tests, usable)
    )


def _estimate(
    censored: list[float], n_uncensored: int, thickness_mm: float, temperature_c: float
) -> Estimate:
    if not n_uncensored:
        return Estimate(0)
    k0 = weibull_k0(censored, n_uncensored)
    median = median_from_k0(k0)
    median_1t = size_adjusted(median, thickness_mm)
    return Estimate(n_uncensored, k0, median, median_1t, t0_from_median(median_1t, temperature_c))


def _group_result(group: Group, members: list[Assessment], band_c: float) -> GroupResult:
    n_uncensored = sum([member.censoring is None for member in members])
    values = [member.censored_mpa_sqrt_m for member in members]
    estimate = _estimate(values, n_uncensored, group.thickness_mm, group.temperature_c)
    t0_c, median_1t = estimate.t0_c, estimate.kjc_median_1t_mpa_sqrt_m
    warnings = {code for member in members for code in member.warnings}

    valid, margin_c, confidence = False, None, None
    if median_1t is None:
        warnings.add(WarningCode.ALL_CENSORED)
    elif t0_c is None:
        warnings.add(WarningCode.LOWER_SHELF)
    elif t0_c < ABSOLUTE_ZERO_C:
        t0_c = None
        warnings.add(WarningCode.NO_SOLUTION)
    else:
        required = required_tests(median_1t)
        if required is None:
            warnings.add(WarningCode.MEDIAN_TOO_LOW)
        elif n_uncensored < required:
            warnings.add(WarningCode.TOO_FEW_UNCENSORED)
        else:
            valid = WarningCode.NO_YIELD not in warnings
        if abs(group.temperature_c - t0_c) > WINDOW_C:
            warnings.add(WarningCode.GROUP_OUTSIDE_WINDOW)
        if n_uncensored < len(members):
            warnings.add(WarningCode.CONFIDENCE_IGNORES_CENSORING)
        margin_c = margin(median_1t, n_uncensored)
        confidence = single_temperature_confidence(n_uncensored, group.temperature_c - t0_c, band_c)
    return GroupResult(
        geometry=group.geometry,
        thickness_mm=group.thickness_mm,
        width_mm=group.width_mm,
        temperature_c=group.temperature_c,
        n_tested=len(members),
        n_uncensored=n_uncensored,
        k0_mpa_sqrt_m=estimate.k0_mpa_sqrt_m,
        kjc_median_mpa_sqrt_m=estimate.kjc_median_mpa_sqrt_m,
        kjc_median_1t_mpa_sqrt_m=median_1t,
        t0_c=t0_c,
        valid=valid,
        margin_c=margin_c,
        confidence=confidence,
        warnings=ordered(warnings),
    )
