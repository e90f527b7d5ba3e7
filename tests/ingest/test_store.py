import hashlib
import shutil

import pandas as pd
import pytest

import toughdb
from tests.paths import A508
from tests.samples import properties, toughness

HEADER = "material,specimen,geometry,thickness_mm,width_mm,crack_length_mm,temperature_c,jc_kj_m2"
COUNTS = "SELECT " + ", ".join(
    f"(SELECT count(*) FROM {table}) AS {table.replace('.', '_')}"
    for table in (
        *(
            "lab.sources",
            "lab.source_files",
            "lab.materials",
            "lab.chemistry",
            "lab.specimens",
            "lab.readings",
        ),
        *("lab.properties", "audit.materials", "derived.results", "derived.queue"),
    )
)


def faults_of(db, *inputs, **options):
    with pytest.raises(toughdb.InputError) as raised:
        db.ingest(inputs, **options)
    return raised.value.faults


def reading(specimen="S1", **columns):
    return pd.DataFrame([{"material": "M", "specimen": specimen, "rwl_um": 100.0, "code": "c"} | columns])


def test_files_load_in_any_order_and_point_to_their_source(db, sql):
    summary = db.ingest(sorted(A508.iterdir(), key=lambda path: path.name != "fractography.csv"))
    assert {t.kind: t.added for t in summary.tables} == {
        "fractography": 72,
        "materials": 1,
        "properties": 4,
        "toughness": 64,
    }
    assert summary.new_materials == ("A508-CAJM",)
    (row,) = sql("SELECT * FROM reports.specimens WHERE specimen = 'CV-13'")
    content = (A508 / "toughness.csv").read_bytes()
    assert (row["source_file"], row["source_row"], row["loaded_by"]) == ("toughness.csv", 4, "tester")
    assert row["source_sha256"] == hashlib.sha256(content).hexdigest()
    assert (
        sql("SELECT content FROM lab.source_files WHERE sha256 = %s", row["source_sha256"])[0]["content"]
        == content
    )
    assert sql("TABLE audit.materials") == []


def test_loading_the_same_rows_again_changes_nothing(a508, sql, tmp_path):
    before = sql(COUNTS)
    header, *rows = (A508 / "toughness.csv").read_text().splitlines()
    reordered = tmp_path / "again.csv"
    reordered.write_text(
        "\n".join([header, *(row.replace("A508-CAJM,CV", " a508-cajm ,cv") for row in rows[::-1])])
    )
    summary = a508.ingest([A508, reordered])
    assert {(t.added, t.changed) for t in summary.tables} == {(0, 0)}
    assert sql(COUNTS) == before


def test_all_faults_are_listed_at_once_and_nothing_is_stored(db, sql, write):
    tests = write(
        f"""
        {HEADER}
        M,ok,C(T),25,50,25,-60,50
        M,a,C(T),25,50,25,-60,-5
        M,b,C(T),25,50,51,-60,50
        M,c,C(T),25,50,25,-300,50
        M,d,C(T),25,50,25,-60,NaN
        M,e,C(T),inf,50,25,-60,50
        """,
        "tests.csv",
    )
    readings = write("material,specimen,rwl_um,code\nM,ok,10,c\nM,a,10,c\nM,nobody,10,c", "readings.csv")
    faults = faults_of(db, A508, tests, readings)
    assert [(f.file, f.row, f.column) for f in faults] == [
        (str(readings), 4, "specimen"),
        (str(tests), 3, "jc_kj_m2"),
        (str(tests), 4, "crack_length_mm"),
        (str(tests), 5, "temperature_c"),
        (str(tests), 6, "jc_kj_m2"),
        (str(tests), 7, "thickness_mm"),
    ]
    assert [f.awaits_other_file for f in faults] == [True] + [False] * 5
    assert set(sql(COUNTS)[0].values()) == {0}


def test_different_values_for_a_stored_specimen_are_refused_showing_both(db):
    db.ingest(toughness(values=[72, 85]))
    (fault,) = faults_of(db, toughness(values=[72, 58.5]))
    assert "specimen S2 of M has kjc_mpa_sqrt_m 58.5 here but 85 stored" in str(fault)
    assert "--amend" in fault.remedy


def test_a_call_that_contradicts_itself_is_refused_even_with_amend(db, write):
    one = write(f"{HEADER}\nM,S1,C(T),25,50,25,-60,50\nM,s1,C(T),25,50,25,-60,50", "one.csv")
    two = write(f"{HEADER}\nM,S1,C(T),25,50,25,-60,51", "two.csv")
    (fault,) = faults_of(db, one, two, amend=True, reason="r")
    assert f"51 here but 50 in {one}, row 2" in fault.problem
    assert [(t.added, t.unchanged) for t in db.ingest(one).tables] == [(1, 1)]


