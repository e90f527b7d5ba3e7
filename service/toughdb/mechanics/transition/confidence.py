"""The probability that an estimated T0 lies within a band round the true one.

It covers sampling scatter alone, not bias or inhomogeneity. The definition is that of chapter 5 of
C. A. J. Miranda's thesis (IPEN/USP, 1999), which finds it by simulation for one temperature.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from math import inf, pi

import numpy as np
from numpy.typing import NDArray

from toughdb.mechanics.transition.master_curve import (
    K_MIN_MPA_SQRT_M,
    WEIBULL_SHAPE,
    kjc_median,
    temperature_factor,
    weibull_scale,
)

DEFAULT_BAND_C = 10.0
# No amount of data makes T0 certain, and the model is not good to more digits than this.
MAX_CONFIDENCE = 0.999
# Subtracted from the number of tests in E1921-97's estimate of K0 (thesis, equation 2.15).
COUNT_CORRECTION = 0.3068

_MOST_TESTS = 1_000_000
# A test reaches a limit this far out with probability exp(−40), which is never.
_NO_LIMIT = 40.0
# By Cantelli's inequality, a sum this many standard deviations from zero changes sign once in 2500 at most.
_CERTAIN_SD = 50.0
# The inversion integral resolves the sum out to this many standard deviations from its mean.
_RANGE_SD = 8.0
# It stops once the characteristic function is this small for good, which leaves an error of about 0.001.
_NEGLIGIBLE = 0.003
_FIRST_NODES = 16
# Bounds on nodes × tests: in one block, for memory, and in all, for time.
_BLOCK_WORK = 100_000
_TOTAL_WORK = 2_000_000
_LEAST_NODE_BUDGET = 128

_Array = NDArray[np.float64]


def check_band(band_c: float) -> None:
    """Refuse a band that is not a positive number of degrees."""
    if not 0 < band_c < inf:
        raise ValueError(f"The confidence band must be a positive number of °C, not {band_c}.")


def single_temperature_confidence(n: int, offset_c: float, band_c: float = DEFAULT_BAND_C) -> float:
    """The confidence in an E1921-97 T0 from N uncensored tests at D = T − T0, within ±L; D and L in °C.

    C = G((N − 0.3068)(s(D + L)/s(D))⁴) − G((N − 0.3068)(s(D − L)/s(D))⁴), with s the median less 20
    and G the Gamma(N, 1) distribution function. This is the exact limit of the simulation in §5.2 of
    the thesis, since each ((K − 20)/(K0 − 20))⁴ is a unit exponential. At most `MAX_CONFIDENCE`.

    >>> [round(single_temperature_confidence(n, 0), 3) for n in (6, 10, 14)]
    [0.887, 0.958, 0.983]
    """
    from scipy.special import gammainc

    check_band(band_c)
    if n < 1:
        return 0.0
    low, true, high = (kjc_median(offset_c + shift, 0.0) - K_MIN_MPA_SQRT_M for shift in (-band_c, 0, band_c))
    upper = gammainc(n, (n - COUNT_CORRECTION) * (high / true) ** WEIBULL_SHAPE)
    lower = gammainc(n, (n - COUNT_CORRECTION) * (low / true) ** WEIBULL_SHAPE)
    return _capped(float(upper - lower))


def least_tests(confidence: float, offset_c: float, band_c: float = DEFAULT_BAND_C) -> int | None:
    """The fewest uncensored tests at one temperature whose `single_temperature_confidence` reaches a goal.

    `confidence` is the goal, a fraction above 0 and at most `MAX_CONFIDENCE`; another raises ValueError.
    `offset_c` is T − T0 and `band_c` the band's half-width, both in °C. None when a million would not do, as
    far down the lower shelf.

    Source: Miranda (1999), §5.4, which prints the counts below.

    >>> least_tests(0.95, -25), least_tests(0.95, 0)
    (11, 10)
    """
    if not 0 < confidence <= MAX_CONFIDENCE:
        raise ValueError(f"The confidence must be above 0 and at most {MAX_CONFIDENCE}, not {confidence}.")
    counts = range(_MOST_TESTS + 1)
    n = bisect_left(counts, confidence, key=lambda n: single_temperature_confidence(n, offset_c, band_c))
    return n if n in counts else None


def multi_temperature_confidence(
    temperatures_c: Iterable[float],
    limits_1t_mpa_sqrt_m: Iterable[float | None],
    t0_c: float,
    band_c: float = DEFAULT_BAND_C,
) -> float:
    """The confidence in a T0 from tests at these temperatures, each censored at its 1T limit (None: never).

    Were `t0_c` true, a new set of such tests would put its estimate above a trial T0 exactly when the
    likelihood residual there is positive. So C = P(residual(T0 − L) > 0) − P(residual(T0 + L) > 0).
    The residual is a sum of independent terms, whose distribution is computed, not sampled: the result
    repeats exactly and does not depend on order. A set that comes out wholly censored counts as a miss.
    Meant for tests in or near the window, where the residual has one root. At most `MAX_CONFIDENCE`.

    The temperatures, `t0_c` and L, `band_c`, are in °C. The limits are in MPa√m, one for each temperature.

    Source: ours. Chapter 5 of Miranda (1999) leaves this case open.

    >>> round(multi_temperature_confidence([-75] * 5 + [-50] * 5, [None] * 10, -60), 2)
    0.95
    """
    check_band(band_c)
    limits = [inf if limit is None else limit for limit in limits_1t_mpa_sqrt_m]
    kinds = sorted(Counter(zip(temperatures_c, limits, strict=True)).items())
    if not kinds:
        return 0.0
    temperature, limit, count = np.array([(*kind, n) for kind, n in kinds], dtype=np.float64).T
    scale = weibull_scale(temperature, t0_c)
    reach = np.clip((limit - K_MIN_MPA_SQRT_M) / scale, 0, _NO_LIMIT ** (1 / WEIBULL_SHAPE)) ** WEIBULL_SHAPE

    trial = temperature + np.array([[band_c], [-band_c]])
    trial_scale = weibull_scale(trial, t0_c)
    gain = temperature_factor(trial, t0_c) / trial_scale
    loss = gain * (scale / trial_scale) ** WEIBULL_SHAPE
    colder, warmer = _probability_positive(gain, loss, reach, count)
    return _capped(float(colder - warmer))


def _capped(probability: float) -> float:
    return min(max(probability, 0.0), MAX_CONFIDENCE)


def _probability_positive(gain: _Array, loss: _Array, reach: _Array, count: _Array) -> _Array:
    """P(Σ X > 0) for each row of `gain` and `loss`, with `count` independent terms X for each column.

    X = gain − loss·E where a unit exponential E stays below `reach`, and −loss·reach where it does not.
    Gil-Pelaez's formula turns the sum's characteristic function φ into P = φ(0)/2 + ∫ Im φ(t)/(πt) dt,
    here by the midpoint rule. The wholly censored outcome is never positive. It is taken out of φ,
    which would otherwise not decay.
    """
    censored = np.exp(-reach)
    all_censored = np.exp(-(reach @ count))
    broken = 1 - censored
    partial_mean = broken - reach * censored
    term_mean = (gain - loss) * broken
    term_variance = gain**2 * broken + 2 * loss * (loss - gain) * partial_mean - term_mean**2
    mean, sd = term_mean @ count, np.sqrt(np.abs(term_variance @ count))
    # Beyond this the sign is certain; a row whose terms have underflowed to zero also lands here.
    certain = np.abs(mean) >= _CERTAIN_SD * sd
    step = 2 * pi / np.where(certain, 1.0, np.abs(mean) + _RANGE_SD * sd + gain.max(axis=1))
    # In units of the step, as (row, node, column); a certain row is not integrated.
    gain, loss = ((x * np.where(certain, 0.0, step)[:, None])[:, None, :] for x in (gain, loss))

    probability = np.full(len(mean), (1 - all_censored) / 2)
    done, size = 0, _FIRST_NODES
    while done < max(_TOTAL_WORK // len(count), _LEAST_NODE_BUDGET):
        nodes = np.arange(done + 0.5, done + size)
        rate = 1 + 1j * (nodes[:, None] * loss)
        at_limit = np.exp(-reach * rate)
        terms = np.exp(1j * (nodes[:, None] * gain)) * (1 - at_limit) / rate + at_limit
        phi = (terms**count).prod(axis=2) - np.exp(-(rate @ (reach * count)))
        probability += phi.imag @ (1 / (pi * nodes))
        # |φ| itself dips and returns under heavy censoring; this bound on it only falls.
        bound = censored + np.minimum(broken, (1 + censored) / np.abs(rate[:, -1]))
        if (certain | ((bound**count).prod(axis=1) - all_censored < _NEGLIGIBLE)).all():
            break
        done += size
        size = max(min(2 * done, _BLOCK_WORK // len(count)), 1)
    return np.where(certain, mean > 0, probability)
