"""The embedded server, tried with real processes."""

import os
import pwd
import shutil
import signal
import stat
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil
import psycopg
import pytest
import sqlalchemy
from psycopg.conninfo import conninfo_to_dict

from toughdb.db.embedded import binary, locks, log, running
from toughdb.errors import ToughdbError

CLUSTER = "postgres-cluster"
NOBODY = 65534
IS_ROOT = os.geteuid() == 0
needs_root = pytest.mark.skipif(not IS_ROOT, reason="needs root")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc")

PRELUDE = """
import os, sys, psycopg
from pathlib import Path
from toughdb.db.embedded import running
home = Path(sys.argv[1])
"""
HOLD = """
with running(home) as url:
    print(url, flush=True)
    sys.stdin.read()
"""


def ask(url, query, **overrides):
    with psycopg.connect(url, autocommit=True, **overrides) as connection:
        cursor = connection.execute(query)
        return cursor.fetchone()[0] if cursor.description else None


def stored(url):
    return ask(url, "SELECT array_agg(n ORDER BY n) FROM kept")


def wait_until(condition):
    """The test run's own timeout ends a wait that never succeeds."""
    while not (result := condition()):
        time.sleep(0.01)
    return result


def processes_of(folder):
    """Whatever has a server lock under `folder` open: initdb, the watchdog, the server."""
    found = []
    for process in psutil.process_iter():
        with suppress(OSError):
            for link in Path(f"/proc/{process.pid}/fd").iterdir():
                with suppress(OSError):
                    target = str(link.readlink())
                    if target.startswith(f"{folder}/") and locks.SERVER in target:
                        found.append(process)
                        break
    return found


def assert_nothing_left(folder):
    left = processes_of(folder)
    for process in left:
        process.kill()
    assert not left


def postmaster(home):
    return psutil.Process(int((home / CLUSTER / "data/postmaster.pid").read_bytes().split()[0]))


def was_shut_down_cleanly(home):
    control = subprocess.check_output([binary("pg_controldata"), home / CLUSTER / "data"], env={})
    return b" shut down\n" in control


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    home = tmp_path_factory.mktemp("template")
    with running(home) as url:
        ask(url, "CREATE TABLE kept AS SELECT 1 AS n")
    yield home
    shutil.rmtree(home)


@pytest.fixture
def place(tmp_path):
    yield tmp_path
    assert_nothing_left(tmp_path)
    shutil.rmtree(tmp_path)


@pytest.fixture
def home(template):
    """For tests that neither write to the database nor damage it."""
    yield template
    assert_nothing_left(template)


@pytest.fixture
def copy(template, place):
    """A home to change at will. Copying is quicker than initdb."""
    return shutil.copytree(template, place / "home")


@pytest.fixture
def client(place):
    """Run a script in another process, which leads its own group as a terminal's job does."""
    started = []

    def start(home, script=HOLD, **options):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, "-c", PRELUDE + script, home]
        started.append(subprocess.Popen(command, text=True, start_new_session=True, **pipes, **options))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


def next_line(process):
    line = process.stdout.readline().strip()
    assert line, process.stderr.read()
    return line


def finish(process):
    output, errors = process.communicate()
    assert process.returncode == 0, errors
    return output.strip()


