from dataclasses import replace

import numpy as np
import pytest

from toughdb.mechanics.jq.cleavage.inputs import Fracture
from toughdb.mechanics.jq.constraint import TableQCurve
from toughdb.mechanics.jq.prediction import CrackedBody
from toughdb.mechanics.jq.transfer import Outcome, Transfer, forecast
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint

STEEL = MaterialProperties([PropertyPoint(-100, yield_mpa=600), PropertyPoint(200, yield_mpa=300)])


def body(temperature_c, ligament_mm=25.0):
    return CrackedBody(
        geometry="C(T)", a_over_w=0.5, ligament_mm=ligament_mm, jq_stress_mpa=500.0 - temperature_c
    )


def transfer(to_c, ligament_mm=25.0, **changes):
    fractures = {str(jc): Fracture(jc, body(-100), ()) for jc in (60.0, 30.0, 90.0)}
    target = {"target": body(to_c, ligament_mm), "target_thickness_mm": 25, "to_c": to_c}
    return replace(
        Transfer(fractures=fractures, from_c=-100, sigma_c_mpa=1850, material=STEEL, **target), **changes
    )


def test_a_group_predicts_itself():
    assert [row.jc_kj_m2 for row in forecast(transfer(-100)).values] == pytest.approx([30, 60, 90])


def test_the_median_cleaves_up_to_the_end_of_the_transition_and_no_further():
    end_c = forecast(transfer(-50)).end_of_transition.temperature_c
    outcomes = [forecast(transfer(t), each=False).percentiles[0].outcome for t in (end_c - 0.1, end_c)]
    assert outcomes == [Outcome.CLEAVAGE, Outcome.NO_CLEAVAGE]


def test_a_q_curve_that_runs_out_is_not_the_end_of_the_transition():
    short = TableQCurve("short", [0.001, 0.006], [0, -0.02], geometries=["C(T)"], a_over_w_range=(0.4, 0.6))
    found = forecast(transfer(0, target_q_curve=short))
    assert found.percentiles[0].outcome is found.end_of_transition.outcome is Outcome.Q_CURVE_ENDS
    assert found.end_of_transition.temperature_c is None


def test_a_stress_that_the_source_cannot_reach_does_not_rule_out_cleavage():
    found = forecast(transfer(-50, sigma_c_mpa=4000))
    assert {(row.outcome, row.warnings) for row in found.values} == {(Outcome.UNEXPLAINED, ())}
    assert found.end_of_transition.temperature_c is None


@pytest.mark.parametrize("one_pass", [False, True])
def test_the_curve_against_sigma_c_passes_through_the_prediction(one_pass):
    loose = TableQCurve("loose", [0.001, 0.1], [0, -0.8], geometries=["C(T)"], a_over_w_range=(0.4, 0.6))
    found = forecast(transfer(-80, target_q_curve=loose, one_pass=one_pass))
    curve = found.by_sigma_c[1]
    on_curve = np.interp(1850, curve.sigma_c_mpa, np.array(curve.jc_kj_m2, dtype=float))
    assert on_curve == pytest.approx(found.percentiles[0].jc_kj_m2, rel=1e-3)


def test_an_end_that_the_q_curve_hides_is_bracketed():
    short = TableQCurve("short", [0.001, 0.012], [0, -0.05], geometries=["C(T)"], a_over_w_range=(0.4, 0.6))
    end = forecast(transfer(-50, target_q_curve=short)).end_of_transition
    ends = (end.predicted_up_to_c, end.no_cleavage_from_c)
    outcomes = [forecast(transfer(t, target_q_curve=short)).percentiles[0].outcome for t in ends]
    assert (end.temperature_c, outcomes) == (None, [Outcome.Q_CURVE_ENDS, Outcome.NO_CLEAVAGE])
