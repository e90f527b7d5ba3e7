"""A server whose pg_hba.conf admits only the owner, directly and behind PgBouncer."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest
from psycopg.conninfo import make_conninfo

import toughdb
from tests.samples import INSERT_TEST
from tests.servers import eventually
from toughdb.db import schema
from toughdb.db.embedded import binary
from toughdb.db.embedded.account import account_for


@pytest.fixture(scope="module")
def cluster():
    """Its folder, and the URL of a database whose owner may create roles. `admin` is the superuser."""
    with tempfile.TemporaryDirectory(prefix="toughdb-test-") as folder:
        data = Path(folder, "data")
        account = account_for(data)
        os.chown(folder, account.uid, account.gid)

        def run(program, *arguments):
            done = account.run([binary(program), "-D", data, *arguments])
            assert done.returncode == 0, done.stdout

        run("initdb", "--username=admin", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        (data / "pg_hba.conf").write_text("local all admin,owner trust\n")
        run("pg_ctl", "start", "-l", data / "log", "-o", f"-h '' -p 5432 -k {folder} -F")
        try:
            url = make_conninfo(host=folder, port=5432, user="owner", dbname="archive")
            with psycopg.connect(url, user="admin", dbname="postgres", autocommit=True) as connection:
                connection.execute("CREATE ROLE owner LOGIN CREATEROLE")
                connection.execute("CREATE DATABASE archive OWNER owner")
            schema.upgrade(url)
            yield Path(folder), url
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("login", ["owner", "admin"])
def test_queries_drop_to_the_reading_group_and_stay_there(cluster, login):
    secrets = "query_to_xml('TABLE admin.tokens', true, true, '')"
    with toughdb.connect(make_conninfo(cluster[1], user=login)) as db:
        found = db.query("SELECT current_user AS a, %s AS a, 1.5::numeric(3, 1), ARRAY[2];", ["it's 5%"])
        assert list(found.columns) == ["a", "a", "numeric", "array"]
        assert found.to_numpy().tolist() == [["toughdb_reader_archive", "it's 5%", 1.5, [2]]]
        assert "t0_c" in db.query("SELECT * FROM t0 WHERE material LIKE 'A%'")
        assert len(db.query("EXPLAIN TABLE t0"))
        for statement, cause in {
            "TABLE admin.tokens": "permission denied",
            f"SELECT set_config('role', 'none', true), {secrets}": "cannot set",
            f"SELECT set_config('session_authorization', '{login}', true), {secrets}": "cannot set",
            "RESET ROLE": "no rows",
            "RESET ROLE; TABLE admin.tokens": "multiple commands",
            "SELECT lab.condition_id('M')": "read-only",
            "SELEKT": "syntax error",
        }.items():
            with pytest.raises(toughdb.ToughdbError, match=cause):
                db.query(statement)


def test_it_is_said_where_queries_keep_the_owners_rights(cluster, cli, monkeypatch):
    monkeypatch.setenv("TOUGHDB_DATABASE_URL", cluster[1])
    assert cli("sql", "SELECT 1").err == ""
    with psycopg.connect(cluster[1], autocommit=True) as owner:
        owner.execute("REVOKE TEMPORARY ON DATABASE archive FROM PUBLIC")
        try:
            outcome = cli("sql", "SELECT 1 AS one", "--format", "json")
            assert outcome.json() == [{"one": 1}]
            assert "all the rights of owner" in outcome.err
            with toughdb.connect() as db, pytest.warns(UserWarning, match="could not drop"):
                db.query("SELECT 1")
        finally:
            owner.execute("GRANT TEMPORARY ON DATABASE archive TO PUBLIC")


@pytest.fixture
def pooled(cluster):
    """The database under another name, in session mode, with every client logged in as the owner."""
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if not program:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("PgBouncer is not installed")
    folder = cluster[0]
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = folder / "pgbouncer.ini"
    settings.write_text(
        f"[databases]\nalias = host={folder} port=5432 dbname=archive user=owner\n[pgbouncer]\npool_mode = session\n"
        f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
    )
    settings.chmod(0o644)
    url = make_conninfo(host="127.0.0.1", port=port, user="owner", dbname="alias")
    user = folder.stat().st_uid if os.geteuid() == 0 else None  # it refuses to run as root
    with subprocess.Popen([program, "-q", settings], user=user) as process:
        try:
            eventually(lambda: psycopg.pq.PGconn.ping(url.encode()) == psycopg.pq.Ping.OK, 20)
            yield url
        finally:
            process.kill()


def test_the_database_commands_work_behind_pgbouncer(pooled, cli, monkeypatch, tmp_path):
    monkeypatch.setenv("TOUGHDB_DATABASE_URL", pooled)
    monkeypatch.setenv("TOUGHDB_USER", "Ö. O'Neil\\")
    insert = INSERT_TEST % ("'M'", "'S1'", 100)
    assert cli("db", "shell", "-qAt", "-c", insert, "-c", "SELECT material FROM t0").out == "M\n"
    assert "login's name" in cli("db", "shell", "-X", "-c", "SELECT 1").err
    for command in (
        ["upgrade"],
        ["backup", tmp_path / "b.zip"],
        ["restore", tmp_path / "b.zip", "--replace"],
    ):
        outcome = cli("db", *command)
        assert outcome.code == 0, outcome.err
    assert cli("sql", "SELECT loaded_by, current_user FROM lab.sources", "--format", "json").json() == [
        {"loaded_by": "Ö. O'Neil\\", "current_user": "toughdb_reader_archive"}
    ]
