"""What a writer's login may do, and what it may not."""

import re
import secrets

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from tests.paths import ROOT
from tests.samples import INSERT_TEST

REFUSED = [
    "DELETE FROM lab.toughness_tests",
    "TRUNCATE lab.readings",
    "ALTER TABLE lab.toughness_tests DISABLE TRIGGER USER",
    "SET session_replication_role = replica",
    "INSERT INTO audit.materials DEFAULT VALUES",
    "DELETE FROM derived.queue",
    "INSERT INTO lab.sources (kind, name, loaded_by) VALUES ('sql', 'SQL', 'another')",
    "INSERT INTO lab.materials (name, source_id) VALUES ('N', 1)",
    "INSERT INTO lab.loads (action) VALUES ('ingest')",
    "INSERT INTO lab.materials (name, load_id) VALUES ('N', 1)",
    "TABLE admin.tokens",
    "TABLE admin.sql_logins",
    "CREATE TEMP TABLE materials (LIKE lab.materials);"
    " CREATE TRIGGER t BEFORE UPDATE ON materials FOR EACH ROW EXECUTE FUNCTION lab.keep_old_version()",
]


def test_a_writer_corrects_under_its_own_name_and_can_do_no_more(url, sql, cli, tmp_path):
    name = f"writer_{secrets.token_hex(4)}"
    examples = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/how-to/sql.md").read_text(), re.DOTALL)
    sql(INSERT_TEST, "M", "S1", 100)
    added = cli("db", "add-writer", name)
    assert added.code == 0, added.err
    try:
        cli("db", "backup", tmp_path / "b.zip")
        assert cli("db", "restore", tmp_path / "b.zip", "--replace").code == 0
        password = conninfo_to_dict(added.out)["password"]
        with psycopg.connect(url, user=name, password=password, autocommit=True) as writer:
            writer.execute("SET \"toughdb.user\" = 'another'; SET toughdb.sql_source = '1'")
            for statement in "".join(examples).split(";"):
                writer.execute(statement)
            for statement in REFUSED:
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    writer.execute(statement)
            for forgery in (
                "SELECT lab.condition_id('N'); SET toughdb.load = '1'; SELECT lab.condition_id('O')",
                "SET toughdb.action = 'move'; SET toughdb.reason = 'x'; UPDATE lab.specimens SET name = name || 'x'",
            ):
                with pytest.raises(psycopg.errors.RestrictViolation):
                    writer.execute(forgery)
        assert sql("SELECT replaced_by FROM audit.toughness_tests") == [{"replaced_by": name}] * 2
        authors = "SELECT loaded_by FROM lab.properties JOIN lab.sources s ON s.id = source_id"
        assert sql(authors) == [{"loaded_by": name}]
        assert sql("SELECT 1 FROM derived.queue JOIN lab.materials m ON m.id = material_id WHERE name <> 'M'")
    finally:
        sql(f"DROP ROLE {name}")


def test_every_trigger_runs_as_the_owner_on_a_fixed_path(sql):
    found = sql("""
        SELECT proname, prosecdef AND 'search_path=pg_catalog, pg_temp' = ANY(proconfig)
            AND NOT has_function_privilege('public', oid, 'EXECUTE') AS secure
        FROM pg_proc WHERE pronamespace::regnamespace::text IN ('lab', 'audit', 'derived', 'admin')
          AND (prosecdef OR prorettype = 'trigger'::regtype)
    """)
    assert {"keep_old_version", "queue_changes", "sql_source"} <= {row["proname"] for row in found}
    assert [row["proname"] for row in found if not row["secure"]] == [], "CALL admin.secure_functions()"
