import json
import math
import subprocess
import sys
from dataclasses import asdict, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.mechanics.datasets import a508_material, a508_specimens, a508_tests, read_rows
from tests.paths import A508, ROOT
from toughdb.mechanics.jq.cleavage.stress import METHODS, Reading, cleavage_stress
from toughdb.mechanics.jq.constraint import TableQCurve, ThesisQCurve
from toughdb.mechanics.jq.model import JqModel
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.warnings import WarningCode as W

STEEL = a508_material()
TESTS = a508_tests()
COMPACT = a508_tests("C(T)")
WARM = a508_tests("C(T)", -75)
NAMES = list(a508_specimens())
READINGS = [
    Reading(
        NAMES.index(row["specimen"]),
        float(row["rwl_um"]),
        float(row["rwl_max_um"]) if row["rwl_max_um"] else None,
        row["code"],
    )
    for row in read_rows(A508 / "fractography.csv")
]


@pytest.fixture(scope="module")
def a508():
    return cleavage_stress(TESTS, STEEL, READINGS, t0_c=-98.2)


def pick(result, method, geometry="C(T)"):
    (estimate,) = [e for e in result.estimates if (e.geometry, e.method) == (geometry, method)]
    return estimate


def numbers(estimate):
    return estimate.sigma_c_mpa, estimate.low_mpa, estimate.high_mpa


def assert_plain_and_explained(result):
    for row in (*result.estimates, *result.distances):
        values = asdict(row)
        json.dumps(values, allow_nan=False)
        assert {type(value) for value in values.values()} <= {str, int, float, tuple, type(None)}
        assert row.warnings or None not in values.values()


def test_every_size_has_three_estimates_and_every_reading_a_distance(a508):
    expected = [(geometry, method) for geometry in ("C(T)", "PCCv", "SE(B)") for method in METHODS]
    assert [(e.geometry, e.method) for e in a508.estimates] == expected
    assert len(a508.distances) == len(READINGS) == 72
    assert_plain_and_explained(a508)


def test_a508_extremum(a508):
    estimate = pick(a508, "extremum")
    assert numbers(estimate) == pytest.approx((1920, 1754, 2020), rel=0.01)
    assert estimate.n + estimate.n_skipped == 6


def test_a508_fractography(a508):
    estimate = pick(a508, "fractography")
    assert estimate.sigma_c_mpa == pytest.approx(2140, rel=0.01)
    assert estimate.n == 14


def test_a508_matching_shows_how_little_it_says(a508):
    estimate = pick(a508, "matching")
    assert estimate.low_mpa < 1850 < estimate.high_mpa
    assert W.JQ_RANGES_WIDE in estimate.warnings


def test_theoretical_distances_fed_back_as_readings_return_the_extremum_stress(a508):
    theory = [
        Reading(reading.test, distance.rwl_theory_um, None, "c")
        for reading, distance in zip(READINGS, a508.distances, strict=True)
        if TESTS[reading.test].geometry == "C(T)"
    ]
    estimate = pick(cleavage_stress(TESTS, STEEL, theory), "fractography")
    assert numbers(estimate) == pytest.approx([pick(a508, "extremum").sigma_c_mpa] * 3, rel=0.015)


def test_a_specimen_counts_once_with_its_trusted_readings_and_the_midpoint_of_a_range():
    readings = [Reading(0, 200, 400, "c"), Reading(0, 500, None, "p"), Reading(0, 900, None, "i")]
    estimate = pick(cleavage_stress(WARM, STEEL, readings), "fractography")
    assert estimate == pick(cleavage_stress(WARM, STEEL, [Reading(0, 400, None, "c")]), "fractography")
    assert estimate.n == 1


def test_a_reading_outside_the_field_is_skipped_and_counted():
    estimate = pick(cleavage_stress(WARM, STEEL, [Reading(0, 5, None, "c")]), "fractography")
    assert (estimate.sigma_c_mpa, estimate.n_skipped) == (None, 1)
    assert estimate.warnings == (W.JQ_READINGS_OUTSIDE_FIELD,)


def test_one_group_is_enough_for_the_extremum_but_not_for_matching():
    extremum, matching, _ = cleavage_stress(WARM, STEEL).estimates
    assert 1754 * 0.99 < extremum.low_mpa < extremum.high_mpa < 2020 * 1.01
    assert extremum.n == 3
    assert (matching.sigma_c_mpa, matching.warnings) == (None, (W.JQ_NEEDS_TWO_GROUPS,))


def test_another_tests_own_yield_strength_serves_as_the_second_stress():
    tests = [*(replace(t, yield_mpa=540) for t in WARM), replace(WARM[0], temperature_c=-100, yield_mpa=600)]
    result = cleavage_stress(tests, MaterialProperties())
    assert result.estimates[0] == cleavage_stress(WARM, STEEL).estimates[0]