def test_specimen_numbers_may_be_reused_and_a_repeated_test_is_warned_of(db):
    db.ingest(toughness(values=[72]))
    assert db.ingest(toughness(values=[90], condition="irradiated")).warnings == ()
    for again in ({"geometry": "SE(B)"}, {"condition": "aged"}, {"material": "Other"}):
        with pytest.warns(UserWarning, match="S1 of .* repeats the name, temperature and toughness"):
            db.ingest(toughness(values=[72], **again))
    assert len(db.query("TABLE reports.specimens")) == 5


def test_a_reading_names_its_specimens_geometry_only_where_it_must(db):
    db.ingest([toughness(values=[72, 80]), toughness(values=[90], geometry="SE(B)")])
    (fault,) = faults_of(db, reading())
    assert "2 specimens named S1" in fault.problem
    assert not fault.awaits_other_file
    db.ingest([reading(geometry="SE(B)"), reading("s2"), reading("S2"), reading("S2", rwl_um=120.0)])
    stored = db.query("SELECT specimen, geometry, rwl_um FROM fractography ORDER BY 1, 3")
    assert stored.to_numpy().tolist() == [["S1", "SE(B)", 100], ["S2", "C(T)", 100], ["S2", "C(T)", 120]]


def test_a_material_and_its_properties_may_be_built_up_from_several_files(db, sql):
    db.ingest([toughness(), properties()])
    described = pd.DataFrame([{"material": "m", "grade": "A533B", "cu_pct": 0.1}])
    moduli = properties(yield_mpa=None, modulus_gpa=210.0)
    assert [t.changed for t in db.ingest([described, moduli]).tables] == [1, 2]
    assert sql("SELECT name, grade FROM lab.materials") == [{"name": "M", "grade": "A533B"}]
    assert sql("SELECT DISTINCT yield_mpa, modulus_gpa FROM lab.properties") == [
        {"yield_mpa": 550, "modulus_gpa": 210}
    ]
    (fault,) = faults_of(db, described.assign(cu_pct=0.2))
    assert (fault.column, "0.2 here but 0.1 stored" in fault.problem) == ("cu_pct", True)
    (fault,) = faults_of(db, properties(yield_mpa=None, uts_mpa=[700.0, 500.0]))
    assert "uts above yield" in fault.problem


def test_unread_columns_are_kept(db):
    db.ingest(toughness(values=[72], furnace="north"))
    assert db.query("SELECT extra FROM specimens").extra[0] == {"furnace": "north"}
    with pytest.warns(UserWarning, match="other cells in their unread columns"):
        db.ingest(toughness(values=[72], furnace="south"))


def test_names_stay_text(db):
    name = "x'); DROP TABLE lab.materials; -- %s \\N {a}"
    db.ingest(toughness(name, values=[72], specimen="007", note="tab\\t"))
    assert db.query("SELECT material, specimen, note FROM specimens").to_numpy().tolist() == [
        [name, "007", "tab\\t"]
    ]


def test_a_folder_may_hold_other_things(db, tmp_path, write):
    shutil.copytree(A508, tmp_path / "lab/2019")
    write("Tested at ORNL.", "lab/README.txt")
    write("x", "lab/photo.jpg")
    write("x", "lab/~$book.xlsx")
    with pytest.warns(UserWarning, match="was skipped"):
        summary = db.ingest(tmp_path / "lab")
    assert (len(summary.tables), len(summary.warnings)) == (4, 2)
    assert faults_of(db, tmp_path / "lab/README.txt")


def test_a_table_that_lacks_a_column_is_not_skipped_in_a_folder(db, tmp_path, write):
    write(f"{HEADER.replace(',geometry', '')}\nM,S1,25,50,25,-60,50", "lab/tests.csv")
    assert "geometry" in str(faults_of(db, tmp_path / "lab")[0])


def test_missing_and_oversized_files_are_named(db, tmp_path):
    assert "no such file" in faults_of(db, tmp_path / "absent.csv")[0].problem
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**33)
    assert "larger than" in faults_of(db, tmp_path / "huge.csv")[0].problem
    (tmp_path / "empty").mkdir()
    with pytest.raises(toughdb.ToughdbError, match="Nothing to load"):
        db.ingest(tmp_path / "empty")
