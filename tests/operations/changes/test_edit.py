import pandas as pd
import pytest

from tests.samples import properties, tensile_curve, toughness
from toughdb import ToughdbError

FLAW = {"material": "M", "flaw": "F", "geometry": "C(T)", "thickness_mm": 25.0, "width_mm": 50.0}
FLAW |= {"crack_length_mm": 25.0, "force_n": 1e4, "temperature_c": -60.0}


def test_values_are_corrected_and_cleared(db, sql, cli):
    db.ingest([toughness(), properties(), pd.DataFrame({"material": ["M"], "rt_ndt_c": -20, "ni_pct": 0.7})])

    def edit(*words):
        done = cli("edit", "M", *words, "--reason", "typo")
        assert done.code == 0, done.err
        return done

    before = sql("TABLE reports.t0")
    assert "nothing was stored" in edit("S1", "temperature_c=-148 °F", "--dry-run").out
    assert sql("TABLE reports.t0") == before
    out = edit("S1", "temperature_c=-148 °F", "crack_length_mm=1 in").out
    assert "temperature_c -60 → -100, crack_length_mm (empty) → 25.4, a_over_w 0.5 → (empty)" in out
    assert sql("TABLE reports.t0")[0]["t0_c"] < before[0]["t0_c"]
    assert "Nothing changed" in edit("S1", "temperature_c=-100").err
    assert "geometry 'C(T)' → 'SE(B)'" in edit("S2", "geometry=SENB", "note=n/a").out
    assert sql("SELECT geometry, note FROM reports.specimens WHERE specimen = 'S2'") == [
        {"geometry": "SE(B)", "note": "n/a"}
    ]
    edit("product_form=Blech", "rt_ndt_c=", "cu_pct=<0,05", "ni_pct=")
    assert sql("SELECT product_form, rt_ndt_c FROM lab.materials") == [
        {"product_form": "plate", "rt_ndt_c": None}
    ]
    assert sql("SELECT element, weight_pct, less_than FROM lab.chemistry") == [
        {"element": "Cu", "weight_pct": 0.05, "less_than": True}
    ]
    db.ingest(pd.DataFrame({"material": ["M"], "specimen": "S3", "rwl_um": 200, "code": "c"}))
    edit("S3", "rwl_um=226-260", "code=probable")
    assert sql("SELECT rwl_max_um, code FROM lab.readings") == [{"rwl_max_um": 260, "code": "p"}]
    with pytest.raises(ToughdbError, match="not a known code"):
        db.edit("M", "S3", values={"code": "z"}, reason="typo")
    assert sql("SELECT element FROM audit.chemistry") == [{"element": "Ni"}]
    assert (
        len(db.edit("M", values={"uts_mpa": 700}, kind="properties", all=True, reason="retest").changed) == 2
    )


def test_what_an_ingest_would_refuse_changes_nothing(db, sql):
    db.ingest([toughness(), properties(), pd.DataFrame([FLAW])])
    warm = {"kind": "properties", "where": {"temperature_c": 20}}
    for specimen, values, more, message in (
        ("S1", {"temperature_c": -300}, {}, "must be above -273.15"),
        ("S1", {"temperature_c": "3 mm"}, {}, "not a number"),
        ("S1", {"temperature_c": None}, {}, "no value for temperature_c"),
        ("S1", {"geometry": None}, {}, "no value for geometry"),
        ("S1", {"thickness_mm": "n/a"}, {}, "To clear it"),
        ("S1", {"outcome": "bent"}, {}, "not a known outcome"),
        ("S1", {"kjc_mpa_sqrt_m": ">120"}, {}, "outcome=no-cleavage"),
        ("S1", {"net_thickness_mm": 30}, {}, "greater than thickness_mm"),
        ("S1", {"a_over_w": 0.6, "crack_length_mm": 20}, {}, "Make them agree"),
        ("S1", {"specimen": "S9"}, {}, "move --to-name"),
        ("S1", {"widht_mm": 5}, {}, "Did you mean width_mm"),
        (None, {"material": "N"}, {}, "toughdb rename"),
        (None, {"width_mm": 5}, {}, "name the specimen"),
        (None, {"uts_mpa": 400}, warm, "greater than uts_mpa"),
        (None, {"temperature_c": -100}, warm, "another stored row"),
        (None, {"yield_mpa": 500, "uts_mpa": 450}, {"all": True}, "Nothing was stored"),
        ("F", {"crack_length_mm": 60}, {}, "flaw case F"),
    ):
        with pytest.raises(ToughdbError, match=message):
            db.edit("M", specimen, values=values, reason="typo", **more)
    assert [sql(f"TABLE audit.{name}") for name in ("toughness_tests", "properties", "flaws")] == [[], [], []]


def test_a_new_area_rescales_a_curve_of_forces(db, sql):
    curve = tensile_curve()
    db.ingest(curve.assign(force_n=curve.stress_mpa * 20, area_mm2=20.0).drop(columns="stress_mpa"))
    (before,) = sql("SELECT rm_mpa FROM reports.tensile")
    db.edit("M", "T1", values={"area_mm2": 25}, reason="measured again")
    assert sql("SELECT rm_mpa FROM reports.tensile")[0]["rm_mpa"] == pytest.approx(0.8 * before["rm_mpa"])
    with pytest.warns(UserWarning, match="stored as strain"):
        db.edit("M", "T1", values={"gauge_length_mm": 25}, reason="measured again")


def test_a_withdrawn_row_takes_new_values_and_says_that_it_stays_out(db, sql, cli):
    db.ingest(toughness())
    cli("withdraw", "M", "S1", "--reason", "bad precrack")
    stays = r"stays withdrawn \(bad precrack\). `toughdb withdraw --undo` brings it back"
    with pytest.warns(UserWarning, match=stays):
        (amended,) = db.ingest(toughness(values=[75]), amend=True, reason="typo").amendments
    assert amended.endswith("72 → 75; it stays withdrawn")
    with pytest.warns(UserWarning, match=stays):
        db.edit("M", "S1", values={"kjc_mpa_sqrt_m": 76}, reason="typo")
    assert sql("SELECT n_tested FROM reports.t0") == [{"n_tested": 7}]


def test_edits_are_undone_and_an_undone_upload_holds_no_geometry(db, sql):
    db.undo(db.ingest(toughness(geometry="SE(B)")).load_id, reason="wrong file")
    db.ingest([toughness(), pd.DataFrame({"material": ["M"], "cu_pct": 0.1})])
    state = "SELECT geometry, specimen, kjc_mpa_sqrt_m, weight_pct FROM reports.specimens, lab.chemistry ORDER BY 2"
    before = sql(state)
    edits = [
        db.edit("M", values={"geometry": "SE(B)"}, kind="toughness", all=True, reason="they were bars"),
        db.edit("M", values={"cu_pct": None, "ni_pct": 0.7}, reason="wrong column"),
    ]
    assert {(row["geometry"], row["weight_pct"]) for row in sql(state)} == {("SE(B)", 0.7)}
    for done in reversed(edits):
        db.undo(done.load_id, reason="they were right")
    assert sql(state) == before
