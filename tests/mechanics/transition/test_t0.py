import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.mechanics.builders import SIX, STEEL, absurd_tests, assert_plain, compact, plausible_tests, series
from tests.mechanics.datasets import a508_material, a508_tests, euro_material, euro_tests
from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.transition.t0 import EXCLUSION_REASONS, estimate_t0
from toughdb.mechanics.warnings import WarningCode as W

WHY_NOT_VALID = {
    W.NO_USABLE_TESTS,
    W.ALL_CENSORED,
    W.LOWER_SHELF,
    W.NO_SOLUTION,
    W.WINDOW_EMPTY,
    W.TOO_FEW_UNCENSORED,
    W.NO_YIELD,
}


def test_a508_as_a_whole():
    result = estimate_t0(a508_tests(), a508_material())
    assert (result.n_tested, result.n_used, result.n_uncensored, result.weight_sum) == (63, 63, 48, 8.0)
    assert (result.t0_c, result.t0_screened_c, result.rt_t0_c) == approx((-98.2, -98.1, -78.8), abs=0.05)
    assert result.t0_sd_c == approx(4.77, abs=0.005)
    assert result.valid and result.homogeneous
    assert result.confidence == 0.999
    assert result.warnings == (W.CRACK_LENGTH_OFF_RANGE, W.GEOMETRIES_POOLED)
    assert result.specimens[-1].reason == "aborted"


@pytest.mark.parametrize(
    ("selection", "t0_c", "n_uncensored", "valid", "confidence"),
    [(("PCCv",), -99.6, 14, True, 0.983), (("SE(B)", -75), -111.0, 3, False, 0.79)],
)
def test_a508_in_parts(selection, t0_c, n_uncensored, valid, confidence):
    result = estimate_t0(a508_tests(*selection), a508_material())
    assert result.t0_c == approx(t0_c, abs=0.05)
    assert (result.n_uncensored, result.valid) == (n_uncensored, valid)
    assert result.confidence == approx(confidence, abs=0.005)


def test_a508_compact_specimens():
    result = estimate_t0(a508_tests("C(T)"), a508_material())
    assert (result.t0_c, result.n_uncensored) == (approx(-95.6, abs=0.05), 23)


@pytest.mark.parametrize(
    ("sizes", "t0_c", "n_used", "n_uncensored", "screened_c", "warnings"),
    [
        (["0.5T"], -89.4, 123, 92, -87.9, ()),
        (["2T"], -101.2, 90, 90, -93.1, (W.INHOMOGENEOUS, W.WINDOW_CYCLES)),
        (["0.5T", "2T"], -98.0, 153, 144, -91.8, (W.INHOMOGENEOUS,)),
    ],
)
def test_euro_data(sizes, t0_c, n_used, n_uncensored, screened_c, warnings):
    result = estimate_t0(euro_tests(*sizes), euro_material())
    assert (result.t0_c, result.t0_screened_c) == approx((t0_c, screened_c), abs=0.05)
    assert (result.n_used, result.n_uncensored, result.warnings) == (n_used, n_uncensored, warnings)
    assert result.valid
    assert result.homogeneous == (not warnings)
    assert result.rt_t0_c == approx((screened_c if warnings else t0_c) + 19.4, abs=0.05)


def at_offset(offset_c, n):
    """Tests that put T0 at exactly 0 °C."""
    return series([31 + 77 * math.exp(0.019 * offset_c)] * n, offset_c)


@pytest.mark.parametrize(
    ("offset_c", "needed"), [(49.9, 6), (-14.4, 6), (-14.6, 7), (-35.4, 7), (-35.6, 8), (-49.9, 8)]
)
def test_colder_tests_weigh_less(offset_c, needed):
    enough, short = (estimate_t0(at_offset(offset_c, n), STEEL) for n in (needed, needed - 1))
    assert enough.t0_c == approx(0, abs=1e-6)
    assert (enough.valid, enough.weight_sum) == (True, 1.0)
    assert (short.valid, short.rt_t0_c, short.homogeneous) == (False, None, None)
    assert short.warnings == (W.TOO_FEW_UNCENSORED,)


@pytest.mark.parametrize(("offset_c", "beta"), [(0, 18), (-20, 18.8), (-45, 20.1)])
def test_scatter_grows_towards_the_lower_shelf(offset_c, beta):
    assert estimate_t0(at_offset(offset_c, 9), STEEL).t0_sd_c == approx(math.hypot(beta / 3, 4))


def test_a_test_outside_the_window_does_not_count():
    result = estimate_t0([*series(), compact(70, -150)], STEEL)
    assert result.t0_c == estimate_t0(series(), STEEL).t0_c
    last = result.specimens[-1]
    assert (last.used, last.reason, last.weight, last.kjc_1t_mpa_sqrt_m) == (False, "outside-window", 0, 70)


def test_a_brittle_part_raises_rt_t0():
    result = estimate_t0(series([50, 55, 60, 150, 160, 170]), STEEL)
    # At the screen's fixed point the three high values sit on the median curve.
    e = math.exp(0.019 * (-60 - result.t0_screened_c))
    scale = ((30**4 + 35**4 + 40**4 + 3 * (10 + 70 * e) ** 4) / 3) ** 0.25
    assert 11 + 77 * e == approx(scale, rel=0.01)
    assert (result.valid, result.homogeneous, result.warnings) == (True, False, (W.INHOMOGENEOUS,))
    assert result.rt_t0_c == result.t0_screened_c + 19.4 > result.t0_c + 50


