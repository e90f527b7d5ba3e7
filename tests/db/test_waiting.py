"""Upgrades and writers beside other sessions: who waits, for how long, and what they say."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psycopg
import pytest
from alembic import command
from alembic.config import Config
from fastapi.testclient import TestClient

import toughdb
from tests.samples import INSERT_TEST, toughness
from tests.servers import eventually
from tests.workers.locks import blocked, locked
from toughdb.db import schema, tokens
from toughdb.db.waiting import BlockedError
from toughdb.mechanics.warnings import WarningCode
from toughdb.operations.changes.change import changing
from toughdb.recompute.drain import drain
from toughdb.settings import Settings
from toughdb.web.app import create_app

VIEW_VERSIONS = "SELECT array_agg(xmin::text ORDER BY oid) FROM pg_rewrite"


def test_an_upgrade_touches_the_views_only_when_they_differ(url, sql, cli, monkeypatch, caplog):
    before = sql(VIEW_VERSIONS)
    monkeypatch.setenv("TOUGHDB_LOCK_TIMEOUT_SECONDS", "0.1")
    with psycopg.connect(url, application_name="dashboard") as reader:
        reader.execute("TABLE reports.t0")
        assert cli("db", "upgrade").code == 0
        assert sql(VIEW_VERSIONS) == before

        monkeypatch.setattr(next(iter(WarningCode)), "sentence", "Reworded.")
        refused = cli("db", "upgrade")
        assert (refused.code, f"process {reader.info.backend_pid} (" in refused.err) == (1, True)

        with ThreadPoolExecutor() as pool:
            upgrade = pool.submit(schema.upgrade, url, 60)
            blocked(url)
            # Both would wait for good, or end in a deadlock, if the upgrade kept its place and its locks.
            assert sql("TABLE reports.t0") == []
            reader.execute("TABLE reports.specimens; TABLE reports.warning_codes")
            eventually(lambda: "program dashboard" in caplog.text)
            reader.commit()
            upgrade.result()
    assert {"meaning": "Reworded."} in sql("SELECT meaning FROM reports.warning_codes")

    sql("DROP VIEW reports.warning_codes")
    config = Config()
    config.set_main_option("script_location", "toughdb_migrations:.")
    monkeypatch.delenv("TOUGHDB_LOCK_TIMEOUT_SECONDS")
    command.upgrade(config, "head")
    assert len(sql("TABLE reports.warning_codes")) == len(WarningCode)


def test_a_blocked_ingest_names_whom_it_waits_for(url, sql, monkeypatch, caplog):
    monkeypatch.setenv("TOUGHDB_LOCK_TIMEOUT_SECONDS", "0.8")
    with toughdb.connect() as db, locked(url, "lab.materials") as holder:
        named = f"held by process {holder.info.backend_pid} "
        with pytest.raises(BlockedError, match=named):
            db.ingest(toughness())
    assert f"Waiting for a lock that is {named}" in caplog.text
    assert sql("TABLE lab.sources") == []


def test_nothing_that_is_running_writes_after_an_upgrade(url, db, session, sql):
    sql(INSERT_TEST, "M", "S1", 100)
    queued = sql("TABLE derived.queue")
    with TestClient(create_app(Settings()), base_url="http://127.0.0.1:8000") as web:
        assert web.get("/api/v1/health").status_code == 200
        with ThreadPoolExecutor() as pool, psycopg.connect(url) as upgrade:
            schema.exclude_writers(upgrade)
            upgrade.execute("UPDATE admin.toughdb_version SET version_num = '9999'")
            ingest = pool.submit(db.ingest, toughness("New"))
            blocked(url)
            upgrade.commit()
            with pytest.raises(schema.RevisionError, match="revision 9999"):
                ingest.result()
        answer = web.post("/api/v1/ingest", files={"files": ("t.csv", toughness("New").to_csv(index=False))})
    assert (answer.status_code, "revision 9999" in answer.json()["error"]["message"]) == (503, True)
    with pytest.raises(schema.RevisionError), changing(session, "withdraw", "bent"):
        pass
    with pytest.raises(schema.RevisionError):
        drain(session.connection, session.settings)
    for write in (
        tokens.sign_in,
        tokens.sign_out,
        tokens.revoke_token,
        partial(tokens.create_token, role="reader"),
    ):
        with pytest.raises(schema.RevisionError):
            write(session.connection, "any")
    assert (sql("SELECT name FROM lab.materials"), sql("TABLE derived.queue")) == ([{"name": "M"}], queued)
