"""A laboratory's own fractography codes, from ingest to backup."""

import pandas as pd
import psycopg
import pytest

import toughdb
from tests.db.test_backup import restore, rewritten
from tests.paths import ROOT
from tests.samples import toughness
from toughdb.db.backup import MANIFEST, member
from toughdb.db.connection import open_connection

STORED = "SELECT code, code_meaning FROM reports.fractography ORDER BY rwl_um"


def readings(codes, **columns):
    distances = [100.0 + n for n in range(len(codes))]
    return pd.DataFrame({"material": "M", "specimen": "S1", "rwl_um": distances, "code": codes} | columns)


def test_own_codes_are_loaded_exported_and_restored(db, sql, cli, tmp_path, caplog):
    cli("db", "backup", tmp_path / "empty.zip")
    sql("INSERT INTO lab.fractography_codes VALUES ('c*', 'at an inclusion')")
    assert "holds data" in cli("db", "restore", tmp_path / "empty.zip").err
    table = readings(["C*", "sicher", "m"])
    with pytest.raises(toughdb.InputError, match=r"not a known code.*fractography_codes VALUES \('m',"):
        db.ingest([toughness(), table])
    sql("INSERT INTO lab.fractography_codes VALUES ('m', 'several sites'), ('z', 'unused')")
    db.ingest([toughness(), table])
    expected = [["c*", "at an inclusion"], ["c", "certain"], ["m", "several sites"]]
    assert [list(row.values()) for row in sql(STORED)] == expected
    with pytest.raises(toughdb.InputError, match='means "several sites" in this database'):
        db.ingest(readings(["m"], code_meaning="martensite"))

    sql(
        "CREATE TABLE public.mine (); CREATE TABLE reports.mine (); INSERT INTO derived.inputs VALUES ('mine', '')"
    )
    assert cli("db", "backup", tmp_path / "b.zip").code == 0
    assert "lacks these tables of yours: public.mine, reports.mine" in caplog.text
    sql("DROP TABLE reports.mine; DELETE FROM derived.inputs WHERE name = 'mine'")
    assert cli("export", tmp_path / "out").code == 0

    assert cli("db", "restore", tmp_path / "empty.zip", "--replace").code == 0
    assert "m (several sites) is new" in cli("ingest", tmp_path / "out").err
    assert [list(row.values()) for row in sql(STORED)] == expected

    assert cli("db", "restore", tmp_path / "b.zip", "--replace").code == 0
    assert [list(row.values()) for row in sql(STORED)] == expected
    assert len(sql("TABLE lab.fractography_codes")) == 6
    assert "derived.inputs had rows that are not toughdb's" in caplog.text


def test_a_released_backup_that_left_a_code_out_opens_whole(blank, tmp_path, caplog):
    def recode(members):
        rows = [line.split(b"\t") for line in members[member("lab.readings")].splitlines()]
        rows[0][members[MANIFEST]["tables"]["lab.readings"]["columns"].index("code")] = b"m"
        members[member("lab.readings")] = b"".join(b"\t".join(row) + b"\n" for row in rows)

    restore(blank, rewritten(ROOT / "tests/data/releases/0006.zip", tmp_path / "old.zip", recode))
    assert "lacks the meaning of the fractography code m" in caplog.text
    with open_connection(blank) as connection:
        assert connection.execute(STORED).fetchall().count(("m", "unknown")) == 1
        explain = "UPDATE lab.fractography_codes SET meaning = 'several sites' WHERE code = 'm'"
        connection.execute(explain)
        with pytest.raises(psycopg.errors.RestrictViolation):
            connection.execute(explain)
        with pytest.raises(psycopg.errors.ForeignKeyViolation):
            connection.execute(
                "INSERT INTO lab.readings (specimen_id, rwl_um, code)"
                " SELECT specimen_id, 1, 'x' FROM lab.readings LIMIT 1"
            )
