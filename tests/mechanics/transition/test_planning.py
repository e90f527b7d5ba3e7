from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toughdb.mechanics.properties import MaterialProperties, PropertyPoint
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.transition.master_curve import size_adjusted, weibull_scale
from toughdb.mechanics.transition.planning import (
    Campaign,
    EarlierTest,
    best_temperature,
    least_specimens,
    outlook,
    plan_tests,
    specimen_limit_1t,
)
from toughdb.mechanics.transition.t0 import estimate_t0

T0_C = -60.0
STEEL = MaterialProperties([PropertyPoint(t, yield_mpa=550, modulus_gpa=208) for t in (-200, 100)])
CHARPY_LIMIT = specimen_limit_1t(10, 5, 550, 208, 0.3)
CHARPY = Campaign(T0_C, lambda _: CHARPY_LIMIT)
HUGE = Campaign(T0_C, lambda _: 2000.0)
SETS = 600


def simulate(temperatures_c, band_c=10):
    """The shares of sets of Charpy specimens with a valid T0 in the band, and of tests censored."""
    rng = np.random.default_rng(1)
    scales = weibull_scale(np.array(temperatures_c), T0_C)
    size = {"geometry": "PCCv", "thickness_mm": 10, "width_mm": 10, "a_over_w": 0.5}
    hits = censored = 0
    for _ in range(SETS):
        values = size_adjusted(20 + scales * rng.weibull(4, len(scales)), 25.4, 10).tolist()
        pairs = zip(temperatures_c, values, strict=True)
        result = estimate_t0(
            [ToughnessTest(**size, temperature_c=t, kjc_mpa_sqrt_m=k) for t, k in pairs], STEEL
        )
        hits += result.valid and abs(result.t0_c - T0_C) <= band_c
        censored += sum(specimen.censoring is not None for specimen in result.specimens)
    return hits / SETS, censored / SETS / len(scales)


def three_sd(probability, n=SETS):
    return 3 * (probability * (1 - probability) / n) ** 0.5


@pytest.mark.parametrize(("offset_c", "printed"), [(-25, 11), (0, 10)])
def test_the_counts_of_the_thesis_are_reproduced(offset_c, printed):
    plan = plan_tests(HUGE, T0_C + offset_c)
    assert plan.n_thesis == printed
    assert plan.n_specimens - printed in (0, 1)


@pytest.mark.parametrize(("a", "b", "c", "goal"), [(5.24, 1.22, 41.59, 0.9), (7.40, 1.88, 42.66, 0.95)])
def test_the_curve_follows_the_fit_of_table_5_1(a, b, c, goal):
    for point in plan_tests(replace(HUGE, confidence=goal), T0_C).by_temperature:
        assert point.n_thesis == pytest.approx(np.ceil(a + b * np.exp(-point.offset_c / c)), abs=1)


@pytest.mark.parametrize("temperature_c", [None, T0_C + 10])
def test_a_simulated_plan_meets_its_goal(temperature_c):
    plan = plan_tests(CHARPY, temperature_c)
    hits, censored = simulate([plan.temperature_c] * plan.n_specimens)
    assert plan.goal - three_sd(plan.goal) <= hits <= plan.outlook.confidence + three_sd(plan.goal)
    share = plan.censored_share
    assert censored == pytest.approx(share, abs=three_sd(share, SETS * plan.n_specimens))


def test_the_count_of_the_thesis_fails_where_specimens_are_censored():
    plan = plan_tests(CHARPY, T0_C + 10)
    assert simulate([plan.temperature_c] * plan.n_thesis)[0] < 0.6


def test_earlier_tests_count_towards_the_goal():
    campaign = replace(CHARPY, earlier=[EarlierTest(-90.0, CHARPY_LIMIT, True)] * 5)
    plan = plan_tests(campaign)
    assert 0 < plan.n_specimens <= plan_tests(CHARPY).n_specimens - 4
    hits, _ = simulate([-90.0] * 5 + [plan.temperature_c] * plan.n_specimens)
    assert hits == pytest.approx(plan.outlook.success, abs=three_sd(plan.goal))


def test_enough_earlier_tests_leave_nothing_to_do_unless_they_are_known_to_fall_short():
    campaign = replace(HUGE, earlier=[EarlierTest(T0_C, None, True)] * 12)
    assert least_specimens(campaign, T0_C) == 0
    assert least_specimens(replace(campaign, needs_more=True), T0_C) == 1


@pytest.mark.parametrize(("offset_c", "needed"), [(20, 6), (-20, 7)])
def test_the_weights_set_the_count_for_a_modest_goal(offset_c, needed):
    assert least_specimens(replace(HUGE, confidence=0.5), T0_C + offset_c) == needed


def test_a_wider_band_never_takes_more_specimens():
    counts = [point.n_specimens for point in plan_tests(CHARPY).by_band]
    assert counts == sorted(counts, reverse=True)


def test_no_temperature_beats_the_best():
    counts = [least_specimens(CHARPY, T0_C + offset) for offset in range(-45, 26, 2)]
    assert least_specimens(CHARPY, best_temperature(CHARPY)) == min(counts)


def test_goals_out_of_reach_have_no_count():
    assert least_specimens(HUGE, T0_C - 51) is None
    assert least_specimens(replace(HUGE, band_c=0.5), T0_C) is None
    assert plan_tests(Campaign(T0_C, lambda _: 18.0)).n_specimens is None


@settings(max_examples=20)
@given(st.floats(-38, 25), st.floats(110, 400), st.floats(5, 30), st.floats(0.5, 0.99))
def test_the_count_is_enough_and_one_fewer_is_not(offset_c, limit, band_c, goal):
    campaign = Campaign(0.0, lambda _: limit, band_c, goal)
    n = least_specimens(campaign, offset_c)
    assert n >= 6
    assert outlook(campaign, offset_c, n - 1).success < goal <= outlook(campaign, offset_c, n).success
