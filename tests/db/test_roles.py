import secrets

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

import toughdb
from tests.samples import INSERT_TEST


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE lab.toughness_tests SET withdrawn_reason = 'x'",
        "WITH gone AS (DELETE FROM derived.queue RETURNING 1) TABLE gone",
        "CREATE TABLE public.t (a int)",
        "SELECT lab.condition_id('new')",
        "COMMIT; UPDATE lab.toughness_tests SET withdrawn_reason = 'x'",
        "SET TRANSACTION READ WRITE",
        "COMMIT",
        "TABLE admin.sql_logins",
        "COPY reports.t0 TO STDOUT",
        "",
    ],
)
def test_a_query_cannot_write(db, sql, statement):
    sql(INSERT_TEST, "M", "S1", 100)
    with pytest.raises(toughdb.ToughdbError):
        db.query(statement)
    assert db.query("SELECT material, withdrawn_reason FROM specimens").to_dict("records") == [
        {"material": "M", "withdrawn_reason": None}
    ]


def test_queries_run_under_a_login_that_may_only_read(db):
    rights = db.query("""
        SELECT session_user::text AS name, bool_or(has_table_privilege(oid, 'INSERT, UPDATE, DELETE, TRUNCATE'))
        FROM pg_class WHERE relnamespace::regnamespace::text IN ('lab', 'audit', 'derived', 'reports', 'admin')
    """)
    assert rights.name[0].startswith("toughdb_sql")
    assert not rights.bool_or[0]


def test_a_percent_sign_and_parameters_both_work(a508):
    assert len(a508.query("SELECT 1 FROM reports.t0 WHERE material LIKE 'A5%'")) == 1
    assert len(a508.query("SELECT 1 FROM reports.t0 WHERE material = %s", ["x' OR true --"])) == 0


def test_an_analyst_reads_everything_and_writes_nothing(a508, url, sql, cli, monkeypatch):
    name = f"analyst_{secrets.token_hex(4)}"
    outcome = cli("db", "add-reader", name)
    try:
        own = make_conninfo(url, user=name, password=conninfo_to_dict(outcome.out)["password"])
        with psycopg.connect(own, autocommit=True) as connection:
            for view in sql("SELECT viewname FROM pg_views WHERE schemaname = 'reports'"):
                connection.execute(f"TABLE reports.{view['viewname']}")
            assert connection.execute("SELECT n_used FROM reports.t0").fetchall() == [(63,)]
            for statement in ("UPDATE lab.readings SET withdrawn_reason = 'x'", "TABLE admin.sql_logins"):
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    connection.execute(statement)
        assert "has a role" in cli("db", "add-reader", name).err

        monkeypatch.setenv("TOUGHDB_DATABASE_URL", own)
        assert cli("sql", "SELECT n_used FROM t0", "--format", "json").json() == [{"n_used": 63}]
        assert "Connect as the database's owner" in cli("recompute").err
    finally:
        sql(f"DROP ROLE {name}")


def test_an_owner_who_may_not_create_roles_still_queries_read_only(blank):
    name, password = f"owner_{secrets.token_hex(4)}", secrets.token_hex(8)
    with psycopg.connect(blank, autocommit=True) as admin:
        admin.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{password}'")
        admin.execute(f"GRANT CREATE ON DATABASE {admin.info.dbname} TO {name}")
        try:
            own = make_conninfo(blank, user=name, password=password)
            with toughdb.connect(own) as db, pytest.warns(UserWarning, match="could not drop"):
                assert len(db.query("TABLE reports.t0")) == 0
                for statement in ("SELECT lab.condition_id('M')", "COMMIT; SELECT lab.condition_id('M')"):
                    with pytest.raises(toughdb.ToughdbError):
                        db.query(statement)
                assert len(db.query("TABLE lab.materials")) == 0
        finally:
            admin.execute(f"DROP OWNED BY {name} CASCADE; DROP ROLE {name}")
