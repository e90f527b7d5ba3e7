"""Loading the sound rows of a faulty file."""

import pandas as pd
import pytest

from benchmarks.faulty import faulty_workbook, screen_lines
from tests.paths import CASES
from tests.samples import tensile_curve, toughness
from toughdb import InputError

pytestmark = pytest.mark.filterwarnings("ignore:Skipped", "ignore:The stored values stand")

CASE = CASES / "tables/one_impossible_row.csv"
FLAT = "material,condition,specimen,Temperature (C),Energy (J),Cu (%),Fluence (n/cm2)\n"
SOUND = "".join(f"A,W,{i},{i},20,0.1,1e19\n" for i in range(6))


def refusal(db, source, **options):
    with pytest.raises(InputError) as caught:
        db.ingest(source, **options)
    return caught.value


def offers(error):
    return [want.option for fault in error.faults for want in fault.wants].count("skip_faulty")


def column(sql, query):
    return [next(iter(row.values())) for row in sql(query)]


def test_one_impossible_row_is_listed_and_on_record_once(cli, sql):
    assert cli("ingest", CASE).err.splitlines()[-1].endswith("Store the sound rows with --skip-faulty.")
    out = cli("ingest", CASE, "--skip-faulty").out
    assert "10 new, 0 already stored, 1 skipped" in out
    assert 'row 12, column Test Temperature (C): "-274" is impossible' in out
    assert "BadA, unirradiated: 1 of 11 charpy rows" in out
    again = cli("ingest", CASE, "--skip-faulty", "--format", "json").json()
    assert [(fault["row"], fault["code"]) for fault in again["skipped"]] == [(12, "impossible-value")]
    assert [(loss["skipped"], loss["kept"]) for loss in again["losses"]] == [(1, 10)]
    (row,) = sql("TABLE reports.skipped_rows")
    assert (row["source_file"], row["source_row"], row["material"]) == (CASE.name, 12, "BadA")
    assert row["cells"][row["source_column"]] == "-274"
    assert column(sql, "SELECT options FROM lab.sources") == ["--skip-faulty"]
    assert "1 faulty row (12): impossible-value" in cli("history", "BadA", "--format", "csv").out


def test_the_record_outlasts_a_backup(cli, blank, tmp_path, monkeypatch):
    cli("ingest", CASE, "--skip-faulty")
    assert cli("db", "backup", tmp_path / "b.zip").code == 0
    monkeypatch.setenv("TOUGHDB_DATABASE_URL", blank)
    assert cli("db", "restore", tmp_path / "b.zip").code == 0
    assert cli("sql", "SELECT source_row FROM reports.skipped_rows", "--format", "json").json() == [
        {"source_row": 12}
    ]


def test_skipped_rows_leave_nothing_behind(db, sql, write):
    twice = "B,V,1,0,20,0.2,2e19\nB,V,1,0,25,0.2,2e19\nB,V,1,0,20,0.2,2e19\n"
    path = write(f"{FLAT}{SOUND}C,U,1,x,20,0.3,3e19\nA,X,1,0,-1,0.1,4e19\n{twice}")
    assert offers(refusal(db, path)) == 1
    summary = db.ingest(path, skip_faulty=True)
    assert [(f.row, f.code) for f in summary.skipped[2:]] == [(n, "given-twice") for n in (10, 11, 12)]
    assert column(sql, "SELECT name FROM lab.materials") == list(summary.new_materials) == ["A"]
    assert set(column(sql, "SELECT name FROM lab.conditions")) <= {"W", "unirradiated"}
    assert column(sql, "SELECT weight_pct FROM lab.chemistry") == [0.1]
    assert column(sql, "SELECT fluence_n_cm2 FROM lab.irradiations") == [1e19]
    assert column(sql, "SELECT count(*) FROM lab.charpy_tests") == [6]
    assert len(summary.notes) == len(set(summary.notes))


def test_tests_go_with_the_fluence_that_differs_from_the_stored_one(db, sql, write):
    db.ingest(write(f"{FLAT}A,V,1,0,20,0.1,2e19"))
    summary = db.ingest(write(f"{FLAT}{SOUND}A,V,2,0,20,0.1,7e19\nA,V,3,0,20,0.1,7e19"), skip_faulty=True)
    assert [fault.row for fault in summary.skipped] == [8, 9]
    assert [(loss.condition, loss.skipped) for loss in summary.losses] == [("V", 2)]
    assert column(sql, "SELECT count(*) FROM lab.charpy_tests") == [7]


