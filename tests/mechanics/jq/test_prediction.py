import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from toughdb.mechanics.jq.constraint import TableQCurve
from toughdb.mechanics.jq.prediction import CrackedBody, end_of_transition, predict_jc
from toughdb.mechanics.warnings import WarningCode as W


def body(stress, ligament=25.4, geometry="C(T)", a_over_w=0.5):
    return CrackedBody(geometry=geometry, a_over_w=a_over_w, ligament_mm=ligament, jq_stress_mpa=stress)


def test_the_a508_median_at_minus_75_predicts_minus_100():
    result = predict_jc(113.25, 1850, body(540, 25.4 * (1 - 0.635)), body(600, 25.4 * (1 - 0.6325)))
    assert result.jc_kj_m2 == pytest.approx(63.5, abs=0.05)
    assert type(result.jc_kj_m2) is type(result.rwl_um) is float
    assert (result.stress_field, result.q_curve) == ("miranda-1999-n5", "miranda-1999-deep-crack")


def test_one_pass_is_equation_a6():
    def f(stress):
        x = 1850 / stress + (1.5 + 0.5 * math.log10(360 / (25.4 * stress))) ** 4
        return 0.2716 * x**4 - 5.6854 * x**3 + 44.4296 * x**2 - 154.5206 * x + 203.6701

    result = predict_jc(360, 1850, body(500), body(550), one_pass=True)
    assert result.jc_kj_m2 == pytest.approx(360 * 550 / 500 * f(500) / f(550))


@given(st.floats(1, 80), st.floats(1500, 2000), st.floats(500, 600), st.floats(500, 600), st.floats(20, 100))
def test_predicting_there_and_back_returns_the_measurement(jc, sigma_c, stress, other_stress, ligament):
    source, target = body(stress), body(other_stress, ligament)
    there = predict_jc(jc, sigma_c, source, target)
    back = predict_jc(there.jc_kj_m2, sigma_c, target, source)
    assert (back.jc_kj_m2, back.rwl_um) == pytest.approx((jc, there.rwl_um))


def test_a_smaller_specimen_is_tougher_only_once_it_loses_constraint():
    assert predict_jc(100, 1850, body(540, 50), body(540, 10)).jc_kj_m2 > 110
    assert predict_jc(2, 1850, body(540, 50), body(540, 10)).jc_kj_m2 == pytest.approx(2)


@pytest.mark.parametrize("one_pass", [False, True])
@pytest.mark.parametrize(
    ("jc", "source", "target", "reason"),
    [
        (60, body(540), body(340), W.JQ_STRESS_NOT_REACHED),
        (60, body(340), body(540), W.JQ_STRESS_NOT_REACHED),
        (1500, body(540), body(600), W.JQ_BEYOND_Q_CURVE),
        (300, body(540), body(540, 2), W.JQ_BEYOND_Q_CURVE),
        (60, body(540), body(600, geometry="M(T)"), W.JQ_NO_Q_CURVE),
        (60, body(540, geometry="SE(B)", a_over_w=0.15), body(600), W.JQ_NO_Q_CURVE),
    ],
)
def test_no_prediction_comes_with_its_reason(jc, source, target, reason, one_pass):
    result = predict_jc(jc, 1850, source, target, one_pass=one_pass)
    assert (result.jc_kj_m2, result.warnings) == (None, (reason,))


def test_a_stress_below_the_fitted_range_is_warned_of():
    assert predict_jc(50, 1850, body(500), body(550)).warnings == ()
    assert predict_jc(50, 1850, body(500), body(650)).warnings == (W.JQ_FIELD_EXTRAPOLATED,)
    assert predict_jc(50, 1850, body(650), body(500)).warnings == (W.JQ_FIELD_EXTRAPOLATED,)


def test_a_users_q_table_opens_another_geometry():
    curve = TableQCurve("panel", [1e-4, 0.1], [0, -1.2], geometries=["M(T)"], a_over_w_range=(0.4, 0.6))
    result = predict_jc(50, 1850, body(540), body(540, geometry="M(T)"), target_q_curve=curve)
    assert result.jc_kj_m2 > 100
    assert result.target_q_curve == "panel"


@pytest.mark.parametrize("bad", [0, -1, math.nan, math.inf])
def test_impossible_arguments_are_refused_by_name(bad):
    with pytest.raises(ValueError, match="jc_kj_m2"):
        predict_jc(bad, 1850, body(500), body(550))
    with pytest.raises(ValueError, match="ligament_mm"):
        body(500, bad)


def test_the_transition_ends_where_the_peak_stress_falls_below_the_cleavage_stress():
    # So large a specimen keeps Q at zero, and the peak at 5.22 σ0.
    cold = body(600, ligament=1e4)

    def at(temperature_c):
        return predict_jc(20, 1850, cold, replace(cold, jq_stress_mpa=500 - temperature_c))

    end = end_of_transition(at, -100, 200)
    assert end.temperature_c == pytest.approx(500 - 1850 / 5.22, abs=0.05)
    assert W.JQ_STRESS_NOT_REACHED in end.warnings
    assert end_of_transition(at, -100, 100).temperature_c is None
    assert end_of_transition(at, 150, 200).temperature_c is None
