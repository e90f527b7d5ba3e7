import numpy as np
import pandas as pd
import pytest
from pytest import approx

import toughdb
from tests.paths import shared
from tests.samples import tensile_curve, toughness


def limit(sql):
    return sql("SELECT DISTINCT yield_mpa, kjc_limit_mpa_sqrt_m AS limit FROM reports.specimens")[0]


def test_a_curve_is_stored_raw_and_updates_censoring(db, sql):
    db.ingest(toughness(yield_mpa=None, modulus_gpa=None))
    assert limit(sql)["limit"] is None
    curve = tensile_curve()
    (change,) = db.ingest(curve).t0
    assert change.valid
    assert limit(sql)["yield_mpa"] == approx(500, rel=0.01)
    (row,) = sql("TABLE reports.tensile")
    assert (row["modulus_gpa"], row["stale"], row["overridden"]) == (approx(205, rel=0.01), False, [])
    assert np.array_equal(sql("TABLE lab.tensile_curves")[0]["stress_mpa"], curve.stress_mpa)
    assert [(t.added, t.unchanged) for t in db.ingest(curve.assign(specimen="t1")).tables] == [(0, 1)]


def test_another_curve_under_a_stored_name_takes_an_amendment(db, sql):
    db.ingest(tensile_curve())
    with pytest.raises(toughdb.InputError, match=r"1,400 points .* but another, of 1,500 points"):
        db.ingest(tensile_curve(yield_mpa=600, points=1400))
    db.ingest(tensile_curve(yield_mpa=600, points=1400), amend=True, reason="wrong file")
    assert sql("SELECT rp02_mpa FROM reports.tensile") == [{"rp02_mpa": approx(600, rel=0.01)}]
    assert sql("SELECT cardinality(stress_mpa), reason FROM audit.tensile_curves") == [
        {"cardinality": 1500, "reason": "wrong file"}
    ]


def test_a_curve_without_a_temperature_counts_once_it_has_one(db, sql):
    db.ingest(toughness(yield_mpa=None))
    with pytest.warns(UserWarning, match="--set temperature_c"):
        db.ingest(tensile_curve(temperature_c=None))
    assert limit(sql)["limit"] is None
    assert "tensile-no-temperature" in sql("TABLE reports.tensile")[0]["warnings"]
    db.ingest(tensile_curve(temperature_c=None), set={"temperature_c": -60})
    assert limit(sql)["limit"] is not None


def test_an_override_counts_and_keeps_the_derived_value(db, sql, cli):
    db.ingest([toughness(yield_mpa=None), tensile_curve()])
    derived = limit(sql)["yield_mpa"]
    assert cli("override", "M", "T1", "rp02_mpa=480", "--reason", "certificate").code == 0
    assert sql("SELECT rp02_mpa, derived_rp02_mpa, overridden, source_file FROM reports.tensile") == [
        {"rp02_mpa": 480, "derived_rp02_mpa": derived, "overridden": ["rp02_mpa"], "source_file": "DataFrame"}
    ]
    assert limit(sql)["yield_mpa"] == 480
    assert "rp02_mpa (empty) → 480" in cli("history", "M").out
    for wrong in ("rp02_mpa=nan", "rp02_mpa=4.8", "swift_n=0.1"):
        assert cli("override", "M", "T1", wrong, "--reason", "r").code == 1
    cli("override", "M", "T1", "rp02_mpa=derived", "--reason", "certificate withdrawn")
    assert limit(sql)["yield_mpa"] == derived
    cli("withdraw", "M", "T1", "--reason", "slipped")
    assert limit(sql)["yield_mpa"] is None


def test_replicate_values_without_curves_are_averaged(db, sql):
    values = pd.DataFrame(
        {"material": "M", "specimen": ["A", "B"], "temperature_c": -60, "rp02_mpa": [540, 560]}
    )
    db.ingest([toughness(yield_mpa=None), values])
    assert limit(sql)["yield_mpa"] == 550
    assert {tuple(row["warnings"]) for row in sql("TABLE reports.tensile")} == {("tensile-values-only",)}


def test_show_lists_and_plots_a_curve(db, cli, tmp_path):
    db.ingest(tensile_curve())
    assert "Rp0.2" in cli("show", "M").out
    assert cli("show", "M", "--tensile", "t1", "--plot", tmp_path / "curve.png").code == 0
    assert (tmp_path / "curve.png").stat().st_size > 10_000
    assert "no tensile test T9" in cli("show", "M", "--tensile", "T9").err


@pytest.mark.filterwarnings("ignore:.*has no temperature")
@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("Zx1.csv", {"area_mm2": 120.636}, {"rp02_mpa": 375, "reh_mpa": 380, "rm_mpa": 514, "ag_pct": None}),
        ("Zx2.csv", {"area_mm2": 120.444}, {"rp02_mpa": 374, "reh_mpa": 379, "rm_mpa": 504}),
        ("Zd3.csv", {"area_mm2": 120.707}, {"reh_mpa": 396, "rm_mpa": 511}),
        ("46NT71.csv", {}, {"rp02_mpa": 1132.3, "rm_mpa": 1198.7}),
        ("Allong 1.TRA", {}, {"rm_mpa": None}),
        ("mDB1pct.TRA", {}, {"rm_mpa": None}),
        ("Traction-4_316.XLSX", {"area_mm2": 8.4}, {"rm_mpa": 6725.6 / 8.4}),
        (
            "StainlessSteel.dat",
            {"thickness_mm": 0.8, "width_mm": 8, "gauge_length_mm": 75},
            {"modulus_gpa": None},
        ),
    ],
)
def test_machine_exports_give_the_laboratories_values(db, sql, name, given, expected):
    gauge = {"gauge_length_mm": 50} if name.startswith("Z") else {}
    db.ingest(shared(f"tensile/{name}"), set={"material": "M"} | given | gauge)
    (row,) = sql("TABLE reports.tensile")
    for column, value in expected.items():
        tolerance = {"rel": 0.01, "abs": 4} if column == "reh_mpa" else {"rel": 0.005, "abs": 2}
        assert row[column] == (value and approx(value, **tolerance)), column