@pytest.mark.parametrize(
    ("tests", "material", "reason"),
    [
        (WARM[:1], STEEL, W.JQ_TOO_FEW_TESTS),
        (WARM[:5], STEEL, W.JQ_TOO_FEW_TESTS),
        (COMPACT, MaterialProperties(), W.JQ_NO_STRESS),
        (WARM, MaterialProperties([PropertyPoint(-75, yield_mpa=540)]), W.JQ_NO_SECOND_STRESS),
        ([replace(t, yield_mpa=540) for t in COMPACT], MaterialProperties(), W.JQ_NO_SECOND_STRESS),
        ([replace(t, geometry="M(T)") for t in COMPACT], STEEL, W.JQ_NO_Q_CURVE),
        ([replace(t, a_over_w=0.2) for t in COMPACT], STEEL, W.JQ_NO_Q_CURVE),
        ([replace(t, jc_kj_m2=5000.0) for t in COMPACT], STEEL, W.JQ_BEYOND_Q_CURVE),
        ([replace(t, withdrawn=True) for t in COMPACT], STEEL, W.JQ_TEST_LEFT_OUT),
    ],
)
def test_thin_data_gives_null_estimates_that_say_what_is_missing(tests, material, reason):
    result = cleavage_stress(tests, material, [Reading(0, 300, None, "i")])
    assert [numbers(estimate) for estimate in result.estimates] == [(None, None, None)] * 3
    assert reason in result.estimates[0].warnings
    assert result.estimates[2].warnings == (W.JQ_NO_READINGS,)
    assert result.distances[0].rwl_theory_um is None
    assert_plain_and_explained(result)


def test_no_tests_give_no_estimates():
    result = cleavage_stress([], STEEL, [Reading(3, 300, None, "c")])
    assert result.estimates == ()
    assert result.distances[0].warnings == (W.JQ_TEST_LEFT_OUT,)


@pytest.mark.parametrize(
    "fault",
    [
        {"crack_growth_mm": 0.6},
        {"outcome": "no-cleavage"},
        {"outcome": "aborted"},
        {"withdrawn": True},
        {"loading_rate_mpa_sqrt_m_s": 1000.0},
    ],
)
def test_an_unsound_test_changes_no_number(fault):
    tests = [*COMPACT, replace(WARM[1], jc_kj_m2=300.0, **fault)]
    result = cleavage_stress(tests, STEEL, [Reading(len(COMPACT), 900, None, "c")])
    assert list(map(numbers, result.estimates)) == list(
        map(numbers, cleavage_stress(COMPACT, STEEL).estimates)
    )
    assert result.distances[0].warnings == (W.JQ_TEST_LEFT_OUT,)


def test_jc_comes_from_kjc_in_plane_strain_where_only_that_is_given():
    tests = [replace(t, jc_kj_m2=None, kjc_mpa_sqrt_m=math.sqrt(t.jc_kj_m2 * 206.84 / 0.91)) for t in COMPACT]
    expected = numbers(cleavage_stress(COMPACT, STEEL).estimates[0])
    assert numbers(cleavage_stress(tests, STEEL).estimates[0]) == pytest.approx(expected)


@pytest.mark.parametrize(("t0_c", "warned"), [(None, False), (-50, False), (-49, True)])
def test_a_group_far_below_t0_is_warned_of(t0_c, warned):
    extremum = cleavage_stress(COMPACT, STEEL, t0_c=t0_c).estimates[0]
    assert (W.JQ_NEAR_LOWER_SHELF in extremum.warnings) == warned


def test_a_shifted_jq_stress_is_warned_of(a508):
    assert W.JQ_STRESS_EXTRAPOLATED in pick(a508, "extremum", "SE(B)").warnings
    assert W.JQ_STRESS_EXTRAPOLATED not in pick(a508, "extremum").warnings


def test_a_users_q_table_serves_its_own_geometry_and_is_recorded(a508):
    loads = [0.001 * 100 ** (i / 60) for i in range(61)]
    curve = TableQCurve(
        "mine", loads, ThesisQCurve().q(loads), geometries=["M(T)"], a_over_w_range=(0.4, 0.7)
    )
    panels = [replace(t, geometry="M(T)", width_mm=2 * t.width_mm) for t in COMPACT]
    extremum = cleavage_stress(panels, STEEL, model=JqModel(q_curve=curve)).estimates[0]
    assert numbers(extremum) == pytest.approx(numbers(pick(a508, "extremum")), abs=1)
    assert extremum.q_curve == "mine"


@settings(max_examples=10)
@given(st.permutations(range(len(TESTS))), st.permutations(range(len(READINGS))))
def test_row_order_changes_nothing(a508, order, reading_order):
    readings = [replace(READINGS[k], test=order.index(READINGS[k].test)) for k in reading_order]
    result = cleavage_stress([TESTS[i] for i in order], STEEL, readings, t0_c=-98.2)
    assert result.estimates == a508.estimates
    assert result.distances == tuple(a508.distances[k] for k in reading_order)


ODD = st.sampled_from([None, 0.0, -1.0, 1e-300, 1e-6, 0.5, 1e6, 1e300, math.inf, math.nan])
SPOILABLE = ["a_over_w", "temperature_c", "jc_kj_m2", "kjc_mpa_sqrt_m", "yield_mpa", "modulus_gpa"]


@pytest.mark.filterwarnings("error")
@given(st.dictionaries(st.sampled_from(SPOILABLE), ODD, max_size=3), st.integers(1, 24), ODD)
def test_odd_values_never_raise_or_leak(spoilt, count, rwl_um):
    steel = MaterialProperties([PropertyPoint(-100, yield_mpa=600), PropertyPoint(-75, yield_mpa=540)])
    tests = [
        *(replace(t, **spoilt) for t in COMPACT[:count]),
        *COMPACT[count:],
        ToughnessTest(geometry="C(T)"),
    ]
    result = cleavage_stress(tests, steel, [Reading(i, rwl_um or 300, None, "c") for i in (0, 23, 24)])
    assert len(result.estimates) == 3
    assert_plain_and_explained(result)


def test_the_default_model_does_not_load_scipy():
    script = (
        "import sys; from tests.mechanics.datasets import *; from toughdb.mechanics.jq.cleavage.stress import *;"
        "cleavage_stress(a508_tests(), a508_material()); print('scipy' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert run.stdout.strip() == "False"
