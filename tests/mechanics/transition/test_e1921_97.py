import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.mechanics.builders import SIX, STEEL, absurd_tests, assert_plain, compact, plausible_tests, series
from tests.mechanics.datasets import a508_material, a508_tests, read_rows
from tests.paths import DATA
from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.transition.e1921_97 import (
    estimate_from_values,
    margin,
    required_tests,
    t0_by_temperature,
)
from toughdb.mechanics.warnings import WarningCode as W


def test_a508_groups():
    groups = t0_by_temperature(a508_tests(), a508_material())
    for group, row in zip(groups, read_rows(DATA / "a508_t0_by_temperature.csv"), strict=True):
        assert group.geometry == row["geometry"]
        for name in ("temperature_c", "n_tested", "n_uncensored", "t0_c", "confidence"):
            assert getattr(group, name) == approx(float(row[name]), abs=0.001)
        for name in ("k0", "kjc_median", "kjc_median_1t"):
            assert getattr(group, f"{name}_mpa_sqrt_m") == approx(float(row[name]), abs=0.001)
    assert [group.valid for group in groups] == [True, True, False, True, False, True, False]


@pytest.mark.parametrize(
    ("geometry", "temperature_c", "limit", "k0", "t0_c"),
    [
        ("C(T)", -100, 200, 116.1, -94.8),
        ("PCCv", -106, 140, 119.4, -99.4),
        ("SE(B)", -106, 190, 108.3, -90.5),
    ],
)
def test_table_3_11_with_the_thesis_limits(geometry, temperature_c, limit, k0, t0_c):
    tests = a508_tests(geometry, temperature_c)
    values = [test.kjc_mpa_sqrt_m for test in tests]
    estimate = estimate_from_values(values, [limit] * len(tests), tests[0].thickness_mm, temperature_c)
    assert estimate.n_uncensored == len(tests)
    assert estimate.k0_mpa_sqrt_m == approx(k0, abs=0.1)
    assert estimate.t0_c == approx(t0_c, abs=0.4)


def test_censored_values_enter_at_their_limit():
    estimate = estimate_from_values([80, 100, 500], [None, 100, 120], 25.4, 0)
    assert estimate.n_uncensored == 2
    assert estimate.k0_mpa_sqrt_m == approx(20 + ((60**4 + 80**4 + 100**4) / 1.6932) ** 0.25)


@pytest.mark.parametrize(
    ("median", "required", "beta"),
    [
        (84, 6, 18),
        (83, 7, 18.8),
        (66, 7, 18.8),
        (65.9, 8, 20.1),
        (58, 8, 20.1),
        (57, 9, 21.4),
        (53, 9, 21.4),
        (52, 10, 22.7),
        (50, 10, 22.7),
        (49, None, 22.7),
    ],
)
def test_tables_3_15_and_2_1(median, required, beta):
    assert (required_tests(median), margin(median, 4)) == (required, approx(1.44 * beta / 2))


@pytest.mark.parametrize(
    ("tests", "has_t0", "warning"),
    [
        ([compact()], True, W.TOO_FEW_UNCENSORED),
        (series([70] * 6), True, W.TOO_FEW_UNCENSORED),
        (series([45] * 20), True, W.MEDIAN_TOO_LOW),
        (series([400] * 6), False, W.ALL_CENSORED),
        (series([28] * 6), False, W.LOWER_SHELF),
        (series([10] * 6), False, W.LOWER_SHELF),
        (series([200] * 6, -269), False, W.NO_SOLUTION),
    ],
)
def test_a_group_that_is_not_valid_says_why(tests, has_t0, warning):
    (group,) = t0_by_temperature(tests, STEEL)
    assert (group.valid, group.t0_c is not None) == (False, has_t0)
    assert warning in group.warnings


def test_no_yield_strength_means_not_valid():
    (group,) = t0_by_temperature(series(), MaterialProperties())
    assert (group.valid, group.warnings) == (False, (W.MODULUS_ASSUMED, W.NO_YIELD))


def test_a_group_far_from_its_t0_is_flagged():
    (group,) = t0_by_temperature(series([260] * 6), STEEL)
    assert group.warnings == (W.GROUP_OUTSIDE_WINDOW,)


def test_unfit_tests_belong_to_no_group():
    unfit = [compact(withdrawn=True), compact(a_over_w=0.2), compact(geometry="M(T)")]
    assert t0_by_temperature(unfit, STEEL) == ()
    (group,) = t0_by_temperature(series() + unfit, STEEL)
    assert (group.n_tested, group.valid) == (len(SIX), True)


@given(st.lists(plausible_tests, max_size=14), st.randoms(use_true_random=False))
def test_row_order_changes_nothing(tests, random):
    assert t0_by_temperature(random.sample(tests, len(tests)), STEEL) == t0_by_temperature(tests, STEEL)


@given(st.lists(absurd_tests, max_size=8))
def test_any_storable_data_gives_plain_results(tests):
    groups = t0_by_temperature(tests, STEEL)
    assert_plain(groups)
    assert all(group.valid or group.warnings for group in groups)
