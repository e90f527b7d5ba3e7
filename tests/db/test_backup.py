"""Backups, and what a restore does and refuses to do."""

import json
import os
import shutil
import subprocess
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

import psycopg
import pytest
from psycopg.conninfo import make_conninfo

import toughdb
from tests.paths import A508
from tests.samples import INSERT_TEST, toughness
from tests.servers import new_database
from tests.workers.comparison import assert_as_if_computed_afresh, results
from toughdb.db.backup import MANIFEST, data_tables, member, write_backup
from toughdb.db.connection import open_connection, scalar
from toughdb.db.embedded import running
from toughdb.db.embedded.account import account_for
from toughdb.db.restore import restore_backup
from toughdb.errors import ToughdbError

AWKWARD = "tab\there, a new\nline, \\N, \\. and σ"


def contents(url):
    with open_connection(url) as connection:
        connection.execute("SET timezone = 'UTC'")
        return {
            table: sorted(row for (row,) in connection.execute(f"SELECT t::text FROM {table} t"))
            for table in data_tables(connection)
        }


def restore(url, path, **options):
    with open_connection(url) as connection:
        return restore_backup(connection, path, **options).rows


def rewritten(path, target, change):
    """A copy with sound checksums, after `change` has had its members."""
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as archive:
        members = {name: source.read(name) for name in source.namelist()}
        members[MANIFEST] = json.loads(members[MANIFEST])
        change(members)
        for name, content in members.items():
            archive.writestr(name, json.dumps(content) if name == MANIFEST else content)
    return target


@pytest.fixture(scope="module")
def original(server, template):
    """A database with a correction, a withdrawal, earlier results, three kinds of source and queued work."""
    with new_database(server, template) as url, pytest.MonkeyPatch.context() as patch:
        patch.delenv("TOUGHDB_BROKER_URL", raising=False)
        with toughdb.connect(url) as db, open_connection(url) as connection:
            db.ingest([A508, toughness(operator="Ö. Çelik")])
            db.ingest(toughness(values=[0.1 + 72.2]), amend=True, reason="misread")
            withdraw = "UPDATE lab.toughness_tests SET withdrawn_reason = %s WHERE kjc_mpa_sqrt_m = 133"
            connection.execute(withdraw, [AWKWARD])
            connection.execute(INSERT_TEST, ["M", "queued", 100 / 3])
        yield url


@pytest.fixture(scope="module")
def backup(original, tmp_path_factory):
    path = tmp_path_factory.mktemp("backup") / "all.zip"
    with open_connection(original) as connection:
        write_backup(connection, path)
    return path


def test_a_restored_database_is_the_same_and_goes_on_working(original, backup, blank, server, template):
    expected = contents(original)
    assert all(expected[t] for t in ("audit.toughness_tests", "lab.source_files", "derived.queue"))
    assert restore(blank, backup) == sum(map(len, expected.values()))
    assert contents(blank) == expected

    with toughdb.connect(blank) as db:
        db.ingest(toughness("New", first=20))
        db.ingest(toughness(values=[75]), amend=True, reason="misread again")
        assert len(db.query("SELECT * FROM t0_history WHERE material = 'M'")) > 2
    assert_as_if_computed_afresh(blank, server, template)
    with open_connection(blank) as connection, pytest.raises(psycopg.errors.RestrictViolation):
        connection.execute("DELETE FROM lab.readings")


def test_a_backup_overwrites_a_file_only_when_forced(url, cli, tmp_path):
    path = tmp_path / "backups/b.zip"
    assert cli("db", "backup", path).code == 1
    path.parent.mkdir()
    path.write_text("precious")
    refusal = cli("db", "backup", path)
    assert (refusal.code, "--force" in refusal.err, path.read_text()) == (1, True, "precious")
    assert cli("db", "backup", path, "--force").code == 0
    assert (zipfile.is_zipfile(path), list(path.parent.iterdir())) == (True, [path])


def test_a_database_that_toughdb_never_used_gives_no_backup(blank, tmp_path):
    with open_connection(blank) as connection, pytest.raises(ToughdbError, match="never held"):
        write_backup(connection, tmp_path / "b.zip")
    assert list(tmp_path.iterdir()) == []


def test_a_restore_overwrites_data_only_when_asked(url, cli, sql, backup):
    sql(INSERT_TEST, "Precious", "S1", 100)
    before = contents(url)
    refusal = cli("db", "restore", backup)
    assert (refusal.code, "--replace" in refusal.err, contents(url)) == (1, True, before)
    assert cli("db", "restore", backup, "--replace").code == 0
    found = cli("sql", "SELECT material, stale FROM t0 ORDER BY 1", "--format", "json").json()
    assert found == [{"material": "A508-CAJM", "stale": False}, {"material": "M", "stale": False}]


@pytest.mark.parametrize(
    "definition",
    [
        "CREATE VIEW public.mine AS TABLE reports.t0",
        "CREATE TABLE public.mine (material_id bigint REFERENCES lab.materials)",
        "CREATE TABLE reports.mine AS SELECT 1",
    ],
)
def test_a_restore_drops_nothing_of_the_users_own(url, sql, backup, definition):
    sql(definition)
    with pytest.raises(ToughdbError, match=r"would drop these of yours: [^,]*mine"):
        restore(url, backup, replace=True)
    assert sql("SELECT relname FROM pg_class WHERE relname = 'mine'")


