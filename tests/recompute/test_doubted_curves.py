"""A curve with an implausible modulus or stress feeds nothing, and what misses it says so."""

import pandas as pd
import pytest
from pytest import approx

import toughdb
from tests.paths import DATA
from tests.samples import properties, tensile_curve, toughness
from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.warnings import WarningCode as W
from toughdb.recompute.inputs import PropertyRows

FLAW = {"material": "M", "flaw": "F", "geometry": "C(T)", "thickness_mm": 25.4, "width_mm": 50.8}
FLAW |= {"crack_length_mm": 25.4, "force_n": 20_000.0, "temperature_c": -60.0, "t0_c": -60.0}
USED = "SELECT used_yield_mpa, used_uts_mpa, used_modulus_gpa, doubted FROM reports.tensile"


def spoiled(area=1.0, stretch=1.0):
    curve = tensile_curve()
    return curve.assign(stress_mpa=curve.stress_mpa / area, strain=curve.strain * stretch)


def warnings(sql, view):
    return set(sql(f"SELECT warnings FROM reports.{view}")[0]["warnings"])


def test_every_result_that_misses_the_yield_strength_says_why(db, sql, cli):
    bend = toughness(yield_mpa=None, modulus_gpa=None, geometry="SE(B)")
    db.ingest([bend, spoiled(area=0.5), pd.DataFrame([FLAW])])
    assert list(sql(USED)[0].values()) == [None, None, None, ["yield_mpa", "uts_mpa", "modulus_gpa"]]
    assert warnings(sql, "t0") >= {W.NO_YIELD, W.YIELD_DOUBTED, W.MODULUS_DOUBTED}
    assert warnings(sql, "cleavage_stress") >= {W.JQ_NO_STRESS, W.YIELD_DOUBTED}
    assert warnings(sql, "assessments") == {W.FLAW_NO_YIELD, W.YIELD_DOUBTED}
    crack = ["--geometry", "C(T)", "--thickness-mm", 25, "--width-mm", 50]
    for command in (
        ["plan", "M", *crack],
        ["predict", "M", "--to-temperature-c", -40],
        ["etm", "M", *crack, "--crack-length-mm", 25, "--temperature-c", -60],
    ):
        outcome = cli(*command)
        assert "too doubtful to give the yield strength" in " ".join((outcome.out + outcome.err).split())

    cli("override", "M", "T1", "rp02_mpa=480", "--reason", "certificate")
    assert sql(USED)[0]["used_yield_mpa"] == 480
    assert not warnings(sql, "t0") & {W.NO_YIELD, W.YIELD_DOUBTED}
    assert warnings(sql, "assessments") >= {W.FLAW_NO_UTS, W.UTS_DOUBTED, W.FLAW_PLATEAU_UNKNOWN}


def test_a_strain_that_no_area_explains_leaves_the_tensile_strength(db, sql):
    db.ingest(spoiled(stretch=8))
    rm_mpa = approx(tensile_curve().stress_mpa.max(), abs=1)
    assert list(sql(USED)[0].values()) == [None, rm_mpa, None, ["yield_mpa", "modulus_gpa"]]


def test_a_doubted_baseline_lends_nothing(db, sql):
    db.ingest([toughness(yield_mpa=None, condition="capsule"), spoiled(area=0.5)])
    assert warnings(sql, "t0") >= {W.NO_YIELD, W.YIELD_DOUBTED}
    db.ingest(properties())
    assert warnings(sql, "t0") & {W.NO_YIELD, W.YIELD_DOUBTED, W.YIELD_UNIRRADIATED} == {W.YIELD_UNIRRADIATED}


def test_a_borrowed_yield_strength_says_why_it_is_needed():
    baseline = MaterialProperties([toughdb.mechanics.PropertyPoint(20, yield_mpa=450)])
    at = MaterialProperties(unirradiated=baseline, doubted=("yield_mpa",)).at(20)
    assert (at.yield_mpa, at.yield_warnings) == (450, (W.YIELD_UNIRRADIATED, W.YIELD_DOUBTED))


@pytest.mark.parametrize("kind", [PropertyRows, MaterialProperties])
def test_only_a_doubt_changes_what_fingerprints_hash(kind):
    assert repr(kind((), ())) == f"{kind.__name__}(declared=(), tensile=(), unirradiated=None)"
    assert repr(kind((), (), doubted=("yield_mpa",))) != repr(kind((), ()))


def test_a_released_database_has_its_curves_and_what_rests_on_them_redone(url, sql, cli):
    """The first release made this synthetic backup. It took M's strengths from a curve with half its area."""
    assert cli("db", "restore", DATA / "doubted_curve_0006.zip").code == 0
    history = "SELECT sound_yield_mpa FROM derived.tensile_results ORDER BY result_id LIMIT 1"
    assert sql(history)[0]["sound_yield_mpa"] > 1000
    query = """
        SELECT used_uts_mpa > 0 AS feeds, t0.valid, a.yield_mpa, t.stale OR t0.stale OR a.stale AS stale
        FROM reports.tensile t JOIN reports.t0 USING (material) JOIN reports.assessments a USING (material)
        ORDER BY material
    """
    assert [list(row.values()) for row in sql(query)] == [
        [None, False, None, False],
        [True, True, approx(500, rel=0.01), False],
    ]
