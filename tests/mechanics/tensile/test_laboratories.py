"""Real records against the values that their laboratories report."""

import pytest
from pytest import approx

from tests.mechanics.tensile_curves import recorded
from toughdb.mechanics.tensile import DOUBTS, evaluate_curve
from toughdb.mechanics.warnings import WarningCode as W


@pytest.mark.parametrize(
    ("name", "modulus", "rp02", "reh", "rm"),
    [
        ("Zx1.csv", 194, 375, 380, 514),
        ("Zx2.csv", 199, 374, 379, 504),
        ("46NT71.csv", 201.9, 1132.3, None, 1198.7),
    ],
)
def test_the_values_agree_and_are_not_doubted(name, modulus, rp02, reh, rm):
    result = evaluate_curve(**recorded(name))
    assert result.modulus_gpa == approx(modulus, rel=0.03)
    assert (result.rp02_mpa, result.rm_mpa) == approx((rp02, rm), rel=0.005, abs=2)
    assert reh is None or result.reh_mpa == approx(reh, rel=0.01, abs=4)
    assert not (DOUBTS["modulus_gpa"] | DOUBTS["rp02_mpa"]) & set(result.warnings)


def test_a_kink_casts_doubt_on_the_modulus_alone():
    result = evaluate_curve(**recorded("Zd3.csv"))
    assert DOUBTS["modulus_gpa"] & set(result.warnings) == {W.TENSILE_ELASTIC_NOT_STRAIGHT}
    assert not DOUBTS["rp02_mpa"] & set(result.warnings)
    assert (result.reh_mpa, result.rm_mpa) == approx((396, 511), abs=2)


def test_uniform_elongation_agrees():
    assert evaluate_curve(**recorded("46NT71.csv")).ag_pct == approx(5.21, abs=0.1)


@pytest.mark.parametrize("name", ["Zx1.csv", "Zx2.csv", "Zd3.csv"])
def test_an_extensometer_taken_off_early_gives_no_uniform_elongation(name):
    result = evaluate_curve(**recorded(name))
    assert (result.ag_pct, result.etm_n, result.plateau) == (None, None, True)
    assert W.TENSILE_STRAIN_ENDS_EARLY in result.warnings


@pytest.mark.parametrize("name", ["Allong 1.TRA", "mDB1pct.TRA"])
@pytest.mark.parametrize("without", [(), ("strain",), ("displacement_mm",), ("strain", "displacement_mm")])
def test_an_interrupted_test_has_no_tensile_strength(name, without):
    result = evaluate_curve(**recorded(name) | dict.fromkeys(without))
    assert (result.rm_mpa, result.ag_pct) == (None, None)
    assert W.TENSILE_INTERRUPTED in result.warnings


@pytest.mark.parametrize("name", ["Traction-4_316.XLSX", "StainlessSteel.dat", "astm1055.tsv"])
def test_without_a_credible_extensometer_there_is_a_strength_but_no_modulus(name):
    result = evaluate_curve(**recorded(name))
    assert result.rm_mpa == approx(recorded(name)["stress_mpa"].max(), abs=2)
    assert (result.modulus_gpa, result.ag_pct, result.strain_source) == (None, None, "crosshead")
    assert DOUBTS["rp02_mpa"] & set(result.warnings)
