"""How many specimens to break for a T0, and at which temperature.

The question is that of chapter 5 of C. A. J. Miranda's thesis (IPEN/USP, 1999), which counts uncensored
results. Here the count is of specimens broken, so it allows for censoring, the window and validity.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import ceil, exp, floor

from toughdb.mechanics.properties import COLDEST_SHIFT_C
from toughdb.mechanics.transition.censoring import kjc_limit
from toughdb.mechanics.transition.confidence import (
    DEFAULT_BAND_C,
    check_band,
    least_tests,
    multi_temperature_confidence,
)
from toughdb.mechanics.transition.master_curve import (
    K_MIN_MPA_SQRT_M,
    WEIBULL_SHAPE,
    WINDOW_C,
    size_adjusted,
    weibull_scale,
)
from toughdb.mechanics.transition.t0 import WHOLE_WEIGHT, validity_weight

DEFAULT_CONFIDENCE = 0.95
# Above this the confidence is too near its own error, about 0.001, to count specimens by.
HIGHEST_GOAL = 0.995
# Ours. A goal that needs more is called unreachable.
MOST_SPECIMENS = 1000
# Thesis, §5.7, item 6. Warmer tests gain little, and risk tearing, which the Master Curve does not foresee.
WARMEST_ADVISED_OFFSET_C = 25.0
CURVE_STEP_C = 5
CURVE_BANDS_C = (5.0, 6.0, 7.5, 10.0, 12.5, 15.0, 20.0)
# A gain in probability that is not worth a second computation.
_NEGLIGIBLE = 1e-4
# A probability of a valid T0 below which the curves show no confidence.
_HOPELESS = 0.01


@dataclass(frozen=True, slots=True)
class EarlierTest:
    """A test that already counts towards the T0 being planned.

    `temperature_c` is in °C. `limit_1t_mpa_sqrt_m` is the most that it could have shown at 1T, in MPa√m, or
    None for no limit. Only an `uncensored` test adds to validity.
    """

    temperature_c: float
    limit_1t_mpa_sqrt_m: float | None
    uncensored: bool


@dataclass(frozen=True, slots=True)
class Campaign:
    """What is to be planned. `limit_1t_at` gives a new specimen's 1T limit in MPa√m at a temperature in °C.

    `needs_more` rules out a plan of no specimens, for earlier tests that are known to give no valid T0.

    `t0_c` is the expected T0 in °C. The goal is a valid T0 within ±`band_c` °C of it, with the probability
    `confidence`, a fraction of at most `HIGHEST_GOAL`. `earlier` are the tests already made. Raises
    ValueError for a band or a confidence out of range.
    """

    t0_c: float
    limit_1t_at: Callable[[float], float]
    band_c: float = DEFAULT_BAND_C
    confidence: float = DEFAULT_CONFIDENCE
    earlier: Sequence[EarlierTest] = ()
    needs_more: bool = False

    def __post_init__(self) -> None:
        check_band(self.band_c)
        if not 0 < self.confidence <= HIGHEST_GOAL:
            raise ValueError(f"The confidence must be above 0 and at most {HIGHEST_GOAL}.")


@dataclass(frozen=True, slots=True)
class Outlook:
    """What to expect of `n_specimens` new specimens, together with the earlier tests.

    `confidence` is the probability of a T0 within `band_c`, the part of the band that keeps the new tests
    inside the window. `shortfall` is that of fewer than `n_uncensored_needed` uncensored results.
    `success` is a lower bound on the probability of a T0 both valid and in the band.
    """

    n_specimens: int
    band_c: float
    confidence: float
    n_uncensored_needed: int
    shortfall: float
    success: float


@dataclass(frozen=True, slots=True)
class CurvePoint:
    """One temperature and band. A count is None where `MOST_SPECIMENS` would not do.

    `n_thesis` counts uncensored results alone, with no earlier tests, as §5.4 of the thesis does.
    `confidence` and `success` are those of the plan's own number of specimens; None and 0 where so many
    would hardly ever give a valid T0.
    """

    offset_c: float
    band_c: float
    censored_share: float
    n_specimens: int | None
    n_thesis: int | None
    confidence: float | None
    success: float


@dataclass(frozen=True, slots=True)
class Plan:
    """How many new specimens to break at `temperature_c`, which lies `offset_c` from the expected T0.

    `n_specimens` is None for an unreachable `goal`; `outlook` is then that of `MOST_SPECIMENS`. `n_thesis`
    counts uncensored results alone. `censored_share` of the specimens are expected to reach their 1T limit,
    which is in MPa√m. `confidence_now` is that of the `n_earlier` tests alone. `by_temperature` and `by_band`
    show other choices. Temperatures are in °C, and probabilities are fractions.
    """

    t0_c: float
    band_c: float
    goal: float
    temperature_c: float
    offset_c: float
    n_specimens: int | None
    n_thesis: int | None
    censored_share: float
    limit_1t_mpa_sqrt_m: float
    n_earlier: int
    confidence_now: float
    outlook: Outlook
    by_temperature: tuple[CurvePoint, ...]
    by_band: tuple[CurvePoint, ...]


def specimen_limit_1t(
    thickness_mm: float, ligament_mm: float, yield_mpa: float, modulus_gpa: float, poisson: float
) -> float:
    """The most a specimen can measure, at 1T, in MPa√m; B and b0 in mm, σys in MPa, E in GPa.

        K = 20 + (√(E·b0·σys/(30(1 − ν²))) − 20)(B/25.4)^¼

    Source: Miranda (1999), equations 2.4 and 2.12, the latter in plane strain.

    >>> round(specimen_limit_1t(10, 5, 600, 200, 0.3), 1)
    121.6
    """
    return size_adjusted(kjc_limit(ligament_mm, yield_mpa, modulus_gpa, poisson), thickness_mm)


def censored_share(temperature_c: float, t0_c: float, limit_1t_mpa_sqrt_m: float) -> float:
    """The share of specimens that reach their 1T limit (MPa√m) unbroken, temperatures in °C.

        P = exp(−((K_limit − 20)/(11 + 77e))⁴)

    Source: Miranda (1999), equations 2.6 and 2.19.

    >>> round(censored_share(-60, -60, 108), 3)
    0.368
    """
    reach = max(limit_1t_mpa_sqrt_m - K_MIN_MPA_SQRT_M, 0.0) / weibull_scale(temperature_c, t0_c)
    return exp(-(reach**WEIBULL_SHAPE))


def outlook(campaign: Campaign, temperature_c: float, n_specimens: int) -> Outlook:
    """The prospects of so many new specimens at one temperature in °C.

        P(valid, and within ±L) ≥ C − P(r < r_needed),    r ~ Binomial(N, 1 − censored share)

    The weights depend on the T0 yet to be found, so each test takes its least within the band.

    Source: ours, on the confidence of Miranda (1999), chapter 5.

    >>> found = outlook(Campaign(-60, lambda t: 108.0), -60, 12)
    >>> found.n_uncensored_needed, round(found.shortfall, 2)
    (6, 0.11)
    """
    earlier = campaign.earlier
    if not n_specimens:
        weight = sum(
            validity_weight(test.temperature_c - campaign.t0_c) for test in earlier if test.uncensored
        )
        short = float(campaign.needs_more or weight < WHOLE_WEIGHT)
        confidence = _confidence(campaign, temperature_c, 0, campaign.band_c)
        return Outlook(0, campaign.band_c, confidence, 0, short, max(confidence - short, 0.0))

    band_c = min(campaign.band_c, WINDOW_C - abs(temperature_c - campaign.t0_c))
    if band_c <= 0:
        return Outlook(n_specimens, 0.0, 0.0, 0, 1.0, 0.0)
    confidence = _confidence(campaign, temperature_c, n_specimens, band_c)
    needed, short = _shortfall(campaign, temperature_c, n_specimens, band_c)
    success = max(confidence - short, 0.0)
    # A T0 within a narrower band is within this one too, and its weights may be the higher.
    for inner_c in (band for band in CURVE_BANDS_C if band < band_c):
        inner_needed, inner_short = _shortfall(campaign, temperature_c, n_specimens, inner_c)
        if inner_short < min(short, 1 - success) - _NEGLIGIBLE:
            inner = _confidence(campaign, temperature_c, n_specimens, inner_c) - inner_short
            if inner > success:
                needed, short, success = inner_needed, inner_short, inner
    return Outlook(n_specimens, band_c, confidence, needed, short, success)


def least_specimens(campaign: Campaign, temperature_c: float) -> int | None:
    """The fewest new specimens at a temperature in °C that meet the goal; None if a thousand do not.

    Miranda (1999), §5.4, has 11 and 10. It estimates T0 by E1921-97, and this by the likelihood equation:

    >>> [least_specimens(Campaign(0, lambda t: 1000.0), t) for t in (-25, 0)]
    [12, 10]
    """

    def enough(n: int) -> bool:
        return _meets_goal(campaign, temperature_c, n)

    if enough(0):
        return 0
    if not enough(MOST_SPECIMENS):
        return None
    return bisect_left(range(MOST_SPECIMENS), True, lo=1, key=enough)


def best_temperature(campaign: Campaign) -> float:
    """The whole °C, up to T0 + 25, that needs the fewest specimens; of equals, the likeliest to succeed.

    Where none are needed, it is the best for one more. It is never below liquid nitrogen.

    >>> best_temperature(Campaign(-60, lambda t: 1000.0)), best_temperature(Campaign(-60, lambda t: 120.0)) < -60
    (-35.0, True)
    """
    coldest = max(floor(campaign.t0_c - WINDOW_C) + 1, ceil(COLDEST_SHIFT_C))
    warmest = max(floor(campaign.t0_c + WARMEST_ADVISED_OFFSET_C), coldest)
    # Nearest to T0 first: that settles ties, and soon brings the count down.
    candidates = sorted(map(float, range(coldest, warmest + 1)), key=lambda t: abs(t - campaign.t0_c))
    fewest = MOST_SPECIMENS
    for temperature_c in candidates:
        if fewest > 1 and _meets_goal(campaign, temperature_c, fewest - 1):
            fewest = min(fewest, least_specimens(campaign, temperature_c) or 1)
    hopeful = [t for t in candidates if _most_success(campaign, t, fewest) >= campaign.confidence]
    if not hopeful:
        return max(candidates, key=lambda t: _most_success(campaign, t, fewest))
    return max(hopeful, key=lambda t: outlook(campaign, t, fewest).success)


def plan_tests(campaign: Campaign, temperature_c: float | None = None) -> Plan:
    """The plan at a temperature in °C, by default the best, with its curves against T − T0 and against L.

    It takes the fewest specimens for which the `outlook` meets the campaign's goal:

        confidence − P(too few uncensored results for a valid T0) ≥ goal

    Source: ours, on the confidence of Miranda (1999), chapter 5. It covers sampling scatter alone.

    >>> plan = plan_tests(Campaign(-60, lambda t: 1000.0), -60)
    >>> plan.n_specimens, plan.n_thesis, plan.censored_share
    (10, 10, 0.0)
    """
    if temperature_c is None:
        temperature_c = best_temperature(campaign)
    t0_c = campaign.t0_c
    n_specimens = least_specimens(campaign, temperature_c)
    count = MOST_SPECIMENS if n_specimens is None else n_specimens
    chosen = _point(campaign, temperature_c, count)
    offsets = range(CURVE_STEP_C - int(WINDOW_C), int(WINDOW_C), CURVE_STEP_C)
    temperatures = {t0_c + offset for offset in offsets if t0_c + offset >= COLDEST_SHIFT_C} | {temperature_c}
    bands = sorted({*CURVE_BANDS_C, campaign.band_c})
    return Plan(
        t0_c=t0_c,
        band_c=campaign.band_c,
        goal=campaign.confidence,
        temperature_c=temperature_c,
        offset_c=chosen.offset_c,
        n_specimens=n_specimens,
        n_thesis=chosen.n_thesis,
        censored_share=chosen.censored_share,
        limit_1t_mpa_sqrt_m=campaign.limit_1t_at(temperature_c),
        n_earlier=len(campaign.earlier),
        confidence_now=outlook(campaign, temperature_c, 0).confidence,
        outlook=outlook(campaign, temperature_c, count),
        by_temperature=tuple(_point(campaign, t, count) for t in sorted(temperatures)),
        by_band=tuple(_point(replace(campaign, band_c=band), temperature_c, count) for band in bands),
    )


def _most_success(campaign: Campaign, temperature_c: float, n_specimens: int) -> float:
    """A cheap upper bound on the success. Where it is low, the confidence is slow to compute and of no use."""
    band_c = min(campaign.band_c, WINDOW_C - abs(temperature_c - campaign.t0_c))
    if not n_specimens or band_c <= 0:
        return float(not n_specimens)
    return 1 - _shortfall(campaign, temperature_c, n_specimens, min(band_c, CURVE_BANDS_C[0]))[1]


def _meets_goal(campaign: Campaign, temperature_c: float, n_specimens: int) -> bool:
    return (
        _most_success(campaign, temperature_c, n_specimens) >= campaign.confidence
        and outlook(campaign, temperature_c, n_specimens).success >= campaign.confidence
    )


def _confidence(campaign: Campaign, temperature_c: float, n_specimens: int, band_c: float) -> float:
    temperatures = [test.temperature_c for test in campaign.earlier] + [temperature_c] * n_specimens
    limits = [test.limit_1t_mpa_sqrt_m for test in campaign.earlier]
    limits += [campaign.limit_1t_at(temperature_c)] * n_specimens
    return multi_temperature_confidence(temperatures, limits, campaign.t0_c, band_c)


def _shortfall(
    campaign: Campaign, temperature_c: float, n_specimens: int, band_c: float
) -> tuple[int, float]:
    """The new uncensored results that make any T0 in the band valid, and the probability of fewer."""
    from scipy.special import bdtr

    t0_c = campaign.t0_c
    offsets = (test.temperature_c - t0_c for test in campaign.earlier if test.uncensored)
    missing = WHOLE_WEIGHT - sum(
        min(validity_weight(offset - band_c), validity_weight(offset + band_c)) for offset in offsets
    )
    # The band keeps the new tests inside the window, and rounding must not put them outside.
    needed = max(ceil(missing / validity_weight(max(temperature_c - t0_c - band_c, -WINDOW_C))), 0)
    if not 0 < needed <= n_specimens:
        return needed, float(needed > 0)
    broken = 1 - censored_share(temperature_c, t0_c, campaign.limit_1t_at(temperature_c))
    return needed, float(bdtr(needed - 1, n_specimens, broken))


def _point(campaign: Campaign, temperature_c: float, n_planned: int) -> CurvePoint:
    offset_c = temperature_c - campaign.t0_c
    hopeless = _most_success(campaign, temperature_c, n_planned) < _HOPELESS
    planned = None if hopeless else outlook(campaign, temperature_c, n_planned)
    n_thesis = least_tests(campaign.confidence, offset_c, campaign.band_c)
    return CurvePoint(
        offset_c,
        campaign.band_c,
        censored_share(temperature_c, campaign.t0_c, campaign.limit_1t_at(temperature_c)),
        least_specimens(campaign, temperature_c),
        n_thesis if n_thesis is not None and n_thesis <= MOST_SPECIMENS else None,
        planned.confidence if planned else None,
        planned.success if planned else 0.0,
    )
