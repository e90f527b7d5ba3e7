from dataclasses import replace
from math import log, nan, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.mechanics.tensile_curves import steel as recorded_curve
from toughdb.mechanics import MaterialProperties, PropertyPoint, WarningCode, evaluate_curve
from toughdb.mechanics.flaws import lines
from toughdb.mechanics.flaws.assessment import assess_flaw
from toughdb.mechanics.flaws.case import flaw_from
from toughdb.mechanics.flaws.diagram import METHODS, diagram_of
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.inputs import Given, MaterialInputs, UnassessableError
from toughdb.mechanics.flaws.stored import StoredHardening, StoredSteel, StoredT0
from toughdb.mechanics.flaws.true_curve import TrueCurve, true_curve

X6CRNI1811 = {"yield_mpa": 239, "uts_mpa": 617, "modulus_gpa": 195, "swift_n": 0.49, "swift_epsilon0": 0.029}
SIZES = {"thickness_mm": 25, "width_mm": 50, "crack_length_mm": 18, "force_n": 40_000}
SURFACE = {"geometry": "surface-crack", "thickness_mm": 100, "width_mm": 2000, "crack_depth_mm": 15}
SURFACE |= {"half_length_mm": 45, "membrane_mpa": 200, "bending_mpa": 50}
FLAWS = [SURFACE, *({"geometry": name, **SIZES} for name in ("M(T)", "C(T)", "SE(B)"))]


def stored_curve(**shape):
    result = evaluate_curve(*recorded_curve(**shape))
    trace = result.trace_strain, result.trace_stress_mpa
    return result, true_curve(*trace, result.rp02_mpa, result.modulus_gpa, result.ag_pct)


TEST, CURVE = stored_curve()


def steel(curve=CURVE, **own):
    hardening = StoredHardening("T1", -50, False, TEST.etm_n, TEST.swift_n, TEST.swift_epsilon0, curve)
    properties = MaterialProperties([PropertyPoint(-50, TEST.rp02_mpa, TEST.rm_mpa, None, 205)])
    stored = StoredSteel("aged", properties, (hardening,), StoredT0(1, "aged", None, -60))
    return MaterialInputs(Given(**{"temperature_c": -50} | own), stored)


@pytest.mark.parametrize(
    ("method", "printed"),
    [("r6-1", [0.9582, 0.5723, 0.3198, 0.2058]), ("swift", [0.9367, 0.5586, 0.3787, 0.2353])],
)
def test_the_lines_of_x6crni1811(method, printed):
    diagram = diagram_of(method, MaterialInputs(Given(**X6CRNI1811)))
    assert [diagram.line(lr) for lr in (0.5, 1, 1.2, 1.5)] == approx(printed, rel=1e-3)
    assert diagram.lr_max == approx(1.791, rel=1e-3)


def test_schneiders_scaling_exponent():
    s = diagram_of("swift", MaterialInputs(Given(**X6CRNI1811))).swift_s
    assert (s, s * 1.49 / 0.49) == approx((2.06, 6.264), rel=1e-3)


@pytest.mark.parametrize(("epsilon0", "named"), [(0, "ε0 > 0"), (-0.004, "ε0 > 0"), (0.0005, "would rise")])
def test_a_swift_line_that_does_not_fall_is_refused(epsilon0, named):
    with pytest.raises(UnassessableError, match=named):
        diagram_of("swift", MaterialInputs(Given(**X6CRNI1811 | {"swift_epsilon0": epsilon0})))


