"""Curves made from a known law, and spoiled as machines spoil them."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.mechanics.tensile_curves import MODULUS_MPA, crosshead_mm, noisy, steel
from toughdb.mechanics import tensile
from toughdb.mechanics.tensile import evaluate_curve
from toughdb.mechanics.warnings import WarningCode as W

STRESS, STRAIN = steel()
RP02 = np.interp(0.002, (STRAIN - STRESS / MODULUS_MPA)[400:1500], STRESS[400:1500])
RM = STRESS.max()
AG = 100 * (STRAIN[STRESS.argmax()] - RM / MODULUS_MPA)
quick = settings(max_examples=8, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 1000)


def assert_strengths(result):
    assert result.modulus_gpa == approx(MODULUS_MPA / 1000, rel=0.01)
    assert (result.rp02_mpa, result.rm_mpa) == approx((RP02, RM), abs=2)
    assert (result.reh_mpa, result.rel_mpa, result.plateau) == (None, None, False)


def measured(seed, **shape):
    stress, strain = steel(**shape)
    return evaluate_curve(noisy(stress, 1, seed), noisy(strain, 3e-6, seed + 1))


def test_a_clean_curve_gives_everything_without_a_warning():
    result = evaluate_curve(STRESS, STRAIN)
    assert_strengths(result)
    assert (result.ag_pct, result.warnings) == (approx(AG, abs=0.05), ())
    assert result.etm_n == approx(
        np.log(RM / RP02) / np.log(result.etm_to_strain / result.etm_from_strain), 1e-3
    )


@quick
@given(st.floats(700, 1400), st.floats(0.08, 0.17), seeds)
def test_hollomon_is_recovered(k, n, seed):
    result = measured(seed, law=lambda true: tensile.hollomon(true, k, n))
    assert (result.hollomon_k_mpa, result.hollomon_n) == approx((k, n), rel=0.01)


@quick
@given(st.floats(700, 1400), st.floats(0.005, 0.03), st.floats(0.1, 0.18), seeds)
def test_swift_is_recovered(a, epsilon0, n, seed):
    result = measured(seed, law=lambda true: tensile.swift(true, a, epsilon0, n))
    assert (result.swift_a_mpa, result.swift_n) == approx((a, n), rel=0.02)
    assert result.swift_epsilon0 == approx(epsilon0, abs=0.001)


@quick
@given(st.floats(350, 700), st.floats(7, 15), seeds)
def test_ramberg_osgood_is_recovered(reference, n, seed):
    alpha = 0.002 * MODULUS_MPA / reference
    result = measured(seed, law=lambda true: tensile.ramberg_osgood_stress(true, reference, 205, alpha, n))
    assert result.ramberg_osgood_n == approx(n, rel=0.01)
    # α belongs to its reference stress, which is the measured Rp0.2.
    assert result.ramberg_osgood_alpha == approx(alpha * (result.rp02_mpa / reference) ** (n - 1), rel=0.03)


def test_the_etm_exponent_is_near_schneiders_for_x6crni1811():
    # His table 1 gives 0.19 but no uniform strain, so take it from his Swift law: ε = n − ε0 at maximum force.
    assert tensile.etm_exponent(239, 617, np.expm1(0.49 - 0.029), 195) == approx(0.19, abs=0.01)
    assert tensile.etm_exponent(500, 500, 0.1, 200) is None


@pytest.mark.parametrize("sd", [0.5, 2, 4])
@pytest.mark.parametrize("seed", range(3))
def test_noise_makes_no_yield_point(sd, seed):
    result = evaluate_curve(noisy(STRESS, sd, seed), noisy(STRAIN, 5e-6, seed + 9))
    assert (result.reh_mpa, result.plateau, result.rm_mpa) == (None, False, approx(RM, abs=2))


@pytest.mark.parametrize("upper", [0, 30, 200])
def test_a_plateau_gives_yield_strengths_and_stays_out_of_the_fits(upper):
    stress, strain = steel(plateau=0.02, upper=upper)
    result = evaluate_curve(noisy(stress, 0.2), strain)
    assert result.reh_mpa == (approx(stress[strain < 0.01].max(), abs=2) if upper else None)
    assert (result.rel_mpa, result.rm_mpa) == approx((np.interp(0.01, strain, stress), RM), abs=2)
    assert (result.fit_from_strain, result.swift_n) == approx((0.02, 0.15), abs=0.002)
    assert evaluate_curve(stress, strain).warnings == ()
    assert upper == 0 or round(result.reh_mpa, 3) in result.trace_stress_mpa


@pytest.mark.parametrize("end", [0.012, 0.06])
def test_a_test_stopped_after_its_upper_yield_point_has_no_tensile_strength(end):
    stress, strain = steel(plateau=0.02, upper=80)
    result = evaluate_curve(stress[strain < end], strain[strain < end])
    assert (result.rm_mpa, result.plateau) == (None, True)


@pytest.mark.parametrize("points", [50, 200])
def test_a_coarse_record_gives_its_strength_and_no_trusted_modulus(points):
    strain = np.linspace(0, 0.25, points)
    result = evaluate_curve(np.interp(strain, STRAIN, STRESS), strain)
    assert result.rm_mpa == approx(RM, abs=2)
    assert tensile.DOUBTS["modulus_gpa"] & set(result.warnings)
    assert W.TENSILE_SPIKES not in result.warnings


def test_preload_and_toe_are_taken_out_of_the_trace():
    loaded = STRESS > 15
    toe = 0.01 - 0.0004 * np.exp(-STRESS / 20)
    result = evaluate_curve(STRESS[loaded], (STRAIN + toe)[loaded])
    assert_strengths(result)
    assert len(result.trace_strain) <= 600
    assert np.interp(STRAIN, result.trace_strain, result.trace_stress_mpa) == approx(STRESS, abs=2)


@pytest.mark.parametrize("after", [np.nan, 0, 0.03, 0.4, "drift"])
@pytest.mark.parametrize("travel", [None, crosshead_mm(STRESS, STRAIN)])
def test_an_extensometer_taken_off_gives_no_uniform_elongation(after, travel):
    after = 0.03 + STRAIN / 1000 if after == "drift" else after
    result = evaluate_curve(
        STRESS, noisy(np.where(STRAIN < 0.03, STRAIN, after), 1e-6), displacement_mm=travel
    )
    assert_strengths(result)
    assert (result.ag_pct, result.fit_to_strain) == (None, approx(0.03, abs=0.001))
    assert result.swift_n == approx(0.15, abs=0.01)
    assert {W.TENSILE_STRAIN_ENDS_EARLY, W.TENSILE_FIT_PARTIAL} <= set(result.warnings)


def test_the_drop_at_fracture_is_left_out():
    result = evaluate_curve(
        np.r_[STRESS, 200, -20, noisy(np.zeros(300), 1)], np.r_[STRAIN, np.full(302, 0.4)]
    )
    assert_strengths(result)
    assert result.trace_stress_mpa[-1] == approx(STRESS[-1], abs=2)


def test_fracture_before_necking_is_warned_of():
    result = evaluate_curve(np.r_[STRESS[:2000], 0, 0], STRAIN[:2002])
    assert result.rm_mpa == approx(STRESS[1999])
    assert W.TENSILE_BROKE_BEFORE_NECKING in result.warnings


def test_an_unloading_loop_is_no_yield_point():
    relief = 350 * (1 - np.abs(np.linspace(-1, 1, 200)))
    stress = np.insert(STRESS, 700, STRESS[699] - relief)
    result = evaluate_curve(stress, np.insert(STRAIN, 700, STRAIN[699] - relief / MODULUS_MPA))
    assert_strengths(result)
    assert result.warnings == (W.TENSILE_UNLOADED,)


def test_spikes_repeats_and_a_negative_sign_change_nothing():
    stress, strain = STRESS.copy(), STRAIN.copy()
    stress[[200, 600, 2900]] += (300, -200, 5000)
    strain[[250, 1000]] = (0.5, -1)
    result = evaluate_curve(-np.repeat(stress, 3), -np.repeat(strain, 3))
    assert_strengths(result)
    assert set(result.warnings) == {W.TENSILE_SPIKES, W.TENSILE_SIGN_REVERSED}


@pytest.mark.parametrize("strain", [STRAIN * 100, STRAIN / 100, STRAIN * 0, noisy(STRAIN * 0, 1e-5)])
def test_a_false_strain_gives_way_to_the_crosshead(strain):
    alone = evaluate_curve(STRESS, strain)
    assert (alone.modulus_gpa, alone.rp02_mpa, alone.rm_mpa) == (None, None, approx(RM))
    assert {W.TENSILE_MODULUS_IMPLAUSIBLE, W.TENSILE_STRAIN_UNUSABLE} & set(alone.warnings)
    result = evaluate_curve(STRESS, strain, displacement_mm=crosshead_mm(STRESS, STRAIN), gauge_length_mm=50)
    assert (result.modulus_gpa, result.strain_source, result.rp02_mpa) == (
        None,
        "crosshead",
        approx(RP02, abs=2),
    )


@pytest.mark.parametrize("stress", [[], [0, 500], [400] * 99, [np.nan] * 99, noisy(np.zeros(999), 50)])
def test_a_record_without_a_rising_load_gives_nothing(stress):
    result = evaluate_curve(stress, np.linspace(0, 0.1, len(stress)))
    assert result == tensile.TensileResult(warnings=(W.TENSILE_NO_CURVE,))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(60))
def test_mangled_records_give_plain_finite_values(seed):
    result = evaluate_curve(**mangled(seed))
    assert json.loads(json.dumps(asdict(result), allow_nan=False))["warnings"] or result.rm_mpa


def mangled(seed):
    rng = np.random.default_rng(seed)
    stress, strain = steel(rng.choice([6, 12, 40, 300, 1000]), plateau=rng.choice([0, 0.02]), upper=20)
    channels = []
    for values in (stress, strain, crosshead_mm(stress, strain)):
        part = slice(*np.sort(rng.integers(0, len(values) + 1, 2)))
        spoiled = values.copy()
        spoiled[part] = rng.choice([np.nan, np.inf, 0, -values.max(), 1e9])
        wander = rng.normal(0, values.max() / 20, len(values))
        ways = (values, values, spoiled, values[part], values[::-1], values + wander, wander.cumsum(), None)
        channels.append(ways[rng.integers(len(ways) - (not channels))])
    return dict(zip(("stress_mpa", "strain", "displacement_mm"), channels, strict=True), gauge_length_mm=50)
