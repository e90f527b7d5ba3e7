"""The Master Curve: its shape, its size effect, and the likelihood equation that places it.

Equation numbers are those of C. A. J. Miranda's thesis (IPEN/USP, 1999). Throughout,
e = exp(0.019 (T − T0)). The curves take a number or an array.
"""

from collections.abc import Iterable
from math import exp, fsum, inf, log, log1p
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Values = TypeVar("Values", float, NDArray[np.float64])

# The three-parameter Weibull distribution of KJc (equation 2.6).
K_MIN_MPA_SQRT_M = 20.0
WEIBULL_SHAPE = 4
REFERENCE_THICKNESS_MM = 25.4
# The median is 30 + 70e (equation 2.11), and K0 − 20 is 11 + 77e (equation 2.19).
SLOPE_PER_C = 0.019
MEDIAN_FLOOR_MPA_SQRT_M, MEDIAN_RISE_MPA_SQRT_M = 30.0, 70.0
SCALE_FLOOR_MPA_SQRT_M, SCALE_RISE_MPA_SQRT_M = 11.0, 77.0
# Tests count within this distance of T0.
WINDOW_C = 50.0
ABSOLUTE_ZERO_C = -273.15

# Keeps the fifth power of e finite for temperatures thousands of degrees apart.
_MAX_EXPONENT = 100.0
# The solver looks this far beyond the test temperatures, where the curve is flat or astronomically high.
_SEARCH_C = 1000.0
_FIRST_STEP_C = 25.0
_TOLERANCE_C = 1e-7

# One test: its temperature in °C, its 1T toughness after censoring in MPa√m, and whether it is uncensored.
Observation = tuple[float, float, bool]
# The tests at one temperature: that temperature, the number uncensored, and Σ(K1T − 20)⁴.
_Level = tuple[float, int, float]


def temperature_factor(temperature_c: Values, t0_c: float) -> Values:
    """e = exp(0.019 (T − T0)), both in °C.

    >>> temperature_factor(-60, -60)
    1.0
    """
    if isinstance(temperature_c, (float, int)):
        return exp(min(SLOPE_PER_C * (temperature_c - t0_c), _MAX_EXPONENT))
    exponent = SLOPE_PER_C * (np.asarray(temperature_c, dtype=np.float64) - t0_c)
    return np.exp(np.minimum(exponent, _MAX_EXPONENT))


def kjc_median(temperature_c: Values, t0_c: float) -> Values:
    """The median toughness of 1T specimens in MPa√m, at a temperature and a T0 in °C.

        K = 30 + 70·exp(0.019 (T − T0))

    Source: Miranda (1999), equation 2.11.

    >>> kjc_median(-60, -60)
    100.0
    """
    return MEDIAN_FLOOR_MPA_SQRT_M + MEDIAN_RISE_MPA_SQRT_M * temperature_factor(temperature_c, t0_c)


def weibull_scale(temperature_c: Values, t0_c: float) -> Values:
    """K0 − 20 of a 1T specimen in MPa√m: 11 + 77e, temperatures in °C (equation 2.19).

    >>> weibull_scale(-60, -60)
    88.0
    """
    return SCALE_FLOOR_MPA_SQRT_M + SCALE_RISE_MPA_SQRT_M * temperature_factor(temperature_c, t0_c)


def kjc_bound(temperature_c: Values, t0_c: float, probability: float) -> Values:
    """The 1T toughness in MPa√m below which a share p of specimens cleave, at a temperature and a T0 in °C.

        K = 20 + (−ln(1 − p))^¼ (11 + 77·exp(0.019 (T − T0)))

    `probability` is p, a fraction. Raises ValueError unless it lies between 0 and 1.

    Source: Miranda (1999), equation 2.6 inverted, with the scale of equation 2.19.

    >>> round(kjc_bound(-60, -60, 0.05), 1)
    61.9
    """
    if not 0 < probability < 1:
        raise ValueError(f"The probability must lie between 0 and 1, not {probability}.")
    quantile: float = (-log1p(-probability)) ** (1 / WEIBULL_SHAPE)
    return K_MIN_MPA_SQRT_M + quantile * weibull_scale(temperature_c, t0_c)


def size_adjusted(
    kjc_mpa_sqrt_m: Values, thickness_mm: float, to_thickness_mm: float = REFERENCE_THICKNESS_MM
) -> Values:
    """A toughness in MPa√m measured at the thickness B, as it would be at another, B′, by default 1T.

        K′ = 20 + (K − 20)(B/B′)^¼

    B and B′ are gross thicknesses in mm. The size effect ends at 20 MPa√m, so lower values stay as they are.

    Source: Miranda (1999), equation 2.4.

    >>> round(size_adjusted(120.0, 10), 1)
    99.2
    """
    factor: float = (thickness_mm / to_thickness_mm) ** (1 / WEIBULL_SHAPE)
    if isinstance(kjc_mpa_sqrt_m, (float, int)):
        if kjc_mpa_sqrt_m <= K_MIN_MPA_SQRT_M:
            return float(kjc_mpa_sqrt_m)
        return K_MIN_MPA_SQRT_M + (kjc_mpa_sqrt_m - K_MIN_MPA_SQRT_M) * factor
    k = np.asarray(kjc_mpa_sqrt_m, dtype=np.float64)
    return np.where(k <= K_MIN_MPA_SQRT_M, k, K_MIN_MPA_SQRT_M + (k - K_MIN_MPA_SQRT_M) * factor)


