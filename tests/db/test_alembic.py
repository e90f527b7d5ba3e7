"""The `alembic` command, run as a developer runs it."""

import io
import os
import re
import shutil
import subprocess
import sys

import psycopg
import pytest
from alembic import command
from alembic.config import Config
from alembic.util import CommandError

from tests.catalog import CATALOG, twins_out_of_step
from tests.paths import ROOT
from tests.samples import toughness
from toughdb.db import schema
from toughdb_migrations import SCHEMAS, revisions

RELEASED = ROOT / "tests/data/releases/0006.zip"

NEW_COLUMNS = """
    positive("trial_mm"),
    choice("trial_side", "left", "right", server_default="left"),
"""
NEW_TABLES = """
from toughdb.db.models.base import between, identity, measured, plain, refers, result_table, sa

measured("trials", identity(), refers("condition_id", "lab.conditions.id"), between("depth_mm", 0, 9))
result_table("trial_results", *plain(sa.Double, "mean_mm"))
"""
VIEWS_AND_GRANTS = """
    SELECT oid::regclass::text, pg_get_viewdef(oid), obj_description(oid, 'pg_class'), cardinality(relacl)
    FROM pg_class WHERE relnamespace::regnamespace::text IN ('reports', 'derived', 'lab') ORDER BY 1
"""


@pytest.fixture
def config():
    return Config(toml_file=ROOT / "pyproject.toml", stdout=io.StringIO())


@pytest.fixture
def checkout(tmp_path):
    """A copy of the source, whose models a test may change."""
    for folder in ("service", "migrations"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


def python(checkout, *arguments, code=0):
    path = os.pathsep.join(map(str, [checkout / "service", checkout / "migrations", ROOT]))
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout


def test_check_is_clean_and_passes_over_what_users_made(config, sql):
    sql("""
        CREATE TABLE public.mine (a int); CREATE TABLE lab.mine (a int); CREATE SCHEMA own; CREATE TABLE own.t ();
        CREATE VIEW reports.mine AS TABLE reports.t0; CREATE INDEX my_index ON lab.charpy_tests (energy_j);
        ALTER TABLE lab.charpy_tests ADD CONSTRAINT my_rule CHECK (energy_j < 400)
    """)
    command.check(config)
    assert "No new upgrade operations" in config.stdout.getvalue()


def test_upgrade_ends_as_toughdbs_own_does(config, url, blank, monkeypatch):
    monkeypatch.setenv("TOUGHDB_DATABASE_URL", blank)
    command.current(config)  # which must leave the database new
    command.upgrade(config, "0002")
    command.upgrade(config, "head")
    command.current(config)
    assert config.stdout.getvalue() == f"{revisions()[-1]} (head)\n"
    with psycopg.connect(blank) as by_alembic, psycopg.connect(url) as by_toughdb:
        assert (
            by_alembic.execute(VIEWS_AND_GRANTS).fetchall() == by_toughdb.execute(VIEWS_AND_GRANTS).fetchall()
        )


def test_upgrade_redoes_the_results_of_an_older_method(config, db, sql):
    db.ingest(toughness())
    sql("UPDATE derived.results SET method_version = 0")
    command.upgrade(config, "head")
    assert sql("SELECT stale FROM reports.t0") == [{"stale": False}]
    assert len(sql("TABLE reports.t0_history")) == 2


def test_upgrade_waits_for_another_migration(config, url, monkeypatch):
    with psycopg.connect(url) as other:
        schema.exclude_writers(other)
        monkeypatch.setenv("PGOPTIONS", "-c lock_timeout=50")
        with pytest.raises(CommandError, match=f"held by process {other.info.backend_pid}"):
            command.upgrade(config, "head")


def test_what_is_not_offered_is_explained(config, url):
    with pytest.raises(CommandError, match="Restore a backup"):
        command.downgrade(config, "-1")
    with pytest.raises(CommandError, match="Run it on the database"):
        command.upgrade(config, "head", sql=True)


def test_a_changed_model_is_caught_and_its_draft_applies(checkout, url, sql, cli):
    assert cli("db", "restore", RELEASED).code == 0
    models = checkout / "service/toughdb/db/models"
    (models / "trials.py").write_text(NEW_TABLES)
    source = (models / "toughness.py").read_text(encoding="utf-8")
    source = source.replace(
        '\n    positive("net_thickness_mm"),\n', NEW_COLUMNS + '    positive("net_thickness_mm"),\n'
    )
    (models / "toughness.py").write_text(source.replace('"pop-in",', '"pop-in", "trial",'), encoding="utf-8")

    assert "trial_mm" in python(checkout, "-m", "alembic", "check", code=255)
    python(checkout, "-m", "alembic", "revision", "--autogenerate", "-m", "Add trials")
    draft = checkout / f"migrations/toughdb_migrations/versions/r{len(revisions()) + 1:04}_add_trials.py"
    python(checkout, "-m", "ruff", "check", draft)
    assert sorted(re.findall(r"^    op\.(\w+)", draft.read_text(), re.MULTILINE)) == [
        *["add_column"] * 4,
        "alter_column",
        *["create_check_constraint"] * 3,
        *["create_index"]
        * 4,  # the twin's key, the load in both tables, and the load that replaced a version
        *["create_table"] * 3,
        "drop_constraint",
        *["execute"] * 2,
    ]

    python(checkout, "-m", "alembic", "upgrade", "head")
    assert twins_out_of_step(sql) == []
    assert sql("SELECT trial_side FROM audit.toughness_tests") == [{"trial_side": "left"}]

    # A backup from before the change, and then the history of the new column and of the new table.
    python(checkout, "-m", "toughdb", "db", "restore", "--replace", RELEASED)
    sql("INSERT INTO lab.trials (condition_id, depth_mm) VALUES (1, 1)")
    for value in (2, 3):
        sql(f"""
            SET LOCAL toughdb.reason = 'remeasured'; UPDATE lab.trials SET depth_mm = {value};
            UPDATE lab.toughness_tests SET trial_mm = {value}, outcome = 'trial' WHERE specimen_id = 1
        """)
    kept = "SELECT array_agg({} ORDER BY change_id) AS old FROM audit.{} WHERE reason = 'remeasured'"
    assert sql(kept.format("trial_mm", "toughness_tests")) == [{"old": [None, 2]}]
    assert sql(kept.format("depth_mm", "trials")) == [{"old": [1, 2]}]

    migrated = sql(CATALOG, SCHEMAS)
    python(checkout, "-c", f"from tests.catalog import rebuild_from_models as rebuild; rebuild({url!r})")
    assert sql(CATALOG, SCHEMAS) == migrated