def test_readings_of_a_skipped_or_unknown_specimen_are_skipped(db, sql):
    readings = pd.DataFrame({"material": "M", "specimen": ["S1", "S2", "S9"], "rwl_um": 50, "code": "c"})
    summary = db.ingest([toughness(values=[70, -1, 90]), readings], skip_faulty=True)
    assert [f.code for f in summary.skipped] == ["impossible-value", "unknown-specimen", "unknown-specimen"]
    assert column(sql, "SELECT name FROM lab.specimens ORDER BY 1") == ["S1", "S3"]
    assert column(sql, "SELECT count(*) FROM reports.skipped_rows") == [3]


def test_a_stored_row_stands_unless_it_is_amended(db, sql):
    db.ingest(toughness(values=[70, 80]))
    summary = db.ingest(toughness(values=[70, 85, 90]), skip_faulty=True)
    assert ([f.code for f in summary.skipped], summary.losses) == (["differs-from-stored"], ())
    assert "--amend" in summary.warnings[1]
    query = "SELECT kjc_mpa_sqrt_m FROM lab.toughness_tests ORDER BY 1"
    assert column(sql, query) == [70, 80, 90]
    twice = toughness(values=[75])
    db.ingest([toughness(values=[71, 85]), twice], skip_faulty=True, amend=True, reason="remeasured")
    assert column(sql, query) == [70, 85, 90]


def test_nothing_is_skipped_where_nothing_or_too_little_is_left(db, sql):
    db.ingest(toughness(values=[70, 80, 90]))
    for table, said in (
        (toughness("N", values=[-1, -2]), "No sound row is left"),
        (toughness(values=[71, 81, 91, 95]), "too many to trust the rest"),
    ):
        assert offers(refusal(db, table)) == 0
        assert said in str(refusal(db, table, skip_faulty=True))
    assert column(sql, "SELECT count(*) FROM lab.sources") == [1]


def test_neither_of_two_curves_of_one_name_is_stored(db, sql):
    curves = [tensile_curve(points=400, yield_mpa=strength) for strength in (500.0, 600.0)]
    summary = db.ingest([*curves, toughness("N")], skip_faulty=True, dry_run=True)
    assert ([table.skipped for table in summary.tables], summary.materials) == ([1, 1, 0], ("N",))
    assert sql("TABLE lab.skipped_rows") == []


def test_tables_across_the_columns_and_side_by_side_are_on_record(db, sql, write):
    across = write(
        "Specimen,S1,S2,S3\nMaterial,A,A,A\nTemperature (C),-50,x,0\nEnergy (J),10,20,30", "across.csv"
    )
    header = "Material,T (C),Energy (J)"
    beside = write(f"{header},,{header}\nB,0,10,,B,5,11\nB,x,20,,B,y,21\nB,9,30,,B,7,9")
    for _ in range(2):
        db.ingest([across, beside], skip_faulty=True)
    assert column(sql, "SELECT count(*) FROM lab.charpy_tests") == [6]
    assert column(sql, "SELECT cells->>'Energy (J)' FROM lab.skipped_rows ORDER BY 1") == ["20", "20", "21"]


def test_the_mended_file_adds_just_the_skipped_tests(db, write):
    text = "material,Temperature (C),Energy (J),Shear (%)\nA,0,{},10\nA,0,20,{}\nA,0,20,30\nA,9,50,60\nA,20,70,80"
    db.ingest(write(text.format("2O", 140)), skip_faulty=True)
    (table,) = db.ingest(write(text.format(20, 14))).tables
    assert (table.added, table.unchanged) == (2, 3)


def test_a_workbook_full_of_faults_is_refused_and_loaded_in_one_screen(cli, sql, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = faulty_workbook(tmp_path / "book.xlsx", rows=30).name
    refused = cli("ingest", name)
    assert screen_lines(refused.err) <= 24
    assert "Refused for 30 faults" in refused.err
    loaded = cli("ingest", name, "--skip-faulty")
    assert screen_lines(loaded.err + loaded.out) <= 48
    assert "270 new, 0 already stored, 30 skipped" in loaded.out
    assert column(sql, "SELECT count(*) FROM reports.skipped_rows") == [30]