def test_the_sintap_lines_by_hand():
    strengths = 500, 625, 200  # μ = 0.4, N = 0.06, λ = 8.5
    smooth, plateau = (0.3 + 0.7 * np.exp(-0.4)) / sqrt(1.5), 1 / sqrt(8.5 + 1 / 17)
    fall = 1.1 ** (-0.94 / 0.12)
    assert [lines.sintap_smooth(lr, *strengths) for lr in (1, 1.1)] == approx([smooth, smooth * fall])
    assert [lines.sintap_plateau(lr, *strengths) for lr in (0.8, 1, 1.1)] == approx(
        [1 / sqrt(1.32), plateau, plateau * fall]
    )
    with pytest.raises(UnassessableError, match="946"):
        diagram_of("sintap", steel(yield_mpa=950, uts_mpa=1000, plateau=True))


def test_an_unknown_plateau_takes_the_lower_line():
    own = {"yield_mpa": 500, "uts_mpa": 650, "modulus_gpa": 200}
    unknown, *known = (
        diagram_of("sintap", MaterialInputs(Given(**own, plateau=p))) for p in (None, False, True)
    )
    assert [unknown.line(lr) for lr in (0.9, 1.1)] == [known[0].line(0.9), known[1].line(1.1)]
    assert unknown.warnings == (WarningCode.FLAW_PLATEAU_UNKNOWN,)


def test_option_2_follows_the_law_that_made_the_curve():
    diagram = diagram_of("r6-2", steel())
    for lr in (1.05, 1.1, 1.15):
        stress = lr * TEST.rp02_mpa
        stretch = 205_000 * ((stress / 900) ** (1 / 0.15) - 0.01) / stress
        assert diagram.line(lr) == approx((stretch + lr**2 / (2 * stretch)) ** -0.5, rel=0.002)
    assert diagram.line(0.5) == approx(1 / sqrt(1.125), rel=0.002)


def test_the_true_curve_ends_at_maximum_force_and_gives_no_credit_for_an_upper_yield_point():
    test, curve = stored_curve(plateau=0.02, upper=40)
    assert test.reh_mpa > 1.05 * test.rp02_mpa
    assert curve.plastic_strain[-1] == approx(log(1 + test.ag_pct / 100), abs=0.002)
    assert curve.plastic_strain_at(1.025) > 0.017
    assert diagram_of("r6-2", steel(curve)).line(1.025) < 0.35


def test_option_2_is_not_extrapolated_beyond_its_curve():
    diagram = diagram_of("r6-2", steel(TrueCurve((0, 0.9, 1.05), (0, 0, 0.01))))
    assert (diagram.lr_max, diagram.warnings) == (1.05, (WarningCode.FLAW_CURVE_ENDS_EARLY,))


