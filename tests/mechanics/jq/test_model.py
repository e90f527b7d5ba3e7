import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from toughdb.mechanics.jq.cleavage.sweep import find_extrema, sweep
from toughdb.mechanics.jq.constraint import TableQCurve, ThesisQCurve
from toughdb.mechanics.jq.field import TableField, ThesisField
from toughdb.mechanics.jq.model import THESIS_MODEL, JqModel

# Miranda (1999), table A.1.
DISTANCES = [0.7, 1.2, 1.6, 2.0, 3.0, 4.0, 5.0, 6.0]
STRESSES = [5.22, 4.63, 4.28, 4.05, 3.73, 3.52, 3.36, 3.24]
COMPACT = {"geometries": ["C(T)"], "a_over_w_range": (0.4, 0.7)}


@pytest.fixture(scope="module")
def tabulated():
    stresses, loads = np.linspace(5.22, 3.24, 100), np.geomspace(0.001, 0.1, 60)
    return JqModel(
        TableField("sampled field", ThesisField().distance_ratio(stresses), stresses),
        TableQCurve("sampled Q", loads, ThesisQCurve().q(loads), **COMPACT),
    )


def test_the_polynomials_fit_table_a1():
    assert ThesisField().distance_ratio(STRESSES) == pytest.approx(DISTANCES, abs=0.03)
    assert ThesisField().stress_ratio(DISTANCES) == pytest.approx(STRESSES, abs=0.04)


def test_q_matches_table_a3_at_the_stresses_of_its_heading():
    assert THESIS_MODEL.q([50, 150], 420, 25.4) == pytest.approx([-0.013, -0.109], abs=0.0005)


def test_tables_sampled_from_the_polynomials_reproduce_them(tabulated):
    stresses, loads = np.linspace(3.24, 5.22, 37), np.geomspace(1e-5, 0.1, 37)
    distances = ThesisField().distance_ratio(stresses)
    assert tabulated.stress_field.distance_ratio(stresses) == pytest.approx(distances, rel=1e-4)
    assert tabulated.stress_field.stress_ratio(distances) == pytest.approx(stresses, rel=1e-4)
    assert tabulated.q_curve.q(loads) == pytest.approx(ThesisQCurve().q(loads), abs=1e-4)


def test_sampled_tables_give_the_same_predictions_and_extrema(tabulated):
    case = ([50, 150, 360], 500, 25.4, 550, 25.4)
    ours, theirs = sweep(*case), sweep(*case, model=tabulated)
    fitted = ~ours.extrapolated
    assert theirs.jc_kj_m2[fitted] == pytest.approx(ours.jc_kj_m2[fitted], rel=1e-3)
    assert find_extrema(theirs, False).low_mpa == pytest.approx(find_extrema(ours, False).low_mpa, abs=5)


def test_a_table_field_is_continued_below_its_range_but_not_above_its_peak():
    far, unreached = TableField("A.1", DISTANCES, STRESSES).distance_ratio([3.12, 5.23])
    assert far == pytest.approx(7.2)
    assert math.isnan(unreached)


def test_a_q_table_that_starts_below_zero_is_not_extended_to_small_loads():
    model = JqModel(q_curve=TableQCurve("late", [0.01, 0.1], [-0.3, -1.0], **COMPACT))
    assert np.isnan(model.q_curve.q(0.009))
    assert np.isnan(model.jc_kj_m2(0.01, 1850, 500, 10))


@pytest.mark.parametrize(
    ("name", "distances", "stresses", "complaint"),
    [
        (" ", DISTANCES, STRESSES, "needs a name"),
        ("t", DISTANCES[:3], STRESSES[:3], "4 rows"),
        ("t", DISTANCES, STRESSES[1:], "one length"),
        ("t", DISTANCES, [math.nan, *STRESSES[1:]], "not finite"),
        ("t", DISTANCES[::-1], STRESSES, "rise from row to row"),
        ("t", [0.3, *DISTANCES], [4.0, *STRESSES], "between the crack tip and the peak"),
    ],
)
def test_a_faulty_field_table_is_refused(name, distances, stresses, complaint):
    with pytest.raises(ValueError, match=complaint):
        TableField(name, distances, stresses)


def test_a_q_table_must_say_what_it_covers():
    with pytest.raises(ValueError, match="geometries"):
        TableQCurve("t", [0.01, 0.1], [0, -1], geometries=[], a_over_w_range=(0.4, 0.6))


@given(st.floats(2.0, 5.3), st.floats(-3.5, -0.3))
def test_the_solution_is_the_smallest_root(ratio, log_reach):
    rwl, state = 10 * 10**log_reach, (500 * ratio, 500, 10)
    jc = float(THESIS_MODEL.jc_kj_m2(rwl, *state))
    smaller = np.geomspace(1e-3, 500 if math.isnan(jc) else jc * (1 - 1e-6), 3000)
    assert not np.any(THESIS_MODEL.rwl_mm(smaller, *state) >= rwl)
    assert math.isnan(jc) or THESIS_MODEL.rwl_mm(jc, *state) == pytest.approx(rwl, rel=1e-9)


@pytest.mark.parametrize("sigma_c", [1250, 2300], ids=["smooth peak", "edge of the field"])
def test_a_root_just_under_the_greatest_reach_is_found(sigma_c):
    greatest = np.nanmax(THESIS_MODEL.rwl_mm(np.linspace(1, 500, 200_000), sigma_c, 500, 10))
    under, over = THESIS_MODEL.jc_kj_m2(greatest * np.array([0.99999, 1.0001]), sigma_c, 500, 10)
    assert 1 < under < 500
    assert math.isnan(over)


def test_the_first_of_several_roots_is_taken_with_a_wavy_q_table():
    curve = TableQCurve("wavy", [0.001, 0.01, 0.02, 0.04, 0.1], [0, 0, -1, 0, 0], **COMPACT)
    model = JqModel(q_curve=curve)
    rwl = model.rwl_mm(47.5, 1600, 500, 10)
    assert model.rwl_mm(100, 1600, 500, 10) < rwl < model.rwl_mm(200, 1600, 500, 10)
    assert model.jc_kj_m2(rwl, 1600, 500, 10) == pytest.approx(47.5)


@given(st.floats(5, 400), st.floats(1500, 2400))
def test_the_stress_at_the_weakest_link_is_the_cleavage_stress(jc, sigma_c):
    stress = THESIS_MODEL.opening_stress_mpa(jc, THESIS_MODEL.rwl_mm(jc, sigma_c, 500, 20), 500, 20)
    assume(np.isfinite(stress))
    # The thesis's two polynomials are separate fits, which agree only this far.
    assert stress == pytest.approx(sigma_c, rel=0.015)