class TestUse:
    def test_server_is_durable_private_and_free_of_locale(self, home):
        with running(home) as url:
            assert ask(url, "SELECT current_user || '/' || current_database()") == "toughdb/toughdb"
            assert ask(url, "SELECT upper('é')") == "É"
            assert ask(url, "SELECT datlocprovider FROM pg_database WHERE datname = 'toughdb'") == "b"
            expected = {
                "is_superuser": "on",
                "server_encoding": "UTF8",
                "fsync": "on",
                "data_checksums": "on",
                "listen_addresses": "",
                "max_connections": "100",
                "jit": "off",
            }
            assert {name: ask(url, f"SHOW {name}") for name in expected} == expected
            sockets = Path(conninfo_to_dict(url)["host"])
            assert mode(sockets) == 0o700
        assert not sockets.exists()
        assert was_shut_down_cleanly(home)

    def test_psql_and_other_roles_can_connect(self, copy):
        with running(copy) as url:
            subprocess.run([binary("psql"), "-Xc", "CREATE ROLE reader LOGIN", url], check=True)
            assert ask(url, "SELECT current_user", user="reader") == "reader"

    def test_error_in_the_body_passes_through_unchanged(self, home):
        with pytest.raises(FileNotFoundError), running(home):
            raise FileNotFoundError

    def test_first_use_in_an_awkward_relative_path_under_a_closed_umask(self, place, monkeypatch):
        monkeypatch.chdir(place)
        home = Path("a b'c\"d $e,é鋼\n", *["long" * 50] * 7)
        before = os.umask(0o777)
        try:
            with running(home) as url:
                monkeypatch.chdir("/")
                assert ask(url, "SELECT 1") == 1
        finally:
            os.umask(before)

    def test_user_folders_and_files_are_left_alone(self, copy):
        (copy / "data").write_text("mine")
        for folder in (copy, copy.parent):
            folder.chmod(0o700)
        with running(copy) as url:
            assert stored(url) == [1]
        assert (mode(copy), mode(copy.parent), copy.stat().st_uid) == (0o700, 0o700, os.geteuid())
        assert {path.name for path in copy.iterdir()} == {"data", CLUSTER}
        assert (copy / "data").read_text() == "mine"

    def test_environment_meant_for_other_servers_is_ignored(self, place, monkeypatch):
        for name, value in {
            "PGHOST": str(place / "none"),
            "PGHOSTADDR": "not-an-address",
            "PGPORT": "1",
            "PGDATA": str(place / "none"),
            "PGUSER": "other",
            "PGDATABASE": "other",
            "PGOPTIONS": "-c no_such_setting=1",
            "PGSSLMODE": "verify-full",
            "PGCHANNELBINDING": "require",
            "PGREQUIREAUTH": "scram-sha-256",
            "PGTARGETSESSIONATTRS": "standby",
            "PGCLIENTENCODING": "LATIN1",
            "LANG": "xx_YY.bad",
            "LC_ALL": "xx_YY.bad",
        }.items():
            monkeypatch.setenv(name, value)
        with running(place / "new") as url:
            assert ask(url, "SELECT '鋼'") == "鋼"
            engine = sqlalchemy.create_engine(url.replace(":", "+psycopg:", 1), poolclass=sqlalchemy.NullPool)
            with engine.connect() as connection:
                assert connection.exec_driver_sql("SELECT 1").scalar() == 1
        assert not (place / "none").exists()

    def test_log_is_cut_back_while_the_server_runs(self, home):
        file = home / CLUSTER / log.NAME
        with running(home) as url:
            ask(url, f"DO $$ BEGIN RAISE LOG '%', repeat('x', {log.LIMIT_BYTES}); END $$")
            wait_until(lambda: 0 < file.stat().st_size < log.LIMIT_BYTES)
        assert "shut down" in log.last_lines(file.parent)


class TestSharing:
    def test_last_one_out_stops_the_server(self, home, client):
        with running(home) as url:
            with running(home) as again:
                assert again == url
            other = client(home)
            assert next_line(other) == url
        assert stored(url) == [1]
        finish(other)
        assert not processes_of(home)

    def test_processes_share_the_first_start_of_a_home_inside_another(self, copy, client):
        clients = [client(copy / "demo") for _ in range(2)]
        with running(copy) as outer:
            (inner,) = {next_line(each) for each in clients}
            assert ask(inner, "SELECT to_regclass('kept')") is None
            for each in clients:
                finish(each)
            assert not processes_of(copy / "demo")
            assert stored(outer) == [1]

    def test_threads_come_and_go(self, copy):
        def insert(n):
            time.sleep(n % 5 / 50)
            with running(copy) as url:
                ask(url, f"INSERT INTO kept VALUES ({n})")

        with ThreadPoolExecutor(3) as pool:
            list(pool.map(insert, range(2, 11)))
        assert not processes_of(copy)
        with running(copy) as url:
            assert stored(url) == list(range(1, 11))

    def test_forked_child_leaving_keeps_the_parents_server(self, home, client):
        script = """
with running(home) as url:
    if os.fork() == 0:
        with running(home):
            sys.exit()
    assert os.wait()[1] == 0
    print(psycopg.connect(url).execute("SELECT n FROM kept").fetchone()[0])
"""
        assert finish(client(home, script)) == "1"

    def test_fork_does_not_inherit_a_held_gate(self, home, client):
        script = """
from toughdb.db.embedded import locks
gate = locks.Lock(home / "postgres-cluster" / locks.GATE)
gate.acquire()
if os.fork() == 0:
    with running(home):
        print("entered")
else:
    gate.close()
    os.wait()
"""
        assert finish(client(home, script)) == "entered"

    def test_ctrl_c_reaches_only_the_client(self, home, client):
        starter = client(home)
        next_line(starter)
        with running(home) as url, psycopg.connect(url) as connection:
            os.killpg(starter.pid, signal.SIGINT)
            # This returns only if neither server nor watchdog holds the client's pipes.
            assert "KeyboardInterrupt" in starter.communicate()[1]
            assert connection.execute("SELECT n FROM kept").fetchone() == (1,)