def test_a_stray_table_does_not_spoil_a_backup(url, sql, session, blank, tmp_path, caplog):
    sql(INSERT_TEST, "M", "S1", 100)
    sql("CREATE TABLE lab.scratch AS SELECT 1")
    write_backup(session.connection, tmp_path / "b.zip")
    restore(blank, tmp_path / "b.zip")
    assert "lab.scratch is not toughdb's" in caplog.text
    assert len(contents(blank)["lab.toughness_tests"]) == 1


def damaged_copies(backup, target):
    whole = backup.read_bytes()
    with zipfile.ZipFile(backup) as archive:
        inside = archive.getinfo(member("lab.toughness_tests")).header_offset + 200
        directory = archive.start_dir

    def flipped(position):
        return whole[:position] + bytes([whole[position] ^ 0xFF]) + whole[position + 1 :]

    cut = [b"", b"no backup", whole[: len(whole) // 2], whole[:-5], whole[1000:]]
    # In a table's rows, and in the directory's flags, method and checksum.
    for content in cut + [flipped(p) for p in (inside, directory + 8, directory + 10, directory + 16)]:
        target.write_bytes(content)
        yield target
    readings = member("lab.readings")
    for change in (
        lambda members: members.pop(MANIFEST),
        lambda members: members.pop(readings),
        lambda members: members[MANIFEST].pop("revision"),
        lambda members: members[MANIFEST]["tables"].pop("lab.readings"),
        lambda members: members[MANIFEST]["tables"]["lab.readings"]["columns"].append("unknown"),
        lambda members: members.update({readings: members[readings].partition(b"\n")[2]}),
        lambda members: members.update({readings: b"no\trow\n"}),
    ):
        yield rewritten(backup, target, change)


def test_a_damaged_backup_changes_nothing(url, sql, backup, tmp_path):
    sql(INSERT_TEST, "Precious", "S1", 100)
    before = contents(url)
    for path in damaged_copies(backup, tmp_path / "damaged.zip"):
        with pytest.raises(ToughdbError, match="is damaged"):
            restore(url, path, replace=True)
    assert contents(url) == before


@pytest.mark.parametrize("newer", [{"revision": "9999"}, {"toughdb_backup": 99}])
def test_a_backup_from_a_newer_toughdb_is_refused(blank, backup, tmp_path, newer):
    path = rewritten(backup, tmp_path / "newer.zip", lambda members: members[MANIFEST].update(newer))
    with pytest.raises(ToughdbError, match="newer toughdb"):
        restore(blank, path)


def programs_of_15():
    folders = [Path("/usr/lib/postgresql/15/bin")]
    if shutil.which("pg_config"):
        with suppress(subprocess.CalledProcessError):
            folders.append(Path(subprocess.check_output(["pg_config", "--bindir"], text=True).strip()))
    for folder in folders:
        if (folder / "postgres").exists() and b") 15." in subprocess.check_output(
            [folder / "postgres", "-V"]
        ):
            return folder
    pytest.skip("no PostgreSQL 15 in /usr/lib/postgresql/15/bin or where pg_config points")


@pytest.fixture
def postgresql_15():
    """A database on a cluster of the test's own. Its owner is no superuser, and may not create roles."""
    programs = programs_of_15()
    with tempfile.TemporaryDirectory(prefix="toughdb-test-") as folder:
        data = Path(folder, "data")
        account = account_for(data)
        os.chown(folder, account.uid, account.gid)

        def run(program, *arguments):
            done = account.run([programs / program, "-D", data, *arguments])
            assert done.returncode == 0, done.stdout

        run("initdb", "--username=admin", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        run("pg_ctl", "start", "-l", data / "log", "-o", f"-h '' -p 5432 -k {folder} -F")
        try:
            admin = make_conninfo(host=folder, port=5432, user="admin", dbname="postgres")
            with psycopg.connect(admin, autocommit=True) as connection:
                connection.execute("CREATE ROLE owner LOGIN")
                connection.execute("ALTER ROLE owner SET timezone = 'Asia/Kathmandu'")
                connection.execute("ALTER ROLE owner SET datestyle = 'German'")
                connection.execute("CREATE DATABASE archive OWNER owner")
            yield make_conninfo(admin, user="owner", dbname="archive")
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


def test_a_backup_goes_from_the_embedded_18_to_15_and_back(
    postgresql_15, original, backup, cli, monkeypatch, tmp_path
):
    # Through the embedded server first, since the suite may be running on another.
    with running(tmp_path / "home") as embedded:
        restore(embedded, backup)
        assert cli("db", "backup", tmp_path / "18.zip").code == 0
        restore(postgresql_15, tmp_path / "18.zip")
        assert contents(postgresql_15) == contents(original)

        with monkeypatch.context() as patch:
            patch.setenv("TOUGHDB_DATABASE_URL", postgresql_15)
            with toughdb.connect() as db:
                db.ingest(toughness("Loaded on 15", first=20))
                # This owner may create no roles, so there is no reading group to drop to.
                with pytest.warns(UserWarning, match="all the rights of owner"):
                    assert len(db.query("SELECT * FROM t0")) == 3
            assert cli("db", "backup", tmp_path / "15.zip").code == 0

        assert cli("db", "restore", tmp_path / "15.zip", "--replace").code == 0
        assert contents(embedded) == contents(postgresql_15)
        with open_connection(embedded) as new, open_connection(postgresql_15) as old:
            assert [scalar(c, "SHOW server_version_num")[:2] for c in (new, old)] == ["18", "15"]
            assert results(new) == results(old)