def fourth_power_sum(kjc_mpa_sqrt_m: Iterable[float]) -> float:
    """Σ(K − 20)⁴ over the values above 20 MPa√m, whatever their order (equations 2.15 and 2.19).

    >>> fourth_power_sum([30, 15, 22])
    10016.0
    """
    return fsum([(k - K_MIN_MPA_SQRT_M) ** WEIBULL_SHAPE for k in kjc_mpa_sqrt_m if k > K_MIN_MPA_SQRT_M])


def solve_t0(observations: Iterable[Observation]) -> float | None:
    """The most likely T0 in °C, at which the left side of equation 2.19 falls through zero.

        Σ δe/(11 + 77e) − Σ (K1T − 20)⁴e/(11 + 77e)⁵ = 0,    δ = 1 for uncensored tests

    None where there is none: all tests censored, or toughness on the curve's floor.

    >>> round(solve_t0([(-60, 108, True)]), 6)
    -60.0
    >>> solve_t0([(-150, 28, True)]) is None
    True
    """
    levels = _levels(observations)
    uncensored = sum([count for _, count, _ in levels])
    total = sum([power for _, _, power in levels])
    if not uncensored or not total:
        return None
    # Start from the exact answer for tests that all share their mean temperature.
    t0_c = sum([t * count for t, count, _ in levels]) / uncensored
    rise = (total / uncensored) ** (1 / WEIBULL_SHAPE) - SCALE_FLOOR_MPA_SQRT_M
    if rise > 0:
        t0_c -= log(rise / SCALE_RISE_MPA_SQRT_M) / SLOPE_PER_C
    return _find_root(levels, float(t0_c))


def _find_root(levels: list[_Level], t0_c: float) -> float | None:
    """Newton's method on the log ratio of the two sums, which is nearly straight, kept within a bracket.

    SciPy's solvers need a bracket that may not exist, and cost more to call than this whole search.
    """
    below, above, reach = -inf, inf, _FIRST_STEP_C
    while levels[0][0] - _SEARCH_C < t0_c < levels[-1][0] + _SEARCH_C:
        counts, powers, counts_slope, powers_slope = _sums(levels, t0_c)
        if not (counts > 0 and powers > 0):
            return None
        if counts > powers:
            below = t0_c
        else:
            above = t0_c
        slope = powers_slope / powers - counts_slope / counts
        step = (log(counts) - log(powers)) / slope if slope > 0 else inf
        if abs(step) < _TOLERANCE_C:
            return t0_c + step
        if above - below < _TOLERANCE_C:
            return t0_c
        if above - below < inf:
            # A step of less than half the bracket cannot leave it, nor bounce between its ends.
            t0_c = t0_c + step if abs(step) < (above - below) / 2 else (below + above) / 2
        elif abs(step) <= reach:
            t0_c += step
        else:
            t0_c += reach if counts > powers else -reach
    return None


def _levels(observations: Iterable[Observation]) -> list[_Level]:
    values: dict[float, list[float]] = {}
    counts: dict[float, int] = {}
    for temperature_c, kjc_1t, uncensored in observations:
        values.setdefault(temperature_c, []).append(kjc_1t)
        counts[temperature_c] = counts.get(temperature_c, 0) + uncensored
    return [(t, counts[t], fourth_power_sum(values[t])) for t in sorted(values)]


def _sums(levels: list[_Level], t0_c: float) -> tuple[float, float, float, float]:
    """The two sums of the likelihood equation, then their derivatives by T0."""
    counts = powers = counts_slope = powers_slope = 0.0
    for temperature_c, count, power in levels:
        e = exp(min(SLOPE_PER_C * (temperature_c - t0_c), _MAX_EXPONENT))
        scale = SCALE_FLOOR_MPA_SQRT_M + SCALE_RISE_MPA_SQRT_M * e
        weight = e / scale
        count_term, power_term = count * weight, power * weight / scale**WEIBULL_SHAPE
        counts += count_term
        powers += power_term
        counts_slope += count_term * (SCALE_RISE_MPA_SQRT_M * weight - 1)
        powers_slope += power_term * ((WEIBULL_SHAPE + 1) * SCALE_RISE_MPA_SQRT_M * weight - 1)
    return counts, powers, SLOPE_PER_C * counts_slope, SLOPE_PER_C * powers_slope
