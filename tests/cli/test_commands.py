import csv
import io
import re
import subprocess
import sys

import pytest

from tests.paths import A508
from tests.samples import INSERT_TEST, toughness
from tests.servers import TOUGHDB


def test_help_imports_nothing_heavy():
    code = "import sys, toughdb.cli; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "typer" in loaded
    assert not loaded & {
        "numpy",
        "pandas",
        "psycopg",
        "sqlalchemy",
        "pydantic",
        "matplotlib",
        "celery",
        "rich",
    }


def test_the_demo_runs_twice_in_its_own_database(url, sql, tmp_path):
    for _ in range(2):
        run = subprocess.run([TOUGHDB, "demo"], cwd=tmp_path, capture_output=True, text=True, check=True)
        assert "T0 = −98.2 °C, valid" in run.stdout
        assert "1921 (1754–2021, 6)" in run.stdout
        assert "100 %" not in run.stdout and "100.0 %" not in run.stdout
    assert (tmp_path / "toughdb-demo.png").read_bytes().startswith(b"\x89PNG")
    assert sql("TABLE lab.materials") == []
    suggested = [line for line in run.stdout.splitlines() if re.search(" --demo (show|sql) ", line)]
    assert len(suggested) >= 2
    for line in suggested:
        assert re.search(
            "A508-CAJM|SYNTHETIC-1", subprocess.check_output(line, shell=True, cwd=tmp_path, text=True)
        )


def test_ingest_reports_what_it_stored_and_the_t0(url, cli):
    outcome = cli("ingest", A508)
    assert outcome.code == 0
    assert "toughness, 64 new" in outcome.out
    assert "New materials: A508-CAJM" in outcome.out
    assert "A508-CAJM, unirradiated: T0 −98.2 °C, valid" in outcome.out


def test_refused_input_exits_with_1_and_prints_no_result(url, cli, write):
    path = write("material,specimen,rwl_um,code\nM,S1,10,c")
    outcome = cli("ingest", path)
    assert (outcome.code, outcome.out) == (1, "")
    assert f"{path}, row 2, column specimen: M has no specimen S1." in outcome.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["ingest"],
        ["ingest", "x.csv", "--set", "material"],
        ["ingest", "x.csv", "--amend"],
        ["ingest", "x.csv", "--reason", "why"],
        ["sql", "SELECT 1", "--format", "xml"],
        ["show", "--specimens"],
        ["nonsense"],
    ],
)
def test_wrong_usage_exits_with_2(cli, arguments):
    assert cli(*arguments).code == 2


def test_sql_formats(db, cli):
    db.ingest(toughness("=1+1", values=[72], note='a,"b"'))
    query = "SELECT material, note, temperature_c, used, reason, warnings, 'NaN'::float8 AS x, 2.5 AS x FROM specimens"
    assert cli("sql", query, "--format", "json").json() == [
        {"material": "=1+1", "note": 'a,"b"', "temperature_c": -60, "used": True, "reason": None}
        | {"warnings": [], "x": "nan", "x_8": 2.5}
    ]
    rows = list(csv.reader(io.StringIO(cli("sql", query, "--format", "csv").out)))
    assert rows[1] == ["'=1+1", 'a,"b"', "-60.0", "true", "", "{}", "nan", "2.5"]
    assert cli("sql", query).out.splitlines()[2].split()[:3] == ["=1+1", 'a,"b"', "-60"]
    assert cli("sql", "SELECT 1 WHERE false", "--format", "json").json() == []


def test_stored_text_cannot_drive_the_terminal(url, cli):
    assert "\x1b" not in cli("sql", r"SELECT E'\x1b[2J' AS name").out


def test_a_failed_query_says_where(url, cli):
    outcome = cli("sql", "SELECT t0 FROM reports.nowhere")
    assert (outcome.code, '"reports.nowhere" does not exist' in outcome.err) == (1, True)


def test_stale_results_are_called_stale(db, sql, cli):
    db.ingest(toughness())
    sql(INSERT_TEST, "M", "new", 100)
    assert "STALE" in cli("show", "m").out
    assert "stale" in cli("sql", "TABLE t0").err


def test_show(url, db, cli, tmp_path):
    assert "no toughness tests yet" in cli("show").out
    db.ingest([A508, toughness("A508-CAJM", values=[900], condition="aged")])
    assert "−98.2" in cli("show").out
    out = cli("show", "a508-cajm", "--specimens").out
    assert "CV-13" in out and "No T0." in out and "Every usable test is censored" in out
    assert "Did you mean A508-CAJM?" in cli("show", "A508").err
    assert "--condition" in cli("show", "A508-CAJM", "--plot", tmp_path / "plot.svg").err
    for condition in ("aged", "unirradiated"):
        assert (
            cli("show", "A508-CAJM", "--condition", condition, "--plot", tmp_path / f"{condition}.svg").code
            == 0
        )
        assert "<svg" in (tmp_path / f"{condition}.svg").read_text()
    assert cli("show", "A508-CAJM", "--condition", "aged", "--plot", tmp_path / "no/folder.png").code == 1


def test_the_shell_writes_under_the_users_name_and_results_follow(url, sql, cli, monkeypatch):
    monkeypatch.setenv("TOUGHDB_USER", "night shift")
    assert cli("db", "shell", "-c", INSERT_TEST % ("'M'", "'S1'", 100)).code == 0
    assert sql("SELECT loaded_by, stale FROM reports.specimens") == [
        {"loaded_by": "night shift", "stale": False}
    ]


def test_a_bad_setting_is_named(cli, monkeypatch):
    monkeypatch.setenv("TOUGHDB_MAX_ATTEMPTS", "many")
    outcome = cli("status")
    assert (outcome.code, "TOUGHDB_MAX_ATTEMPTS" in outcome.err) == (1, True)