class TestCrashes:
    def test_server_stops_when_its_only_client_is_killed(self, home, client):
        only = client(home)
        url = next_line(only)
        only.kill()
        wait_until(lambda: not processes_of(home))
        assert was_shut_down_cleanly(home)
        assert not Path(conninfo_to_dict(url)["host"]).exists()

    @pytest.mark.parametrize("watchdog_too", [False, True])
    def test_killed_server_returns_at_the_same_url_with_its_data(self, copy, watchdog_too):
        with running(copy) as url, psycopg.connect(url) as busy:
            ask(url, "INSERT INTO kept VALUES (2)")
            # A backend at work does not notice that the postmaster has died.
            busy.pgconn.send_query(b"DO $$ BEGIN LOOP END LOOP; END $$")
            wait_until(lambda: ask(url, "SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'DO%'"))
            server = postmaster(copy)
            if watchdog_too:
                server.parent().kill()
            server.kill()
            with running(copy) as again:
                assert again == url
            assert stored(url) == [1, 2]
            busy.close()

    def test_watchdog_does_not_outlive_the_server(self, copy):
        with running(copy):
            assert postmaster(copy).parent() in processes_of(copy)
            postmaster(copy).kill()
            wait_until(lambda: not processes_of(copy))

    def test_server_stops_without_its_watchdog(self, home):
        with running(home):
            postmaster(home).parent().kill()
        assert was_shut_down_cleanly(home)

    @pytest.mark.parametrize("initdb_too", [False, True])
    def test_kill_during_initdb_is_recovered_from(self, place, client, initdb_too):
        home = place / "new"
        first = client(home)
        wait_until((home / CLUSTER / "data.draft/global/pg_control").exists)
        first.kill()
        for process in processes_of(home) if initdb_too else []:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        with running(home) as url:
            assert ask(url, "SELECT current_database()") == "toughdb"

    def test_reused_pid_is_neither_believed_nor_signalled(self, copy):
        pid_file = copy / CLUSTER / "data/postmaster.pid"
        with running(copy):
            rest = pid_file.read_text().partition("\n")[2]
        owner = pid_file.parent.stat().st_uid
        with subprocess.Popen(["cat"], stdin=subprocess.PIPE, user=owner) as bystander:
            pid_file.write_text(f"{bystander.pid}\n{rest}")
            with running(copy) as url:
                assert stored(url) == [1]
            assert bystander.poll() is None

    def test_pid_file_zeroed_by_a_power_cut(self, copy):
        (copy / CLUSTER / "data/postmaster.pid").write_bytes(bytes(80))
        with running(copy) as url:
            assert stored(url) == [1]

    def test_second_server_is_refused_even_when_the_locks_are_lost(self, copy):
        with running(copy) as url:
            pid = postmaster(copy).pid
            for name in (locks.SERVER, locks.USERS):
                (copy / CLUSTER / name).rename(copy / name)
            with pytest.raises(ToughdbError, match="shared memory block"), running(copy):
                pass
            assert postmaster(copy).pid == pid
            for name in (locks.SERVER, locks.USERS):
                (copy / name).rename(copy / CLUSTER / name)
        with running(copy) as url:
            assert stored(url) == [1]


class TestMoving:
    def test_home_moved_while_in_use_keeps_its_server(self, copy, place):
        with running(copy) as url:
            moved = copy.rename(place / "moved")
            with running(moved) as again:
                assert again == url
                ask(url, "INSERT INTO kept VALUES (2)")
        with running(moved) as url:
            assert stored(url) == [1, 2]

    def test_copy_of_a_live_home_gets_its_own_server(self, home, place):
        with running(home) as original:
            with running(shutil.copytree(home, place / "copy")) as twin:
                ask(twin, "INSERT INTO kept VALUES (2)")
            assert stored(original) == [1]

    def test_copy_that_lost_modes_and_empty_folders(self, copy):
        data = copy / CLUSTER / "data"
        for folder in sorted(data.rglob("*"), reverse=True):
            if folder.is_dir() and not any(folder.iterdir()):
                folder.rmdir()
        data.chmod(0o755)
        with running(copy) as url:
            assert stored(url) == [1]
        assert was_shut_down_cleanly(copy)

    def test_home_deleted_while_in_use_leaves_no_server(self, copy):
        with running(copy):
            assert processes_of(copy)
            shutil.rmtree(copy)
        wait_until(lambda: not processes_of(copy))


