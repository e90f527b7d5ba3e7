"""The reference temperature T0 of a data set, from its tests at all temperatures."""

from collections.abc import Iterable
from dataclasses import dataclass

from toughdb.mechanics.groups import mean
from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.transition.censoring import (
    BEND_GEOMETRIES,
    COMPACT_GEOMETRIES,
    EXCLUSION_REASONS,
    Assessment,
    assess,
)
from toughdb.mechanics.transition.confidence import DEFAULT_BAND_C, check_band, multi_temperature_confidence
from toughdb.mechanics.transition.homogeneity import Z_85, sampling_sd, screened_t0, total_sd
from toughdb.mechanics.transition.master_curve import (
    ABSOLUTE_ZERO_C,
    WINDOW_C,
    Observation,
    kjc_median,
    size_adjusted,
    solve_t0,
)
from toughdb.mechanics.warnings import WarningCode, ordered

__all__ = ["EXCLUSION_REASONS", "RT_T0_OFFSET_C", "SpecimenResult", "T0Result", "estimate_t0"]

# RT_T0 = T0 + 19.4 °C (Miranda's thesis, equation 2.20).
RT_T0_OFFSET_C = 19.4
# The least T − T0 in °C for the weights 1/6, 1/7 and 1/8. They are counted in whole 168ths, so that six
# sixths make exactly one.
WHOLE_WEIGHT = 168
_WEIGHTS = ((-14.5, WHOLE_WEIGHT // 6), (-35.5, WHOLE_WEIGHT // 7), (-WINDOW_C, WHOLE_WEIGHT // 8))
# These cast doubt on the data set even from a test outside the window.
_DATA_FAULTS = frozenset({WarningCode.J_K_MISMATCH, WarningCode.KJC_BELOW_THRESHOLD})


@dataclass(frozen=True, slots=True)
class SpecimenResult:
    """What became of one test.

    `kjc_mpa_sqrt_m` is as measured; `kjc_1t_mpa_sqrt_m` is after censoring, as the fit takes it.
    `censoring` is None, `limit`, `crack-growth` or `no-cleavage`. `reason` is a key of
    `EXCLUSION_REASONS` when the test is not used. `weight` is its share towards validity.

    Toughness is in MPa√m, and `kjc_limit_mpa_sqrt_m` is the most that the specimen can measure at its own
    size. `yield_mpa` (MPa) and `modulus_gpa` (GPa) are the values taken at its temperature.
    """

    kjc_mpa_sqrt_m: float | None = None
    kjc_limit_mpa_sqrt_m: float | None = None
    kjc_1t_mpa_sqrt_m: float | None = None
    censoring: str | None = None
    used: bool = False
    reason: str | None = None
    weight: float = 0.0
    yield_mpa: float | None = None
    modulus_gpa: float | None = None
    warnings: tuple[WarningCode, ...] = ()


@dataclass(frozen=True, slots=True)
class T0Result:
    """T0 and what qualifies it, with one of `specimens` for each test given, in their order.

    `n_tested` leaves out aborted and withdrawn tests; `n_uncensored` counts among those used.
    `rt_t0_c` builds on the screened T0 where the set is not homogeneous. It and `homogeneous` are
    None unless T0 is valid. Without a T0 there is no window, so every usable test counts as used.

    `t0_c`, its standard deviation `t0_sd_c`, `t0_screened_c` and `rt_t0_c` are in °C. `valid` needs a
    `weight_sum` of 1 or more, and a yield strength. `confidence` is the probability that T0 lies within the
    band, and covers sampling scatter alone, not bias or inhomogeneity.
    """

    t0_c: float | None
    valid: bool
    n_tested: int
    n_used: int
    n_uncensored: int
    weight_sum: float
    t0_sd_c: float | None
    confidence: float | None
    rt_t0_c: float | None
    t0_screened_c: float | None
    homogeneous: bool | None
    warnings: tuple[WarningCode, ...]
    specimens: tuple[SpecimenResult, ...]


@dataclass(frozen=True, slots=True)
class _Fit:
    """`fitted` holds when `t0_c` is the solution for the tests `used`."""

    t0_c: float | None
    used: list[int]
    fitted: bool
    warning: WarningCode | None = None


def estimate_t0(
    tests: Iterable[ToughnessTest], material: MaterialProperties, band_c: float = DEFAULT_BAND_C
) -> T0Result:
    """The reference temperature T0 in °C, at which the median 1T toughness is 100 MPa√m, and its validity.

    Each of `tests` is censored at its limit, with the strength and modulus that `material` has at its
    temperature, and adjusted to 1T. With δ = 1 for an uncensored test, T0 solves

        Σ δe/(11 + 77e) − Σ (K1T − 20)⁴e/(11 + 77e)⁵ = 0,    e = exp(0.019 (T − T0))

    over the tests within 50 °C of it. Its SD is √(β²/r + 4²) for r uncensored tests. `band_c` is the
    half-width in °C for the confidence. Thin or odd data never raises: what cannot be computed is None, and a
    warning says why.

    Source: Miranda (1999), equation 2.19. The limit, window, weights and SD follow public descriptions of
    ASTM E1921, not its own text. The rule for crack growth and the homogeneity screen are common practice,
    not checked against a text.

    >>> tests = [
    ...     ToughnessTest(geometry="C(T)", thickness_mm=25.4, width_mm=50.8, a_over_w=0.5,
    ...                   temperature_c=-60, kjc_mpa_sqrt_m=k, yield_mpa=550, modulus_gpa=208)
    ...     for k in (72, 85, 96, 104, 117, 133)
    ... ]
    >>> result = estimate_t0(tests, MaterialProperties())
    >>> round(result.t0_c, 1), result.valid, result.warnings
    (-60.0, True, ())
    """
    check_band(band_c)
    tests = tuple(tests)
    assessments = assess(tests, material)
    usable = {i: a for i, a in enumerate(assessments) if isinstance(a, Assessment) and a.reason is None}
    observations = _observations(usable)
    fit = _fit_in_window(observations)
    if fit.t0_c is not None and fit.t0_c < ABSOLUTE_ZERO_C:
        fit = _Fit(None, list(usable), False, WarningCode.NO_SOLUTION)
    t0_c = fit.t0_c

    uncensored = {i: usable[i].temperature_c for i in fit.used if usable[i].censoring is None}
    weights = {} if t0_c is None else {i: validity_weight(t - t0_c) for i, t in uncensored.items()}
    total_weight = sum(weights.values())
    n_tested = sum(not test.withdrawn and test.outcome != "aborted" for test in tests)

    warnings = _data_warnings(tests, usable, fit.used)
    if fit.warning is not None:
        warnings.add(fit.warning)
    if len(usable) < n_tested:
        warnings.add(WarningCode.TESTS_LEFT_OUT)
    if fit.fitted and total_weight < WHOLE_WEIGHT:
        warnings.add(WarningCode.TOO_FEW_UNCENSORED)
    valid = fit.fitted and total_weight >= WHOLE_WEIGHT and WarningCode.NO_YIELD not in warnings

    sd_c = confidence = screened_c = homogeneous = rt_t0_c = None
    if fit.fitted and t0_c is not None:
        sampling_c = sampling_sd(mean([kjc_median(t, t0_c) for t in uncensored.values()]), len(uncensored))
        sd_c = total_sd(sampling_c)
        confidence = multi_temperature_confidence(
            [usable[i].temperature_c for i in fit.used],
            [_highest_measurable_1t(usable[i], observations[i]) for i in fit.used],
            t0_c,
            band_c,
        )
        screened_c = screened_t0([observations[i] for i in fit.used], t0_c)
        if valid:
            homogeneous = screened_c - t0_c <= Z_85 * sampling_c
            rt_t0_c = (t0_c if homogeneous else screened_c) + RT_T0_OFFSET_C
            if not homogeneous:
                warnings.add(WarningCode.INHOMOGENEOUS)

    used = set(fit.used)
    return T0Result(
        t0_c=t0_c,
        valid=valid,
        n_tested=n_tested,
        n_used=len(used),
        n_uncensored=len(uncensored),
        weight_sum=total_weight / WHOLE_WEIGHT,
        t0_sd_c=sd_c,
        confidence=confidence,
        rt_t0_c=rt_t0_c,
        t0_screened_c=screened_c,
        homogeneous=homogeneous,
        warnings=ordered(warnings),
        specimens=tuple(
            _specimen(assessment, observations.get(i), i in used, weights.get(i, 0) / WHOLE_WEIGHT)
            for i, assessment in enumerate(assessments)
        ),
    )


def _observations(usable: dict[int, Assessment]) -> dict[int, Observation]:
    """The 1T values, with those after too much crack growth held to the highest uncensored one."""
    kjc_1t = {i: size_adjusted(a.censored_mpa_sqrt_m, a.thickness_mm) for i, a in usable.items()}
    highest = max([kjc_1t[i] for i, a in usable.items() if a.censoring is None], default=float("inf"))
    return {
        i: (a.temperature_c, min(kjc_1t[i], highest) if a.excess_growth else kjc_1t[i], a.censoring is None)
        for i, a in usable.items()
    }


def _fit_in_window(observations: dict[int, Observation]) -> _Fit:
    """Fit all the tests, then those within the window of the last fit, until a set comes up again."""
    used = list(observations)
    if not used:
        return _Fit(None, used, False, WarningCode.NO_USABLE_TESTS)
    if not any(uncensored for _, _, uncensored in observations.values()):
        return _Fit(None, used, False, WarningCode.ALL_CENSORED)
    fits: list[tuple[float, list[int]]] = []
    while (t0_c := solve_t0([observations[i] for i in used])) is not None:
        fits.append((t0_c, used))
        used = [i for i, (t, _, _) in observations.items() if abs(t - t0_c) <= WINDOW_C]
        for start, (_, earlier) in enumerate(fits):
            if earlier == used:
                cycle = fits[start:]
                warning = WarningCode.WINDOW_CYCLES if len(cycle) > 1 else None
                return _Fit(*max(cycle), True, warning)
    if not fits:
        return _Fit(None, used, False, WarningCode.LOWER_SHELF)
    return _Fit(fits[-1][0], used, False, WarningCode.WINDOW_EMPTY)


def validity_weight(offset_c: float) -> int:
    """What an uncensored test at T − T0 in °C adds to validity, in parts of `WHOLE_WEIGHT`.

    It is 1/6 from −14.5 to 50 °C, 1/7 from −35.5, 1/8 from −50, and 0 outside.

    Source: public descriptions of ASTM E1921. The half degrees are ours.

    >>> [WHOLE_WEIGHT / validity_weight(offset_c) for offset_c in (0, -20, -40)]
    [6.0, 7.0, 8.0]
    """
    if offset_c <= WINDOW_C:
        for least_c, weight in _WEIGHTS:
            if offset_c >= least_c:
                return weight
    return 0


def uncensored_tests_lacking(weight_sum: float) -> int:
    """The fewest further uncensored tests, each of the highest weight, that bring `weight_sum` to 1.

    >>> uncensored_tests_lacking(4 / 6), uncensored_tests_lacking(7 / 8), uncensored_tests_lacking(1.0)
    (2, 1, 0)
    """
    lacking = WHOLE_WEIGHT - round(weight_sum * WHOLE_WEIGHT)
    return max(0, -(-lacking // validity_weight(0.0)))


def _highest_measurable_1t(assessment: Assessment, observation: Observation) -> float | None:
    """A test that was stopped, or tore, could show no more than it did, however high its limit."""
    if assessment.censoring is not None:
        return observation[1]
    limit = assessment.kjc_limit_mpa_sqrt_m
    return None if limit is None else size_adjusted(limit, assessment.thickness_mm)


def _data_warnings(
    tests: tuple[ToughnessTest, ...], usable: dict[int, Assessment], used: list[int]
) -> set[WarningCode]:
    warnings = {code for i in used or usable for code in usable[i].warnings}
    warnings |= _DATA_FAULTS & {code for assessment in usable.values() for code in assessment.warnings}
    geometries = {tests[i].geometry for i in used}
    if geometries & COMPACT_GEOMETRIES and geometries & BEND_GEOMETRIES:
        warnings.add(WarningCode.GEOMETRIES_POOLED)
    return warnings


def _specimen(
    assessment: Assessment | str, observation: Observation | None, used: bool, weight: float
) -> SpecimenResult:
    if isinstance(assessment, str):
        return SpecimenResult(reason=assessment)
    return SpecimenResult(
        assessment.kjc_mpa_sqrt_m,
        assessment.kjc_limit_mpa_sqrt_m,
        None if observation is None else observation[1],
        assessment.censoring,
        used,
        None if used else assessment.reason or "outside-window",
        weight,
        assessment.properties.yield_mpa,
        assessment.properties.modulus_gpa,
        ordered(assessment.warnings),
    )
