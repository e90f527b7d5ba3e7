"""The scatter of a T0 estimate, and the screen for a brittle part hidden in the data."""

from collections.abc import Sequence
from math import hypot, sqrt

from toughdb.mechanics.transition.master_curve import Observation, kjc_median, solve_t0

# The least median 1T toughness in MPa√m for each β in °C.
_BETA_C = ((83.0, 18.0), (66.0, 18.8), (0.0, 20.1))
EXPERIMENTAL_SD_C = 4.0
# The normal deviate for 85 %, two-sided (Miranda's thesis, equation 2.22).
Z_85 = 1.44
SCREEN_STEP_C = 0.5


def sampling_sd(kjc_median_1t_mpa_sqrt_m: float, n_uncensored: int) -> float:
    """The part of T0's standard deviation that more tests reduce: β/√r in °C.

    β is 18, 18.8 or 20.1 °C for a mean median toughness from 83, from 66, or below 66 MPa√m, as
    public descriptions of E1921 give it.

    >>> sampling_sd(100, 9)
    6.0
    """
    return next(beta for least, beta in _BETA_C if kjc_median_1t_mpa_sqrt_m >= least) / sqrt(n_uncensored)


def total_sd(sampling_sd_c: float) -> float:
    """T0's standard deviation in °C, with 4 °C for the experiment itself: √(β²/r + 4²).

    >>> total_sd(3)
    5.0
    """
    return hypot(sampling_sd_c, EXPERIMENTAL_SD_C)


def screened_t0(observations: Sequence[Observation], t0_c: float) -> float:
    """The highest T0 in °C met by refitting with every value above the median curve censored to it.

    The refit repeats while T0 rises by 0.5 °C or more. This is the SINTAP lower-tail screen as
    commonly practised, not checked against a text.

    >>> tests = [(-60, k, True) for k in (50, 55, 60, 150, 160, 170)]
    >>> round(solve_t0(tests)), round(screened_t0(tests, solve_t0(tests)))
    (-78, -22)
    """
    temperatures = {t for t, _, _ in observations}
    while True:
        median = {t: kjc_median(t, t0_c) for t in temperatures}
        refit = solve_t0([(t, median[t], False) if k > median[t] else (t, k, u) for t, k, u in observations])
        if refit is None:
            return t0_c
        if refit < t0_c + SCREEN_STEP_C:
            return max(t0_c, refit)
        t0_c = refit