class TestAccounts:
    @needs_root
    def test_package_under_a_closed_folder(self, place, client):
        package = binary("psql").parents[2]
        closed = place / "closed"
        closed.mkdir(mode=0o700)
        shutil.copytree(package, closed / package.name, ignore=shutil.ignore_patterns("pginstall", "include"))
        shutil.copytree(f"{package}.libs", closed / f"{package.name}.libs")
        with tempfile.TemporaryDirectory(dir="/tmp") as cache:
            Path(cache).chmod(0o755)
            script = f"""
from toughdb.db.embedded import binaries
binaries._CACHE_PARENTS = [Path({cache!r})]
sys.path.insert(0, {str(closed)!r})
"""
            user = client(closed / "home", script + HOLD, umask=0o077)
            assert ask(next_line(user), "SELECT 1") == 1
            assert postmaster(closed / "home").cmdline()[0].startswith(cache)
            finish(user)
        assert mode(closed) == 0o700

    @needs_root
    def test_unprivileged_user_and_then_root_share_a_home(self, client):
        can_read = subprocess.run(["test", "-r", locks.__file__, "-a", "-x", binary("initdb")], user=NOBODY)
        if can_read.returncode != 0 or not shutil.which("python3", path=os.defpath):
            pytest.skip("this installation is closed to other users")
        uid = pwd.getpwnam("daemon").pw_uid
        with tempfile.TemporaryDirectory(dir="/tmp") as folder:
            os.chown(folder, uid, uid)
            home = Path(folder, "home")
            drop = f"os.setgroups([]); os.setgid({uid}); os.setuid({uid}); os.umask(0o277)\n"
            user = client(home, drop + HOLD)
            ask(next_line(user), "CREATE TABLE kept AS SELECT 1 AS n")
            finish(user)
            with running(home) as url:
                assert stored(url) == [1]
            assert {path.stat().st_uid for path in home.rglob("*")} == {uid}


class TestRefusals:
    def test_home_is_a_file(self, place):
        (place / "file").write_text("mine")
        with pytest.raises(ToughdbError, match=r"file is a file.*TOUGHDB_HOME"), running(place / "file"):
            pass
        assert (place / "file").read_text() == "mine"

    def test_user_without_a_name(self, place, monkeypatch):
        monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)
        with pytest.raises(ToughdbError, match="no entry in /etc/passwd"), running(place):
            pass

    def test_unwritable_home(self, place, client):
        place.chmod(0o500)
        errors = client(place / "new", f"os.setuid({NOBODY})" * IS_ROOT + HOLD).communicate()[1]
        place.chmod(0o700)
        assert "ToughdbError: The embedded server cannot use" in errors
        assert "Permission denied. Set TOUGHDB_HOME" in errors

    @pytest.mark.parametrize(("version", "message"), [("16\n", "PostgreSQL 16"), ("", "no PG_VERSION")])
    def test_foreign_or_damaged_data_is_left_untouched(self, copy, version, message):
        data = copy / CLUSTER / "data"
        (data / "PG_VERSION").write_text(version)
        before = {path: path.stat().st_ctime_ns for path in data.rglob("*")}
        with pytest.raises(ToughdbError, match=message), running(copy):
            pass
        assert {path: path.stat().st_ctime_ns for path in data.rglob("*")} == before

    def test_server_that_will_not_start_shows_its_log(self, copy):
        (copy / CLUSTER / "data/postgresql.auto.conf").write_text("no_such_setting = 1\n")
        with pytest.raises(ToughdbError, match=r"(?s)would not start.*no_such_setting"), running(copy):
            pass

    def test_socket_folder_replaced_by_a_link(self, home, place):
        with running(home) as url:
            sockets = Path(conninfo_to_dict(url)["host"])
        sockets.symlink_to(place)
        try:
            with pytest.raises(ToughdbError, match="for its socket"), running(home):
                pass
        finally:
            sockets.unlink()

    def test_unsupported_platform(self, place, monkeypatch):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", "win32")
            with pytest.raises(ToughdbError, match="TOUGHDB_DATABASE_URL"), running(place):
                pass

    def test_unknown_program(self):
        with pytest.raises(ToughdbError, match="no_such_program"):
            binary("no_such_program")
