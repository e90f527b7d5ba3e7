"""What an earlier revision wrote opens, whole, in this one."""

import pytest

import toughdb
from tests.samples import INSERT_TEST, VALUES
from tests.servers import new_database
from tests.views import assert_same_results
from tools.public_names import RECORDS
from toughdb.db import schema
from toughdb.db.connection import open_connection
from toughdb_migrations import revisions

IRRADIATED = INSERT_TEST.replace("'C(T)')", "'C(T)', 'irradiated')")
# No database stands at a later revision until the next release. On their way up, these carry data through each.
RELEASED = max(path.stem for path in RECORDS.glob("*.zip"))


@pytest.mark.parametrize("revision", [revision for revision in revisions()[:-1] if revision <= RELEASED])
def test_an_older_database_and_its_backup_are_upgraded(server, blank, cli, monkeypatch, tmp_path, revision):
    with open_connection(blank) as connection, connection.transaction():
        schema.migrate(connection, revision)
        for i, value in enumerate(VALUES * 3):
            connection.execute(INSERT_TEST, ["M", f"S{i}", value + i])
        connection.execute(IRRADIATED, ["M", "S1", 60])
        connection.execute(
            "INSERT INTO lab.properties (condition_id, temperature_c, yield_mpa) VALUES (1, -60, 550)"
        )
        connection.execute("UPDATE lab.toughness_tests SET withdrawn_reason = 'bent' WHERE specimen_id = 1")
    monkeypatch.setenv("TOUGHDB_DATABASE_URL", blank)
    refused = cli("show")
    assert (refused.code, "toughdb db upgrade" in refused.err) == (1, True)
    assert cli("db", "backup", tmp_path / "old.zip").code == 0

    assert f"from {revision} to revision {revisions()[-1]}" in cli("db", "upgrade").out
    with toughdb.connect() as db:
        assert list(db.query("SELECT n_tested FROM t0 WHERE NOT stale ORDER BY 1").n_tested) == [1, 23]
        assert list(db.query("SELECT reason FROM audit.toughness_tests").reason) == ["bent"]
        assert db.query("SELECT t0_shift_c FROM surveillance").t0_shift_c[0] > 0
        assert len(db.query("SELECT 1 FROM inhomogeneity WHERE log_likelihood < 0")) == 3

    with new_database(server) as other:
        monkeypatch.setenv("TOUGHDB_DATABASE_URL", other)
        assert cli("db", "restore", tmp_path / "old.zip").code == 0
        assert_same_results(blank, other)
