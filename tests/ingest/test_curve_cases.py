"""Hard tensile files, through to what is stored."""

import pytest

from tests.paths import CASES

FIRST, SECOND = (CASES / f"tensile/specimen_number_{letter}.csv" for letter in "ab")
SET = {"material": "X", "temperature_c": 20}


def test_a_curve_stored_under_its_number_keeps_it_and_another_is_named_after_its_file(db, sql):
    db.ingest(FIRST, set=SET | {"specimen": "1"})
    with pytest.warns(UserWarning, match="already stored as tensile test 1"):
        db.ingest([FIRST, SECOND], set=SET)
    names = [row["specimen"] for row in sql("SELECT specimen FROM lab.tensile_tests ORDER BY id")]
    assert names == ["1", "specimen_number_b"]


def test_a_negative_force_is_stored_as_logged_and_its_result_warns(db, sql):
    with pytest.warns(UserWarning, match="the load is negative"):
        db.ingest(CASES / "tensile/negative_force.csv", set=SET | {"area_mm2": 50, "gauge_length_mm": 50})
    (row,) = sql("TABLE reports.tensile")
    assert (row["rp02_mpa"], row["rm_mpa"]) == pytest.approx((404.7, 560), abs=1)
    assert "tensile-sign-reversed" in row["warnings"]
    assert min(sql("TABLE lab.tensile_curves")[0]["force_n"]) == pytest.approx(-28000, abs=1)


def test_a_channel_that_was_stored_as_travel_is_named_as_the_cause_of_the_conflict(db, cli):
    load = ["ingest", CASES / "tensile/extension_with_steel_slope.csv", "--set", "material=X"]
    load += ["--set", "gauge_length_mm=25"]
    as_travel = ["--map", "Extension (mm)=displacement_mm"]
    assert cli(*load, *as_travel).code == 0
    said = " ".join(cli(*load).err.split())
    assert 'is stored with "Extension (mm)" as crosshead travel' in said
    assert '--map "Extension (mm)=displacement_mm"' in said
    assert cli(*load, *as_travel).code == 0
