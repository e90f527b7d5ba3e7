"""The constants of the J–Q model. `../figures.py` says where worked figures come from."""

import numpy as np
import pytest
from pytest import approx

from tests.mechanics.builders import compact
from tests.mechanics.figures import worked
from toughdb.mechanics.jq.cleavage.inputs import ligament_of
from toughdb.mechanics.jq.cleavage.stress import Reading, cleavage_stress
from toughdb.mechanics.jq.cleavage.sweep import find_extrema, find_matches, sweep
from toughdb.mechanics.jq.constraint import ThesisQCurve
from toughdb.mechanics.jq.field import ThesisField
from toughdb.mechanics.jq.prediction import CrackedBody, predict_jc
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint

STEEL = MaterialProperties([PropertyPoint(-100, yield_mpa=600), PropertyPoint(-60, yield_mpa=540)])


def test_the_fields_polynomials():
    assert ThesisField().distance_ratio([3.24, 4.1, 5.22]) == worked([5.98463955, 1.90143136, 0.692134276])
    assert ThesisField().stress_ratio([0.7, 2.5, 6]) == worked([5.22100979, 3.85454375, 3.2028])


def test_the_field_ends_with_table_a1():
    """Miranda (1999)."""
    assert ThesisField().stress_ratio_range == (3.24, 5.22)
    assert np.isnan([ThesisField().distance_ratio(5.221), *ThesisField().stress_ratio([0.699, 6.001])]).all()


def test_the_q_curve():
    assert ThesisQCurve().q([0.0009, 0.0015, 0.02, 0.1]) == worked([0, -6.00940138e-05, -0.179072648, -1])
    assert np.isnan(ThesisQCurve().q(0.1001))


def test_a_prediction_converged_and_in_one_pass():
    warm = CrackedBody(geometry="C(T)", a_over_w=0.6, ligament_mm=9, jq_stress_mpa=540)
    cold = CrackedBody(geometry="C(T)", a_over_w=0.5, ligament_mm=25, jq_stress_mpa=600)
    converged, one_pass = (predict_jc(110, 1850, warm, cold, one_pass=once) for once in (False, True))
    assert (converged.rwl_um, converged.jc_kj_m2, one_pass.jc_kj_m2) == worked(
        (690.033182, 55.6356403, 57.9745295)
    )


def test_the_extrema_of_table_a3():
    """Miranda (1999), case 1, printed to 10 MPa. It needs σ0 = 500 and 550, not the 420 and 450 of its heading."""
    found = find_extrema(sweep([50, 150, 360, 700], 500, 25.4, 550, 25.4, one_pass=True), maximum=False)
    assert found.low_mpa == approx([1890, 1850, 1750, 1600], abs=5)
    # Worked with a bounded search, free of our grid.
    assert found.low_mpa == approx([1886.37, 1848.46, 1750.59, 1603.12], abs=0.5)


def test_the_span_of_the_sweep_and_the_match_within_20_per_cent():
    curves = sweep(50, 500, 25.4, 550, 25.4)
    assert curves.sigma_c_mpa[0, [0, -1]] == worked([1100, 2000])
    assert find_matches(curves, 30).low_mpa[0] == approx(1590.4, abs=0.5)


def test_the_ligament_of_a_panel_is_that_on_one_side():
    assert (ligament_of("C(T)", 50, 0.6), ligament_of("M(T)", 50, 0.6)) == worked((20, 10))


@pytest.mark.parametrize(
    "toughness", [{"kjc": None, "jc_kj_m2": 90}, {"kjc": 140.642169, "modulus_gpa": 200}]
)
def test_the_cleavage_stress_from_fractography_takes_the_mean_of_the_trusted_midpoints(toughness):
    readings = [Reading(0, 200, 300, "c"), Reading(0, 350, None, "p"), Reading(0, 900, None, "i")]
    *_, found = cleavage_stress([compact(**toughness)], STEEL, readings).estimates
    assert found.sigma_c_mpa == worked(2234.3793)


@pytest.mark.parametrize(
    ("count", "t0_c", "code", "warned"),
    [
        (6, None, "jq-too-few-tests", False),
        (5, None, "jq-too-few-tests", True),
        (6, -10, "jq-near-lower-shelf", False),
        (6, -9.99, "jq-near-lower-shelf", True),
    ],
)
def test_a_group_has_six_results_and_lies_at_most_50_degrees_below_t0(count, t0_c, code, warned):
    """Six is from Miranda (1999), §4.2. The 50 °C is ours."""
    tests = [compact(None, jc_kj_m2=jc) for jc in (44, 62, 96, 120, 131, 204)[:count]]
    assert (code in cleavage_stress(tests, STEEL, t0_c=t0_c).estimates[0].warnings) == warned
