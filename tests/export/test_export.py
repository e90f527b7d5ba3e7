import datetime
import gc
import resource

import openpyxl
import pandas as pd
import pytest

import toughdb
from tests.paths import A508, MESSY
from tests.samples import tensile_curve, toughness
from tests.views import assert_same_results
from toughdb.demo import FOLDER
from toughdb.readers import KINDS, read_file

AWKWARD = ["=1+1", "007", "NA", "Mean", "-5", "'@x", "1,250", "1e3"]


@pytest.fixture
def varied(db, cli):
    odd = toughness(
        '+Odd; "steel"', note="two\nlines", tested_on=datetime.date(2021, 3, 4), orientation="T-L"
    )
    odd = odd.assign(specimen=AWKWARD, kjc_mpa_sqrt_m=lambda t: t.kjc_mpa_sqrt_m + 1 / 3, Jc="=HYPERLINK()")
    chemistry = pd.DataFrame([{"material": "M", "cu_pct": "<0.005", "ni_pct": 0.7, "Remelt": "yes"}])
    db.ingest(odd, map={"Jc": "extra"})
    db.ingest([FOLDER, chemistry, tensile_curve(), tensile_curve(specimen="007", yield_mpa=520)])
    assert cli("withdraw", "A508-CAJM", "CV-13", "--reason", "=bent").code == 0
    assert cli("override", "M", "T1", "rm_mpa=640", "--reason", "certificate").code == 0
    return db


@pytest.mark.filterwarnings("ignore:.*was skipped")
@pytest.mark.parametrize("name", ["out", "out.xlsx"])
def test_an_export_loads_into_an_empty_database_with_the_same_results(
    varied, url, blank, cli, tmp_path, name
):
    assert cli("export", tmp_path / name).code == 0
    with toughdb.connect(blank) as other:
        other.ingest(tmp_path / name)
        assert list(other.query("SELECT weight_pct FROM lab.chemistry WHERE less_than").weight_pct) == [0.005]
    assert_same_results(url, blank, but=("loads",))
    again = varied.ingest(tmp_path / name)
    assert {(t.added, t.changed) for t in again.tables} == {(0, 0)}
    assert "exists" in cli("export", tmp_path / name).err
    assert cli("export", tmp_path / name, "--force", "--material", "m").code == 0


@pytest.mark.filterwarnings("ignore:.*was skipped")
def test_text_stays_text_in_spreadsheets(varied, cli, tmp_path):
    cli("export", tmp_path / "out.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["toughness"].rows for cell in row]
    assert {cell.data_type for cell in cells if cell.value in (*AWKWARD, "=HYPERLINK()", "=bent")} == {"s"}
    cli("export", tmp_path / "out")
    table = pd.read_csv(tmp_path / "out/toughness.csv", dtype=str, keep_default_na=False)
    assert "'=1+1" in set(table.specimen)
    assert not table.map(lambda cell: cell.startswith(("=", "+", "@"))).any(axis=None)


def test_a_source_comes_back_byte_for_byte(db, cli, tmp_path, write):
    db.ingest(MESSY / "report.xlsx")
    (listed,) = cli("sql", "SELECT DISTINCT source_sha256 FROM sources", "--format", "json").json()
    assert cli("export", tmp_path, "--source", "report.xlsx").code == 0
    assert cli("export", tmp_path / "copy.bin", "--source", listed["source_sha256"][:8]).code == 0
    for name in ("report.xlsx", "copy.bin"):
        assert (tmp_path / name).read_bytes() == (MESSY / "report.xlsx").read_bytes()
    assert "exists" in cli("export", tmp_path, "--source", "report.xlsx").err
    assert "No source" in cli("export", tmp_path, "--source", "other.csv").err
    for grade in "AB":
        db.ingest(write(f"material,grade\n{grade},{grade}", "same.csv"))
    assert "Name one by its SHA-256" in cli("export", tmp_path, "--source", "same.csv").err


def test_templates_need_no_database_and_are_known_tables(cli, tmp_path):
    assert cli("export", tmp_path / "blank", "--templates").code == 0
    assert not (tmp_path / "home").exists()
    for kind in KINDS:
        reading = read_file("t.csv", (tmp_path / f"blank/{kind}.csv").read_bytes())
        assert reading.faults == []
        assert {table.kind for table in reading.tables} <= {kind}
    assert cli("export", tmp_path / "blank.xlsx", "--templates").code == 0
    assert openpyxl.load_workbook(tmp_path / "blank.xlsx").sheetnames == list(KINDS)


def test_a_partly_filled_workbook_of_templates_loads(db, cli, tmp_path):
    cli("export", tmp_path / "blank.xlsx", "--templates")
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    for row in pd.read_csv(A508 / "properties.csv").to_dict("records"):
        book["properties"].append(
            [None if pd.isna(v := row.get(c.value)) else v for c in book["properties"][1]]
        )
    book.save(tmp_path / "filled.xlsx")
    assert sum(table.added for table in db.ingest(tmp_path / "filled.xlsx").tables) == 4


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_full_disk_leaves_the_place_as_it_was(a508, cli, tmp_path):
    assert cli("export", tmp_path / "old").code == 0
    for name in ("old.xlsx", "old.csv"):
        (tmp_path / name).write_text("as it was")
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    for *command, name in (
        ("export", "--force", "old.xlsx"),
        ("export", "--templates", "new.xlsx"),
        ("export", "--force", "old"),
        ("export", "new/deeper"),
        ("export", "--force", "--source", "fractography.csv", "old.csv"),
    ):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
        try:
            outcome = cli(*command, tmp_path / name)
            gc.collect()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert outcome.code == 1, command
        assert f"Cannot write {tmp_path / name}: File too large" in outcome.err
        assert contents(tmp_path) == before


def test_a_forced_export_replaces_the_earlier_one_and_spares_other_files(db, cli, tmp_path):
    db.ingest([toughness("A"), tensile_curve(), pd.DataFrame([{"material": "B", "grade": "b"}])])
    cli("export", tmp_path / "blank", "--templates")
    out = tmp_path / "out"
    assert cli("export", out).code == 0
    own = {
        "charpy.csv": "\ufeffmaterial,specimen,temperature_c,energy_j\nC,1,0,50\n",
        "flaws.csv": (tmp_path / "blank/flaws.csv").read_text() + "C,filled in\n",
        "toughness.csv": (out / "toughness.csv").read_text() + "edited since\n",
        "copy.csv": (out / "toughness.csv").read_text(),
    }
    for name, text in own.items():
        (out / name).write_text(text)
    outcome = cli("export", out, "--material", "B", "--force")
    assert {path.name for path in out.iterdir()} == {".toughdb-export", "materials.csv", *own}
    assert "also holds charpy.csv, copy.csv, flaws.csv" in outcome.err