def test_a_cycling_window_gives_its_warmest_t0():
    # The brittle cold tests raise T0 until they leave the window, which lowers it again.
    warm, cold = at_offset(0, 8), series([40] * 30, -49)
    result = estimate_t0(warm + cold, STEEL)
    assert W.WINDOW_CYCLES in result.warnings
    assert result.n_used == 38
    assert result.t0_c > estimate_t0(warm, STEEL).t0_c + 1


def test_crack_growth_censors_at_no_more_than_the_highest_uncensored_value():
    torn = [compact(250, crack_growth_mm=1.1), compact(90, crack_growth_mm=1.1)]
    specimens = estimate_t0(series() + torn, STEEL).specimens[-2:]
    assert [(s.censoring, s.kjc_1t_mpa_sqrt_m, s.weight) for s in specimens] == [
        ("crack-growth", max(SIX), 0),
        ("crack-growth", 90, 0),
    ]


def test_tests_stopped_early_add_little_confidence():
    stopped = series([40] * 20, outcome="no-cleavage")
    assert estimate_t0([compact(), *stopped], STEEL).confidence < 0.6


@pytest.mark.parametrize(
    ("tests", "warning"),
    [
        ([], W.NO_USABLE_TESTS),
        ([ToughnessTest(geometry="C(T)", outcome="aborted")] * 3, W.NO_USABLE_TESTS),
        (series(geometry="M(T)"), W.TESTS_LEFT_OUT),
        (series([400] * 6), W.ALL_CENSORED),
        (series(outcome="no-cleavage"), W.ALL_CENSORED),
        (series([24, 26, 28, 30] * 3), W.LOWER_SHELF),
        (series([0, 12, 20]), W.KJC_BELOW_THRESHOLD),
        (series([200] * 6, -269), W.NO_SOLUTION),
    ],
)
def test_data_without_a_t0_says_why(tests, warning):
    result = estimate_t0(tests, STEEL)
    assert warning in result.warnings
    assert not result.valid
    assert {result.t0_c, result.t0_sd_c, result.confidence, result.rt_t0_c, result.t0_screened_c} == {None}


def test_one_test_gives_a_t0_that_is_not_valid():
    result = estimate_t0([compact(108)], STEEL)
    assert (result.t0_c, result.valid, result.warnings) == (approx(-60), False, (W.TOO_FEW_UNCENSORED,))


@pytest.mark.parametrize("offset_c", [-100, 55])
def test_an_empty_window_leaves_a_t0_that_is_not_valid(offset_c):
    result = estimate_t0(at_offset(offset_c, 10), STEEL)
    assert (result.t0_c, result.valid, result.n_used) == (approx(0, abs=1e-6), False, 0)
    assert (result.confidence, result.warnings) == (None, (W.WINDOW_EMPTY,))


def test_a_window_of_censored_tests_is_not_valid():
    result = estimate_t0([*at_offset(-100, 10), compact(30, 0, outcome="no-cleavage")], STEEL)
    assert (result.valid, result.n_uncensored, result.warnings) == (False, 0, (W.WINDOW_EMPTY,))


def test_one_used_test_without_a_yield_strength_spoils_validity():
    result = estimate_t0([*series(yield_mpa=500), compact()], MaterialProperties())
    assert result.t0_c is not None
    assert (result.valid, result.rt_t0_c, result.specimens[-1].kjc_limit_mpa_sqrt_m) == (False, None, None)
    assert W.NO_YIELD in result.warnings


def test_withdrawn_and_aborted_tests_are_not_counted():
    result = estimate_t0([*series(), compact(30, withdrawn=True), compact(outcome="aborted")], STEEL)
    assert replace(result, specimens=()) == replace(estimate_t0(series(), STEEL), specimens=())


@pytest.mark.parametrize("band_c", [0, -5, math.nan])
def test_a_band_must_be_positive(band_c):
    with pytest.raises(ValueError, match="band"):
        estimate_t0([], STEEL, band_c)


@given(st.lists(plausible_tests, max_size=14), st.randoms(use_true_random=False))
def test_row_order_changes_nothing(tests, random):
    order = random.sample(range(len(tests)), len(tests))
    result = estimate_t0(tests, STEEL)
    expected = replace(result, specimens=tuple(result.specimens[i] for i in order))
    assert estimate_t0([tests[i] for i in order], STEEL) == expected


@pytest.mark.filterwarnings("error")
@given(st.lists(absurd_tests | plausible_tests, max_size=10), st.sampled_from([STEEL, MaterialProperties()]))
def test_any_storable_data_gives_a_result_that_explains_itself(tests, material):
    result = estimate_t0(tests, material)
    assert_plain(result)
    assert result.valid != bool(WHY_NOT_VALID & set(result.warnings))
    assert len(result.specimens) == len(tests)
    assert all(s.reason is None if s.used else s.reason in EXCLUSION_REASONS for s in result.specimens)
    assert sum(s.weight for s in result.specimens) == approx(result.weight_sum)


def test_ten_thousand_tests_recover_the_true_t0():
    random = np.random.default_rng(1)
    temperatures = random.uniform(-120, 0, 10_000)
    values = 20 + (11 + 77 * np.exp(0.019 * (temperatures + 60))) * random.weibull(4, 10_000)
    result = estimate_t0([compact(k, t) for k, t in zip(values, temperatures, strict=True)], STEEL)
    assert (result.t0_c, result.confidence) == (approx(-60, abs=0.6), 0.999)
    assert_plain(result)
