from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from toughdb.mechanics.properties import MaterialProperties, PropertyPoint
from toughdb.mechanics.warnings import WarningCode as W

DECLARED = [PropertyPoint(-50, yield_mpa=550), PropertyPoint(0, yield_mpa=500, modulus_gpa=210)]
TENSILE = [PropertyPoint(-150, yield_mpa=800), PropertyPoint(50, yield_mpa=400)]


def test_own_values_then_declared_then_tensile():
    material = MaterialProperties(DECLARED, TENSILE)
    assert material.at(-25, yield_mpa=610).yield_mpa == 610
    assert material.at(-25).yield_mpa == 525
    assert (material.at(-100).yield_mpa, material.at(-100).yield_warnings) == (700, ())


def test_the_nearest_value_is_shifted_with_a_warning():
    resolved = MaterialProperties(DECLARED, TENSILE).at(-160)
    assert resolved.yield_mpa == approx(800 + 1e5 / 203 - 1e5 / 221)
    assert resolved.modulus_gpa == 220
    assert resolved.yield_warnings + resolved.modulus_warnings == (
        W.YIELD_EXTRAPOLATED,
        W.MODULUS_EXTRAPOLATED,
    )


def test_the_shift_stays_clear_of_its_pole():
    material = MaterialProperties(DECLARED)
    assert material.at(-273).yield_mpa == material.at(-196).yield_mpa


def test_a_shift_below_zero_gives_no_yield():
    resolved = MaterialProperties([PropertyPoint(-196, yield_mpa=300)]).at(20)
    assert (resolved.yield_mpa, resolved.yield_warnings) == (None, (W.NO_YIELD,))


def test_defaults():
    resolved = MaterialProperties().at(-80)
    assert (resolved.modulus_gpa, resolved.poisson, resolved.jq_stress_mpa) == (209, 0.3, None)
    assert resolved.modulus_warnings + resolved.yield_warnings == (W.MODULUS_ASSUMED, W.NO_YIELD)


def test_an_irradiated_condition_borrows_a_yield_strength_only_when_it_has_none():
    unirradiated = MaterialProperties(DECLARED)
    borrowed = MaterialProperties(unirradiated=unirradiated).at(0)
    assert (borrowed.yield_mpa, borrowed.yield_warnings) == (500, (W.YIELD_UNIRRADIATED,))
    own = MaterialProperties([PropertyPoint(20, yield_mpa=700)], unirradiated=unirradiated).at(0)
    assert own.yield_mpa > 700


def test_the_jq_stress_is_the_yield_strength_unless_declared_anywhere():
    assert MaterialProperties(DECLARED).at(0).jq_stress_mpa == 500
    resolved = MaterialProperties([*DECLARED, PropertyPoint(-50, jq_stress_mpa=600)]).at(0)
    assert resolved.jq_stress_mpa == approx(600 + 1e5 / 491 - 1e5 / 401)
    assert (resolved.jq_stress_warnings, resolved.yield_warnings) == ((W.JQ_STRESS_EXTRAPOLATED,), ())


@given(st.permutations([PropertyPoint(0, yield_mpa=y) for y in (500.1, 510.3, 530.7)] + TENSILE))
def test_points_at_one_temperature_are_averaged_in_any_order(points):
    assert MaterialProperties(tensile=points).at(0).yield_mpa == 513.7
