import threading

import psycopg
import pytest
from alembic.script import ScriptDirectory
from hypothesis import given
from hypothesis import strategies as st

import toughdb
from tests.catalog import CATALOG, rebuild_from_models, twins_out_of_step
from toughdb.db import schema
from toughdb.db.names import name_key
from toughdb.mechanics import WarningCode
from toughdb_migrations import FOLDER, SCHEMAS, revisions


def test_migrations_match_the_models(url, sql):
    migrated = sql(CATALOG, SCHEMAS)
    rebuild_from_models(url)
    assert sql(CATALOG, SCHEMAS) == migrated
    assert len(migrated) > 300


def test_each_audit_table_has_its_twins_columns_in_their_order(sql):
    assert twins_out_of_step(sql) == []
    sql(
        "ALTER TABLE lab.flaws ADD a float8, ADD b float8; ALTER TABLE audit.flaws ADD b float8, ADD a float8"
    )
    assert twins_out_of_step(sql) == ["flaws"]


def test_file_names_give_alembics_own_order_of_revisions():
    assert revisions() == [s.revision for s in ScriptDirectory(str(FOLDER)).walk_revisions()][::-1]


def test_every_view_and_column_has_a_comment(sql):
    comments = sql("""
        SELECT relname, attname, obj_description(c.oid, 'pg_class') AS view, col_description(c.oid, attnum) AS col
        FROM pg_class c JOIN pg_attribute ON attrelid = c.oid WHERE relnamespace = 'reports'::regnamespace
    """)
    assert len(comments) > 100
    assert [row for row in comments if not (row["view"] and row["col"])] == []


def test_warning_codes_are_explained_in_sql(sql):
    explained = {row["code"]: row["meaning"] for row in sql("TABLE reports.warning_codes")}
    assert explained == {code.value: code.sentence for code in WarningCode}


def test_names_match_alike_in_python_and_sql(sql):
    @given(st.text(st.characters(min_codepoint=1, max_codepoint=0x520), max_size=300))
    def agree(name):
        assert sql("SELECT lab.name_key(%s) AS key", name) == [{"key": name_key(name)}]

    agree()
    everything = "".join(map(chr, range(1, 0x520)))
    assert sql("SELECT lab.name_key(%s) AS key", everything)[0]["key"] == name_key(everything)
    assert name_key(" Aço-Ü ") == "aço-ü"


def test_a_new_database_is_migrated_once_by_several_first_users(blank):
    counts = []

    def use():
        with toughdb.connect(blank) as db:
            counts.append(len(db.query("TABLE reports.t0")))

    threads = [threading.Thread(target=use) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert counts == [0, 0, 0]


def test_a_newer_database_is_refused(url, sql, cli):
    sql("UPDATE admin.toughdb_version SET version_num = '9999'")
    for command in (["show"], ["db", "upgrade"]):
        outcome = cli(*command)
        assert (outcome.code, "newer toughdb" in outcome.err) == (1, True)


def test_a_foreign_schema_of_our_name_is_left_alone(blank):
    with psycopg.connect(blank, autocommit=True) as connection:
        connection.execute("CREATE SCHEMA reports")
    with pytest.raises(toughdb.ToughdbError, match="schema named reports"):
        toughdb.connect(blank)


def test_an_upgrade_keeps_a_users_own_view(a508, url, sql):
    sql("CREATE VIEW public.mine AS SELECT material FROM reports.t0")
    assert schema.upgrade(url) == (revisions()[-1], revisions()[-1])
    assert sql("TABLE public.mine") == [{"material": "A508-CAJM"}]


@pytest.mark.parametrize(
    "bad", ["mysql://me:secret@host/db", "postgresql://me:secret@/db?host=/no/such/folder"]
)
def test_a_bad_url_is_explained_without_its_password(bad):
    with pytest.raises(toughdb.ToughdbError, match="TOUGHDB_DATABASE_URL") as raised:
        toughdb.connect(bad)
    assert "secret" not in str(raised.value)