@given(st.sampled_from(FLAWS), st.sampled_from(list(METHODS)), st.floats(-110, 60))
def test_the_critical_load_fed_back_returns_the_toughness(values, method, t0_c):
    inputs = steel(t0_c=t0_c)
    first = assess_flaw(flaw_from(values), inputs, method)
    loads = {name: getattr(first, f"critical_{name}") for name in flaw_from(values).loads()}
    again = assess_flaw(flaw_from(values | loads), inputs, method)
    assert again.reserve_factor == approx(1)
    if first.limited_by == "collapse":
        assert again.lr == approx(again.lr_max)
    else:
        driving_force = again.k_mpa_sqrt_m / diagram_of(method, inputs).line(again.lr)
        assert driving_force == approx(first.inputs[-1].value, rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("values", [SURFACE, *FLAWS[2:], FLAWS[1] | {"force_n": 250_000}])
def test_the_critical_size_fed_back_leaves_no_reserve(values, method):
    flaw = flaw_from(values)
    first = assess_flaw(flaw, steel(), method)
    assert assess_flaw(flaw.with_crack(first.critical_crack_mm), steel(), method).reserve_factor == approx(1)
    assert (first.critical_crack_mm > flaw.crack_mm) == (first.reserve_factor > 1)


def test_a_growing_surface_crack_loses_toughness_with_its_longer_front():
    flaw = flaw_from(SURFACE | {"membrane_mpa": 100})
    falling = assess_flaw(flaw, steel())
    held = assess_flaw(flaw, steel(toughness_mpa_sqrt_m=falling.inputs[-1].value))
    assert held.reserve_factor == falling.reserve_factor > 1
    assert falling.critical_crack_mm < 0.95 * held.critical_crack_mm


@pytest.mark.parametrize(
    ("force_n", "code"),
    [(100, WarningCode.FLAW_CRITICAL_SIZE_ABOVE_RANGE), (1e6, WarningCode.FLAW_CRITICAL_SIZE_BELOW_RANGE)],
)
def test_a_critical_size_beyond_the_range_is_not_extrapolated(force_n, code):
    result = assess_flaw(flaw_from(FLAWS[2] | {"force_n": force_n}), steel())
    assert result.critical_crack_mm is None
    assert {code, WarningCode.FLAW_PRIMARY_STRESS_ONLY} <= set(result.warnings)


def test_a_tough_steel_collapses_and_one_without_a_tensile_strength_does_so_at_yield():
    flaw = flaw_from(FLAWS[1])
    tough = Given(yield_mpa=400, uts_mpa=600, toughness_mpa_sqrt_m=2000)
    results = [
        assess_flaw(flaw, MaterialInputs(own), "r6-1") for own in (tough, replace(tough, uts_mpa=None))
    ]
    assert [r.critical_force_n for r in results] == approx([2 * 7 * 25 * 500, 2 * 7 * 25 * 400])
    assert [r.limited_by for r in results] == ["collapse"] * 2
    assert WarningCode.FLAW_NO_UTS in results[1].warnings


def test_the_higher_k_of_a_surface_crack_governs():
    points = [assess_flaw(flaw_from(SURFACE | {"half_length_mm": c}), steel()).front_point for c in (15, 45)]
    assert points == ["surface", "deepest"]


def test_the_toughness_gains_nothing_from_heat_or_a_short_front():
    def toughness(temperature_c, front_mm):
        return MaterialInputs(Given(temperature_c=temperature_c, t0_c=0)).toughness_mpa_sqrt_m(front_mm)

    assert toughness(0, 16 * 25.4).value == approx(20 + (-log(0.95)) ** 0.25 * 88 / 2)
    hot, short, edge = toughness(288, 25.4), toughness(50, 1), toughness(50, 25.4)
    assert hot.value == short.value == edge.value
    assert (hot.warnings, short.warnings, edge.warnings) == (
        (WarningCode.FLAW_ABOVE_TRANSITION,),
        (WarningCode.FLAW_SHORT_FRONT,),
        (),
    )


def test_each_property_says_where_it_came_from():
    properties = MaterialProperties(
        declared=[PropertyPoint(-100, modulus_gpa=210), PropertyPoint(20, uts_mpa=700, modulus_gpa=204)],
        tensile=[PropertyPoint(0, uts_mpa=720)],
        unirradiated=MaterialProperties([PropertyPoint(20, yield_mpa=450)]),
    )
    inputs = MaterialInputs(Given(temperature_c=0), StoredSteel("aged", properties))
    assert [found.origin for found in (inputs.yield_mpa(), inputs.uts_mpa(), inputs.modulus_gpa())] == [
        "Declared properties (unirradiated), shifted from 20 to 0 °C.",
        "Tensile tests (aged) at 0 °C.",
        "Declared properties (aged), interpolated between -100 and 20 °C.",
    ]
    assert WarningCode.YIELD_UNIRRADIATED in inputs.yield_mpa().warnings


@pytest.mark.parametrize(
    "own",
    [
        {"yield_mpa": nan},
        {"modulus_gpa": 205_000},
        {"probability": 5},
        {"yield_mpa": 500, "uts_mpa": 400},
        {"swift_n": 0.1},
        {"toughness_mpa_sqrt_m": 100, "t0_c": -50},
    ],
)
def test_absurd_or_contradictory_values_are_refused(own):
    with pytest.raises(FlawError):
        Given(**own)
